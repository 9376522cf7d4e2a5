package anneal

import (
	"math"
	"slices"
)

// pickWait returns an event at which a train waits for another, the longer the likelier, or else any event.
func (m *mover) pickWait() (e int32) {
	const tries = 8
	for try := 1; ; try++ {
		train := m.random.IntN(len(m.Trains))
		from := int64(math.MinInt64)
		if m.frontier > 0 {
			train = int(m.active[m.random.IntN(len(m.active))])
			from = m.frontier - m.sight.window
		}
		waited := int64(0)
		count := 0
		e = m.first[train]
		for at := m.first[train]; at != none; at, count = m.events[at].next, count+1 {
			if m.events[at].key.time() < from {
				continue
			}
			if m.frontier > 0 && m.isGhost(at) {
				break
			}
			if wait := min(m.events[at].key.time()-m.alone(at).time(), 900); wait > 0 {
				waited += wait + 60
				if m.random.Int64N(waited) < wait+60 {
					e = at
				}
			} else if waited == 0 && m.random.IntN(count+1) == 0 {
				e = at
			}
		}
		m.steps += count / 4
		if (waited > 0 && m.holdUp(e, 1) > 0) || try == tries || m.chance(10) {
			return e
		}
	}
}

// addStretch adds the part of a train that lies in a span of time, unless it has one already.
func (m *mover) addStretch(train int32, from, until int64) {
	if train == none || slices.ContainsFunc(m.stretches, func(s stretch) bool { return m.ops[s.from].train == train }) {
		return
	}
	part := stretch{m.first[train], m.first[train]}
	last := m.first[train+1] - 1
	for next := m.events[part.from].next; m.events[next].next != last &&
		m.events[m.events[next].next].key.time() < from && !m.isGhost(next); next = m.events[next].next {
		part.from = next
	}
	for part.to = m.events[m.events[part.from].next].next; part.to != last && m.events[part.to].key.time() <= until; {
		part.to = m.events[part.to].next
	}
	if m.frontier > 0 {
		if ghost := m.firstGhost(train); ghost != none && ghost <= part.to {
			part.to = last
		}
	}
	m.stretches = append(m.stretches, part)
}

// neighbour returns a train that is next to one of the stretches in some order, the nearer in time the likelier.
func (m *mover) neighbour() (train int32) {
	part := m.stretches[m.random.IntN(len(m.stretches))]
	least := int64(math.MaxInt64)
	train = none
	for e := m.events[part.from].next; e != part.to; e = m.events[e].next {
		if m.isGhost(e) {
			break
		}
		for c := m.ops[e].claims; c < m.ops[e].end; c++ {
			for _, other := range [...]int32{m.places[c].ahead, m.places[c].behind} {
				if other == none ||
					slices.ContainsFunc(m.stretches, func(s stretch) bool {
						return m.ops[s.from].train == m.claims[other].train
					}) {
					continue
				}
				apart := max(m.events[e].key-m.end(&m.claims[other]),
					m.events[m.claims[other].op].key-m.end(&m.claims[c])).time() +
					m.random.Int64N(600)
				if apart < least {
					train = m.claims[other].train
					least = apart
				}
			}
		}
		m.steps++
	}
	return train
}

// worth is about what an event's wait costs its train.
func (m *mover) worth(e int32) int64 { return m.holdUp(e, m.events[e].key.time()-m.alone(e).time()) }

// pickDear picks a few waits, and returns the dearest.
func (m *mover) pickDear(pick func() int32) int32 {
	m.search++
	e := pick()
	for rivals := 0; rivals < 8 && m.chance(dearerPercent); rivals++ {
		if other := pick(); m.worth(other) > m.worth(e) {
			e = other
		}
	}
	return e
}

// upstream returns the wait that made the blocker of another wait as late as it is, or none.
// That one may cost its own train nothing, and so would never be picked for itself.
func (m *mover) upstream(e int32) int32 {
	for c := m.ops[e].claims; c < m.ops[e].end; c++ {
		ahead := m.places[c].ahead
		if ahead == none || !m.places[c].listed || m.claims[ahead].train == m.ops[e].train {
			continue
		}
		if free, _ := m.freeAfter(ahead); free.time() < m.events[e].key.time() {
			continue
		}
		at := m.claims[ahead].op
		if !m.claims[ahead].momentary {
			at = m.events[at].next
		}
		for ; at != none && m.events[at].key.time() > m.ops[at].earliest; at = m.events[at].before {
			m.steps++
			if m.waits(at) {
				return at
			}
		}
	}
	return none
}

// choose lists the stretches to take out around a wait, or around one that led to it.
func (m *mover) choose(e int32) {
	until := m.events[e].key.time() + m.spread(leastReach, reachDoublings)
	for m.chance(upstreamPercent) {
		cause := m.upstream(e)
		if cause == none {
			break
		}
		e = cause
		if m.chance(50) {
			until = m.events[e].key.time() + m.spread(leastReach, reachDoublings)
		}
	}
	_, blocker := m.earliest(e)
	from := m.alone(e).time() - m.spread(leastReach, reachDoublings)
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
		m.random.Shuffle(len(m.stretches), func(a, b int) {
			m.stretches[a], m.stretches[b] = m.stretches[b], m.stretches[a]
		})
	}
}
