package path

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// closures are the spells in which a path search must keep a train off a section or a station track.
type closures struct {
	bars        map[model.LaneID][]bar      // by lane, in order of time
	closedPools map[[2]int][]model.Interval // by station and pool, in order of time
	// closedLanes are in order of time too. It is nil until Close is called, and a trip on the wrong line is
	// then taken on trust.
	closedLanes map[model.LaneID][]model.Interval
}

// A bar keeps a train from entering a lane in a spell. One that enters before must be out by leaveBy.
type bar struct {
	model.Interval
	leaveBy int
}

func (o *Occupancy) bar(lane model.LaneID, b bar) {
	if o.bars == nil {
		o.bars = map[model.LaneID][]bar{}
	}
	o.bars[lane] = append(slices.Clone(o.bars[lane]), b)
	slices.SortStableFunc(o.bars[lane], func(a, b bar) int { return cmp.Compare(a.From, b.From) })
}

// Close adds closures. A closed track must have a pool to itself.
func (o *Occupancy) Close(sections []model.Closure, tracks []model.TrackClosure) {
	if o.closedLanes == nil {
		o.closedLanes = map[model.LaneID][]model.Interval{}
	}
	for _, c := range sections {
		during := model.Interval{From: c.From, Until: c.Until}
		o.bar(c.Lane, bar{during, c.From})
		o.closedLanes[c.Lane] = append(o.closedLanes[c.Lane], during)
		slices.SortStableFunc(o.closedLanes[c.Lane], func(a, b model.Interval) int {
			return cmp.Compare(a.From, b.From)
		})
	}
	for _, c := range tracks {
		if o.closedPools == nil {
			o.closedPools = map[[2]int][]model.Interval{}
		}
		at := [2]int{c.Station, model.PoolWith(o.Pools[c.Station], c.Track)}
		o.closedPools[at] = append(o.closedPools[at], model.Interval{From: c.From, Until: c.Until})
		slices.SortStableFunc(o.closedPools[at], func(a, b model.Interval) int { return cmp.Compare(a.From, b.From) })
	}
}

// HasClosures reports whether any section is ever closed.
func (o *Occupancy) HasClosures() bool { return len(o.closedLanes) > 0 }

// Closed reports whether a pool is closed at some time in a span.
func (o *Occupancy) Closed(station, pool int, span model.Interval) bool {
	return slices.ContainsFunc(o.closedPools[[2]int{station, pool}], span.Overlaps)
}

// closedTo reports whether a call of a trip, or the leg out of it, is in a closure.
// The wrong line is closed to it while its own is open.
func (o *Occupancy) closedTo(trip model.Trip, call int) bool {
	mayBeWrong := trip.Path[call].Choice > 0 && call+1 < len(trip.Path) && o.closedLanes != nil
	if mayBeWrong && isOnWrongLine(trip, call) && !o.isOwnLaneClosed(trip, call) {
		return true
	}
	if o.closedPools == nil && o.bars == nil {
		return false
	}
	visit := trip.Path[call]
	if o.Closed(trip.Service.Calls[call].Station, visit.Track, model.Interval{
		From: visit.Arrive, Until: max(visit.Depart, visit.Arrive+1),
	}) {
		return true
	}
	return call+1 < len(trip.Path) && slices.ContainsFunc(o.bars[trip.Lane(call)], func(b bar) bool {
		return visit.Depart < b.Until && (visit.Depart >= b.From || trip.Path[call+1].Arrive > b.leaveBy)
	})
}

// between appends the parts of a corridor that lie between bars.
func (room corridor) between(parts []corridor, bars []bar) []corridor {
	for i, b := range bars {
		if b.Until <= room.enterFrom {
			continue
		}
		before := room
		before.enterBy = min(room.enterBy, b.From-1)
		for _, later := range bars[i:] {
			if later.Until > room.enterFrom {
				before.leaveBy = min(before.leaveBy, later.leaveBy)
			}
		}
		if before.enterFrom <= before.enterBy {
			parts = append(parts, before)
		}
		room.enterFrom = b.Until
		if room.enterFrom > room.enterBy {
			return parts
		}
	}
	return append(parts, room)
}

// freeSpells is [stays.free] for a train at a call, less the pool's closures. A spell holds the
// whole claim, so it runs on into a closure by the platform gap, and starts early by the lead.
func (f *Finder) freeSpells(at *model.Call, pool, from, latest, lead int) []model.Interval {
	f.spells = f.stays[at.Station][pool].free(f.spells[:0], len(f.Pools[at.Station][pool].Tracks), from, latest,
		f.horizon)
	if f.closedPools == nil {
		return f.spells
	}
	tail := f.network.Stations[at.Station].PlatformGap
	if at.Dwell == 0 {
		tail-- // it may not arrive in the second that the track closes
	}
	var open []model.Interval
	for _, spell := range f.spells {
		for _, closed := range f.closedPools[[2]int{at.Station, pool}] {
			if spell.From+lead < closed.From {
				open = append(open, model.Interval{From: spell.From, Until: min(spell.Until, closed.From+tail)})
			}
			spell.From = max(spell.From, closed.Until-lead)
			if spell.From >= spell.Until {
				break
			}
		}
		if spell.From < spell.Until && spell.From <= latest {
			open = append(open, spell)
		}
	}
	return open
}
