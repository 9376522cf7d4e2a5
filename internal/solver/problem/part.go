package problem

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// Only returns the problem with just some of its trains, which are given in order. That only relaxes it:
// a link to a train that is left out is dropped, and so is that train's vehicle from the sidings.
func (p *Problem) Only(members []TrainID) *Problem {
	part := *p
	part.Trains = Pick(p.Trains, members)
	part.Start = nil
	if p.Start != nil {
		part.Start = Pick(p.Start, members)
	}
	// renumber reports whether all of some trains are members, and gives each its number in the part.
	renumber := func(trains ...*TrainID) bool {
		for _, train := range trains {
			at, isMember := slices.BinarySearch(members, *train)
			if !isMember {
				return false
			}
			*train = TrainID(at)
		}
		return true
	}
	part.Turnarounds = nil
	for _, turn := range p.Turnarounds {
		if renumber(&turn.From, &turn.To) {
			part.Turnarounds = append(part.Turnarounds, turn)
		}
	}
	part.Links = nil
	for _, link := range p.Links {
		if renumber(&link.From.Train, &link.To.Train) {
			part.Links = append(part.Links, link)
		}
	}
	if len(members) < len(p.Trains) {
		part.Sidings = nil
	}
	return &part
}

// All lists every train.
func (p *Problem) All() []TrainID {
	all := make([]TrainID, len(p.Trains))
	for t := range all {
		all[t] = TrainID(t)
	}
	return all
}

// Pick returns the entries of some trains, from a list that has one for each.
func Pick[T any](all []T, members []TrainID) []T {
	picked := make([]T, len(members))
	for i, train := range members {
		picked[i] = all[train]
	}
	return picked
}

// Replace returns a list that has one entry for each train, with new ones for some of them.
func Replace[T any](all []T, members []TrainID, entries []T) []T {
	all = slices.Clone(all)
	for i, train := range members {
		all[train] = entries[i]
	}
	return all
}

// Alone returns the problem with nothing that joins one train to another but the network.
func (p Problem) Alone() *Problem {
	p.Links = nil
	p.Turnarounds = nil
	p.Sidings = nil
	return &p
}

// IndependentSets splits the trains in two, if those of one part can never affect those of the other.
func (p *Problem) IndependentSets() (sets [2][]TrainID) {
	services := make([]*model.Service, len(p.Trains))
	for t, train := range p.Trains {
		services[t] = train.Service
	}
	var sides map[*model.Service]int
	if len(p.Links)+len(p.Turnarounds)+len(p.Sidings) == 0 && !p.TakesWrongLine() {
		sides = p.Network.Sides(services)
	}
	for t, service := range services {
		sets[sides[service]] = append(sets[sides[service]], TrainID(t))
	}
	return sets
}
