package generate

import (
	"context"
	"slices"
)

const wholeShare, coarsestShare = 1024, 16

// A constructor lays out the first timetable.
type constructor struct{ *draft }

func (d *draft) construction() constructor { return constructor{d} }

// constructByWeight gives every request one train, and then lays out the heaviest requests before
// the rest. On a long line a train reaches into many windows, and the light ones of an early window
// would otherwise shut out the heavy ones of a later.
func (d constructor) constructByWeight(ctx context.Context, among []bool) error {
	for window := range d.windows {
		d.layOut(ctx, slices.DeleteFunc(window, func(i int) bool { return !among[i] || d.requests[i].Every > 0 }), 0)
		d.commit()
	}
	for _, weight := range slices.Backward(d.weights()) {
		tier := slices.Clone(among)
		for i, r := range d.requests {
			tier[i] = tier[i] && r.Service.Weight == weight
		}
		if err := d.construct(ctx, tier); err != nil {
			return err
		}
	}
	return nil
}

// weights lists those of the requests, from the least.
func (p *prepared) weights() (weights []int) {
	for _, r := range p.requests {
		weights = append(weights, r.Service.Weight)
	}
	slices.Sort(weights)
	return slices.Compact(weights)
}

// construct lays out a first timetable, window by window, with each train as near to its ideal
// time as it can be. Where a window does not fit, it bisects on the share of every request that
// does, which cuts in proportion, until that has taken the steps of half a search.
// If ctx ends first there is no timetable, and the error says so.
func (d constructor) construct(ctx context.Context, among []bool) error {
	for _, i := range d.rowsByWeight(among) {
		d.copies().placeRow(i, &style{packing: spread, phase: -1})
		d.commit()
	}
	enough := d.finder.Steps + mostBudget/2
	for window := range d.windows {
		window = slices.DeleteFunc(window, func(i int) bool { return !among[i] || d.requests[i].Every > 0 })
		if len(window) == 0 {
			continue
		}
		if d.layOut(ctx, window, wholeShare) {
			d.commit()
			continue
		}
		best := slices.Clone(d.paths)
		bestScore := d.total.minus(d.joint.score)
		if d.finder.Steps >= enough && ctx.Err() == nil {
			d.commit()
			continue
		}
		d.undo()
		for fits, fails := 0, wholeShare; fails-fits > coarsestShare && ctx.Err() == nil && d.finder.Steps < enough; {
			if share := (fits + fails) / 2; d.layOut(ctx, window, share) {
				fits = share
			} else {
				fails = share
			}
			if d.total.minus(d.joint.score).beats(bestScore) {
				best = slices.Clone(d.paths)
				bestScore = d.total.minus(d.joint.score)
			}
			d.undo()
		}
		d.adopt(best)
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}

	return ctx.Err()
}

// layOut opens a move that fills a share of each request, and reports whether all of that fitted.
func (d constructor) layOut(ctx context.Context, window []int, share int) bool {
	vacancies := d.vacancies[:0]
	clear(d.levels)
	for _, i := range window {
		r := &d.requests[i]
		d.levels[i] = min(max((r.Count*share+wholeShare/2)/wholeShare, 1), r.most)
		vacancies = d.setSlots(i, spreadOver(d.levels[i]), vacancies)
	}
	for n, v := range vacancies {
		vacancies[n].order = d.requests[v.request].idealDeparture(v.slot, v.level)
	}
	sortVacancies(vacancies)
	d.vacancies = vacancies

	how := &style{packing: spread, phase: -1}
	complete := true
	full := map[int]bool{}
	for _, v := range vacancies {
		if ctx.Err() != nil {
			return false
		}
		if !d.fill(v, how) &&
			(d.Even || full[v.request] || !d.fill(vacancy{request: v.request, slot: -1, level: v.level}, how)) {
			complete = false
			full[v.request] = true
		}
	}
	for _, i := range window {
		d.settle(i, d.levels[i], how)
	}
	d.rescoreTouched()
	return complete
}
