package path

import "github.com/railtime/railtime/internal/solver/model"

// A Rule is a reason why a path is not free.
type Rule int

// The rules, and NoRule for a path that is free.
const (
	NoRule Rule = iota
	HeadwayRule
	BlockRule
	SingleTrackRule
	TrackRule
	MoveRule
	ClosureRule
)

// laneClash returns the rule that one leg of a trip would break on a lane.
func (o *Occupancy) laneClash(trip model.Trip, leg int, id model.LaneID) Rule {
	own := trip.Passage(leg)
	lane := &o.network.Lanes[id]
	passages := o.lanes[id]
	first := firstEntering(passages, own.Enter)
	for first > 0 && passages[first-1].Leave+lane.Reach(o.slowest[id]) > own.Enter {
		first--
	}
	for _, other := range passages[first:] {
		switch {
		case other.Enter >= own.Leave+lane.Reach(own.Leave-own.Enter):
			return NoRule
		case lane.Follows(other, own) || lane.Follows(own, other):
		case other.Way != own.Way:
			return SingleTrackRule
		case lane.Absolute && own.Leave-own.Enter+lane.Clearance > lane.Headway:
			return BlockRule
		default:
			return HeadwayRule
		}
	}
	return NoRule
}

// stationClash returns the rule that one call of a trip would break in a pool.
func (o *Occupancy) stationClash(trip model.Trip, call, pool int) Rule {
	at := &trip.Service.Calls[call]
	visit := trip.Path[call]
	stay := trip.Stay(o.network, call)
	switch {
	case !o.HasRoom(at.Station, pool, stay) || !at.Takes(o.Pools[at.Station][pool], visit.Stands):
		return TrackRule
	case call > 0 && o.moveClash(at.Station, trip.Service.Legs[call-1].Enters, visit.Arrive) != model.NoMove,
		call+1 < len(trip.Path) && o.moveClash(at.Station, trip.Service.Legs[call].Leaves,
			visit.Depart) != model.NoMove:
		return MoveRule
	}
	return NoRule
}

// moveClash returns the move of another train that rules out a move at a time, if there is any.
func (o *Occupancy) moveClash(station int, move model.Move, time int) model.Move {
	if move == model.NoMove {
		return model.NoMove
	}
	gaps := o.network.Stations[station].Gaps
	for other, times := range o.moves[station] {
		if near := model.FirstAfter(times, time-gaps[other][move]); near < len(times) &&
			times[near] < time+gaps[move][other] {
			return model.Move(other)
		}
	}
	return model.NoMove
}

// Fits reports whether calls first to last of a trip, and the legs between, are free.
func (o *Occupancy) Fits(trip model.Trip, first, last int) bool {
	for call := first; call <= last; call++ {
		if o.closedTo(trip, call) || o.stationClash(trip, call, trip.Path[call].Track) != NoRule ||
			(call < last && o.laneClash(trip, call, trip.Lane(call)) != NoRule) {
			return false
		}
	}
	return true
}

// ClashesWithItself reports whether a trip that is free of others runs into one of its own repeats,
// or needs a second track by coming back to a station too soon. No gap is longer than margin.
func (o *Occupancy) ClashesWithItself(trip model.Trip, margin int) bool {
	last := len(trip.Path) - 1
	for call := 2; call <= last; call++ {
		if o.crowdsItself(trip, call, margin) {
			return true
		}
	}
	if o.Cycle.Period == 0 || trip.Path[last].Depart-trip.Path[0].Arrive+margin < o.Cycle.Period {
		return false
	}
	o.updateRepeats(trip, true)
	defer o.updateRepeats(trip, false)
	return !o.Fits(trip, 0, last)
}

func (o *Occupancy) crowdsItself(trip model.Trip, call, margin int) bool {
	station := trip.Service.Calls[call].Station
	pool := trip.Path[call].Track
	again := false
	for before := call - 2; before >= 0 && trip.Path[before].Depart+2*margin > trip.Path[call].Arrive; before-- {
		if trip.Service.Calls[before].Station == station && trip.Path[before].Track == pool &&
			len(o.Pools[station][pool].Tracks) > 1 {
			again = true
			o.Hold(station, pool, trip.Stay(o.network, before), true)
			defer o.Hold(station, pool, trip.Stay(o.network, before), false)
		}
	}
	return again && !o.HasRoom(station, pool, trip.Stay(o.network, call))
}

// WaitAtStations takes the crawling out of a trip that is in the occupancy.
func (o *Occupancy) WaitAtStations(trip model.Trip) {
	c := model.Crawler{Trip: trip}
	c.Pace = func(leg int) int { return trip.Run(leg).Seconds }
	c.Fits = func(first, last int) bool {
		for leg := first; leg < last; leg++ {
			if c.Slack(leg) > trip.Service.Step.Spare() && o.network.UnderSignals(&trip.Service.Legs[leg]) {
				return false
			}
		}
		return trip.KeepsPace(first, last) && o.Fits(trip, first, last)
	}
	if c.Crawls() {
		o.Remove(trip)
		c.Tidy(1)
		o.Add(trip)
	}
}
