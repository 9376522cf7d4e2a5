package petri

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
)

// A marking is the state of a net at one time.
type marking struct {
	now     int
	trains  []token
	tracks  []int32 // free, by kind
	queues  []queue // by rail
	about   []int   // the trains whose tokens are on the line, or are due to enter it
	entered int     // how many of the trains, in order of entry, have joined about
}

type token struct{ step, stamp int32 }

type queue struct {
	trains []int32 // never changed in place, so that copies can share it
	stamp  int
}

// A choice is a marking put by for later, and the trains that may fire first in it. It holds only
// what differs from an empty line, so its size follows the trains that are about and not the day's.
type choice struct {
	now, entered int
	about        []int
	tokens       []token
	places       []int32 // the rails that are in use
	queues       []queue
	taken        [][2]int32 // each kind of track that is in use, and how many are free
	trains       []int
	tried        int
}

func (c *choice) bytes() int {
	const own, perTrain, perQueue = 200, 24, 48
	return own + perTrain*(len(c.about)+len(c.taken)+len(c.trains)) + perQueue*len(c.queues)
}

func (r *run) putBy(m *marking, trains []int) *choice {
	c := &choice{now: m.now, entered: m.entered, about: slices.Clone(m.about), trains: slices.Clone(trains)}
	for _, t := range m.about {
		c.tokens = append(c.tokens, m.trains[t])
	}
	for place, q := range m.queues {
		if len(q.trains) > 0 || q.stamp > m.now {
			c.places, c.queues = append(c.places, int32(place)), append(c.queues, q)
		}
	}
	for kind, free := range m.tracks {
		if free != r.initial.tracks[kind] {
			c.taken = append(c.taken, [2]int32{int32(kind), free})
		}
	}
	return c
}

// restore sets a marking back to a choice that came before it.
func (r *run) restore(m *marking, c *choice) {
	for _, t := range r.entries[c.entered:max(m.entered, c.entered)] {
		m.trains[t] = r.initial.trains[t]
	}
	m.now, m.entered, m.about = c.now, c.entered, append(m.about[:0], c.about...)
	for i, t := range c.about {
		m.trains[t] = c.tokens[i]
	}
	clear(m.queues)
	for i, place := range c.places {
		m.queues[place] = c.queues[i]
	}
	copy(m.tracks, r.initial.tracks)
	for _, taken := range c.taken {
		m.tracks[taken[0]] = taken[1]
	}
}

// key is the same for two markings that have the same future. A stamp that has passed counts as now.
func (m *marking) key() [sha256.Size]byte {
	data := binary.AppendVarint(binary.AppendVarint(nil, int64(m.now)), int64(m.entered))
	for _, t := range m.about {
		for _, n := range []int{t, int(m.trains[t].step), max(int(m.trains[t].stamp), m.now)} {
			data = binary.AppendVarint(data, int64(n))
		}
	}
	for place, q := range m.queues {
		if len(q.trains) > 0 || q.stamp > m.now {
			data = binary.AppendVarint(binary.AppendVarint(data, int64(-1-place)), int64(max(q.stamp, m.now)))
			for _, t := range q.trains {
				data = binary.AppendVarint(data, int64(t))
			}
		}
	}
	return sha256.Sum256(data)
}

// readyAt is when a train's next step has all the time stamps that it needs.
func (r *run) readyAt(m *marking, t int) int {
	s := r.next(m, t)
	at := max(int(m.trains[t].stamp), s.notBefore)
	if s.queue != none {
		at = max(at, m.queues[s.queue].stamp)
	}
	return at
}

func (r *run) next(m *marking, t int) *step { return &r.steps[t][m.trains[t].step] }

// hasTokens reports whether a train's next step has the track and the rail that it needs.
func (r *run) hasTokens(m *marking, t int) bool {
	s := r.next(m, t)
	return (s.takes == none || m.tracks[s.takes] > 0) && len(r.aheadOnRail(m, t)) == 0
}

// aheadOnRail lists the trains that keep one from entering or leaving a rail.
func (r *run) aheadOnRail(m *marking, t int) []int32 {
	s := r.next(m, t)
	if s.queue == none {
		return nil
	}
	on := m.queues[s.queue].trains
	switch {
	case !s.joins:
		return on[:slices.Index(on, int32(t))]
	case s.needs == RailEmpty, s.needs == RailOwnWay && len(on) > 0 && r.next(m, int(on[0])).towards != s.towards:
		return on
	}
	return nil
}

func (r *run) fire(m *marking, t int) {
	s := r.next(m, t)
	if s.takes != none {
		m.tracks[s.takes]--
	}
	if s.departs() {
		m.tracks[s.gives]++
	}
	if s.ends {
		r.record(s.train, s.call, m.now)
	}
	if s.queue != none {
		q := &m.queues[s.queue]
		if q.stamp = m.now + s.queueDelay; s.joins {
			q.trains = append(slices.Clip(q.trains), int32(t))
		} else {
			q.trains = q.trains[1:]
		}
	}
	m.trains[t] = token{m.trains[t].step + 1, int32(max(m.now+s.delay, s.until))}
	if int(m.trains[t].step) == len(r.steps[t]) {
		m.about = slices.DeleteFunc(m.about, func(other int) bool { return other == t })
	}
}

// advance moves the clock to the first time at which a step is enabled. It lists the trains whose
// stamps have then passed, and those of them that can fire. With none, the net is dead.
func (r *run) advance(m *marking) (due, enabled []int) {
	for {
		for ; m.entered < len(r.entries) && r.net.Trains[r.entries[m.entered]].Stamp <= m.now; m.entered++ {
			m.about = append(m.about, r.entries[m.entered])
		}
		due, enabled = r.due[:0], r.enabled[:0]
		next := math.MaxInt
		if m.entered < len(r.entries) {
			next = r.net.Trains[r.entries[m.entered]].Stamp
		}
		for _, t := range m.about {
			if stamp := int(m.trains[t].stamp); stamp > m.now {
				next = min(next, stamp)
			} else if at := r.readyAt(m, t); at > m.now {
				next = min(next, at)
			} else if due = append(due, t); r.hasTokens(m, t) {
				enabled = append(enabled, t)
			}
		}
		if r.due, r.enabled = due, enabled; len(enabled) > 0 || next == math.MaxInt {
			return due, enabled
		}
		m.now = next
	}
}
