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
	calls    [2][][2]int // each a request and its call
	booked   [2][]int    // times
}

// A role is the part that a request's trains have in a feed.
type role struct{ feed, side, call int }

func timeOn(side int, visit model.Visit) int { return [2]int{visit.Arrive, visit.Depart}[side] }

func (p *prepared) addRoles() {
	for n, c := range p.Connections {
		own := feed{min: c.Min, max: c.Max}
		for side, stops := range [][]Stop{c.Arrivals, c.Departures} {
			for _, stop := range stops {
				for i := range p.requests {
					if r := &p.requests[i]; r.Service == stop.Service {
						own.calls[side] = append(own.calls[side], [2]int{i, stop.Call})
						r.roles = append(r.roles, role{n, side, stop.Call})
					}
				}
				for _, trip := range p.Fixed[:p.Booked] {
					if trip.Service == stop.Service {
						own.booked[side] = append(own.booked[side], timeOn(side, trip.Path[stop.Call]))
					}
				}
			}
		}
		p.feeds = append(p.feeds, own)
	}
}

// times lists, in order, when the trains of one side are there.
func (d *draft) times(f *feed, side int) []int {
	times := slices.Clone(f.booked[side])
	for _, at := range f.calls[side] {
		for _, path := range d.paths[at[0]] {
			times = append(times, timeOn(side, path[at[1]]))
		}
	}
	slices.Sort(times)
	d.finder.Steps += len(times)
	return times
}

func (d *draft) connectionsMade() (made int) {
	for n := range d.feeds {
		f := &d.feeds[n]
		onward := d.times(f, 1)
		for _, arrival := range d.times(f, 0) {
			if next := model.FirstAfter(onward, arrival+f.min-1); next < len(onward) && onward[next] <= arrival+f.max {
				made++
			}
		}
	}
	return made
}

// missesConnections reports whether some train has none.
func (d *draft) missesConnections() bool {
	arrivals := 0
	for n := range d.feeds {
		arrivals += len(d.times(&d.feeds[n], 0))
	}
	return d.total.connections < arrivals
}

// findConnecting looks first for a path that makes the request's connections, and then for one that makes fewer.
func (d *draft) findConnecting(in *finder.Finder, r *request, want finder.Aim) model.Path {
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
