package timetable

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// Load reads the timetable at path, as [Read] does.
func Load(p *plan.Plan, path string) (*Timetable, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return read(p, path, data)
}

// Read reads a timetable of a plan from CSV, or from a workbook: its Calls sheet, with any edits to
// the sheets by direction, and the disruptions that it remembers.
// It also takes one as railways publish it, with only the stops and their times, listed or printed across, and
// completes that as docs/formats.md says. Faults come as [plan.InputErrors]; conflicts are not faults.
func Read(p *plan.Plan, r io.Reader) (*Timetable, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return read(p, "timetable", data)
}

func readFile(path string) ([]byte, error) {
	data, err := table.ReadFile(path)
	if err != nil {
		return nil, plan.InputErrors{
			{
				File:    path,
				Message: fmt.Sprintf("%v; give a CSV file or an xlsx workbook", cmp.Or(errors.Unwrap(err), err)),
			},
		}
	}
	return data, nil
}

func read(p *plan.Plan, name string, data []byte) (*Timetable, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	var problems table.Problems
	t := &Timetable{Plan: p}
	listed := t.readListed(rail, name, data, &problems)
	var given []trains.Given
	for _, train := range listed {
		given = append(given, train.Complete())
		if _, at, fault := trains.RouteFault(rail, &given[len(given)-1]); fault != "" {
			problem := table.Problem{
				File:    name,
				Row:     rowNear(train.Rows, at),
				Message: fmt.Sprintf("train %s: %s", train.Number, fault),
			}
			if table.IsWorkbook(data) {
				problem.Sheet = sheets.Calls
			}
			problems.Add(problem)
		}
	}
	slices.SortStableFunc(problems.List, func(a, b table.Problem) int {
		// Those of no row come last.
		return cmp.Or(strings.Compare(a.Sheet, b.Sheet), cmp.Compare(uint(a.Row-1), uint(b.Row-1)))
	})
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	source := *t.source()
	source.Trains = given
	resolved, err := trains.On(rail, source)
	if err != nil {
		return nil, err
	}
	trains.TakeFreeTracks(rail, append(resolved.Trains, resolved.Later()...))
	for i := range given {
		t.Trains = append(t.Trains, trainOf(&given[i]))
	}
	return t, nil
}

// readListed reads the trains, and notes in t what else the file says.
func (t *Timetable) readListed(
	rail *railway.Network, name string, data []byte, problems *table.Problems,
) (listed []sheets.Listed) {
	schema := table.Schema{
		Required: []string{"train", "station"},
		Optional: []string{
			"pattern",
			"direction",
			"call",
			"arrival",
			"departure",
			"track",
			"line_track",
			"planned_arrival",
			"planned_departure",
			"day",
			"type",
			"vehicle",
		},
	}
	grid, book := table.ReadKeeping(name, sheets.Calls, data, schema, problems)
	if book != nil {
		defer book.Close()
	}
	if grid == nil {
		return nil
	}
	calls := table.Open(grid.AsCalls(schema), schema, problems)
	if calls == nil {
		return nil
	}
	t.Rescheduled = calls.Has("planned_arrival") || calls.Has("planned_departure")
	for _, rows := range byTrain(calls) {
		known := len(problems.List)
		if train := readTrain(rail, rows, t.Rescheduled); len(problems.List) == known && train.Draft != nil {
			listed = append(listed, train)
		}
	}
	if book == nil || len(problems.List) > 0 {
		return listed
	}
	t.Incidents = readIncidents(book, problems)
	listed = sheets.ApplyEdits(book, rail, listed, problems)
	for _, train := range listed {
		if t.Rescheduled && train.Planned == nil { // added to a grid, and so planned as it runs
			train.Planned = slices.Repeat([]plan.Time{trains.Unknown}, len(train.Times))
		}
	}
	return listed
}

// rowNear returns the row of a call, or of the nearest one after or before it.
func rowNear(rows []int, call int) int {
	return cmp.Or(cmp.Or(rows[min(call, len(rows)):]...), cmp.Or(rows...))
}
