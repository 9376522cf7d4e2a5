package reroute

// How the search cools. The values were found by trial on the benchmarks.
const (
	cycleSteps    = 400  // for each event
	scoutingSteps = 200  // likewise, from a fresh start
	scoutingShare = 0.15 // of the budget
	// A cycle starts at this share of a train's mean cost, or at one of so many doublings of it.
	leastWarmth, warmthDoublings = 0.15, 6
	// A line of descent ends after so many cycles that each gain less than one part in so many.
	idleCycles, leastGain = 2, 500
	leastLoosePercent     = 15
	kickPercent           = 25 // of the steps
)

func (s *search) open() bool { return s.best.Cost > s.bound && s.progress() < 1 }

// run follows lines of descent. The first is from the best of some fresh starts, since what is decided early,
// such as which way goes first after a closure, is seldom undone. Each later one is from the best so far
// with some trains put in afresh, and the best takes from it whatever parts are better.
func (s *search) run(starts []Start) {
	for last := 0.0; s.open() && s.progress()+last < scoutingShare && s.affords(4*scoutingSteps*len(s.best.starts)); {
		from := s.progress()
		s.scout(func(m *mover) Start {
			if len(starts) > 0 && m.chance(50) {
				return starts[0]
			}
			return Start{}
		})
		last = s.progress() - from
	}
	for line, last := s.best, 0.0; s.open(); line = s.best {
		from, before := s.progress(), s.best.Cost
		if last > 0 && from+last < 1 {
			line = s.scout(s.loosened)
		}
		s.descend(line)
		if last = s.progress() - from; s.best.Cost < before && line != s.best {
			s.cycle(s.best)
		}
	}
}

func (s *search) loosened(m *mover) Start {
	from, percent := Start{starts: s.best.starts, Loose: make([]bool, len(s.Trains))}, int(m.spread(leastLoosePercent, 3))
	for t := range from.Loose {
		from.Loose[t] = m.chance(percent)
	}
	return from
}

func (s *search) descend(line *Solution) {
	for idle := 0; line != nil && idle < idleCycles && s.open(); idle++ {
		before := line.Cost
		if line = s.cycle(line); (before-line.Cost)*leastGain > line.Cost-s.bound {
			idle = -1
		}
	}
}

func (s *search) warmth(from *Solution) float64 {
	return leastWarmth * float64(min(from.Cost-s.bound, overdue)) / float64(len(s.Trains))
}

// scout cools each worker quickly from a start of its own.
func (s *search) scout(start func(*mover) Start) *Solution {
	const stages, attempts = 8, 4
	defer func() { s.control.Tell(s.best.Cost, s.bound) }()
	return s.inWorkers(func(worker int) (best *Solution) {
		m, steps := s.movers[worker], scoutingSteps*len(s.best.starts)
		if m.begin(s.ctx, start(m), attempts, m.steps+steps) == nil {
			return nil
		}
		for stage := stages - 1; stage >= 0; stage-- {
			best = s.better(best, s.anneal(m, 2*s.warmth(s.best)*float64(stage)/stages, steps/stages, s.best.Cost))
		}
		return best
	})
}

// cycle warms the workers from a solution and cools them again, sooner if the budget ends. On a large
// problem they pool their work after each stage.
func (s *search) cycle(line *Solution) *Solution {
	const stages, longestStage = 8, 400_000
	from, start, current, steps := s.progress(), s.movers[0].steps, line, cycleSteps*len(line.starts)
	heat := s.warmth(line) * float64(s.movers[0].spread(8, warmthDoublings)) / 8
	for cooled := 0.0; cooled < 1 && s.open(); {
		pooled := s.inWorkers(func(worker int) *Solution {
			m := s.movers[worker]
			if current != nil {
				m.load(current.starts)
			}
			return s.anneal(m, heat*(1-cooled)*(1-cooled), min(steps/stages, longestStage), line.Cost)
		})
		cooled = max(float64(s.movers[0].steps-start)/float64(steps), (s.progress()-from)/(1-from))
		if line, current = s.better(line, pooled), nil; steps/stages > longestStage {
			current = pooled
		}
		s.best = s.better(s.best, line)
		s.control.Tell(s.best.Cost, s.bound)
	}
	return line
}

// anneal makes moves for so many steps, and returns where it ends, fused with the best on the way that beat a record.
func (s *search) anneal(m *mover, temperature float64, steps int, record int64) (best *Solution) {
	saved := m.steps
	for end := m.steps + steps; m.steps < end && m.cost > s.bound && s.ctx.Err() == nil; {
		if slack := int64(temperature * m.random.ExpFloat64()); 100*m.kickSteps < kickPercent*m.steps {
			m.kick(slack)
		} else {
			m.move(slack)
		}
		if m.cost < record && m.steps-saved > len(s.best.starts) {
			best, record, saved = m.snapshot(), m.cost, m.steps
		}
	}
	return s.better(best, m.snapshot())
}
