package reading

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// Earlier reads a timetable that was made for an earlier plan. A train that still fits the plan is completed.
// Any other is taken as its rows give it. Only a cell that cannot be read at all is an error.
func Earlier(p *plan.Plan, name string, data []byte) (source *trains.Source, warnings []string, err error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, nil, err
	}
	source = &trains.Source{Plan: p}
	var problems table.Problems
	var versions versionList
	for _, train := range readListed(source, rail, name, data, &versions, &problems) {
		source.Add(completed(rail, train.Draft))
	}
	source.Exceptions = versions.exceptions(func(train sheets.Listed) trains.Given {
		return completed(rail, train.Draft)
	})
	isMisfit := func(train trains.Given) bool { return !trains.Fits(rail, &train) }
	hasMisfit := func(e trains.Exception) bool { return slices.ContainsFunc(e.With, isMisfit) }
	if len(problems.List) > 0 || slices.ContainsFunc(source.Trains, isMisfit) ||
		slices.ContainsFunc(source.Exceptions, hasMisfit) {
		source = &trains.Source{Plan: p}
		if err := readEach(source, rail, name, data); err != nil {
			return nil, nil, err
		}
		if table.IsWorkbook(data) && !sheets.IsSealed(data) {
			warnings = append(warnings, name+" no longer fits the plan, so only its sheet Calls is read; "+
				"if you changed times in its other sheets, first export it with the old plan")
		}
	}
	fitting := trains.Fitting(rail, source.Trains)
	trains.TakeFreeTracks(rail, append(fitting.Trains, fitting.Later()...))
	return source, warnings, nil
}

func completed(rail *railway.Network, draft *trains.Draft) trains.Given {
	if rail.Booking(draft.Number) != nil {
		return draft.Complete()
	}
	return draft.CompleteAt(railway.WithAllowance)
}

func readEach(source *trains.Source, rail *railway.Network, name string, data []byte) error {
	var problems table.Problems
	grid, book := table.ReadKeeping(name, sheets.Calls, data, callsSchema(), &problems)
	if book != nil {
		defer book.Close()
	}
	if grid == nil {
		return railway.InputErrors(&problems)
	}
	calls := table.Open(grid.AsCalls(callsSchema()), callsSchema(), &problems)
	if calls == nil {
		return railway.InputErrors(&problems)
	}
	source.Rescheduled = calls.Has("planned_arrival") || calls.Has("planned_departure")
	var versions []trains.Version
	for _, rows := range byTrain(calls) {
		given := readAsItFits(rail, rows, source.Rescheduled, &problems)
		if !hasVersions(calls) {
			source.Add(given)
			continue
		}
		version := readVersion(rows)
		version.Given = given
		versions = append(versions, version)
	}
	isWeekly := slices.ContainsFunc(versions, namesDays)
	for _, version := range versions {
		for _, day := range usualDaysOf(version, isWeekly) {
			version.Day = day
			source.Add(version.Given)
		}
	}
	source.Exceptions = trains.ExceptionsOf(versions)
	return railway.InputErrors(&problems)
}

func readAsItFits(rail *railway.Network, rows []table.Row, rescheduled bool, problems *table.Problems) trains.Given {
	known := len(problems.List)
	train := readTrain(rail, rows, rescheduled)
	if train.Draft != nil && len(problems.List) == known {
		if given := completed(rail, train.Draft); trains.Fits(rail, &given) {
			return given
		}
	}
	problems.List = problems.List[:known]
	return asWritten(rail, rows, rescheduled)
}

// asWritten reads a train with no regard for the plan, but to spell the names that the plan knows as it does.
func asWritten(rail *railway.Network, rows []table.Row, rescheduled bool) trains.Given {
	draft := &trains.Draft{Times: slices.Repeat([]plan.Time{trains.Unknown}, 2*len(rows))}
	draft.Number = table.TrainNumber(rows[0].Text("train"))
	draft.Day = table.Parse(rows[0], "day", plan.ParseDay)
	draft.DayOffset = rows[0].Int("day_offset")
	draft.Empty = runsEmpty(rows)
	draft.Calls = make([]trains.Call, len(rows))
	for i, row := range rows {
		draft.Pattern = cmp.Or(draft.Pattern, row.Text("pattern"))
		draft.Type = cmp.Or(draft.Type, row.Text("type"))
		draft.Vehicle = cmp.Or(draft.Vehicle, row.Text("vehicle"))
		draft.Direction = cmp.Or(draft.Direction, table.Parse(row, "direction", plan.ParseDirection))
		readCall(draft, i, row, rescheduled)
		draft.Calls[i].Station = row.Text("station")
		if station, err := rail.Station(row.Text("station")); err == nil {
			draft.Calls[i].Station = rail.Stations[station].ID
		}
	}
	if service, err := rail.Service(draft.Pattern, plan.Out); err == nil {
		draft.Pattern = service.Pattern
	}
	if !draft.Timed() {
		rows[0].Fail("departure", "train %s has no time at all; give at least one", draft.Number)
		return draft.Given
	}
	return draft.CompleteWithoutRoute()
}
