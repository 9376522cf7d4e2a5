package model

import "slices"

// A Service is a route and the ways of running it. Leg i runs from call i to call i+1.
type Service struct {
	Weight int
	Calls  []Call
	Legs   []Leg
	// Step, if set, divides the time of every event at which the train stands.
	Step Step
	// Zones slow it at some times.
	Zones []Slow
	// Stock is the kind of vehicle that works it.
	Stock int
}

// A Call is a station on a route. A route may have several at one station.
type Call struct {
	Station int
	Stop    bool
	CanHold bool
	Dwell   int
	// MayPass and MayStand mark the tracks that are open to the train. It may pass wherever it may stand.
	MayPass, MayStand []bool
	// IsConfined is set where the train must have its sole track, though others are like it.
	IsConfined bool
}

// ConfinedTo returns a service that has only one track at a call. That track needs a pool to itself.
func (s *Service) ConfinedTo(call, track int) *Service {
	confined := *s
	confined.Calls = slices.Clone(s.Calls)
	at := &confined.Calls[call]
	only := func(open []bool) []bool {
		narrowed := make([]bool, len(open))
		narrowed[track] = open[track]
		return narrowed
	}
	at.MayPass = only(at.MayPass)
	at.MayStand = only(at.MayStand)
	at.IsConfined = true
	return &confined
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
	Lanes []LaneID
	// Wrong are those of the other way, which a dispatcher may send it over while the first of its own is closed.
	Wrong            []LaneID
	Way              Way
	Leaves, Enters   Move
	NearFrom, NearTo int
	Runs             [][]Run
}

// A Run is one way over a leg.
type Run struct {
	Seconds int
	Under   int // if set, the leg takes less than this
	Kind    int // its row in the lane's Signals
	Lead    int // the next station's track is claimed this long before the arrival
	Tail    int // the track behind is kept this long after the departure
}

// Lane returns one of the Lanes, or beyond those one of the Wrong.
func (l *Leg) Lane(choice int) LaneID {
	if choice < len(l.Lanes) {
		return l.Lanes[choice]
	}
	return l.Wrong[choice-len(l.Lanes)]
}

// Between returns the run for a train whose nearest stands are at two calls.
func (l *Leg) Between(from, to int) *Run {
	return &l.Runs[max(from-l.NearFrom+1, 0)][max(l.NearTo-to+1, 0)]
}

// RunGiven returns the run of a leg, given where the train stands.
func (l *Leg) RunGiven(leg int, stands func(call int) bool) *Run {
	from := leg
	to := leg + 1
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
			arrive = s.Step.If(s.Calls[i+1].Stop).Up(path[i].Depart + s.Legs[i].Runs[0][0].Seconds)
		}
	}
	return path
}
