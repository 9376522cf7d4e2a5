package anneal

import (
	"context"
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/railtime/railtime/internal/solver/model"
)

// Solve returns the best solution that it finds in so many steps for each worker, or by the control's
// deadline, or nil if it finds none. It begins with the best of the starts and a fresh one.
// A step takes about 250 ns.
func Solve(ctx context.Context, p *Problem, starts []Start, control model.Control, steps int) *Solution {
	ctx, cancel := control.Limit(ctx)
	defer cancel()
	l := flatten(p)
	workers := model.Workers
	if control.Timed() {
		workers = max(workers, runtime.GOMAXPROCS(0))
	}
	s := &search{
		layout:  l,
		ctx:     ctx,
		control: control,
		movers:  make([]*mover, workers),
		found:   make([]*Solution, workers),
		steps:   steps,
		began:   time.Now(),
	}
	s.inWorkers(func(worker int) *Solution {
		s.movers[worker] = newMover(l, control.Seed, uint64(worker))
		return s.start(worker, starts)
	})
	if s.best == nil {
		return nil
	}
	s.bound = l.leastCost()
	s.control.Tell(s.best.Cost, s.bound)
	s.run()
	s.movers[0].load(s.best.starts)
	return s.movers[0].snapshot()
}

type search struct {
	*layout
	ctx     context.Context
	control model.Control
	movers  []*mover
	found   []*Solution
	best    *Solution
	bound   int64
	steps   int
	began   time.Time
	kicks   bool
}

// progress is the share of the budget that is spent.
func (s *search) progress() float64 {
	switch {
	case s.ctx.Err() != nil:
		return 1
	case s.control.Timed():
		return float64(time.Since(s.began)) / float64(s.control.Deadline.Sub(s.began))
	}
	return float64(s.movers[0].steps) / float64(s.steps)
}

// inWorkers returns the fusion of what they find, and fuses each find into the best too.
func (s *search) inWorkers(work func(worker int) *Solution) (fused *Solution) {
	var group sync.WaitGroup
	for worker := range s.movers {
		group.Go(func() { s.found[worker] = work(worker) })
	}
	group.Wait()
	for _, found := range s.found {
		s.best = s.better(s.best, found)
		fused = s.better(fused, found)
	}
	return fused
}

// better fuses two solutions, either of which may be nil.
func (l *layout) better(one, other *Solution) *Solution {
	switch {
	case one == nil:
		return other
	case other == nil || one == other:
		return one
	case other.Cost <= one.Cost:
		return l.fuse(other, one)
	}
	return l.fuse(one, other)
}

// start gives worker 0 the starts, and the others a fresh one. With no starts, all go on until they have one.
func (s *search) start(worker int, starts []Start) (best *Solution) {
	const fewAttempts = 4
	m := s.movers[worker]
	attempts := fewAttempts
	untilStep := s.steps / 4
	if starts == nil {
		attempts = math.MaxInt
		untilStep = s.steps
		if s.control.Timed() {
			untilStep = math.MaxInt / 2
		}
	}
	if worker > 0 || starts == nil {
		starts = []Start{{}}
	}
	for _, from := range starts {
		best = s.better(best, m.begin(s.ctx, from, attempts, m.steps+untilStep))
	}
	return best
}

// budget is about how many steps each worker has in all.
func (s *search) budget() int {
	const stepsPerSecond = 4_000_000
	if s.control.Timed() {
		return int(min(s.control.Deadline.Sub(s.began).Seconds()*stepsPerSecond, math.MaxInt32/4))
	}
	return s.steps
}
