package generate

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// revise starts from the former trains. It then finds room for what they lack, and takes back every change that it can.
func (g *generator) revise(ctx, grace context.Context) error {
	d := g.drafts[0]
	d.restoring().restoreAll()
	g.isAsBefore = d.restoring().hasEveryPath()
	isNew := g.partOf(func(r *request) bool { return r.formers == nil && !r.isFixed })
	if err := d.construction().construct(grace, isNew.has); err != nil {
		return err
	}
	d.commit()
	d.repair(ctx, d.whole(), repairBudget)
	if g.TrialSteps == 0 {
		d.addWhatFits(ctx)
	}
	g.keep(d)
	if g.TrialSteps > 0 {
		g.try(ctx)
		return nil
	}

	restore := g.limitGrowth()
	g.grow(ctx)
	if g.SeeksConnections {
		g.connect(ctx)
	}
	g.settle(ctx)
	restore()
	kept := g.bestScore
	d.addWhatFits(ctx)
	g.keep(d)
	if g.bestScore != kept {
		restore = g.limitGrowth()
		g.settle(ctx)
		restore()
	}
	// A train may get its track back only once another has gone back to its own.
	d.restoring().restoreTracks()
	d.restoring().restoreTracks()
	g.keep(d)
	return nil
}

// try searches on from the former trains with no regard for them.
// It spends all its steps, so that two trials are equal.
func (g *generator) try(ctx context.Context) {
	const trialRounds = 16
	for i := range g.requests {
		if !g.requests[i].isFixed {
			g.requests[i].formers = nil
		}
	}
	g.Histories = nil
	g.full.formers = g.allFormers()
	for _, d := range g.drafts {
		for i := range g.requests {
			d.rescore(i)
		}
		d.commit()
	}
	g.keep(g.drafts[0])
	for round := range trialRounds {
		aim := goal{steps: g.TrialSteps / trialRounds, full: g.full}
		aim.growing = !g.isFull() && round < trialRounds*5/8
		aim.tight = g.small()
		if !aim.growing {
			g.adopt(g.best)
		}
		g.runRound(ctx, aim)
	}
}

// keep takes a draft for the best, and gives it to both workers.
func (g *generator) keep(d *draft) {
	g.best = slices.Clone(d.paths)
	g.bestScore = d.total
	g.adopt(g.best)
}

// limitGrowth stops the search from moving others for a request that may not grow. The result lifts the limits.
func (g *generator) limitGrowth() (lift func()) {
	unlimited := slices.Clone(g.requests)
	bound := g.full
	g.full = score{formers: bound.formers}
	for i := range g.requests {
		r := &g.requests[i]
		if !r.mayGrow {
			r.most = min(r.most, max(len(r.formers), len(g.best[i])))
		}
		g.full.served += min(r.most, 1)
		g.full.weight += r.most * r.Service.Weight
	}
	g.full.weight = min(g.full.weight, bound.weight)
	return func() {
		copy(g.requests, unlimited)
		g.full = bound
	}
}

// addWhatFits adds the trains that need no other request to change, the heaviest first.
func (d *draft) addWhatFits(ctx context.Context) {
	end := d.finder.Steps + leastBudget/2
	order := d.partOf(func(r *request) bool { return !r.isFixed }).members
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(min(len(d.paths[a]), 1)-min(len(d.paths[b]), 1),
			d.requests[b].Service.Weight-d.requests[a].Service.Weight)
	})
	for _, i := range order {
		most := d.requests[i].most
		if len(d.paths[i]) < most && ctx.Err() == nil {
			d.addAll(i)
		}
		for hasGained := true; hasGained && len(d.paths[i]) < most && d.finder.Steps < end && ctx.Err() == nil; {
			hasGained = d.addOne(ctx, i, d.joint.faults)
		}
	}
}

// addAll goes straight to the number that is asked for. Even trains would otherwise move again for each new one.
func (d *draft) addAll(i int) {
	before := d.total
	d.open(i)
	d.refill(i, spreadOver(d.requests[i].most), &style{packing: spread, phase: -1})
	d.rescoreTouched()
	if d.total.compareSize(before) > 0 {
		d.commit()
	} else {
		d.undo()
	}
}

// settle lowers the number of changed trains, and then their shift. It also tidies the new ones.
// Every other round lets any shift pass, so that another train can be the one that gives way.
func (g *generator) settle(ctx context.Context) {
	const stepsPerTrain, leastSteps, patience = 3000, 150_000, 8
	g.adopt(g.best)
	idle := 0
	for round := 0; ctx.Err() == nil && (g.control.Timed() || (round < rounds/2 && idle < patience)); round++ {
		open := 0
		for i := range g.requests {
			open += len(g.requests[i].unsettled(g.best[i]))
		}
		if open == 0 {
			return
		}
		before := g.bestScore
		g.runRound(ctx, goal{steps: min(max(open*stepsPerTrain, leastSteps), g.roundSteps/2), wanders: round%2 == 1})
		gain := before.minus(g.bestScore)
		idle++
		if gain.changed != 0 || gain.shift*50 > before.shift || gain.untidy*200 > before.untidy-before.unfair {
			idle = 0
		}
	}
}

// pickUnsettled picks a request and a departure that a revision may yet improve, if it soon finds any.
func (d *draft) pickUnsettled(in *part, growing bool) (request, departure int, found bool) {
	start := d.random.IntN(len(in.members))
	stride := 1 + d.random.IntN(len(in.members))
	for gcd(stride, len(in.members)) > 1 {
		stride++
	}
	for n := range in.members {
		i := in.members[(start+n*stride)%len(in.members)]
		r := &d.requests[i]
		kept := len(d.paths[i])
		isOpen := d.scores[i].changed > 0 || kept > len(r.formers)
		if growing {
			isOpen = kept < min(len(r.formers), r.most) || (r.isFixed && d.scores[i].changed > 0)
		}
		if !isOpen {
			continue
		}
		departures := r.unsettled(d.paths[i])
		d.finder.Steps += len(d.paths[i])
		return i, min(max(departures[d.random.IntN(len(departures))], r.Start), r.End-1), true
	}
	return 0, 0, false
}

// former returns the train that a path of a request stands for, or nil.
func (s succession) former(r *request, path int) *former {
	if s.formerOf[path] == model.Unpaired {
		return nil
	}
	return &r.formers[s.formerOf[path]]
}
