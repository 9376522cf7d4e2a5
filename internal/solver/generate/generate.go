// Package generate fits as many of the trains asked for as it can, and makes them regular and fast.
//
// It is ruin and recreate (Schrimpf and others, 2000): a move takes a few neighbouring trains out and
// finds paths for as many or more. A move costs a few path searches, and the budget counts their steps.
package generate

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
)

// A Result is a valid timetable for a [Demand].
type Result struct {
	// The Owner of each run is its request, or its place among the booked. The faults are those of the booked
	// trains, whatever is cut.
	fleet.Roster
	Kept []int // by request
	// FormerOf gives each run's place among the Formers of its request, or [model.Unpaired].
	FormerOf []int
	// IsAsBefore is true if every former train could keep its whole path, vehicles aside.
	IsAsBefore bool
	// Obstacles says, for each request that was cut, what keeps one more train out.
	Obstacles []Obstacle
	// No valid timetable has more trains than MostTrains, or more weight than MostWeight.
	MostTrains, MostWeight int
	// Optimal is true if no timetable serves more requests or has more weight.
	Optimal bool
}

// The budget of a generation, in steps for each worker. A step takes about 70 ns. A plan of an
// hour or two gets the least, and a whole day the most.
const (
	leastBudget  = 8_500_000
	mostBudget   = 30_000_000
	repairBudget = 12_000_000 // for a first timetable that the vehicles cannot work
	smallCalls   = 700
	largeCalls   = 1400
	hugeCalls    = 100_000 // from here a step takes several times as long
	rounds       = 64
	// Growing ends after this many steps a call with no gain, which only a tiny plan reaches.
	patiencePerCall = 50_000
)

// Solve fits as many of the requested trains as it can, and then makes them regular and fast.
// It is a heuristic: the result is always valid, but proven best only where it meets the bound.
// When ctx ends it returns the best so far, or the error of ctx if some window is yet to be laid out.
func Solve(ctx context.Context, demand Demand, control model.Control) (Result, error) {
	g := &generator{prepared: prepare(demand), control: control}
	g.full = score{formers: g.allFormers(), served: len(g.requests), weight: g.bound(countWeight)}
	for worker := range model.Workers {
		g.drafts[worker] = newDraft(g.prepared, control.Seed, uint64(worker))
	}
	size := min(max(g.calls, smallCalls), largeCalls) - smallCalls
	g.roundSteps = (leastBudget + (mostBudget-leastBudget)/(largeCalls-smallCalls)*size) / rounds
	if g.calls >= hugeCalls {
		g.roundSteps /= 3
	}
	search := g.generate
	if demand.Histories != nil {
		search = g.revise
	}
	limited, cancel := control.Limit(ctx)
	defer cancel()
	if err := search(limited, cmp.Or(control.Grace, ctx)); err != nil {
		return Result{}, ctx.Err()
	}
	return g.result(ctx), nil
}

// generate lays out a first timetable for as long as grace lasts, and improves it until ctx ends.
func (g *generator) generate(ctx, grace context.Context) error {
	if err := g.construct(grace); err != nil {
		return err
	}
	spareRounds := g.grow(ctx)
	g.connect(ctx)
	g.polish(ctx, rounds/4+min(spareRounds, rounds/4))
	return nil
}

type generator struct {
	*prepared
	control    model.Control
	drafts     [model.Workers]*draft
	roundSteps int
	round      int

	full      score // the bound
	best      layout
	bestScore score

	isAsBefore bool
}

// construct makes a first timetable in order of time and, where a large one is thinned, another in order of weight.
func (g *generator) construct(ctx context.Context) error {
	if err := g.layOut(ctx, constructor.construct); err != nil {
		return err
	}
	if !g.isFull() && g.calls > smallCalls && !g.Fleet.Counted && len(g.weights()) > 1 &&
		g.drafts[0].finder.Steps < mostBudget {
		g.adopt(make(layout, len(g.requests)))
		_ = g.layOut(ctx, constructor.constructByWeight) // the first stands if this one is cut short
		g.adopt(g.best)
	}
	if g.bestScore.faults > 0 {
		g.suitVehicles(ctx)
	}
	return nil
}

// suitVehicles makes the first timetable one that the vehicles can work. One worker mends it, which is best where
// they nearly can. The other starts afresh, which is best where they are far too few.
func (g *generator) suitVehicles(ctx context.Context) {
	isDone := [model.Workers]bool{true}
	model.InWorkers(func(worker int) {
		if d := g.drafts[worker]; worker == 0 {
			d.repair(ctx, d.whole(), repairBudget)
		} else {
			isDone[worker] = d.workDay(ctx, repairBudget)
		}
	})
	for worker, d := range g.drafts {
		if worker == 0 || (isDone[worker] && d.total.beats(g.bestScore)) {
			g.best = slices.Clone(d.paths)
			g.bestScore = d.total
		}
	}
	g.adopt(g.best)
}

