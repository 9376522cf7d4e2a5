package anneal

import (
	"slices"
)

// A stretch is the part of a route between two events, which themselves stay.
type stretch struct{ from, to int32 }

// A label is a way to an operation. It is behind every claim that starts by rank, and ahead of the rest.
// Its rank stays below the start of those that it is ahead of, so the orders make no ring.
type label struct {
	time, cost  int64
	rank, limit key
	// later is the rank of the next place in the order, which is tried only once this one has been.
	later      key
	covered    bool
	op, parent int32
	followers  int32 // where its list starts: for each claim, the one behind it
	// held is the last two trains that it has held up, and what it has paid for each.
	held [2]payment
}

type payment struct {
	train int32
	paid  int64
}

// A style is how one path search weighs things.
type style struct {
	budget   int64 // no path may cost more
	mostHeld int64 // seconds by which it may hold another train up
	patience int   // labels for each event of the ghost
	regard   int64 // for other trains, in sixteenths
}

// A pathSearch is the memory of one.
type pathSearch struct {
	style
	stretch
	labels    []label
	followers []int32
	at        [][]int32 // by op, from the stretch's first: its labels
	toGo      []int64   // likewise: the least time to the stretch's end
	guides    []guide   // likewise
	open      heap      // labels by what they will cost in all
	route     []int32
}

// A guide is the ghost's first event beyond an operation, and its penalties from there to the stretch's end.
type guide struct {
	event     int32
	penalties int64
}

// reroute puts a ghost back by the cheapest path that it finds, and queues what that moves.
//
// It is A* (Hart, Nilsson and Raphael, 1968) over the places in each operation's order, with the ghost as its estimate.
func (m *mover) reroute(part stretch, how style) bool {
	m.style = how
	m.stretch = part
	m.search++
	m.measure()
	m.findGuides()
	start := &m.events[part.from]
	first := label{
		time:   start.key.time(),
		rank:   start.key,
		limit:  never,
		later:  never,
		op:     part.from,
		parent: none,
		held:   [2]payment{{train: none}, {train: none}},
	}
	m.labels = m.labels[:0]
	m.followers = m.followers[:0]
	for c := m.ops[part.from].claims; c < m.ops[part.from].end; c++ {
		behind := m.follower(c)
		m.followers = append(m.followers, behind)
		if behind != none && !m.claims[c].momentary {
			first.limit = min(first.limit, m.events[m.claims[behind].op].key)
		}
	}
	isToTheEnd := part.to == m.first[m.ops[part.to].train+1]-1
	m.open = m.open[:0]
	m.keep(&first)
	for left := how.patience * (len(m.route) + 10); len(m.open) > 0 && left > 0; left-- {
		l := m.open.pop()
		own := m.labels[l]
		if own.op == part.to {
			m.lay(l)
			return true
		}
		if m.frontier > 0 && own.time >= m.frontier && isToTheEnd && own.parent != none && !own.covered {
			m.layUpTo(l)
			return true
		}
		if own.later != never {
			m.extend(own.parent, own.op, own.later)
		}
		for _, next := range m.ops[own.op].next {
			if own.covered || next > part.to || m.toGo[next-part.from] >= Horizon {
				continue
			}
			if next == part.to {
				m.finish(l)
			} else {
				m.extend(l, next, max(own.rank,
					min(keyAt(max(own.time+m.ops[own.op].duration, m.ops[next].earliest)-m.mostHeld), own.limit-1)))
			}
		}
	}
	return false
}

func (m *mover) findGuides() {
	m.route = m.route[:0]
	m.guides = slices.Grow(m.guides[:0], len(m.toGo))[:len(m.toGo)]
	for e := m.from; e != m.to; e = m.events[e].next {
		m.route = append(m.route, e)
	}
	ahead := guide{event: m.to}
	next := len(m.route) - 1
	for i := len(m.toGo) - 1; i >= 0; i-- {
		e := m.from + int32(i)
		for ; next > 0 && m.route[next] > e && m.toGo[m.route[next]-m.from]+m.ops[e].duration <= m.toGo[i] &&
			(m.ops[e].duration > 0 || m.ops[e].penalties == nil ||
				slices.Contains(m.ops[e].next, m.route[next])); next-- {
			ahead = guide{
				m.route[next],
				ahead.penalties + m.ops[m.route[next]].penalty(m.events[m.route[next]].key.time()),
			}
		}
		m.guides[i] = ahead
	}
}

