package generate

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A shiftingInsert puts in one more train by making those around it give way. They may change their
// times within their windows and limits, and the nearest may change their order too. This finds
// what placing one train at a time cannot, such as a meet for which both trains must wait.
// It lets trains crawl, which signals do not allow, so those that run under signals stay as they are.
type shiftingInsert struct {
	*draft
	problem.Problem
	owners []int // by train: its request, or -1 if it may not move
	free   []bool
	old    []neighbour // the paths that may move
}

const mostMovable = 30

// newTrain is the place of the train that is being put in, among those of a shiftingInsert.
const newTrain = 0

// insertWithShifts opens a move that adds a train to the focus's request, and reports whether it could.
// Some first take a train out, which is how a tight timetable changes without coming apart.
func (d *draft) insertWithShifts(ctx context.Context, in *part, tight bool, mayLose int) bool {
	const exchangePercent, boldPercent, softPercent = 25, 40, 10
	f := d.pickFocus(in, true)
	f.wholeWay = true
	if tight && !d.softensWindows && d.chance(exchangePercent) {
		d.dropFor(in, &f, mayLose)
	}
	if len(d.paths[f.request]) >= d.requests[f.request].most || d.requests[f.request].pinned {
		return false
	}
	s := &shiftingInsert{
		draft: d,
		Problem: problem.Problem{
			Network: d.Network, Closures: d.Closures, TrackClosures: d.TrackClosures, WrongLine: d.mayTakeWrongLine,
		},
	}
	effort := 1
	if tight && !d.softensWindows && d.chance(boldPercent) {
		effort = 1 << d.random.IntN(4)
	}
	s.addMovable(in, &f, effort)
	s.addFrozen()
	s.addTurnarounds()
	trips := make([]model.Trip, len(s.Trains))
	for t, train := range s.Trains {
		trips[t] = train.Trip
	}
	model.AssignTracks(d.Network, d.pools, trips, nil, 0, func(_, _ int, p model.Pool) (int, int) {
		return p.Tracks[0], 1
	})

	if tight && d.softensWindows && d.chance(softPercent) {
		return s.fitSoftWindows(ctx)
	}
	paths, steps := d.fitter.Fit(ctx, &s.Problem, d.pools, s.free, effort)
	d.finder.Steps += steps
	return paths != nil && s.keep(paths)
}

// fitSoftWindows lets trains leave after their windows at a price, and cuts those that still do at the end.
func (s *shiftingInsert) fitSoftWindows(ctx context.Context) bool {
	for t, request := range s.owners {
		if terms := &s.Trains[t].Terms[0]; request >= 0 {
			terms.NotBefore = s.requests[request].Start
			terms.LeaveBy = 0
			terms.Planned.Depart = s.requests[request].End - 1
			terms.LeaveWeight = 1
		}
	}
	paths, steps := s.fitter.FitSoftWindows(ctx, &s.Problem, s.pools, s.free, s.random.Uint64())
	s.finder.Steps += steps
	for t, path := range paths {
		if request := s.owners[t]; request >= 0 && path.Departure() >= s.requests[request].End {
			s.owners[t] = -1
		}
	}
	return paths != nil && s.keep(paths)
}

