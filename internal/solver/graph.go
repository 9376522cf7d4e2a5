package solver

import (
	"cmp"
	"slices"
)

// A graph is a timetable as difference constraints: each edge says that one event is at least so
// many seconds after another. It keeps every event at the earliest time that the edges allow, which
// is also the least lateness for them. Every change can be undone, in reverse order.
//
// Calls are numbered train by train. Call c arrives at event 2c and departs at event 2c+1.
type graph struct {
	*Dispatch
	pools  [][]pool
	calls  []callNode
	first  []int // each train's first call, and the total at the end
	latest []int // by event
	root   []int // the times before any choice
	shelves

	// State, changed only through set.
	time []int // by event
	step []int // from each event to the train's next
	head []int // each event's latest edge, or -1
	at   []callState
	slow [][]int // by train and zone: 1 where it applies
	cost int64

	edges []edge
	trail []change

	// What has moved since the last search for conflicts.
	moved      []int32
	eventStamp []uint32
	trainStamp []uint32
	stamp      uint32

	floors []floor
	queue  []int32
	queued []bool
	steps  int // of work done, for the search's budget
	// guessed is set once two trains have been put in order under signals. There a gap depends on
	// running times that may yet change, so a search that ends is no proof.
	guessed bool
}

type callNode struct {
	train, index int // index is within the train
	station      int
	lane         int // of the leg that starts here, or -1
	way          Way
	due, weight  int
	limit        int
	soleTrack    int // the one track open to it here, or -1 if there are more
}

// The choice at a call where the pattern does not stop. While it is open the train may stand
// there free of charge, so that the times stay a lower bound.
const (
	open = iota
	passing
	standing
)

type callState struct {
	hold       int
	pool       int
	barred     int // a bit for each pool that it may not use
	kind       int // of the run out
	lead, tail int
}

type edge struct{ to, gap, next int32 }

type change struct {
	at  *int
	old int
}

type mark struct {
	trail, edges int
	cost         int64
}

func arrivalOf(call int) int   { return 2 * call }
func departureOf(call int) int { return 2*call + 1 }

func newGraph(d *Dispatch, pools [][]pool) *graph {
	g := &graph{Dispatch: d, pools: pools, first: []int{0}, slow: make([][]int, len(d.Trains)), trainStamp: make([]uint32, len(d.Trains)), stamp: 1}
	for t, train := range d.Trains {
		g.first, g.slow[t] = append(g.first, g.first[t]+len(train.Path)), make([]int, len(train.Slow))
	}
	n := g.first[len(d.Trains)]
	g.calls, g.at = make([]callNode, n), make([]callState, n)
	g.time, g.step, g.latest, g.head = make([]int, 2*n), make([]int, 2*n), make([]int, 2*n), slices.Repeat([]int{-1}, 2*n)
	g.trail, g.edges = make([]change, 0, 4*n), make([]edge, 0, 3*n)
	g.eventStamp, g.queued = make([]uint32, 2*n), make([]bool, 2*n)
	for t := range d.Trains {
		g.addCalls(t)
		g.addTimes(t)
	}
	g.root, g.trail = slices.Clone(g.time), g.trail[:0]
	g.shelve()
	return g
}

// dispatchPools sets apart each track that is closed at some time.
func dispatchPools(d *Dispatch) [][]pool {
	pools := make([][]pool, len(d.Line.Stations))
	for s, station := range d.Line.Stations {
		pools[s] = poolsOf(station, func(track int) bool {
			return slices.ContainsFunc(d.TrackClosures, func(c TrackClosure) bool { return c.Station == s && c.Track == track })
		})
	}
	return pools
}

