// Package assemble makes a plan's patterns and frequencies, and its timetable, from a list of
// trips. It is the part that every importer shares.
package assemble

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Trip is one train as a foreign file gives it.
type Trip struct {
	Number    string
	Name      string // of its pattern; a number is added where several patterns share one
	TrainType string
	Stops     []Stop // in running order
	// Direction is a wish, which holds only on a network and for a pattern's first trip.
	// [Patterns] settles it, and sets Pattern.
	Direction plan.Direction
	Pattern   string
}

// A Stop has either time, both or neither.
type Stop struct {
	Station            int
	Arrival, Departure *plan.Time
	Passes             bool // the train goes that way, but does not stop for passengers
}

// PassengerStops leaves out the stations that the trip passes.
func (t *Trip) PassengerStops() []Stop {
	return slices.DeleteFunc(slices.Clone(t.Stops), func(stop Stop) bool { return stop.Passes })
}

// Patterns adds a pattern to the plan for each name, train type and route among the trips.
func Patterns(p *plan.Plan, trips []Trip) {
	var names []string
	index, known := make([]int, len(trips)), map[string]int{}
	for i := range trips {
		trip := &trips[i]
		key := func(direction plan.Direction) string {
			return fmt.Sprintf("%q %#v", trip.Name, trip.pattern(p, direction))
		}
		trip.Direction = cmp.Or(trip.alongRow(p), trip.Direction, plan.Out)
		for _, direction := range []plan.Direction{plan.In, plan.Out, trip.Direction} {
			if _, found := known[key(direction)]; found {
				trip.Direction = direction
			}
		}
		at, found := known[key(trip.Direction)]
		if !found {
			at, known[key(trip.Direction)] = len(names), len(names)
			p.Patterns, names = append(p.Patterns, trip.pattern(p, trip.Direction)), append(names, trip.Name)
		}
		index[i] = at
	}
	for i, id := range Distinct(names) {
		p.Patterns[i].ID = id
	}
	for i := range trips {
		trips[i].Pattern = p.Patterns[index[i]].ID
	}
}

// alongRow is the direction of a trip that keeps to one on a plan with no lines table, or else empty.
func (t *Trip) alongRow(p *plan.Plan) plan.Direction {
	switch {
	case len(p.Lines) > 0:
	case slices.IsSortedFunc(t.Stops, func(a, b Stop) int { return a.Station - b.Station }):
		return plan.Out
	case slices.IsSortedFunc(t.Stops, func(a, b Stop) int { return b.Station - a.Station }):
		return plan.In
	}
	return ""
}

// pattern is the one of which the trip would be a train in a direction.
func (t *Trip) pattern(p *plan.Plan, direction plan.Direction) plan.Pattern {
	pattern, stops, plain := plan.Pattern{Train: t.TrainType}, slices.Clone(t.Stops), t.alongRow(p) != ""
	if direction == plan.In {
		slices.Reverse(stops)
	}
	for _, stop := range stops {
		if id := p.Stations[stop.Station].ID; !plain {
			pattern.Route = append(pattern.Route, plan.Waypoint{Station: id, Pass: stop.Passes})
		} else if !stop.Passes {
			pattern.Stops = append(pattern.Stops, id)
		}
	}
	return pattern
}

// Distinct returns the names with a number added to each repeat, so that they can serve as ids.
func Distinct(names []string) []string {
	given, used := map[string]bool{}, map[string]int{}
	for _, name := range names {
		given[table.Key(name)] = true
	}
	ids := make([]string, len(names))
	for i, name := range names {
		key := table.Key(name)
		for ids[i] = name; used[key] > 0 && given[table.Key(ids[i])]; used[key]++ {
			ids[i] = fmt.Sprint(name, "-", used[key]+1)
		}
		given[table.Key(ids[i])], used[key] = true, max(used[key], 1)
	}
	return ids
}

