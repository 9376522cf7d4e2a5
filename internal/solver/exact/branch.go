package exact

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A policy says in what order a search takes conflicts and their ways out.
type policy int

const (
	// costliestFirst settles the conflict that must cost most, which prunes soonest.
	costliestFirst policy = iota
	// inTimeOrder settles the earliest, as a rounds would.
	inTimeOrder
	// inTurn settles the trains under way among themselves, and then lets each other train give
	// way to those before it. Once the first part is done, it never has to go back.
	inTurn
)

// A brancher is a depth-first branch and bound over a graph's conflicts, exponential at worst.
// If it ends with
// finished set, no timetable that keeps the graph's edges costs less than cutoff.
type brancher struct {
	*graph
	ctx       context.Context
	policy    policy
	cutoff    int64
	stopAt    int  // steps
	deafUntil int  // steps, before which ctx does not stop it
	anyOne    bool // stop at the first solution
	// ignorePlan breaks ties by the least delay, rather than by the planned order.
	ignorePlan bool
	best       *solution
	// partial is set where the search started from only some calls, so that all must be looked
	// at before a solution is believed.
	partial  bool
	finished bool

	ranks     []int32 // by train, for inTurn
	conflicts []conflict
	ways      []option
	paid      []int64 // by train, for the bound
	nodes     int
}

func newBrancher(ctx context.Context, g *graph) *brancher {
	return &brancher{graph: g, ctx: ctx, paid: make([]int64, len(g.Trains)), ranks: make([]int32, len(g.Trains))}
}

// solve looks for a timetable that costs less than cutoff, and returns the best found, or nil.
// It starts from the conflicts of the events that have moved, and leaves the graph as it was.
func (b *brancher) solve(cutoff int64, steps int) *solution {
	b.cutoff = cutoff
	b.stopAt = b.Steps + steps
	b.best = nil
	b.finished = true
	b.partial = len(b.Moved) < len(b.Time)
	start := b.Mark()
	b.conflicts = b.conflicts[:0]
	b.explore(0)
	b.Undo(start)
	return b.best
}

func (b *brancher) stopped() bool {
	b.nodes++
	if b.Steps > b.stopAt || (b.anyOne && b.best != nil) ||
		(b.nodes%8 == 0 && b.Steps >= b.deafUntil && b.ctx.Err() != nil) {
		b.finished = false
	}
	return !b.finished
}

// explore searches below the graph's state. The conflicts from parent on are those of the state before.
func (b *brancher) explore(parent int) {
	own := len(b.conflicts)
	defer func() { b.conflicts = b.conflicts[:own] }()
	b.refresh(parent)
	if len(b.conflicts) == own && b.Cost < b.cutoff && b.partial {
		for e := range b.Time {
			b.Touch(e)
		}
		b.refresh(own)
	}
	if len(b.conflicts) == own && b.Cost < b.cutoff {
		if k, found := b.sidings().overfullSidings(); found {
			b.rate(&k)
			b.conflicts = append(b.conflicts, k)
		}
	}
	if len(b.conflicts) == own {
		if b.Cost < b.cutoff {
			b.best = b.snapshot()
			b.cutoff = b.Cost
		}
		return
	}
	list := b.conflicts[own:]
	bound := b.Cost + b.lowerBound(list)
	if bound >= b.cutoff {
		return
	}
	first := len(b.ways)
	b.ways = b.waysOut().options(b.ways, b.pick(list, b.cutoff-bound))
	end := len(b.ways)
	slices.SortStableFunc(b.ways[first:], b.compareOptions)
	cost := b.Cost
	var excluded []int32 // the events that ruling out earlier options has moved
	for i := first; i < end && bound < b.cutoff && !b.stopped(); i++ {
		o := b.ways[i]
		if cost+o.cost >= b.cutoff {
			continue
		}
		before := b.Mark()
		for _, e := range excluded {
			b.Touch(int(e))
		}
		if b.waysOut().apply(o, b.cutoff) {
			b.explore(own)
		}
		b.Undo(before)
		if i+1 < end && !b.waysOut().exclude(o, b.cutoff) {
			break
		}
		excluded = append(excluded, b.Moved...)
	}
	b.ways = b.ways[:first]
}

// refresh appends the conflicts of the present state: new ones, and the parent's that still stand.
func (b *brancher) refresh(parent int) {
	own := len(b.conflicts)
	b.conflicts = b.clashes().findConflicts(b.conflicts)
	for i := own; i < len(b.conflicts); i++ {
		b.rate(&b.conflicts[i])
	}
	b.Steps += 4 + (own-parent)/2
	for i := parent; i < own; i++ {
		k := b.conflicts[i]
		if b.clashes().stale(&k) {
			continue
		}
		if k.trains[0] < 0 || (k.kind == poolFull && b.stationStamp[b.calls[k.a].station] == b.Stamp) ||
			b.ChainMoved(k.trains[0]) || b.ChainMoved(k.trains[1]) {
			b.rate(&k)
		}
		b.conflicts = append(b.conflicts, k)
	}
	b.ForgetMoves()
}

