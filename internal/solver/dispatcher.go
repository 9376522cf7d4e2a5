package solver

import "context"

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
	exact := true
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
				proofSteps, exact = 2*steps, !prover.guessed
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
		if found, finished := d.lanes[0].prove(middle, steps/tries); finished && found == nil && !d.lanes[0].guessed {
			d.bound = middle
		} else {
			high = middle
		}
	}
}
