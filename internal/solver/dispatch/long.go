package dispatch

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/exact"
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

// An effort is how many steps annealing may take, and then the branch and bound that polishes its result.
type effort struct{ annealing, polishing int }

// annealReached searches among all the trains, unless the delay reaches only a few of them. Then it searches
// among those, and times its order among them all. A second round takes in the trains that the first came near.
func (p *part) annealReached(ctx context.Context, best found, control model.Control) found {
	const rounds, tooManyCalls = 2, 10_000
	members := p.reached(best.Paths())
	calls := p.callsToCome(p.All())
	isFew := func(members []problem.TrainID) bool { return 3*p.callsToCome(members) <= 2*calls }
	if !isFew(members) && calls > tooManyCalls { // a poor start spreads the delay further than it need go
		members = p.reached(exact.Alone(*p.Problem))
	}
	if !isFew(members) {
		return p.anneal(ctx, best, control, effort{32_000_000, exact.Budget / 8})
	}
	for round := 0; round < rounds && best.Cost() > best.bound && ctx.Err() == nil; round++ {
		share := control.Share(rounds-round, 0, 0)
		share.Seed += uint64(round)
		share.Report = nil // the cost of some of the trains says nothing of the whole
		near := partOf(p.Problem, members, p.pools)
		start, err := near.search.KeepOrder(ctx, problem.Pick(best.Paths(), members))
		if err != nil {
			break
		}
		own := near.anneal(ctx, found{Solution: start}, share, effort{3_000_000, exact.Budget / 4})
		timed, err := p.search.Retime(ctx, problem.Replace(p.Given(), members, own.Paths()))
		if err != nil { // the trains that were left out are in the way, so the best so far stands
			break
		}
		best = best.or(timed, Annealing)
		control.Tell(best.Cost(), best.bound)
		if timed.Cost() <= own.Cost() && !control.Timed() { // it has disturbed none of those that were left out
			break
		}
		members = slices.Compact(slices.Sorted(slices.Values(slices.Concat(members, p.reached(timed.Paths())))))
	}
	return best
}

func (p *part) callsToCome(members []problem.TrainID) (calls int) {
	for _, t := range members {
		for _, visit := range p.Trains[t].Path {
			if visit.Depart >= p.Now {
				calls++
			}
		}
	}
	return calls
}

// anneal searches the translated problem, and times the order that it ends with under every rule.
// One worker starts from the best so far. The other puts the disturbed trains afresh among the given paths.
func (p *part) anneal(ctx context.Context, best found, control model.Control, most effort) found {
	const stepsPerCall = 24_000
	began := time.Now()
	x := translate(p.Problem, p.search.Bounds(), best.Paths())
	starts := []anneal.Start{
		{Events: x.eventsOf(p.Given()), Loose: x.disturbed()},
		{Events: x.eventsOf(best.Paths())},
	}
	own := control
	own.Report = func(cost, _ int64) { control.Tell(min(best.Cost(), cost), best.bound) }
	if control.Timed() {
		toTranslateBack := 5 * time.Since(began)
		toPolish := time.Until(control.Deadline) / 8
		own.Deadline = control.Deadline.Add(-toTranslateBack - toPolish)
	}
	annealed := anneal.Solve(ctx, &x.operations, starts, own, min(stepsPerCall*x.calls, most.annealing))
	if annealed == nil {
		return best
	}
	timed, err := p.search.Retime(ctx, x.pathsOf(annealed.Events()))
	if err != nil { // the order needs a rule that was relaxed, so the best so far stands
		return best
	}
	// What the relaxed rules cost can often be won back by small changes.
	timed, _ = p.search.Improve(ctx, timed, model.Control{Seed: control.Seed, Deadline: control.Deadline},
		most.polishing)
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
