package anneal

// kick makes a move that costs more, and mends the waits that it has stirred up until that stops paying.
// It keeps the outcome if that adds no more than slack. This is iterated local search (Lourenço and others, 2003).
func (m *mover) kick(slack int64) {
	const tries, patience, favourPercent = 4, 25, 50
	before := m.mark()
	began := m.steps
	e := m.pickDear(m.pickWait)
	for try := 0; try < tries && m.cost == before.cost; try++ {
		m.choose(e)
		m.redo(overdue/2, m.chance(favourPercent))
	}
	m.stirred = m.stirred[:0]
	m.stir(before)
	for idle := 0; idle < patience && m.cost > before.cost+slack && m.prune(); idle++ {
		step := m.mark()
		m.choose(m.pickDear(func() int32 { return m.stirred[m.random.IntN(len(m.stirred))] }))
		if m.redo(0, false) && m.cost < step.cost {
			idle = -1
			m.stir(step)
		}
	}
	if m.cost > before.cost+slack {
		m.undo(before)
	}
	m.journal = m.journal[:0]
	m.kickSteps = m.kickSteps + m.steps - began
}

// waits reports whether an event is on its train's route, and held up by another train.
func (m *mover) waits(e int32) bool {
	o := &m.ops[e]
	return o.claims < o.end && m.places[o.claims].listed && m.events[e].key.time() > m.alone(e).time()
}

// stir notes the waits that have grown later since a mark.
func (m *mover) stir(since mark) {
	for _, c := range m.journal[since.changes:] {
		if c.what == retimed && m.events[c.of].key > c.old && m.waits(c.of) {
			m.stirred = append(m.stirred, c.of)
		}
	}
	m.steps += (len(m.journal) - since.changes) / 8
}

// prune forgets the waits that are over, and reports whether any is left.
func (m *mover) prune() bool {
	kept := m.stirred[:0]
	for _, e := range m.stirred {
		if m.waits(e) {
			kept = append(kept, e)
		}
	}
	m.steps += len(m.stirred) / 8
	m.stirred = kept
	return len(kept) > 0
}
