package generate

import (
	"context"
	"slices"

	finder "github.com/railtime/railtime/internal/solver/path"

	"github.com/railtime/railtime/internal/solver/model"
)

// mend ends a move's changes. Where vehicles cannot work them it adds the train that one lacks, or
// cuts the train at fault, a few times over.
func (d fleetPlanner) mend() {
	const mostAdded, mostCut = 4, 4
	d.rescoreTouched()
	for added, cut := 0, 0; d.joint.faults > d.jointBefore.faults && d.stabled.culprit.path != nil; d.rescoreTouched() {
		culprit := d.stabled.culprit
		switch {
		case added < mostAdded && !d.Even && d.addPartner(culprit, d.stabled.stranded):
			added++
		case d.slotted(culprit.request) || (cut >= mostCut && d.requests[culprit.request].Every == 0):
			return
		default:
			d.drop(culprit.request, d.indexOf(culprit.request, culprit.path))
			cut++
		}
	}
}

// addPartner puts in a train that takes a stranded vehicle on, or else one that brings a vehicle.
func (d fleetPlanner) addPartner(n neighbour, onward bool) bool {
	const longestWait = 1800
	own := d.requests[n.request].Service
	start := d.random.IntN(len(d.requests))
	for k := range d.requests {
		i := (start + k) % len(d.requests)
		r := &d.requests[i]
		last := len(d.requests[i].ideal) - 1
		if r.Every > 0 || r.Service.Stock != own.Stock || len(d.paths[i]) >= r.most {
			continue
		}
		var want finder.Aim
		switch {
		case onward && r.Service.Calls[0].Station == own.Calls[len(n.path)-1].Station:
			want.First = d.readyAt(n.path[len(n.path)-1], r.Service)
			want.Last = want.First + longestWait
			want.Target = want.First
		case !onward && r.Service.Calls[last].Station == own.Calls[0].Station:
			by := n.path.Departure() - d.readyAt(model.Visit{Depart: r.Service.Calls[last].Dwell}, own)
			want.Last = by - r.ideal.Journey()
			want.Gates = []finder.Gate{{Call: last, By: by}}
			want.First = want.Last - longestWait
			want.Target = want.Last
		default:
			continue
		}
		want.First = max(want.First, r.Start)
		want.Last = min(want.Last, r.End-1)
		want.Pull = promptly
		if want.First <= want.Last && d.place(i, want) {
			return true
		}
	}
	return false
}

// promptly is a pull at which a second's wait costs as much as one of journey time.
const promptly = 1000

// A shift lays a day out in order of time, each train when a vehicle can work it.
type shift struct {
	*draft
	guide  layout // for clock-face requests, the copies to choose from
	levels []int
	next   []int // by request: when to try again
}

// workDay replaces a timetable that the vehicles cannot work by one that they can. Where even slots
// stay empty it lowers their number and goes through the day again from there.
func (d fleetPlanner) workDay(ctx context.Context) {
	s := &shift{draft: d.draft, guide: slices.Clone(d.paths), next: make([]int, len(d.requests))}
	for i, paths := range d.paths {
		s.levels = append(s.levels, d.requests[i].most)
		if d.Even {
			s.levels[i] = len(paths)
		}
	}
	for from := 0; ctx.Err() == nil; {
		s.restart(from)
		s.run(ctx)
		short := -1
		for i := range d.requests {
			if d.slotted(i) && len(d.paths[i]) < s.levels[i] &&
				(short < 0 || (d.requests[i].Start == d.requests[short].Start && s.lack(i) > s.lack(short))) {
				short = i
			}
		}
		if short < 0 {
			return
		}
		s.levels[short] -= (s.levels[short] - len(d.paths[short]) + 1) / 2
		from = d.requests[short].Start - d.longest
	}
}

// lack is the share of a request's slots that are empty, in thousandths.
func (s *shift) lack(i int) int { return 1000 - 1000*len(s.paths[i])/s.levels[i] }

