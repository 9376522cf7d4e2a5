package reroute

import (
	"math"
	"math/rand/v2"
	"slices"
)

// How a move is made. The values were found by trial on the benchmarks, and none is critical.
const (
	dearerPercent    = 25  // it looks at one more wait, and takes the dearer
	toTheEndPercent  = 12  // its stretches run on to the trains' ends
	blockerPercent   = 60  // it takes out the train that is waited for too
	neighbourPercent = 42  // and one more beside those
	leastReach       = 150 // seconds before and after the wait
	leastHeld        = 300
	leastRegard      = 6
	labelsPerEvent   = 40
)

// A mover is one worker's schedule, and the moves that change it.
type mover struct {
	*schedule
	pricer
	pathSearch
	random    *rand.Rand
	stretches []stretch
}

func newMover(l *layout, seed, worker uint64) *mover {
	return &mover{schedule: newSchedule(l), pricer: pricer{prices: make([]price, len(l.ops))}, random: rand.New(rand.NewPCG(seed, worker))}
}

func (m *mover) chance(percent int) bool { return m.random.IntN(100) < percent }

// spread draws from a range so that each doubling is about as likely.
func (m *mover) spread(least int64, doublings int) int64 {
	least <<= m.random.IntN(doublings)
	return least + m.random.Int64N(least)
}

// pickWait returns an event at which a train waits for another, the longer the likelier, or else any event.
func (m *mover) pickWait() (e, blocker int32) {
	const tries = 8
	for try := 1; ; try++ {
		train, waited, count := m.random.IntN(len(m.Trains)), int64(0), 0
		e = m.first[train]
		for at := m.first[train]; at != none; at, count = m.events[at].next, count+1 {
			if wait := min(m.events[at].key.time()-m.alone(at).time(), 900); wait > 0 {
				if waited += wait + 60; m.random.Int64N(waited) < wait+60 {
					e = at
				}
			} else if waited == 0 && m.random.IntN(count+1) == 0 {
				e = at
			}
		}
		if m.steps += count / 4; waited > 0 && m.holdUp(e, 1) > 0 || try == tries || m.chance(10) {
			_, blocker = m.earliest(e)
			return e, blocker
		}
	}
}

// addStretch adds the part of a train that lies in a span of time, unless it has one already.
func (m *mover) addStretch(train int32, from, until int64) {
	if train == none || slices.ContainsFunc(m.stretches, func(s stretch) bool { return m.ops[s.from].train == train }) {
		return
	}
	part, last := stretch{m.first[train], m.first[train]}, m.first[train+1]-1
	for next := m.events[part.from].next; m.events[next].next != last && m.events[m.events[next].next].key.time() < from; next = m.events[next].next {
		part.from = next
	}
	for part.to = m.events[m.events[part.from].next].next; part.to != last && m.events[part.to].key.time() <= until; {
		part.to = m.events[part.to].next
	}
	m.stretches = append(m.stretches, part)
}

// neighbour returns a train that is next to one of the stretches in some order, the nearer in time the likelier.
func (m *mover) neighbour() (train int32) {
	part, least := m.stretches[m.random.IntN(len(m.stretches))], int64(math.MaxInt64)
	train = none
	for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
		for c := m.ops[e].claims; c < m.ops[e].end; c++ {
			for _, other := range [...]int32{m.places[c].ahead, m.places[c].behind} {
				if other == none || slices.ContainsFunc(m.stretches, func(s stretch) bool { return m.ops[s.from].train == m.claims[other].train }) {
					continue
				}
				apart := max(m.events[e].key-m.end(&m.claims[other]), m.events[m.claims[other].op].key-m.end(&m.claims[c])).time() + m.random.Int64N(600)
				if apart < least {
					train, least = m.claims[other].train, apart
				}
			}
		}
		m.steps++
	}
	return train
}

// worth is about what an event's wait costs its train.
func (m *mover) worth(e int32) int64 { return m.holdUp(e, m.events[e].key.time()-m.alone(e).time()) }

func (m *mover) choose() {
	m.search++
	e, blocker := m.pickWait()
	for rivals := 0; rivals < 8 && m.chance(dearerPercent); rivals++ {
		if other, its := m.pickWait(); m.worth(other) > m.worth(e) {
			e, blocker = other, its
		}
	}
	from, until := m.alone(e).time()-m.spread(leastReach, 6), m.events[e].key.time()+m.spread(leastReach, 6)
	if m.chance(toTheEndPercent) {
		until = Horizon
	}
	m.stretches = m.stretches[:0]
	m.addStretch(m.ops[e].train, from, until)
	if m.chance(blockerPercent) {
		m.addStretch(blocker, from, until)
	}
	for more := 0; more < 6 && m.chance(neighbourPercent); more++ {
		m.addStretch(m.neighbour(), from, until)
	}
	if m.chance(50) {
		m.random.Shuffle(len(m.stretches), func(a, b int) { m.stretches[a], m.stretches[b] = m.stretches[b], m.stretches[a] })
	}
}

// move reroutes a few stretches, and keeps the result if it adds no more than slack to the cost.
func (m *mover) move(slack int64) {
	before := m.cost
	m.choose()
	m.ghost(m.stretches)
	for _, part := range m.stretches {
		m.hasten(part)
	}
	possible := m.settle(math.MaxInt64)
	for _, part := range m.stretches {
		how := style{budget: (before+slack-m.cost)*5/4 + 20, mostHeld: m.spread(leastHeld, 4), patience: labelsPerEvent, regard: m.spread(leastRegard, 3)}
		for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
			how.budget += m.ops[e].fine(m.events[e].key.time())
		}
		if possible = possible && m.reroute(part, how) && m.settle(before+slack); !possible {
			m.undo(before)
			return
		}
	}
	m.journal = m.journal[:0]
}

// fastest returns the successor with the least time to the measured stretch's end.
func (m *mover) fastest(e int32) int32 {
	best, least := int32(none), int64(Horizon)
	for _, next := range m.ops[e].next {
		if next <= m.to && m.toGo[next-m.from] < least {
			best, least = next, m.toGo[next-m.from]
		}
	}
	return best
}

// hasten gives a ghost the fastest route, so that it shows the best that the train could do.
func (m *mover) hasten(part stretch) {
	m.stretch = part
	m.measure()
	for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
		m.cost -= m.ops[e].fine(m.events[e].key.time())
	}
	for e := part.from; ; e = m.events[e].next {
		next := m.fastest(e)
		if m.link(e, next); next == part.to {
			break
		}
		m.cost += m.ops[next].fine(m.events[next].key.time())
		m.retime(next, m.alone(next))
	}
	m.wake(part.from)
	m.wake(m.events[part.from].next)
	m.enqueue(part.to)
}
