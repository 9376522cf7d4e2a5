// Package assemble makes a plan's patterns and frequencies, and its timetable, from a list of
// trips. It is the part that every importer shares.
package assemble

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Trip is one train as a foreign file gives it.
type Trip struct {
	Number    string
	Name      string // of its pattern; a number is added where several patterns share one
	TrainType string
	Stops     []Stop // in running order
	// Pattern is set by [Patterns].
	Pattern string
}

// A Stop has either time, both or neither.
type Stop struct {
	Station            int
	Arrival, Departure *plan.Time
	Passes             bool // the train is timed there, but does not stop for passengers
}

// PassengerStops leaves out the stations that the trip passes.
func (t *Trip) PassengerStops() []Stop {
	return slices.DeleteFunc(slices.Clone(t.Stops), func(stop Stop) bool { return stop.Passes })
}

// Direction is the way that the trip runs.
func (t *Trip) Direction() plan.Direction {
	if t.Stops[0].Station > t.Stops[len(t.Stops)-1].Station {
		return plan.In
	}
	return plan.Out
}

// Patterns adds a pattern to the plan for each name, train type and set of stops among the trips.
func Patterns(p *plan.Plan, trips []Trip) {
	var names []string
	index := make([]int, len(trips))
	for i, trip := range trips {
		pattern := plan.Pattern{Train: trip.TrainType}
		for _, stop := range trip.PassengerStops() {
			pattern.Stops = append(pattern.Stops, p.Stations[stop.Station].ID)
		}
		if trip.Direction() == plan.In {
			slices.Reverse(pattern.Stops)
		}
		for index[i] < len(names) && (names[index[i]] != trip.Name || p.Patterns[index[i]].Train != pattern.Train || !slices.Equal(p.Patterns[index[i]].Stops, pattern.Stops)) {
			index[i]++
		}
		if index[i] == len(names) {
			p.Patterns, names = append(p.Patterns, pattern), append(names, trip.Name)
		}
	}
	for i, id := range Distinct(names) {
		p.Patterns[i].ID = id
	}
	for i := range trips {
		trips[i].Pattern = p.Patterns[index[i]].ID
	}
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
	rows := [][]string{{"train", "pattern", "station", "arrival", "departure"}}
	clock := func(time *plan.Time) string {
		if time == nil {
			return ""
		}
		return time.String()
	}
	for _, trip := range trips {
		for _, stop := range trip.Stops {
			rows = append(rows, []string{trip.Number, trip.Pattern, p.Stations[stop.Station].ID, clock(stop.Arrival), clock(stop.Departure)})
		}
	}
	var text bytes.Buffer
	if err := table.WriteCSV(&text, rows); err != nil {
		return nil, err
	}
	t, err := timetable.Read(p, &text)
	if faults, ok := errors.AsType[plan.InputErrors](err); ok {
		for _, fault := range faults { // the user has never seen these rows
			*fault = plan.InputError{Message: fault.Message}
		}
	}
	if err != nil {
		return nil, err
	}
	addFrequency(p, t.Trains)
	return t, p.Validate()
}

func addFrequency(p *plan.Plan, trains []timetable.Train) {
	if len(trains) == 0 {
		return
	}
	hour := func(t timetable.Train) int { return int(t.Calls[0].Departure / 3600) }
	earlier := func(a, b timetable.Train) int { return cmp.Compare(hour(a), hour(b)) }
	first, last := hour(slices.MinFunc(trains, earlier)), hour(slices.MaxFunc(trains, earlier))
	for h := first; h <= last; h++ {
		p.Windows = append(p.Windows, plan.Window{Start: plan.At(h, 0), End: plan.At(h+1, 0)})
	}
	for _, pattern := range p.Patterns {
		for _, direction := range plan.Both.Each() {
			row := plan.Frequency{Pattern: pattern.ID, Direction: direction, Trains: make([]int, len(p.Windows))}
			for _, train := range trains {
				if train.Pattern == pattern.ID && train.Direction == direction {
					row.Trains[hour(train)-first]++
				}
			}
			if slices.Max(row.Trains) > 0 {
				p.Frequency = append(p.Frequency, row)
			}
		}
	}
}
