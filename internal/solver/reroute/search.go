package reroute

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/railtime/railtime/internal/solver/model"
)

const (
	// A cycle of cooling takes so many steps for each event.
	stepsPerEvent = 10_000
	// It starts at about this share of a train's mean cost.
	warmth = 0.15
	// Scouting takes so many steps an event for each fresh start, and this share of the budget.
	scoutingSteps, scoutingShare = 400, 0.55
)

// Solve returns the best solution that it finds in so many steps for each worker, or by the control's
// deadline, or nil if it finds none. It begins with the best of the starts and a fresh one.
// A step takes about 200 ns.
func Solve(ctx context.Context, p *Problem, starts []Start, control model.Control, steps int) *Solution {
	ctx, cancel := control.Limit(ctx)
	defer cancel()
	l, workers := flatten(p), model.Workers
	if control.Timed() {
		workers = max(workers, runtime.GOMAXPROCS(0))
	}
	s := &search{ctx: ctx, control: control, movers: make([]*mover, workers), found: make([]*Solution, workers), steps: steps, began: time.Now()}
	s.inWorkers(func(worker int) *Solution {
		s.movers[worker] = newMover(l, control.Seed, uint64(worker))
		return s.start(worker, starts)
	})
	if s.best == nil {
		return nil
	}
	s.bound = l.leastCost()
	for last := 0.0; s.best.Cost > s.bound && s.progress()+last < scoutingShare && s.affords(4*scoutingSteps*len(s.best.starts)); {
		from := s.progress()
		s.scout(starts)
		last = s.progress() - from
	}
	for s.best.Cost > s.bound && s.progress() < 1 {
		s.cycle(stepsPerEvent * len(s.best.starts))
	}
	return s.best
}

type search struct {
	ctx     context.Context
	control model.Control
	movers  []*mover
	found   []*Solution
	best    *Solution
	bound   int64
	steps   int
	began   time.Time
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

func (s *search) inWorkers(work func(worker int) *Solution) {
	var group sync.WaitGroup
	for worker := range s.movers {
		group.Go(func() { s.found[worker] = work(worker) })
	}
	group.Wait()
	for _, found := range s.found {
		if found != nil && (s.best == nil || found.Cost < s.best.Cost) {
			s.best = found
		}
	}
}

// start gives worker 0 the starts, and the others a fresh one. With no starts, all go on until they have one.
func (s *search) start(worker int, starts []Start) (best *Solution) {
	const fewAttempts = 4
	m, attempts, untilStep := s.movers[worker], fewAttempts, s.steps/4
	if starts == nil {
		if attempts, untilStep = math.MaxInt, s.steps; s.control.Timed() {
			untilStep = math.MaxInt / 2
		}
	}
	if worker > 0 || starts == nil {
		starts = []Start{{}}
	}
	for _, from := range starts {
		if found := m.begin(s.ctx, from, attempts, m.steps+untilStep); found != nil && (best == nil || found.Cost < best.Cost) {
			best = found
		}
	}
	return best
}

// affords reports whether the whole budget is about so many steps or more.
func (s *search) affords(steps int) bool {
	const stepsPerSecond = 4_000_000
	if s.control.Timed() {
		return s.control.Deadline.Sub(s.began).Seconds()*stepsPerSecond >= float64(steps)
	}
	return s.steps >= steps
}

func (s *search) hottest() float64 {
	return warmth * float64(min(s.best.Cost-s.bound, overdue)) / float64(len(s.movers[0].Trains))
}

// scout cools each worker quickly from a start of its own, since what is decided early, such as which
// way goes first after a closure, is seldom undone.
func (s *search) scout(starts []Start) {
	const stages = 8
	s.inWorkers(func(worker int) (best *Solution) {
		m, from := s.movers[worker], Start{}
		if len(starts) > 0 && m.chance(50) {
			from = starts[0]
		}
		if m.begin(s.ctx, from, 4, m.steps+scoutingSteps*len(s.best.starts)) == nil {
			return nil
		}
		for stage := stages - 1; stage >= 0; stage-- {
			if found := s.anneal(m, s.hottest()*float64(stage)/stages, scoutingSteps*len(s.best.starts)/stages); found != nil && (best == nil || found.Cost < best.Cost) {
				best = found
			}
		}
		return best
	})
	s.control.Tell(s.best.Cost, s.bound)
}

// cycle cools the workers from the best so far, over so many steps or what is left of the budget.
// Now and then all take up the work of whichever is ahead.
func (s *search) cycle(steps int) {
	const stages = 32
	from, start, current := s.progress(), s.movers[0].steps, s.best
	hottest := s.hottest() * float64(s.movers[0].spread(8, 3)) / 16
	for cooled := 0.0; cooled < 1 && s.best.Cost > s.bound; {
		stage := min(steps/stages, 400_000)
		s.inWorkers(func(worker int) *Solution {
			m := s.movers[worker]
			if current != nil && (m.cost != current.Cost || cooled == 0) {
				m.load(current.starts)
			}
			return s.anneal(m, hottest*(1-cooled)*(1-cooled), stage)
		})
		cooled = max(float64(s.movers[0].steps-start)/float64(steps), (s.progress()-from)/(1-from))
		current = nil
		if steps/stages > stage {
			current = slices.MinFunc(s.movers, func(a, b *mover) int { return cmp.Compare(a.cost, b.cost) }).snapshot()
		}
		s.control.Tell(s.best.Cost, s.bound)
	}
}

// anneal makes moves for so many steps, and returns the best solution that it saw if that is a new best.
func (s *search) anneal(m *mover, temperature float64, steps int) (best *Solution) {
	least, saved := s.best.Cost, m.steps
	for end := m.steps + steps; m.steps < end && m.cost > s.bound && s.ctx.Err() == nil; {
		m.move(int64(temperature * m.random.ExpFloat64()))
		if m.cost < least && m.steps-saved > len(s.best.starts) {
			best, least, saved = m.snapshot(), m.cost, m.steps
		}
	}
	if m.cost < least {
		return m.snapshot()
	}
	return best
}

// leastCost sums each train's fines as if every operation started at its earliest, on its cheapest route.
func (l *layout) leastCost() (total int64) {
	times, costs := slices.Repeat([]int64{2 * Horizon}, len(l.ops)), slices.Repeat([]int64{math.MaxInt64 / 2}, len(l.ops))
	for t := range l.Trains {
		times[l.first[t]], costs[l.first[t]] = 0, 0
		for e := l.first[t]; e < l.first[t+1]; e++ {
			o := &l.ops[e]
			times[e] = max(times[e], o.earliest)
			costs[e] += o.fine(times[e])
			for _, next := range o.next {
				times[next], costs[next] = min(times[next], times[e]+o.duration), min(costs[next], costs[e])
			}
		}
		total += costs[l.first[t+1]-1]
	}
	return total
}
