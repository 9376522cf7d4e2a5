package solver

import "slices"

// A solution is a path for every train of a graph. It is never changed once made.
type solution struct {
	paths []Path // with tracks, not pools
	cost  int64
	order []int32 // its events by time
}

func (s *solution) visit(call *callNode) *Visit { return &s.paths[call.train][call.index] }

func (s *solution) timeOf(g *graph, event int) int {
	if event%2 == 0 {
		return s.visit(&g.calls[event/2]).Arrive
	}
	return s.visit(&g.calls[event/2]).Depart
}

// newSolution orders the events of some paths. Of two trains that enter a section together,
// the one that leaves first comes first.
func (g *graph) newSolution(paths []Path) *solution {
	const eventBits, runBits, timeOffset = 21, 19, 1 << 22
	s := &solution{paths: paths, order: make([]int32, len(g.time))}
	keys := make([]uint64, len(g.time))
	for c := range g.calls {
		call := &g.calls[c]
		visit, run := s.visit(call), 0
		if call.lane >= 0 {
			run = min(max(paths[call.train][call.index+1].Arrive-visit.Depart, 0), 1<<runBits-1)
		}
		keys[arrivalOf(c)] = uint64(visit.Arrive+timeOffset)<<(runBits+eventBits) | uint64(arrivalOf(c))
		keys[departureOf(c)] = (uint64(visit.Depart+timeOffset)<<runBits|uint64(run))<<eventBits | uint64(departureOf(c))
		s.cost += call.cost(visit.Arrive)
	}
	slices.Sort(keys)
	for i, key := range keys {
		s.order[i] = int32(key & (1<<eventBits - 1))
	}
	g.steps += 2 * len(keys)
	return s
}

// pathOf returns a train's present times, with pools for tracks.
func (g *graph) pathOf(t int) Path {
	path := make(Path, g.first[t+1]-g.first[t])
	for i := range path {
		c := g.first[t] + i
		path[i] = Visit{g.time[arrivalOf(c)], g.time[departureOf(c)], g.at[c].pool, g.at[c].hold == standing}
	}
	return path
}

// snapshot records the graph's times, which must be free of conflicts. Trains keep the tracks
// that they had where they can, and those that have not changed come first.
func (g *graph) snapshot() *solution {
	trips, paths, unchanged := make([]Trip, len(g.Trains)), make([]Path, len(g.Trains)), make([]bool, len(g.Trains))
	for t, train := range g.Trains {
		paths[t] = g.pathOf(t)
		trips[t] = Trip{train.Service, paths[t]}
		unchanged[t] = slices.EqualFunc(paths[t], train.Path, sameTimes)
	}
	assignTracks(g.Line, g.pools, trips, 0, func(t, call int, _ pool) (track, strength int) {
		switch was := g.Trains[t].Path[call]; {
		case was.Arrive < g.Now:
			return was.Track, pinned
		case unchanged[t]:
			return was.Track, 3
		default:
			return was.Track, 1
		}
	})
	return g.newSolution(paths)
}

func sameTimes(a, b Visit) bool {
	return a.Arrive == b.Arrive && a.Depart == b.Depart && a.Stands == b.Stands
}

// follow adds the choices of a solution to the graph, except at the calls that are free: its holds,
// its tracks, and its order on every section and track. It reports false if they contradict each
// other, as those of a timetable with conflicts may. It takes time linear in the number of calls.
func (g *graph) follow(s *solution, free func(call int) bool) bool {
	for c := range g.calls {
		g.set(&g.at[c].pool, poolWith(g.pools[g.calls[c].station], s.visit(&g.calls[c]).Track))
		if visit := s.visit(&g.calls[c]); g.at[c].hold == open && !free(c) {
			if g.set(&g.at[c].hold, passing); visit.Stands {
				g.at[c].hold = standing
			}
		}
	}
	for c := range g.calls {
		if !free(c) {
			g.followDisruptions(s, c)
		}
	}
	for c, call := range g.calls {
		if call.lane >= 0 {
			g.loadRun(c)
		}
	}
	g.linkInOrder(s, free)
	return g.sweep(s.order)
}

