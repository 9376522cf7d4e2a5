package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A trainLink is one of the problem's links, between two of the graph's events.
type trainLink struct{ from, to, gap int }

func (g *graph) eventOf(e problem.Event) int {
	if e.Departs {
		return departureOf(g.first[e.Train] + e.Call)
	}
	return arrivalOf(g.first[e.Train] + e.Call)
}

// addLinks makes each link an edge. A vehicle that keeps its track leaves no gap there for another train,
// and its two calls are twins, which move to another pool only together.
func (g *graph) addLinks() {
	for _, link := range g.AllLinks() {
		own := trainLink{g.eventOf(link.From), g.eventOf(link.To), link.Gap}
		g.links = append(g.links, own)
		g.Link(own.from, own.to, own.gap)
	}
	for _, turn := range g.Turnarounds {
		if turn.KeepsTrack {
			end := g.first[turn.From+1] - 1
			start := g.first[turn.To]
			g.calls[end].twin = start + 1
			g.calls[start].twin = end + 1
			g.at[end].tail = turn.Handover
		}
	}
}

func (g *graph) withTwin(c int) []int {
	if twin := g.calls[c].twin - 1; twin >= 0 {
		return []int{c, twin}
	}
	return []int{c}
}

// withTwinsTogether puts a vehicle that keeps its track back on the one that the problem gives it, where some paths
// have it on two. A search moves twins only together, so it could never join them.
func (g *graph) withTwinsTogether(paths []model.Path) []model.Path {
	paths = slices.Clone(paths)
	for _, turn := range g.Turnarounds {
		last := g.LastCall(turn.From)
		if !turn.KeepsTrack || paths[turn.From][last].Track == paths[turn.To][0].Track {
			continue
		}
		paths[turn.From] = slices.Clone(paths[turn.From])
		paths[turn.To] = slices.Clone(paths[turn.To])
		paths[turn.From][last].Track = g.Trains[turn.From].Path[last].Track
		paths[turn.To][0].Track = g.Trains[turn.To].Path[0].Track
	}
	return paths
}

// agree brings the first times up to the edges that run against a train's own order, or between trains.
func (g *graph) agree() {
	for e := range g.Time {
		if g.Under[e] > 1 || len(g.links) > 0 {
			g.Successors(e, func(next, time int) {
				g.hopeless = g.hopeless || (!g.past(next) && !g.Push(next, time, -1, impossible))
			})
		}
	}
	g.ForgetMoves()
}

// inexact reports whether a search that ends is no proof, since it may have pushed an event further than it had to.
func (g *graph) inexact() bool {
	mayNotCrawl := func(t problem.Train) bool { return t.Service.Legs[0].Runs[0][0].Under > 0 && !t.MayCrawl }
	return g.guessed || g.Grid != nil || len(g.Turnarounds) > 0 || slices.ContainsFunc(g.Trains, mayNotCrawl)
}

// brokenLinks yields the two trains of each link that the present times break. Loading a path heeds no edges.
func (g *graph) brokenLinks(yield func(from, to int) bool) {
	for _, link := range g.links {
		from := &g.calls[callOf(link.from)]
		to := &g.calls[callOf(link.to)]
		isApart := to.twin-1 == callOf(link.from) && g.at[callOf(link.from)].pool != g.at[callOf(link.to)].pool
		if (isApart || g.Time[link.to] < g.Time[link.from]+link.gap) && !yield(from.train, to.train) {
			return
		}
	}
}

// keepsLinks reports whether a train's times keep its links, and no sidings are overfull.
func (g *graph) keepsLinks(t int) bool {
	for from, to := range g.brokenLinks {
		if from == t || to == t {
			return false
		}
	}
	_, overfull := g.sidings().overfullSidings()
	return !overfull
}
