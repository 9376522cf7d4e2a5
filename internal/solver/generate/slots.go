package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A slotting cuts a window into so many equal slots, and fills count of them from the first on, each with one train.
type slotting struct{ slots, first, count int }

// spreadOver is the slotting of trains that fill the whole window.
func spreadOver(count int) slotting { return slotting{slots: count, count: count} }

// isShortened reports whether the service keeps its interval, and starts late or ends early.
func (s slotting) isShortened() bool { return s.count < s.slots }

func (s slotting) has(slot int) bool { return slot >= s.first && slot < s.first+s.count }

// endingEarly keeps the slots that were asked for, and loses the last.
func (r *request) endingEarly(count int) slotting { return slotting{slots: r.Count, count: count} }

// startingLate keeps the slots that were asked for, and loses the first.
func (r *request) startingLate(count int) slotting {
	return slotting{slots: r.Count, first: r.Count - count, count: count}
}

// resized returns the slotting of the same kind for another number of trains.
func (r *request) resized(s slotting, count int) slotting {
	switch {
	case !s.isShortened():
		return spreadOver(count)
	case s.first == 0:
		return r.endingEarly(count)
	}
	return r.startingLate(count)
}

func (r *request) fills(s slotting, paths []model.Path) bool {
	for n, path := range paths {
		if r.slotOf(path.Departure(), s.slots) != s.first+n {
			return false
		}
	}
	return true
}

// slottingOf says how some trains fill their window, and whether they do so evenly.
// If they fit two slottings, it is the one whose interval is nearer to theirs.
func (r *request) slottingOf(paths []model.Path) (s slotting, isEven bool) {
	count := len(paths)
	whole := spreadOver(count)
	var shortened slotting
	switch {
	case count == 0 || count >= r.Count:
	case r.mayEndEarly && r.fills(r.endingEarly(count), paths):
		shortened = r.endingEarly(count)
	case r.mayStartLate && r.fills(r.startingLate(count), paths):
		shortened = r.startingLate(count)
	}
	isSpread := r.fills(whole, paths)
	if shortened.count == 0 {
		return whole, isSpread
	}
	extent := paths[count-1].Departure() - paths[0].Departure()
	halfWay := (count - 1) * (r.span()/r.Count + r.span()/count) / 2
	if isSpread && extent >= halfWay {
		return whole, true
	}
	return shortened, true
}

// setSlots drops a request's trains that are in no slot to be filled, or share one, and lists the empty slots.
func (d *draft) setSlots(i int, s slotting, vacancies []vacancy) []vacancy {
	r := &d.requests[i]
	d.open(i)
	next := 0
	for slot := range s.slots {
		end := next
		for end < len(d.paths[i]) && r.slotOf(d.paths[i][end].Departure(), s.slots) == slot {
			end++
		}
		room := 0
		if s.has(slot) {
			room = 1
		}
		if end-next < room {
			vacancies = append(vacancies, vacancy{request: i, slot: slot, level: s.slots})
			continue
		}
		for ; end > next+room; end-- {
			d.drop(i, next+d.random.IntN(end-next))
		}
		next += room
	}
	return vacancies
}

// settle makes a request even again after some of its slots stayed empty, by taking one slot
// fewer until all are filled. It ends, since a single slot takes any train.
func (d *draft) settle(i, level int, how *style) {
	r := &d.requests[i]
	for d.slotted(i) && level > len(d.paths[i]) {
		if s, isEven := r.slottingOf(d.paths[i]); isEven && s.isShortened() {
			return
		}
		level = min(level-1, len(d.paths[i])+1)
		if level == 0 {
			return
		}
		var buffer [8]vacancy
		for _, v := range d.setSlots(i, spreadOver(level), buffer[:0]) {
			if !d.fill(v, how) {
				break
			}
		}
	}
}

// mayDrop reports whether a request is still even, if it must be, without one of its trains.
func (d *draft) mayDrop(i, at int) bool {
	if !d.slotted(i) {
		return true
	}
	_, isEven := d.requests[i].slottingOf(slices.Delete(slices.Clone(d.paths[i]), at, at+1))
	return isEven
}
