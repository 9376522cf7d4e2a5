package exact

import "github.com/railtime/railtime/internal/solver/model"

// An orderer works out the edges that put one train ahead of another.
type orderer struct{ *graph }

func (g *graph) orders() orderer { return orderer{g} }

// edgesOf yields the edges that put one train behind another, in the order in which the one
// behind meets them. Two trains cannot change places at a station with one track for them, so an
// order chosen at one place holds from the last station with more to the next. Adding all of that
// at once saves the search from finding it out a section at a time.
func (g orderer) edgesOf(o option, add func(from, to, gap int)) {
	c := o.call
	leader := o.other
	switch onSection := o.action == followOnSection; {
	case o.action == moveAfter:
		add(o.other, o.event, g.moveGap(o.other, o.event))
	case o.action == shuntAfter:
		add(o.other, o.event, 0)
	case onSection && g.together(c, leader),
		!onSection && g.inLine(c, leader) && (g.together(c, leader) || g.cameTogether(c, leader)):
		g.followEdges(c, leader, add)
	case onSection && g.facing(c, leader):
		g.meetEdges(c, leader+1, add)
	case onSection:
		g.sectionEdges(c, leader, add)
	case g.inLine(c, leader):
		g.meetEdges(c, leader, add)
	default:
		g.trackEdge(c, leader, add)
	}
}

// shareLane reports whether the legs out of two calls have no choice but the same lane.
func (g orderer) shareLane(a, b int) bool {
	return g.calls[a].soleLane != model.NoLane && g.calls[a].soleLane == g.calls[b].soleLane
}

func (g orderer) together(a, b int) bool {
	return g.shareLane(a, b) && g.calls[a].leg.Way == g.calls[b].leg.Way
}
func (g orderer) facing(a, b int) bool {
	return g.shareLane(a, b) && g.calls[a].leg.Way != g.calls[b].leg.Way
}

func (g orderer) cameTogether(a, b int) bool {
	return g.calls[a].index > 0 && g.calls[b].index > 0 && g.together(a-1, b-1)
}

// inLine reports whether two trains at one station must use the same track, and can still be parted.
func (g orderer) inLine(a, b int) bool {
	sole := g.calls[a].soleTrack
	return sole >= 0 && sole == g.calls[b].soleTrack && g.calls[a].train != g.calls[b].train &&
		(!g.past(arrivalOf(a)) || !g.past(arrivalOf(b)))
}

// followEdges keeps call c behind leader, a train of the same direction at the same station.
func (g orderer) followEdges(c, leader int, add func(from, to, gap int)) {
	for g.inLine(c, leader) && g.cameTogether(c, leader) {
		c--
		leader--
	}
	for first := true; first || g.inLine(c, leader); c, leader, first = c+1, leader+1, false {
		if g.inLine(c, leader) {
			g.trackEdge(c, leader, add)
		}
		if !g.together(c, leader) {
			return
		}
		if !g.past(arrivalOf(c+1)) || !g.past(arrivalOf(leader+1)) {
			g.sectionEdges(c, leader, add)
		}
	}
}

// meetEdges keeps call c from leaving until opposing, a call at the same station, has arrived.
// Where they cannot both be there, it waits as far back as it must.
func (g orderer) meetEdges(c, opposing int, add func(from, to, gap int)) {
	last := c
	for g.inLine(c, opposing) && g.calls[c].index > 0 && g.facing(opposing, c-1) {
		c--
		opposing++
	}
	for ; c <= last; c, opposing = c+1, opposing-1 {
		if g.inLine(c, opposing) {
			g.trackEdge(c, opposing, add)
		}
		if g.calls[opposing].index > 0 && g.facing(c, opposing-1) {
			g.sectionEdges(c, opposing-1, add)
		}
	}
}

func (g orderer) trackEdge(c, leader int, add func(from, to, gap int)) {
	g.guessed = g.guessed || g.nearSignals(c) || g.nearSignals(leader)
	add(departureOf(leader), arrivalOf(c), g.trackGap(c, leader))
}

// sectionGaps returns what the leg out of call owes that out of other. A train that is already
// in the section owes only its exit.
func (g orderer) sectionGaps(call, other int) model.Spacing {
	gaps := g.rules(call).Spacing(g.passage(other), g.passage(call))
	if g.past(departureOf(call)) && g.past(departureOf(other)) {
		gaps.Enter = -model.Never
		gaps.Clear = -model.Never
	}
	return gaps
}

// sectionEdges yields the edges that put the leg out of call behind that out of leader,
// less those that the others imply.
func (g orderer) sectionEdges(call, leader int, add func(from, to, gap int)) {
	gaps := g.sectionGaps(call, leader)
	g.guessed = g.guessed || (g.calls[call].leg.Way == g.calls[leader].leg.Way && g.underSignals(call))
	if gaps.Clear > -model.Never {
		add(arrivalOf(leader+1), departureOf(call), gaps.Clear)
	}
	if gaps.Enter > -model.Never && gaps.Enter > gaps.Clear {
		add(departureOf(leader), departureOf(call), gaps.Enter)
	}
	if gaps.Leave > -model.Never && gaps.Leave > gaps.Clear {
		add(arrivalOf(leader+1), arrivalOf(call+1), gaps.Leave)
	}
}

func (g *graph) underSignals(c int) bool {
	return g.calls[c].leg != nil && g.Network.UnderSignals(g.calls[c].leg)
}

func (g *graph) nearSignals(c int) bool {
	return g.underSignals(c) || (g.calls[c].index > 0 && g.underSignals(c-1))
}

func (g *graph) trackGap(c, leader int) int {
	if g.calls[c].twin == leader+1 {
		return g.at[leader].tail
	}
	return g.at[leader].tail + g.at[c].lead
}
