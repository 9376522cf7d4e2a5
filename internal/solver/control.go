package solver

import (
	"context"
	"sync"
	"time"
)

// lanes is the number of searches that run side by side. It is fixed, not taken from the
// machine, so that every machine gives the same answer.
const lanes = 2

// A Control steers a search.
type Control struct {
	Seed uint64
	// Deadline, if set, replaces the budget of steps.
	Deadline time.Time
	// Grace, if set, ends the making of a first answer, in place of the search's own context.
	Grace context.Context
	// Brief asks for a short search with no explanation, to compare many problems.
	Brief bool
	// Report, if set, is called between rounds with the best value so far and the bound on it.
	Report func(best, bound int64)
}

func (c Control) timed() bool { return !c.Deadline.IsZero() }

// limit returns a context that also ends at the deadline.
func (c Control) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if c.timed() {
		return context.WithDeadline(ctx, c.Deadline)
	}
	return context.WithCancel(ctx)
}

// share gives one of the searches that are left its part of the time. What it reports is added
// to the values of those before it.
func (c Control) share(left int, best, bound int64) Control {
	own := c
	if c.timed() {
		own.Deadline = time.Now().Add(time.Until(c.Deadline) / time.Duration(left))
	}
	own.Report = func(ownBest, ownBound int64) { c.report(best+ownBest, bound+ownBound) }
	return own
}

func (c Control) report(best, bound int64) {
	if c.Report != nil {
		c.Report(best, bound)
	}
}

func inLanes(work func(lane int)) {
	var group sync.WaitGroup
	for lane := range lanes {
		group.Go(func() { work(lane) })
	}
	group.Wait()
}
