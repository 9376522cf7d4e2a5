// Package proof shows that no solution of a small problem of operations costs less than a known one, or finds the best.
//
// It is a branch and bound over conflicts. Each train takes its cheapest route as if it were alone, but for the orders
// and routes that have been decided. Where two trains then claim one resource, it tries each way out.
package proof

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
)

// A Result is what a search came to.
type Result struct {
	// Events is nil unless it found a solution that costs less than the known one. Cost is that of the best.
	Events []anneal.Event
	Cost   int64
	// IsProven is set if no solution costs less.
	IsProven bool
}

type search struct {
	*anneal.Problem
	ctx              context.Context
	steps, mostSteps int
	best             int64
	events           []anneal.Event
}

// Search takes a problem with no links and no momentary uses, and the cost of a valid solution.
// A step takes about 20 ns.
func Search(ctx context.Context, p *anneal.Problem, known int64, steps int) Result {
	s := &search{Problem: p, ctx: ctx, mostSteps: steps, best: known}
	var root node
	for train, operations := range p.Trains {
		own := &run{
			isForced: make([]bool, len(operations)), isBanned: make([]bool, len(operations)),
			floor: make([]key, len(operations)),
		}
		s.time(train, own)
		root.runs = append(root.runs, own)
	}
	isProven := s.explore(root)
	return Result{s.events, s.best, isProven}
}

// explore reports whether it has searched the whole of a node.
func (s *search) explore(n node) bool {
	if n.cost() >= s.best {
		return true
	}
	if s.steps > s.mostSteps || s.ctx.Err() != nil {
		return false
	}
	children := s.branch(n)
	slices.SortStableFunc(children, func(a, b node) int { return cmp.Compare(a.cost(), b.cost()) })
	for _, child := range children {
		if !s.explore(child) {
			return false
		}
	}
	return true
}

// A visit is an operation on a train's cheapest route, with the times that it has on that route.
type visit struct {
	place
	start, end key
}

func (s *search) routeOf(train int, r *run) (route []visit, cost int64) {
	operations := s.Trains[train]
	for op := len(operations) - 1; ; op = r.before[op] {
		route = append(route, visit{place{train, op}, r.start[op], never})
		if op == 0 {
			break
		}
	}
	slices.Reverse(route)
	for i := range route {
		own := &route[i]
		operation := &operations[own.op]
		if i > 0 {
			own.start = max(own.start, route[i-1].start.plus(operations[route[i-1].op].Duration))
			route[i-1].end = own.start
		}
		cost += penaltyOf(operation, own.start)
		if operation.Latest != nil && own.start.time() > *operation.Latest {
			return route, noRoute
		}
	}
	return route, cost
}

// A conflict is two visits that claim one resource. Each has its own release time.
type conflict [2]struct {
	visit
	release int
}

// branch splits a node. If its routes are a solution, it keeps that.
func (s *search) branch(n node) []node {
	var visits []visit
	for train, own := range n.runs {
		route, cost := s.routeOf(train, own)
		if cost > own.cost { // the cheapest route is slower than the times that priced it
			return s.byRoute(n, s.undecidedOf(n, train, 0))
		}
		visits = append(visits, route...)
	}
	conflicts := s.conflictsOf(visits)
	if conflicts != nil {
		return s.strongest(n, conflicts)
	}
	slices.SortStableFunc(visits, func(a, b visit) int { return cmp.Compare(a.start, b.start) })
	s.best = n.cost()
	s.events = nil
	for _, own := range visits {
		s.events = append(s.events, anneal.Event{Train: own.train, Operation: own.op, Time: own.start.time()})
	}
	return nil
}