func (m *mover) measure() {
	n := int(m.to-m.from) + 1
	m.toGo = slices.Grow(m.toGo[:0], n)[:n]
	m.at = append(m.at, make([][]int32, max(n-len(m.at), 0))...)
	for i := n - 1; i >= 0; i-- {
		o := &m.ops[m.from+int32(i)]
		m.at[i] = m.at[i][:0]
		m.toGo[i] = Horizon
		if i == n-1 {
			m.toGo[i] = 0
		}
		for _, next := range o.next {
			if next <= m.to {
				m.toGo[i] = min(m.toGo[i], o.duration+m.toGo[next-m.from])
			}
		}
	}
	m.steps += n / 8
}

// pay charges a label for the trains behind its claims, if it frees them at a time: the momentary ones, or the rest.
func (m *mover) pay(next, of *label, time int64, momentary bool) {
	o := &m.ops[of.op]
	for i, behind := range m.followers[of.followers : of.followers+o.end-o.claims] {
		own := &m.claims[o.claims+int32(i)]
		if behind == none || own.momentary != momentary {
			continue
		}
		other := &m.claims[behind]
		cost := m.queueCost(behind, time+own.release)
		if cost == 0 {
			continue
		}
		if next.held[0].train != other.train {
			next.held[0], next.held[1] = next.held[1], next.held[0]
			if next.held[0].train != other.train {
				next.held[0] = payment{other.train, 0}
			}
		}
		if cost > next.held[0].paid {
			next.cost = next.cost + cost - next.held[0].paid
			next.held[0].paid = cost
		}
	}
}

// queueCost is the price of keeping a resource until a time from the train of a claim, and from all behind it that are
// due by then.
func (m *mover) queueCost(c int32, until int64) (cost int64) {
	for ; c != none && cost <= m.budget; c = m.follower(c) {
		seconds := until - m.events[m.claims[c].op].key.time()
		if seconds <= 0 {
			break
		}
		// A second that costs the train nothing may still be passed on to others.
		cost += (m.holdUp(m.claims[c].op, seconds) + seconds/16) * m.regard / 16
	}
	return cost
}

// enter puts a label behind the claims that start by its rank, and any more that this puts it behind.
// It returns the start of the first claim that it is then ahead of.
func (m *mover) enter(l *label) (soonest key) {
	o := &m.ops[l.op]
	m.waitForLinks(l)
	for again := true; again; again = l.rank >= soonest {
		soonest = never
		l.limit = never
		m.followers = m.followers[:l.followers]
		for c := o.claims; c < o.end; c++ {
			order := m.orders[m.claims[c].resource]
			behind := int32(none)
			at := int(m.after(m.claims[c].resource, l.rank))
			if i := slices.IndexFunc(order[at:], func(other int32) bool {
				return m.claims[other].train != o.train
			}); i >= 0 {
				behind = order[at+i]
				start := m.events[m.claims[behind].op].key
				soonest = min(soonest, start)
				if !m.claims[c].momentary {
					l.limit = min(l.limit, start)
				}
			}
			for at--; at >= 0 && m.claims[order[at]].train == o.train; {
				at--
			}
			m.followers = append(m.followers, behind)
			if at >= 0 {
				free, ended := m.freeAfter(order[at])
				l.time = max(l.time, free.time())
				l.rank = max(l.rank, ended)
			}
		}
		m.steps += 1 + int(o.end-o.claims)/2
	}
	return soonest
}

// outlook is what a label's train has yet to pay, within the stretch and beyond it.
func (m *mover) outlook(l *label) int64 {
	g := m.guides[l.op-m.from]
	return g.penalties + m.holdUp(g.event,
		l.time+m.toGo[l.op-m.from]-m.toGo[g.event-m.from]-m.events[g.event].key.time())
}

// extend tries the places in an operation's orders from a rank on, up to the first that holds nobody up.
func (m *mover) extend(parent, to int32, rank key) {
	from := m.labels[parent]
	o := &m.ops[to]
	for {
		next := from
		next.time = max(from.time+m.ops[from.op].duration, o.earliest)
		next.rank = rank
		next.op = to
		next.parent = parent
		next.followers = int32(len(m.followers))
		rank = m.enter(&next)
		if next.rank >= from.limit || next.time >= Horizon {
			return
		}
		m.pay(&next, &from, next.time, false)
		next.cost += o.penalty(next.time)
		if next.cost+m.outlook(&next) > m.budget {
			return
		}
		own := next.cost
		m.pay(&next, &next, next.time, true)
		m.pay(&next, &next, next.time+o.duration, false)
		next.later = never
		if next.cost == own && rank < from.limit {
			next.later = rank
		}
		m.keep(&next)
		if next.cost == own || rank >= from.limit {
			return
		}
	}
}

