package exact

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A Wait is time that a train loses to another train, or to a closure.
type Wait struct {
	Train problem.TrainID
	Call  int
	// Running is set where it loses the time on the way to the call, rather than standing there.
	Running bool
	Seconds int
	For     problem.TrainID // or NoTrain
	// ClosedS is the part of it for which the way was closed in any case.
	ClosedS int
}

// Alone gives each train its earliest path under the disruptions, as if no other ran.
func Alone(d problem.Problem) []model.Path {
	g := newGraph(d.Alone(), d.Pools(), temporal.Buffers{})
	g.alone = true
	b := newBrancher(context.Background(), g)
	b.policy = inTimeOrder
	b.anyOne = true
	g.touchAll(everyCall)
	return b.solve(impossible, model.Never).paths // alone, a train can always wait until a disruption is over
}

// An explainer finds the causes of lateness in a graph's solutions.
type explainer struct{ *graph }

// waits finds where each train falls further behind its plan than its own terms make it,
// and the train that is just ahead of it there.
func (g explainer) waits(s *solution) []Wait {
	defer g.Undo(g.Mark())
	g.follow(s, noCall)
	// The last other train to let each event happen, and when it does.
	behind := make([]problem.TrainID, len(g.Time))
	freed := slices.Repeat([]int{-model.Never}, len(g.Time))
	for e := range g.Time {
		for to, gap := range g.Edges(e) {
			if time := g.timeUnder(s, e) + gap; time >= freed[to] {
				behind[to] = problem.TrainID(g.calls[callOf(e)].train)
				freed[to] = time
			}
		}
	}
	// A wait may have been moved back from where it is needed, so the cause can lie further on.
	furtherOn := func(from, end int) problem.TrainID {
		for e := from; e < end; e++ {
			if at := g.timeUnder(s, e); g.closedFor(e, at-1, at) > 0 {
				break
			} else if freed[e] >= at {
				return behind[e]
			}
		}
		return problem.NoTrain
	}
	var waits []Wait
	for e := range g.Time {
		call := &g.calls[callOf(e)]
		terms := g.Trains[call.train].Terms[call.index]
		time := g.timeUnder(s, e)
		ready := max(terms.Planned.Depart, terms.NotBefore, g.Now)
		from := e
		switch {
		case g.past(e) || (isArrival(e) && call.index == 0):
			continue
		case isArrival(e):
			ready = max(terms.Planned.Arrive, g.Now, g.timeUnder(s, e-1)+g.Step[e-1])
		case call.index == 0:
			ready = max(ready, g.root[e])
			from = e - 1
		default:
			ready = max(ready, g.timeUnder(s, e-1)+g.Step[e-1])
		}
		if time <= max(ready, g.root[e]) {
			continue
		}
		wait := Wait{
			Train:   problem.TrainID(call.train),
			Call:    call.index,
			Running: isArrival(e),
			Seconds: time - ready,
			For:     problem.NoTrain,
			ClosedS: g.closedFor(e, ready, time),
		}
		switch {
		case 2*wait.ClosedS >= wait.Seconds && freed[e] < ready+wait.ClosedS: // it is the closure's
		case 2*(freed[e]-ready) >= wait.Seconds && wait.ClosedS < wait.Seconds:
			wait.For = behind[e]
		default:
			wait.For = furtherOn(from, arrivalOf(g.first[call.train+1]))
		}
		waits = append(waits, wait)
	}
	return waits
}

// closedFor is how much of an event's wait between two times passed before a closure of its way ended.
func (g explainer) closedFor(e, ready, time int) (seconds int) {
	call := &g.calls[callOf(e)]
	for _, closure := range g.Closures {
		if !isArrival(e) && call.leg != nil && closure.Lane == g.lane(callOf(e)) && closure.Until <= time {
			seconds = max(seconds, closure.Until-ready)
		}
	}
	for _, closure := range g.TrackClosures {
		if isArrival(e) && closure.Station == call.station && closure.Until == time {
			seconds = max(seconds, closure.Until-ready)
		}
	}
	return seconds
}
