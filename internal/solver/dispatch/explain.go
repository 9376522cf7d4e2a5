package dispatch

import (
	"context"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A Wait is time that a train loses to another train, or to a closure.
type Wait struct {
	Train, Call int
	// Running is set where it loses the time on the way to the call, rather than standing there.
	Running bool
	Seconds int
	For     int // the other train, or -1
}

// Alone gives each train its earliest path under the disruptions, as if no other ran.
func Alone(d Problem) []model.Path {
	d.Turns, d.Yards = nil, nil
	g := newGraph(&d, d.pools(), temporal.Buffers{})
	g.alone = true
	b := newBrancher(context.Background(), g)
	b.policy, b.anyOne = inTimeOrder, true
	g.touchAll(everyCall)
	return b.solve(impossible, model.Never).paths // alone, a train can always wait until a disruption is over
}

// waits finds where each train falls further behind its plan than its own terms make it,
// and the train that is just ahead of it there. members gives the trains' indices in the result.
func (g *graph) waits(s *solution, members []int) []Wait {
	defer g.Undo(g.Mark())
	g.follow(s, noCall)
	behind := make([]int32, len(g.Time)) // the train whose edge leaves an event no slack, plus one
	for e := range g.Time {
		for to, gap := range g.Edges(e) {
			if s.timeOf(g, e)+gap >= s.timeOf(g, to) {
				behind[to] = int32(members[g.calls[callOf(e)].train] + 1)
			}
		}
	}
	var waits []Wait
	for e := range g.Time {
		call := &g.calls[callOf(e)]
		terms, time := g.Trains[call.train].Terms[call.index], s.timeOf(g, e)
		ready, from := max(terms.Planned.Depart, terms.NotBefore, g.Now), e
		switch {
		case g.past(e) || isArrival(e) && call.index == 0:
			continue
		case isArrival(e):
			ready = max(terms.Planned.Arrive, g.Now, s.timeOf(g, e-1)+g.Step[e-1])
		case call.index == 0:
			ready, from = max(ready, g.root[e]), e-1
		default:
			ready = max(ready, s.timeOf(g, e-1)+g.Step[e-1])
		}
		if time <= max(ready, g.root[e]) {
			continue
		}
		// A wait may have been moved back from where it is needed, so the cause can lie further on.
		wait := Wait{members[call.train], call.index, isArrival(e), time - ready, -1}
		for next := from; wait.For < 0 && next < arrivalOf(g.first[call.train+1]) && !g.waitsForClosure(s, next); next++ {
			wait.For = int(behind[next]) - 1
		}
		waits = append(waits, wait)
	}
	return waits
}

func (g *graph) waitsForClosure(s *solution, e int) bool {
	call, time := &g.calls[callOf(e)], s.timeOf(g, e)
	for _, closure := range g.Closures {
		if !isArrival(e) && call.leg != nil && closure.Lane == g.lane(callOf(e)) && time == closure.Until {
			return true
		}
	}
	for _, closure := range g.TrackClosures {
		if isArrival(e) && closure.Station == call.station && time == closure.Until {
			return true
		}
	}
	return false
}
