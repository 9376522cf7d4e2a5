package petri

import (
	"context"
	"crypto/sha256"
	"slices"
)

// An Outcome is what playing a net in every order came to.
type Outcome struct {
	// Undecided is set if the search stopped before it had seen every order, and found no deadlock.
	Undecided bool
	Deadlock  *Deadlock
	// States counts the markings at which the order of firing had to be chosen.
	States int
	// Departures holds, by train and call, the first and last time at which it left. A call that
	// it never left is missing from the end.
	Departures [][][2]int
}

// A Holdup keeps one train from leaving a call before a time.
type Holdup struct{ Train, Call, Until int }

type run struct {
	Player
	initial *marking
	Outcome
	due, enabled []int
	claims       []claim
}

// mostBytes bounds the memory of one search.
const mostBytes = 300 << 20

// Play fires the net by the timed rules of CPN Tools: the clock moves only when nothing is enabled,
// and what is enabled may fire in any order. It follows every order that can change the outcome,
// depth first, and stops at the first deadlock, after mostStates choices, or at its limit of memory.
func (p *Player) Play(ctx context.Context, mostStates int, holdups ...Holdup) Outcome {
	const bytesPerSeen = 2 * sha256.Size
	r := p.newRun(holdups)
	seen, held := map[[sha256.Size]byte]bool{}, 0
	var open []*choice
	for m := r.start(); ; {
		trains := r.playToChoice(ctx, m)
		if ctx.Err() != nil {
			r.Undecided = true
			return r.Outcome
		}
		if trains == nil && len(m.about) > 0 {
			r.Deadlock = r.deadlock(m)
			return r.Outcome
		}
		if key := m.key(); trains != nil && !seen[key] {
			open = append(open, r.putBy(m, trains))
			seen[key], r.States, held = true, r.States+1, held+open[len(open)-1].bytes()+bytesPerSeen
			if r.Undecided = r.States > mostStates || held > mostBytes; r.Undecided {
				return r.Outcome
			}
		} else if len(open) == 0 {
			return r.Outcome
		} else {
			r.restore(m, open[len(open)-1])
		}
		top := open[len(open)-1]
		r.fire(m, top.trains[top.tried])
		if top.tried++; top.tried == len(top.trains) {
			open, held = open[:len(open)-1], held-top.bytes()
		}
	}
}

func (p *Player) newRun(holdups []Holdup) *run {
	r := &run{Player: *p}
	r.steps, r.Departures = slices.Clone(p.steps), make([][][2]int, len(p.steps))
	for _, h := range holdups {
		t := p.tokenOf[h.Train]
		r.steps[t] = slices.Clone(r.steps[t])
		for i, s := range r.steps[t] {
			if s.train == h.Train && s.call == h.Call && s.ends {
				r.steps[t][i].notBefore = max(s.notBefore, h.Until)
			}
		}
	}
	r.initial = r.start()
	return r
}

func (r *run) start() *marking {
	m := &marking{trains: make([]token, len(r.steps)), queues: make([]queue, r.rails), tracks: slices.Clone(r.tracks)}
	for t, train := range r.net.Trains {
		m.trains[t].stamp = int32(train.Stamp)
	}
	return m
}

func (r *run) record(t, call, time int) {
	if times := r.Departures[t]; call < len(times) {
		times[call] = [2]int{min(times[call][0], time), max(times[call][1], time)}
	} else {
		r.Departures[t] = append(times, [2]int{time, time})
	}
}

// playToChoice fires steps whose order cannot matter. It returns the trains among which it then
// must choose, or nil if the net is dead.
func (r *run) playToChoice(ctx context.Context, m *marking) []int {
	for ctx.Err() == nil {
		due, enabled := r.advance(m)
		if len(enabled) == 0 {
			return nil
		}
		r.listClaims(m, due)
		fired := false
		for _, t := range enabled {
			// The claims stay true of what is left of this instant, so they need not be listed again.
			for int(m.trains[t].step) < len(r.steps[t]) && r.readyAt(m, t) <= m.now && r.hasTokens(m, t) && !r.contested(m, t) {
				r.fire(m, t)
				fired = true
			}
		}
		if !fired {
			return r.rivals(enabled)
		}
	}
	return nil
}

// A claim is a track or a rail that a train may take or give back before the clock next moves.
type claim struct {
	train, resource int // a kind of track, or -1 - the place of a queue
	takes           bool
}

func (r *run) listClaims(m *marking, due []int) {
	r.claims = r.claims[:0]
	for _, t := range due {
		for _, s := range r.steps[t][m.trains[t].step:] {
			if s.notBefore > m.now {
				break
			}
			if s.takes != none || s.departs() {
				r.claims = append(r.claims, claim{t, max(s.takes, s.gives), s.takes != none})
			}
			if s.queue != none {
				r.claims = append(r.claims, claim{t, -1 - s.queue, s.joins})
			}
			if s.delay > 0 || s.until > m.now {
				break
			}
		}
	}
}

// contested reports whether a train's next step takes something that others may want in this
// instant, with too little for all. Any other step can only help the rest, so it may go first.
func (r *run) contested(m *marking, t int) bool {
	s := r.next(m, t)
	wanting := func(resource int) (others int32) {
		for _, c := range r.claims {
			if c.takes && c.resource == resource && c.train != t {
				others++
			}
		}
		return others
	}
	return s.takes != none && wanting(s.takes) >= m.tracks[s.takes] || s.joins && wanting(-1-s.queue) > 0
}

// rivals returns the enabled trains that share a claim with the first, directly or through others.
// The rest cannot affect them in this instant, and get their turn afterwards.
func (r *run) rivals(enabled []int) []int {
	group := []int{enabled[0]}
	for i := 0; i < len(group); i++ {
		for _, own := range r.claims {
			if own.train != group[i] {
				continue
			}
			for _, other := range r.claims {
				if other.resource == own.resource && !slices.Contains(group, other.train) {
					group = append(group, other.train)
				}
			}
		}
	}
	return slices.DeleteFunc(group, func(t int) bool { return !slices.Contains(enabled, t) })
}
