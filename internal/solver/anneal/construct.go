package anneal

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Start is a timetable to begin from. Its events, listed train by train, need only keep an order.
// The trains that are Loose are put in afresh among the rest.
type Start struct {
	Events []Event
	Loose  []bool
	starts []queued // in place of Events
}

// Loose trains go in by the time at which they set out, blurred by this many seconds or more.
const leastBlur = 8

// begin makes a first solution in so many attempts, or returns nil. With no events every train is loose.
// After each failure the train that found no path goes earlier, and more of the others come loose.
func (m *mover) begin(ctx context.Context, from Start, attempts, untilStep int) *Solution {
	order := make([]int32, len(m.Trains))
	loose := make([]bool, len(m.Trains))
	starts := append(m.startsOf(from.Events), from.starts...)
	setsOut := make([]int64, len(order))
	blur := m.spread(leastBlur, 8)
	for t, operations := range m.Trains {
		first := max(slices.IndexFunc(operations, func(o Operation) bool { return len(o.Uses) > 0 }), 0)
		order[t] = int32(t)
		loose[t] = starts == nil ||
			(from.Loose != nil && from.Loose[t])
		setsOut[t] = int64(operations[first].Earliest) + m.random.Int64N(blur)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(setsOut[a], setsOut[b]) })
	for ; attempts > 0 && m.steps < untilStep && ctx.Err() == nil; attempts-- {
		if m.load(slices.DeleteFunc(slices.Clone(starts), func(start queued) bool {
			return loose[m.ops[start.event].train]
		})) &&
			m.construct(ctx, order, loose) {
			return m.snapshot()
		}
		for t := range loose {
			loose[t] = loose[t] || m.chance(15)
		}
	}
	return nil
}

// construct puts the loose trains in one at a time.
func (m *mover) construct(ctx context.Context, order []int32, loose []bool) bool {
	starts := make([]int32, len(m.Trains))
	for t := range m.Trains {
		if loose[t] {
			starts[t] = m.addGhost(t)
		}
	}
	if !m.settle(math.MaxInt64) {
		return false
	}
	for i, t := range order {
		if loose[t] && (ctx.Err() != nil || !m.putIn(stretch{starts[t], m.first[t+1] - 1})) {
			to := m.random.IntN(i + 1)
			copy(order[to+1:], order[to:i])
			order[to] = t
			return false
		}
	}
	m.journal = m.journal[:0]
	return true
}

// putIn holds other trains up ever more freely until there is a path.
func (m *mover) putIn(part stretch) bool {
	const patience = 2000
	for _, how := range []style{
		{mostHeld: 1200, regard: 32}, {mostHeld: 7200, regard: 32}, {mostHeld: Horizon, regard: 16},
		{mostHeld: Horizon, regard: 1},
	} {
		m.journal = m.journal[:0]
		how.budget = math.MaxInt64 / 2
		how.patience = patience
		before := m.mark()
		if m.reroute(part, how) && m.settle(math.MaxInt64) {
			return true
		}
		m.undo(before)
	}
	return false
}

// addGhost gives a train its fastest route. Where it must start at once it keeps its claims, and the last such event is
// returned.
func (m *mover) addGhost(t int) (placed int32) {
	m.stretch = stretch{m.first[t], m.first[t+1] - 1}
	m.measure()
	placed = m.from
	for e := m.from; ; e = m.events[e].next {
		m.events[e].key = m.alone(e)
		m.wakeLinks(e)
		m.cost += m.ops[e].penalty(m.events[e].key.time())
		if e == m.to {
			return placed
		}
		if e > m.from && m.events[e].before == placed && len(m.ops[placed].next) == 1 &&
			m.Trains[t][e-m.from-1].Latest != nil {
			for c := m.ops[e].claims; c < m.ops[e].end; c++ {
				m.putInOrder(c, m.after(m.claims[c].resource, m.events[e].key))
			}
			placed = e
			m.enqueue(e)
		}
		m.join(e, m.fastest(e))
	}
}
