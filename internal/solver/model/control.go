package model

import (
	"context"
	"sync"
	"time"
)

// Workers is the number of searches that run side by side. It is fixed, not taken from the
// machine, so that every machine gives the same answer.
const Workers = 2

// A Control steers a search.
type Control struct {
	Seed uint64
	// Deadline, if set, replaces the budget of steps.
	Deadline time.Time
	// Grace, if set, ends the making of a first answer, in place of the search's own context.
	Grace context.Context
	// Brief asks for a short search, to compare many problems.
	Brief bool
	// Report, if set, is called between rounds with the best value so far and the bound on it.
	Report func(best, bound int64)
}

// Timed reports whether there is a deadline.
func (c Control) Timed() bool { return !c.Deadline.IsZero() }

// Limit returns a context that also ends at the deadline.
func (c Control) Limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if c.Timed() {
		return context.WithDeadline(ctx, c.Deadline)
	}
	return context.WithCancel(ctx)
}

// Share gives one of the searches that are left its part of the time. What it reports is added
// to the values of those before it.
func (c Control) Share(left int, best, bound int64) Control {
	own := c
	if c.Timed() {
		own.Deadline = time.Now().Add(time.Until(c.Deadline) / time.Duration(left))
	}
	own.Report = func(ownBest, ownBound int64) { c.Tell(best+ownBest, bound+ownBound) }
	return own
}

// Tell reports progress, if that is asked for.
func (c Control) Tell(best, bound int64) {
	if c.Report != nil {
		c.Report(best, bound)
	}
}

// InWorkers runs the searches side by side.
func InWorkers(work func(worker int)) {
	var group sync.WaitGroup
	for worker := range Workers {
		group.Go(func() { work(worker) })
	}
	group.Wait()
}
