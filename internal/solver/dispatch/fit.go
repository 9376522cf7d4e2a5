package dispatch

import (
	"context"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A Fitter looks for any valid timetable, when a few trains are free and the rest keep their order.
// The zero value is ready. It reuses its memory, so that many small searches stay cheap.
type Fitter struct {
	buffers   temporal.Buffers
	conflicts []conflict
}

// Fit returns paths as near to the planned ones as their order allows, with pools for tracks, or nil
// if it soon finds none. It also returns the steps that it took.
func (f *Fitter) Fit(ctx context.Context, p *Problem, pools [][]model.Pool, free []bool) (paths []model.Path, steps int) {
	const setUpStepsPerCall = 8
	g := newGraph(p, pools, f.buffers)
	b := newBrancher(ctx, g)
	b.anyOne, b.ignorePlan, b.conflicts = true, true, f.conflicts
	isFree := func(c int) bool { return free[g.calls[c].train] }
	if root := g.Mark(); !g.hopeless && g.follow(g.newSolution(p.given()), isFree) {
		g.touchAll(isFree)
		if found := b.solve(impossible, stepsPerCall*len(g.calls)); found != nil {
			g.Undo(root)
			paths = g.towardsPlan(found)
		}
	}
	f.buffers, f.conflicts = g.Buffers, b.conflicts
	return paths, g.Steps + setUpStepsPerCall*len(g.calls)
}
