package solver

import (
	"context"
	"slices"
)

// Dispatched is the answer to a [Dispatch]. Costs are weighted seconds of lateness, with
// seconds beyond a limit counted far higher.
type Dispatched struct {
	Paths []Path
	Cost  int64
	// KeptOrder is the first answer, in which trains kept their order wherever they could.
	KeptOrder []Path
	// Bound is a cost that no valid timetable can beat.
	Bound int64
	Waits []Wait
}

// The budget of a rescheduling, in steps for each lane. A step takes about 50 ns.
const (
	firstRoundSteps = 100_000
	longestRound    = 1_600_000
	briefBudget     = 700_000
	dispatchBudget  = 12_000_000
	// The search also ends once it has gone this long without a gain. A large timetable in which
	// it finds none at all gets less: there, as on a metro, trains usually cannot change places.
	patience      = 8_000_000
	leastPatience = 300_000
	manyCalls     = 4000
)

// Reschedule gives every train a valid path with the least lateness that it can find.
// When ctx ends it returns the best so far. The error is [ErrDeadlock], [ErrUndecided] or that of ctx.
func Reschedule(ctx context.Context, d Dispatch, control Control) (*Dispatched, error) {
	result := &Dispatched{Paths: d.given(), KeptOrder: d.given()}
	pools := dispatchPools(&d)
	var disturbed []*graph
	var members [][]int
	for _, trains := range d.independentSets() {
		if g := newGraph(d.only(trains), pools); !g.onPlan() {
			disturbed, members = append(disturbed, g), append(members, trains)
		}
	}
	for i, g := range disturbed {
		first, err := g.firstSolution(ctx, g.given())
		if err != nil {
			return nil, err
		}
		keptOrder := g.tidy(first, false)
		best, bound := keptOrder, g.cost
		if !d.KeepOrder && best.cost > bound {
			own := control.share(len(disturbed)-i, result.Cost, result.Bound)
			best, bound = g.optimise(ctx, best, own, dispatchBudget/len(disturbed))
		}
		result.Cost, result.Bound = result.Cost+best.cost, result.Bound+bound
		for t, member := range members[i] {
			result.Paths[member], result.KeptOrder[member] = best.paths[t], keptOrder.paths[t]
		}
		if !control.Brief {
			result.Waits = append(result.Waits, g.waits(best, members[i])...)
		}
	}
	return result, nil
}

// given returns the paths as they stand.
func (d *Dispatch) given() []Path {
	paths := make([]Path, len(d.Trains))
	for t, train := range d.Trains {
		paths[t] = train.Path
	}
	return paths
}

// only returns the dispatch with just some of its trains.
func (d *Dispatch) only(members []int) *Dispatch {
	part := *d
	part.Trains = make([]Train, len(members))
	for i, t := range members {
		part.Trains[i] = d.Trains[t]
	}
	return &part
}

// independentSets splits the trains by direction, if the two share no track.
func (d *Dispatch) independentSets() [2][]int {
	var sets [2][]int
	together := d.Line.waysMeet()
	for t, train := range d.Trains {
		set := train.Service.Way
		if together {
			set = Out
		}
		sets[set] = append(sets[set], t)
	}
	return sets
}

// onPlan reports whether every train is on its planned path, and can stay there.
func (g *graph) onPlan() bool {
	defer g.undo(g.mark())
	for t, train := range g.Trains {
		if !train.planned(train.Path) || !g.load(t, g.inPools(t, train.Path)) {
			return false
		}
	}
	g.touchAll(everyCall)
	// A pool with room for two trains may still have been given both on one track.
	return len(g.findConflicts(nil)) == 0 && slices.EqualFunc(g.snapshot().paths, g.given(), slices.Equal)
}

func (t *Train) planned(path Path) bool {
	return slices.EqualFunc(path, t.Terms, func(v Visit, terms Terms) bool { return sameTimes(v, terms.Planned) })
}

// optimise improves a tidy solution. It searches among the trains that start before the line is
// back to plan, and widens that only if the answer disturbs later ones. Leaving trains out only
// relaxes the problem, so the bound holds for the whole.
func (g *graph) optimise(ctx context.Context, best *solution, control Control, budget int) (*solution, int64) {
	ctx, cancel := control.limit(ctx)
	defer cancel()
	bound := g.cost
	if control.Brief {
		budget = briefBudget
	}
	for horizon := g.lastChange(best); ; {
		var members []int
		var paths []Path
		for t, path := range best.paths {
			if min(path[0].Arrive, g.root[arrivalOf(g.first[t])]) <= horizon {
				members, paths = append(members, t), append(paths, path)
			}
		}
		search := newDispatcher(ctx, g.only(members), g.pools, control)
		found := search.run(paths, &budget)
		if bound = max(bound, search.bound); found.cost >= best.cost {
			return best, bound
		}
		paths = slices.Clone(best.paths)
		for i, path := range search.lanes[0].tidy(found, true).paths {
			paths[members[i]] = path
		}
		whole, err := g.firstSolution(ctx, paths)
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
