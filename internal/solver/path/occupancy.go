package path

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// An Occupancy is the claims of a set of trips, kept sorted so that the free time around any
// moment is found in O(log n). The Track of each visit in it is a pool.
type Occupancy struct {
	Pools [][]model.Pool
	// Cycle, if set before any trip is added, makes each trip's repeats claim too.
	Cycle model.Cycle
	// Tangled is set where the trips may clash among themselves, so that none screens those behind it.
	Tangled bool

	network *model.Network
	lanes   [][]model.Passage // in running order
	slowest []int             // by lane: the longest passage that it has had, which under signals reaches furthest
	stays   [][]stays         // by station and pool
	moves   [][][]int         // by station and move
	closures
}

// NewOccupancy returns an empty railway.
func NewOccupancy(network *model.Network, pools [][]model.Pool) *Occupancy {
	o := &Occupancy{
		network: network,
		Pools:   pools,
		lanes:   make([][]model.Passage, len(network.Lanes)),
		slowest: make([]int, len(network.Lanes)),
		stays:   make([][]stays, len(pools)),
		moves:   make([][][]int, len(pools)),
	}
	for station := range pools {
		o.stays[station] = make([]stays, len(pools[station]))
		o.moves[station] = make([][]int, len(network.Stations[station].Gaps))
	}
	return o
}

// Add puts in the claims of a trip.
func (o *Occupancy) Add(trip model.Trip) { o.Update(trip, true) }

// Remove takes them out.
func (o *Occupancy) Remove(trip model.Trip) { o.Update(trip, false) }

// Update is one or the other.
func (o *Occupancy) Update(trip model.Trip, add bool) {
	o.updateOnce(trip, 0, add)
	o.updateRepeats(trip, add)
}

func (o *Occupancy) updateRepeats(trip model.Trip, add bool) {
	for shift := range o.Cycle.Repeats(trip.Path) {
		o.updateOnce(trip, shift, add)
	}
}

func (o *Occupancy) updateOnce(trip model.Trip, shift int, add bool) {
	for call, visit := range trip.Path {
		station := trip.Service.Calls[call].Station
		stay := trip.Stay(o.network, call)
		o.stays[station][visit.Track].update(model.Interval{From: stay.From + shift, Until: stay.Until + shift}, add)
		if call == 0 {
			continue
		}
		leg := &trip.Service.Legs[call-1]
		own := trip.Passage(call - 1)
		own.Enter += shift
		own.Leave += shift
		lane := trip.Lane(call - 1)
		updateLane(&o.lanes[lane], own, add)
		o.slowest[lane] = max(o.slowest[lane], own.Leave-own.Enter)
		if leg.Leaves != model.NoMove {
			updateTimes(&o.moves[trip.Service.Calls[call-1].Station][leg.Leaves], own.Enter, add)
		}
		if leg.Enters != model.NoMove {
			updateTimes(&o.moves[station][leg.Enters], own.Leave, add)
		}
	}
}

// AddShifted puts in the claims that a trip would have so many seconds later.
func (o *Occupancy) AddShifted(trip model.Trip, shift int) { o.updateOnce(trip, shift, true) }

// Clear takes out every claim and closure.
func (o *Occupancy) Clear() {
	for lane := range o.lanes {
		o.lanes[lane] = o.lanes[lane][:0]
	}
	for station, pools := range o.stays {
		for p := range pools {
			pools[p] = stays{pools[p].starts[:0], pools[p].ends[:0]}
		}
		for move, times := range o.moves[station] {
			o.moves[station][move] = times[:0]
		}
	}
	o.closures = closures{}
}

// Hold claims a track of a pool for a time, or gives it back.
func (o *Occupancy) Hold(station, pool int, stay model.Interval, add bool) {
	o.stays[station][pool].update(stay, add)
}

// HasRoom reports whether a pool has a track to spare, for a whole stay.
func (o *Occupancy) HasRoom(station, pool int, stay model.Interval) bool {
	var buffer [2]model.Interval
	spells := o.stays[station][pool].free(buffer[:0], len(o.Pools[station][pool].Tracks), stay.From, stay.From,
		stay.Until+1)
	return len(spells) > 0 && spells[0].From <= stay.From && spells[0].Until >= stay.Until
}

// KeepEmpty fills every track of a pool for one second of each period, or frees them again.
func (o *Occupancy) KeepEmpty(j model.Jam, add bool) {
	c := o.Cycle
	for time := c.Hours.From + model.Modulo(j.Time-c.Hours.From, c.Period); time < c.Hours.Until; time += c.Period {
		for range o.Pools[j.Station][j.Pool].Tracks {
			o.stays[j.Station][j.Pool].update(model.Interval{From: time, Until: time + 1}, add)
		}
	}
}

func updateTimes(times *[]int, time int, add bool) {
	if at := model.FirstAfter(*times, time); add {
		*times = slices.Insert(*times, at, time)
	} else {
		*times = slices.Delete(*times, at-1, at)
	}
}

func updateLane(lane *[]model.Passage, p model.Passage, add bool) {
	at := firstEntering(*lane, p.Enter)
	if !add {
		at += slices.Index((*lane)[at:], p)
		*lane = slices.Delete(*lane, at, at+1)
		return
	}
	for at < len(*lane) && (*lane)[at].Enter == p.Enter && (*lane)[at].Leave < p.Leave {
		at++
	}
	*lane = slices.Insert(*lane, at, p)
}

// firstEntering returns the index of the first passage that enters at time or later.
func firstEntering(lane []model.Passage, time int) int {
	low := 0
	high := len(lane)
	for low < high {
		if middle := int(uint(low+high) >> 1); lane[middle].Enter < time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
