package exact

import "github.com/railtime/railtime/internal/solver/model"

// ends returns the events at which a spell starts and ends, or -1.
func (g *graph) ends(s Spell) (in, out int) {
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

// inYard lists the spells that hold a siding at a time.
func (g *graph) inYard(y *Yard, time int) (spells []Spell) {
	for _, s := range y.Spells {
		if in, out := g.ends(s); (in < 0 || g.Time[in] <= time) && (out < 0 || time < g.Time[out]) {
			spells = append(spells, s)
		}
	}
	g.Steps += len(y.Spells) / 4
	return spells
}

// overfullYard returns the first conflict in the sidings, if there is any. Those are rare, so a search asks only when
// it has no other.
func (g *graph) overfullYard() (first conflict, found bool) {
	at := model.Never
	for y := range g.Yards {
		for _, s := range g.Yards[y].Spells {
			if in, _ := g.ends(s); in >= 0 && !g.past(in) && g.Time[in] < at &&
				len(g.inYard(&g.Yards[y], g.Time[in])) > g.Yards[y].Room {
				first = conflict{kind: yardFull, a: int32(callOf(in)), b: int32(y)}
				found = true
				at = g.Time[in]
			}
		}
	}
	return first, found
}

// yardOptions appends the ways of keeping one vehicle on its track until another has left the sidings.
func (g *graph) yardOptions(list []option, k *conflict) []option {
	y := &g.Yards[k.b]
	crowd := g.inYard(y, g.Time[departureOf(int(k.a))])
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
