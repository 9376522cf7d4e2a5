package dispatch

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// isLong reports whether a problem has the many meets on which the branch and bound gets nowhere.
func (p *part) isLong() bool {
	const leastLegs = 400
	singleTrackLegs := 0
	calls := 0
	for _, train := range p.Trains {
		calls += len(train.Path)
		for leg, visit := range train.Path[:len(train.Path)-1] {
			if p.Network.Rules(&train.Service.Legs[leg]).BothWays && visit.Depart >= p.Now {
				singleTrackLegs++
			}
		}
	}
	return singleTrackLegs >= leastLegs && 4*singleTrackLegs > calls
}

// anneal searches the translated problem, and times the order that it ends with.
func (p *part) anneal(ctx context.Context, best found, control model.Control) found {
	const stepsPerCall, mostSteps = 24_000, 32_000_000
	began := time.Now()
	x := translate(p.Problem, p.search.Bounds(), best.Paths())
	starts := []anneal.Start{
		{Events: x.eventsOf(p.Given()), Loose: x.disturbed()},
		{Events: x.eventsOf(best.Paths())},
	}
	own := control
	own.Report = func(cost, _ int64) { control.Tell(min(best.Cost(), cost), best.bound) }
	if control.Timed() {
		own.Deadline = control.Deadline.Add(-5 * time.Since(began)) // about what it takes to translate back
	}
	annealed := anneal.Solve(ctx, &x.operations, starts, own, min(stepsPerCall*x.calls, mostSteps))
	if annealed == nil {
		return best
	}
	timed, err := p.search.Retime(ctx, x.pathsOf(annealed.Events()))
	if err != nil { // the order needs a rule that was relaxed, so the best so far stands
		return best
	}
	return best.or(timed, Annealing)
}

// A Relaxation is a rule that annealing leaves out.
type Relaxation int

// The relaxations.
const (
	Signals Relaxation = iota
	SlowZones
	Crawling
	SidingRoom
)

// Relaxations lists the rules of a problem that annealing leaves out.
func Relaxations(p *problem.Problem) (relaxed []Relaxation) {
	for rule, binds := range []func(problem.Train) bool{
		Signals:    func(t problem.Train) bool { return p.Network.Signalled(t.Service) },
		SlowZones:  func(t problem.Train) bool { return len(t.Slow) > 0 },
		Crawling:   func(t problem.Train) bool { return t.Service.Legs[0].Runs[0][0].Under > 0 && !t.MayCrawl },
		SidingRoom: func(problem.Train) bool { return len(p.Sidings) > 0 },
	} {
		if slices.ContainsFunc(p.Trains, binds) {
			relaxed = append(relaxed, Relaxation(rule))
		}
	}
	return relaxed
}
