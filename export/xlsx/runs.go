package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// A run is a train as paper shows it: once for all the days on which it runs alike, with the trains that concern it.
type run struct {
	*trains.Train
	days []plan.Day
	// others holds, by running call, the trains that it meets, passes or connects with.
	others  map[int][]other
	vehicle string
	next    string // the train that its vehicle works then
	exceptions
}

// An other is a train that matters at a call.
type other struct {
	relation relation
	number   string
}

type relation int

const (
	meets relation = iota
	overtakes
	overtakenBy
	connectsWith
)

// addRuns lists the trains that run, by departure.
func (b *book) addRuns() {
	all := map[*trains.Given]*run{}
	listed := b.resolved.Listed()
	for i := range listed {
		if train := &listed[i]; len(train.Calls) > 0 {
			all[train.Given] = &run{Train: train, days: []plan.Day{train.Day}, others: map[int][]other{}}
			b.runs = append(b.runs, all[train.Given])
		}
	}
	note := func(train *trains.Train, call int, o other) {
		if !train.Visiting {
			all[train.Given].others[call] = append(all[train.Given].others[call], o)
		}
	}
	b.findEncounters(note)
	for in, onward := range b.resolved.EachConnection {
		if onward != nil {
			note(in.Train, in.Call, other{connectsWith, onward.Number})
		}
	}
	b.addVehicles()
	slices.SortStableFunc(b.runs, func(a, b *run) int {
		return cmp.Or(cmp.Compare(a.leavesAt(0), b.leavesAt(0)), cmp.Compare(a.Day, b.Day))
	})
	if b.resolved.Weekly() {
		b.joinDays()
	}
}

// leavesAt puts last night's trains before today's, and tomorrow's after them.
func (r *run) leavesAt(call int) plan.Time {
	return r.GivenCall(call).Departure + plan.Time(r.DayOffset)*trains.Day
}

// daysOf says when a run is, if that is not simply the timetable's day.
func (b *book) daysOf(r *run) string {
	switch {
	case r.DayOffset == -1:
		return b.say.T("day before")
	case r.DayOffset == 1:
		return b.say.T("next day")
	case r.DayOffset != 0:
		return b.say.F("day %+d", r.DayOffset)
	}
	return b.days(r.days)
}

// findEncounters looks at the trains that are in one station together.
func (b *book) findEncounters(note func(*trains.Train, int, other)) {
	type visit struct {
		*trains.Train
		trains.Call
		index int
	}
	rail := b.resolved.Railway
	listed := b.resolved.Listed()
	list := slices.Concat(listed, b.resolved.Unlisted(trains.Hours(listed)))
	visits := make([][]visit, len(rail.Stations))
	for t := range list {
		for i, call := range list[t].Calls {
			visits[list[t].Station(i)] = append(visits[list[t].Station(i)], visit{&list[t], call, i})
		}
	}
	// swaps reports whether one train leaves by the single track on which another has come.
	swaps := func(leaves, comes visit) bool {
		return leaves.index < leaves.Last() && comes.index > 0 && leaves.Service.Section(leaves.index) == comes.Service.Section(comes.index-1) &&
			rail.Sections[leaves.Service.Section(leaves.index)].Single && !leaves.SameVehicle(comes.Train)
	}
	for _, here := range visits {
		slices.SortStableFunc(here, func(a, b visit) int { return cmp.Compare(a.Arrival, b.Arrival) })
		for i, first := range here {
			for _, second := range here[i+1:] {
				if second.Arrival > first.Departure {
					break
				}
				through := min(first.index, second.index) > 0 && first.index < first.Last() && second.index < second.Last()
				if swaps(first, second) || swaps(second, first) {
					note(first.Train, first.index, other{meets, second.Number})
					note(second.Train, second.index, other{meets, first.Number})
				} else if through && second.Departure < first.Departure && first.Service.Links[first.index] == second.Service.Links[second.index] {
					note(first.Train, first.index, other{overtakenBy, second.Number})
					note(second.Train, second.index, other{overtakes, first.Number})
				}
			}
		}
	}
}

