// Package temporal keeps events at the earliest times that a set of difference constraints allows,
// and can undo every change.
//
// It is a simple temporal network (Dechter, Meiri and Pearl, 1991), kept up by label correcting.
// Adding a constraint costs O(events × edges) at worst, and in practice as much as the events that
// it moves. Undoing it costs the same again.
package temporal

import (
	"iter"
	"slices"
)

// A Graph holds chains of events, such as a train's arrivals and departures, and edges between any
// two. A chain's events are numbered in a row. Times only rise, so its cost is the least for its edges.
type Graph struct {
	// These are by event, and set up by the caller. Once it searches, they change only through Set and Move.
	Time  []int
	Step  []int // the least time to the chain's next event
	Under []int // if set, the event comes less than this long after the one before
	// Grid, if there is one, holds what each time must be a multiple of, or 0. With it Push may
	// take for a cycle what a later multiple would have mended.
	Grid []int
	// These do not change.
	Latest    []int
	Penalties []Penalty

	Cost  int64
	Steps int // of work done, for a search's budget

	// Moved lists the events that have moved since it was last cleared. Stamp counts those clearings.
	Moved []int32
	Stamp uint32

	chain                  []int32
	head                   []int // each event's latest edge, or -1
	eventStamp, chainStamp []uint32
	queue                  []int32
	queued                 []bool
	Buffers
}

// Buffers is memory that one graph can hand on to the next.
type Buffers struct {
	edges []edge
	trail []change
}

type edge struct{ to, gap, next int32 }

type change struct {
	at  *int
	old int
}

// A Penalty is what an event costs for being late: Weight a second after Due, and LimitWeight more after Limit.
type Penalty struct{ Due, Weight, Limit int }

// LimitWeight makes a second beyond a limit outweigh any other lateness.
const LimitWeight = 1 << 20

// At returns the penalty for a time.
func (f *Penalty) At(time int) int64 {
	return int64(f.Weight)*int64(max(time-f.Due, 0)) + LimitWeight*int64(max(time-f.Limit, 0))
}

// Never is later than any time.
const Never = 1 << 29

// New returns chains of so many events each, all at time 0, with no limits and no penalties.
func New(lengths []int, buffers Buffers) Graph {
	g := Graph{
		Stamp:      1,
		chainStamp: make([]uint32, len(lengths)),
		Buffers:    Buffers{buffers.edges[:0], buffers.trail[:0]},
	}
	n := 0
	for _, length := range lengths {
		n += length
	}
	g.chain = make([]int32, 0, n+1)
	for chain, length := range lengths {
		for range length {
			g.chain = append(g.chain, int32(chain))
		}
	}
	g.chain = append(g.chain, -1)
	g.Time = make([]int, n)
	g.Step = make([]int, n)
	g.Under = make([]int, n)
	g.head = slices.Repeat([]int{-1}, n)
	g.Latest = slices.Repeat([]int{Never}, n)
	g.Penalties = slices.Repeat([]Penalty{{Due: Never, Limit: Never}}, n)
	g.eventStamp = make([]uint32, n)
	g.queued = make([]bool, n)
	g.trail = slices.Grow(g.trail, 2*n)
	g.edges = slices.Grow(g.edges, 3*n/2)
	return g
}

// Set changes any number so that Undo will restore it.
func (g *Graph) Set(at *int, value int) {
	if *at != value {
		g.trail = append(g.trail, change{at, *at})
		*at = value
	}
}

// A Mark is a state to come back to.
type Mark struct {
	trail, edges int
	cost         int64
}

// Mark returns the present state.
func (g *Graph) Mark() Mark { return Mark{len(g.trail), len(g.edges), g.Cost} }

// Undo takes back every change since a mark.
func (g *Graph) Undo(to Mark) {
	for _, c := range slices.Backward(g.trail[to.trail:]) {
		*c.at = c.old
	}
	g.trail = g.trail[:to.trail]
	g.edges = g.edges[:to.edges]
	g.Cost = to.cost
	g.ForgetMoves()
}

// Settle makes the changes so far permanent.
func (g *Graph) Settle() { g.trail = g.trail[:0] }

// ForgetMoves clears Moved.
func (g *Graph) ForgetMoves() {
	g.Moved = g.Moved[:0]
	g.Stamp++
}

// Touch lists an event as moved.
func (g *Graph) Touch(event int) {
	if g.eventStamp[event] != g.Stamp {
		g.eventStamp[event] = g.Stamp
		g.chainStamp[g.chain[event]] = g.Stamp
		g.Moved = append(g.Moved, int32(event))
	}
}

// TouchChain marks a chain as changed, though none of its events has moved.
func (g *Graph) TouchChain(chain int) { g.chainStamp[chain] = g.Stamp }

// HasMoved reports whether an event is in Moved.
func (g *Graph) HasMoved(event int) bool { return g.eventStamp[event] == g.Stamp }

// ChainMoved reports whether anything in a chain has been touched.
func (g *Graph) ChainMoved(chain int32) bool { return g.chainStamp[chain] == g.Stamp }

// Move sets an event's time, with no regard for edges.
func (g *Graph) Move(event, time int) {
	if penalty := &g.Penalties[event]; penalty.Due != Never {
		g.Cost += penalty.At(time) - penalty.At(g.Time[event])
	}
	g.Set(&g.Time[event], time)
	g.Touch(event)
}

// Link adds an edge that keeps one event at least gap after another, and moves nothing.
func (g *Graph) Link(from, to, gap int) {
	g.edges = append(g.edges, edge{int32(to), int32(gap), int32(g.head[from])})
	g.Set(&g.head[from], len(g.edges)-1)
}

// Edges yields the end and the gap of each edge out of an event.
func (g *Graph) Edges(from int) iter.Seq2[int, int] {
	return func(yield func(to, gap int) bool) {
		for i := g.head[from]; i >= 0 && yield(int(g.edges[i].to), int(g.edges[i].gap)); {
			i = int(g.edges[i].next)
		}
	}
}

// Successors calls visit with each event that must follow e, and the earliest time that gives it.
func (g *Graph) Successors(e int, visit func(event, time int)) {
	now := g.Time[e]
	if g.chain[e+1] == g.chain[e] {
		visit(e+1, now+g.Step[e])
	}
	if g.Under[e] > 0 {
		visit(e-1, now-g.Under[e]+1)
	}
	for i := g.head[e]; i >= 0; i = int(g.edges[i].next) {
		visit(int(g.edges[i].to), now+int(g.edges[i].gap))
	}
}
