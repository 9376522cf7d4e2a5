package anneal

import (
	"context"
	"math"
	"slices"
)

// A sweep builds a solution in order of time, as a dispatcher would. Each train is placed only up to a frontier, and is
// a ghost beyond it. The waits just behind the frontier are annealed, and then the frontier moves on.
//
// A move in a whole solution must keep all the later meets where they are, and they hide most of what it would gain.
// In a sweep there are no later meets yet. This is known as a rolling horizon.
type sweep struct {
	// frontier is a time. It is 0 outside a sweep.
	frontier int64
	// active lists the trains that have a wait to improve on.
	active []int32
	sight  sight
}

// A sight is how one sweep weighs things. The values were found by trial on the benchmarks.
type sight struct {
	step   int64   // seconds by which the frontier moves
	window int64   // seconds behind it in which waits are annealed
	heat   float64 // times the mean cost of those waits
}

// usualSight does best on average. Others find what it misses.
var usualSight = sight{step: 600, window: 3600, heat: 0.35}

func (m *mover) drawSight() sight {
	const stepsInWindow = 4
	window := m.spread(usualSight.window, 2)
	return sight{step: window / stepsInWindow, window: window, heat: float64(m.spread(3, 4)) / 10}
}

// sweepThrough keeps a share of the events of a solution, from the earliest, and sweeps the rest.
// With nil it sweeps all.
// It returns nil if it runs into a deadlock that it cannot undo.
func (m *mover) sweepThrough(ctx context.Context, from *Solution, kept float64, stepsPerEvent int) *Solution {
	defer func() { m.frontier = 0 }()
	if !m.startSweep(from, kept) {
		return nil
	}
	const mostSetbacks = 20
	bound := m.cost
	setbacks := 0
	var stuckAt, back int64
	for ctx.Err() == nil {
		next := m.nextGhostTime()
		if next == math.MaxInt64 {
			m.journal = m.journal[:0]
			return m.snapshot()
		}
		m.frontier = max(m.frontier, next) + m.sight.step
		placed, stuck := m.placeUpToFrontier()
		if stuck != none {
			// A train with no way on has run into a deadlock. All go back, and further if that happens again.
			setbacks++
			if m.frontier > stuckAt {
				back = m.sight.window / 2
			}
			back *= 2
			stuckAt = max(stuckAt, m.frontier)
			cut := m.frontier - back
			if setbacks > mostSetbacks || !m.retreat(cut) {
				return nil
			}
			m.frontier = max(cut, 1)
			continue
		}
		m.annealBehindFrontier(stepsPerEvent*placed, bound)
	}
	return nil
}

func (m *mover) startSweep(from *Solution, kept float64) bool {
	if from == nil {
		m.clear()
		for t := range m.Trains {
			m.addGhost(t)
		}
		return m.settle(math.MaxInt64)
	}
	m.load(from.starts)
	var times []int64
	for _, start := range from.starts {
		if m.waits(start.event) {
			times = append(times, start.key.time())
		}
	}
	if times == nil {
		return false
	}
	slices.Sort(times)
	cut := times[int(kept*float64(len(times)))] - m.sight.step
	m.frontier = Horizon
	isPossible := m.retreat(cut)
	m.frontier = 0
	return isPossible
}

func (m *mover) routeOf(train int32) []int32 {
	m.route = m.route[:0]
	for e := m.first[train]; e != none; e = m.events[e].next {
		m.route = append(m.route, e)
	}
	return m.route
}

// isGhost reports whether an event has claims that are in no order.
func (s *schedule) isGhost(e int32) bool {
	o := &s.ops[e]
	return o.claims < o.end && !s.places[o.claims].listed
}

// firstGhost returns none for a train that is wholly placed.
func (m *mover) firstGhost(train int32) int32 {
	e := m.first[train]
	for e != none && !m.isGhost(e) {
		e = m.events[e].next
	}
	return e
}

func (m *mover) nextGhostTime() int64 {
	next := int64(math.MaxInt64)
	for t := range int32(len(m.Trains)) {
		if e := m.firstGhost(t); e != none {
			next = min(next, m.events[e].key.time())
		}
	}
	return next
}

// placeUpToFrontier extends each train in turn, and counts the events that this places.
func (m *mover) placeUpToFrontier() (placed int, stuck int32) {
	var waiting []int32
	for t := range int32(len(m.Trains)) {
		for e := m.firstGhost(t); e != none && m.events[e].key.time() < m.frontier; e = m.events[e].next {
			placed++
			if !slices.Contains(waiting, t) {
				waiting = append(waiting, t)
			}
		}
	}
	m.random.Shuffle(len(waiting), func(a, b int) { waiting[a], waiting[b] = waiting[b], waiting[a] })
	for _, train := range waiting {
		if !m.extendTrain(train, leastReach) && !m.extendTrain(train, m.sight.window) {
			return placed, train
		}
	}
	return placed, none
}

// extendTrain places a train up to the frontier, and may change its last steps to do so.
func (m *mover) extendTrain(train int32, back int64) bool {
	ghost := m.firstGhost(train)
	if ghost == none {
		return true
	}
	m.stretches = m.stretches[:0]
	m.addStretch(train, m.events[ghost].key.time()-back, Horizon)
	m.ghost(m.stretches)
	m.hasten(m.stretches[0])
	return m.settle(math.MaxInt64) && m.putIn(m.stretches[0])
}

// retreat makes all trains ghosts from a time on, and reports whether it could.
func (m *mover) retreat(from int64) bool {
	m.stretches = m.stretches[:0]
	for t := range int32(len(m.Trains)) {
		route := m.routeOf(t)
		if m.events[route[len(route)-2]].key.time() >= from && m.events[route[1]].key.time() < m.frontier {
			m.addStretch(t, from, Horizon)
		}
	}
	m.ghost(m.stretches)
	for _, part := range m.stretches {
		m.hasten(part)
	}
	return m.settle(math.MaxInt64)
}

func (m *mover) annealBehindFrontier(steps int, bound int64) {
	m.journal = m.journal[:0]
	m.search++
	m.active = m.active[:0]
	var worth, waits int64
	for t := range int32(len(m.Trains)) {
		before := waits
		for e := m.first[t]; e != none; e = m.events[e].next {
			if m.events[e].key.time() >= m.frontier-m.sight.window && m.waits(e) {
				worth += min(m.worth(e), overdue)
				waits++
			}
		}
		if waits > before {
			m.active = append(m.active, t)
		}
	}
	if worth == 0 {
		return
	}
	warmth := m.sight.heat * float64(worth) / float64(waits)
	for began := m.steps; m.steps < began+steps && m.cost > bound; {
		left := 1 - float64(m.steps-began)/float64(steps)
		m.move(int64(warmth * left * left * m.random.ExpFloat64()))
	}
}

// layUpTo makes a path the route as far as the frontier, and leaves the rest of the stretch as a ghost.
func (m *mover) layUpTo(last int32) {
	m.labels = append(m.labels, label{op: m.to, parent: last})
	m.lay(int32(len(m.labels) - 1))
}
