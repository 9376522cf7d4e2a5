package exact

import (
	"context"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// In each of the rounds one worker tries to prove the best answer and the other to better it.
type rounds struct {
	ctx     context.Context
	control model.Control
	workers [model.Workers]*improver
	bound   int64
}

func newRounds(ctx context.Context, d *problem.Problem, pools [][]model.Pool, control model.Control) *rounds {
	search := &rounds{ctx: ctx, control: control}
	model.InWorkers(func(worker int) {
		search.workers[worker] = newImprover(ctx, newGraph(d, pools, temporal.Buffers{}), control.Seed, uint64(worker))
	})
	search.bound = search.workers[0].Cost
	return search
}

func (d *rounds) run(paths []model.Path, budget *int) *solution {
	prover := d.workers[0]
	best := prover.newSolution(paths)
	exact := true
	ownPatience := patience
	if d.control.Brief {
		ownPatience = briefPatiencePerCall * len(prover.calls)
	}
	mayIdle := min(ownPatience, *budget)
	if len(prover.calls) > manyCalls {
		mayIdle = leastPatience
	}
	proofSteps := min(firstRoundSteps, ownPatience)
	for steps, idle, round := proofSteps, 0, 0; d.ctx.Err() == nil && best.cost > d.bound; round++ {
		if !d.control.Timed() && (*budget <= 0 || idle >= mayIdle) {
			break
		}
		var found [model.Workers]*solution
		proven := false
		model.InWorkers(func(worker int) {
			if worker > 0 || proofSteps > steps {
				found[worker] = d.workers[worker].improve(best, steps)
			} else {
				found[worker], proven = prover.prove(best.cost, steps)
				proofSteps = 2 * steps
				exact = !prover.inexact()
			}
		})
		*budget -= steps
		idle += steps
		for _, s := range found {
			if s != nil && s.cost < best.cost {
				best = s
				idle = 0
				mayIdle = ownPatience
			}
		}
		if proven {
			if exact {
				d.bound = best.cost
			}
			break
		}
		if exact && d.control.Timed() && round%8 == 4 {
			d.raiseBound(best.cost, steps)
		}
		d.control.Tell(best.cost, d.bound)
		if steps < longestRound || (d.control.Timed() && round%8 == 0) {
			steps *= 2
		}
	}
	if exact && !d.control.Brief {
		d.raiseBound(best.cost, min(mayIdle, max(*budget, leastPatience))/10)
	}
	return best
}

// raiseBound bisects for the highest cost below which a short search can show that there is nothing.
func (d *rounds) raiseBound(known int64, steps int) {
	const tries = 5
	for try, high := 0, known; try < tries && high > d.bound+1 && d.ctx.Err() == nil; try++ {
		middle := (d.bound + high) / 2
		if found, finished := d.workers[0].prove(middle, steps/tries); finished && found == nil &&
			!d.workers[0].inexact() {
			d.bound = middle
		} else {
			high = middle
		}
	}
}
