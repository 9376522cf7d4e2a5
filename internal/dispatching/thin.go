package dispatching

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A thinner chooses the trains to cancel so that the rest stay within the greatest delay.
// It cancels greedily, puts back what it can, and then tries every smaller set while those are few.
type thinner struct {
	*rescheduler
	ctx   context.Context
	calls int // left in the budget: each trial takes as many as the timetable has
}

// A trial is the outcome of one set of cancellations.
type trial struct {
	cancelled []trainIndex
	excessS   int64 // beyond the greatest delay
	cost      int64
	suspects  []trainIndex // trains that could be cancelled, the likeliest to help first
}

func (t trial) beats(other trial) bool {
	return cmp.Or(cmp.Compare(t.excessS, other.excessS), cmp.Compare(t.cost, other.cost)) < 0
}

// thin takes up to three quarters of the time to a deadline, if there is one.
func (r *rescheduler) thin(ctx context.Context, deadline time.Time) []trainIndex {
	if !deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)*3/4)
		defer cancel()
	}
	const budgetCalls, mostTried = 3_000_000, 8
	t := &thinner{rescheduler: r, ctx: ctx, calls: budgetCalls}
	none := t.try(t.hopeless())
	best := none
	current := none
	for current.excessS > 0 && len(current.suspects) > 0 && ctx.Err() == nil {
		next := trial{excessS: math.MaxInt64}
		for i, suspect := range current.suspects[:min(len(current.suspects), mostTried)] {
			if i > 0 && (t.calls <= 0 || ctx.Err() != nil) {
				break
			}
			if tried := t.try(append(slices.Clone(current.cancelled), suspect)); i == 0 || tried.beats(next) {
				next = tried
			}
		}
		current = next
		if current.excessS < best.excessS {
			best = current
		} else if len(current.cancelled) > len(best.cancelled)+3 {
			break // the trains that are still too late are past helping
		}
	}
	return t.fewest(none, t.putBack(best, len(none.cancelled))).cancelled
}

// hopeless lists the trains that have not started, and would be too late even on an empty line.
func (t *thinner) hopeless() []trainIndex {
	stated, members := t.state(t.plainScheme(nil))
	var hopeless []trainIndex
	for i, path := range exact.Alone(stated) {
		if excessS(stated.Trains[i], path) > 0 && !t.hasStarted(members[i]) {
			hopeless = append(hopeless, members[i])
		}
	}
	return hopeless
}

// relaxLimits lets a train that is under way be as late as it would be on an empty line.
// No cancellation can do better for it.
func (r *rescheduler) relaxLimits(stated *problem.Problem) {
	if r.options.MaxDelay == nil {
		return
	}
	for i, path := range exact.Alone(*stated) {
		for call, visit := range path {
			if terms := &stated.Trains[i].Terms[call]; terms.Limit != 0 {
				terms.Limit = max(terms.Limit, visit.Arrive)
			}
		}
	}
}

func excessS(train problem.Train, path model.Path) int64 {
	var total int64
	for i, terms := range train.Terms {
		if terms.Limit != 0 {
			total += int64(max(path[i].Arrive-terms.Limit, 0))
		}
	}
	return total
}

func (t *thinner) try(cancelled []trainIndex) trial {
	stated, members := t.state(t.plainScheme(cancelled))
	t.relaxLimits(&stated)
	answer, err := dispatch.Reschedule(t.ctx, stated, model.Control{Seed: t.options.Control.Seed, Brief: true})
	if err != nil {
		return trial{cancelled: cancelled, excessS: math.MaxInt64}
	}
	result := trial{cancelled: cancelled, cost: answer.Cost}
	first := math.MaxInt // when the first train that ends up too late starts to lose time
	last := 0
	excess := make([]int64, len(members))
	for i, path := range answer.Paths {
		t.calls -= len(path) + 200
		excess[i] = excessS(stated.Trains[i], path)
		if excess[i] > 0 {
			result.excessS += excess[i]
			first = min(first, stated.Trains[i].Terms[0].Planned.Arrive)
			last = max(last, path[len(path)-1].Arrive)
		}
	}
	var suspects []int
	for i, path := range answer.Paths {
		if !t.hasStarted(members[i]) && path[0].Arrive <= last && result.excessS > 0 {
			suspects = append(suspects, i)
		}
	}
	// The trains that are too late themselves come first, and then those that start nearest to them.
	distance := func(i int) int { return max(answer.Paths[i][0].Arrive-first, first-answer.Paths[i][0].Arrive) }
	slices.SortStableFunc(suspects, func(a, b int) int {
		return cmp.Or(cmp.Compare(min(excess[b], 1), min(excess[a], 1)), cmp.Compare(distance(a), distance(b)))
	})
	for _, i := range suspects {
		result.suspects = append(result.suspects, members[i])
	}
	return result
}

// putBack lets each cancelled train run again if the rest do no worse. The first few must stay cancelled.
func (t *thinner) putBack(best trial, fixed int) trial {
	for i := len(best.cancelled) - 2; i >= fixed && t.calls > 0 && t.ctx.Err() == nil; i-- {
		if tried := t.try(slices.Delete(slices.Clone(best.cancelled), i, i+1)); tried.excessS <= best.excessS {
			best = tried
		}
	}
	return best
}

// fewest tries every set of suspects that is smaller than the best so far, as far as the budget goes.
func (t *thinner) fewest(none, best trial) trial {
	const mostSets = 300
	for size := 1; len(none.cancelled)+size < len(best.cancelled) && size <= len(none.suspects); size++ {
		if combin.LogGeneralizedBinomial(float64(len(none.suspects)), float64(size)) > math.Log(mostSets) {
			break
		}
		for _, set := range combin.Combinations(len(none.suspects), size) {
			if t.calls <= 0 || t.ctx.Err() != nil {
				return best
			}
			cancelled := slices.Clone(none.cancelled)
			for _, i := range set {
				cancelled = append(cancelled, none.suspects[i])
			}
			if tried := t.try(cancelled); tried.excessS <= best.excessS {
				return tried
			}
		}
	}
	return best
}
