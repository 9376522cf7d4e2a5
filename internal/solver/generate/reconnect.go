package generate

import (
	"context"
	"slices"
)

// The budget for seeking connections, in steps for each worker.
const (
	stepsPerFeed        = 400_000
	mostConnectingSteps = 60_000_000
)

// connect anneals the minutes of the trains that have connections. One more is often made only once a few
// others have been given up, which polishing would never do.
func (g *generator) connect(ctx context.Context) {
	const coolings, levels = 2, 16
	g.adopt(g.best)
	budget := min(stepsPerFeed*len(g.feeds), mostConnectingSteps)
	worth := g.drafts[0].transfers().allConnections() / max(len(g.feeds), 1)
	for round := range coolings * levels {
		if ctx.Err() != nil || len(g.requests) == 0 || !g.missesConnections() {
			break
		}
		left := levels - 1 - round%levels
		g.runRound(ctx, goal{
			connecting: true, mayMiss: 3 * worth * left / (2 * levels), steps: budget / (coolings * levels),
		})
	}
}

func (g *generator) missesConnections() bool {
	return g.bestScore.connections < g.drafts[0].transfers().allConnections()
}

// reconnect opens a move that takes out a train or a row, with some of those that it should connect with,
// and puts each back where it makes most.
func (d *draft) reconnect(in *part) bool {
	const withPartnerPercent, mostMoved = 45, 5
	f := d.feeds[d.random.IntN(len(d.feeds))]
	stops := slices.Concat(f.stops[arriving], f.stops[leaving])
	d.finder.Steps += 20
	if len(stops) == 0 {
		return false
	}
	i := stops[d.random.IntN(len(stops))].request
	time := d.requests[i].Start + d.random.IntN(d.requests[i].span())
	var vacancies []vacancy
	for moved := 0; moved < mostMoved && (moved == 0 || d.chance(withPartnerPercent)); moved++ {
		if in.has[i] && !d.opened[i] && len(d.paths[i]) > 0 {
			vacancies = append(vacancies, d.vacate(i, time))
		}
		i, time = d.anyPartner(i, time)
	}
	d.random.Shuffle(len(vacancies), func(a, b int) { vacancies[a], vacancies[b] = vacancies[b], vacancies[a] })
	how := &style{packing: spread, phase: d.random.IntN(phaseSteps)}
	for _, v := range vacancies {
		if !d.fill(v, how) {
			return false
		}
	}
	return vacancies != nil && d.endMove()
}

// vacate takes out a whole row, or else the train that leaves nearest to a time.
func (d *draft) vacate(i, time int) vacancy {
	r := &d.requests[i]
	paths := d.paths[i]
	v := vacancy{request: i, slot: -1, level: len(paths)}
	if r.Every > 0 {
		d.dropAll(i)
		return v
	}
	at := min(max(r.slotOf(time, len(paths)), 0), len(paths)-1)
	if d.slotted(i) {
		slots := r.slotsFor(paths)
		v.slot = slots.first + at
		v.level = slots.slots
	}
	d.drop(i, at)
	return v
}

// anyPartner picks a request that should connect with a train of another, and says when its own train would leave.
func (d *draft) anyPartner(i, departure int) (partner, leaves int) {
	r := &d.requests[i]
	own := r.roles[d.random.IntN(len(r.roles))]
	there := departure + r.ideal[own.call].Depart
	others := d.feeds[own.feed].stops[1-own.side]
	for _, n := range d.random.Perm(len(others)) {
		other := &d.requests[others[n].request]
		leaves = there - other.ideal[others[n].calls[0]].Depart
		if other.Every > 0 || (leaves >= other.Start && leaves < other.End) {
			return others[n].request, leaves
		}
	}
	return i, departure
}
