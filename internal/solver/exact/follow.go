package exact

import "github.com/railtime/railtime/internal/solver/model"

// follow adds the choices of a solution to the graph, except at the calls that are free: its holds,
// its tracks, and its order on every section and track. It reports false if they contradict each
// other, as those of a timetable with conflicts may. It takes time linear in the number of calls.
func (g *graph) follow(s *solution, free func(call int) bool) bool {
	for c := range g.calls {
		g.Set(&g.at[c].pool, model.PoolWith(g.pools[g.calls[c].station], s.visit(&g.calls[c]).Track))
		g.Set(&g.at[c].choice, int(s.visit(&g.calls[c]).Choice))
		if visit := s.visit(&g.calls[c]); g.at[c].hold == open && !free(c) {
			g.setHold(c, passing)
			if visit.Stands {
				g.setHold(c, standing)
			}
		}
	}
	for c := range g.calls {
		if !free(c) {
			g.followDisruptions(s, c)
		}
	}
	for c, call := range g.calls {
		if call.leg != nil {
			g.loadRun(c)
		}
	}
	for e, step := range g.Grid {
		if time := model.Step(step).Up(g.Time[e]); time > g.Time[e] && time <= g.Latest[e] {
			g.Move(e, time)
		}
	}
	g.linkInOrder(s, free)
	return g.Sweep(s.order, g.Now)
}

// followDisruptions makes a train wait for, or slow down in, what it did in the solution.
func (g *graph) followDisruptions(s *solution, c int) {
	call := &g.calls[c]
	visit := s.visit(&g.calls[c])
	waitUntil := func(event, was, until int) {
		if was >= until && g.Time[event] < until {
			g.Move(event, until)
		}
	}
	for _, closure := range g.TrackClosures {
		if g.clashes().onClosedTrack(c, closure) {
			waitUntil(arrivalOf(c), visit.Arrive, closure.Until)
		}
	}
	for _, closure := range g.Closures {
		if call.leg != nil && closure.Lane == g.lane(c) {
			waitUntil(departureOf(c), visit.Depart, closure.Until)
		}
	}
	for i, zone := range g.Trains[call.train].Slow {
		if zone.Leg != call.index {
			continue
		}
		waitUntil(departureOf(c), visit.Depart, zone.Until)
		if zone.HoldsAt(visit.Depart) && zone.Service != nil {
			g.Set(&g.slow[call.train][i], 1)
		}
	}
}

// A linker joins each claim to the one before it, as it is shown a solution's events in order of time.
type linker struct {
	*graph
	onLane  []laneUsers
	onTrack [][]int      // by station and track: the last call seen, plus one
	moved   [][]madeMove // by station
}

type laneUsers struct {
	last    [2]int // by way: the last call seen, plus one
	lastWay model.Way
}

// A madeMove is the last event to make a move by one lane. Those by one lane keep their order anyway.
type madeMove struct {
	move  model.Move
	lane  model.LaneID
	event int
}

func (g *graph) linkInOrder(s *solution, free func(call int) bool) {
	l := linker{g, make([]laneUsers, len(g.lanes)), make([][]int, len(g.stations)), make([][]madeMove, len(g.stations))}
	for _, event := range s.order {
		e := int(event)
		c := callOf(int(event))
		switch call := &g.calls[c]; {
		case !isArrival(e):
			if call.leg != nil && !free(c) {
				l.linkLane(c)
				l.linkMove(e, g.lane(c))
			}
		default:
			if call.index > 0 && !free(c-1) {
				l.linkMove(e, g.lane(c-1))
			}
			if g.crowded[call.station] && !free(c) {
				l.linkTrack(c, s.visit(call).Track)
			}
		}
	}
	g.Steps += len(s.order) / 2
}

func (l *linker) link(from, to, gap int) {
	if !l.past(to) && l.calls[callOf(from)].train != l.calls[callOf(to)].train {
		l.Link(from, to, gap)
	}
}

func (l *linker) linkLane(c int) {
	users := &l.onLane[l.lane(c)]
	way := l.calls[c].leg.Way
	ahead := users.last[way] - 1
	opposing := users.last[1-way] - 1
	if ahead >= 0 {
		l.orders().sectionEdges(c, ahead, l.link)
	}
	// The train ahead has cleared the opposing one already, unless the two are one that has turned back.
	if opposing >= 0 && (users.lastWay != way || l.calls[ahead].train == l.calls[opposing].train) {
		l.orders().sectionEdges(c, opposing, l.link)
	}
	users.last[way] = c + 1
	users.lastWay = way
}

func (l *linker) linkMove(event int, lane model.LaneID) {
	own := madeMove{l.moveOf(event), lane, event}
	if own.move == model.NoMove {
		return
	}
	made := &l.moved[l.calls[callOf(event)].station]
	known := false
	for i, other := range *made {
		if gap := l.moveGap(other.event, event); gap > 0 {
			l.link(other.event, event, gap)
		}
		if other.move == own.move && other.lane == lane {
			(*made)[i] = own
			known = true
		}
	}
	if !known {
		*made = append(*made, own)
	}
}

func (l *linker) linkTrack(c, track int) {
	station := l.calls[c].station
	if l.onTrack[station] == nil {
		l.onTrack[station] = make([]int, len(l.Network.Stations[station].Kinds))
	}
	if last := l.onTrack[station][track] - 1; last >= 0 {
		l.link(departureOf(last), arrivalOf(c), l.trackGap(c, last))
	}
	l.onTrack[station][track] = c + 1
}
