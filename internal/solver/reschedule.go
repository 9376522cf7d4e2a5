package solver

import (
	"context"
	"slices"
	"sync"
)

// Dispatched is the answer to a [Dispatch]. Costs are weighted seconds of lateness, with
// seconds beyond a limit counted far higher.
type Dispatched struct {
	Paths []Path
	Cost  int64
	// KeptOrder is the first answer, in which trains kept their order wherever they could.
	KeptOrder []Path
	// Alone is each train's path if it had the line to itself.
	Alone []Path
	// Bound is a cost that no valid timetable can beat.
	Bound int64
	Waits []Wait
}

// The budget of a rescheduling, in steps for each lane. A step takes about 50 ns.
const (
	firstRoundSteps = 100_000
	longestRound    = 1_600_000
	dispatchBudget  = 12_000_000
	// The search also ends once it has gone this long without a gain. A large timetable in which
	// it finds none at all gets less: there, as on a metro, trains usually cannot change places.
	patience      = 8_000_000
	leastPatience = 700_000
	manyCalls     = 4000
)

// Reschedule gives every train a valid path with the least lateness that it can find.
// When ctx ends it returns the best so far. The error is [ErrDeadlock] or [ErrUndecided].
func Reschedule(ctx context.Context, d Dispatch, control Control) (*Dispatched, error) {
	g := newGraph(&d, dispatchPools(&d))
	given := make([]Path, len(d.Trains))
	for t, train := range d.Trains {
		given[t] = train.Path
	}
	result := &Dispatched{Bound: g.cost}
	var aside sync.WaitGroup
	defer aside.Wait()
	if !control.Brief { // the other core has nothing to do until there is a first solution
		aside.Go(func() { result.Alone = Alone(d) })
	}
	first, err := g.firstSolution(given)
	if err != nil {
		return nil, err
	}
	best := g.tidy(first, false)
	result.KeptOrder = best.paths
	if !d.KeepOrder && best.cost > g.cost {
		ctx, cancel := control.limit(ctx)
		defer cancel()
		best, result.Bound = g.optimise(ctx, best, control)
	}
	result.Paths, result.Cost = best.paths, best.cost
	if !control.Brief {
		result.Waits = g.waits(best)
	}
	return result, nil
}

// optimise improves a tidy solution. It searches among the trains that start before the line is
// back to plan, and widens that only if the answer disturbs later ones. Leaving trains out only
// relaxes the problem, so the bound holds for the whole.
func (g *graph) optimise(ctx context.Context, best *solution, control Control) (*solution, int64) {
	bound, budget := g.cost, dispatchBudget
	if control.Brief {
		budget = leastPatience
	}
	for horizon := g.lastChange(best); ; {
		disturbed := g.disturbedWays(best)
		var members []int
		part := *g.Dispatch
		part.Trains = nil
		var paths []Path
		for t, train := range g.Trains {
			if path := best.paths[t]; disturbed[train.Service.Way] && min(path[0].Arrive, g.root[arrivalOf(g.first[t])]) <= horizon {
				members, part.Trains, paths = append(members, t), append(part.Trains, train), append(paths, path)
			}
		}
		search := newDispatcher(ctx, &part, g.pools, control)
		found := search.run(paths, &budget)
		if bound = max(bound, search.bound); found.cost >= best.cost {
			return best, bound
		}
		paths = slices.Clone(best.paths)
		for i, path := range search.lanes[0].tidy(found, true).paths {
			paths[members[i]] = path
		}
		whole, err := g.firstSolution(paths)
		if err != nil {
			return best, bound
		}
		if whole = g.tidy(whole, true); whole.cost < best.cost {
			best = whole
		}
		if whole.cost <= found.cost || g.lastChange(whole) <= horizon || budget <= 0 || ctx.Err() != nil {
			return best, bound
		}
		horizon = g.lastChange(whole)
	}
}

// disturbedWays marks the directions that have late trains, or that share track with some.
func (g *graph) disturbedWays(s *solution) (disturbed [2]bool) {
	if g.Line.waysMeet() {
		return [2]bool{true, true}
	}
	for c := range g.calls {
		if call := &g.calls[c]; call.cost(s.visit(call).Arrive) > 0 {
			disturbed[call.way] = true
		}
	}
	return disturbed
}

// lastChange is the end of the last call that is off its plan.
func (g *graph) lastChange(s *solution) int {
	last := g.Now
	for t, path := range s.paths {
		for i, visit := range path {
			if !sameTimes(visit, g.Trains[t].Terms[i].Planned) {
				last = max(last, visit.Depart)
			}
		}
	}
	return last
}

// A dispatcher runs rounds in which one lane tries to prove the best answer and the other to better it.
type dispatcher struct {
	ctx     context.Context
	control Control
	lanes   [lanes]*improver
	bound   int64
}

func newDispatcher(ctx context.Context, d *Dispatch, pools [][]pool, control Control) *dispatcher {
	search := &dispatcher{ctx: ctx, control: control}
	inLanes(func(lane int) { search.lanes[lane] = newImprover(ctx, newGraph(d, pools), control.Seed, uint64(lane)) })
	search.bound = search.lanes[0].cost
	return search
}

func (d *dispatcher) run(paths []Path, budget *int) *solution {
	prover := d.lanes[0]
	best := prover.newSolution(paths)
	// With signals a headway depends on running times, and the search may miss a better answer.
	exact := !prover.Line.signalled()
	mayIdle := min(patience, *budget)
	if len(prover.calls) > manyCalls {
		mayIdle = leastPatience
	}
	proofSteps := firstRoundSteps
	for steps, idle, round := firstRoundSteps, 0, 0; d.ctx.Err() == nil && best.cost > d.bound; round++ {
		if !d.control.timed() && (*budget <= 0 || idle >= mayIdle) {
			break
		}
		var found [lanes]*solution
		proven := false
		inLanes(func(lane int) {
			if lane > 0 || proofSteps > steps {
				found[lane] = d.lanes[lane].improve(best, steps)
			} else {
				found[lane], proven = prover.prove(best.cost, steps)
				proofSteps = 2 * steps
			}
		})
		*budget, idle = *budget-steps, idle+steps
		for _, s := range found {
			if s != nil && s.cost < best.cost {
				best, idle, mayIdle = s, 0, patience
			}
		}
		if proven {
			if exact {
				d.bound = best.cost
			}
			break
		}
		if exact && d.control.timed() && round%8 == 4 {
			d.raiseBound(best.cost, steps)
		}
		d.control.report(best.cost, d.bound)
		if steps < longestRound || d.control.timed() && round%8 == 0 {
			steps *= 2
		}
	}
	if exact {
		d.raiseBound(best.cost, min(mayIdle, max(*budget, leastPatience))/10)
	}
	return best
}

// raiseBound bisects for the highest cost below which a short search can show that there is nothing.
func (d *dispatcher) raiseBound(known int64, steps int) {
	const tries = 5
	for try, high := 0, known; try < tries && high > d.bound+1 && d.ctx.Err() == nil; try++ {
		middle := (d.bound + high) / 2
		if found, finished := d.lanes[0].prove(middle, steps/tries); finished && found == nil {
			d.bound = middle
		} else {
			high = middle
		}
	}
}
