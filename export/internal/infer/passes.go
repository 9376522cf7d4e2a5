package infer

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/solver/model"
)

// What a run costs the railway, on a scale where moving a passing time by a second costs 1.
const (
	costOfSecondLane = 10_000
	costOfNewLane    = 100_000
	costOfClash      = 10_000_000
)

// A neighbour is another train's run, on the clock of the train that is being timed.
type neighbour struct{ entry, exit, lane int }

// neighbours lists the other runs on a run's way that could be near it, if it stays within some hours.
func (r *run) neighbours(from, until int) (near []neighbour) {
	for _, other := range r.way.runs {
		days := int(math.Round(float64(from-other.entry()) / dayS))
		own := neighbour{other.entry() + days*dayS, other.exit() + days*dayS, other.lane}
		isNear := own.exit > from-UsualHeadwayS && own.entry < until+UsualHeadwayS
		if isNear && other.train != r.train && r.train.runsWith(other.train, days) {
			near = append(near, own)
		}
	}
	return near
}

// cost is that of making the run at some times, with a headway.
func (r *run) cost(near []neighbour, entry, exit, headwayS int) int {
	var onLane [2]int
	for _, other := range near {
		if gapS(other.entry-entry, other.exit-exit) < headwayS {
			onLane[other.lane]++
		}
	}
	each := costOfNewLane
	if r.way.needsLane {
		each = costOfSecondLane
	}
	return each*(onLane[0]+onLane[1]) + costOfClash*min(onLane[0], onLane[1])
}

// retime moves the train's passing times out of the way of other trains, as far as its running times allow.
func (t *Train) retime() {
	if t.IsSetAside {
		return
	}
	legsS := t.Service.LegsS(t.Stands(), railway.FlatOut)
	for from, to := range topology.Hops(t.Published()) {
		if to > from+1 {
			t.retimeHop(t.runs[from:to], legsS[from:to])
		}
	}
}

// A passing is one time at which a train could pass a station, with the cheapest way of getting there.
type passing struct {
	time, cost int
	before     *passing
}

// retimeHop finds the cheapest passing times between two published ones, by dynamic programming over a grid.
func (t *Train) retimeHop(runs []*run, legsS []int) {
	const mostSteps, leastStepS = 60, 5
	leaves := runs[0].entry()
	arrives := runs[len(runs)-1].exit()
	slackS := arrives - leaves
	present := 0
	near := make([][]neighbour, len(runs))
	for i, r := range runs {
		slackS -= legsS[i]
		near[i] = r.neighbours(leaves, arrives)
		present += r.cost(near[i], r.entry(), r.exit(), r.way.headwayS)
	}
	if present == 0 || slackS <= 0 {
		return
	}
	stepS := max(slackS/mostSteps, leastStepS)
	reached := []*passing{{time: leaves}}
	earliest := leaves
	for i, r := range runs {
		earliest += legsS[i]
		times := []int{r.exit()}
		for lostS := 0; i+1 < len(runs) && lostS < slackS+stepS; lostS += stepS {
			times = append(times, earliest+min(lostS, slackS))
		}
		reached = r.extend(reached, times, legsS[i], near[i])
	}
	if len(reached) == 0 || reached[0].cost >= present {
		return
	}
	t.IsRetimed = true
	at := reached[0]
	for _, r := range slices.Backward(runs[1:]) {
		at = at.before
		t.Calls[r.leg].Arrival = at.time - t.ShiftS
		t.Calls[r.leg].Departure = at.time - t.ShiftS
	}
}

// extend finds the cheapest way to each time at the end of the run.
func (r *run) extend(entries []*passing, times []int, leastS int, near []neighbour) (exits []*passing) {
	for _, time := range times {
		best := &passing{time: time}
		for _, entry := range entries {
			if entry.time+leastS > time {
				continue
			}
			cost := entry.cost + r.cost(near, entry.time, time, r.way.headwayS) + model.Abs(time-r.exit())
			if best.before == nil || cost < best.cost {
				best.cost = cost
				best.before = entry
			}
		}
		if best.before != nil {
			exits = append(exits, best)
		}
	}
	return exits
}
