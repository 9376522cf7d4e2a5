package anneal

import (
	"cmp"
	"math"
	"slices"
)

// A Solution is a route for every train. It is never changed once made.
type Solution struct {
	// Cost is the sum of the penalties.
	Cost   int64
	starts []queued // train by train
	layout *layout
}

// Overdue reports whether some operation starts after its Latest, which the cost counts heavily.
func (s *Solution) Overdue() bool {
	return slices.ContainsFunc(s.Events(), func(e Event) bool {
		latest := s.layout.Trains[e.Train][e.Operation].Latest
		return latest != nil && e.Time > *latest
	})
}

// Events lists the starts in an order in which each resource is freed before it is taken.
func (s *Solution) Events() (events []Event) {
	for _, start := range slices.SortedStableFunc(slices.Values(s.starts), func(a, b queued) int {
		return cmp.Compare(a.key, b.key)
	}) {
		train := int(s.layout.ops[start.event].train)
		if index := int(start.event-s.layout.first[train]) - 1; index >= 0 && index < len(s.layout.Trains[train]) {
			events = append(events, Event{train, index, int(start.key.time())})
		}
	}
	return events
}

func (s *schedule) snapshot() *Solution {
	made := &Solution{Cost: s.cost, layout: s.layout}
	for t := range s.Trains {
		for e := s.first[t]; e != none; e = s.events[e].next {
			made.starts = append(made.starts, queued{s.events[e].key, e})
		}
	}
	s.steps += len(made.starts) / 4
	return made
}

func (s *schedule) clear() {
	for e := range s.events {
		s.events[e] = event{before: none, next: none}
	}
	for r := range s.orders {
		s.orders[r] = s.orders[r][:0]
	}
	for end := range s.eventAtEnd {
		s.eventAtEnd[end] = none
	}
	clear(s.places)
	s.cost = 0
	s.journal = s.journal[:0]
	s.queue = s.queue[:0]
	s.steps += len(s.events) / 8
}

// load takes the routes of some starts, and their order on every resource. It reports false if that has a ring.
func (s *schedule) load(starts []queued) bool {
	s.clear()
	for i, start := range starts {
		e := start.event
		s.events[e].key = start.key
		s.cost += s.ops[e].penalty(start.key.time())
		if i > 0 && s.ops[starts[i-1].event].train == s.ops[e].train {
			s.join(starts[i-1].event, e)
		}
	}
	for _, start := range slices.SortedStableFunc(slices.Values(starts), func(a, b queued) int {
		return cmp.Compare(a.key, b.key)
	}) {
		for c := s.ops[start.event].claims; c < s.ops[start.event].end; c++ {
			s.putInOrder(c, int32(len(s.orders[s.claims[c].resource])))
		}
		s.enqueue(start.event)
	}
	possible := s.settle(math.MaxInt64)
	s.journal = s.journal[:0]
	return possible
}

// startsOf turns events that are listed train by train, each in running order, into starts.
func (l *layout) startsOf(events []Event) (starts []queued) {
	for i, e := range events {
		if i == 0 || events[i-1].Train != e.Train {
			starts = append(starts, queued{0, l.first[e.Train]})
		}
		starts = append(starts, queued{
			keyAt(int64(e.Time)) + key(e.Operation+1), l.first[e.Train] + int32(e.Operation) + 1,
		})
		if i+1 == len(events) || events[i+1].Train != e.Train {
			starts = append(starts, queued{keyAt(int64(e.Time) + 1), l.first[e.Train+1] - 1})
		}
	}
	return starts
}
