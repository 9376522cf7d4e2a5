// Package exact times trains on an alternative graph, in which each order between two trains is a choice.
//
// A branch and bound over conflicts proves small problems, and solves the neighbourhoods of a large
// neighbourhood search on the rest. Both count steps, so the answer is the same on any machine.
// The graph keeps every rule, so it also times the orders that other methods find.
package exact

import (
	"context"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// The budgets of a search, in steps for each worker. A step takes about 50 ns.
const (
	// Budget is that of a whole rescheduling.
	Budget          = 7_000_000
	briefBudget     = 700_000
	firstRoundSteps = 100_000
	longestRound    = 1_600_000
	// The search also ends once it has gone this long without a gain. A large timetable in which
	// it finds none at all gets less: there, as on a metro, trains usually cannot change places.
	patience      = 5_000_000
	leastPatience = 300_000
	// A brief search gets less, the smaller its timetable is.
	briefPatiencePerCall = 600
	manyCalls            = 4000
)

// A Search is the graph of one problem. It is not safe for concurrent use.
type Search struct{ graph *graph }

// NewSearch takes the pools of the whole problem, of which p may be a part.
func NewSearch(p *problem.Problem, pools [][]model.Pool) Search {
	return Search{newGraph(p, pools, temporal.Buffers{})}
}

// A Solution is a valid path for every train. It is never changed once made.
type Solution struct{ own *solution }

// Paths has tracks, not pools.
func (s Solution) Paths() []model.Path { return s.own.paths }

// Cost is the weighted seconds of lateness, with seconds beyond a limit counted far higher.
func (s Solution) Cost() int64 { return s.own.cost }

// Floor is the cost if no train were in another's way. No solution costs less.
func (s Search) Floor() int64 { return s.graph.Cost }

// IsOnPlan reports whether every train is on its planned path, and can stay there.
func (s Search) IsOnPlan() bool { return s.graph.onPlan() }

// KeepOrder returns a valid solution that keeps the order of some paths wherever it can. They may clash.
// The error is [ErrDeadlock], [ErrUndecided] or that of ctx.
func (s Search) KeepOrder(ctx context.Context, paths []model.Path) (Solution, error) {
	return s.time(ctx, paths, false)
}

// Retime is [Search.KeepOrder], but then puts back on its planned path each train that can be.
func (s Search) Retime(ctx context.Context, paths []model.Path) (Solution, error) {
	return s.time(ctx, paths, true)
}

func (s Search) time(ctx context.Context, paths []model.Path, mayReorder bool) (Solution, error) {
	first, err := s.graph.firstSolution(ctx, paths)
	if err != nil {
		return Solution{}, err
	}
	return Solution{tidier{s.graph}.tidy(first, mayReorder)}, nil
}

// Improve returns the best solution that it finds within a budget, and a cost that none can beat.
func (s Search) Improve(
	ctx context.Context, from Solution, control model.Control, budget int,
) (best Solution, bound int64) {
	best.own, bound = s.graph.optimise(ctx, from.own, control, budget)
	return best, bound
}

// Waits explains a solution: it says where each train loses time, and to which other.
func (s Search) Waits(in Solution) []Wait { return explainer{s.graph}.waits(in.own) }

// Bounds is what holds at a call before any order is chosen.
type Bounds struct {
	// Arrive and Depart are the earliest and the latest times.
	Arrive, Depart struct{ Earliest, Latest int }
	// If neither is set, the train may be held or may pass.
	MustStand, MustPass bool
	// Tail is how long the train keeps its track after it leaves.
	Tail int
}

// Bounds returns those of each call of each train, so that another method can start from the same rules.
func (s Search) Bounds() [][]Bounds {
	g := s.graph
	bounds := make([][]Bounds, len(g.Trains))
	for c, call := range g.calls {
		own := Bounds{MustStand: g.at[c].hold == standing, MustPass: g.at[c].hold == passing, Tail: g.at[c].tail}
		own.Arrive.Earliest = g.root[arrivalOf(c)]
		own.Arrive.Latest = g.Latest[arrivalOf(c)]
		own.Depart.Earliest = g.root[departureOf(c)]
		own.Depart.Latest = g.Latest[departureOf(c)]
		bounds[call.train] = append(bounds[call.train], own)
	}
	return bounds
}
