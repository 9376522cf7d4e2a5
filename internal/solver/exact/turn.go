package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// addTurns keeps each train behind the one that brings its vehicle. A vehicle that keeps its track
// hands it over with no gap for another, and the two calls move to another pool only together.
func (g *graph) addTurns() {
	for _, turn := range g.Turns {
		end := g.first[turn.From+1] - 1
		start := g.first[turn.To]
		link := func(from, to, gap int) {
			if timeIn(g.givenAt(callOf(to)), to) >= g.Now {
				g.Link(from, to, gap)
			}
		}
		link(arrivalOf(end), departureOf(start), turn.Seconds)
		if !turn.Stays {
			link(departureOf(end), arrivalOf(start), g.at[end].tail)
			continue
		}
		link(departureOf(end), arrivalOf(start), turn.Handover)
		link(arrivalOf(start), departureOf(end), -turn.Handover)
		g.calls[end].twin = start + 1
		g.calls[start].twin = end + 1
		g.at[end].tail = turn.Handover
	}
}

func (g *graph) withTwin(c int) []int {
	if twin := g.calls[c].twin - 1; twin >= 0 {
		return []int{c, twin}
	}
	return []int{c}
}

func (g *graph) givenAt(c int) model.Visit { return g.Trains[g.calls[c].train].Path[g.calls[c].index] }

// agree brings the first times up to the edges that run against a train's own order, or between trains.
func (g *graph) agree() {
	for e := range g.Time {
		if g.Under[e] > 1 || len(g.Turns) > 0 {
			g.Successors(e, func(next, time int) {
				g.hopeless = g.hopeless || (!g.past(next) && !g.Push(next, time, -1, impossible))
			})
		}
	}
	g.ForgetMoves()
}

// staying lists the turns in which the vehicle keeps its track.
func (d *Problem) staying() map[int]int {
	stays := map[int]int{}
	for _, turn := range d.Turns {
		if turn.Stays {
			stays[turn.From] = turn.To
		}
	}
	return stays
}

// inexact reports whether a search that ends is no proof, since it may have pushed an event further than it had to.
func (g *graph) inexact() bool {
	return g.guessed || g.Grid != nil || len(g.Turns) > 0 ||
		slices.ContainsFunc(g.Trains, func(t Train) bool {
			return t.Service.Legs[0].Runs[0][0].Under > 0 && !t.MayCrawl
		})
}

// keepsTurns reports whether a train's times agree with those of its vehicle's other trains.
func (g *graph) keepsTurns(t int) bool {
	_, overfull := g.overfullYard()
	return !overfull && !slices.ContainsFunc(g.Turns, func(turn Turn) bool {
		end := g.first[turn.From+1] - 1
		start := g.first[turn.To]
		away := g.Time[arrivalOf(start)] - g.Time[departureOf(end)]
		return (turn.From == t || turn.To == t) && !g.past(departureOf(start)) &&
			(g.Time[departureOf(start)]-g.Time[arrivalOf(end)] < turn.Seconds || away < g.at[end].tail ||
				(turn.Stays && away > turn.Handover))
	})
}
