package exact

import (
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A sidingCounter applies the rule that sidings hold only so many vehicles.
type sidingCounter struct{ *graph }

func (g *graph) sidings() sidingCounter { return sidingCounter{g} }

// ends returns the events at which a stay starts and ends, or -1.
func (g sidingCounter) ends(s problem.SidingStay) (in, out int) {
	in = -1
	out = -1
	if s.After >= 0 {
		in = departureOf(g.first[s.After+1] - 1)
	}
	if s.Before >= 0 {
		out = arrivalOf(g.first[s.Before])
	}
	return in, out
}

// inSidings lists the stays that hold a siding at a time.
func (g sidingCounter) inSidings(y *problem.Sidings, time int) (stays []problem.SidingStay) {
	for _, s := range y.Stays {
		if in, out := g.ends(s); (in < 0 || g.Time[in] <= time) && (out < 0 || time < g.Time[out]) {
			stays = append(stays, s)
		}
	}
	g.Steps += len(y.Stays) / 4
	return stays
}

// overfullSidings returns the first conflict in the sidings, if there is any.
// Those are rare, so a search asks only when it has no other.
func (g sidingCounter) overfullSidings() (first conflict, found bool) {
	at := model.Never
	for y := range g.Sidings {
		for _, s := range g.Sidings[y].Stays {
			if in, _ := g.ends(s); in >= 0 && !g.past(in) && g.Time[in] < at &&
				len(g.inSidings(&g.Sidings[y], g.Time[in])) > g.Sidings[y].Room {
				first = conflict{kind: sidingsFull, a: int32(callOf(in)), b: int32(y)}
				found = true
				at = g.Time[in]
			}
		}
	}
	return first, found
}

// sidingsOptions appends the ways of keeping one vehicle on its track until another has left the sidings.
func (g sidingCounter) sidingsOptions(list []option, k *conflict) []option {
	y := &g.Sidings[k.b]
	crowd := g.inSidings(y, g.Time[departureOf(int(k.a))])
	for _, later := range crowd {
		for _, earlier := range crowd {
			in, _ := g.ends(later)
			if _, out := g.ends(earlier); later != earlier && in >= 0 && out >= 0 && !g.past(in) {
				list = append(list, option{action: shuntAfter, call: callOf(in), event: in, other: out})
			}
		}
	}
	return list
}
