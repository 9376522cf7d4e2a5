package anneal

import (
	"math"
	"math/rand/v2"
)

// How a move is made. The values were found by trial on the benchmarks, and none is critical.
const (
	dearerPercent    = 25  // it looks at one more wait, and takes the dearer
	upstreamPercent  = 20  // it goes back to the wait that led to this one
	toTheEndPercent  = 8   // its stretches run on to the trains' ends
	blockerPercent   = 60  // it takes out the train that is waited for too
	neighbourPercent = 42  // and one more beside those
	leastReach       = 150 // seconds before and after the wait
	reachDoublings   = 5
	leastHeld        = 300
	leastRegard      = 6
	labelsPerEvent   = 40
)

// A mover is one worker's schedule, and the moves that change it.
type mover struct {
	*schedule
	pricer
	pathSearch
	sweep
	random    *rand.Rand
	stretches []stretch
	stirred   []int32
	kickSteps int
}

func newMover(l *layout, seed, worker uint64) *mover {
	return &mover{
		schedule: newSchedule(l),
		pricer:   pricer{prices: make([]price, len(l.ops))},
		random:   rand.New(rand.NewPCG(seed, worker)),
	}
}

func (m *mover) chance(percent int) bool { return m.random.IntN(100) < percent }

// spread draws from a range so that each doubling is about as likely.
func (m *mover) spread(least int64, doublings int) int64 {
	least <<= m.random.IntN(doublings)
	return least + m.random.Int64N(least)
}

// move reroutes a few stretches anywhere, and keeps the result if it adds no more than slack to the cost.
func (m *mover) move(slack int64) {
	m.choose(m.pickDear(m.pickWait))
	m.redo(slack, false)
	m.journal = m.journal[:0]
}

// redo takes the chosen stretches out and puts them back, and reports whether it kept the result.
// If the first is favoured it has little regard for other trains.
func (m *mover) redo(slack int64, favoured bool) bool {
	before := m.mark()
	m.ghost(m.stretches)
	for _, part := range m.stretches {
		m.hasten(part)
	}
	possible := m.settle(math.MaxInt64)
	for i, part := range m.stretches {
		how := style{
			budget:   (before.cost+slack-m.cost)*5/4 + 20,
			mostHeld: m.spread(leastHeld, 4),
			patience: labelsPerEvent,
			regard:   m.spread(leastRegard, 3),
		}
		if favoured && i == 0 {
			how.regard = m.random.Int64N(leastRegard)
		}
		for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
			how.budget += m.ops[e].penalty(m.events[e].key.time())
		}
		possible = possible && m.reroute(part, how) && m.settle(before.cost+slack)
		if !possible {
			m.undo(before)
			return false
		}
	}
	return true
}

// fastest returns the successor with the least time to the measured stretch's end.
func (m *mover) fastest(e int32) int32 {
	best := int32(none)
	least := int64(Horizon)
	for _, next := range m.ops[e].next {
		if next <= m.to && m.toGo[next-m.from] < least {
			best = next
			least = m.toGo[next-m.from]
		}
	}
	return best
}

// hasten gives a ghost the fastest route, so that it shows the best that the train could do.
func (m *mover) hasten(part stretch) {
	m.stretch = part
	m.measure()
	for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
		m.cost -= m.ops[e].penalty(m.events[e].key.time())
	}
	for e := part.from; ; e = m.events[e].next {
		next := m.fastest(e)
		m.join(e, next)
		if next == part.to {
			break
		}
		m.cost += m.ops[next].penalty(m.events[next].key.time())
		m.retime(next, m.alone(next))
		m.wakeLinks(next)
	}
	m.wake(part.from)
	m.wake(m.events[part.from].next)
	m.enqueue(part.to)
}
