package generate

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A workday lays a day out in order of time, each train as soon as a vehicle can work it.
// Where vehicles are far too few,
// that keeps them all busy, which cutting a full timetable does not.
type workday struct {
	draft  *draft
	guide  layout // for clock-face requests, the copies to choose from
	levels []int
	next   []int // by request: when to try again
	stopAt int   // steps
}

// workDay replaces a timetable that the vehicles cannot work by one that they can, unless that takes too many steps.
// Where even slots stay empty it lowers their number, and goes through the day again from there.
func (d *draft) workDay(ctx context.Context, steps int) bool {
	w := &workday{draft: d, guide: slices.Clone(d.paths), next: make([]int, len(d.requests))}
	w.stopAt = d.finder.Steps + steps
	for i, paths := range d.paths {
		w.levels = append(w.levels, d.requests[i].most)
		if d.Even {
			w.levels[i] = len(paths)
		}
	}
	for from := 0; w.goesOn(ctx); {
		w.restart(from)
		w.run(ctx)
		short := w.shortest()
		if short < 0 {
			return true
		}
		w.levels[short] -= (w.levels[short] - len(d.paths[short]) + 1) / 2
		from = d.requests[short].Start - d.longest
	}
	return false
}

func (w *workday) goesOn(ctx context.Context) bool {
	return ctx.Err() == nil && w.draft.finder.Steps < w.stopAt
}

// shortest returns the request of the first uneven window that has the greatest share of empty slots, or -1.
func (w *workday) shortest() int {
	d := w.draft
	lack := func(i int) int { return 1000 - 1000*len(d.paths[i])/w.levels[i] }
	short := -1
	for i := range d.requests {
		r := &d.requests[i]
		s, isEven := r.slottingOf(d.paths[i])
		if !d.slotted(i) || len(d.paths[i]) >= w.levels[i] || (isEven && s.isShortened()) {
			continue
		}
		if short < 0 || (r.Start == d.requests[short].Start && lack(i) > lack(short)) {
			short = i
		}
	}
	return short
}

// restart takes out the trains that leave from a time on, and those that then strand a vehicle.
func (w *workday) restart(from int) {
	d := w.draft
	for i := range d.requests {
		for n := len(d.paths[i]) - 1; n >= 0 && d.paths[i][n].Departure() >= from; n-- {
			d.drop(i, n)
		}
		w.next[i] = 0
	}
	d.commit()
	for c, exists := d.firstCulprit(); exists; c, exists = d.firstCulprit() {
		d.drop(c.request, d.indexOf(c.request, c.path))
		d.commit()
	}
}

// due returns when a request's next train could leave, from some time on. It is empty if there is no such train.
func (w *workday) due(i, from int) (leaves model.Interval) {
	d := w.draft
	r := &d.requests[i]
	level := w.levels[i]
	from = max(from, r.Start)
	if len(d.paths[i]) >= level || from >= r.End {
		return model.Interval{}
	}
	if !d.slotted(i) {
		return model.Interval{From: from, Until: r.End}
	}
	for slot := r.slotOf(from, level); slot < level; slot++ {
		isInSlot := func(p model.Path) bool { return r.slotOf(p.Departure(), level) == slot }
		if !slices.ContainsFunc(d.paths[i], isInSlot) {
			return model.Interval{From: max(from, r.slotStart(slot, level)), Until: r.slotStart(slot+1, level)}
		}
	}
	return model.Interval{}
}

func (w *workday) run(ctx context.Context) {
	d := w.draft
	for w.goesOn(ctx) {
		first := -1
		leaves := model.Interval{From: model.Never}
		for i := range d.requests {
			paced := w.next[i]
			if !d.Even && w.levels[i] > 0 {
				paced = max(paced, d.requests[i].slotStart(len(d.paths[i]), w.levels[i]))
			}
			if due := w.due(i, paced); due.Until > 0 && due.From < leaves.From {
				first = i
				leaves = due
			}
		}
		if first < 0 {
			return
		}
		path := w.send(first, leaves, 0)
		if path != nil && d.joint.faults <= d.jointBefore.faults {
			d.commit()
			continue
		}
		w.next[first] = leaves.Until
		if path != nil {
			w.next[first] = w.retry(first, path.Departure())
		}
		d.undo()
	}
}

// retry is when a train that could not be worked is next worth trying: when a vehicle is ready, or soon.
func (w *workday) retry(i, after int) int {
	const soon = 120
	d := w.draft
	r := &d.requests[i]
	next := after + soon
	for train := range d.fleetTrains {
		last := len(train.Path) - 1
		if train.Service.Calls[last].Station != r.origin() {
			continue
		}
		if ready := d.Fleet.ReadyAt(d.Network, train.Path[last], r.Service); ready > after {
			next = min(next, ready)
		}
	}
	return next
}

// send puts in a request's earliest train, and those that must take its vehicle on. It returns the first one's path.
func (w *workday) send(i int, leaves model.Interval, depth int) model.Path {
	const deepest = 6
	d := w.draft
	r := &d.requests[i]
	path := w.earliest(i, leaves)
	if path == nil || d.finder.ClashesWithItself(model.Trip{Service: r.Service, Path: path}, d.apart) {
		return nil
	}
	d.insert(i, path)
	d.rescoreTouched()
	isStranded := slices.ContainsFunc(d.joint.faulty, func(f fleet.Fault) bool { return f.Kind == fleet.NoRoomAfter })
	if d.joint.faults <= d.jointBefore.faults || !isStranded || depth == deepest {
		return path
	}
	onward := -1
	soonest := model.Interval{From: model.Never}
	for k, other := range d.requests {
		if other.Service.Stock != r.Service.Stock || other.origin() != r.terminus() {
			continue
		}
		due := w.due(k, d.Fleet.ReadyAt(d.Network, path[len(path)-1], other.Service))
		if due.Until > 0 && due.From < soonest.From {
			onward = k
			soonest = due
		}
	}
	if onward >= 0 {
		w.send(onward, soonest, depth+1)
	}
	return path
}

func (w *workday) earliest(i int, leaves model.Interval) model.Path {
	d := w.draft
	r := &d.requests[i]
	if r.Every == 0 {
		want := finder.Aim{First: leaves.From, Last: leaves.Until - 1, Target: leaves.From, Pull: promptly}
		return d.finder.Find(r.Service, r.ideal, want)
	}
	for _, path := range w.guide[i] {
		if path.Departure() >= leaves.From && d.copies().takes(r, path) {
			return path
		}
	}
	return nil
}