func (g *generator) layOut(ctx context.Context, construct func(constructor, context.Context, []bool) error) error {
	var errs [model.Workers]error
	var made layout
	if parts := g.sided(); parts == nil {
		errs[0] = construct(g.drafts[0].construction(), ctx, g.whole().has)
		made = slices.Clone(g.drafts[0].paths)
	} else {
		model.InWorkers(func(worker int) {
			errs[worker] = construct(g.drafts[worker].construction(), ctx, parts[worker].has)
		})
		made = merge(*parts, g.drafts[0].paths, g.drafts[1].paths)
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	g.adopt(made)
	if g.best == nil || g.drafts[0].total.beats(g.bestScore) {
		g.best = made
		g.bestScore = g.drafts[0].total
	}
	return nil
}

func (g *generator) adopt(snapshot layout) {
	model.InWorkers(func(worker int) { g.drafts[worker].adopt(snapshot) })
}

func (g *generator) isFull() bool { return g.bestScore.compareSize(g.full) >= 0 }

// grow looks for room for more trains, and returns the number of rounds that it has left over.
func (g *generator) grow(ctx context.Context) int {
	const cycle = 12
	growingRounds := rounds * 3 / 4
	patience := patiencePerCall
	restarts := g.small() && !g.joined() && g.sided() == nil && g.Histories == nil
	if restarts {
		growingRounds = 10 * cycle
		patience = 2 * patience
	}
	isAmended := slices.ContainsFunc(g.requests, func(r request) bool { return r.formers != nil && !r.isFixed })
	if isAmended && !g.small() {
		growingRounds = cycle
	}
	var until time.Time
	if g.control.Timed() {
		until = time.Now().Add(time.Until(g.control.Deadline) * 3 / 4)
	}
	// Even slots leave fewer ways between two good timetables, so their search runs hotter.
	warmth := 3
	if g.Even {
		warmth = 8
	}
	used := 0
	for idle := 0; !g.isFull() && len(g.requests) > 0 && ctx.Err() == nil; used++ {
		if (g.control.Timed() && time.Now().After(until)) ||
			(!g.control.Timed() && (used >= growingRounds || idle/patience > g.calls)) {
			break
		}
		before := g.bestScore
		// In a small plan the order of the first flights decides the rest, and no move changes it. So one worker starts
		// afresh.
		if restarts && used > 0 && used%(2*cycle) == 0 {
			g.drafts[1].adopt(make(layout, len(g.requests)))
		}
		g.runRound(ctx, goal{
			growing: true,
			tight:   g.small() && used >= cycle/2,
			heat:    warmth * (cycle - 1 - used%cycle),
			steps:   g.roundSteps,
			full:    g.full,
		})
		idle += g.roundSteps
		if g.bestScore.compareSize(before) > 0 {
			idle = 0
		}
	}
	return max(growingRounds-used, 0)
}

// polish makes the trains regular and fast. It starts with short rounds, and its patience is in
// proportion to what is left to gain, so that an easy plan ends soon.
func (g *generator) polish(ctx context.Context, left int) {
	const untidyPerStep = 5
	g.adopt(g.best)
	steps := g.roundSteps / 16
	idle := 0
	for spent := 0; ctx.Err() == nil && len(g.requests) > 0 &&
		(g.control.Timed() || spent < left*g.roundSteps); spent += steps {
		before := g.bestScore
		toGain := before.untidy - before.unfair
		if !g.missesConnections() &&
			((toGain == 0 && g.isFull()) || (int64(idle)*untidyPerStep > toGain && !g.control.Timed())) {
			return
		}
		steps = min(steps*5/4, 2*g.roundSteps)
		// After a round with no gain, the next may climb further out of its valley.
		slack := toGain / int64(before.weight+1) / 16
		if idle > 0 {
			slack *= 16
		}
		g.runRound(ctx, goal{steps: steps, slack: slack})
		idle += steps
		if before.compareSize(g.bestScore) != 0 || before.connections != g.bestScore.connections ||
			(before.untidy-g.bestScore.untidy)*200 > toGain {
			idle = 0
		}
	}
}

// runRound lets each worker search for a while, and pools what they found.
func (g *generator) runRound(ctx context.Context, aim goal) {
	g.round++
	parts := g.split()
	var found [model.Workers]layout
	var scores [model.Workers]score
	if parts[0] != parts[1] {
		g.drafts[1].adopt(g.drafts[0].paths)
	}
	model.InWorkers(func(worker int) {
		found[worker], scores[worker] = g.drafts[worker].search(ctx, parts[worker], aim)
	})
	if parts[0] != parts[1] {
		current := merge(parts, g.drafts[0].paths, g.drafts[1].paths)
		found[0] = merge(parts, found[0], found[1])
		g.drafts[0].adopt(found[0])
		scores = [model.Workers]score{g.drafts[0].total}
		g.drafts[0].adopt(current)
	}
	for worker, s := range scores {
		if s.served > 0 && s.beats(g.bestScore) {
			g.best = found[worker]
			g.bestScore = s
		}
	}
	if !aim.growing && !aim.connecting {
		g.adopt(g.best)
	}
	g.control.Tell(int64(g.bestScore.weight), int64(g.full.weight))
}

func (g *generator) result(ctx context.Context) Result {
	d := g.drafts[0]
	d.adopt(g.best)
	result := Result{
		Obstacles:  make([]Obstacle, len(g.requests)),
		MostTrains: g.bound(countTrains),
		MostWeight: g.full.weight,
		IsAsBefore: g.isAsBefore,
	}
	for jam := d.finishing().finish(&result); jam != nil; jam = d.finishing().finish(&result) {
		d.finishing().unjam(ctx, *jam)
	}
	result.Optimal = d.total.compareSize(g.full) >= 0
	if g.TrialSteps > 0 {
		return result
	}
	for i, obstacle := range d.cuts().explainCuts(ctx, d.finder.Steps/4+leastBudget/20) {
		result.Obstacles[g.original[i]] = obstacle
	}
	return result
}
