package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A tidier makes a graph's solutions as a dispatcher would want them, at no cost in lateness.
type tidier struct{ *graph }

// tidy returns a timetable that is no later than s, and changes the plan least. The search keeps
// every event as early as it can be, so this moves them back towards their planned times, puts
// back whole trains if it may reorder them, and turns crawling into waiting.
func (g tidier) tidy(s *solution, mayReorder bool) *solution {
	defer g.Undo(g.Mark())
	relaxed := g.towardsPlan(s)
	marks := make([]bool, len(g.Trains))
	if !g.loadAll(relaxed) || g.trainsIn(marks) ||
		!g.keepsLinks(-1) { // a slower train may need a longer headway than the edges gave it
		for t, path := range s.paths {
			relaxed[t] = g.inPools(t, path)
		}
		g.loadAll(relaxed)
	}
	if mayReorder {
		g.restorePlanned(relaxed)
	}
	// The last of a queue goes first, since each can only fall back into the room that the one behind has left.
	for _, e := range slices.Backward(s.order) {
		if call := &g.calls[callOf(int(e))]; call.leg == nil && isArrival(int(e)) {
			g.waitAtStations(call.train)
		}
	}
	return g.snapshot()
}

func (g tidier) loadAll(paths []model.Path) bool {
	valid := true
	for t, path := range paths {
		valid = g.load(t, path) && valid
	}
	g.touchAll(everyCall)
	return valid
}

// towardsPlan returns the latest times that keep the order of s, and in which each event is
// no later than it was planned or than s has it. Its tracks are pools.
func (g tidier) towardsPlan(s *solution) []model.Path {
	defer g.Undo(g.Mark())
	g.follow(s, noCall)
	limits := make([]int, len(g.Time))
	for c := range g.calls {
		arrive, depart := g.limitsOf(s, c)
		limits[arrivalOf(c)], limits[departureOf(c)] = g.stepOf(arrivalOf(c)).Down(arrive),
			g.stepOf(departureOf(c)).Down(depart)
	}
	for c, call := range g.calls {
		for _, closure := range g.Closures {
			if call.leg != nil && closure.Lane == g.lane(c) && s.visit(&call).Depart < closure.From {
				limits[departureOf(c)], limits[arrivalOf(c+1)] = min(limits[departureOf(c)], closure.From-1),
					min(limits[arrivalOf(c+1)], closure.From)
			}
		}
	}
	for lowered := true; lowered; {
		lowered = false
		for _, event := range slices.Backward(s.order) {
			e := int(event)
			g.Successors(e, func(next, time int) {
				if limit := max(g.stepOf(e).Down(limits[next]-(time-g.Time[e])), g.timeUnder(s, e)); limit < limits[e] {
					limits[e] = limit
					lowered = true
				}
			})
		}
	}
	paths := make([]model.Path, len(s.paths))
	for t := range paths {
		paths[t] = g.inPools(t, s.paths[t])
		for i := range paths[t] {
			paths[t][i].Arrive = limits[arrivalOf(g.first[t]+i)]
			paths[t][i].Depart = limits[departureOf(g.first[t]+i)]
		}
	}
	return paths
}

func (g tidier) stepOf(event int) model.Step {
	if g.Grid == nil {
		return 0
	}
	return model.Step(g.Grid[event])
}

// limitsOf returns how late a call may become. What got through before a disruption must still do so.
func (g tidier) limitsOf(s *solution, c int) (arrive, depart int) {
	call := &g.calls[c]
	visit := s.visit(call)
	planned := g.Trains[call.train].Terms[call.index].Planned
	arrive = max(visit.Arrive, planned.Arrive)
	depart = max(visit.Depart, planned.Depart)
	if call.index == 0 {
		arrive = max(arrive, depart-(planned.Depart-planned.Arrive))
	}
	for _, closure := range g.TrackClosures {
		if g.clashes().onClosedTrack(c, closure) && visit.Arrive < closure.From {
			arrive = min(arrive, closure.From-1)
			depart = min(depart, closure.From)
		}
	}
	for _, zone := range g.Trains[call.train].Slow {
		if zone.Leg == call.index && visit.Depart < zone.From {
			depart = min(depart, zone.From-1)
		}
	}
	return max(min(arrive, g.Latest[arrivalOf(c)]), visit.Arrive), max(min(depart, g.Latest[departureOf(c)]),
		visit.Depart)
}

// restorePlanned puts every train that can be back on its planned path, and then takes off again
// those that clash. That ends at the latest with all on the valid paths that they came with.
func (g tidier) restorePlanned(valid []model.Path) {
	restored := make([]bool, len(g.Trains))
	for t, train := range g.Trains {
		planned := make(model.Path, len(train.Terms))
		for i, terms := range train.Terms {
			planned[i] = terms.Planned
		}
		planned = g.inPools(t, planned)
		if !slices.Equal(planned, valid[t]) {
			restored[t] = g.load(t, planned)
			if !restored[t] {
				g.load(t, valid[t])
			}
		}
	}
	for again := true; again; {
		again = false
		for t, clashes := range g.clashing() {
			if clashes && restored[t] {
				restored[t] = false
				g.load(t, valid[t])
				again = true
			}
		}
	}
}

// clashing marks the trains that break any rule between trains.
func (g tidier) clashing() []bool {
	marks := make([]bool, len(g.Trains))
	g.trainsIn(marks)
	for from, to := range g.brokenLinks {
		marks[from] = true
		marks[to] = true
	}
	if full, isFull := g.sidings().overfullSidings(); isFull {
		for _, stay := range g.Sidings[full.b].Stays {
			for _, train := range []problem.TrainID{stay.After, stay.Before} {
				if train != problem.NoTrain {
					marks[train] = true
				}
			}
		}
	}
	return marks
}

// waitAtStations takes the crawling out of one train. A leg may take as long as was planned.
func (g tidier) waitAtStations(t int) {
	terms := g.Trains[t].Terms
	c := model.Crawler{Trip: model.Trip{Service: g.Trains[t].Service, Path: g.pathOf(t)}}
	c.Pace = func(leg int) int {
		seconds := max(c.Run(leg).Seconds, terms[leg+1].Planned.Arrive-terms[leg].Planned.Depart)
		if len(g.slow[t]) > 0 {
			return max(seconds, g.Step[departureOf(g.first[t]+leg)])
		}
		return seconds
	}
	c.Fits = func(int, int) bool {
		defer g.Undo(g.Mark())
		return g.load(t, c.Path) && len(g.clashes().findConflicts(nil)) == 0 && g.keepsLinks(t)
	}
	c.OtherTracks = func(call int) (pools []int) {
		own := &g.calls[g.first[t]+call]
		for p, pool := range g.pools[own.station] {
			if p != c.Path[call].Track && own.Takes(pool, true) && !g.past(arrivalOf(g.first[t]+call)) {
				pools = append(pools, p)
			}
		}
		return pools
	}
	if g.Trains[t].IsOnPlan(c.Path) {
		return
	}
	standing := c.Path[0].Depart - c.Path[0].Arrive
	c.Tidy(0)
	if !g.past(arrivalOf(g.first[t])) && c.Path[0].Depart-c.Path[0].Arrive > standing {
		early := c.Path[0].Arrive
		c.Path[0].Arrive = c.Path[0].Depart - standing
		if !c.Fits(0, 0) {
			c.Path[0].Arrive = early
		}
	}
	g.load(t, c.Path)
	g.clashes().findConflicts(nil) // there are none, but the indexes must know how far the train now reaches
	g.ForgetMoves()
}
