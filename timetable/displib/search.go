package displib

import (
	"context"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/proof"
)

// search anneals a problem for so many steps, or until the control's deadline. Before that, a small problem gets a
// brief annealing and an attempt at a proof. The events are nil if no solution was found.
func search(ctx context.Context, p *anneal.Problem, control model.Control, steps int) (int64, []anneal.Event) {
	const (
		fewTrains  = 25
		briefSteps = 600_000
		proofSteps = 40_000_000
	)
	var best proof.Result
	if len(p.Trains) <= fewTrains {
		limited, cancel := control.Limit(ctx)
		defer cancel()
		best = validOf(anneal.Solve(limited, p, nil, model.Control{Seed: control.Seed}, briefSteps))
		if best.Events != nil {
			proven := proof.Search(limited, p, best.Cost, proofSteps)
			if proven.Events != nil {
				best = proven
			}
			if proven.IsProven {
				control.Tell(best.Cost, best.Cost)
				return best.Cost, best.Events
			}
		}
	}
	found := validOf(anneal.Solve(ctx, p, nil, control, steps))
	if found.Events != nil && (best.Events == nil || found.Cost < best.Cost) {
		best = found
	}
	return best.Cost, best.Events
}

func validOf(solution *anneal.Solution) proof.Result {
	if solution == nil || solution.Overdue() {
		return proof.Result{}
	}
	return proof.Result{Events: append([]anneal.Event{}, solution.Events()...), Cost: solution.Cost}
}
