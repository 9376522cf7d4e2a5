package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// lanesFor counts the lanes that a train could come to take on a leg.
func (d *Problem) lanesFor(train *Train, leg int) int {
	l := &train.Service.Legs[leg]
	if int(train.Path[leg].Choice) >= len(l.Lanes) || (d.WrongLine && d.closesOwnLane(train, leg)) {
		return len(l.Lanes) + len(l.Wrong)
	}
	return len(l.Lanes)
}

func (d *Problem) closesOwnLane(train *Train, leg int) bool {
	l := &train.Service.Legs[leg]
	return len(l.Wrong) > 0 && train.Path[leg].Depart >= d.Now &&
		slices.ContainsFunc(d.Closures, func(c model.Closure) bool {
			return c.Lane == l.Lanes[0] && c.Until > d.Now && train.Terms[0].Planned.Depart < c.Until &&
				slices.ContainsFunc(l.Wrong, func(wrong model.LaneID) bool {
					return !slices.Contains(d.Closures, model.Closure{Lane: wrong, From: c.From, Until: c.Until})
				})
		})
}

// TakesWrongLine reports whether any train is on it, or could be sent over it.
func (d *Problem) TakesWrongLine() bool {
	for t := range d.Trains {
		for leg := range len(d.Trains[t].Path) - 1 {
			if d.lanesFor(&d.Trains[t], leg) > len(d.Trains[t].Service.Legs[leg].Lanes) {
				return true
			}
		}
	}
	return false
}

func (g *graph) onWrongLine(c int) bool { return g.at[c].choice >= len(g.calls[c].leg.Lanes) }

func closes(closure model.Closure, lane model.LaneID, own model.Passage) bool {
	return closure.Lane == lane && own.Enter < closure.Until && (own.Leave > closure.From || own.Enter >= closure.From)
}

// ownLaneClosed reports whether the leg out of a call has, at its present times, a reason to take the wrong line.
func (g *graph) ownLaneClosed(c int) bool {
	return slices.ContainsFunc(g.Closures, func(closure model.Closure) bool {
		return closes(closure, g.calls[c].leg.Lanes[0], g.passage(c))
	})
}
