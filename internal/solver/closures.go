package solver

import (
	"cmp"
	"slices"
)

// closures are the spells in which a path search must keep a train off a section or a station track.
type closures struct {
	bars        map[int][]bar         // by lane, in order of time
	closedPools map[[2]int][]interval // by station and pool, in order of time
}

// A bar keeps a train from entering a lane in a spell. One that enters before must be out by leaveBy.
type bar struct {
	interval
	leaveBy int
}

func (o *occupancy) bar(lane int, b bar) {
	if o.bars == nil {
		o.bars = map[int][]bar{}
	}
	o.bars[lane] = append(slices.Clone(o.bars[lane]), b)
	slices.SortStableFunc(o.bars[lane], func(a, b bar) int { return cmp.Compare(a.from, b.from) })
}

// close adds closures. A closed track must have a pool to itself.
func (o *occupancy) close(sections []Closure, tracks []TrackClosure) {
	for _, c := range sections {
		for _, way := range []Way{Out, In} {
			if c.Way == way || c.Way == BothWays && (way == Out || !o.line.Sections[c.Section].Single) {
				o.bar(o.line.lane(c.Section, way), bar{interval{c.From, c.Until}, c.From})
			}
		}
	}
	for _, c := range tracks {
		if o.closedPools == nil {
			o.closedPools = map[[2]int][]interval{}
		}
		at := [2]int{c.Station, poolWith(o.pools[c.Station], c.Track)}
		o.closedPools[at] = append(o.closedPools[at], interval{c.From, c.Until})
		slices.SortStableFunc(o.closedPools[at], func(a, b interval) int { return cmp.Compare(a.from, b.from) })
	}
}

// closedTo reports whether a call of a trip, or the leg out of it, is in a closure.
func (o *occupancy) closedTo(trip Trip, call int) bool {
	visit := trip.Path[call]
	if slices.ContainsFunc(o.closedPools[[2]int{trip.Service.Calls[call].Station, visit.Track}], func(closed interval) bool {
		return visit.Arrive < closed.until && max(visit.Depart, visit.Arrive+1) > closed.from
	}) {
		return true
	}
	return call+1 < len(trip.Path) && slices.ContainsFunc(o.bars[o.line.lane(trip.Service.section(call), trip.Service.Way)], func(b bar) bool {
		return visit.Depart < b.until && (visit.Depart >= b.from || trip.Path[call+1].Arrive > b.leaveBy)
	})
}

// between appends the parts of a corridor that lie between bars.
func (room corridor) between(parts []corridor, bars []bar) []corridor {
	for i, b := range bars {
		if b.until <= room.enterFrom {
			continue
		}
		before := room
		before.enterBy = min(room.enterBy, b.from-1)
		for _, later := range bars[i:] {
			if later.until > room.enterFrom {
				before.leaveBy = min(before.leaveBy, later.leaveBy)
			}
		}
		if before.enterFrom <= before.enterBy {
			parts = append(parts, before)
		}
		if room.enterFrom = b.until; room.enterFrom > room.enterBy {
			return parts
		}
	}
	return append(parts, room)
}

// freeSpells is [stays.free] for a train at a call, less the pool's closures. A spell holds the
// whole claim, so it runs on into a closure by the platform gap, and starts early by the lead.
func (f *pathfinder) freeSpells(at Call, pool, from, latest, lead int) []interval {
	f.spells = f.stays[at.Station][pool].free(f.spells[:0], len(f.pools[at.Station][pool].tracks), from, latest)
	if f.closedPools == nil {
		return f.spells
	}
	tail := f.line.Stations[at.Station].PlatformGap
	if at.Dwell == 0 {
		tail-- // it may not arrive in the second that the track closes
	}
	var open []interval
	for _, spell := range f.spells {
		for _, closed := range f.closedPools[[2]int{at.Station, pool}] {
			if spell.from+lead < closed.from {
				open = append(open, interval{spell.from, min(spell.until, closed.from+tail)})
			}
			if spell.from = max(spell.from, closed.until-lead); spell.from >= spell.until {
				break
			}
		}
		if spell.from < spell.until && spell.from <= latest {
			open = append(open, spell)
		}
	}
	return open
}