// finish joins a label to the event that ends the stretch, which keeps its place in every order.
func (m *mover) finish(parent int32) {
	from := m.labels[parent]
	o := &m.ops[m.to]
	next := from
	next.time = max(from.time+m.ops[from.op].duration, o.earliest)
	next.limit = never
	next.op = m.to
	next.parent = parent
	m.waitForLinks(&next)
	for c := o.claims; c < o.end; c++ {
		ahead := m.places[c].ahead
		for ahead != none && m.claims[ahead].train == o.train {
			ahead = m.places[ahead].ahead
		}
		if ahead != none {
			free, ended := m.freeAfter(ahead)
			next.time = max(next.time, free.time())
			next.rank = max(next.rank, ended)
		}
		if behind := m.follower(c); behind != none {
			next.limit = min(next.limit, m.events[m.claims[behind].op].key)
		}
	}
	if next.rank < min(from.limit, next.limit) {
		m.pay(&next, &from, next.time, false)
		next.later = never
		m.keep(&next)
	}
}

// keep opens a label. One that another covers is of use only for its later place.
func (m *mover) keep(next *label) {
	const secondsPerTie, tieBits = 32, 12
	list := &m.at[next.op-m.from]
	toGo := m.toGo[next.op-m.from]
	next.covered = slices.ContainsFunc(*list, func(l int32) bool {
		old := &m.labels[l]
		return old.time <= next.time && old.cost <= next.cost && old.limit >= next.limit
	})
	m.steps += len(*list) / 8
	if next.covered && next.later == never {
		return
	}
	total := next.cost + m.outlook(next)
	if total > m.budget {
		return
	}
	if !next.covered {
		*list = append(*list, int32(len(m.labels)))
	}
	// Of equal costs the faster comes first, and then the one that is further on.
	m.open.push(key(min(total+(next.time+toGo)/secondsPerTie, 1<<40)<<(tieBits+4)+min(toGo/8,
		1<<tieBits-1)<<4+int64(m.random.Uint32()&15)), int32(len(m.labels)))
	m.labels = append(m.labels, *next)
}

// lay makes a path the stretch's route, and puts its claims in order.
func (m *mover) lay(last int32) {
	for e := m.events[m.from].next; e != m.to; e = m.events[e].next {
		m.cost -= m.ops[e].penalty(m.events[e].key.time())
	}
	m.route = m.route[:0]
	for l := m.labels[last].parent; m.labels[l].parent != none; l = m.labels[l].parent {
		m.route = append(m.route, l)
	}
	before := m.from
	for _, l := range slices.Backward(m.route) {
		own := &m.labels[l]
		m.join(before, own.op)
		m.cost += m.ops[own.op].penalty(m.events[own.op].key.time())
		before = own.op
		m.retime(own.op, own.rank) // so that the orders stay in order of keys until all are in
		for c := m.ops[own.op].claims; c < m.ops[own.op].end; c++ {
			m.putBefore(c, m.followers[own.followers+c-m.ops[own.op].claims])
		}
	}
	for !slices.Contains(m.ops[before].next, m.to) { // a sweep leaves the rest as a ghost
		next := m.fastest(before)
		m.join(before, next)
		m.cost += m.ops[next].penalty(m.events[next].key.time())
		before = next
	}
	m.join(before, m.to)
	for e := m.events[m.from].next; e != m.to; e = m.events[e].next {
		k, _ := m.earliest(e)
		m.retime(e, k)
		m.wake(e)
	}
	m.enqueue(m.to)
	m.wake(m.to)
}

func (m *mover) putBefore(c, behind int32) {
	own := &m.claims[c]
	order := m.orders[own.resource]
	index := int32(len(order))
	if behind != none {
		index = m.indexOf(behind)
	}
	for index > 0 && m.claims[order[index-1]].train == own.train && m.claims[order[index-1]].op > own.op {
		index--
	}
	m.journal = append(m.journal, change{listed, c, index, 0})
	m.steps++
	m.putInOrder(c, index)
}
