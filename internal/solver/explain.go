package solver

import "context"

// A Wait is time that a train loses to another train, or to a closure.
type Wait struct {
	Train, Call int
	// Running is set where it loses the time on the way to the call, rather than standing there.
	Running bool
	Seconds int
	For     int // the other train, or -1
}

// Alone gives each train its earliest path under the disruptions, as if no other ran.
func Alone(d Dispatch) []Path {
	g := newGraph(&d, dispatchPools(&d))
	g.alone = true
	b := newBrancher(context.Background(), g)
	b.policy, b.anyOne = inTimeOrder, true
	g.touchAll(everyCall)
	return b.solve(impossible, never).paths // alone, a train can always wait until a disruption is over
}

// waits finds where each train falls further behind its plan than its own terms make it,
// and the train that is just ahead of it there. members gives the trains' indices in the result.
func (g *graph) waits(s *solution, members []int) []Wait {
	defer g.undo(g.mark())
	g.follow(s, noCall)
	behind := make([]int32, len(g.time)) // the train whose edge leaves an event no slack, plus one
	for e := range g.time {
		for i := g.head[e]; i >= 0; i = int(g.edges[i].next) {
			if edge := g.edges[i]; s.timeOf(g, e)+int(edge.gap) >= s.timeOf(g, int(edge.to)) {
				behind[edge.to] = int32(members[g.calls[e/2].train] + 1)
			}
		}
	}
	var waits []Wait
	for e := range g.time {
		call := &g.calls[e/2]
		terms, time := g.Trains[call.train].Terms[call.index], s.timeOf(g, e)
		ready, from := max(terms.Planned.Depart, terms.NotBefore, g.Now), e
		switch {
		case g.past(e) || e%2 == 0 && call.index == 0:
			continue
		case e%2 == 0:
			ready = max(terms.Planned.Arrive, g.Now, s.timeOf(g, e-1)+g.step[e-1])
		case call.index == 0:
			ready, from = max(ready, g.root[e]), e-1
		default:
			ready = max(ready, s.timeOf(g, e-1)+g.step[e-1])
		}
		if time <= max(ready, g.root[e]) {
			continue
		}
		// A wait may have been moved back from where it is needed, so the cause can lie further on.
		wait := Wait{members[call.train], call.index, e%2 == 0, time - ready, -1}
		for next := from; wait.For < 0 && next < arrivalOf(g.first[call.train+1]) && !g.waitsForClosure(s, next); next++ {
			wait.For = int(behind[next]) - 1
		}
		waits = append(waits, wait)
	}
	return waits
}

func (g *graph) waitsForClosure(s *solution, e int) bool {
	call, time := &g.calls[e/2], s.timeOf(g, e)
	for _, closure := range g.Closures {
		if e%2 == 1 && closure.covers(call) && time == closure.Until {
			return true
		}
	}
	for _, closure := range g.TrackClosures {
		if e%2 == 0 && closure.Station == call.station && time == closure.Until {
			return true
		}
	}
	return false
}
