package solver

import "slices"

// An occupancy is the claims of a set of trips, kept sorted so that the free time around any
// moment is found in O(log n). The Track of each visit in it is a pool.
type occupancy struct {
	line  *Line
	pools [][]pool
	cycle cycle
	closures
	lanes    [][]passage // in running order
	stays    [][]stays   // by station and pool
	arrivals [][2][]int  // by station and way, where there is an arrival gap
}

// stays holds the starts and the ends of a pool's stays, each sorted on its own. With c tracks,
// the pool is full exactly from start[i+c-1] until end[i], for each i.
type stays struct{ starts, ends []int }

func newOccupancy(line *Line, pools [][]pool) *occupancy {
	o := &occupancy{
		line: line, pools: pools, lanes: make([][]passage, 2*len(line.Sections)),
		stays: make([][]stays, len(pools)), arrivals: make([][2][]int, len(pools)),
	}
	for station := range pools {
		o.stays[station] = make([]stays, len(pools[station]))
	}
	return o
}

func (o *occupancy) add(trip Trip)    { o.update(trip, true) }
func (o *occupancy) remove(trip Trip) { o.update(trip, false) }

func (o *occupancy) update(trip Trip, add bool) {
	o.updateOnce(trip, 0, add)
	o.updateRepeats(trip, add)
}

func (o *occupancy) updateRepeats(trip Trip, add bool) {
	for shift := range o.cycle.repeats(trip.Path) {
		o.updateOnce(trip, shift, add)
	}
}

func (o *occupancy) updateOnce(trip Trip, shift int, add bool) {
	service := trip.Service
	for call, visit := range trip.Path {
		station := service.Calls[call].Station
		stay, pool := trip.stay(o.line, call), &o.stays[station][visit.Track]
		updateTimes(&pool.starts, stay.from+shift, add)
		updateTimes(&pool.ends, stay.until+shift, add)
		if call == 0 {
			continue
		}
		if o.line.Stations[station].ArrivalGap > 0 {
			updateTimes(&o.arrivals[station][service.Way], visit.Arrive+shift, add)
		}
		own := trip.passage(call - 1)
		own.enter, own.leave = own.enter+shift, own.leave+shift
		updateLane(&o.lanes[o.line.lane(service.section(call-1), service.Way)], own, add)
	}
}

func updateTimes(times *[]int, time int, add bool) {
	if at := firstAfter(*times, time); add {
		*times = slices.Insert(*times, at, time)
	} else {
		*times = slices.Delete(*times, at-1, at)
	}
}

func updateLane(lane *[]passage, p passage, add bool) {
	at := firstEntering(*lane, p.enter)
	if !add {
		at += slices.Index((*lane)[at:], p)
		*lane = slices.Delete(*lane, at, at+1)
		return
	}
	for at < len(*lane) && (*lane)[at].enter == p.enter && (*lane)[at].leave < p.leave {
		at++
	}
	*lane = slices.Insert(*lane, at, p)
}

