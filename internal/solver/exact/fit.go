package exact

import (
	"context"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A Fitter looks for any valid timetable, when a few trains are free and the rest keep their order.
// The zero value is ready. It reuses its memory, so that many small searches stay cheap.
type Fitter struct {
	buffers   temporal.Buffers
	conflicts []conflict
}

// Fit returns paths as near to the planned ones as their order allows, with pools for tracks, or nil
// if it soon finds none. Its patience grows with effort, from 1. It also returns the steps that it took.
func (f *Fitter) Fit(
	ctx context.Context, p *problem.Problem, pools [][]model.Pool, free []bool, effort int,
) (paths []model.Path, steps int) {
	const setUpStepsPerCall = 8
	g := newGraph(p, pools, f.buffers)
	b := newBrancher(ctx, g)
	b.conflicts = f.conflicts
	if found := b.anyWith(free, effort); found != nil {
		paths = tidier{g}.towardsPlan(found)
	}
	f.buffers = g.Buffers
	f.conflicts = b.conflicts
	return paths, g.Steps + setUpStepsPerCall*len(g.calls)
}

// FitSoftWindows is for trains whose departures are penalised rather than limited, so that the search can tell a
// near miss from a hopeless one. It returns the paths with the least penalties, each as early as it can be.
func (f *Fitter) FitSoftWindows(
	ctx context.Context, p *problem.Problem, pools [][]model.Pool, free []bool, seed uint64,
) (paths []model.Path, steps int) {
	const effort, neighbourhoodsTried = 4, 20
	g := newGraph(p, pools, f.buffers)
	m := newImprover(ctx, g, seed, 0)
	best := m.anyWith(free, effort)
	for best != nil && best.cost > 0 && g.Steps < neighbourhoodsTried*stepsPerCall*len(g.calls) && ctx.Err() == nil {
		best = m.improve(best, 1)
	}
	for t := 0; best != nil && t < len(best.paths); t++ {
		paths = append(paths, g.inPools(t, best.paths[t]))
	}
	f.buffers = g.Buffers
	return paths, g.Steps
}

// anyWith returns the first solution that it finds, or nil.
func (b *brancher) anyWith(free []bool, effort int) *solution {
	defer b.Undo(b.Mark())
	isFree := func(c int) bool { return free[b.calls[c].train] }
	if b.hopeless || !b.follow(b.newSolution(b.Given()), isFree) {
		return nil
	}
	b.touchAll(isFree)
	b.anyOne = true
	b.ignorePlan = true
	defer func() { b.anyOne = false }()
	return b.solve(impossible, effort*stepsPerCall*len(b.calls))
}
