package railway

import (
	"github.com/railtime/railtime/plan"
)

// The lengths of a standard station, in metres.
const (
	crossingPlatformM = 500 // at least, on single track
	shortPlatformM    = 100 // at least, on double track
	PointsM           = 50
	ShuntingM         = 500  // circuits 9T and 10T, on single track only
	leastWarnerM      = 1200 // from a warner to its home signal
	// SightingM is how far ahead a driver reads a signal.
	SightingM = 400
)

// An Approach is the signals and circuits of a station as a train of one direction meets them,
// in metres before the starter, at which it stops.
type Approach struct {
	WarnerM, HomeM, PlatformM float64
	// LeastHomeM is the room that the home signal needs, with its overlap whole.
	LeastHomeM float64
	// OverlapM is kept clear beyond the starter.
	OverlapM float64
}

// PositionM is where a station is, in metres that rise in a direction. Like all in this file, it
// is for a plain row of stations: see [Network.NeedRow].
func (n *Network) PositionM(station int, direction plan.Direction) float64 {
	return n.Lines[0].PositionM(n.Lines[0].Points[station].Km, direction)
}

// Neighbour returns the station after one in a direction, or -1 at the end of the line.
func (n *Network) Neighbour(station int, direction plan.Direction) int {
	if next := station + 1 - 2*Way(direction); next < len(n.Stations) {
		return next
	}
	return -1
}

// Opposite returns the other direction.
func Opposite(direction plan.Direction) plan.Direction { return plan.Both.Each()[1-Way(direction)] }

// Ahead returns the section that leaves a station in a direction, or nil at the end of the line.
func (n *Network) Ahead(station int, direction plan.Direction) *Section {
	if next := n.Neighbour(station, direction); next >= 0 {
		return &n.Sections[min(station, next)]
	}
	return nil
}

// Approach lays out a station for one direction. Where the station before is too close, the
// warner moves back no further than its starter.
func (n *Network) Approach(station int, direction plan.Direction) Approach {
	a := Approach{PlatformM: max(n.LongestTrainM(), shortPlatformM), OverlapM: n.Settings.OverlapM}
	if n.OnSingleTrack(station) {
		a.PlatformM = max(a.PlatformM, crossingPlatformM)
	}
	if ahead := n.Ahead(station, direction); ahead != nil && ahead.Single {
		a.OverlapM = PointsM + max(ShuntingM, n.Settings.OverlapM)
	}
	before := n.Neighbour(station, Opposite(direction))
	if before < 0 {
		return a
	}
	if a.LeastHomeM = a.PlatformM + PointsM + n.Settings.OverlapM; n.Ahead(before, direction).Single {
		a.LeastHomeM += ShuntingM
	}
	a.HomeM = a.LeastHomeM
	warningM := float64(leastWarnerM)
	for _, s := range n.Services {
		if call := s.CallAt(station); s.Direction == direction && call > 0 {
			speedMS := s.Train.MaxSpeedKmh / 3.6
			brakingM := speedMS * speedMS / (2 * s.Train.BrakeMS2)
			if warningM = max(warningM, brakingM); !s.Calls[call].Stop {
				a.HomeM = max(a.HomeM, brakingM) // the home signal is the starter's warning
			}
		}
	}
	lengthM := n.PositionM(station, direction) - n.PositionM(before, direction)
	a.HomeM = min(a.HomeM, lengthM)
	a.WarnerM = min(a.HomeM+warningM, lengthM)
	return a
}

// Needs are the gaps at which no train meets a signal at caution because of another.
type Needs struct {
	ClearanceS                []int // by section; 0 where trains follow by headway
	PlatformGapS, ArrivalGapS []int // by station
}

// Needs derives the gaps from the standard layouts, for the slowest way that any pattern runs.
// A route must be set before the driver sights the first signal that tells of it.
func (n *Network) Needs() Needs {
	needs := Needs{make([]int, len(n.Sections)), make([]int, len(n.Stations)), make([]int, len(n.Stations))}
	handoverS := n.Settings.ReleaseS + n.Settings.SettingS
	for station := range n.Stations {
		arriveS, clearS := 0.0, 0.0
		for _, s := range n.Services {
			call := s.CallAt(station)
			if call < 0 || s.Err != nil {
				continue
			}
			approach := n.Approach(station, s.Direction)
			arriveS = max(arriveS, s.beforeS(call, approach.WarnerM+SightingM, true))
			if call == len(s.Calls)-1 {
				continue
			}
			clearS = max(clearS, s.afterS(call, approach.OverlapM+s.Train.LengthM))
			if section := s.Section(call); n.Sections[section].Single || n.Sections[section].Absolute {
				warningS := n.Settings.SightingS
				if !s.Calls[call].Stop {
					warningS = max(warningS, RoundUp(s.beforeS(call, approach.HomeM+SightingM, false)))
				}
				needs.ClearanceS[section] = max(needs.ClearanceS[section], handoverS+warningS)
			}
		}
		if needs.PlatformGapS[station] = handoverS + RoundUp(clearS+arriveS); n.OnSingleTrack(station) {
			needs.ArrivalGapS[station] = handoverS + RoundUp(arriveS)
		}
	}
	return needs
}

// secondsOver is the time between two distances from a call, on the run between two stands.
func (s *Service) secondsOver(from, to, call int, startM, endM float64) float64 {
	curve, err := s.Curve(from, to)
	if err != nil { // it could not start there, and so is never held there
		return 0
	}
	at, slower := s.Calls[call].PositionM, float64(s.LegS(from, from, to, WithAllowance))/s.PhysicsS(from, from, to)
	return (curve.At(at+endM).TimeS - curve.At(at+startM).TimeS) * slower
}

// beforeS is the longest that a train takes over the last metres before a call.
func (s *Service) beforeS(call int, metres float64, stands bool) float64 {
	switch {
	case call == 0:
		return 0
	case stands:
		return s.secondsOver(call-1, call, call, -metres, 0)
	}
	return s.secondsOver(call-1, call+1, call, -metres, 0)
}

// afterS is the longest that a train takes over the first metres beyond a call.
func (s *Service) afterS(call int, metres float64) float64 {
	return s.secondsOver(call, call+1, call, 0, metres)
}

// raiseGaps gives every station and section at least what its layout needs.
// Single track has one token, so trains do not follow each other onto it.
func (n *Network) raiseGaps() {
	needs := n.Needs()
	for i := range n.Sections {
		section := &n.Sections[i]
		section.ClearanceS, section.Absolute = max(section.ClearanceS, needs.ClearanceS[i]), section.Absolute || section.Single
	}
	for i := range n.Stations {
		station := &n.Stations[i]
		station.PlatformGapS, station.ArrivalGapS = max(station.PlatformGapS, needs.PlatformGapS[i]), max(station.ArrivalGapS, needs.ArrivalGapS[i])
	}
}