// Timetable completes the trips as a published timetable, and gives the plan hourly windows that
// ask for them. It adds the patterns first if the plan has none.
func Timetable(p *plan.Plan, trips []Trip) (*timetable.Timetable, error) {
	if len(p.Patterns) == 0 {
		Patterns(p, trips)
	}
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	source := trains.Source{Plan: p}
	for _, trip := range trips {
		draft, err := trip.draft(rail)
		if err != nil {
			return nil, railway.InputError("train %s: %v", trip.Number, err)
		}
		source.Trains = append(source.Trains, draft.Complete())
	}
	resolved, err := trains.On(rail, source)
	if err != nil {
		return nil, err
	}
	trains.TakeFreeTracks(rail, append(resolved.Trains, resolved.Later()...))
	t := &timetable.Timetable{Plan: p}
	for _, given := range source.Trains {
		t.Trains = append(t.Trains, bridge.TrainOf(&given))
	}
	AddFrequency(p, t.Trains)
	return t, p.Validate()
}

func (t *Trip) draft(rail *railway.Network) (*trains.Draft, error) {
	service, err := rail.Service(t.Pattern, t.Direction)
	if err != nil {
		return nil, err
	}
	draft := trains.NewDraft(service, t.Number, 0)
	for n, call := range t.CallsOn(service) {
		stop := t.Stops[n]
		for event, time := range []*plan.Time{stop.Arrival, stop.Departure} {
			if time != nil {
				draft.Times[2*call+event] = *time
			}
		}
	}
	if !draft.Timed() {
		return nil, errors.New("it has no time at all; give at least one")
	}
	return draft, nil
}

// CallsOn returns the call of each of the trip's stops, on its own service.
func (t *Trip) CallsOn(service *railway.Service) (calls []int) {
	call := -1
	for _, stop := range t.Stops {
		isMeant := func(c railway.Call) bool { return c.Station == stop.Station && c.Stop != stop.Passes }
		call += 1 + slices.IndexFunc(service.Calls[call+1:], isMeant)
		calls = append(calls, call)
	}
	return calls
}

// AddFrequency gives a plan hourly windows that ask for some trains.
func AddFrequency(p *plan.Plan, trains []timetable.Train) {
	if len(trains) == 0 {
		return
	}
	const lastHour = 71 // that a window may have
	hour := func(t timetable.Train) int { return int(t.Calls[0].Departure / 3600) }
	earlier := func(a, b timetable.Train) int { return cmp.Compare(hour(a), hour(b)) }
	first, last := hour(slices.MinFunc(trains, earlier)), hour(slices.MaxFunc(trains, earlier))
	for h := first; h <= min(last, lastHour); h++ {
		p.Windows = append(p.Windows, plan.Window{Start: plan.At(h, 0), End: plan.At(h+1, 0)})
	}
	for _, pattern := range p.Patterns {
		for _, direction := range plan.Both.Each() {
			row := plan.Frequency{Pattern: pattern.ID, Direction: direction, Trains: make([]int, len(p.Windows))}
			for _, train := range trains {
				if train.Pattern == pattern.ID && train.Direction == direction && hour(train) <= lastHour {
					row.Trains[hour(train)-first]++
				}
			}
			if slices.ContainsFunc(row.Trains, func(count int) bool { return count > 0 }) {
				p.Frequency = append(p.Frequency, row)
			}
		}
	}
}

// LimitCrawling sets max_crawl_s, so that a late train is held at a station. It allows what the imported trains do.
func LimitCrawling(t *timetable.Timetable) error {
	const usualS = 120
	t.Plan.Settings.MaxCrawlS = new(usualS)
	conflicts, err := timetable.Check(t)
	for _, conflict := range conflicts {
		if conflict.Rule == timetable.RuleCrawl {
			*t.Plan.Settings.MaxCrawlS = max(*t.Plan.Settings.MaxCrawlS, usualS+conflict.MissingS)
		}
	}
	return err
}
