package model

import "slices"

// A Visit is a train at a station.
type Visit struct {
	Arrive, Depart int
	Track          int // from 0; during a search, the pool of tracks
	Stands         bool
	Choice         uint8 // of the lane out: see [Leg.Lane]
}

// SameTimes reports whether two visits differ in no more than their tracks.
func SameTimes(a, b Visit) bool {
	return a.Arrive == b.Arrive && a.Depart == b.Depart && a.Stands == b.Stands
}

// A Path is a train's visit to each call of its service, or to the first few if it ends early.
type Path []Visit

// Departure is from the origin.
func (p Path) Departure() int { return p[0].Depart }

// Journey is the time from the first departure to the last arrival.
func (p Path) Journey() int { return p[len(p)-1].Arrive - p[0].Depart }

// Span is from when the train takes its first track until it frees its last.
func (p Path) Span() Interval { return Interval{From: p[0].Arrive, Until: p[len(p)-1].Depart} }

// Shifted returns a copy of the path, so many seconds later.
func (p Path) Shifted(seconds int) Path {
	shifted := slices.Clone(p)
	for i := range shifted {
		shifted[i].Arrive += seconds
		shifted[i].Depart += seconds
	}
	return shifted
}

// A Trip is a train with its path.
type Trip struct {
	Service *Service
	Path    Path
}

// Run returns the way in which the trip runs a leg.
func (t Trip) Run(leg int) *Run {
	return t.Service.Legs[leg].RunGiven(leg, func(call int) bool { return call >= len(t.Path) || t.Path[call].Stands })
}

// Lane returns the lane that the trip takes on a leg.
func (t Trip) Lane(leg int) LaneID { return t.Service.Legs[leg].Lane(int(t.Path[leg].Choice)) }

// Passage is the trip's claim on that lane.
func (t Trip) Passage(leg int) Passage {
	return Passage{t.Path[leg].Depart, t.Path[leg+1].Arrive, int32(t.Run(leg).Kind), int32(t.Service.Legs[leg].Way)}
}

// Stay is the time for which a train claims its track at a call.
func (t Trip) Stay(n *Network, call int) Interval {
	visit := t.Path[call]
	stay := Interval{visit.Arrive, visit.Depart + n.Stations[t.Service.Calls[call].Station].PlatformGap}
	if call > 0 {
		stay.From -= t.Run(call - 1).Lead
	}
	if call < len(t.Path)-1 {
		stay.Until = visit.Depart + t.Run(call).Tail
	}
	return stay
}

// InPools returns a copy of a trip with each track replaced by its pool.
func InPools(trip Trip, pools [][]Pool) Trip {
	trip.Path = slices.Clone(trip.Path)
	for call := range trip.Path {
		trip.Path[call].Track = PoolWith(pools[trip.Service.Calls[call].Station], trip.Path[call].Track)
	}
	return trip
}

// KeepsPace reports whether calls first to last are on the service's steps, and the legs between neither too fast nor
// too slow.
func (t Trip) KeepsPace(first, last int) bool {
	for call, visit := range t.Path[first : last+1] {
		if step := t.Service.Step.If(visit.Stands); step.Up(visit.Arrive) != visit.Arrive ||
			step.Up(visit.Depart) != visit.Depart {
			return false
		}
		if leg := first + call; leg < last {
			run := t.Run(leg)
			taken := t.Path[leg+1].Arrive - visit.Depart
			if taken < run.Seconds || (run.Under > 0 && taken >= run.Under && t.Service.Zones == nil) {
				return false
			}
		}
	}
	return t.TooFastFor() == nil
}

// TooFastFor returns a slow zone that the trip runs into and does not heed, or nil.
func (t Trip) TooFastFor() *Slow {
	for i := range t.Service.Zones {
		zone := &t.Service.Zones[i]
		for leg := 0; zone.HoldsAt(t.Path[zone.Leg].Depart) && leg < len(t.Path)-1; leg++ {
			if zone.Service == nil ||
				t.Path[leg+1].Arrive-t.Path[leg].Depart < (Trip{zone.Service, t.Path}).Run(leg).Seconds {
				return zone
			}
		}
	}
	return nil
}
