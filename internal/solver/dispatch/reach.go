package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// reached returns the trains that some paths make late, and those that come near them or are linked to them.
// On a large network that is a small share, and a search that leaves the rest out gets much further.
func (p *part) reached(paths []model.Path) (members []problem.TrainID) {
	const nearS = 1800
	isReached := make([]bool, len(p.Trains))
	disturbed := map[int][]model.Interval{} // by station
	for t, path := range paths {
		train := &p.Trains[t]
		isReached[t] = !slices.EqualFunc(path, train.Terms, func(visit model.Visit, terms problem.Terms) bool {
			return visit.Depart <= terms.Planned.Depart
		})
		if !isReached[t] {
			continue
		}
		for call, visit := range path {
			if visit.Depart >= p.Now {
				station := train.Service.Calls[call].Station
				from := min(visit.Arrive, train.Terms[call].Planned.Arrive)
				disturbed[station] = append(disturbed[station], model.Interval{
					From: from - nearS, Until: visit.Depart + nearS,
				})
			}
		}
	}
	for t, path := range paths {
		for call, visit := range path {
			there := model.Interval{From: visit.Arrive, Until: visit.Depart + 1}
			station := p.Trains[t].Service.Calls[call].Station
			isReached[t] = isReached[t] || slices.ContainsFunc(disturbed[station], there.Overlaps)
		}
	}
	links := p.AllLinks()
	for grew := true; grew; {
		grew = false
		for _, link := range links {
			if isReached[link.From.Train] != isReached[link.To.Train] {
				isReached[link.From.Train] = true
				isReached[link.To.Train] = true
				grew = true
			}
		}
	}
	for t := range p.Trains {
		if isReached[t] {
			members = append(members, problem.TrainID(t))
		}
	}
	return members
}
