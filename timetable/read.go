package timetable

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/table"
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

// Read reads a timetable of a plan from CSV, or from the Calls sheet of a workbook.
// It also takes one as railways publish it, with only the stops and their departures, and
// completes that as docs/formats.md says. Faults come as [plan.InputErrors]; conflicts are not faults.
func Read(p *plan.Plan, r io.Reader) (*Timetable, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return read(p, "timetable", data)
}

func readFile(path string) ([]byte, error) {
	var data []byte
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = table.ReadAll(file)
	}
	if err != nil {
		return nil, plan.InputErrors{{File: path, Message: fmt.Sprintf("%v; give a CSV file or an xlsx workbook", cmp.Or(errors.Unwrap(err), err))}}
	}
	return data, nil
}

func openTable(name, sheet string, data []byte, schema table.Schema, problems *table.Problems) *table.Table {
	if grid := table.Read(name, sheet, data, schema, problems); grid != nil {
		return table.Open(grid, schema, problems)
	}
	return nil
}

func read(p *plan.Plan, name string, data []byte) (*Timetable, error) {
	line, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	var problems table.Problems
	calls := openTable(name, "Calls", data, table.Schema{
		Required: []string{"train", "station"},
		Optional: []string{"pattern", "direction", "call", "arrival", "departure", "track", "planned_arrival", "planned_departure", "day"},
	}, &problems)
	if calls == nil {
		return nil, railway.InputErrors(&problems)
	}
	t := &Timetable{Plan: p, Rescheduled: calls.Has("planned_arrival") || calls.Has("planned_departure")}
	for _, rows := range byTrain(calls) {
		known := len(problems.List)
		published := readTrain(line, rows, t.Rescheduled)
		if len(problems.List) > known || published == nil {
			continue
		}
		train := published.complete(line)
		if _, at, fault := routeFault(line, &train); fault != "" {
			published.rowNear(at).Fail("", "train %s: %s", train.Number, fault)
		}
		t.Trains = append(t.Trains, train)
	}
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	trains, err := resolveOn(line, t.Trains)
	if err != nil {
		return nil, err
	}
	takeFreeTracks(line, trains)
	return t, nil
}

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

// readTrain places a train's rows on the route of its pattern. It returns nil where it cannot.
func readTrain(line *railway.Line, rows []table.Row, rescheduled bool) *published {
	stations := make([]int, len(rows))
	for i, row := range rows {
		var err error
		if stations[i], err = line.Station(row.Text("station")); err != nil {
			row.Fail("station", "%v", err)
			stations[i] = -1
		}
	}
	if slices.Contains(stations, -1) {
		return nil
	}
	service := serviceOfRows(line, rows, stations)
	if service == nil {
		return nil
	}
	p := newPublished(service, trainNumber(rows[0].Text("train")), table.Parse(rows[0], "day", plan.ParseDay))
	last := -1
	for i, row := range rows {
		call := service.CallAt(stations[i])
		if call <= last {
			row.Fail("station", "pattern %s going %s does not reach %s next; list the train's stations once each, in running order",
				service.Pattern, service.Direction, line.Stations[stations[i]].ID)
			return nil
		}
		p.readCall(call, &rows[i], rescheduled)
		last = call
	}
	for i, call := range service.Calls {
		if call.Stop && p.rows[i] == nil {
			p.rowNear(i).Fail("station", "train %s has no row for its stop at %s; add one, or give it a pattern that does not stop there",
				p.Number, line.Stations[call.Station].ID)
		}
	}
	if !slices.ContainsFunc(p.times, func(t plan.Time) bool { return t != unknown }) {
		rows[0].Fail("departure", "train %s has no time at all; give at least one", p.Number)
	}
	return p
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
