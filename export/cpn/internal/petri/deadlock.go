package petri

import (
	"cmp"
	"slices"
)

// A Deadlock is a set of trains, each of which waits for something that only others of them hold.
type Deadlock struct {
	Time  int // at which the last of them began to wait
	Stuck []Stuck
}

// Stuck is one train of a deadlock.
type Stuck struct {
	Train int
	// It is at Call and waits for the rail beyond, or is on the rail before Call and waits to get in.
	Call   int
	OnRail bool
	For    []int // the trains that hold what it waits for
}

// holds reports whether a train has a token of a kind of track.
func (r *run) holds(m *marking, t, track int) bool {
	for _, s := range slices.Backward(r.steps[t][:m.trains[t].step]) {
		if s.takes != none || s.departs() {
			return s.takes == track
		}
	}
	return false
}

func (r *run) stuck(m *marking, t int) Stuck {
	s := r.next(m, t)
	stuck := Stuck{Train: t, Call: s.call, OnRail: s.takes != none}
	for _, ahead := range r.aheadOnRail(m, t) {
		stuck.For = append(stuck.For, int(ahead))
	}
	if stuck.For == nil {
		stuck.For = slices.DeleteFunc(slices.Clone(m.about), func(other int) bool { return !r.holds(m, other, s.takes) })
	}
	return stuck
}

// deadlock finds the cause of a dead marking. Later trains have piled up behind it by then, so
// it takes the set that was complete first.
func (r *run) deadlock(m *marking) *Deadlock {
	waits := map[int]Stuck{}
	for _, t := range m.about {
		waits[t] = r.stuck(m, t)
	}
	var first *Deadlock
	for _, t := range m.about {
		d := &Deadlock{Stuck: []Stuck{waits[t]}}
		in := map[int]bool{t: true}
		for i := 0; i < len(d.Stuck); i++ {
			d.Time = max(d.Time, r.readyAt(m, d.Stuck[i].Train))
			for _, other := range d.Stuck[i].For {
				if !in[other] {
					in[other], d.Stuck = true, append(d.Stuck, waits[other])
				}
			}
		}
		if first == nil || cmp.Or(cmp.Compare(d.Time, first.Time), cmp.Compare(len(d.Stuck), len(first.Stuck))) < 0 {
			first = d
		}
	}
	for i := range first.Stuck { // from tokens to the trains that they now are
		stuck := &first.Stuck[i]
		stuck.Train = r.next(m, stuck.Train).train
		for j, other := range stuck.For {
			stuck.For[j] = r.next(m, other).train
		}
	}
	return first
}
