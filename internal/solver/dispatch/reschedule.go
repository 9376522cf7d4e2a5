// Package dispatch keeps every train of a problem, and chooses their orders, holds and tracks for the least lateness.
//
// It picks a method by the size and the shape of the problem alone. Each method takes the whole problem,
// so no feature switches one off.
package dispatch

import (
	"context"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A Method is a way of searching. Each is tried on the result of those before it.
type Method int

// The methods.
const (
	KeepOrder Method = iota
	BranchAndBound
	// Annealing relaxes the rules that [Relaxations] lists. Its order is timed again under every rule.
	Annealing
)

// An Answer is a valid path for each train of a problem.
// Costs are weighted seconds of lateness, with seconds beyond a limit counted far higher.
type Answer struct {
	Paths []model.Path
	Cost  int64
	// Method is the one that found the paths.
	Method Method
	// KeptOrder is the first answer, in which trains kept their order wherever they could.
	KeptOrder []model.Path
	// Bound is a cost that no valid timetable can beat.
	Bound int64
	Waits []exact.Wait
}

// A part is some of a problem's trains, which can be timed without the others.
type part struct {
	*problem.Problem
	members []problem.TrainID
	pools   [][]model.Pool
	search  exact.Search
}

func partOf(whole *problem.Problem, members []problem.TrainID, pools [][]model.Pool) *part {
	own := whole.Only(members)
	return &part{own, members, pools, exact.NewSearch(own, pools)}
}

// A found solution comes with the method that found it, and a cost that none can beat.
type found struct {
	exact.Solution
	method Method
	bound  int64
}

// Reschedule gives every train a valid path with the least lateness that it can find. When ctx ends it returns
// the best so far. The error is [exact.ErrDeadlock], [exact.ErrUndecided] or that of ctx.
func Reschedule(ctx context.Context, p problem.Problem, control model.Control) (*Answer, error) {
	pools := p.Pools()
	var disturbed []*part
	for _, members := range p.IndependentSets() {
		if own := partOf(&p, members, pools); !own.search.IsOnPlan() {
			disturbed = append(disturbed, own)
		}
	}
	answer := &Answer{Paths: p.Given(), KeptOrder: p.Given()}
	for i, own := range disturbed {
		keptOrder, err := own.search.KeepOrder(ctx, own.Starts())
		if err != nil {
			return nil, err
		}
		best := found{keptOrder, KeepOrder, own.search.Floor()}
		if !p.KeepOrder && best.Cost() > best.bound {
			share := control.Share(len(disturbed)-i, answer.Cost, answer.Bound)
			best = own.improve(ctx, best, share, exact.Budget/len(disturbed))
		}
		answer.add(own, best)
		answer.KeptOrder = problem.Replace(answer.KeptOrder, own.members, keptOrder.Paths())
	}
	return answer, nil
}

func (a *Answer) add(own *part, best found) {
	a.Cost += best.Cost()
	a.Bound += best.bound
	a.Method = max(a.Method, best.method)
	a.Paths = problem.Replace(a.Paths, own.members, best.Paths())
	for _, wait := range own.search.Waits(best.Solution) {
		wait.Train = own.members[wait.Train]
		if wait.For != problem.NoTrain {
			wait.For = own.members[wait.For]
		}
		a.Waits = append(a.Waits, wait)
	}
}

// improve gives the branch and bound the whole budget, unless the problem is a long one. Then it gets a short
// try, and annealing goes on from there.
func (p *part) improve(ctx context.Context, best found, control model.Control, budget int) found {
	if control.Brief || !p.isLong() {
		return p.branchAndBound(ctx, best, control, budget)
	}
	limited, cancel := control.Share(3, 0, 0).Limit(ctx)
	defer cancel()
	best = p.branchAndBound(limited, best, model.Control{Seed: control.Seed, Report: control.Report}, budget/8)
	if best.Cost() <= best.bound || ctx.Err() != nil {
		return best
	}
	return p.annealReached(ctx, best, control)
}

func (p *part) branchAndBound(ctx context.Context, best found, control model.Control, budget int) found {
	better, bound := p.search.Improve(ctx, best.Solution, control, budget)
	best.bound = bound
	return best.or(better, BranchAndBound)
}

// or takes another solution if that costs less.
func (f found) or(other exact.Solution, method Method) found {
	if other.Cost() < f.Cost() {
		return found{other, method, f.bound}
	}
	return f
}

// Floor is a cost that no valid timetable can beat, whichever vehicles work it.
func Floor(p problem.Problem) int64 { return exact.NewSearch(p.Alone(), p.Pools()).Floor() }
