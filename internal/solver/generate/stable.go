package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Fleet is the vehicles that work the trains. A limit of [model.Never] is none.
type Fleet struct {
	// Counted is false where vehicles limit nothing, and only guide the choice of tracks.
	Counted             bool
	Vehicles            []int // by Stock
	Sidings, Turnaround []int // by station
}

// A run is a train as its vehicle sees it.
type run struct {
	model.Trip
	request      int // negative if it is booked
	before, next int // the vehicle's other runs, or -1
	pool         int // in which the vehicle stays until the next, or -1 for a siding
}

func (r *run) origin() int       { return r.Service.Calls[0].Station }
func (r *run) terminus() int     { return r.Service.Calls[len(r.Path)-1].Station }
func (r *run) end() *model.Visit { return &r.Path[len(r.Path)-1] }

// A stabling is how the vehicles work a timetable, and the rules that they cannot keep.
type stabling struct {
	vehicles, faults int
	// culprit is the first train at fault that may be cut. It is stranded if its vehicle has nowhere
	// to go afterwards, and otherwise has none to start with.
	culprit  neighbour
	stranded bool
}

// A yard is the memory in which a stabling is worked out.
type yard struct {
	runs    []run
	waiting [][]int // by station
	turns   []int
	holds   []hold
	changes []sidingChange
}

type hold struct {
	station, pool int
	model.Interval
	add bool
}

type sidingChange struct{ station, time, by, run int }

func (s *stabling) blame(r *run, stranded bool) {
	s.faults++
	if r.request >= 0 && (s.culprit.path == nil || r.Path.Departure() < s.culprit.path.Departure()) {
		s.culprit = neighbour{request: r.request, path: r.Path}
		s.stranded = stranded
	}
}

// A fleetPlanner matches vehicles to a draft's trains, and changes the trains where that fails.
type fleetPlanner struct{ *draft }

func (d *draft) vehicles() fleetPlanner { return fleetPlanner{d} }

// stable gives each train, in order of departure, the vehicle that came in last of those that are
// ready. That needs the fewest. It then finds room for those that wait: everywhere, or only where sidings
// are short. It takes O(n log n) time, and leaves the runs in the yard.
func (d fleetPlanner) stable(everywhere bool) (s stabling) {
	y := &d.yard
	y.runs = y.runs[:0]
	y.turns = y.turns[:0]
	for request, trip := range d.trips {
		if -request <= d.Booked {
			y.runs = append(y.runs, run{trip, request, -1, -1, -1})
		}
	}
	slices.SortFunc(y.runs, func(a, b run) int {
		return cmp.Or(a.Path.Departure()-b.Path.Departure(), a.request-b.request)
	})
	d.finder.Steps += 8 * len(y.runs)
	y.waiting = append(y.waiting, make([][]int, len(d.pools)-len(y.waiting))...)
	used := make([]int, len(d.Fleet.Vehicles))
	lastNew := make([]*run, len(d.Fleet.Vehicles))
	for n := range y.runs {
		r := &y.runs[n]
		if stock := r.Service.Stock; !d.takeWaiting(n) {
			if r.request >= 0 || lastNew[stock] == nil {
				lastNew[stock] = r
			}
			s.vehicles++
			used[stock]++
			if used[stock] > d.Fleet.Vehicles[stock] {
				s.blame(lastNew[stock], false)
			}
		} else if everywhere || d.Fleet.Sidings[r.origin()] < model.Never {
			y.turns = append(y.turns, r.before)
		}
		y.waiting[r.terminus()] = append(y.waiting[r.terminus()], n)
	}
	for n := range y.runs {
		y.waiting[y.runs[n].terminus()] = y.waiting[y.runs[n].terminus()][:0]
	}
	d.layOver()
	d.fillSidings(&s)
	return s
}

// readyAt is the earliest departure, for a service, of a vehicle that has ended a path at its origin.
func (d fleetPlanner) readyAt(ended model.Visit, next *model.Service) int {
	origin := next.Calls[0]
	return max(ended.Arrive+d.Fleet.Turnaround[origin.Station],
		ended.Depart+d.Network.Stations[origin.Station].PlatformGap+origin.Dwell)
}