// rate sums up a conflict's options.
func (b *brancher) rate(k *conflict) {
	first := len(b.ways)
	b.ways = b.waysOut().options(b.ways, k)
	own := int32(b.calls[k.call()].train)
	k.trains = [2]int32{own, own}
	k.costs = [2]int64{impossible, impossible}
	k.least = impossible
	k.second = impossible
	k.shift = model.Never
	k.rank = 0
	if k.kind == onSection {
		k.trains[1] = int32(b.calls[k.b].train)
	}
	many := false
	for _, o := range b.ways[first:] {
		train := int32(b.calls[o.call].train)
		side := 0
		if train != own {
			many = many || (k.trains[1] != own && k.trains[1] != train)
			k.trains[1] = train
			side = 1
		}
		k.costs[side] = min(k.costs[side], o.cost)
		k.rank = max(k.rank, b.ranks[train])
		k.second = min(k.second, max(k.least, o.cost))
		k.least = min(k.least, o.cost)
		if o.cost < impossible {
			k.shift = min(k.shift, int32(o.shift))
		}
	}
	if many {
		k.trains[0] = -1
	}
	b.ways = b.ways[:first]
}

// lowerBound is a cost that settling all these conflicts must add. Each makes one of its two
// trains pay, and a train pays only for the dearest of its own. So what both would still have to
// pay can be counted once and credited to both: the local-ratio bound for vertex cover.
func (b *brancher) lowerBound(list []conflict) int64 {
	var sum int64
	dearest := 0
	for i := range list {
		if k := &list[i]; k.least > list[dearest].least {
			dearest = i
		}
		if k := &list[i]; k.trains[0] >= 0 {
			b.paid[k.trains[0]] = 0
			b.paid[k.trains[1]] = 0
		}
	}
	if list[dearest].least == 0 || list[dearest].least >= impossible {
		return list[dearest].least
	}
	credit := func(k *conflict) {
		if k.least == 0 || k.trains[0] < 0 {
			return
		}
		one := &b.paid[k.trains[0]]
		other := &b.paid[k.trains[1]]
		if owed := min(k.costs[0]-*one, k.costs[1]-*other); owed > 0 {
			*one += owed
			sum += owed
			if other != one {
				*other += owed
			}
		}
	}
	credit(&list[dearest])
	for i := range list {
		credit(&list[i])
	}
	return max(sum, list[dearest].least)
}

// pick chooses the conflict to branch on. room is what the cost may still rise by, over the bound.
func (b *brancher) pick(list []conflict, room int64) *conflict {
	type key struct {
		forced bool
		weight int64
		time   int
	}
	var best *conflict
	var bestKey key
	for i := range list {
		k := &list[i]
		own := key{time: b.Time[departureOf(k.call())]}
		if k.kind == onSection {
			own.time = min(own.time, b.Time[departureOf(int(k.b))])
		}
		switch b.policy {
		case costliestFirst:
			// Found by trial: what must be paid counts most, and the shift stands in for the delay
			// that it will pass on to other trains.
			const perSureCost, perShift = 8, 2
			own.forced = k.second >= b.cutoff-b.Cost
			own.weight = perSureCost*k.least + min(k.second, room) + perShift*int64(k.shift)
		case inTimeOrder:
			own.forced = k.second >= impossible
		case inTurn:
			own.weight = -int64(k.rank)
		}
		if best == nil || (own.forced && !bestKey.forced) ||
			(own.forced == bestKey.forced &&
				cmp.Or(cmp.Compare(own.weight, bestKey.weight), cmp.Compare(bestKey.time, own.time)) > 0) {
			best = k
			bestKey = own
		}
	}
	return best
}

// compareOptions puts the cheapest first, and among equals the one that keeps to the plan.
func (b *brancher) compareOptions(x, y option) int {
	rank := func(o option) int32 { return b.ranks[b.calls[o.call].train] }
	return cmp.Or(cmp.Compare(rank(y), rank(x)), cmp.Compare(x.cost, y.cost),
		cmp.Compare(b.offPlan(x), b.offPlan(y)), cmp.Compare(x.shift, y.shift))
}

// offPlan is 0 for an option that the plan took too, and otherwise 1.
func (b *brancher) offPlan(o option) int {
	planned := func(c int) model.Visit { return b.Trains[b.calls[c].train].Terms[b.calls[c].index].Planned }
	var kept bool
	switch own := planned(o.call); o.action {
	case followOnSection:
		kept = own.Depart >= planned(o.other).Depart
	case followOnTrack:
		kept = own.Arrive > planned(o.other).Depart
	case moveAfter:
		kept = timeIn(own, o.event) >= timeIn(planned(callOf(o.other)), o.other)
	case changeLane:
		kept = int(own.Choice) != b.at[o.call].choice
	case runThrough, stand:
		kept = own.Stands == (o.action == stand)
	default:
	}
	if kept && !b.ignorePlan {
		return 0
	}
	return 1
}