func (g *graph) addCalls(t int) {
	train := &g.Trains[t]
	for i, visit := range train.Path {
		c, call, terms := g.first[t]+i, train.Service.Calls[i], train.Terms[i]
		g.calls[c] = callNode{t, i, call.Station, -1, train.Service.Way, terms.Planned.Arrive, terms.Weight, cmp.Or(terms.Limit, never), g.Line.Stations[call.Station].soleTrack(train.Service.Way)}
		if i+1 < len(train.Path) {
			g.calls[c].lane = g.Line.lane(train.Service.section(i), train.Service.Way)
		}
		g.at[c] = callState{pool: poolWith(g.pools[call.Station], visit.Track), tail: g.Line.Stations[call.Station].PlatformGap}
		g.step[arrivalOf(c)] = terms.Dwell
		switch settled := visit.Arrive < g.Now || train.frozen; {
		case call.Stop || i+1 == len(train.Path) || settled && (visit.Stands || visit.Depart >= g.Now && visit.Depart > visit.Arrive):
			g.at[c].hold = standing
		case settled || !call.CanHold || terms.NoHold:
			g.at[c].hold = passing
		}
	}
}

// addTimes sets a train's events to their earliest on an empty line.
func (g *graph) addTimes(t int) {
	train := &g.Trains[t]
	earliest := g.Now
	for i, visit := range train.Path {
		c := g.first[t] + i
		if i+1 < len(train.Path) {
			g.loadRun(c)
		}
		leaves := max(train.Terms[i].NotBefore, g.Now)
		if g.at[c].hold == passing {
			earliest = max(earliest, leaves)
		} else if i == 0 { // it takes its first track no sooner than it was going to
			earliest = max(earliest, min(visit.Arrive, train.Terms[0].Planned.Arrive, leaves-train.Terms[0].Dwell))
		}
		for k, was := range [...]int{visit.Arrive, visit.Depart} {
			e := arrivalOf(c) + k
			if g.time[e], g.latest[e] = max(earliest, g.Now), never; k == 1 {
				g.time[e], g.latest[e] = max(earliest, leaves), cmp.Or(train.Terms[i].leaveBy, never+1)-1
			}
			if was < g.Now || train.frozen {
				g.time[e], g.latest[e] = was, was
			}
			earliest = g.time[e] + g.step[e]
		}
		g.cost += g.calls[c].cost(g.time[arrivalOf(c)])
	}
	if train.journeyUnder > 0 {
		g.link(arrivalOf(g.first[t+1]-1), departureOf(g.first[t]), 1-train.journeyUnder)
		g.link(departureOf(g.first[t]), arrivalOf(g.first[t]), -train.Terms[0].Dwell)
	}
}

func (c *callNode) cost(arrival int) int64 {
	return int64(c.weight)*int64(max(arrival-c.due, 0)) + limitWeight*int64(max(arrival-c.limit, 0))
}

func (g *graph) past(event int) bool { return g.latest[event] < g.Now }

func (g *graph) set(at *int, value int) {
	if *at != value {
		g.trail, *at = append(g.trail, change{at, *at}), value
	}
}

func (g *graph) mark() mark { return mark{len(g.trail), len(g.edges), g.cost} }

func (g *graph) undo(to mark) {
	for _, c := range slices.Backward(g.trail[to.trail:]) {
		*c.at = c.old
	}
	g.trail, g.edges, g.cost = g.trail[:to.trail], g.edges[:to.edges], to.cost
	g.forgetMoves()
}

func (g *graph) forgetMoves() { g.moved, g.stamp = g.moved[:0], g.stamp+1 }

func (g *graph) touch(event int) {
	if g.eventStamp[event] != g.stamp {
		g.eventStamp[event], g.trainStamp[g.calls[event/2].train] = g.stamp, g.stamp
		g.moved = append(g.moved, int32(event))
	}
}

func (g *graph) hasMoved(event int) bool { return g.eventStamp[event] == g.stamp }

// runOf returns the run out of a call under the holds chosen so far and one more, or -1 for none.
func (g *graph) runOf(service *Service, c, alsoHeld int) *Run {
	first := c - g.calls[c].index
	last := g.first[g.calls[c].train+1] - 1
	return service.Legs[c-first].runGiven(c-first, func(i int) bool {
		return first+i >= last || first+i == alsoHeld || g.at[first+i].hold == standing
	})
}

