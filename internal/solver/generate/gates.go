package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A gatePlan chooses the connections that one train, or the copies of one, will try to make. It goes through every
// minute of leaving and every way of waiting, as if the train had the line to itself.
type gatePlan struct {
	connector
	request *request
	// copies are the times from the train to each of its copies, itself too.
	copies []int
	// Lateness is counted in ticks from first, which is the earliest departure.
	first, tick       int
	departures, waits int
	// chances holds, for each role and tick, what the train gains if it is there then.
	chances [][]chance
}

// A chance is the weight of some connections, and when the train must be there to make one of them.
type chance struct {
	weight   int
	from, by int
}

// findConnecting looks first for a path that makes the most connections, and then for one that makes fewer.
func (d connector) findConnecting(in *finder.Finder, r *request, want finder.Aim, copies []int) model.Path {
	const connectPercent = 97
	own := len(want.Gates)
	if len(r.roles) > 0 && want.First <= want.Last && d.chance(connectPercent) {
		want.Gates = slices.Concat(want.Gates, d.newGatePlan(r, want, copies).bestGates())
	}
	for {
		path := in.Find(r.Service, r.ideal, want)
		if path != nil || len(want.Gates) == own {
			return path
		}
		want.Gates = want.Gates[:len(want.Gates)-1]
	}
}

func (d connector) newGatePlan(r *request, want finder.Aim, copies []int) *gatePlan {
	const mostDepartures, mostWaits = 240, 30
	span := want.Last - want.First
	p := &gatePlan{connector: d, request: r, copies: copies, tick: max(60, span/mostDepartures+1)}
	p.first = want.First + d.random.IntN(min(p.tick, span+1))
	p.departures = (want.Last-p.first)/p.tick + 1
	p.waits = min(d.MaxExtra/p.tick, mostWaits) + 1
	for _, role := range r.roles {
		p.chances = append(p.chances, p.chancesOf(role))
	}
	return p
}

func (p *gatePlan) chancesOf(own role) []chance {
	f := &p.feeds[own.feed]
	chances := make([]chance, p.departures+p.waits)
	earliest := p.first + timeOn(own.side, p.request.ideal[own.call])
	others := p.times(f, 1-own.side)
	wait := model.Interval{From: -f.max, Until: -f.min + 1}
	if own.side == leaving {
		wait = model.Interval{From: f.min, Until: f.max + 1}
		onward := p.times(f, leaving)
		others = slices.DeleteFunc(others, func(arrival int) bool { return f.connects(arrival, onward) })
	}
	for _, offset := range p.copies {
		next := 0 // an arriving train gains only once, however many leave after it
		for _, other := range others[model.FirstAfter(others, earliest+offset-wait.Until):] {
			open := wait.Shifted(other - offset)
			tick := max((open.From-earliest+p.tick-1)/p.tick, next)
			if tick >= len(chances) {
				break
			}
			for ; tick < len(chances) && earliest+tick*p.tick < open.Until; tick++ {
				chances[tick] = chance{chances[tick].weight + f.weight, open.From, open.Until - 1}
				p.finder.Steps++
			}
			if own.side == arriving {
				next = tick
			}
		}
	}
	return chances
}

// bestGates lists the gates of the best choice, the weightiest first.
func (p *gatePlan) bestGates() []finder.Gate {
	var best []int
	most := -model.Never
	ticks := make([]int, len(p.chances))
	merits := make([]int, len(p.chances)*p.waits)
	for departure := range p.departures {
		merit := p.bestWaits(departure, merits, ticks) + p.random.IntN(meritPerWeight*p.aim.mayMiss+meritPerWeight/8)
		if merit > most {
			most = merit
			best = append(best[:0], ticks...)
		}
	}
	p.finder.Steps += p.departures * len(merits) / 12
	order := p.random.Perm(len(best))
	weightOf := func(n int) int { return p.chances[n][best[n]].weight }
	slices.SortStableFunc(order, func(a, b int) int { return weightOf(b) - weightOf(a) })
	var gates []finder.Gate
	for _, n := range order {
		own := p.request.roles[n]
		if found := p.chances[n][best[n]]; found.weight > 0 {
			gates = append(gates, finder.Gate{
				Call: own.call, Leaves: own.side == leaving, From: found.from, By: found.by,
			})
		}
	}
	return gates
}

// meritPerWeight sets one connection above any number of ticks of waiting.
const meritPerWeight = 64

// bestWaits returns the merit of leaving at one tick, and fills in the tick of each role.
// The roles are in running order.
func (p *gatePlan) bestWaits(departure int, merits, ticks []int) int {
	row := func(n int) []int { return merits[n*p.waits : (n+1)*p.waits] }
	for n, own := range p.request.roles {
		before := 0
		for waited := range p.waits {
			if n > 0 && (waited == 0 || row(n - 1)[waited] > before) {
				before = row(n - 1)[waited]
			}
			row(n)[waited] = before + meritPerWeight*p.chances[n][departure+waited].weight
			if own.call == 0 && waited > 0 {
				row(n)[waited] = -model.Never
			}
		}
	}
	last := row(len(ticks) - 1)
	for waited := range last {
		last[waited] -= waited
	}
	waited := p.waits - 1
	for n := len(ticks) - 1; n >= 0; n-- {
		possible := row(n)[:waited+1]
		waited = slices.Index(possible, slices.Max(possible))
		ticks[n] = departure + waited
	}
	return slices.Max(last)
}
