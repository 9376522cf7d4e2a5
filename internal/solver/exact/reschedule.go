package exact

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// Answer is the answer to a [Problem]. Costs are weighted seconds of lateness, with
// seconds beyond a limit counted far higher.
type Answer struct {
	Paths []model.Path
	Cost  int64
	// KeptOrder is the first answer, in which trains kept their order wherever they could.
	KeptOrder []model.Path
	// Bound is a cost that no valid timetable can beat.
	Bound int64
	Waits []Wait
}

// The budget of a rescheduling, in steps for each worker. A step takes about 50 ns.
const (
	firstRoundSteps = 100_000
	longestRound    = 1_600_000
	briefBudget     = 700_000
	dispatchBudget  = 7_000_000
	// The search also ends once it has gone this long without a gain. A large timetable in which
	// it finds none at all gets less: there, as on a metro, trains usually cannot change places.
	patience      = 5_000_000
	leastPatience = 300_000
	manyCalls     = 4000
)

// Reschedule gives every train a valid path with the least lateness that it can find.
// When ctx ends it returns the best so far. The error is [ErrDeadlock], [ErrUndecided] or that of ctx.
func Reschedule(ctx context.Context, d Problem, control model.Control) (*Answer, error) {
	result := &Answer{Paths: d.given(), KeptOrder: d.given()}
	pools := d.pools()
	var disturbed []*graph
	var members [][]int
	for _, trains := range d.independentSets() {
		if g := newGraph(d.only(trains), pools, temporal.Buffers{}); !g.onPlan() {
			disturbed = append(disturbed, g)
			members = append(members, trains)
		}
	}
	for i, g := range disturbed {
		first, err := g.firstSolution(ctx, g.starts())
		if err != nil {
			return nil, err
		}
		keptOrder := g.tidy(first, false)
		best := keptOrder
		bound := g.Cost
		if !d.KeepOrder && best.cost > bound {
			own := control.Share(len(disturbed)-i, result.Cost, result.Bound)
			best, bound = g.search(ctx, best, own, dispatchBudget/len(disturbed))
		}
		result.Cost += best.cost
		result.Bound += bound
		for t, member := range members[i] {
			result.Paths[member] = best.paths[t]
			result.KeptOrder[member] = keptOrder.paths[t]
		}
		result.Waits = append(result.Waits, g.waits(best, members[i])...)
	}
	return result, nil
}

// Floor is a cost that no valid timetable can beat, whichever vehicles work it.
func Floor(d Problem) int64 {
	d.Turns = nil
	d.Yards = nil
	return newGraph(&d, d.pools(), temporal.Buffers{}).Cost
}

// given returns the paths as they stand.
func (d *Problem) given() []model.Path {
	paths := make([]model.Path, len(d.Trains))
	for t, train := range d.Trains {
		paths[t] = train.Path
	}
	return paths
}

// starts returns the paths to search from.
func (d *Problem) starts() []model.Path {
	if d.Start == nil {
		return d.given()
	}
	return d.Start
}

// only returns the dispatch with just some of its trains.
func (d *Problem) only(members []int) *Problem {
	part := *d
	part.Trains = make([]Train, len(members))
	part.Turns = nil
	part.Yards = nil
	part.Start = nil
	for i, t := range members {
		part.Trains[i] = d.Trains[t]
		if d.Start != nil {
			part.Start = append(part.Start, d.Start[t])
		}
	}
	if len(members) == len(d.Trains) { // leaving them out only relaxes the problem
		part.Yards = d.Yards
	}
	for _, turn := range d.Turns {
		from, hasFrom := slices.BinarySearch(members, turn.From)
		to, hasTo := slices.BinarySearch(members, turn.To)
		turn.From = from
		turn.To = to
		if hasFrom && hasTo {
			part.Turns = append(part.Turns, turn)
		}
	}
	return &part
}

// independentSets splits the trains in two, if those of one part can never meet those of the other.
func (d *Problem) independentSets() (sets [2][]int) {
	services := make([]*model.Service, len(d.Trains))
	for t, train := range d.Trains {
		services[t] = train.Service
	}
	var sides map[*model.Service]int
	if len(d.Turns)+len(d.Yards) == 0 && !d.TakesWrongLine() {
		sides = d.Network.Sides(services)
	}
	for t, service := range services {
		sets[sides[service]] = append(sets[sides[service]], t)
	}
	return sets
}

// onPlan reports whether every train is on its planned path, and can stay there.
func (g *graph) onPlan() bool {
	defer g.Undo(g.Mark())
	for t, train := range g.Trains {
		if !train.planned(train.Path) || !g.load(t, g.inPools(t, train.Path)) || !g.keepsTurns(t) {
			return false
		}
	}
	g.touchAll(everyCall)
	// A pool with room for two trains may still have been given both on one track.
	return len(g.findConflicts(nil)) == 0 && slices.EqualFunc(g.snapshot().paths, g.given(), slices.Equal)
}

func (t *Train) planned(path model.Path) bool {
	return slices.EqualFunc(path, t.Terms, func(v model.Visit, terms Terms) bool {
		return model.SameTimes(v, terms.Planned)
	})
}

// optimise improves a tidy solution. It searches among the trains that start before the line is
// back to plan, and widens that only if the answer disturbs later ones. Leaving trains out only
// relaxes the problem, so the bound holds for the whole.
func (g *graph) optimise(ctx context.Context, best *solution, control model.Control, budget int) (*solution, int64) {
	ctx, cancel := control.Limit(ctx)
	defer cancel()
	bound := g.Cost
	if control.Brief {
		budget = briefBudget
	}
	for horizon := g.lastChange(best); ; {
		var members []int
		var paths []model.Path
		for t, path := range best.paths {
			if min(path[0].Arrive, g.root[arrivalOf(g.first[t])]) <= horizon {
				members = append(members, t)
				paths = append(paths, path)
			}
		}
		search := newDispatcher(ctx, g.only(members), g.pools, control)
		found := search.run(paths, &budget)
		bound = max(bound, search.bound)
		if found.cost >= best.cost {
			return best, bound
		}
		paths = slices.Clone(best.paths)
		for i, path := range search.workers[0].tidy(found, true).paths {
			paths[members[i]] = path
		}
		whole, err := g.firstSolution(ctx, paths)
		if err != nil {
			return best, bound
		}
		whole = g.tidy(whole, true)
		if whole.cost < best.cost {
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
			if !model.SameTimes(visit, g.Trains[t].Terms[i].Planned) {
				last = max(last, visit.Depart)
			}
		}
	}
	return last
}
