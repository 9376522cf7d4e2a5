package dispatching

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
)

// A handout gives the trains vehicles in order of departure, by some times at which they could run.
type handout struct {
	fleet *fleet
	scheme
	paths []model.Path // by train
	// These are by supply.
	readyAt      []int
	takenBy      []trainIndex
	plannedTaker []trainIndex

	free    map[depot][]supply
	waiting map[depot][]trainIndex
}

// handOut gives each train its planned vehicle, unless that would make it wait longer than patienceS.
// It goes by the times that each train would have alone, and reports whether every train got a vehicle.
func (f *fleet) handOut(s scheme, patienceS int) bool {
	stated, members := f.state(scheme{trains: s.trains, wrongLine: s.wrongLine})
	alone := make([]model.Path, len(s.trains))
	for id, path := range exact.Alone(stated) {
		alone[members[id]] = path
	}
	return f.handOutBy(s, alone, patienceS)
}

func (f *fleet) handOutBy(s scheme, paths []model.Path, patienceS int) bool {
	var order []trainIndex
	for t := range each(s.trains) {
		s.previous[t] = noSupply
		s.keepsTrack[t] = false
		if !s.runs(t) {
			continue
		}
		order = append(order, t)
		if s.isTurned(t) {
			f.give(s, t, supply(s.turnedFrom[t]))
		} else if f.isSettled(s, t) && f.canWork(s, f.planned.previous[t], t) {
			f.give(s, t, f.planned.previous[t])
		}
	}
	h := &handout{
		fleet:        f,
		scheme:       s,
		paths:        paths,
		readyAt:      make([]int, len(f.trains)+len(f.firsts)),
		takenBy:      f.takers(s.roster),
		plannedTaker: f.takers(f.planned),
		free:         map[depot][]supply{},
		waiting:      map[depot][]trainIndex{},
	}
	for v := range f.firsts {
		h.readyAt[f.startOfDay(v)] = v - model.Never
		h.offer(f.startOfDay(v))
	}
	slices.SortStableFunc(order, func(a, b trainIndex) int { return paths[a].Departure() - paths[b].Departure() })
	for _, t := range order {
		at := depotAt(&s.trains[t], 0)
		switch {
		case f.isSettled(s, t):
			h.run(t)
		case len(h.free[at]) == 0:
			h.waiting[at] = append(h.waiting[at], t)
		default:
			vehicle := h.choose(t, h.free[at], patienceS)
			h.free[at] = slices.DeleteFunc(h.free[at], func(other supply) bool { return other == vehicle })
			h.take(t, vehicle)
		}
	}
	lacksVehicle := func(t trainIndex) bool { return s.previous[t] == noSupply }
	return !slices.ContainsFunc(order, lacksVehicle) && !s.hasRing()
}

// choose takes the planned vehicle. It takes the one that has waited longest instead, if the planned one is too late,
// or if the other has lost its own work and takes up a siding.
func (h *handout) choose(t trainIndex, free []supply, patienceS int) supply {
	train := &h.trains[t]
	first := slices.MinFunc(free, func(a, b supply) int { return cmp.Compare(h.readyAt[a], h.readyAt[b]) })
	itsWork := h.plannedTaker[first]
	hasLostWork := itsWork != noTrain && (h.previous[itsWork] != noSupply || !h.fleet.canWork(h.scheme, first, itsWork))
	isInTheWay := hasLostWork && h.fleet.Railway.Stations[train.Station(0)].Sidings != nil
	planned := h.fleet.planned.previous[t]
	if isInTheWay || !slices.Contains(free, planned) {
		return first
	}
	neededAt := h.paths[t].Departure() - train.TurnS()
	if h.readyAt[planned]-patienceS > max(h.readyAt[first], neededAt) {
		return first
	}
	return planned
}

func (h *handout) take(t trainIndex, vehicle supply) {
	h.fleet.give(h.scheme, t, vehicle)
	h.takenBy[vehicle] = t
	h.run(t)
}

// run works out when a train's vehicle is free again, and offers it.
func (h *handout) run(t trainIndex) {
	train := &h.trains[t]
	path := h.paths[t]
	leaves := path.Departure()
	if h.previous[t] != noSupply {
		leaves = max(leaves, h.readyAt[h.previous[t]]+train.TurnS())
	}
	plannedJourneyS := int(h.fleet.Planned(train, train.Last()).Start - h.fleet.Planned(train, 0).End)
	h.readyAt[t] = max(path[train.Last()].Arrive, leaves+min(path.Journey(), plannedJourneyS))
	h.offer(supply(t))
}

func (h *handout) offer(vehicle supply) {
	at, _ := h.fleet.depotOf(h.scheme, vehicle)
	switch {
	case h.takenBy[vehicle] != noTrain:
	case len(h.waiting[at]) > 0:
		t := h.waiting[at][0]
		h.waiting[at] = h.waiting[at][1:]
		h.take(t, vehicle)
	default:
		h.free[at] = append(h.free[at], vehicle)
	}
}
