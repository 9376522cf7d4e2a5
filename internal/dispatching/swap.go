package dispatching

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// patienceS is how long a train waits for its own vehicle, though another is there.
const patienceS = 60

// undecidedTrials is how many trials could have been made in the time that it takes to give one up.
const undecidedTrials = 30

// hasChoice reports whether any train waits on another's vehicle, and could still be given a different one.
func (f *fleet) hasChoice(s scheme) bool {
	for t := range each(s.trains) {
		if s.runs(t) && s.bringer(s.previous[t]) != noTrain && !f.isSettled(s, t) {
			return true
		}
	}
	return false
}

// A swapSearch looks for a better roster, best first and one exchange at a time.
// On a small timetable that comes to try every roster.
type swapSearch struct {
	*fleet
	best   *outcome
	floor  int64
	trials int // that are left
	// idle counts the trials since the last gain, and the search ends at mostIdle.
	idle, mostIdle int
	open           []swapNode
	seen           map[string]bool
}

type swapNode struct {
	scheme
	near *outcome // its own, or that of the nearest roster that has one
	cost int64
}

// swap first hands all vehicles out afresh, and then tries exchanges.
func (f *fleet) swap(ctx context.Context, best *outcome) *outcome {
	const budgetCalls, mostTrials = 16_000, 300
	calls := 1
	for _, path := range best.answer.Paths {
		calls += len(path)
	}
	search := &swapSearch{
		fleet:  f,
		best:   best,
		floor:  best.problem.Lateness(exact.Alone(best.problem)),
		trials: min(max(budgetCalls/calls, 2), mostTrials),
		open:   []swapNode{{best.scheme, best, best.cost()}},
		seen:   map[string]bool{fmt.Sprint(best.roster): true},
	}
	// The likeliest exchanges come first. Only among a few trains is it worth going on to the rest.
	const fewTrains, patience = 8, 12
	search.mostIdle = mostTrials
	if len(best.members) > fewTrains {
		search.mostIdle = patience
	}
	// An order that took annealing to find cannot be found again by a brief search. So it is kept,
	// and the vehicles are handed out by its times.
	afresh := best.clone()
	if best.answer.Method == dispatch.Annealing {
		if !best.waitsForVehicle() {
			return best
		}
		if search.goesOn(ctx) && f.handOutBy(afresh, best.paths(), patienceS) && f.hasRoom(afresh) {
			search.visit(ctx, afresh, best)
		}
	} else if search.goesOn(ctx) && f.handOut(afresh, patienceS) && f.hasRoom(afresh) {
		search.visit(ctx, afresh, nil)
	}
	for len(search.open) > 0 && search.goesOn(ctx) {
		search.expandBest(ctx)
	}
	return search.best
}

// waitsForVehicle reports whether any train leaves late, and as soon as its vehicle lets it.
func (o *outcome) waitsForVehicle() bool {
	paths := o.answer.Paths
	return slices.ContainsFunc(o.problem.AllLinks(), func(link problem.Link) bool {
		isLate := paths[link.To.Train].Departure() > o.problem.Trains[link.To.Train].Terms[0].Planned.Depart
		return isLate && link.To.TimeIn(paths) == link.From.TimeIn(paths)+link.Gap
	})
}

func (w *swapSearch) goesOn(ctx context.Context) bool {
	return w.trials > 0 && w.idle < w.mostIdle && w.best.answer.Cost > w.floor && ctx.Err() == nil
}

// expandBest tries the exchanges of the cheapest open roster, up to the first that is the best so far.
func (w *swapSearch) expandBest(ctx context.Context) {
	slices.SortStableFunc(w.open, func(a, b swapNode) int { return cmp.Compare(a.cost, b.cost) })
	from := w.open[0]
	before := w.best
	for s := range w.exchanges(from.scheme, from.near.paths()) {
		w.visit(ctx, s, from.near)
		if w.best != before || !w.goesOn(ctx) {
			return
		}
	}
	w.open = w.open[1:]
}

func (w *swapSearch) visit(ctx context.Context, s scheme, near *outcome) {
	key := fmt.Sprint(s.roster)
	if w.seen[key] {
		return
	}
	w.seen[key] = true
	w.trials--
	tried, err := w.timeBriefly(ctx, s, near)
	if errors.Is(err, exact.ErrUndecided) {
		w.trials -= undecidedTrials
	}
	w.idle++
	if tried != nil && tried.cost() < w.best.cost() {
		w.idle = 0
	}
	if tried != nil {
		w.open = append(w.open, swapNode{s, tried, tried.cost()})
		w.best = w.best.better(tried)
	} else if near != nil {
		w.open = append(w.open, swapNode{s, near, math.MaxInt64})
	}
}

// exchanges yields the rosters that differ in one turnaround, the likeliest to help first: a late train takes
// a vehicle that is there sooner, or one goes to a siding in place of keeping its track, or the reverse.
func (f *fleet) exchanges(s scheme, paths []model.Path) iter.Seq[scheme] {
	const nearest = 4
	readyAt := func(vehicle supply) int {
		t := s.bringer(vehicle)
		if t == noTrain {
			return -model.Never
		}
		return paths[t][len(paths[t])-1].Arrive
	}
	dueAt := func(t trainIndex) int { return int(f.Planned(&s.trains[t], 0).End) + f.Delays[s.trains[t].CallOf(0)] }
	waitS := func(t trainIndex, vehicle supply) int { return max(readyAt(vehicle)+s.trains[t].TurnS()-dueAt(t), 0) }
	lateS := func(t trainIndex) int { return paths[t].Departure() - dueAt(t) }
	var order []trainIndex
	for t := range each(s.trains) {
		if paths[t] != nil && s.previous[t] != noSupply && !f.isSettled(s, t) {
			order = append(order, t)
		}
	}
	slices.SortStableFunc(order, func(a, b trainIndex) int {
		return cmp.Or(waitS(b, s.previous[b])-waitS(a, s.previous[a]), lateS(b)-lateS(a))
	})
	return func(yield func(scheme) bool) {
		takers := f.takers(s.roster)
		for _, t := range order {
			others := f.otherSupplies(s, t, takers)
			slices.SortStableFunc(others, func(a, b supply) int {
				return cmp.Or(waitS(t, a)-waitS(t, b), readyAt(b)-readyAt(a))
			})
			for _, vehicle := range others[:min(len(others), nearest)] {
				next := s.clone()
				f.give(next, t, vehicle)
				if takers[vehicle] != noTrain {
					f.give(next, takers[vehicle], s.previous[t])
				}
				isWorkable := !next.hasRing() && (f.hasRoom(next) || !f.hasRoom(s))
				if isWorkable && !yield(next) {
					return
				}
			}
			if f.canKeepTrack(s, t) && f.hasSidings(s.trains[t].Station(0)) {
				next := s.clone()
				next.keepsTrack[t] = !s.keepsTrack[t]
				if !yield(next) {
					return
				}
			}
		}
	}
}

// otherSupplies lists the vehicles that a train could take in place of its own.
func (f *fleet) otherSupplies(s scheme, t trainIndex, takers []trainIndex) (others []supply) {
	for vehicle := range supply(len(takers)) {
		isToBeHad := takers[vehicle] == noTrain || !f.isSettled(s, takers[vehicle])
		if vehicle != s.previous[t] && isToBeHad && f.canWork(s, vehicle, t) {
			others = append(others, vehicle)
		}
	}
	return others
}