// followDisruptions makes a train wait for, or slow down in, what it did in the solution.
func (g *graph) followDisruptions(s *solution, c int) {
	call, visit := &g.calls[c], s.visit(&g.calls[c])
	waitUntil := func(event, was, until int) {
		if was >= until && g.time[event] < until {
			g.move(event, until)
		}
	}
	for _, closure := range g.TrackClosures {
		if g.onClosedTrack(c, closure) {
			waitUntil(arrivalOf(c), visit.Arrive, closure.Until)
		}
	}
	for _, closure := range g.Closures {
		if closure.covers(call) {
			waitUntil(departureOf(c), visit.Depart, closure.Until)
		}
	}
	for i, zone := range g.Trains[call.train].Slow {
		if zone.Leg != call.index {
			continue
		}
		if waitUntil(departureOf(c), visit.Depart, zone.Until); zone.holdsAt(visit.Depart) && zone.Service != nil {
			g.set(&g.slow[call.train][i], 1)
		}
	}
}

// linkInOrder joins each claim to the one before it on its section, track and station throat.
func (g *graph) linkInOrder(s *solution, free func(call int) bool) {
	// Each holds the last call seen, plus one.
	onLane, arrived, onTrack := make([][2]int, len(g.lanes)), make([][2]int, len(g.stations)), make([][]int, len(g.stations))
	lastWay := make([]Way, len(g.lanes))
	for station := range onTrack {
		onTrack[station] = make([]int, len(g.Line.Stations[station].Tracks))
	}
	link := func(from, to, gap int) {
		if !g.past(to) {
			g.link(from, to, gap)
		}
	}
	for _, event := range s.order {
		e, c := int(event), int(event/2)
		call := &g.calls[c]
		if e%2 == 1 {
			if call.lane < 0 || free(c) {
				continue
			}
			last := &onLane[call.lane]
			if last[call.way] > 0 {
				g.sectionEdges(c, last[call.way]-1, link)
			}
			if opposing := last[1-call.way]; opposing > 0 && lastWay[call.lane] != call.way {
				g.sectionEdges(c, opposing-1, link)
			}
			last[call.way], lastWay[call.lane] = c+1, call.way
			continue
		}
		if gap := g.Line.Stations[call.station].ArrivalGap; gap > 0 && call.index > 0 && !free(c-1) {
			if opposing := arrived[call.station][1-call.way]; opposing > 0 {
				link(arrivalOf(opposing-1), e, gap)
			}
			arrived[call.station][call.way] = c + 1
		}
		if last := &onTrack[call.station][s.visit(call).Track]; g.crowded[call.station] && !free(c) {
			if *last > 0 {
				link(departureOf(*last-1), e, g.at[*last-1].tail+g.at[c].lead)
			}
			*last = c + 1
		}
	}
	g.steps += len(s.order) / 2
}

// sweep brings all times up to their edges. In the order of a valid timetable nearly every edge
// points forwards, so one or two passes do; one that is still moving after many has a cycle.
func (g *graph) sweep(order []int32) bool {
	const mostPasses = 100
	possible, pending := true, len(order)
	for _, e := range order {
		g.queued[e] = true
	}
	raise := func(e, t int) {
		if t > g.time[e] && !g.past(e) {
			possible = possible && t <= g.latest[e]
			if g.move(e, t); !g.queued[e] {
				g.queued[e] = true
				pending++
			}
		}
	}
	visit := func(e int) {
		if g.queued[e] {
			g.queued[e], pending = false, pending-1
			g.successors(e, raise)
		}
	}
	for pass := 0; pending > 0 && possible && pass < mostPasses; pass++ {
		for _, e := range order {
			if visit(int(e)); e%2 == 1 {
				visit(int(e - 1)) // a pass's arrival moves with its departure
			}
		}
		g.steps += len(order) / 2
	}
	clear(g.queued)
	return possible && pending == 0
}
