package solver

import (
	"cmp"
	"slices"
)

type conflictKind uint8

const (
	onSection   conflictKind = iota // the legs out of calls a and b are too close
	onArrival                       // opposing trains arrive at calls a and b too close together
	poolFull                        // there is no track when the stay at call a starts
	unpaidHold                      // the train stands at call a, and that is not yet chosen
	closed                          // the leg out of call a is in closure b
	trackClosed                     // call a is in track closure b
	tooFast                         // the leg out of call a is in the train's slow zone b
)

// A conflict is a rule that the graph's times break. Each has a few ways out: see options.
type conflict struct {
	kind conflictKind
	a, b int32
	// Every way out costs one of two trains at least so much; trains[0] is -1 if there are more.
	trains [2]int32
	costs  [2]int64
	// least and second are the costs of the two cheapest ways out, and shift is the least delay.
	least, second int64
	shift         int32
	rank          int32 // of the last train that it involves, when trains are placed in turn
}

// A shelf lists the claims on one lane or station by their earliest possible start. None ends
// more than reach after that, so the claims near a time are found without reading them all.
type shelf struct {
	starts []int
	calls  []int32
	reach  int
}

type shelves struct {
	lanes, stations []shelf
	crowded         []bool // by station: it has more trains than some pool has tracks
	stationStamp    []uint32
	poolStamp       []uint32 // by call: its poolFull conflict is already listed
	overlapping     []int32
	longestLead     int
	alone           bool // trains do not see each other
}

// near returns the calls whose claims may reach into a span of time.
func (s *shelf) near(from, until int) []int32 {
	return s.calls[firstAfter(s.starts, from-s.reach-1):firstAfter(s.starts, until)]
}

func (g *graph) shelve() {
	g.lanes, g.stations = make([]shelf, 2*len(g.Line.Sections)), make([]shelf, len(g.Line.Stations))
	g.crowded, g.stationStamp, g.poolStamp = make([]bool, len(g.stations)), make([]uint32, len(g.stations)), make([]uint32, len(g.calls))
	for c, call := range g.calls {
		g.stations[call.station].calls = append(g.stations[call.station].calls, int32(c))
		if call.lane >= 0 {
			g.lanes[call.lane].calls = append(g.lanes[call.lane].calls, int32(c))
		}
	}
	arrange := func(s *shelf, event func(int) int) {
		slices.SortStableFunc(s.calls, func(a, b int32) int { return cmp.Compare(g.root[event(int(a))], g.root[event(int(b))]) })
		s.starts = make([]int, len(s.calls))
		for i, c := range s.calls {
			s.starts[i] = g.root[event(int(c))]
		}
	}
	for lane := range g.lanes {
		arrange(&g.lanes[lane], departureOf)
	}
	for s := range g.stations {
		arrange(&g.stations[s], arrivalOf)
		g.crowded[s] = slices.ContainsFunc(g.pools[s], func(p pool) bool { return len(p.tracks) < len(g.stations[s].calls) })
	}
	for _, train := range g.Trains {
		for _, leg := range train.Service.Legs {
			for _, row := range leg.Runs {
				for _, run := range row {
					g.longestLead = max(g.longestLead, run.Lead)
				}
			}
		}
	}
}

// touchAll makes the next search for conflicts start afresh, with those of the calls that pass.
func (g *graph) touchAll(include func(call int) bool) {
	g.forgetMoves()
	for _, list := range [][]shelf{g.lanes, g.stations} {
		for i := range list {
			list[i].reach = 0
		}
	}
	for c := range g.calls {
		g.extendReach(c)
		if include(c) {
			g.touch(arrivalOf(c))
			g.touch(departureOf(c))
		}
	}
	g.steps += len(g.calls) / 2
}

func everyCall(int) bool { return true }

func (g *graph) extendReach(c int) {
	call := &g.calls[c]
	station := &g.stations[call.station]
	station.reach = max(station.reach, g.stay(c).until-g.root[arrivalOf(c)])
	if call.lane >= 0 {
		own, lane := g.passage(c), &g.lanes[call.lane]
		lane.reach = max(lane.reach, own.leave+g.section(c).reach(own.leave-own.enter)-g.root[departureOf(c)])
	}
}

// findConflicts appends the conflicts that involve an event that has moved.
func (g *graph) findConflicts(list []conflict) []conflict {
	for _, e := range g.moved {
		c := int(e / 2)
		g.extendReach(c)
		if g.stationStamp[g.calls[c].station] = g.stamp; e%2 == 0 && g.calls[c].index > 0 {
			g.extendReach(c - 1)
		}
	}
	for _, moved := range g.moved {
		// Each stay and each leg has two events. It is looked at for its first that has moved.
		e, c := int(moved), int(moved/2)
		if e%2 == 0 || !g.hasMoved(e-1) {
			list = g.stayConflicts(list, c)
		}
		if e%2 == 1 && g.calls[c].lane >= 0 {
			list = g.legConflicts(list, c)
		} else if e%2 == 0 && g.calls[c].index > 0 && !g.hasMoved(e-1) {
			list = g.legConflicts(list, c-1)
		}
	}
	return list
}

func (g *graph) legMoved(c int) bool  { return g.hasMoved(departureOf(c)) || g.hasMoved(arrivalOf(c+1)) }
func (g *graph) stayMoved(c int) bool { return g.hasMoved(arrivalOf(c)) || g.hasMoved(departureOf(c)) }