// loadRun brings a leg's running time and claims up to date with the holds and slow zones.
func (g *graph) loadRun(c int) {
	t := g.calls[c].train
	run := g.runOf(g.Trains[t].Service, c, -1)
	seconds := run.Seconds
	for zone, applies := range g.slow[t] {
		if applies == 1 {
			seconds = max(seconds, g.runOf(g.Trains[t].Slow[zone].Service, c, -1).Seconds)
		}
	}
	if at := &g.at[c]; at.kind != run.Kind || at.tail != run.Tail || g.at[c+1].lead != run.Lead {
		g.set(&at.kind, run.Kind)
		g.set(&at.tail, run.Tail)
		g.set(&g.at[c+1].lead, run.Lead)
		g.touch(departureOf(c))
		g.touch(arrivalOf(c + 1))
	}
	g.set(&g.step[departureOf(c)], seconds)
}

func (g *graph) link(from, to, gap int) {
	g.edges = append(g.edges, edge{int32(to), int32(gap), int32(g.head[from])})
	g.set(&g.head[from], len(g.edges)-1)
}

// move sets an event's time and accounts for it.
func (g *graph) move(event, time int) {
	if call := &g.calls[event/2]; event%2 == 0 {
		g.cost += call.cost(time) - call.cost(g.time[event])
	}
	g.set(&g.time[event], time)
	g.touch(event)
}

// push makes an event no earlier than time, and all that follow from it. It reports false if
// that is impossible, if the cost reaches cutoff, or if it comes round to cause, which would then
// have to follow itself. After false the graph must be undone.
func (g *graph) push(event, time, cause int, cutoff int64) bool {
	possible := true
	raise := func(e, t int) {
		if t <= g.time[e] || !possible {
			return
		}
		if possible = t <= g.latest[e] && e != cause; possible {
			if g.move(e, t); !g.queued[e] {
				g.queued[e], g.queue = true, append(g.queue, int32(e))
			}
		}
	}
	g.queue = g.queue[:0]
	raise(event, time)
	for next := 0; next < len(g.queue); { // the queue grows as it is read
		e := int(g.queue[next])
		next++
		if g.queued[e] = false; !possible {
			continue
		}
		g.steps++
		g.successors(e, raise)
		possible = possible && g.cost < cutoff
	}
	return possible
}

// successors calls visit with each event that must follow e, and the earliest time that gives it.
func (g *graph) successors(e int, visit func(event, time int)) {
	now, c := g.time[e], e/2
	if e%2 == 0 || g.calls[c].lane >= 0 {
		visit(e+1, now+g.step[e])
	}
	if e%2 == 1 && g.at[c].hold == passing {
		visit(e-1, now)
	}
	for i := g.head[e]; i >= 0; i = int(g.edges[i].next) {
		visit(int(g.edges[i].to), now+int(g.edges[i].gap))
	}
}

// require adds an edge and pushes along it.
func (g *graph) require(from, to, gap int, cutoff int64) bool {
	g.link(from, to, gap)
	return g.push(to, g.time[from]+gap, from, cutoff)
}

// reload brings legs first to last up to date and pushes along them. A leg that is over cannot
// be made slower: a slow zone leaves it, and a hold that needed it is impossible.
func (g *graph) reload(first, last int, forHold bool, cutoff int64) bool {
	for c := first; c <= last; c++ {
		from := departureOf(c)
		before := g.step[from]
		if g.loadRun(c); g.step[from] == before {
			continue
		}
		if g.trainStamp[g.calls[c].train] = g.stamp; g.past(from+1) && !forHold {
			continue
		}
		if !g.push(from+1, g.time[from]+g.step[from], from, cutoff) {
			return false
		}
	}
	return true
}

// legsAround returns the legs whose runs can depend on a hold at a call.
func (g *graph) legsAround(c int) (first, last int) {
	for first = c - 1; g.at[first].hold != standing; {
		first--
	}
	for last = c; g.at[last+1].hold != standing; {
		last++
	}
	return first, last
}

func (g *graph) passage(c int) passage {
	return passage{g.time[departureOf(c)], g.time[arrivalOf(c+1)], int32(g.at[c].kind), int32(g.calls[c].way)}
}

func (g *graph) stay(c int) interval {
	return interval{g.time[arrivalOf(c)] - g.at[c].lead, g.time[departureOf(c)] + g.at[c].tail}
}

func (g *graph) section(c int) *Section { return &g.Line.Sections[g.calls[c].lane/2] }
