package temporal

// mostPasses is how often each event may move, on average, before that is taken for a cycle.
const mostPasses = 100

// Push makes an event no earlier than time, and all that follow from it. It reports false if
// that is impossible, if the cost reaches cutoff, or if it comes round to cause, which would then
// have to follow itself. Events that keep on moving are on some other cycle. After false the graph must be undone.
func (g *Graph) Push(event, time, cause int, cutoff int64) bool {
	possible := true
	raise := func(e, t int) {
		if t <= g.Time[e] || !possible {
			return
		}
		t = g.onGrid(e, t)
		possible = t <= g.Latest[e] && e != cause
		if possible {
			g.Move(e, t)
			if !g.queued[e] {
				g.queued[e] = true
				g.queue = append(g.queue, int32(e))
			}
		}
	}
	g.queue = g.queue[:0]
	raise(event, time)
	for next := 0; next < len(g.queue); { // the queue grows as it is read
		e := int(g.queue[next])
		next++
		g.queued[e] = false
		if !possible {
			continue
		}
		g.Steps++
		g.Successors(e, raise)
		possible = possible && g.Cost < cutoff && next < mostPasses*len(g.Time)
	}
	return possible
}

func (g *Graph) onGrid(event, time int) int {
	if g.Grid == nil || g.Grid[event] <= 1 {
		return time
	}
	return (time + g.Grid[event] - 1) / g.Grid[event] * g.Grid[event]
}

// Require adds an edge and pushes along it.
func (g *Graph) Require(from, to, gap int, cutoff int64) bool {
	g.Link(from, to, gap)
	return g.Push(to, g.Time[from]+gap, from, cutoff)
}

// Sweep brings all times up to their edges. In the order of a valid timetable nearly every edge
// points forwards, so one or two passes do; one that is still moving after many has a cycle.
// Events that had to happen before now stay where they are.
func (g *Graph) Sweep(order []int32, now int) bool {
	possible := true
	pending := len(order)
	for _, e := range order {
		g.queued[e] = true
	}
	raise := func(e, t int) {
		if t > g.Time[e] && g.Latest[e] >= now {
			t = g.onGrid(e, t)
			possible = possible && t <= g.Latest[e]
			g.Move(e, t)
			if !g.queued[e] {
				g.queued[e] = true
				pending++
			}
		}
	}
	visit := func(e int) {
		if g.queued[e] {
			g.queued[e] = false
			pending--
			g.Successors(e, raise)
		}
	}
	for pass := 0; pending > 0 && possible && pass < mostPasses; pass++ {
		for _, e := range order {
			visit(int(e))
			for before := int(e - 1); before >= 0 && g.Under[before+1] > 0 && g.queued[before]; before-- {
				visit(before)
			}
		}
		g.Steps += len(order) / 2
	}
	clear(g.queued)
	return possible && pending == 0
}
