package anneal

// A price estimates what holding up an event costs its train: each penalty ahead starts to grow once
// the delay has used up the waits before it. Penalties with like margins are taken together.
type price struct {
	search         uint32
	weight, margin [len(margins)]int64
}

var margins = [...]int64{20, 120, 400, 1200, 4000}

// A pricer works each price out once for a search.
type pricer struct {
	prices []price // by op
	search uint32
}

func (m *mover) priceOf(e int32) *price {
	const secondsForOnce = 60 // a fixed penalty counts as if it built up over so long
	p := &m.prices[e]
	if p.search == m.search {
		return p
	}
	*p = price{search: m.search}
	walked := 0
	for waited := int64(0); e != none; walked++ {
		at := &m.events[e]
		for _, f := range m.ops[e].penalties {
			spare := int64(f.Due) - at.key.time()
			weight := int64(f.Weight)
			if spare > 0 && f.Once > 0 {
				weight += int64(f.Once/secondsForOnce + 1)
			}
			p.charge(weight, waited+max(spare, 0))
		}
		for to, gap := range m.linkedFrom(e) {
			p.add(m.priceOf(to), waited+max(m.events[to].key.time()-at.key.time()-gap, 0))
		}
		if at.next != none {
			waited += m.events[at.next].key.time() - at.key.time() - m.ops[e].duration
		}
		e = at.next
	}
	m.steps += walked / 8
	return p
}

// add takes in the price of another train, which is held up once a delay has used up some slack.
func (p *price) add(other *price, slack int64) {
	for k, weight := range other.weight {
		if weight > 0 {
			p.charge(weight, other.margin[k]/weight+slack)
		}
	}
}

// charge adds a weight for each second of delay beyond a margin.
func (p *price) charge(weight, margin int64) {
	k := 0
	for k < len(margins)-1 && margin >= margins[k] {
		k++
	}
	p.weight[k] += weight
	p.margin[k] += weight * margin
}

// holdUp is the price of making an event so many seconds later.
func (m *mover) holdUp(e int32, seconds int64) (cost int64) {
	if seconds <= 0 {
		return 0
	}
	p := m.priceOf(e)
	for k, weight := range p.weight {
		cost += max(weight*min(seconds, 1<<28)-p.margin[k], 0)
	}
	return cost
}