// conflictsOf lists the first conflict of each pair of trains on each resource.
func (s *search) conflictsOf(visits []visit) (conflicts []conflict) {
	s.steps += 4 * len(visits)
	users := make([][]conflict, s.Resources) // each has only its first half
	for _, own := range visits {
		for _, use := range s.Trains[own.train][own.op].Uses {
			var k conflict
			k[0].visit = own
			k[0].release = use.Release
			for _, other := range users[use.Resource] {
				k[1] = other[0]
				isApart := own.end.plus(use.Release) <= k[1].start || k[1].end.plus(k[1].release) <= own.start
				if k[1].train != own.train && !isApart {
					conflicts = append(conflicts, k)
				}
			}
			users[use.Resource] = append(users[use.Resource], k)
		}
	}
	return conflicts
}

// strongest splits on the conflict whose ways out cost most. Those that no other route could avoid come first.
func (s *search) strongest(n node, conflicts []conflict) (best []node) {
	const mostTried = 10
	isAvoidable := func(k conflict) bool { return s.isAvoidable(n, k[0].place) || s.isAvoidable(n, k[1].place) }
	if certain := slices.DeleteFunc(slices.Clone(conflicts), isAvoidable); len(certain) > 0 {
		conflicts = certain
	}
	overlap := func(k conflict) key { return min(k[0].end-k[1].start, k[1].end-k[0].start) }
	slices.SortStableFunc(conflicts, func(a, b conflict) int { return cmp.Compare(overlap(b), overlap(a)) })
	bestScore := -1.0
	for _, k := range conflicts[:min(len(conflicts), mostTried)] {
		children := s.waysOut(n, k)
		if len(children) < 2 {
			return children
		}
		score := float64(children[0].cost()-n.cost()+1) * float64(children[1].cost()-n.cost()+1)
		if score > bestScore {
			best = children
			bestScore = score
		}
	}
	return best
}

// isAvoidable reports whether any route of a train leaves an operation out.
func (s *search) isAvoidable(n node, at place) bool {
	own := n.runs[at.train]
	for op := at.op - 1; op >= 0 && !own.isForced[at.op]; op-- {
		s.steps++
		skips := func(next int) bool { return next > at.op && own.mayGo(op, next) && own.start[next] < never }
		if own.start[op] < never && slices.ContainsFunc(s.Trains[at.train][op].Next, skips) {
			return true
		}
	}
	return false
}

// waysOut returns the nodes that between them hold every solution of a node, and that could cost less than the best.
func (s *search) waysOut(n node, k conflict) (children []node) {
	for _, side := range k {
		if s.isAvoidable(n, side.place) {
			return s.byRoute(n, side.place)
		}
	}
	arcs := []arc{{k[0].place, k[1].place, k[0].release}, {k[1].place, k[0].place, k[1].release}}
	for _, a := range arcs {
		if slices.Contains(n.arcs, a) { // its route ends the operation later than another route would
			return s.byRoute(n, s.undecidedOf(n, a.first.train, a.first.op+1))
		}
	}
	for _, a := range arcs {
		child := node{n.runs, append(slices.Clip(n.arcs), a)}
		if s.settle(&child) {
			children = append(children, child)
		}
	}
	return children
}

// undecidedOf returns an operation that only some of a train's routes have, as near to a given one as it can.
func (s *search) undecidedOf(n node, train, near int) place {
	own := n.runs[train]
	for away := range own.start {
		for _, op := range []int{near + away, near - away} {
			if 0 <= op && op < len(own.start) && own.start[op] < never && s.isAvoidable(n, place{train, op}) {
				return place{train, op}
			}
		}
	}
	panic("a train with one route has the times of that route")
}

// byRoute splits a node by whether a train uses an operation.
func (s *search) byRoute(n node, at place) (children []node) {
	for _, isUsed := range []bool{false, true} {
		child := n
		own := child.changing(at.train)
		own.isForced = slices.Clone(own.isForced)
		own.isBanned = slices.Clone(own.isBanned)
		own.isForced[at.op] = isUsed
		own.isBanned[at.op] = !isUsed
		s.time(at.train, own)
		if s.settle(&child) {
			children = append(children, child)
		}
	}
	return children
}
