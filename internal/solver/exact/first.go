package exact

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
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
func (g *graph) firstSolution(ctx context.Context, paths []model.Path) (*solution, error) {
	const graceSteps = 2_000_000
	steps := 20_000_000
	if g.GiveUp {
		steps = 100 * len(g.calls)
	}
	if g.hopeless {
		return nil, ErrDeadlock
	}
	paths = g.withTwinsTogether(paths)
	given := g.newSolution(paths)
	root := g.Mark()
	b := newBrancher(ctx, g)
	b.policy = inTimeOrder
	b.anyOne = true
	b.deafUntil = g.Steps + graceSteps + stepsPerCall*len(g.calls)
	try := func(free func(int) bool, steps int) *solution {
		defer g.Undo(root)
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
	b.policy = costliestFirst
	steps *= 20
	if g.GiveUp {
		steps = min(steps, graceSteps)
	} else {
		b.policy = inTurn
		g.rankTrains(b.ranks)
	}
	switch found := try(everyCall, steps); {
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
func (g *graph) load(t int, path model.Path) bool {
	valid := true
	for i, visit := range path {
		c := g.first[t] + i
		hold := passing
		if visit.Stands {
			hold = standing
		}
		valid = valid && (!g.past(departureOf(c)) || hold == g.at[c].hold) &&
			(!visit.Stands || !g.Trains[t].Terms[i].NoHold) &&
			(visit.Stands || visit.Arrive == visit.Depart)
		if g.at[c].hold != hold || g.at[c].pool != visit.Track {
			g.setHold(c, hold)
			g.Set(&g.at[c].pool, visit.Track)
			g.Touch(arrivalOf(c))
		}
		if g.at[c].choice != int(visit.Choice) {
			valid = valid && !g.past(departureOf(c))
			g.Set(&g.at[c].choice, int(visit.Choice))
			g.Touch(departureOf(c))
		}
		for k, time := range [...]int{visit.Arrive, visit.Depart} {
			e := arrivalOf(c) + k
			valid = valid && time >= g.root[e] && time <= g.Latest[e] &&
				g.Trains[t].Terms[i].Step.If(visit.Stands).Up(time) == time
			time = max(time, g.root[e])
			if time != g.Time[e] {
				g.Move(e, time)
			}
		}
	}
	for i, zone := range g.Trains[t].Slow {
		applies := 0
		if zone.HoldsAt(path[zone.Leg].Depart) && zone.Service != nil {
			applies = 1
		}
		g.Set(&g.slow[t][i], applies)
	}
	for e := arrivalOf(g.first[t]); e < departureOf(g.first[t+1]-1); e++ {
		before := g.Step[e]
		if !isArrival(e) {
			g.loadRun(callOf(e))
		}
		excused := g.past(e+1) && (g.Step[e] <= before || len(g.Trains[t].Slow) > 0)
		valid = valid && (g.Time[e+1] >= g.Time[e]+g.Step[e] || excused) &&
			(g.Under[e+1] == 0 || g.Time[e+1]-g.Time[e] < g.Under[e+1])
	}
	return valid
}

func (g *graph) inPools(t int, path model.Path) model.Path {
	return model.InPools(model.Trip{Service: g.Trains[t].Service, Path: path}, g.pools).Path
}

// trainsIn marks the trains that take part in the conflicts of the events that have moved.
func (g *graph) trainsIn(marks []bool) (found bool) {
	conflicts := g.clashes().findConflicts(nil)
	for _, k := range conflicts {
		involved := []int32{int32(k.call())}
		switch k.kind {
		case onSection:
			involved = append(involved, k.b)
		case onMove:
			involved = append(involved, int32(callOf(int(k.b))))
		case poolFull:
			involved = g.clashes().crowd(int(k.a))
		default:
		}
		for _, c := range involved {
			marks[g.calls[c].train] = true
		}
	}
	g.ForgetMoves()
	return len(conflicts) > 0
}

func (g *graph) clashingTrains(paths []model.Path) []bool {
	defer g.Undo(g.Mark())
	clashing := make([]bool, len(paths))
	for t, path := range paths {
		g.load(t, g.inPools(t, path))
	}
	g.touchAll(everyCall)
	g.trainsIn(clashing)
	for from, to := range g.brokenLinks {
		clashing[from] = true
		clashing[to] = true
	}
	return clashing
}
