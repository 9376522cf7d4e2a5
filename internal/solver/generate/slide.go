package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A slide puts whole requests back at exact intervals, but at other minutes. How long vehicles wait at a
// terminus follows from the minutes of the services there, and moving one train at a time cannot change those.
type slide struct {
	draft *draft
	group []int
	// slottings holds what each request of the group is to be filled to.
	slottings map[int]slotting
}

// How often a slide does each thing.
const (
	withReturnPercent  = 50 // it takes in a service that brings the vehicles back
	withOthersPercent  = 20 // it takes in another service of the same hours and termini
	allDayPercent      = 30 // it goes on into an adjoining window, and keeps the gap there
	togetherPercent    = 40 // all move by the same time, which keeps their turnarounds
	meetVehiclePercent = 50 // a service leaves just as vehicles are ready
	nudgePercent       = 50 // it moves by a few minutes at most
)

// newSlide gathers a request and some of those that share its vehicles.
func (d *draft) newSlide(in *part, first int) *slide {
	s := &slide{draft: d, slottings: map[int]slotting{}}
	s.add(in, first)
	own := &d.requests[first]
	for i := range d.requests {
		r := &d.requests[i]
		if r.Service.Stock != own.Service.Stock || r.Start >= own.End || r.End <= own.Start {
			continue
		}
		isReturn := r.origin() == own.terminus() || r.terminus() == own.origin()
		isAlike := r.origin() == own.origin() || r.terminus() == own.terminus()
		if (isReturn && d.chance(withReturnPercent)) || (isAlike && d.chance(withOthersPercent)) {
			s.add(in, i)
		}
	}
	return s
}

func (s *slide) add(in *part, i int) {
	if i >= 0 && in.has[i] && !slices.Contains(s.group, i) {
		s.group = append(s.group, i)
		s.slottings[i], _ = s.draft.requests[i].slottingOf(s.draft.paths[i])
	}
}

// reachAlong takes in the adjoining windows of each service, on one side, for as long as chance has it.
func (s *slide) reachAlong(in *part) {
	d := s.draft
	later := d.chance(50)
	for from := 0; from < len(s.group) && d.chance(allDayPercent); {
		end := len(s.group)
		for _, i := range s.group[from:end] {
			if later {
				s.add(in, d.requests[i].after)
			} else {
				s.add(in, d.requests[i].before)
			}
		}
		from = end
	}
}

// resize gives the first request so many trains more, or fewer, and most of the others too.
// A service of the same pattern going back often gets the very same number, which keeps the two in step.
func (s *slide) resize(change int) {
	const followPercent, reshapePercent = 70, 25
	d := s.draft
	for n, i := range s.group {
		r := &d.requests[i]
		if n > 0 && !d.chance(followPercent) {
			continue
		}
		old := s.slottings[i]
		count := old.count + change
		if first := &d.requests[s.group[0]]; n > 0 && r.isReturnOf(first) && d.chance(followPercent) {
			count = s.slottings[s.group[0]].count
		}
		count = min(max(count, min(old.count, n, 1)), r.most)
		s.slottings[i] = r.resized(old, count)
		if count < r.Count && d.chance(reshapePercent) {
			shapes := []slotting{spreadOver(count)}
			if r.mayEndEarly {
				shapes = append(shapes, r.endingEarly(count))
			}
			if r.mayStartLate {
				shapes = append(shapes, r.startingLate(count))
			}
			s.slottings[i] = shapes[d.random.IntN(len(shapes))]
		}
	}
}

func (r *request) isReturnOf(other *request) bool {
	return r.origin() == other.terminus() && r.terminus() == other.origin() && r.Count == other.Count &&
		r.Start == other.Start && r.End == other.End
}

// anyGain is mostly one train more. But services often suit each other only at some intervals, so it may be many.
func (d *draft) anyGain(i int) int {
	const manyPercent, allPercent = 25, 20
	lacking := max(d.requests[i].most-len(d.paths[i]), 1)
	switch {
	case d.chance(allPercent):
		return lacking
	case d.chance(manyPercent):
		return 1 + d.random.IntN(lacking)
	}
	return 1
}

// make opens the move.
func (s *slide) make() {
	d := s.draft
	offsets := map[int]int{}
	for _, i := range s.group {
		offsets[i] = d.requests[i].offsetOf(d.paths[i])
		d.dropAll(i)
	}
	together := d.chance(togetherPercent)
	by := s.anyShift(s.group[0])
	d.random.Shuffle(len(s.group), func(a, b int) { s.group[a], s.group[b] = s.group[b], s.group[a] })
	for _, i := range s.group {
		r := &d.requests[i]
		if r.Every > 0 {
			d.copies().placeRow(i, &style{packing: packFast})
			continue
		}
		slots := s.slottings[i]
		if slots.count == 0 {
			continue
		}
		offset := offsets[i] + by
		if !together {
			offset = s.anyOffset(i, offsets[i])
		}
		how := &style{packing: atOffset, phase: -1, offset: model.Modulo(offset, max(r.span()/slots.slots, 1))}
		for _, v := range d.setSlots(i, slots, nil) {
			d.fill(v, how)
		}
		how.packing = spread
		d.settle(i, slots.count, how)
	}
}

// offsetOf is how far into its slot the middle one of some trains leaves.
func (r *request) offsetOf(paths []model.Path) int {
	if len(paths) == 0 {
		return 0
	}
	s, _ := r.slottingOf(paths)
	middle := len(paths) / 2
	return paths[middle].Departure() - r.slotStart(s.first+middle, s.slots)
}

// anyShift is in whole minutes, or half minutes where trains are frequent.
func (s *slide) anyShift(i int) int {
	const nudgeSteps = 4
	d := s.draft
	interval := d.requests[i].span() / max(s.slottings[i].slots, 1)
	step := 60
	if interval <= 600 {
		step = 30
	}
	if d.chance(nudgePercent) {
		return step * (d.random.IntN(2*nudgeSteps+1) - nudgeSteps)
	}
	return step * d.random.IntN(interval/step+1)
}

func (s *slide) anyOffset(i, old int) int {
	d := s.draft
	r := &d.requests[i]
	var ready []int
	for other, paths := range d.paths {
		bringer := &d.requests[other]
		if bringer.terminus() != r.origin() || bringer.Service.Stock != r.Service.Stock {
			continue
		}
		for _, path := range paths {
			if time := d.Fleet.ReadyAt(d.Network, path[len(path)-1], r.Service); time >= r.Start && time < r.End {
				ready = append(ready, r.Service.Step.Up(time))
			}
		}
	}
	if len(ready) == 0 || !d.chance(meetVehiclePercent) {
		return old + s.anyShift(i)
	}
	time := ready[d.random.IntN(len(ready))]
	slots := s.slottings[i].slots
	return time - r.slotStart(r.slotOf(time, slots), slots)
}

// slideAround opens a move that slides the focus's request and some others. When growing, they try for one more train.
func (d *draft) slideAround(in *part, growing bool) bool {
	const reshapePercent = 10
	f := d.pickFocus(in, growing)
	s := d.newSlide(in, f.request)
	if growing && len(d.paths[f.request]) < d.requests[f.request].most {
		s.resize(d.anyGain(f.request))
	} else if d.thinned && d.chance(reshapePercent) {
		s.resize(0)
	}
	s.reachAlong(in)
	s.make()
	return d.endMove()
}
