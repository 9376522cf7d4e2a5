package solver

// edgesOf yields the edges that put one train behind another, in the order in which the one
// behind meets them. Two trains cannot change places at a station with one track for them, so an
// order chosen at one place holds from the last station with more to the next. Adding all of that
// at once saves the search from finding it out a section at a time.
func (g *graph) edgesOf(o option, add func(from, to, gap int)) {
	c, leader := o.call, o.other
	sameWay := g.calls[c].way == g.calls[leader].way
	switch {
	case o.action == arriveAfter:
		add(arrivalOf(leader), arrivalOf(c), g.Line.Stations[g.calls[c].station].ArrivalGap)
	case sameWay && (o.action == followOnSection || g.inLine(c, leader)):
		g.followEdges(c, leader, add)
	case o.action == followOnSection:
		g.meetEdges(c, leader+1, add)
	case g.inLine(c, leader):
		g.meetEdges(c, leader, add)
	default:
		g.trackEdge(c, leader, add)
	}
}

// inLine reports whether two calls at one station must use the same track, and can still be parted.
func (g *graph) inLine(a, b int) bool {
	sole := g.calls[a].soleTrack
	return sole >= 0 && sole == g.calls[b].soleTrack && (!g.past(arrivalOf(a)) || !g.past(arrivalOf(b)))
}

// followEdges keeps call c behind leader, a train of the same direction at the same station.
func (g *graph) followEdges(c, leader int, add func(from, to, gap int)) {
	for g.inLine(c, leader) && g.calls[c].index > 0 && g.calls[leader].index > 0 {
		c, leader = c-1, leader-1
	}
	for first := true; first || g.inLine(c, leader); c, leader, first = c+1, leader+1, false {
		if g.inLine(c, leader) {
			g.trackEdge(c, leader, add)
		}
		if g.calls[c].lane < 0 || g.calls[leader].lane < 0 {
			return
		}
		if !g.past(arrivalOf(c+1)) || !g.past(arrivalOf(leader+1)) {
			g.sectionEdges(c, leader, add)
		}
	}
}

// meetEdges keeps call c from leaving until opposing, a call at the same station, has arrived.
// Where they cannot both be there, it waits as far back as it must.
func (g *graph) meetEdges(c, opposing int, add func(from, to, gap int)) {
	last := c
	for g.inLine(c, opposing) && g.calls[c].index > 0 && g.calls[opposing].lane == g.calls[c-1].lane {
		c, opposing = c-1, opposing+1
	}
	for ; c <= last; c, opposing = c+1, opposing-1 {
		if g.inLine(c, opposing) {
			g.trackEdge(c, opposing, add)
		}
		if g.calls[opposing].index > 0 && g.calls[c].lane == g.calls[opposing-1].lane {
			g.sectionEdges(c, opposing-1, add)
		}
	}
}

func (g *graph) trackEdge(c, leader int, add func(from, to, gap int)) {
	g.guessed = g.guessed || g.nearSignals(c) || g.nearSignals(leader)
	add(departureOf(leader), arrivalOf(c), g.at[leader].tail+g.at[c].lead)
}

// sectionGaps returns what the leg out of call owes that out of other. A train that is already
// in the section owes only its exit.
func (g *graph) sectionGaps(call, other int) spacing {
	gaps := g.section(call).spacing(g.passage(other), g.passage(call))
	if g.past(departureOf(call)) && g.past(departureOf(other)) {
		gaps.enter, gaps.clear = -never, -never
	}
	return gaps
}

// sectionEdges yields the edges that put the leg out of call behind that out of leader,
// less those that the others imply.
func (g *graph) sectionEdges(call, leader int, add func(from, to, gap int)) {
	gaps := g.sectionGaps(call, leader)
	g.guessed = g.guessed || g.calls[call].way == g.calls[leader].way && g.underSignals(call)
	if gaps.clear > -never {
		add(arrivalOf(leader+1), departureOf(call), gaps.clear)
	}
	if gaps.enter > -never && gaps.enter > gaps.clear {
		add(departureOf(leader), departureOf(call), gaps.enter)
	}
	if gaps.leave > -never && gaps.leave > gaps.clear {
		add(arrivalOf(leader+1), arrivalOf(call+1), gaps.leave)
	}
}

func (g *graph) underSignals(c int) bool {
	return g.calls[c].lane >= 0 && g.section(c).Signals[g.calls[c].way] != nil
}

func (g *graph) nearSignals(c int) bool {
	return g.underSignals(c) || g.calls[c].index > 0 && g.underSignals(c-1)
}