// restart takes out the trains that leave from a time on, and those that then strand a vehicle.
func (s *shift) restart(from int) {
	for i := range s.requests {
		for n := len(s.paths[i]) - 1; n >= 0 && s.paths[i][n].Departure() >= from; n-- {
			s.drop(i, n)
		}
		s.next[i] = 0
	}
	s.stale = true // an undo leaves no culprit
	for s.commit(); s.total.faults > 0 && s.stabled.culprit.path != nil; s.commit() {
		s.drop(s.stabled.culprit.request, s.indexOf(s.stabled.culprit.request, s.stabled.culprit.path))
	}
}

// due returns when a request's next train could leave, from some time on. It is empty if there is no such train.
func (s *shift) due(i, from int) (leaves model.Interval) {
	r := &s.requests[i]
	kept := len(s.paths[i])
	from = max(from, r.Start)
	if kept >= s.levels[i] || from >= r.End {
		return model.Interval{}
	}
	if !s.slotted(i) {
		return model.Interval{From: from, Until: r.End}
	}
	for slot := r.slotOf(from, s.levels[i]); slot < s.levels[i]; slot++ {
		if !slices.ContainsFunc(s.paths[i], func(p model.Path) bool {
			return r.slotOf(p.Departure(), s.levels[i]) == slot
		}) {
			return model.Interval{
				From:  max(from, r.slotStart(slot, s.levels[i])),
				Until: r.slotStart(slot+1, s.levels[i]),
			}
		}
	}
	return model.Interval{}
}

func (s *shift) run(ctx context.Context) {
	for ctx.Err() == nil {
		first := -1
		leaves := model.Interval{From: model.Never}
		for i := range s.requests {
			paced := s.next[i]
			if !s.Even && s.levels[i] > 0 {
				paced = max(paced, s.requests[i].slotStart(len(s.paths[i]), s.levels[i]))
			}
			if due := s.due(i, paced); due.Until > 0 && due.From < leaves.From {
				first = i
				leaves = due
			}
		}
		if first < 0 {
			return
		}
		path := s.send(first, leaves, 0)
		if path != nil && s.joint.faults <= s.jointBefore.faults {
			s.commit()
			continue
		}
		s.next[first] = leaves.Until
		if path != nil {
			s.next[first] = s.retry(first, path.Departure())
		}
		s.undo()
	}
}

// retry is when a train that could not be worked is next worth trying: when a vehicle is ready, or soon.
func (s *shift) retry(i, after int) int {
	const soon = 120
	service := s.requests[i].Service
	next := after + soon
	for n := range s.yard.runs {
		if r := &s.yard.runs[n]; r.terminus() == service.Calls[0].Station {
			if ready := s.vehicles().readyAt(*r.end(), service); ready > after {
				next = min(next, ready)
			}
		}
	}
	return next
}

// send puts in a request's earliest train, and those that must take its vehicle on. It returns the first one's path.
func (s *shift) send(i int, leaves model.Interval, depth int) model.Path {
	const deepest = 6
	r := &s.requests[i]
	var path model.Path
	if r.Every == 0 {
		path = s.finder.Find(r.Service, r.ideal, finder.Aim{
			First: leaves.From, Last: leaves.Until - 1, Target: leaves.From, Pull: promptly,
		})
	} else if at := slices.IndexFunc(s.guide[i], func(p model.Path) bool {
		return p.Departure() >= leaves.From && s.copies().takes(r, p)
	}); at >= 0 {
		path = s.guide[i][at]
	}
	if path == nil || s.finder.ClashesWithItself(model.Trip{Service: r.Service, Path: path}, s.apart) {
		return nil
	}
	s.insert(i, path)
	s.rescoreTouched()
	if s.joint.faults <= s.jointBefore.faults || !s.stabled.stranded || depth == deepest {
		return path
	}
	onward := -1
	soonest := model.Interval{From: model.Never}
	end := len(path) - 1
	for k, other := range s.requests {
		if other.Service.Stock == r.Service.Stock && other.Service.Calls[0].Station == r.Service.Calls[end].Station {
			if due := s.due(k, s.vehicles().readyAt(path[end], other.Service)); due.Until > 0 &&
				due.From < soonest.From {
				onward = k
				soonest = due
			}
		}
	}
	if onward >= 0 {
		s.send(onward, soonest, depth+1)
	}
	return path
}
