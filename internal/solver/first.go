package solver

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// The ways in which rescheduling can fail.
var (
	ErrDeadlock  = errors.New("the trains under way cannot all get past each other")
	ErrUndecided = errors.New("no way was found for the trains under way to get past each other")
)

func noCall(int) bool { return false }

// firstSolution returns a valid timetable that is close to the given paths, which may clash.
// It keeps every order if it can. Failing that it frees the trains that clash, and then all.
// There is nothing to return before it ends, so it heeds ctx only once it has taken long.
func (g *graph) firstSolution(ctx context.Context, paths []Path) (*solution, error) {
	const steps, graceSteps = 20_000_000, 2_000_000
	given, root := g.newSolution(paths), g.mark()
	b := newBrancher(ctx, g)
	b.policy, b.anyOne, b.deafUntil = inTimeOrder, true, g.steps+graceSteps+stepsPerCall*len(g.calls)
	try := func(free func(int) bool, steps int) *solution {
		defer g.undo(root)
		if !g.follow(given, free) {
			return nil
		}
		g.touchAll(everyCall)
		return b.solve(impossible, steps)
	}
	if found := try(noCall, steps); found != nil {
		return found, nil
	}
	clashing := g.clashingTrains(paths)
	if found := try(func(c int) bool { return clashing[g.calls[c].train] }, steps/4); found != nil {
		return found, nil
	}
	if found := try(everyCall, steps/4); found != nil {
		return found, nil
	}
	b.policy = inTurn
	g.rankTrains(b.ranks)
	switch found := try(everyCall, 20*steps); {
	case found != nil:
		return found, nil
	case b.finished:
		return nil, ErrDeadlock
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, ErrUndecided
}

// rankTrains gives the trains under way rank 0, and the others theirs by departure.
func (g *graph) rankTrains(ranks []int32) {
	order := make([]int, len(ranks))
	for t := range order {
		order[t] = t
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(g.root[departureOf(g.first[a])], g.root[departureOf(g.first[b])])
	})
	for rank, t := range order {
		if !g.past(arrivalOf(g.first[t])) {
			ranks[t] = int32(rank + 1)
		}
	}
}

// load sets a train to a path whose tracks are pools, with no regard for edges. It reports
// whether the path keeps the train's own rules; where it does not, times are raised to their root.
func (g *graph) load(t int, path Path) bool {
	valid := true
	for i, visit := range path {
		c, hold := g.first[t]+i, passing
		if visit.Stands {
			hold = standing
		}
		valid = valid && (!g.past(departureOf(c)) || hold == g.at[c].hold) && !(visit.Stands && g.Trains[t].Terms[i].NoHold) && (visit.Stands || visit.Arrive == visit.Depart)
		if g.at[c].hold != hold || g.at[c].pool != visit.Track {
			g.set(&g.at[c].hold, hold)
			g.set(&g.at[c].pool, visit.Track)
			g.touch(arrivalOf(c))
		}
		for k, time := range [...]int{visit.Arrive, visit.Depart} {
			e := arrivalOf(c) + k
			valid = valid && time >= g.root[e] && time <= g.latest[e]
			if time = max(time, g.root[e]); time != g.time[e] {
				g.move(e, time)
			}
		}
	}
	for i, zone := range g.Trains[t].Slow {
		applies := 0
		if zone.holdsAt(path[zone.Leg].Depart) && zone.Service != nil {
			applies = 1
		}
		g.set(&g.slow[t][i], applies)
	}
	for e := arrivalOf(g.first[t]); e < departureOf(g.first[t+1]-1); e++ {
		before := g.step[e]
		if e%2 == 1 {
			g.loadRun(e / 2)
		}
		excused := g.past(e+1) && (g.step[e] <= before || len(g.Trains[t].Slow) > 0)
		valid = valid && (g.time[e+1] >= g.time[e]+g.step[e] || excused)
	}
	return valid
}

func (g *graph) inPools(t int, path Path) Path {
	return inPools(Trip{g.Trains[t].Service, path}, g.pools).Path
}

// trainsIn marks the trains that take part in the conflicts of the events that have moved.
func (g *graph) trainsIn(marks []bool) (found bool) {
	conflicts := g.findConflicts(nil)
	for _, k := range conflicts {
		involved := []int32{k.a}
		switch k.kind {
		case onSection, onArrival:
			involved = append(involved, k.b)
		case poolFull:
			involved = g.crowd(int(k.a))
		default:
		}
		for _, c := range involved {
			marks[g.calls[c].train] = true
		}
	}
	g.forgetMoves()
	return len(conflicts) > 0
}

func (g *graph) clashingTrains(paths []Path) []bool {
	defer g.undo(g.mark())
	clashing := make([]bool, len(paths))
	for t, path := range paths {
		g.load(t, g.inPools(t, path))
	}
	g.touchAll(everyCall)
	g.trainsIn(clashing)
	return clashing
}
