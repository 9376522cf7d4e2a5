package model

import "slices"

// A Service is a route and the ways of running it. Leg i runs from call i to call i+1.
type Service struct {
	Weight int
	Calls  []Call
	Legs   []Leg
}

// A Call is a station on a route. A route may have several at one station.
type Call struct {
	Station int
	Stop    bool
	CanHold bool
	Dwell   int
	// MayPass and MayStand mark the tracks that are open to the train. It may pass wherever it may stand.
	MayPass, MayStand []bool
}

// Takes reports whether the train may use a pool.
func (c *Call) Takes(p Pool, stands bool) bool {
	if stands {
		return c.MayStand[p.Tracks[0]]
	}
	return c.MayPass[p.Tracks[0]]
}

// SoleTrack returns the only track that the train can use, or -1 if there are several.
func (c *Call) SoleTrack() int {
	open := c.MayPass
	if c.Stop {
		open = c.MayStand
	}
	if first := slices.Index(open, true); !slices.Contains(open[first+1:], true) {
		return first
	}
	return -1
}

// A Leg is a section on a route, with a run for each pair of stands around it. Only holds at calls
// NearFrom to NearTo slow it. Index 0 is the service's own stop, and the last index the nearest call.
// A nearer stand never makes a run faster.
type Leg struct {
	// Lanes are those that the train may choose among. They have the same rules.
	Lanes            []LaneID
	Way              Way
	Leaves, Enters   Move
	NearFrom, NearTo int
	Runs             [][]Run
}

// A Run is one way over a leg.
type Run struct {
	Seconds int
	Kind    int // its row in the lane's Signals
	Lead    int // the next station's track is claimed this long before the arrival
	Tail    int // the track behind is kept this long after the departure
}

// Between returns the run for a train whose nearest stands are at two calls.
func (l *Leg) Between(from, to int) *Run {
	return &l.Runs[max(from-l.NearFrom+1, 0)][max(l.NearTo-to+1, 0)]
}

// RunGiven returns the run of a leg, given where the train stands.
func (l *Leg) RunGiven(leg int, stands func(call int) bool) *Run {
	from, to := leg, leg+1
	for from >= l.NearFrom && !stands(from) {
		from--
	}
	for to <= l.NearTo && !stands(to) {
		to++
	}
	return l.Between(from, to)
}

// Rules returns a lane that has the rules of a leg.
func (n *Network) Rules(leg *Leg) *Lane { return &n.Lanes[leg.Lanes[0]] }

// UnderSignals reports whether a leg's headways depend on running times.
func (n *Network) UnderSignals(leg *Leg) bool { return n.Rules(leg).Signals[leg.Way] != nil }

// Signalled reports whether a service runs under signals anywhere.
func (n *Network) Signalled(s *Service) bool {
	return slices.ContainsFunc(s.Legs, func(leg Leg) bool { return n.UnderSignals(&leg) })
}

// Unhindered is the path on an empty railway that leaves at departure.
func (s *Service) Unhindered(departure int) Path {
	path := make(Path, len(s.Calls))
	arrive := departure - s.Calls[0].Dwell
	for i, call := range s.Calls {
		path[i] = Visit{Arrive: arrive, Depart: arrive + call.Dwell, Stands: call.Stop}
		if i < len(s.Legs) {
			arrive = path[i].Depart + s.Legs[i].Runs[0][0].Seconds
		}
	}
	return path
}

// A Visit is a train at a station.
type Visit struct {
	Arrive, Depart int
	Track          int // from 0; during a search, the pool of tracks
	Stands         bool
	Choice         uint8 // among the Lanes of the leg out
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
func (t Trip) Lane(leg int) LaneID { return t.Service.Legs[leg].Lanes[t.Path[leg].Choice] }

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
