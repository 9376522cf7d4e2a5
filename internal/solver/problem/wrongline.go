package problem

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// LanesFor counts the lanes that a train could come to take on a leg.
func (p *Problem) LanesFor(train *Train, leg int) int {
	l := &train.Service.Legs[leg]
	if int(train.Path[leg].Choice) >= len(l.Lanes) || (p.WrongLine && p.closesOwnLane(train, leg)) {
		return len(l.Lanes) + len(l.Wrong)
	}
	return len(l.Lanes)
}

func (p *Problem) closesOwnLane(train *Train, leg int) bool {
	l := &train.Service.Legs[leg]
	return len(l.Wrong) > 0 && train.Path[leg].Depart >= p.Now &&
		slices.ContainsFunc(p.Closures, func(c model.Closure) bool {
			return c.Lane == l.Lanes[0] && c.Until > p.Now && train.Terms[0].Planned.Depart < c.Until &&
				slices.ContainsFunc(l.Wrong, func(wrong model.LaneID) bool {
					return !slices.Contains(p.Closures, model.Closure{Lane: wrong, From: c.From, Until: c.Until})
				})
		})
}

// TakesWrongLine reports whether any train is on it, or could be sent over it.
func (p *Problem) TakesWrongLine() bool {
	for t := range p.Trains {
		for leg := range len(p.Trains[t].Path) - 1 {
			if p.LanesFor(&p.Trains[t], leg) > len(p.Trains[t].Service.Legs[leg].Lanes) {
				return true
			}
		}
	}
	return false
}
