package timetable

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
)

// A handout gives the trains vehicles in order of departure, by times that take no account of other trains.
type handout struct {
	*fleet
	scheme
	alone   []model.Path
	ready   []int // by supply
	takenBy []int // by supply: the train that has it, or must
	next    []int // likewise, as planned
	free    map[depot][]int
	waiting map[depot][]int
}

// handOut gives each train its planned vehicle, unless that would make it wait longer than patienceS.
// It reports whether every train got one.
func (f *fleet) handOut(s scheme, patienceS int) bool {
	h := &handout{
		fleet:   f,
		scheme:  s,
		alone:   make([]model.Path, len(s.trains)),
		free:    map[depot][]int{},
		waiting: map[depot][]int{},
		next:    f.takers(f.planned),
	}
	problem, order := f.problem(scheme{trains: s.trains, wrongLine: s.wrongLine})
	for i, path := range exact.Alone(problem) {
		h.alone[order[i]] = path
	}
	for t := range s.from {
		s.from[t] = -1
		s.stays[t] = false
		if before, turned := s.turned[t]; turned {
			f.give(s, t, before)
		} else if h.alone[t] != nil && f.settled(s, t) && f.feeds(s, f.planned.from[t], t) {
			f.give(s, t, f.planned.from[t])
		}
	}
	h.takenBy = f.takers(s.working)
	h.ready = make([]int, len(h.next))
	for v := range f.firsts {
		h.ready[len(s.trains)+v] = v - model.Never
		h.offer(len(s.trains) + v)
	}
	slices.SortStableFunc(order, func(a, b int) int { return h.alone[a].Departure() - h.alone[b].Departure() })
	for _, t := range order {
		switch at := depotAt(&s.trains[t], 0); {
		case f.settled(s, t):
			h.run(t)
		case len(h.free[at]) == 0:
			h.waiting[at] = append(h.waiting[at], t)
		default:
			supply := h.choose(t, h.free[at], patienceS)
			h.free[at] = slices.DeleteFunc(h.free[at], func(other int) bool { return other == supply })
			h.take(t, supply)
		}
	}
	return !slices.ContainsFunc(order, func(t int) bool { return s.from[t] < 0 }) && !hasRing(s.from)
}

// choose takes the vehicle that has waited longest if the planned one is too late, or if that one has lost its work and
// is in the way.
func (h *handout) choose(t int, free []int, patienceS int) int {
	first := slices.MinFunc(free, func(a, b int) int { return cmp.Compare(h.ready[a], h.ready[b]) })
	planned := h.planned.from[t]
	due := h.next[first]
	idle := due >= 0 && (h.from[due] >= 0 || !h.feeds(h.scheme, first, due)) &&
		h.Railway.Stations[h.trains[t].Station(0)].Sidings != nil
	if slices.Contains(free, planned) && !idle &&
		h.ready[planned]-patienceS <= max(h.ready[first], h.alone[t].Departure()-h.trains[t].TurnS()) {
		return planned
	}
	return first
}

func (h *handout) take(t, supply int) {
	h.give(h.scheme, t, supply)
	h.takenBy[supply] = t
	h.run(t)
}

func (h *handout) run(t int) {
	train := &h.trains[t]
	leaves := h.alone[t].Departure()
	if h.from[t] >= 0 {
		leaves = max(leaves, h.ready[h.from[t]]+train.TurnS())
	}
	h.ready[t] = max(h.alone[t][train.Last()].Arrive,
		leaves+min(h.alone[t].Journey(), int(h.Planned(train, train.Last()).Start-h.Planned(train, 0).End)))
	h.offer(t)
}

func (h *handout) offer(supply int) {
	switch at, _ := h.depotOf(h.scheme, supply); {
	case h.takenBy[supply] >= 0:
	case len(h.waiting[at]) > 0:
		t := h.waiting[at][0]
		h.waiting[at] = h.waiting[at][1:]
		h.take(t, supply)
	default:
		h.free[at] = append(h.free[at], supply)
	}
}

// hasRing reports whether some train would have to bring its own vehicle.
func hasRing(from []int) bool {
	seen := make([]int, len(from))
	for start := range from {
		t := start
		for ; t >= 0 && t < len(from) && seen[t] == 0; t = from[t] {
			seen[t] = start + 1
		}
		if t >= 0 && t < len(from) && seen[t] == start+1 {
			return true
		}
	}
	return false
}

