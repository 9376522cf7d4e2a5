package infer

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// furthestMoveS is how far a published train may be moved, before it is set aside.
const furthestMoveS = 300

// moveMadeUp keeps trains that have only a frequency out of each other's way, since their times prove nothing.
func (all ways) moveMadeUp(trains []*Train) {
	for _, train := range trains {
		if train.EveryS > 0 {
			train.move(train.EveryS/2, 0, costOfSecondLane)
		}
	}
	all.chooseLanes()
}

// An oddPair is two trains that run together, on ways where hardly any others do.
type oddPair struct {
	pair
	ways ways
}

func (all ways) oddPairs() (odd []*oddPair) {
	const rarely = 100 // under one run in so many
	known := map[[2]*Train]*oddPair{}
	for _, w := range all {
		pairs := w.closerThan(w.headwayS)
		if len(pairs) > max(len(w.runs)/rarely, 1) {
			continue
		}
		for _, p := range pairs {
			areTogether := max(p.entersLaterS, model.Abs(p.leavesLaterS)) < w.headwayS
			if !areTogether || !p.first.isPublished() || !p.second.isPublished() {
				continue
			}
			trains := [2]*Train{p.first.train, p.second.train}
			if known[trains] == nil {
				known[trains] = &oddPair{pair: p}
				odd = append(odd, known[trains])
			}
			known[trains].ways = append(known[trains].ways, w)
		}
	}
	odd = slices.DeleteFunc(odd, func(p *oddPair) bool { return len(p.ways) < min(len(p.second.train.runs), 2) })
	slices.SortStableFunc(odd, func(a, b *oddPair) int { return len(b.ways) - len(a.ways) })
	return odd
}

// moveOddPairs parts the few trains that run together, as a trip that is listed twice does. Otherwise each pair
// would add a track to its whole way.
func (all ways) moveOddPairs(trains []*Train) {
	const fewerThanOneIn = 200
	odd := all.oddPairs()
	for _, p := range odd[:min(len(odd), max(len(trains)/fewerThanOneIn, 1))] {
		if p.first.train.Against == nil && p.second.train.Against == nil {
			for _, w := range p.ways {
				w.needsLane = false
			}
			p.part(costOfNewLane)
			all.chooseLanes()
		}
	}
}

// resolveClashes deals with what two lanes cannot hold. A shorter headway may do, and otherwise a train must give way.
func (all ways) resolveClashes() {
	for _, w := range all {
		if slices.ContainsFunc(w.clashes(), func(p pair) bool { return p.gapS() >= headwayStepS }) {
			w.headwayS = min(w.headwayS, headwayStepS)
			w.chooseLanes()
		}
	}
	for isClear := false; !isClear; {
		isClear = true
		for _, w := range all {
			for clashes := w.clashes(); len(clashes) > 0; clashes = w.clashes() {
				isClear = false
				clashes[0].part(costOfClash)
			}
		}
	}
}

// part moves one train of the pair to where each of its runs costs less than a limit, or else sets one aside.
// No train is moved twice.
func (p pair) part(limit int) {
	for _, r := range []*run{p.second, p.first} {
		if r.train.Against != nil {
			continue
		}
		for _, headwayS := range []int{UsualHeadwayS, 2 * leastHeadwayS, 0} {
			if r.train.move(furthestMoveS, headwayS, limit) {
				p.blame(r)
				return
			}
		}
	}
	train := p.second.train
	train.IsSetAside = true
	train.ShiftS = 0
	for _, r := range train.runs {
		r.way.runs = slices.DeleteFunc(r.way.runs, func(other *run) bool { return other == r })
	}
	p.blame(p.second)
}

func (p pair) blame(r *run) {
	r.train.Against = p.first.train
	if r == p.first {
		r.train.Against = p.second.train
	}
	r.train.Section = r.way.section
	for _, own := range r.train.runs {
		own.way.chooseLanes()
	}
}

// move shifts the whole train as little as it can, so that each run costs less than a limit. It reports whether
// any shift does.
func (t *Train) move(furthestS, headwayS, limit int) bool {
	const stepS = 10
	near := make([][]neighbour, len(t.runs))
	for i, r := range t.runs {
		near[i] = r.neighbours(r.entry()-furthestS, r.exit()+furthestS)
	}
	fits := func(shiftS int) bool {
		for i, r := range t.runs {
			if r.cost(near[i], r.entry()+shiftS, r.exit()+shiftS, max(headwayS, r.way.headwayS)) >= limit {
				return false
			}
		}
		return t.Calls[0].Arrival+t.ShiftS+shiftS >= 0
	}
	for byS := 0; byS <= furthestS; byS += stepS {
		for _, shiftS := range []int{byS, -byS} {
			if fits(shiftS) {
				t.ShiftS += shiftS
				return true
			}
		}
	}
	return false
}
