package solver

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// A Generated is a valid timetable for a [Demand].
type Generated struct {
	Paths [][]Path // for each request, by departure
	// Obstacles says, for each request that was cut, what keeps one more train out.
	Obstacles []Obstacle
	// No valid timetable has more trains than MostTrains, or more weight than MostWeight.
	MostTrains, MostWeight int
	// Optimal is true if no timetable serves more requests or has more weight.
	Optimal bool
}

// The budget of a generation, in steps for each lane. A step takes about 70 ns. A plan of an
// hour or two gets the least, and a whole day the most.
const (
	leastBudget = 7_000_000
	mostBudget  = 30_000_000
	smallCalls  = 700
	largeCalls  = 1400
	rounds      = 64
	// Growing ends after this many steps a call with no gain, which only a tiny plan reaches.
	patiencePerCall = 50_000
)

// Generate fits as many of the requested trains as it can, and then makes them regular and fast.
// It is a heuristic: the result is always valid, but proven best only where it meets the bound.
// When ctx ends it returns the best so far, or the error of ctx if some window is yet to be laid out.
func Generate(ctx context.Context, demand Demand, control Control) (Generated, error) {
	g := &generator{problem: newProblem(demand), control: control}
	g.full = score{served: len(g.requests), weight: g.bound(countWeight)}
	for lane := range lanes {
		g.drafts[lane] = newDraft(g.problem, control.Seed, uint64(lane))
	}
	if err := g.construct(cmp.Or(control.Grace, ctx)); err != nil {
		return Generated{}, ctx.Err()
	}

	ctx, cancel := control.limit(ctx)
	defer cancel()
	for _, r := range g.requests {
		g.calls += r.most * len(r.ideal)
	}
	size := min(max(g.calls, smallCalls), largeCalls) - smallCalls
	g.roundSteps = (leastBudget + (mostBudget-leastBudget)/(largeCalls-smallCalls)*size) / rounds
	used := g.grow(ctx)
	g.polish(ctx, min(rounds-used, rounds*5/8))
	return g.result(), nil
}

type generator struct {
	*problem
	control    Control
	drafts     [lanes]*draft
	calls      int // asked for
	roundSteps int
	round      int

	full      score // the bound
	best      layout
	bestScore score
}

func (g *generator) construct(ctx context.Context) error {
	var errs [lanes]error
	parts := g.split()
	if g.waysMeet || parts[0] == parts[1] {
		errs[0] = g.drafts[0].construct(ctx, g.partOf(func(*request) bool { return true }).has)
		g.best = slices.Clone(g.drafts[0].paths)
	} else {
		inLanes(func(lane int) { errs[lane] = g.drafts[lane].construct(ctx, parts[lane].has) })
		g.best = merge(parts, g.drafts[0].paths, g.drafts[1].paths)
	}
	g.adopt(g.best)
	g.bestScore = g.drafts[0].total
	return cmp.Or(errs[:]...)
}

func (g *generator) adopt(snapshot layout) {
	inLanes(func(lane int) { g.drafts[lane].adopt(snapshot) })
}

func (g *generator) isFull() bool { return g.bestScore.compareSize(g.full) >= 0 }

// grow looks for room for more trains, and returns the number of rounds that it took.
func (g *generator) grow(ctx context.Context) int {
	const growingRounds, cycle = rounds * 3 / 4, 12
	var until time.Time
	if g.control.timed() {
		until = time.Now().Add(time.Until(g.control.Deadline) * 3 / 4)
	}
	// Even slots leave fewer ways between two good timetables, so their search runs hotter.
	warmth := 3
	if g.Even {
		warmth = 8
	}
	used := 0
	for idle := 0; !g.isFull() && ctx.Err() == nil; used++ {
		if g.control.timed() && time.Now().After(until) || !g.control.timed() && (used >= growingRounds || idle/patiencePerCall > g.calls) {
			break
		}
		before := g.bestScore
		g.runRound(ctx, goal{growing: true, heat: warmth * (cycle - 1 - used%cycle), steps: g.roundSteps, weight: g.full.weight})
		if idle += g.roundSteps; g.bestScore.compareSize(before) > 0 {
			idle = 0
		}
	}
	return min(used, growingRounds)
}

// polish makes the trains regular and fast. It starts with short rounds, and its patience is in
// proportion to what is left to gain, so that an easy plan ends soon.
func (g *generator) polish(ctx context.Context, left int) {
	const untidyPerStep = 5
	g.adopt(g.best)
	steps, idle := g.roundSteps/16, 0
	for spent := 0; ctx.Err() == nil && (g.control.timed() || spent < left*g.roundSteps); spent += steps {
		before := g.bestScore
		toGain := before.untidy - before.unfair
		if toGain == 0 && g.isFull() || int64(idle)*untidyPerStep > toGain && !g.control.timed() {
			return
		}
		steps = min(steps*5/4, 2*g.roundSteps)
		// After a round with no gain, the next may climb further out of its valley.
		slack := toGain / int64(before.weight+1) / 16
		if idle > 0 {
			slack *= 16
		}
		g.runRound(ctx, goal{steps: steps, slack: slack})
		if idle += steps; before.compareSize(g.bestScore) != 0 || (before.untidy-g.bestScore.untidy)*200 > toGain {
			idle = 0
		}
	}
}

// runRound lets each lane search for a while, and pools what they found.
func (g *generator) runRound(ctx context.Context, aim goal) {
	g.round++
	parts := g.split()
	var found [lanes]layout
	var scores [lanes]score
	if parts[0] != parts[1] {
		g.drafts[1].adopt(g.drafts[0].paths)
	}
	inLanes(func(lane int) { found[lane], scores[lane] = g.drafts[lane].search(ctx, parts[lane], aim) })
	if parts[0] != parts[1] {
		current := merge(parts, g.drafts[0].paths, g.drafts[1].paths)
		found[0] = merge(parts, found[0], found[1])
		g.drafts[0].adopt(found[0])
		scores = [lanes]score{g.drafts[0].total}
		g.drafts[0].adopt(current)
	}
	for lane, s := range scores {
		if s.served > 0 && s.beats(g.bestScore) {
			g.best, g.bestScore = found[lane], s
		}
	}
	if !aim.growing {
		g.adopt(g.best)
	}
	g.control.report(int64(g.bestScore.weight), int64(g.full.weight))
}

func (g *generator) result() Generated {
	d := g.drafts[0]
	d.adopt(g.best)
	result := Generated{Obstacles: make([]Obstacle, len(g.requests)), MostTrains: g.bound(countTrains), MostWeight: g.full.weight}
	for {
		var jammed *jam
		if result.Paths, jammed = d.finish(); jammed == nil {
			break
		}
		d.unjam(*jammed)
	}
	result.Optimal = d.total.compareSize(g.full) >= 0
	for i := range g.requests {
		if r := &g.requests[i]; len(d.paths[i]) < r.Count {
			result.Obstacles[g.original[i]] = d.finder.obstacle(r)
		}
	}
	return result
}
