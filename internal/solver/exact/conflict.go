package exact

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

type conflictKind uint8

const (
	onSection   conflictKind = iota // the legs out of calls a and b are too close
	onMove                          // events a and b are moves at one station, too close together
	poolFull                        // there is no track when the stay at call a starts
	unpaidHold                      // the train stands at call a, and that is not yet chosen
	cannotStand                     // call a is on a track where its train may not stand
	closed                          // the leg out of call a is in closure b
	trackClosed                     // call a is in track closure b
	tooFast                         // the leg out of call a is in the train's slow zone b
	wrongLine                       // the leg out of call a is on it, and its own lane is open
	sidingsFull                     // the sidings b have no room for the vehicle that ends at call a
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

// A conflictFinder lists the rules that a graph's present times break.
type conflictFinder struct{ *graph }

func (g *graph) clashes() conflictFinder { return conflictFinder{g} }

// findConflicts appends the conflicts that involve an event that has moved.
func (g conflictFinder) findConflicts(list []conflict) []conflict {
	for _, e := range g.Moved {
		c := callOf(int(e))
		g.extendReach(c)
		g.stationStamp[g.calls[c].station] = g.Stamp
		if isArrival(int(e)) && g.calls[c].index > 0 {
			g.extendReach(c - 1)
		}
	}
	for _, moved := range g.Moved {
		// Each stay and each leg has two events. It is looked at for its first that has moved.
		e := int(moved)
		c := callOf(int(moved))
		if isArrival(e) || !g.HasMoved(e-1) {
			list = g.stayConflicts(list, c)
		}
		if !isArrival(e) && g.calls[c].leg != nil {
			list = g.legConflicts(list, c)
		} else if isArrival(e) && g.calls[c].index > 0 && !g.HasMoved(e-1) {
			list = g.legConflicts(list, c-1)
		}
	}
	return list
}

func (g conflictFinder) legMoved(c int) bool {
	return g.HasMoved(departureOf(c)) || g.HasMoved(arrivalOf(c+1))
}
func (g conflictFinder) stayMoved(c int) bool {
	return g.HasMoved(arrivalOf(c)) || g.HasMoved(departureOf(c))
}

// stale reports whether findConflicts would find a conflict again, if it is still there.
func (g conflictFinder) stale(k *conflict) bool {
	a := int(k.a)
	b := int(k.b)
	switch k.kind {
	case onSection:
		return g.legMoved(a) || g.legMoved(b)
	case onMove:
		return g.stayMoved(callOf(a)) || g.stayMoved(callOf(b))
	case closed, tooFast, wrongLine:
		return g.legMoved(a)
	case sidingsFull:
		return true
	case poolFull:
		return g.poolStamp[a] == g.Stamp || (g.stationStamp[g.calls[a].station] == g.Stamp && g.crowd(a) == nil)
	default:
		return g.stayMoved(a)
	}
}

func (g conflictFinder) legConflicts(list []conflict, c int) []conflict {
	call := &g.calls[c]
	own := g.passage(c)
	section := g.rules(c)
	for i, closure := range g.Closures {
		if closes(closure, g.lane(c), own) && !g.past(departureOf(c)) {
			list = append(list, conflict{kind: closed, a: int32(c), b: int32(i)})
		}
	}
	if g.onWrongLine(c) && !g.past(departureOf(c)) && !g.ownLaneClosed(c) {
		list = append(list, conflict{kind: wrongLine, a: int32(c)})
	}
	for i, zone := range g.Trains[call.train].Slow {
		if zone.Leg == call.index && zone.HoldsAt(own.Enter) && g.slow[call.train][i] == 0 {
			list = append(list, conflict{kind: tooFast, a: int32(c), b: int32(i)})
		}
	}
	if g.alone {
		return list
	}
	near := g.laneIndexOf(c).near(own.Enter, own.Leave+section.Reach(own.Leave-own.Enter))
	g.Steps += 1 + len(near)/3
	for _, o := range near {
		other := g.passage(int(o))
		first := own
		second := other
		if other.Enter < own.Enter || (other.Enter == own.Enter && other.Leave < own.Leave) {
			first = other
			second = own
		}
		if g.calls[o].train == call.train || g.lane(int(o)) != g.lane(c) || section.Follows(first, second) ||
			(int(o) < c && g.legMoved(int(o))) {
			continue
		}
		if second.Enter < g.Now &&
			(first.Way != second.Way || second.Leave < g.Now ||
				second.Leave >= first.Leave+section.Spacing(first, second).Leave) {
			continue // both are in already, and nothing that is yet to happen can mend it
		}
		list = append(list, conflict{kind: onSection, a: int32(c), b: o})
	}
	return list
}

func (g conflictFinder) onClosedTrack(c int, closure model.TrackClosure) bool {
	station := g.calls[c].station
	return closure.Station == station && g.pools[station][g.at[c].pool].Tracks[0] == closure.Track &&
		!g.past(arrivalOf(c))
}

func (g conflictFinder) stayConflicts(list []conflict, c int) []conflict {
	call := &g.calls[c]
	arrive := g.Time[arrivalOf(c)]
	depart := g.Time[departureOf(c)]
	if g.at[c].hold == open && depart > arrive {
		list = append(list, conflict{kind: unpaidHold, a: int32(c)})
	}
	for i, closure := range g.TrackClosures {
		if g.onClosedTrack(c, closure) && arrive < closure.Until && (depart > closure.From || arrive >= closure.From) {
			list = append(list, conflict{kind: trackClosed, a: int32(c), b: int32(i)})
		}
	}
	if g.at[c].hold == standing && !call.Takes(g.pools[call.station][g.at[c].pool], true) && !g.past(arrivalOf(c)) {
		list = append(list, conflict{kind: cannotStand, a: int32(c)})
	}
	gap := g.Network.Stations[call.station].LongestGap
	lastMove := arrive
	if call.moves[1] != model.NoMove {
		lastMove = depart
	}
	if g.alone || (!g.crowded[call.station] && gap == 0) {
		return list
	}
	own := g.stay(c)
	sharing := 0
	near := g.stations[call.station].near(own.From-gap, max(own.Until+g.longestLead, lastMove+gap))
	g.Steps += 1 + len(near)/3
	for _, other := range near {
		o := int(other)
		if theirs := g.stay(o); g.at[o].pool == g.at[c].pool && theirs.From < own.Until && own.From < theirs.Until {
			sharing++
		}
		if gap > 0 && g.Time[arrivalOf(o)] < depart+gap && arrive < g.Time[departureOf(o)]+gap &&
			(o > c || !g.stayMoved(o)) {
			list = g.moveConflicts(list, c, o)
		}
	}
	if sharing <= len(g.pools[call.station][g.at[c].pool].Tracks) {
		return list
	}
	for _, other := range near {
		o := int(other)
		if start := g.stay(o).From; g.at[o].pool == g.at[c].pool && start >= own.From && start < own.Until &&
			g.poolStamp[o] != g.Stamp &&
			g.crowd(o) != nil {
			g.poolStamp[o] = g.Stamp
			list = append(list, conflict{kind: poolFull, a: other})
		}
	}
	return list
}

func (g conflictFinder) moveConflicts(list []conflict, c, other int) []conflict {
	g.Steps++
	for own := arrivalOf(c); own <= departureOf(c); own++ {
		for theirs := arrivalOf(other); theirs <= departureOf(other) && g.moveOf(own) != model.NoMove; theirs++ {
			if after := g.Time[own] - g.Time[theirs]; after < g.moveGap(theirs, own) &&
				-after < g.moveGap(own, theirs) &&
				max(g.Time[own], g.Time[theirs]) >= g.Now {
				list = append(list, conflict{kind: onMove, a: int32(own), b: int32(theirs)})
			}
		}
	}
	return list
}

// crowd returns one more stay than the pool has tracks, all there when the stay at c starts,
// or nil if there are not so many. The list holds until the next call.
func (g conflictFinder) crowd(c int) []int32 {
	station := g.calls[c].station
	pool := g.at[c].pool
	start := g.stay(c).From
	// An empty run may hand its track on in the second that it arrives. The next train's stay then stands for both.
	isInstant := g.stay(c).Until == start
	if isInstant || g.past(arrivalOf(c)) {
		return nil
	}
	crowd := g.overlapping[:0]
	crowd = append(crowd, int32(c))
	g.Steps++
	for _, other := range g.stations[station].near(start, start+g.longestLead) {
		if stay := g.stay(int(other)); int(other) != c && g.at[other].pool == pool && stay.From <= start &&
			start < stay.Until {
			crowd = append(crowd, other)
		}
	}
	g.overlapping = crowd
	tracks := len(g.pools[station][pool].Tracks)
	if len(crowd) <= tracks {
		return nil
	}
	if len(crowd) > tracks+1 { // those that stay longest are the hardest to part
		slices.SortFunc(crowd[1:], func(a, b int32) int {
			return cmp.Or(cmp.Compare(g.stay(int(b)).Until, g.stay(int(a)).Until), cmp.Compare(a, b))
		})
	}
	return crowd[:tracks+1]
}

// call returns the call of a conflict's first train.
func (k *conflict) call() int {
	if k.kind == onMove {
		return callOf(int(k.a))
	}
	return int(k.a)
}
