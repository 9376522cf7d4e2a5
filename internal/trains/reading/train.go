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

func byTrain(calls *table.Table) [][]table.Row {
	type identity struct {
		number  string
		day     plan.Day
		offset  int
		version string
	}
	var trains [][]table.Row
	index := map[identity]int{}
	for _, row := range calls.Rows {
		row.Need("train", "station")
		if !row.Has("train") || !row.Has("station") {
			continue
		}
		id := identity{
			table.Key(row.Text("train")), table.Parse(row, "day", plan.ParseDay), row.Int("day_offset"),
			row.Text("version"),
		}
		if _, known := index[id]; !known {
			index[id] = len(trains)
			trains = append(trains, nil)
		}
		trains[index[id]] = append(trains[index[id]], row)
	}
	return trains
}

// readTrain places a train's rows on the route of its pattern. It returns no draft where it cannot.
func readTrain(rail *railway.Network, rows []table.Row, rescheduled bool) sheets.Listed {
	stations := stationsOfRows(rail, rows)
	if stations == nil {
		return sheets.Listed{}
	}
	service := serviceOfRows(rail, rows, stations)
	if service == nil {
		return sheets.Listed{}
	}
	if runsEmpty(rows) {
		service = service.RunEmpty()
	}
	draft := trains.NewDraft(service, table.TrainNumber(rows[0].Text("train")),
		table.Parse(rows[0], "day", plan.ParseDay))
	draft.DayOffset = rows[0].Int("day_offset")
	train := sheets.Listed{Draft: draft, Rows: make([]int, len(service.Calls))}
	calls := placeRows(service, rows, stations)
	if i := len(calls); i < len(rows) {
		rows[i].Fail("station",
			"pattern %s going %s does not reach %s next; list the train's stations once each, in running order",
			service.Pattern, service.Direction, rail.Stations[stations[i]].ID)
		return sheets.Listed{}
	}
	for i, call := range calls {
		draft.Vehicle = cmp.Or(draft.Vehicle, rows[i].Text("vehicle"))
		if rows[i].Has("vehicle") && rows[i].Text("vehicle") != draft.Vehicle {
			rows[i].Fail("vehicle", "the train's vehicle was %s; give all its rows the same one", draft.Vehicle)
		}
		draft.PlannedVehicle = cmp.Or(draft.PlannedVehicle, rows[i].Text("planned_vehicle"))
		readCall(draft, call, rows[i], rescheduled)
		train.Rows[call] = rows[i].Number()
	}
	for i, call := range service.Calls {
		if call.Stop && train.Rows[i] == 0 {
			near := rows[slices.IndexFunc(rows, func(row table.Row) bool {
				return row.Number() == rowNear(train.Rows, i)
			})]
			near.Fail("station",
				"train %s has no row for its stop at %s; add one, or give it a pattern that does not stop there",
				train.Number, rail.Stations[call.Station].ID)
		}
	}
	if !draft.Timed() {
		rows[0].Fail("departure", "train %s has no time at all; give at least one", train.Number)
	}
	return train
}

// runsEmpty takes the word of whichever of a train's rows say.
func runsEmpty(rows []table.Row) bool {
	isEmpty := slices.ContainsFunc(rows, func(row table.Row) bool { return row.Flag("empty") })
	for _, row := range rows {
		switch {
		case isEmpty && row.Has("empty") && !row.Flag("empty"):
			row.Fail("empty", "the train is an empty run on another row; say the same on all its rows")
		case isEmpty && row.Has("pattern"):
			row.Fail("pattern", "an empty run has a type, and no pattern; empty one of the cells")
			return false
		}
	}
	return isEmpty
}

// stationsOfRows returns nil if a station is not known, or comes more often than on any route.
func stationsOfRows(rail *railway.Network, rows []table.Row) []int {
	stations := make([]int, len(rows))
	seen := map[int]int{}
	known := true
	for i, row := range rows {
		var err error
		if stations[i], err = rail.Station(row.Text("station")); err != nil {
			row.Fail("station", "%v", err)
			known = false
			continue
		}
		seen[stations[i]]++
		if visits := seen[stations[i]]; visits > 1 && !row.Has("type") &&
			!slices.ContainsFunc(rail.Services, func(s *railway.Service) bool {
				return len(slices.Collect(s.CallsAt(stations[i]))) >= visits
			}) {
			row.Fail("train",
				"the number %s is used twice, again from row %d; give each train its own number, and one row a station",
				row.Text("train"), row.Number())
			return nil
		}
	}
	if !known {
		return nil
	}
	return stations
}

func readCall(draft *trains.Draft, call int, row table.Row, rescheduled bool) {
	draft.Calls[call].Kind = table.Parse(row, "call", func(text string) (trains.Kind, error) {
		if table.Key(text) == "canceled" {
			return trains.Cancelled, nil
		}
		return table.ParseChoice(text, trains.Stop, trains.Pass, trains.Hold, trains.Cancelled)
	})
	draft.Calls[call].Track = readTrack(row, "track")
	draft.Calls[call].LineTrack = readTrack(row, "line_track")
	draft.Calls[call].PlannedTrack = readTrack(row, "planned_track")
	draft.Calls[call].PlannedLineTrack = readTrack(row, "planned_line_track")
	if rescheduled && draft.Planned == nil {
		draft.Planned = slices.Repeat([]plan.Time{trains.Unknown}, len(draft.Times))
	}
	for i, column := range []string{"arrival", "departure"} {
		if row.Has(column) {
			draft.Times[2*call+i] = table.Parse(row, column, plan.ParseTime)
		}
		if rescheduled && row.Has("planned_"+column) {
			draft.Planned[2*call+i] = table.Parse(row, "planned_"+column, plan.ParseTime)
		}
	}
}

func readTrack(row table.Row, column string) int {
	track := row.Int(column)
	if row.Has(column) && track < 1 {
		row.Fail(column, "tracks are numbered from 1; give such a number, or leave the cell empty")
	}
	return track
}
