package timetable

import (
	"io"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains/reading"
)

// LoadDisruptions reads the disruptions at path, as [ReadDisruptions] does.
func LoadDisruptions(path string) ([]Disruption, error) {
	data, err := reading.File(path)
	if err != nil {
		return nil, err
	}
	return readDisruptions(path, data)
}

// ReadDisruptions reads a table of disruptions from CSV, a workbook, or JSON as [Disruptions] has it. Faults come as
// [plan.InputErrors].
func ReadDisruptions(r io.Reader) ([]Disruption, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return readDisruptions("disruptions", data)
}

func readDisruptions(name string, data []byte) ([]Disruption, error) {
	rows, err := reading.Disruptions(name, data)
	return disruptionsOf(rows), err
}
