package solver

import (
	"cmp"
	"context"
	"slices"
)

// A squeeze puts in one more train by making those around it give way. They may change their
// times within their windows and limits, and the nearest may change their order too. This finds
// what placing one train at a time cannot, such as a meet for which both trains must wait.
// It lets trains crawl, which signals do not allow, so those that run under signals stay as they are.
type squeeze struct {
	*draft
	Dispatch
	owners []int // by train: its request, or -1 if it may not move
	free   []bool
	old    []neighbour // the paths that may move
}

// squeezeIn opens a move that adds a train to the focus's request, and reports whether it could.
func (d *draft) squeezeIn(ctx context.Context, in *part) bool {
	f := d.pickFocus(in, true)
	f.wholeWay = true
	if len(d.paths[f.request]) >= d.requests[f.request].most || d.requests[f.request].signalled {
		return false
	}
	s := &squeeze{draft: d, Dispatch: Dispatch{Line: d.Line}}
	s.addMovable(in, &f)
	s.addFrozen()
	trips, paths := make([]Trip, len(s.Trains)), make([]Path, len(s.Trains))
	for t, train := range s.Trains {
		trips[t], paths[t] = train.Trip, train.Path
	}
	assignTracks(d.Line, d.pools, trips, 0, func(_, _ int, p pool) (int, int) { return p.tracks[0], 1 })

	g := newGraph(&s.Dispatch, d.pools)
	b := newBrancher(ctx, g)
	b.anyOne, b.ignorePlan = true, true
	// Growing these afresh for every squeeze would keep the garbage collector busy.
	g.trail, g.edges, b.conflicts = d.trail[:0], append(d.edges[:0], g.edges...), d.conflicts
	defer func() {
		d.trail, d.edges, d.conflicts = g.trail, g.edges, b.conflicts
		d.finder.steps += g.steps + 8*len(g.calls)
	}()
	root := g.mark()
	if !g.follow(g.newSolution(paths), func(c int) bool { return s.free[g.calls[c].train] }) {
		return false
	}
	g.touchAll(func(c int) bool { return s.free[g.calls[c].train] })
	found := b.solve(impossible, stepsPerCall*len(g.calls))
	if found == nil {
		return false
	}
	g.undo(root)
	return s.keep(g.towardsPlan(found))
}

func (s *squeeze) add(request int, path Path, leaves interval, free bool) {
	service := s.requests[request].Service
	train := Train{Trip: Trip{service, slices.Clone(path)}, Terms: make([]Terms, len(path)), journeyUnder: s.requests[request].ideal.journey() + s.MaxExtra + 1}
	for i, visit := range path {
		train.Terms[i] = Terms{Planned: visit, Dwell: service.Calls[i].Dwell}
	}
	train.Terms[0].NotBefore, train.Terms[0].leaveBy = leaves.from, leaves.until
	s.Trains, s.owners, s.free = append(s.Trains, train), append(s.owners, request), append(s.free, free)
}

// leaves returns when the train at some place in a request's list of so many may depart.
func (s *squeeze) leaves(r *request, slot, level, departure int) interval {
	if s.Even {
		return interval{r.slotStart(slot, level), r.slotStart(slot+1, level)}
	}
	const farthest = 1800
	return interval{max(r.Start, departure-farthest), min(r.End, departure+farthest)}
}

func (s *squeeze) addMovable(in *part, f *focus) {
	const mostMovable, mostFreed = 30, 3
	own := &s.requests[f.request]
	paths := s.paths[f.request]
	slot, _ := slices.BinarySearchFunc(paths, f.departure, func(p Path, time int) int { return p.departure() - time })
	path := own.Service.Unhindered(max(f.departure, own.Service.Calls[0].Dwell))
	for i, call := range own.Service.Calls {
		path[i].Track = slices.IndexFunc(s.pools[call.Station], func(p pool) bool { return p.takes(own.Service.Way) })
	}
	s.add(f.request, path, s.leaves(own, slot, len(paths)+1, f.departure), true)

	nearby := s.neighbours(in, f)
	slices.SortStableFunc(nearby, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	freed := s.random.IntN(mostFreed + 1)
	for rank, n := range nearby {
		r, level := &s.requests[n.request], len(s.paths[n.request])
		at, reslotted := s.indexOf(n.request, n.path), s.Even && n.request == f.request
		if (rank >= mostMovable || r.signalled || f.shift(r) != 0) && !reslotted {
			continue
		}
		if reslotted {
			if level++; at >= slot {
				at++
			}
		}
		s.old = append(s.old, n)
		leaves := s.leaves(r, at, level, n.path.departure())
		s.add(n.request, n.path, leaves, rank < freed || n.path.departure() < leaves.from || n.path.departure() >= leaves.until)
	}
}

// addFrozen adds the other trains that the movable ones could run into.
func (s *squeeze) addFrozen() {
	span, moving := interval{never, -never}, map[*Visit]bool{}
	for t, train := range s.Trains {
		r := &s.requests[s.owners[t]]
		span.from = min(span.from, train.Terms[0].NotBefore+r.busy.from-r.Start-s.apart)
		span.until = max(span.until, train.Terms[0].leaveBy+r.busy.until-r.End)
	}
	for _, n := range s.old {
		moving[&n.path[0]] = true
	}
	freeze := func(trip Trip) {
		meets := s.waysMeet || trip.Service.Way == s.Trains[0].Service.Way
		if path := trip.Path; meets && !moving[&path[0]] && path[0].Arrive < span.until && path[len(path)-1].Depart > span.from {
			trip.Path = slices.Clone(path)
			s.Trains, s.owners, s.free = append(s.Trains, Train{Trip: trip, Terms: make([]Terms, len(path)), frozen: true}), append(s.owners, -1), append(s.free, false)
		}
	}
	for i, paths := range s.paths {
		for _, path := range paths {
			freeze(Trip{s.requests[i].Service, path})
			for shift := range s.cycle.repeats(path) {
				if !moving[&path[0]] && path[0].Arrive+shift < span.until && path[len(path)-1].Depart+shift > span.from {
					freeze(Trip{s.requests[i].Service, path.Shifted(shift)})
				}
			}
		}
	}
	for _, trip := range s.Fixed {
		freeze(inPools(trip, s.pools))
	}
}

// keep puts the new paths in. It reports false if one runs into the repeat of another that moved.
func (s *squeeze) keep(paths []Path) bool {
	for _, n := range s.old {
		s.drop(n.request, s.indexOf(n.request, n.path))
	}
	for t, path := range paths {
		if request := s.owners[t]; request >= 0 {
			calls, last := s.requests[request].Service.Calls, len(path)-1
			path[0].Arrive, path[last].Depart = path[0].Depart-calls[0].Dwell, path[last].Arrive+calls[last].Dwell
			trip := Trip{s.requests[request].Service, path}
			if s.cycle.period > 0 && (!s.finder.fits(trip, 0, last) || s.finder.clashesWithItself(trip, s.apart)) {
				return false
			}
			s.insert(request, path)
		}
	}
	s.rescoreTouched()
	return true
}
