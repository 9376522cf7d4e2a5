package fleet

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// joinWithEmptyRuns makes the turns that are too short to go anywhere in. It then joins the duties that are left,
// into as few as can be and with the fewest empty metres, and times the empty runs that this needs.
func (y *Yard) joinWithEmptyRuns(turns []turn) {
	var long []turn
	for _, t := range turns {
		if y.waitOf(t) >= y.ways.roundTrip[y.runs[t.in].terminus()] {
			long = append(long, t)
		} else {
			y.join(t)
		}
	}
	// A long wait that has no room is not free, so each is tried before the matching counts on it.
	mark := y.mark()
	long = slices.DeleteFunc(long, func(t turn) bool { return !y.join(t) })
	y.rollBack(mark)

	m := y.newMatching(long)
	for m.augment() {
		y.finder.Steps += len(m.ends) * len(m.starts) / 16
	}
	chosen := m.turns()
	slices.SortStableFunc(chosen, func(a, b turn) int { return y.waitOf(a) - y.waitOf(b) })
	chosen = slices.DeleteFunc(chosen, func(t turn) bool { return slices.Contains(long, t) && y.join(t) })
	for _, t := range chosen {
		y.transferBetween(t)
	}
}

// looseEnds lists the runs whose vehicles have no more work, the latest first, and those that have no vehicle yet,
// the earliest first.
func (y *Yard) looseEnds() (ends, starts []runID) {
	for id := range runID(len(y.runs)) {
		if y.runs[id].next == noRun {
			ends = append(ends, id)
		}
		if y.runs[id].before == noRun {
			starts = append(starts, id)
		}
	}
	slices.SortStableFunc(ends, func(a, b runID) int { return y.runs[b].end().Arrive - y.runs[a].end().Arrive })
	return ends, starts
}

// A matching gives starts the vehicles of ends. It is the method of successive shortest paths (Ahuja, Magnanti
// and Orlin, 1993): each step joins two more duties, and the metres stay the least for that number of turns.
type matching struct {
	ends, starts []runID
	// edges lists, for each start, the ends that can reach it.
	edges          [][]edge
	startOf, endOf []int // -1 where there is none
	metresOf       []int // by end: those of its present turn
}

type edge struct{ end, metres int }

func (y *Yard) newMatching(free []turn) *matching {
	m := &matching{}
	m.ends, m.starts = y.looseEnds()
	m.edges = make([][]edge, len(m.starts))
	m.startOf = slices.Repeat([]int{-1}, len(m.ends))
	m.endOf = slices.Repeat([]int{-1}, len(m.starts))
	m.metresOf = make([]int, len(m.ends))
	for _, t := range free {
		end := slices.Index(m.ends, t.in)
		start := slices.Index(m.starts, t.out)
		m.startOf[end] = start
		m.endOf[start] = end
	}
	for start, out := range m.starts {
		for end, in := range m.ends {
			if m.endOf[start] == end {
				m.edges[start] = append(m.edges[start], edge{end, 0})
			} else if metres, reaches := y.leastMetres(turn{in, out}); reaches {
				m.edges[start] = append(m.edges[start], edge{end, metres})
			}
		}
	}
	y.finder.Steps += len(m.ends) * len(m.starts) / 4
	return m
}

// leastMetres is what a turn would need on an empty line. It does not count on a track to wait on for long.
func (y *Yard) leastMetres(t turn) (metres int, reaches bool) {
	wait := y.waitOf(t)
	if wait < 0 || y.runs[t.in].stock() != y.runs[t.out].stock() {
		return 0, false
	}
	for _, way := range y.transfersFor(t) {
		staysOnTrack := way.metres == 0 && !y.ample[way.via]
		if way.seconds <= wait && !staysOnTrack && (way.metres > 0 || y.canTurn(t)) {
			return way.metres, true
		}
	}
	return 0, false
}

// augment gives one more start a vehicle, and reports whether it could.
func (m *matching) augment() bool {
	toStart := slices.Repeat([]int{model.Never}, len(m.starts))
	toEnd := slices.Repeat([]int{model.Never}, len(m.ends))
	type step struct{ start, metres int }
	reachedBy := make([]step, len(m.ends))
	var queue []int
	for start, end := range m.endOf {
		if end < 0 {
			toStart[start] = 0
			queue = append(queue, start)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		start := queue[0]
		for _, e := range m.edges[start] {
			distance := toStart[start] + e.metres
			if e.end == m.endOf[start] || distance >= toEnd[e.end] {
				continue
			}
			toEnd[e.end] = distance
			reachedBy[e.end] = step{start, e.metres}
			if robbed := m.startOf[e.end]; robbed >= 0 {
				toStart[robbed] = distance - m.metresOf[e.end]
				queue = append(queue, robbed)
			}
		}
	}
	nearest := -1
	for end, distance := range toEnd {
		if m.startOf[end] < 0 && distance < model.Never && (nearest < 0 || distance < toEnd[nearest]) {
			nearest = end
		}
	}
	for end := nearest; end >= 0; {
		by := reachedBy[end]
		given := m.endOf[by.start]
		m.endOf[by.start] = end
		m.startOf[end] = by.start
		m.metresOf[end] = by.metres
		end = given
	}
	return nearest >= 0
}

func (m *matching) turns() (turns []turn) {
	for start, end := range m.endOf {
		if end >= 0 {
			turns = append(turns, turn{m.ends[end], m.starts[start]})
		}
	}
	return turns
}