// swap looks for a better working: first by handing all vehicles out afresh, and then best first, one
// exchange at a time. On a small timetable that comes to try every working.
func (f *fleet) swap(ctx context.Context, best *outcome) *outcome {
	const budgetCalls, mostTrials, patienceS = 16_000, 300, 60
	calls := 1
	for _, path := range best.answer.Paths {
		calls += len(path)
	}
	type node struct {
		scheme
		near *outcome // its own, or that of the nearest working that has one
		cost int64
	}
	trials := min(max(budgetCalls/calls, 2), mostTrials)
	floor := lateness(best.problem, exact.Alone(best.problem))
	open := []node{{best.scheme, best, best.cost()}}
	seen := map[string]bool{fmt.Sprint(best.working): true}
	goOn := func() bool { return trials > 0 && best.answer.Cost > floor && ctx.Err() == nil }
	visit := func(s scheme, near *outcome) {
		if key := fmt.Sprint(s.working); !seen[key] && goOn() {
			seen[key] = true
			trials--
			if tried := f.try(ctx, s, near); tried != nil {
				open = append(open, node{s, tried, tried.cost()})
				best = best.better(tried)
			} else {
				open = append(open, node{s, near, math.MaxInt64})
			}
		}
	}
	if afresh := best.clone(); goOn() && f.handOut(afresh, patienceS) && f.hasRoom(afresh) {
		visit(afresh, nil)
	}
	for len(open) > 0 && goOn() {
		slices.SortStableFunc(open, func(a, b node) int { return cmp.Compare(a.cost, b.cost) })
		from := open[0]
		before := best
		for s := range f.exchanges(from.scheme, from.near.paths()) {
			visit(s, from.near)
			if best != before || !goOn() {
				break
			}
		}
		if best == before {
			open = open[1:]
		}
	}
	return best
}

// exchanges yields the workings that differ in one turn, the likeliest to help first: a late train takes
// a vehicle that is there sooner, or one goes to a siding in place of staying, or the reverse.
func (f *fleet) exchanges(s scheme, paths []model.Path) func(func(scheme) bool) {
	const nearest = 4
	ready := func(supply int) int {
		if supply >= len(paths) {
			return -model.Never
		}
		return paths[supply][len(paths[supply])-1].Arrive
	}
	due := func(t int) int { return int(f.Planned(&s.trains[t], 0).End) + f.Delays[s.trains[t].CallOf(0)] }
	var order []int
	for t, path := range paths {
		if path != nil && s.from[t] >= 0 && !f.settled(s, t) {
			order = append(order, t)
		}
	}
	waitS := func(t int) int { return max(ready(s.from[t])+s.trains[t].TurnS()-due(t), 0) }
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(waitS(b)-waitS(a), paths[b].Departure()-due(b)-paths[a].Departure()+due(a))
	})
	return func(yield func(scheme) bool) {
		takers := f.takers(s.working)
		for _, t := range order {
			others := f.otherSupplies(s, t, takers)
			late := func(supply int) int { return max(ready(supply)+s.trains[t].TurnS()-due(t), 0) }
			slices.SortStableFunc(others, func(a, b int) int { return cmp.Or(late(a)-late(b), ready(b)-ready(a)) })
			for _, supply := range others[:min(len(others), nearest)] {
				next := s.clone()
				f.give(next, t, supply)
				if takers[supply] >= 0 {
					f.give(next, takers[supply], s.from[t])
				}
				if !hasRing(next.from) && (f.hasRoom(next) || !f.hasRoom(s)) && !yield(next) {
					return
				}
			}
			if sidings := f.Railway.Stations[s.trains[t].Station(0)].Sidings; f.canStay(s, t) &&
				(sidings == nil || *sidings > 0) {
				next := s.clone()
				next.stays[t] = !s.stays[t]
				if !yield(next) {
					return
				}
			}
		}
	}
}

// otherSupplies lists the vehicles that a train could take in place of its own.
func (f *fleet) otherSupplies(s scheme, t int, takers []int) (others []int) {
	for supply, taker := range takers {
		if supply != s.from[t] && f.feeds(s, supply, t) && (taker < 0 || !f.settled(s, taker)) {
			others = append(others, supply)
		}
	}
	return others
}
