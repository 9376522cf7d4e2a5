package timetable

import (
	"io"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains/reading"
	"github.com/railtime/railtime/plan"
)

// Load reads the timetable at path, as [Read] does.
func Load(p *plan.Plan, path string) (*Timetable, error) {
	data, err := reading.File(path)
	if err != nil {
		return nil, err
	}
	return read(p, path, data)
}

// Read reads a timetable of a plan from CSV, or from a workbook: its Calls sheet, with any edits to
// the sheets by direction, and the disruptions that it remembers.
// It also takes one as railways publish it, with only the stops and their times, listed or printed across, and
// completes that as docs/reference/formats.md says. Faults come as [plan.InputErrors]; conflicts are not faults.
func Read(p *plan.Plan, r io.Reader) (*Timetable, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return read(p, "timetable", data)
}

func read(p *plan.Plan, name string, data []byte) (*Timetable, error) {
	source, err := reading.Timetable(p, name, data)
	if err != nil {
		return nil, err
	}
	return timetableOf(source), nil
}
