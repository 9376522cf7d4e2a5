package anneal

import "slices"

// A schedule is a route for each train and an order on each resource, with every event as early as those allow.
// A stretch of a route may be a ghost, which has times but is in no order.
type schedule struct {
	*layout
	events  []event
	places  []place   // by claim
	orders  [][]int32 // by resource: its claims in order
	fingers []int32   // by resource: the last answer of after
	cost    int64
	steps   int

	// eventAtEnd holds, for each end of each link, the one of its operations that is on the route, or none.
	eventAtEnd []int32

	journal []change
	queue   heap
	pass    uint32
}

type event struct {
	key          key
	before, next int32 // on its train's route
	pass         uint32
	visits       uint8
	queued       bool
}

type place struct {
	ahead, behind int32 // the claims before and after it
	listed        bool
}

type change struct {
	what      uint8
	of, index int32
	old       key
}

const (
	retimed uint8 = iota
	joined
	listed
	unlisted
	endTaken
)

func newSchedule(l *layout) *schedule {
	return &schedule{
		eventAtEnd: slices.Repeat([]int32{none}, 2*len(l.Links)),
		layout:     l,
		events:     make([]event, len(l.ops)),
		places:     make([]place, len(l.claims)),
		orders:     make([][]int32, l.Resources),
		fingers:    make([]int32, l.Resources),
	}
}

// end is the key at which a claim's release starts to run.
func (s *schedule) end(c *claim) key {
	if c.momentary {
		return s.events[c.op].key
	}
	return s.events[s.events[c.op].next].key
}

// freeAfter returns when a resource is free of the train that has a claim, counting its claims just before that too.
func (s *schedule) freeAfter(c int32) (free, ended key) {
	for train := s.claims[c].train; c != none && s.claims[c].train == train; c = s.places[c].ahead {
		end := s.end(&s.claims[c])
		free = max(free, end.plus(s.claims[c].release))
		ended = max(ended, end)
	}
	return free, ended
}

// alone is the earliest that an event's own train can get to it.
func (s *schedule) alone(e int32) key {
	if before := s.events[e].before; before != none {
		return max(keyAt(s.ops[e].earliest), s.events[before].key.plus(s.ops[before].duration))
	}
	return keyAt(s.ops[e].earliest)
}

// earliest also returns the other train that it waits for, if any.
func (s *schedule) earliest(e int32) (earliest key, blocker int32) {
	o := &s.ops[e]
	earliest = s.alone(e)
	blocker = none
	if ready, awaited := s.afterLinks(e); awaited != none && ready > earliest {
		earliest = ready
		blocker = s.ops[awaited].train
	}
	for c := o.claims; c < o.end; c++ {
		if p := &s.places[c]; p.listed && p.ahead != none && s.claims[p.ahead].train != o.train {
			if free, _ := s.freeAfter(p.ahead); free > earliest {
				earliest = free
				blocker = s.claims[p.ahead].train
			}
		}
	}
	return earliest, blocker
}

// follower returns the first claim of another train behind one, or none.
func (s *schedule) follower(c int32) int32 {
	train := s.claims[c].train
	for c != none && s.claims[c].train == train {
		c = s.places[c].behind
	}
	return c
}

// wake queues the events that wait for one.
func (s *schedule) wake(e int32) {
	s.enqueue(s.events[e].next)
	for to := range s.linkedFrom(e) {
		s.enqueue(to)
	}
	for _, of := range [...]int32{s.events[e].before, e} {
		if of == none {
			continue
		}
		for c := s.ops[of].claims; c < s.ops[of].end; c++ {
			if s.places[c].listed && s.claims[c].momentary == (of == e) {
				if behind := s.follower(c); behind != none {
					s.enqueue(s.claims[behind].op)
				}
			}
		}
	}
}

func (s *schedule) retime(e int32, k key) {
	at := &s.events[e]
	if o := &s.ops[e]; o.penalties != nil {
		s.cost += o.penalty(k.time()) - o.penalty(at.key.time())
	}
	s.journal = append(s.journal, change{retimed, e, 0, at.key})
	at.key = k
}