// dropFor takes out a train near the focus that is worth no more than one of the focus's own.
func (d *draft) dropFor(in *part, f *focus, mayLose int) {
	nearby := slices.DeleteFunc(d.neighbours(in, f), func(n neighbour) bool {
		r := &d.requests[n.request]
		return r.Every > 0 || (len(d.paths[n.request]) == 1 && n.request != f.request) ||
			r.Service.Weight > d.requests[f.request].Service.Weight+mayLose
	})
	if len(nearby) > 0 {
		slices.SortStableFunc(nearby, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
		n := nearby[d.random.IntN(1+d.random.IntN(min(len(nearby), mostMovable)))]
		d.drop(n.request, d.indexOf(n.request, n.path))
	}
}

func (s *shiftingInsert) add(request int, path model.Path, leaves model.Interval, free bool) {
	service := s.requests[request].Service
	train := problem.Train{
		Trip:         model.Trip{Service: service, Path: slices.Clone(path)},
		Terms:        make([]problem.Terms, len(path)),
		JourneyUnder: s.requests[request].ideal.Journey() + s.MaxExtra + 1,
	}
	for i, visit := range path {
		train.Terms[i] = problem.Terms{Planned: visit, Dwell: service.Calls[i].Dwell, Step: service.Step}
	}
	train.Terms[0].NotBefore = leaves.From
	train.Terms[0].LeaveBy = leaves.Until
	s.Trains = append(s.Trains, train)
	s.owners = append(s.owners, request)
	s.free = append(s.free, free)
}

// leaves returns when the train at some place in a request's list of so many may depart.
func (s *shiftingInsert) leaves(r *request, slot, level, departure int) model.Interval {
	if s.Even {
		return model.Interval{From: r.slotStart(slot, level), Until: r.slotStart(slot+1, level)}
	}
	const farthest = 1800
	return model.Interval{From: max(r.Start, departure-farthest), Until: min(r.End, departure+farthest)}
}

func (s *shiftingInsert) addMovable(in *part, f *focus, effort int) {
	const mostFreed = 3
	own := &s.requests[f.request]
	paths := s.paths[f.request]
	slot, _ := slices.BinarySearchFunc(paths, f.departure, func(p model.Path, time int) int {
		return p.Departure() - time
	})
	path := own.Service.Unhindered(own.Service.Step.Up(max(f.departure, own.Service.Calls[0].Dwell)))
	for i, call := range own.Service.Calls {
		path[i].Track = slices.IndexFunc(s.pools[call.Station], func(p model.Pool) bool {
			return call.Takes(p, call.Stop)
		})
	}
	s.add(f.request, path, s.leaves(own, slot, len(paths)+1, f.departure), true)

	nearby := s.neighbours(in, f)
	slices.SortStableFunc(nearby, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	freed := s.random.IntN(mostFreed+effort) + effort - 1
	for rank, n := range nearby {
		r := &s.requests[n.request]
		slots := r.slotsFor(s.paths[n.request])
		at := s.indexOf(n.request, n.path)
		reslotted := s.Even && n.request == f.request
		if (rank >= mostMovable || r.pinned || f.shift(r) != 0) && !reslotted {
			continue
		}
		if reslotted {
			slots = spreadOver(slots.count + 1)
			if at >= slot {
				at++
			}
		}
		s.old = append(s.old, n)
		leaves := s.leaves(r, slots.first+at, slots.slots, n.path.Departure())
		s.add(n.request, n.path, leaves, rank < freed || n.path.Departure() < leaves.From ||
			n.path.Departure() >= leaves.Until)
	}
}

// addFrozen adds the other trains that the movable ones could run into.
func (s *shiftingInsert) addFrozen() {
	span := model.Interval{From: model.Never, Until: -model.Never}
	moving := map[*model.Visit]bool{}
	for t, train := range s.Trains {
		r := &s.requests[s.owners[t]]
		span.From = min(span.From, train.Terms[0].NotBefore+r.busy.From-r.Start-s.apart)
		span.Until = max(span.Until, train.Terms[0].LeaveBy+r.busy.Until-r.End)
	}
	for _, n := range s.old {
		moving[&n.path[0]] = true
	}
	freeze := func(trip model.Trip, meets bool) {
		if path := trip.Path; meets && !moving[&path[0]] && path[0].Arrive < span.Until &&
			path[len(path)-1].Depart > span.From {
			trip.Path = slices.Clone(path)
			s.Trains = append(s.Trains, problem.Freeze(trip))
			s.owners = append(s.owners, -1)
			s.free = append(s.free, false)
		}
	}
	for i, paths := range s.paths {
		meets := s.requests[i].side == s.requests[s.owners[0]].side
		for _, path := range paths {
			freeze(model.Trip{Service: s.requests[i].Service, Path: path}, meets)
			for shift := range s.cycle.Repeats(path) {
				if !moving[&path[0]] && path[0].Arrive+shift < span.Until &&
					path[len(path)-1].Depart+shift > span.From {
					freeze(model.Trip{Service: s.requests[i].Service, Path: path.Shifted(shift)}, meets)
				}
			}
		}
	}
	for _, trip := range s.fixed {
		freeze(trip, true)
	}
}

// addTurnarounds links each train that may move to the one that brings its vehicle, and to the one that takes it on.
// Without those links, a shift would often cost a vehicle that the fleet does not have.
func (s *shiftingInsert) addTurnarounds() {
	if !s.Fleet.Counted {
		return
	}
	existing := func(yield func(fleet.Train) bool) {
		for t, train := range s.Trains {
			if t != newTrain && !yield(fleet.Train{Trip: train.Trip, Owner: t}) {
				return
			}
		}
	}
	s.Turnarounds = slices.DeleteFunc(s.yard.Turnarounds(existing), func(turn problem.Turnaround) bool {
		return s.Trains[turn.From].Frozen && s.Trains[turn.To].Frozen
	})
}

// keep puts the new paths in. It reports false if one runs into another, such as the repeat of one that moved.
func (s *shiftingInsert) keep(paths []model.Path) bool {
	for _, n := range s.old {
		s.drop(n.request, s.indexOf(n.request, n.path))
	}
	for t, path := range paths {
		if request := s.owners[t]; request >= 0 {
			calls := s.requests[request].Service.Calls
			last := len(path) - 1
			path[0].Arrive, path[last].Depart = path[0].Depart-calls[0].Dwell, path[last].Arrive+calls[last].Dwell
			trip := model.Trip{Service: s.requests[request].Service, Path: path}
			if !trip.KeepsPace(0, last) || !s.finder.Fits(trip, 0, last) || s.finder.ClashesWithItself(trip, s.apart) {
				return false
			}
			s.insert(request, path)
		}
	}
	return s.endMove()
}