// firstAfter returns the index of the first of the sorted times that is later than time.
func firstAfter(times []int, time int) int {
	low, high := 0, len(times)
	for low < high {
		if middle := int(uint(low+high) >> 1); times[middle] <= time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// firstEntering returns the index of the first passage that enters at time or later.
func firstEntering(lane []passage, time int) int {
	low, high := 0, len(lane)
	for low < high {
		if middle := int(uint(low+high) >> 1); lane[middle].enter < time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// free appends the spells in which a pool has a track to spare, from the one that holds or
// follows time up to the last that starts by latest.
func (s *stays) free(spells []interval, tracks, time, latest int) []interval {
	i := firstAfter(s.ends, time)
	from := time
	for ; i+tracks-1 < len(s.starts); i++ {
		full := interval{s.starts[i+tracks-1], s.ends[i]}
		if full.from >= full.until {
			continue
		}
		if full.from > from {
			spells = append(spells, interval{from, full.from})
		}
		if from = full.until; from > latest {
			return spells
		}
	}
	return append(spells, interval{from, never})
}

// A corridor is the room between two successive passages. Its bounds are inclusive.
type corridor struct {
	enterFrom, enterBy int
	leaveFrom, leaveBy int
}

// corridor returns the room for a passage like own just before lane[next].
func (s *Section) corridor(lane []passage, next int, own passage) corridor {
	room := corridor{-never, never, -never, never}
	reach := s.reach(own.leave - own.enter)
	for i := next - 1; i >= 0; i-- {
		leader := lane[i]
		if leader.leave+s.reach(leader.leave-leader.enter) <= room.enterFrom {
			break
		}
		gaps := s.spacing(leader, own)
		room.enterFrom = max(room.enterFrom, leader.enter+gaps.enter, leader.leave+gaps.clear)
		room.leaveFrom = max(room.leaveFrom, leader.leave+gaps.leave)
		if leader.way == own.way && s.Signals[own.way] == nil {
			break // with one headway for all, those further ahead cannot bind
		}
	}
	for _, follower := range lane[next:] {
		if follower.enter-reach >= room.leaveBy {
			break
		}
		gaps := s.spacing(own, follower)
		room.enterBy = min(room.enterBy, follower.enter-gaps.enter)
		room.leaveBy = min(room.leaveBy, follower.leave-gaps.leave, follower.enter-gaps.clear)
		if follower.way == own.way && s.Signals[own.way] == nil {
			break
		}
	}
	return room
}

// A Rule is a reason why a path is not free.
type Rule int

// The rules, and NoRule for a path that is free.
const (
	NoRule Rule = iota
	HeadwayRule
	BlockRule
	SingleTrackRule
	TrackRule
	ArrivalGapRule
)

// sectionClash returns the rule that one leg of a trip would break.
func (o *occupancy) sectionClash(trip Trip, leg int) Rule {
	index, own := trip.Service.section(leg), trip.passage(leg)
	section, lane := &o.line.Sections[index], o.lanes[o.line.lane(index, trip.Service.Way)]
	reach := func(p passage) int { return p.leave + section.reach(p.leave-p.enter) }
	first := firstEntering(lane, own.enter)
	for first > 0 && reach(lane[first-1]) > own.enter {
		first--
	}
	for _, other := range lane[first:] {
		switch {
		case other.enter >= reach(own):
			return NoRule
		case section.follows(other, own) || section.follows(own, other):
		case other.way != own.way:
			return SingleTrackRule
		case section.Absolute && own.leave-own.enter+section.Clearance > section.Headway:
			return BlockRule
		default:
			return HeadwayRule
		}
	}
	return NoRule
}

// stationClash returns the rule that one call of a trip would break in a pool.
func (o *occupancy) stationClash(trip Trip, call, pool int) Rule {
	station, stay := trip.Service.Calls[call].Station, trip.stay(o.line, call)
	var buffer [2]interval
	spells := o.stays[station][pool].free(buffer[:0], len(o.pools[station][pool].tracks), stay.from, stay.from)
	if len(spells) == 0 || spells[0].from > stay.from || spells[0].until < stay.until {
		return TrackRule
	}
	gap, arrive := o.line.Stations[station].ArrivalGap, trip.Path[call].Arrive
	opposing := o.arrivals[station][1-trip.Service.Way]
	if near := firstAfter(opposing, arrive-gap); call > 0 && near < len(opposing) && opposing[near] < arrive+gap {
		return ArrivalGapRule
	}
	return NoRule
}

// fits reports whether calls first to last of a trip, and the legs between, are free.
func (o *occupancy) fits(trip Trip, first, last int) bool {
	for call := first; call <= last; call++ {
		if o.closedTo(trip, call) || o.stationClash(trip, call, trip.Path[call].Track) != NoRule || call < last && o.sectionClash(trip, call) != NoRule {
			return false
		}
	}
	return true
}
