package railway

import (
	"slices"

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

// Neighbour returns the station after one in a direction, or -1 at the end of the line.
func (l *Line) Neighbour(station int, direction plan.Direction) int {
	if next := station + 1 - 2*Way(direction); next < len(l.Stations) {
		return next
	}
	return -1
}

// Opposite returns the other direction.
func Opposite(direction plan.Direction) plan.Direction { return plan.Both.Each()[1-Way(direction)] }

// Ahead returns the section that leaves a station in a direction, or nil at the end of the line.
func (l *Line) Ahead(station int, direction plan.Direction) *Section {
	if next := l.Neighbour(station, direction); next >= 0 {
		return &l.Sections[min(station, next)]
	}
	return nil
}

// OnSingleTrack reports whether a station touches single track.
func (l *Line) OnSingleTrack(station int) bool {
	return slices.ContainsFunc(l.Sections[max(station-1, 0):min(station+1, len(l.Sections))], func(s Section) bool { return s.Single })
}

// Approach lays out a station for one direction. Where the station before is too close, the
// warner moves back no further than its starter.
func (l *Line) Approach(station int, direction plan.Direction) Approach {
	a := Approach{PlatformM: max(l.LongestTrainM(), shortPlatformM), OverlapM: l.Settings.OverlapM}
	if l.OnSingleTrack(station) {
		a.PlatformM = max(a.PlatformM, crossingPlatformM)
	}
	if ahead := l.Ahead(station, direction); ahead != nil && ahead.Single {
		a.OverlapM = PointsM + max(ShuntingM, l.Settings.OverlapM)
	}
	before := l.Neighbour(station, Opposite(direction))
	if before < 0 {
		return a
	}
	if a.LeastHomeM = a.PlatformM + PointsM + l.Settings.OverlapM; l.Ahead(before, direction).Single {
		a.LeastHomeM += ShuntingM
	}
	a.HomeM = a.LeastHomeM
	warningM := float64(leastWarnerM)
	for _, s := range l.Services {
		if call := s.CallAt(station); s.Direction == direction && call > 0 {
			speedMS := s.Train.MaxSpeedKmh / 3.6
			brakingM := speedMS * speedMS / (2 * s.Train.BrakeMS2)
			if warningM = max(warningM, brakingM); !s.Calls[call].Stop {
				a.HomeM = max(a.HomeM, brakingM) // the home signal is the starter's warning
			}
		}
	}
	lengthM := l.PositionM(l.Stations[station].Km, direction) - l.PositionM(l.Stations[before].Km, direction)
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
func (l *Line) Needs() Needs {
	n := Needs{make([]int, len(l.Sections)), make([]int, len(l.Stations)), make([]int, len(l.Stations))}
	handoverS := l.Settings.ReleaseS + l.Settings.SettingS
	for station := range l.Stations {
		arriveS, clearS := 0.0, 0.0
		for _, s := range l.Services {
			call := s.CallAt(station)
			if call < 0 || s.Err != nil {
				continue
			}
			approach := l.Approach(station, s.Direction)
			arriveS = max(arriveS, s.beforeS(call, approach.WarnerM+SightingM, true))
			if call == len(s.Calls)-1 {
				continue
			}
			clearS = max(clearS, s.afterS(call, approach.OverlapM+s.Train.LengthM))
			if section := s.Section(call); l.Sections[section].Single || l.Sections[section].Absolute {
				warningS := l.Settings.SightingS
				if !s.Calls[call].Stop {
					warningS = max(warningS, RoundUp(s.beforeS(call, approach.HomeM+SightingM, false)))
				}
				n.ClearanceS[section] = max(n.ClearanceS[section], handoverS+warningS)
			}
		}
		if n.PlatformGapS[station] = handoverS + RoundUp(clearS+arriveS); l.OnSingleTrack(station) {
			n.ArrivalGapS[station] = handoverS + RoundUp(arriveS)
		}
	}
	return n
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
func (l *Line) raiseGaps() {
	needs := l.Needs()
	for i := range l.Sections {
		section := &l.Sections[i]
		section.ClearanceS, section.Absolute = max(section.ClearanceS, needs.ClearanceS[i]), section.Absolute || section.Single
	}
	for i := range l.Stations {
		station := &l.Stations[i]
		station.PlatformGapS, station.ArrivalGapS = max(station.PlatformGapS, needs.PlatformGapS[i]), max(station.ArrivalGapS, needs.ArrivalGapS[i])
	}
}