// settle times the queued events again, and all that they move. It reports false, and must be undone,
// if the cost passes a cutoff or some events wait for each other in a ring.
func (s *schedule) settle(cutoff int64) bool {
	const mostVisits = 12
	s.pass++
	possible := true
	for len(s.queue) > 0 {
		e := s.dequeue()
		if !possible {
			continue
		}
		s.steps++
		if k, _ := s.earliest(e); k != s.events[e].key {
			at := &s.events[e]
			if at.pass != s.pass {
				at.pass = s.pass
				at.visits = 0
			}
			at.visits++
			s.retime(e, k)
			s.wake(e)
			possible = at.visits <= mostVisits && s.cost <= cutoff
		}
	}
	return possible && s.cost <= cutoff
}

// join makes one event the next after another on their train's route.
func (s *schedule) join(e, next int32) {
	s.takeEnds(next)
	s.journal = append(s.journal, change{joined, e, s.events[e].next, key(s.events[next].before)})
	s.events[e].next = next
	s.events[next].before = e
}

func (s *schedule) putInOrder(c, index int32) {
	order := &s.orders[s.claims[c].resource]
	*order = slices.Insert(*order, int(index), c)
	own := place{none, none, true}
	if index > 0 {
		own.ahead = (*order)[index-1]
		s.places[own.ahead].behind = c
	}
	if int(index)+1 < len(*order) {
		own.behind = (*order)[index+1]
		s.places[own.behind].ahead = c
	}
	s.places[c] = own
}

func (s *schedule) takeFromOrder(c, index int32) {
	order := &s.orders[s.claims[c].resource]
	own := s.places[c]
	*order = slices.Delete(*order, int(index), int(index)+1)
	s.places[c].listed = false
	if own.ahead != none {
		s.places[own.ahead].behind = own.behind
	}
	if own.behind != none {
		s.places[own.behind].ahead = own.ahead
	}
}

// after returns the place on a resource of the first claim that starts after a key. It walks from
// the last answer, which is nearly always close.
func (s *schedule) after(resource int32, k key) int32 {
	order := s.orders[resource]
	at := min(int(s.fingers[resource]), len(order))
	for at > 0 && s.events[s.claims[order[at-1]].op].key > k {
		at--
	}
	for at < len(order) && s.events[s.claims[order[at]].op].key <= k {
		at++
	}
	s.fingers[resource] = int32(at)
	return int32(at)
}

// indexOf finds a listed claim. Its key is only a hint, since it may be out of date.
func (s *schedule) indexOf(c int32) int32 {
	own := &s.claims[c]
	order := s.orders[own.resource]
	hint := s.after(own.resource, s.events[own.op].key) - 1
	if hint >= 0 && order[hint] == c {
		return hint
	}
	return int32(slices.Index(order, c))
}

// ghost takes the events within some stretches out of every order, and queues those that were behind them.
func (s *schedule) ghost(parts []stretch) {
	first := len(s.journal)
	for _, part := range parts {
		for e := s.events[part.from].next; e != part.to; e = s.events[e].next {
			for c := s.ops[e].claims; c < s.ops[e].end && s.places[c].listed; c++ {
				index := s.indexOf(c)
				s.journal = append(s.journal, change{unlisted, c, index, 0})
				s.steps++
				s.takeFromOrder(c, index)
			}
		}
	}
	for _, gone := range s.journal[first:] {
		if behind := s.places[gone.of].behind; behind != none && s.places[behind].listed {
			s.enqueue(s.claims[behind].op)
		}
	}
}

// A mark is a state to come back to, until the journal is cleared.
type mark struct {
	changes int
	cost    int64
}

func (s *schedule) mark() mark { return mark{len(s.journal), s.cost} }

func (s *schedule) undo(to mark) {
	for _, c := range slices.Backward(s.journal[to.changes:]) {
		switch c.what {
		case retimed:
			s.events[c.of].key = c.old
		case joined:
			s.events[s.events[c.of].next].before = int32(c.old)
			s.events[c.of].next = c.index
		case endTaken:
			s.eventAtEnd[c.of] = c.index
		case listed:
			s.takeFromOrder(c.of, c.index)
		case unlisted:
			s.putInOrder(c.of, c.index)
		}
	}
	s.steps += (len(s.journal) - to.changes) / 8
	s.journal = s.journal[:to.changes]
	s.cost = to.cost
}
