package exact

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// onPlan reports whether every train is on its planned path, and can stay there.
func (g *graph) onPlan() bool {
	defer g.Undo(g.Mark())
	for t, train := range g.Trains {
		if !train.IsOnPlan(train.Path) || !g.load(t, g.inPools(t, train.Path)) || !g.keepsLinks(t) {
			return false
		}
	}
	g.touchAll(everyCall)
	// A pool with room for two trains may still have been given both on one track.
	return len(g.clashes().findConflicts(nil)) == 0 && slices.EqualFunc(g.snapshot().paths, g.Given(), slices.Equal)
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
		var members []problem.TrainID
		for t, path := range best.paths {
			if min(path[0].Arrive, g.root[arrivalOf(g.first[t])]) <= horizon {
				members = append(members, problem.TrainID(t))
			}
		}
		search := newRounds(ctx, g.Only(members), g.pools, control)
		found := search.run(problem.Pick(best.paths, members), &budget)
		bound = max(bound, search.bound)
		if found.cost >= best.cost {
			return best, bound
		}
		found = tidier{search.workers[0].graph}.tidy(found, true)
		whole, err := g.firstSolution(ctx, problem.Replace(best.paths, members, found.paths))
		if err != nil {
			return best, bound
		}
		whole = tidier{g}.tidy(whole, true)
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
