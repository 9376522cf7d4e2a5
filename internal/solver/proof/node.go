package proof

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
)

// A key is a time with a rank among the events of that second, so that no two trains can swap places in one instant.
type key int64

const (
	rankBits     = 20
	never    key = math.MaxInt64 / 4
	noRoute      = int64(math.MaxInt64 / 4)
)

func keyAt(time int) key { return key(time) << rankBits }

func (k key) time() int { return int(k >> rankBits) }

func (k key) plus(seconds int) key {
	switch {
	case k >= never:
		return never
	case seconds == 0:
		return k + 1
	}
	return keyAt(k.time() + seconds)
}

// A place is one operation of one train.
type place struct{ train, op int }

// An arc makes one operation start only once another has ended, and its resource is free. Both are on their routes.
type arc struct {
	first, second place
	release       int
}

// A run is what is decided for one train, and what follows from that. Nodes share it until one of them changes it.
type run struct {
	isForced, isBanned []bool
	// floor is the start that the arcs ask for, and start is the earliest that is possible. It is never off any route.
	floor, start []key
	// before holds the operation from which each is reached most cheaply.
	before []int
	cost   int64
}

// A node is the part of the search in which some routes and orders are decided.
type node struct {
	runs []*run
	arcs []arc
}

func (n node) cost() (total int64) {
	for _, own := range n.runs {
		total = min(total+own.cost, noRoute)
	}
	return total
}

// changing gives the node a copy of its own of a train's run.
func (n *node) changing(train int) *run {
	own := *n.runs[train]
	own.floor = slices.Clone(own.floor)
	n.runs = slices.Clone(n.runs)
	n.runs[train] = &own
	return &own
}

func penaltyOf(operation *anneal.Operation, at key) (cost int64) {
	for _, penalty := range operation.Penalties {
		if late := at.time() - penalty.Due; late >= 0 {
			cost += int64(late)*int64(penalty.Weight) + int64(penalty.Once)
		}
	}
	return cost
}

// mayGo reports whether a route can go straight from one operation to another, and so skip those between.
func (r *run) mayGo(from, to int) bool {
	return !r.isBanned[to] && !slices.Contains(r.isForced[from+1:to], true)
}

// time finds each operation's earliest start over all routes. The cheapest route at those times costs no more than
// any real one.
func (s *search) time(train int, r *run) {
	operations := s.Trains[train]
	s.steps += len(operations)
	// An operation that leads nowhere may have made another seem earlier, so the times are found again without it.
	for s.timeOnce(operations, r); s.banDeadEnds(train, r); {
		s.timeOnce(operations, r)
	}
}

func (s *search) banDeadEnds(train int, r *run) (hasBanned bool) {
	for op := len(r.start) - 2; op > 0 && r.cost < noRoute; op-- {
		if r.start[op] < never && s.endOf(train, r, op) >= never {
			if !hasBanned {
				r.isBanned = slices.Clone(r.isBanned)
			}
			r.isBanned[op] = true
			hasBanned = true
		}
	}
	return hasBanned
}

func (s *search) timeOnce(operations []anneal.Operation, r *run) {
	r.start = slices.Repeat([]key{never}, len(operations))
	r.before = make([]int, len(operations))
	costs := slices.Repeat([]int64{noRoute}, len(operations))
	r.start[0] = 0
	costs[0] = 0
	for op := range operations {
		operation := &operations[op]
		start := max(r.start[op], keyAt(operation.Earliest), r.floor[op])
		if start >= never || (operation.Latest != nil && start.time() > *operation.Latest) {
			r.start[op] = never
			costs[op] = noRoute
			continue
		}
		r.start[op] = start
		costs[op] += penaltyOf(operation, start)
		for _, next := range operation.Next {
			if !r.mayGo(op, next) {
				continue
			}
			ready := start.plus(operation.Duration)
			if costs[op] < costs[next] || (costs[op] == costs[next] && ready < r.start[next]) {
				costs[next] = costs[op]
				r.before[next] = op
			}
			r.start[next] = min(r.start[next], ready)
		}
	}
	r.cost = costs[len(costs)-1]
}

// endOf is the earliest that an operation can end. The last never does.
func (s *search) endOf(train int, r *run, op int) key {
	end := never
	for _, next := range s.Trains[train][op].Next {
		if r.mayGo(op, next) {
			end = min(end, r.start[next])
		}
	}
	return end
}

// settle raises the starts until they keep every arc. It reports false if they cannot, at less than the best cost.
func (s *search) settle(n *node) bool {
	for round := 0; n.cost() < s.best; round++ {
		if round == len(n.arcs)+2 && s.hasRing(n) {
			return false
		}
		isSettled := true
		for _, a := range n.arcs {
			free := s.endOf(a.first.train, n.runs[a.first.train], a.first.op).plus(a.release)
			if free > n.runs[a.second.train].start[a.second.op] {
				own := n.changing(a.second.train)
				own.floor[a.second.op] = free
				s.time(a.second.train, own)
				isSettled = false
			}
		}
		if isSettled {
			return true
		}
	}
	return false
}

// hasRing reports whether some trains wait for each other, on whatever routes. In a ring every wait is for longer
// than nothing, so only the order of the operations matters: each arc waits for those that its first operation's end
// lies beyond.
func (s *search) hasRing(n *node) bool {
	waiting := slices.Clone(n.arcs)
	for len(waiting) > 0 {
		s.steps += len(waiting)
		free := slices.IndexFunc(waiting, func(a arc) bool {
			return slices.ContainsFunc(s.Trains[a.first.train][a.first.op].Next, func(next int) bool {
				own := n.runs[a.first.train]
				return own.mayGo(a.first.op, next) && own.start[next] < never &&
					!slices.ContainsFunc(waiting, func(b arc) bool {
						return b.second.train == a.first.train && b.second.op <= next
					})
			})
		})
		if free < 0 {
			return true
		}
		waiting = slices.Delete(waiting, free, free+1)
	}
	return false
}