// stale reports whether findConflicts would find a conflict again, if it is still there.
func (g *graph) stale(k *conflict) bool {
	switch a, b := int(k.a), int(k.b); k.kind {
	case onSection:
		return g.legMoved(a) || g.legMoved(b)
	case onArrival:
		return g.stayMoved(a) || g.stayMoved(b)
	case closed, tooFast:
		return g.legMoved(a)
	case poolFull:
		return g.poolStamp[a] == g.stamp || g.stationStamp[g.calls[a].station] == g.stamp && g.crowd(a) == nil
	default:
		return g.stayMoved(a)
	}
}

func (g *graph) legConflicts(list []conflict, c int) []conflict {
	call, own, section := &g.calls[c], g.passage(c), g.section(c)
	for i, closure := range g.Closures {
		if closure.covers(call) && own.enter < closure.Until && (own.leave > closure.From || own.enter >= closure.From) && !g.past(departureOf(c)) {
			list = append(list, conflict{kind: closed, a: int32(c), b: int32(i)})
		}
	}
	for i, zone := range g.Trains[call.train].Slow {
		if zone.Leg == call.index && zone.holdsAt(own.enter) && g.slow[call.train][i] == 0 {
			list = append(list, conflict{kind: tooFast, a: int32(c), b: int32(i)})
		}
	}
	if g.alone {
		return list
	}
	near := g.lanes[call.lane].near(own.enter, own.leave+section.reach(own.leave-own.enter))
	g.steps += 1 + len(near)/3
	for _, o := range near {
		other := g.passage(int(o))
		first, second := own, other
		if other.enter < own.enter || other.enter == own.enter && other.leave < own.leave {
			first, second = other, own
		}
		if int(o) == c || section.follows(first, second) || int(o) < c && g.legMoved(int(o)) {
			continue
		}
		if second.enter < g.Now && (first.way != second.way || second.leave < g.Now || second.leave >= first.leave+section.spacing(first, second).leave) {
			continue // both are in already, and nothing that is yet to happen can mend it
		}
		list = append(list, conflict{kind: onSection, a: int32(c), b: o})
	}
	return list
}

func (c Closure) covers(call *callNode) bool {
	return call.lane >= 0 && c.Section == call.lane/2 && (c.Way == BothWays || c.Way == call.way)
}

func (g *graph) onClosedTrack(c int, closure TrackClosure) bool {
	station := g.calls[c].station
	return closure.Station == station && g.pools[station][g.at[c].pool].tracks[0] == closure.Track && !g.past(arrivalOf(c))
}

func (g *graph) stayConflicts(list []conflict, c int) []conflict {
	call, arrive, depart := &g.calls[c], g.time[arrivalOf(c)], g.time[departureOf(c)]
	if g.at[c].hold == open && depart > arrive {
		list = append(list, conflict{kind: unpaidHold, a: int32(c)})
	}
	for i, closure := range g.TrackClosures {
		if g.onClosedTrack(c, closure) && arrive < closure.Until && (depart > closure.From || arrive >= closure.From) {
			list = append(list, conflict{kind: trackClosed, a: int32(c), b: int32(i)})
		}
	}
	gap := g.Line.Stations[call.station].ArrivalGap
	if g.alone || !g.crowded[call.station] && gap == 0 {
		return list
	}
	own, sharing := g.stay(c), 0
	near := g.stations[call.station].near(own.from-gap, max(own.until+g.longestLead, arrive+gap))
	g.steps += 1 + len(near)/3
	for _, other := range near {
		o := int(other)
		if theirs := g.stay(o); g.at[o].pool == g.at[c].pool && theirs.from < own.until && own.from < theirs.until {
			sharing++
		}
		if theirs := g.time[arrivalOf(o)]; abs(theirs-arrive) < gap && g.calls[o].way != call.way &&
			min(call.index, g.calls[o].index) > 0 && max(theirs, arrive) >= g.Now && (o > c || !g.stayMoved(o)) {
			list = append(list, conflict{kind: onArrival, a: int32(c), b: other})
		}
	}
	if sharing <= len(g.pools[call.station][g.at[c].pool].tracks) {
		return list
	}
	for _, other := range near {
		o := int(other)
		if start := g.stay(o).from; g.at[o].pool == g.at[c].pool && start >= own.from && start < own.until && g.poolStamp[o] != g.stamp && g.crowd(o) != nil {
			g.poolStamp[o], list = g.stamp, append(list, conflict{kind: poolFull, a: other})
		}
	}
	return list
}

// crowd returns one more stay than the pool has tracks, all there when the stay at c starts,
// or nil if there are not so many. The list holds until the next call.
func (g *graph) crowd(c int) []int32 {
	station, pool, start := g.calls[c].station, g.at[c].pool, g.stay(c).from
	if g.past(arrivalOf(c)) {
		return nil
	}
	crowd := g.overlapping[:0]
	crowd = append(crowd, int32(c))
	g.steps++
	for _, other := range g.stations[station].near(start, start+g.longestLead) {
		if stay := g.stay(int(other)); int(other) != c && g.at[other].pool == pool && stay.from <= start && start < stay.until {
			crowd = append(crowd, other)
		}
	}
	g.overlapping = crowd
	tracks := len(g.pools[station][pool].tracks)
	if len(crowd) <= tracks {
		return nil
	}
	if len(crowd) > tracks+1 { // those that stay longest are the hardest to part
		slices.SortFunc(crowd[1:], func(a, b int32) int {
			return cmp.Or(cmp.Compare(g.stay(int(b)).until, g.stay(int(a)).until), cmp.Compare(a, b))
		})
	}
	return crowd[:tracks+1]
}
