// Package reading reads timetables and disruptions from CSV, workbooks and JSON.
package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// File returns what a file holds, or says why it cannot.
func File(path string) ([]byte, error) {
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

// Timetable reads the trains of a plan, completes them and checks them. The name is that of the file, for errors.
func Timetable(p *plan.Plan, name string, data []byte) (*trains.Source, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	var problems table.Problems
	source := &trains.Source{Plan: p}
	complete := func(train sheets.Listed) trains.Given {
		given := train.Complete()
		if _, at, fault := trains.RouteFault(rail, &given); fault != "" {
			problem := table.Problem{
				File:    name,
				Row:     rowNear(train.Rows, at),
				Message: fmt.Sprintf("train %s: %s", train.Number, fault),
			}
			if table.IsWorkbook(data) {
				problem.Sheet = sheets.Calls
			}
			if !slices.Contains(problems.List, problem) { // a version's other days have the same rows
				problems.Add(problem)
			}
		}
		return given
	}
	var versions versionList
	for _, train := range readListed(source, rail, name, data, &versions, &problems) {
		source.Add(complete(train))
	}
	source.Exceptions = versions.exceptions(complete)
	slices.SortStableFunc(problems.List, func(a, b table.Problem) int {
		// Those of no row come last.
		return cmp.Or(strings.Compare(a.Sheet, b.Sheet), cmp.Compare(uint(a.Row-1), uint(b.Row-1)))
	})
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	resolved, err := trains.On(rail, *source)
	if err != nil {
		return nil, err
	}
	trains.TakeFreeTracks(rail, append(resolved.Trains, resolved.Later()...))
	takeTracksOnDates(rail, source)
	return source, nil
}

// takeTracksOnDates gives a track to any call of an exception that has none.
func takeTracksOnDates(rail *railway.Network, source *trains.Source) {
	lacksTrack := func(train trains.Given) bool {
		return slices.ContainsFunc(train.Calls, func(call trains.Call) bool { return call.Track == 0 })
	}
	for _, exception := range source.Exceptions {
		if slices.ContainsFunc(exception.With, lacksTrack) {
			trains.TakeFreeTracks(rail, trains.Fitting(rail, source.TrainsOn(exception.Dates[0])).Trains)
		}
	}
}

func callsSchema() table.Schema {
	return table.Schema{
		Required: []string{"train", "station"},
		Optional: []string{
			"pattern", "direction", "call", "arrival", "departure", "track", "line_track",
			"planned_arrival", "planned_departure", "day", "type", "vehicle",
			"day_offset", "planned_track", "planned_line_track", "planned_vehicle", "empty",
			"version", "days", "except", "also",
		},
	}
}

// readListed reads the trains, and notes in t what else the file says.
func readListed(
	t *trains.Source, rail *railway.Network, name string, data []byte, versions *versionList, problems *table.Problems,
) (listed []sheets.Listed) {
	schema := callsSchema()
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
		train := readTrain(rail, rows, t.Rescheduled)
		var version trains.Version
		if hasVersions(calls) {
			version = readVersion(rows)
		}
		if len(problems.List) == known && train.Draft != nil {
			listed = append(listed, train)
			versions.versions = append(versions.versions, version)
			versions.listed = listed
		}
	}
	if hasVersions(calls) {
		listed = versions.usual()
	} else {
		*versions = versionList{}
	}
	if book == nil || len(problems.List) > 0 {
		return listed
	}
	t.Incidents = readIncidents(book, problems)
	// The sheets by direction show only the day's own trains.
	isOwn := func(train sheets.Listed) bool { return train.DayOffset == 0 }
	ofOtherDays := slices.DeleteFunc(slices.Clone(listed), isOwn)
	listed = slices.DeleteFunc(listed, func(train sheets.Listed) bool { return !isOwn(train) })
	listed = append(sheets.ApplyEdits(book, rail, listed, problems), ofOtherDays...)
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