func (d fleetPlanner) takeWaiting(n int) bool {
	runs := d.yard.runs
	pick := -1
	r := &runs[n]
	waiting := &d.yard.waiting[runs[n].origin()]
	for at, w := range *waiting {
		ready := d.readyAt(*runs[w].end(), r.Service) <= r.Path.Departure() &&
			runs[w].end().Depart+d.Network.Stations[r.origin()].PlatformGap <= r.Path[0].Arrive
		if ready && runs[w].Service.Stock == r.Service.Stock &&
			(pick < 0 || runs[w].end().Arrive >= runs[(*waiting)[pick]].end().Arrive) {
			pick = at
		}
	}
	if pick >= 0 {
		r.before = (*waiting)[pick]
		runs[r.before].next, *waiting = n, slices.Delete(*waiting, pick, pick+1)
	}
	return pick >= 0
}

// layOver keeps vehicles on a track between their trains wherever one is free, the shortest waits first.
func (d fleetPlanner) layOver() {
	y := &d.yard
	wait := func(n int) int { return y.runs[y.runs[n].next].Path.Departure() - y.runs[n].end().Arrive }
	slices.SortFunc(y.turns, func(a, b int) int { return cmp.Or(wait(a)-wait(b), a-b) })
	for _, n := range y.turns {
		d.keepTrack(&y.runs[n], &y.runs[y.runs[n].next])
	}
	d.release(0)
	d.finder.Steps += 24 * len(y.turns)
}

func (d fleetPlanner) hold(h hold) {
	d.finder.Hold(h.station, h.pool, h.Interval, h.add)
	d.yard.holds = append(d.yard.holds, h)
}

func (d fleetPlanner) release(kept int) {
	for _, h := range slices.Backward(d.yard.holds[kept:]) {
		d.finder.Hold(h.station, h.pool, h.Interval, !h.add)
	}
	d.yard.holds = d.yard.holds[:kept]
}

func (d fleetPlanner) keepTrack(in, out *run) {
	station := in.terminus()
	last := len(in.Path) - 1
	kept := len(d.yard.holds)
	arrived := in.Stay(d.Network, last)
	leaving := out.Stay(d.Network, 0)
	whole := model.Interval{From: arrived.From, Until: leaving.Until}
	if step := max(in.Service.Step, out.Service.Step); step.Up(in.end().Depart) != in.end().Depart && out.request >= 0 {
		return // the track could not change hands on a step
	}
	d.hold(hold{station, in.end().Track, arrived, false})
	d.hold(hold{station, out.Path[0].Track, leaving, false})
	for k := range d.pools[station] {
		p := (in.end().Track + k) % len(d.pools[station])
		open := func(r *run, call int) bool {
			return r.Service.Calls[call].Takes(d.pools[station][p], true) && (r.request >= 0 || r.Path[call].Track == p)
		}
		if open(in, last) && open(out, 0) && d.finder.HasRoom(station, p, whole) &&
			!d.finder.Closed(station, p, whole) {
			d.hold(hold{station, p, whole, true})
			for shift := range d.cycle.Repeats(model.Path{{Arrive: whole.From, Depart: whole.Until}}) {
				d.hold(hold{station, p, model.Interval{From: whole.From + shift, Until: whole.Until + shift}, true})
			}
			in.pool = p
			return
		}
	}
	d.release(kept)
}

func (d fleetPlanner) fillSidings(s *stabling) {
	y := &d.yard
	y.changes = y.changes[:0]
	for n := range y.runs {
		r := &y.runs[n]
		if d.Fleet.Sidings[r.origin()] < model.Never && (r.before < 0 || y.runs[r.before].pool < 0) {
			y.changes = append(y.changes, sidingChange{r.origin(), r.Path[0].Arrive, -1, n})
			if r.before < 0 {
				y.changes = append(y.changes, sidingChange{r.origin(), n - model.Never, 1, n})
			}
		}
		if d.Fleet.Sidings[r.terminus()] < model.Never && r.pool < 0 {
			y.changes = append(y.changes, sidingChange{r.terminus(), r.end().Depart, 1, n})
		}
	}
	slices.SortFunc(y.changes, func(a, b sidingChange) int {
		return cmp.Or(a.station-b.station, a.time-b.time, a.by-b.by, a.run-b.run)
	})
	held := 0
	for i, change := range y.changes {
		if i > 0 && change.station != y.changes[i-1].station {
			held = 0
		}
		held += change.by
		if change.by > 0 && held > d.Fleet.Sidings[change.station] {
			s.blame(&y.runs[change.run], change.time >= 0)
		}
	}
}
