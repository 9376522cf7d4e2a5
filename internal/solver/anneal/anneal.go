package anneal

// How the search cools. The values were found by trial on the benchmarks.
const (
	cycleSteps            = 400        // for each event
	firstSteps, firstHeat = 10_000, 64 // the first cooling is long and hot
	scoutingSteps         = 200        // likewise, from a fresh start
	sweepSteps            = 1500       // likewise, for a sweep
	quickSweepSteps       = 250
	mildSteps, mildHeat   = 1500, 2 // the cooling after a sweep keeps its big decisions
	// Sweeps do not suit a problem if that cooling gains more than one part in so many.
	poorSweep = 10
	// A cycle starts at this share of a train's mean cost, or at one of so many doublings of it.
	leastWarmth, warmthDoublings = 0.15, 6
	// A line of descent ends after so many cycles that each gain less than one part in so many.
	idleCycles, leastGain = 2, 500
	leastLoosePercent     = 15
	// Kicks get this share of the steps, once a cycle gains less than one part in so many.
	kickPercent, easyGain = 30, 25
)

func (s *search) open() bool { return s.best.Cost > s.bound && s.progress() < 1 }

// run begins with a sweep, and goes on with more of those if they suit the problem.
func (s *search) run() {
	if !s.open() {
		return
	}
	events := len(s.best.starts)
	swept := s.sweep(nil)
	if swept == nil {
		s.followLines()
		return
	}
	sweepShare := s.progress()
	// A large problem has time for only a few sweeps, and one cooling at the end.
	const fewSweeps, coolingShare, lastShare = 5, 0.35, 0.1
	for sweepShare*fewSweeps > 1 && s.progress()+sweepShare < 1-coolingShare && s.open() {
		s.sweep(s.best)
	}
	before := s.best.Cost
	s.cool(s.best, min(mildSteps*events, s.budget()/5), mildHeat)
	isPoor := (before-s.best.Cost)*poorSweep > s.best.Cost-s.bound
	for !isPoor && s.progress()+sweepShare < 1-lastShare && s.open() {
		before = s.best.Cost
		line := s.sweep(s.best)
		if line != nil && (line.Cost-before)*poorSweep < before-s.bound {
			s.cycle(line)
		}
		if s.best.Cost < before {
			s.cycle(s.best)
		}
	}
	if isPoor && s.budget() > firstSteps*events {
		s.followLines()
	}
	for s.open() {
		s.descend(s.best)
	}
}

// sweep has each worker sweep a solution again from some time on, or else start afresh.
func (s *search) sweep(line *Solution) *Solution {
	const (
		freshPercent = 40
		mostKept     = 0.6
		leastSweeps  = 4
	)
	defer func() { s.control.Tell(s.best.Cost, s.bound) }()
	steps := min(sweepSteps, s.budget()/leastSweeps/len(s.best.starts))
	isOneOfMany := steps == sweepSteps && line != nil
	if isOneOfMany { // quick ones try more of the big decisions
		steps = int(s.movers[0].spread(quickSweepSteps, 2))
	}
	return s.inWorkers(func(worker int) *Solution {
		m := s.movers[worker]
		m.sight = usualSight
		if isOneOfMany {
			m.sight = m.drawSight()
		}
		if m.chance(freshPercent) {
			return m.sweepThrough(s.ctx, nil, 0, steps)
		}
		return m.sweepThrough(s.ctx, line, mostKept*m.random.Float64(), steps)
	})
}

// followLines follows lines of descent. Each after the first is from the best so far with some trains put in
// afresh, since what is decided early, such as which way goes first after a closure, is seldom undone.
// The best takes from it whatever parts are better.
func (s *search) followLines() {
	s.cool(s.best, min(firstSteps*len(s.best.starts), s.budget()*3/5), firstHeat)
	for line, last := s.best, 0.0; s.open(); line = s.best {
		from := s.progress()
		before := s.best.Cost
		if last > 0 && from+last < 1 {
			line = s.scout()
		}
		s.descend(line)
		last = s.progress() - from
		if s.best.Cost < before && line != s.best {
			s.cycle(s.best)
		}
	}
}

func (s *search) loosened(m *mover) Start {
	from := Start{starts: s.best.starts, Loose: make([]bool, len(s.Trains))}
	percent := int(m.spread(leastLoosePercent, 3))
	for t := range from.Loose {
		from.Loose[t] = m.chance(percent)
	}
	return from
}

func (s *search) descend(line *Solution) {
	s.kicks = false
	for idle := 0; line != nil && idle < idleCycles && s.open(); idle++ {
		before := line.Cost
		line = s.cycle(line)
		if (before-line.Cost)*leastGain > line.Cost-s.bound {
			idle = -1
		}
		s.kicks = s.kicks || (before-line.Cost)*easyGain < line.Cost-s.bound
	}
}

func (s *search) warmth(from *Solution) float64 {
	return leastWarmth * float64(min(from.Cost-s.bound, overdue)) / float64(len(s.Trains))
}

// scout cools each worker quickly from a start of its own.
func (s *search) scout() *Solution {
	const stages, attempts = 8, 4
	defer func() { s.control.Tell(s.best.Cost, s.bound) }()
	return s.inWorkers(func(worker int) (best *Solution) {
		m := s.movers[worker]
		steps := scoutingSteps * len(s.best.starts)
		if m.begin(s.ctx, s.loosened(m), attempts, m.steps+steps) == nil {
			return nil
		}
		for stage := stages - 1; stage >= 0; stage-- {
			best = s.better(best, s.anneal(m, 2*s.warmth(s.best)*float64(stage)/stages, steps/stages, s.best.Cost))
		}
		return best
	})
}

func (s *search) cycle(line *Solution) *Solution {
	return s.cool(line, cycleSteps*len(line.starts), float64(s.movers[0].spread(8, warmthDoublings))/8)
}

// cool warms the workers from a solution and cools them again, sooner if the budget ends. If that takes
// long they pool their work after each stage.
func (s *search) cool(line *Solution, steps int, heat float64) *Solution {
	const stages, longestStage = 8, 400_000
	from := s.progress()
	start := s.movers[0].steps
	current := line
	for cooled := 0.0; cooled < 1 && s.open(); {
		pooled := s.inWorkers(func(worker int) *Solution {
			m := s.movers[worker]
			if current != nil {
				m.load(current.starts)
			}
			return s.anneal(m, s.warmth(line)*heat*(1-cooled)*(1-cooled)*(1-cooled), min(steps/stages, longestStage),
				line.Cost)
		})
		cooled = max(float64(s.movers[0].steps-start)/float64(steps), (s.progress()-from)/(1-from))
		line = s.better(line, pooled)
		current = nil
		if steps/stages > longestStage {
			current = pooled
		}
		s.best = s.better(s.best, line)
		s.control.Tell(s.best.Cost, s.bound)
	}
	return line
}

// anneal makes moves for so many steps, and returns where it ends, fused with the best on the way that beat a record.
func (s *search) anneal(m *mover, temperature float64, steps int, record int64) (best *Solution) {
	began := m.steps
	saved := m.steps
	kicked := m.kickSteps
	for end := m.steps + steps; m.steps < end && m.cost > s.bound && s.ctx.Err() == nil; {
		if slack := int64(temperature * m.random.ExpFloat64()); s.kicks &&
			100*(m.kickSteps-kicked) < kickPercent*(m.steps-began) {
			m.kick(slack)
		} else {
			m.move(slack)
		}
		if m.cost < record && m.steps-saved > len(s.best.starts) {
			best = m.snapshot()
			record = m.cost
			saved = m.steps
		}
	}
	return s.better(best, m.snapshot())
}
