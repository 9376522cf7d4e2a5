package exact

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
)

// isLong reports whether a problem has the many meets on which the branch and bound gets nowhere.
func (g *graph) isLong() bool {
	const leastMeets = 400
	legs := 0
	for c, call := range g.calls {
		if call.leg != nil && g.rules(c).BothWays && !g.past(departureOf(c)) {
			legs++
		}
	}
	return legs >= leastMeets && 4*legs > len(g.calls) && len(g.Turns) == 0 && !g.TakesWrongLine()
}

// search improves a first solution, by whichever means suit the problem.
func (g *graph) search(ctx context.Context, best *solution, control model.Control, budget int) (*solution, int64) {
	if control.Brief || !g.isLong() {
		return g.optimise(ctx, best, control, budget)
	}
	quick := model.Control{Seed: control.Seed, Report: control.Report}
	limited, cancel := control.Share(3, 0, 0).Limit(ctx)
	defer cancel()
	best, bound := g.optimise(limited, best, quick, budget/8)
	if best.cost <= bound || ctx.Err() != nil {
		return best, bound
	}
	return g.reroute(ctx, best, bound, control), bound
}

// reroute anneals the translated problem, and takes the order that it ends with.
func (g *graph) reroute(ctx context.Context, best *solution, bound int64, control model.Control) *solution {
	const stepsPerCall, mostSteps = 24_000, 32_000_000
	began := time.Now()
	x := g.translate(best)
	starts := []anneal.Start{
		{Events: g.translate(g.newSolution(g.given())).given, Loose: x.disturbed()},
		{Events: x.given},
	}
	own := control
	own.Report = func(cost, _ int64) { control.Tell(min(best.cost, cost), bound) }
	if control.Timed() {
		own.Deadline = control.Deadline.Add(-3 * time.Since(began)) // about what it takes to translate back
	}
	found := anneal.Solve(ctx, &x.problem, starts, own, min(stepsPerCall*len(g.calls), mostSteps))
	if found == nil {
		return best
	}
	whole, err := g.firstSolution(ctx, x.pathsOf(found.Events()))
	if err != nil {
		return best
	}
	whole = g.tidy(whole, true)
	if whole.cost < best.cost {
		return whole
	}
	return best
}

// disturbed marks the translated trains that could not keep their times even alone.
func (x *translation) disturbed() []bool {
	alone := Alone(*x.Problem)
	marks := make([]bool, len(x.problem.Trains))
	for n, t := range x.owners {
		marks[n] = !slices.EqualFunc(alone[t], x.Trains[t].Path, func(earliest, given model.Visit) bool {
			return earliest.Depart <= given.Depart
		})
	}
	return marks
}
