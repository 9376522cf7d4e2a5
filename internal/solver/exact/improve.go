package exact

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// An improver is a large neighbourhood search (Shaw, 1998). It frees a few trains, or a stretch of time, and solves
// that part exactly while
// the rest keep their order. Each worker has one, with a graph of its own.
type improver struct {
	*brancher
	random *rand.Rand
	start  temporal.Mark

	current *solution
	// size is how much each kind of neighbourhood frees. It grows while they are solved in time.
	size  [neighbourhoods]int
	freed []model.Interval // by train: its calls are free while they fall in this
	idle  int              // neighbourhoods since the last gain
}

const (
	someTrains = iota
	someTrainsFromThen
	stretchOfTime
	neighbourhoods
)

const (
	stepsPerCall  = 30 // that one neighbourhood may take
	triesPerTrain = 2  // with no gain, before a kick
)

func newImprover(ctx context.Context, g *graph, seed, worker uint64) *improver {
	return &improver{
		brancher: newBrancher(ctx, g), random: rand.New(rand.NewPCG(seed, worker)), start: g.Mark(),
		size: [neighbourhoods]int{30, 40, 30}, freed: make([]model.Interval, len(g.Trains)),
	}
}

// prove searches the whole problem for anything cheaper than cutoff. If it finishes with guessed
// unset, there is nothing cheaper than what it found.
func (m *improver) prove(cutoff int64, steps int) (found *solution, finished bool) {
	defer m.Undo(m.start)
	m.guessed = false
	m.touchAll(everyCall)
	found = m.solve(cutoff, steps)
	return found, m.finished
}

// improve tries neighbourhoods for so many steps, and returns the best timetable that it saw.
func (m *improver) improve(best *solution, steps int) *solution {
	if m.current == nil || (m.idle == 0 && best.cost < m.current.cost) {
		m.current = best
	}
	for end := m.Steps + steps; m.Steps < end && m.ctx.Err() == nil; {
		m.idle++
		if m.idle > triesPerTrain*len(m.Trains) {
			m.current = m.kick(best)
			m.idle = 1
		}
		kind := m.random.IntN(neighbourhoods)
		m.choose(kind)
		if found := m.solvePart(m.current.cost); found != nil {
			m.current = found
			m.idle = 1
		}
		if m.finished {
			m.size[kind] = min(m.size[kind]+1, 20*len(m.Trains))
		} else {
			m.size[kind] = max(m.size[kind]*15/16-1, 20)
		}
		if m.current.cost < best.cost {
			best = m.current
		}
	}
	return best
}

// kick leaves a dead end: it makes one late train give way to no other, and takes what comes.
func (m *improver) kick(from *solution) *solution {
	m.current = from
	m.choose(someTrains)
	favoured := m.calls[m.seed()].train
	m.freed[favoured] = model.Interval{From: -model.Never, Until: model.Never}
	for t := range m.ranks {
		m.ranks[t] = 1
	}
	m.ranks[favoured] = 0
	m.anyOne = true
	found := m.solvePart(impossible)
	clear(m.ranks)
	m.anyOne = false
	if found == nil {
		return from
	}
	return found
}

func (m *improver) isFree(c int) bool {
	call := &m.calls[c]
	span := m.freed[call.train]
	visit := m.current.visit(call)
	return visit.Depart >= span.From && visit.Arrive < span.Until
}

func (m *improver) solvePart(cutoff int64) *solution {
	defer m.Undo(m.start)
	m.finished = true
	if !m.follow(m.current, m.isFree) {
		return nil
	}
	m.touchAll(func(c int) bool { return m.isFree(c) || (m.calls[c].index > 0 && m.isFree(c-1)) })
	return m.solve(cutoff, stepsPerCall*len(m.calls))
}

// seed picks a call at which a train loses time to others, if it can find one.
func (m *improver) seed() int {
	c := 0
	for range 200 {
		c = m.random.IntN(len(m.calls))
		call := &m.calls[c]
		lost := func(e int) int { return m.timeUnder(m.current, e) - m.root[e] }
		if call.leg != nil && lost(arrivalOf(c+1)) > lost(arrivalOf(c))*min(call.index, 1) && m.isLate(call.train) {
			break
		}
	}
	return c
}

func (m *improver) isLate(t int) bool {
	for i, visit := range m.current.paths[t] {
		if e := arrivalOf(m.first[t] + i); m.Penalties[e].At(visit.Arrive) > m.Penalties[e].At(m.root[e]) {
			return true
		}
	}
	return false
}

// choose frees the next neighbourhood. Its size is in tenths of a train, or in minutes.
func (m *improver) choose(kind int) {
	clear(m.freed)
	c := m.seed()
	time := m.current.visit(&m.calls[c]).Arrive
	if kind == stretchOfTime {
		length := 60 * m.size[kind]
		from := time - m.random.IntN(length)
		for t := range m.freed {
			m.freed[t] = model.Interval{From: from, Until: from + length}
		}
		return
	}
	span := model.Interval{From: -model.Never, Until: model.Never}
	if kind == someTrainsFromThen {
		span.From = time - m.random.IntN(1800)
	}
	chosen := []int{m.calls[c].train}
	m.freed[chosen[0]] = span
	want := 1 + m.random.IntN(m.size[kind]/10) + 1
	for try := 0; len(chosen) < want && try < 8*want; try++ {
		if t := m.neighbour(c); t >= 0 && !slices.Contains(chosen, t) {
			chosen = append(chosen, t)
			m.freed[t] = span
		}
		t := chosen[m.random.IntN(len(chosen))]
		c = m.first[t] + m.random.IntN(m.first[t+1]-m.first[t])
	}
}

// neighbour returns a train that is at the station of a call at nearly the same time, or -1.
func (m *improver) neighbour(c int) int {
	own := m.current.visit(&m.calls[c])
	nearest := -1
	least := model.Never
	others := m.stations[m.calls[c].station].calls
	m.Steps += len(others) / 4
	for _, o := range others {
		call := &m.calls[o]
		theirs := m.current.visit(call)
		apart := max(theirs.Arrive-own.Depart, own.Arrive-theirs.Depart, 0) + m.random.IntN(300)
		if m.freed[call.train] == (model.Interval{}) && apart < least {
			nearest = call.train
			least = apart
		}
	}
	return nearest
}
