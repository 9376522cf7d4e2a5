package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Connection asks that a train leave from Min to Max seconds after each of some others arrives.
type Connection struct {
	Arrivals, Departures []Stop
	Min, Max, Weight     int
}

// A Stop is one call of a service.
type Stop struct {
	Service *model.Service
	Call    int
}

// The two sides of a feed.
const (
	arriving = iota
	leaving
)

// A feed is a connection as the search counts it.
type feed struct {
	min, max, weight int
	stops            [2][]requestStops
	booked           [2][][]int // for each train, the time of each of its visits
}

// requestStops are the calls at which a request's trains are at the station. A route may come there more than once.
type requestStops struct {
	request int
	calls   []int
}

// A role is the part that a request's trains have in a feed.
type role struct{ feed, side, call int }

func timeOn(side int, visit model.Visit) int { return [2]int{visit.Arrive, visit.Depart}[side] }

func (p *prepared) addRoles() {
	for n, c := range p.Connections {
		own := feed{min: c.Min, max: c.Max, weight: c.Weight}
		for side, stops := range [][]Stop{c.Arrivals, c.Departures} {
			for i := range p.requests {
				r := &p.requests[i]
				calls := callsOf(r.Service, stops)
				if calls != nil {
					own.stops[side] = append(own.stops[side], requestStops{i, calls})
				}
				for _, call := range calls {
					r.roles = append(r.roles, role{n, side, call})
				}
			}
			for _, trip := range p.Fixed[:len(p.Booked)] {
				var times []int
				for _, call := range callsOf(trip.Service, stops) {
					times = append(times, timeOn(side, trip.Path[call]))
				}
				if times != nil {
					own.booked[side] = append(own.booked[side], times)
				}
			}
		}
		p.feeds = append(p.feeds, own)
	}
	for i := range p.requests {
		slices.SortStableFunc(p.requests[i].roles, func(a, b role) int { return cmp.Or(a.call-b.call, a.side-b.side) })
	}
}

func callsOf(service *model.Service, stops []Stop) (calls []int) {
	for _, stop := range stops {
		if stop.Service == service {
			calls = append(calls, stop.Call)
		}
	}
	return calls
}

// A connector counts a draft's connections, and looks for paths that make them.
type connector struct{ *draft }

func (d *draft) transfers() connector { return connector{d} }

// times lists, in order, when the trains of one side are there. Where the day repeats, it also has those of
// the days around that are near enough to connect over midnight.
func (d connector) times(f *feed, side int) []int {
	times := slices.Concat(f.booked[side]...)
	for _, stops := range f.stops[side] {
		for _, path := range d.paths[stops.request] {
			for _, call := range stops.calls {
				times = append(times, timeOn(side, path[call]))
			}
		}
	}
	d.finder.Steps += len(times)
	if d.Period > 0 {
		for _, time := range times {
			for _, repeat := range [...]int{time - d.Period, time + d.Period} {
				if repeat >= d.hours.From-f.max && repeat <= d.hours.Until+f.max {
					times = append(times, repeat)
				}
			}
		}
	}
	slices.Sort(times)
	return times
}

// connects reports whether one of some departures, which are in order, suits an arrival.
func (f *feed) connects(arrival int, onward []int) bool {
	next := model.FirstAfter(onward, arrival+f.min-1)
	return next < len(onward) && onward[next] <= arrival+f.max
}

// uncounted stands for the connections of a feed whose trains have changed.
const uncounted = -1

// connectionsMade sums the weight of those that are made.
func (d connector) connectionsMade() (weight int) {
	for n := range d.feeds {
		if d.madeByFeed[n] == uncounted {
			d.madeByFeed[n] = d.count(&d.feeds[n])
		}
		weight += d.madeByFeed[n] * d.feeds[n].weight
	}
	return weight
}

// count counts the arriving trains that connect on any of their visits.
func (d connector) count(f *feed) (made int) {
	onward := d.times(f, leaving)
	connects := func(arrival int) bool { return f.connects(arrival, onward) }
	for _, visits := range f.booked[arriving] {
		if slices.ContainsFunc(visits, connects) {
			made++
		}
	}
	for _, stops := range f.stops[arriving] {
		for _, path := range d.paths[stops.request] {
			d.finder.Steps++
			if slices.ContainsFunc(stops.calls, func(call int) bool { return connects(path[call].Arrive) }) {
				made++
			}
		}
	}
	return made
}

// allConnections is the weight that there would be if every arriving train made its own.
func (d connector) allConnections() (weight int) {
	for _, f := range d.feeds {
		weight += f.weight * len(f.booked[arriving])
		for _, stops := range f.stops[arriving] {
			weight += f.weight * len(d.paths[stops.request])
		}
	}
	return weight
}