func (b *book) addVehicles() {
	named := map[string]*run{}
	for _, r := range b.runs {
		if r.DayOffset == 0 {
			named[railway.OnDay(r.Day, r.Number)] = r
		} else {
			r.vehicle = r.Vehicle // the roster is of the day's own trains
		}
	}
	for _, v := range b.roster.Vehicles {
		for i, trip := range v.Trips {
			r := named[railway.OnDay(trip.Day, trip.Train)]
			if r.vehicle = cmp.Or(v.Name, fmt.Sprint(v.Number)); i+1 < len(v.Trips) && v.Trips[i+1].Day == trip.Day {
				r.next = v.Trips[i+1].Train
			}
		}
	}
}

// joinDays makes one run of those that differ only in their day and their vehicle.
func (b *book) joinDays() {
	first := map[string]*run{}
	b.runs = slices.DeleteFunc(b.runs, func(r *run) bool {
		key := fmt.Sprintf("%q %q %v %v", r.Number, r.Pattern, r.Given.Calls, r.others)
		same := first[key]
		if same == nil {
			first[key] = r
			return false
		}
		if same.days = append(same.days, r.Day); same.vehicle != r.vehicle {
			same.vehicle = ""
		}
		if same.next != r.next {
			same.next = ""
		}
		return true
	})
}

// A leg is the piece of a run that lies along a grid. Its calls count from the first that runs.
type leg struct {
	*run
	sheets.Piece
}

func (b *book) legsAlong(grid sheets.Grid) (legs []leg) {
	pieces := map[*railway.Service][]sheets.Piece{}
	for _, r := range b.runs {
		if _, known := pieces[r.Service]; !known {
			pieces[r.Service] = grid.Pieces(r.Service)
		}
		for _, piece := range pieces[r.Service] {
			if piece.Calls = min(piece.Calls, len(r.Calls)-piece.Call); piece.Calls > 1 {
				legs = append(legs, leg{r, piece})
			}
		}
	}
	// A train that joins further down stands where it would have started at the top, so that times rise across each row.
	reach := make([]plan.Time, len(grid.Stations))
	for _, l := range legs {
		for row := l.Row + 1; row < l.Row+l.Calls; row++ {
			reach[row] = cmp.Or(reach[row], l.GivenCall(l.Call+row-l.Row).Departure-l.GivenCall(l.Call+row-l.Row-1).Departure)
		}
	}
	for row := 1; row < len(reach); row++ {
		reach[row] += reach[row-1]
	}
	slices.SortStableFunc(legs, func(a, b leg) int {
		return cmp.Compare(a.leavesAt(a.Call)-reach[a.Row], b.leavesAt(b.Call)-reach[b.Row])
	})
	return legs
}

func (b *book) stationLabel(r *run, call int) string {
	return b.resolved.Railway.Stations[r.Station(call)].Label()
}

// gridTitle names a grid by its line and its way. Round a circle, only the next station tells the ways apart.
func (b *book) gridTitle(grid sheets.Grid) string {
	rail := b.resolved.Railway
	title := strings.Replace(rail.Title(grid.Axis), " – ", " → ", 1)
	if grid.Stations[0] == grid.Stations[len(grid.Stations)-1] {
		return b.say.F("%s via %s", title, rail.Stations[grid.Stations[1]].Label())
	}
	return title
}

// wayAhead lists the stations that a run has yet to reach from a call.
func (r *run) wayAhead(call int) (stations []int) {
	for ahead := call + 1; ahead <= r.Last(); ahead++ {
		stations = append(stations, r.Station(ahead))
	}
	return stations
}

// destination names where a run ends, seen from a call. It adds a station on the way if the run comes back
// to this one, or if any of some other ways leads to the same end.
func (b *book) destination(r *run, call int, ways [][]int) string {
	own := r.wayAhead(call)
	end := r.Station(r.Last())
	via := -1
	if r.Station(call) == end {
		via = 0
	}
	for _, other := range ways {
		shared := 0
		for shared < min(len(own), len(other)) && own[shared] == other[shared] {
			shared++
		}
		if other[len(other)-1] == end && shared < len(own)-1 {
			via = max(via, shared)
		}
	}
	if via < 0 {
		return b.stationLabel(r, r.Last())
	}
	return b.say.F("%s via %s", b.stationLabel(r, r.Last()), b.resolved.Railway.Stations[own[via]].Label())
}
