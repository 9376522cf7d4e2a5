package generate

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// repair makes a timetable that the vehicles cannot work into one that they can, and keeps as many trains as it can.
// It moves trains for as long as that mends faults, and only then cuts one. Past its steps it only cuts.
func (d *draft) repair(ctx context.Context, in *part, steps int) {
	const leastPatience, mostPatience, mostCutsTried = 4, 400, 12
	end := d.finder.Steps + steps
	for {
		if _, exists := d.firstCulprit(); !exists {
			return
		}
		left := end - d.finder.Steps
		if left <= 0 || ctx.Err() != nil {
			d.cutEveryCulprit()
			continue
		}
		// Each fault may cost a cut, so the steps are shared among them.
		patience := min(max(left/(d.joint.faults+1)/d.stepsPerMove(), leastPatience), mostPatience)
		if !d.mendByMoving(ctx, in, patience) {
			d.cutBest(in, min(patience, mostCutsTried))
		}
	}
}

// regrow gives some requests more trains than the vehicles can work as they stand, and repairs the timetable.
// One more train may need its return and new minutes for its neighbours, which no one move would find.
// It goes back unless that has lost no more than some weight.
func (d *draft) regrow(ctx context.Context, in *part, mayLose int) {
	before := slices.Clone(d.paths)
	old := d.total
	i := d.pickRequest(in, true)
	s := d.newSlide(in, i)
	s.reachAlong(in)
	s.resize(d.anyGain(i))
	s.make()
	d.commit()
	// The more there is to gain, the longer a repair is worth.
	movesToRepair := 40 * min(max((d.total.weight-old.weight)/2, 1), 4)
	end := d.finder.Steps + movesToRepair*d.stepsPerMove()
	for d.total.faults > old.faults && d.total.weight > old.weight-mayLose && d.finder.Steps < end {
		if _, exists := d.firstCulprit(); !exists {
			break
		}
		if !d.mendByMoving(ctx, in, movesToRepair/5) {
			d.cutBest(in, 4)
		}
	}
	if !(goal{growing: true}).accepts(d.total.minus(old), mayLose, 0) {
		d.adopt(before)
	}
}

// stepsPerMove is about what a move costs, where the vehicles are planned afresh after each.
func (d *draft) stepsPerMove() int { return 2*d.joint.steps + 5000 }

// mendByMoving makes moves that lose no train, until one of them leaves fewer faults.
func (d *draft) mendByMoving(ctx context.Context, in *part, moves int) bool {

	const slack = irregularCost // it lets the search wander among equals, without coming apart
	thinned := d.thinned
	d.thinned = false
	defer func() { d.thinned = thinned }()
	for ; moves > 0 && ctx.Err() == nil; moves-- {
		old := d.total

		var moved bool
		if d.chance(slidePercent) {
			moved = d.slideAround(in, false)
		} else {
			moved = d.move(in, false, 0)
		}
		change := d.total.minus(old)
		isNoWorse := change.faults < 0 || (change.faults == 0 && change.untidy <= slack && change.changed <= 0)
		if !moved || change.formers < 0 || change.served < 0 || change.weight < 0 || !isNoWorse {
			d.undo()
			continue
		}
		d.commit()
		if change.faults < 0 {
			return true
		}
	}
	return false
}

// cutBest tries a few cuts, and makes the one that mends most for the weight that it loses.
func (d *draft) cutBest(in *part, tries int) {
	const servedWeight = 1000
	var best layout
	var bestMerit float64
	var bestUntidy int64
	for try := range tries {
		old := d.total
		c, _ := d.anyCulprit()
		switch {
		case try == 0:
			c, _ = d.firstCulprit()
			d.shortenAt(c)
		case try == 1:
			d.shortenAt(c)
		case try%2 == 0 || !d.slotted(c.request):
			d.cut(c)
		default:
			s := d.newSlide(in, c.request)
			s.resize(-1)
			s.make()
		}
		d.rescoreTouched()
		change := d.total.minus(old)
		lost := float64(-change.weight - servedWeight*(change.served+change.formers))
		merit := (float64(-change.faults) + 0.01) / lost
		if change.faults > 0 {
			merit = float64(-change.faults) * lost
		}
		isBetter := best == nil || merit > bestMerit || (merit == bestMerit && d.total.untidy < bestUntidy)
		if change.weight < 0 && isBetter {
			best = slices.Clone(d.paths)
			bestMerit = merit
			bestUntidy = d.total.untidy
		}
		d.undo()
	}
	if best == nil {
		d.cutEveryCulprit()
		return
	}
	d.adopt(best)
}

// shortenAt opens a move that takes out the first train that leaves a culprit's station, and the last that comes to it.
// The station then needs room for one vehicle fewer at night.
func (d *draft) shortenAt(c culprit) {
	stock := d.requests[c.request].Service.Stock
	var firsts, lasts []int
	for i, r := range d.requests {
		last := len(d.paths[i]) - 1
		if last < 0 || r.Service.Stock != stock {
			continue
		}
		if r.origin() == c.station && r.before < 0 && d.mayDrop(i, 0) {
			firsts = append(firsts, i)
		}
		if r.terminus() == c.station && r.after < 0 && d.mayDrop(i, last) {
			lasts = append(lasts, i)
		}
	}
	lightest := func(requests []int) int {
		d.random.Shuffle(len(requests), func(a, b int) { requests[a], requests[b] = requests[b], requests[a] })
		return slices.MinFunc(requests, func(a, b int) int {
			return d.requests[a].Service.Weight - d.requests[b].Service.Weight
		})
	}
	if firsts != nil {
		d.drop(lightest(firsts), 0)
	}
	if lasts != nil {
		i := lightest(lasts)
		if last := len(d.paths[i]) - 1; last >= 0 && d.mayDrop(i, last) {
			d.drop(i, last)
		}
	}
}

// cut opens a move that takes out a culprit. An even request loses its first or last train if it may, or else
// spreads out.
func (d *draft) cut(c culprit) {
	i := c.request
	r := &d.requests[i]
	at := d.indexOf(i, c.path)
	last := len(d.paths[i]) - 1
	if last < 0 {
		return
	}
	if at < 0 { // the request has that train no more, so its next in time stands for it
		isBefore := func(path model.Path, departure int) int { return path.Departure() - departure }
		at, _ = slices.BinarySearchFunc(d.paths[i], c.path.Departure(), isBefore)
		at = min(at, last)
	}
	nearerEnd := 0
	if 2*at > last {
		nearerEnd = last
	}
	switch {
	case d.mayDrop(i, at):
		d.drop(i, at)
	case d.mayDrop(i, nearerEnd) && d.chance(50):
		d.drop(i, nearerEnd)
	default:
		how := &style{packing: atOffset, phase: -1, offset: r.offsetOf(d.paths[i])}
		d.dropAll(i)
		d.refill(i, spreadOver(last), how)
	}
}

// cutEveryCulprit is the quick way out, which ends since each call takes a train away.
func (d *draft) cutEveryCulprit() {
	var culprits []culprit
	for _, fault := range d.joint.faulty {
		if c, exists := d.culpritOf(fault); exists {
			culprits = append(culprits, c)
		}
	}
	for _, c := range culprits[:(len(culprits)+1)/2] {
		if d.indexOf(c.request, c.path) >= 0 {
			d.cut(c)
		}
	}
	d.commit()
}
