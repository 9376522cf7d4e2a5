package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/sheets"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// trainNumber keeps a number as text, but reads Thai digits as the same number.
func trainNumber(text string) string {
	if plain := table.Plain(text); strings.Trim(plain, "0123456789") == "" {
		return plain
	}
	return text
}

func byTrain(calls *table.Table) [][]table.Row {
	type identity struct {
		number string
		day    plan.Day
	}
	var trains [][]table.Row
	index := map[identity]int{}
	for _, row := range calls.Rows {
		row.Need("train", "station")
		if !row.Has("train") || !row.Has("station") {
			continue
		}
		id := identity{table.Key(row.Text("train")), table.Parse(row, "day", plan.ParseDay)}
		if _, known := index[id]; !known {
			index[id], trains = len(trains), append(trains, nil)
		}
		trains[index[id]] = append(trains[index[id]], row)
	}
	return trains
}

// readTrain places a train's rows on the route of its pattern. It returns no draft where it cannot.
func readTrain(line *railway.Line, rows []table.Row, rescheduled bool) sheets.Listed {
	stations := stationsOfRows(line, rows)
	if stations == nil {
		return sheets.Listed{}
	}
	service := serviceOfRows(line, rows, stations)
	if service == nil {
		return sheets.Listed{}
	}
	draft := trains.NewDraft(service, trainNumber(rows[0].Text("train")), table.Parse(rows[0], "day", plan.ParseDay))
	train, last := sheets.Listed{Draft: draft, Rows: make([]int, len(service.Calls))}, -1
	for i, row := range rows {
		call := service.CallAt(stations[i])
		if call <= last {
			row.Fail("station", "pattern %s going %s does not reach %s next; list the train's stations once each, in running order",
				service.Pattern, service.Direction, line.Stations[stations[i]].ID)
			return sheets.Listed{}
		}
		readCall(draft, call, row, rescheduled)
		train.Rows[call], last = row.Number(), call
	}
	for i, call := range service.Calls {
		if call.Stop && train.Rows[i] == 0 {
			near := rows[slices.IndexFunc(rows, func(row table.Row) bool { return row.Number() == rowNear(train.Rows, i) })]
			near.Fail("station", "train %s has no row for its stop at %s; add one, or give it a pattern that does not stop there",
				train.Number, line.Stations[call.Station].ID)
		}
	}
	if !draft.Timed() {
		rows[0].Fail("departure", "train %s has no time at all; give at least one", train.Number)
	}
	return train
}

// stationsOfRows returns nil if a station is not known, or comes twice.
func stationsOfRows(line *railway.Line, rows []table.Row) []int {
	stations, seen, known := make([]int, len(rows)), map[int]bool{}, true
	for i, row := range rows {
		var err error
		if stations[i], err = line.Station(row.Text("station")); err != nil {
			row.Fail("station", "%v", err)
			known = false
			continue
		}
		if seen[stations[i]] {
			row.Fail("train", "the number %s is used twice, again from row %d; give each train its own number, and one row a station", row.Text("train"), row.Number())
			return nil
		}
		seen[stations[i]] = true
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
	if draft.Calls[call].Track = row.Int("track"); row.Has("track") && draft.Calls[call].Track < 1 {
		row.Fail("track", "tracks are numbered from 1; give such a number, or leave the cell empty")
	}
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

// serviceOfRows finds the pattern and direction that the rows name, or else that their stations fit.
func serviceOfRows(line *railway.Line, rows []table.Row, stations []int) *railway.Service {
	direction := plan.Out
	if stations[len(stations)-1] < stations[0] {
		direction = plan.In
	}
	var service *railway.Service
	for _, row := range rows {
		if named := table.Parse(row, "direction", plan.ParseDirection); named != "" && named != direction && len(rows) > 1 {
			row.Fail("direction", "the direction is %s, but the train's stations run %s; correct it, or the order of the rows", named, direction)
			return nil
		}
		if !row.Has("pattern") {
			continue
		}
		named, err := line.Service(row.Text("pattern"), direction)
		if err == nil && service != nil && named != service {
			err = fmt.Errorf("the train's pattern was %s; give all its rows one pattern, or the trains different numbers", service.Pattern)
		}
		if err = cmp.Or(err, serviceErr(named)); err != nil {
			row.Fail("pattern", "%v", err)
			return nil
		}
		service = named
	}
	if service == nil {
		return serviceByStops(line, rows, stations, direction)
	}
	return service
}

func serviceErr(s *railway.Service) error {
	if s == nil {
		return nil
	}
	return s.Err
}

func serviceByStops(line *railway.Line, rows []table.Row, stations []int, direction plan.Direction) *railway.Service {
	var stops []int
	for i, row := range rows {
		if kind := table.Key(row.Text("call")); kind != string(Pass) && kind != string(Hold) {
			stops = append(stops, stations[i])
		}
	}
	var fitting []*railway.Service
	for _, s := range line.Services {
		own := slices.DeleteFunc(slices.Clone(s.Calls), func(c railway.Call) bool { return !c.Stop })
		if s.Err == nil && s.Direction == direction && slices.EqualFunc(own, stops, func(c railway.Call, at int) bool { return c.Station == at }) {
			fitting = append(fitting, s)
		}
	}
	if len(fitting) != 1 {
		rows[0].Fail("pattern", "%d patterns have the stops of train %s; name its pattern in a column headed pattern", len(fitting), rows[0].Text("train"))
		return nil
	}
	return fitting[0]
}
