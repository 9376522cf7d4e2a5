package generate

import (
	"slices"

	finder "github.com/railtime/railtime/internal/solver/path"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Connection asks that a train leave from Min to Max seconds after each of some others arrives.
type Connection struct {
	Arrivals, Departures []Stop
	Min, Max             int
}

// A Stop is one call of a service.
type Stop struct {
	Service *model.Service
	Call    int
}

// A feed is a connection as the search counts it. Side 0 is the arrivals, and side 1 the departures.
type feed struct {
	min, max int
	stops    [2][]requestStops
	booked   [2][][]int // for each train, the time of each of its visits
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
		own := feed{min: c.Min, max: c.Max}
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

// connectionsMade counts the arriving trains that connect on any of their visits.
func (d connector) connectionsMade() (made int) {
	for n := range d.feeds {
		f := &d.feeds[n]
		onward := d.times(f, 1)
		connects := func(arrival int) bool {
			next := model.FirstAfter(onward, arrival+f.min-1)
			return next < len(onward) && onward[next] <= arrival+f.max
		}
		count := func(isMade bool) {
			d.finder.Steps++
			if isMade {
				made++
			}
		}
		for _, visits := range f.booked[0] {
			count(slices.ContainsFunc(visits, connects))
		}
		for _, stops := range f.stops[0] {
			for _, path := range d.paths[stops.request] {
				count(slices.ContainsFunc(stops.calls, func(call int) bool { return connects(path[call].Arrive) }))
			}
		}
	}

	return made
}

// missesConnections reports whether some train has none.
func (d connector) missesConnections() bool {
	arriving := 0
	for _, f := range d.feeds {
		arriving += len(f.booked[0])
		for _, stops := range f.stops[0] {
			arriving += len(d.paths[stops.request])
		}
	}
	d.finder.Steps += arriving
	return d.total.connections < arriving
}

// findConnecting looks first for a path that makes the request's connections, and then for one that makes fewer.
func (d connector) findConnecting(in *finder.Finder, r *request, want finder.Aim) model.Path {
	const connectPercent = 90
	own := len(want.Gates)
	for _, role := range r.roles {
		f := &d.feeds[role.feed]
		gate := finder.Gate{Call: role.call, Leaves: role.side == 1, From: f.min, By: f.max}
		due := timeOn(role.side, r.ideal[role.call])
		if role.side == 0 {
			gate.From = -f.max
			gate.By = -f.min
		}
		others := d.times(f, 1-role.side)
		others = others[model.FirstAfter(others, want.First+due-gate.By-1):]
		others = others[:model.FirstAfter(others, want.Last+due+d.MaxExtra-gate.From)]
		if len(others) > 0 && d.chance(connectPercent) {
			other := others[d.random.IntN(len(others))]
			gate.From += other
			gate.By += other
			want.Gates = slices.Insert(want.Gates, own+d.random.IntN(len(want.Gates)-own+1), gate)
		}
	}
	for ; ; want.Gates = want.Gates[:len(want.Gates)-1] {
		if path := in.Find(r.Service, r.ideal, want); path != nil || len(want.Gates) == own {
			return path
		}
	}
}
