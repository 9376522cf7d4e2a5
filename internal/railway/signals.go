package railway

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/plan"
)

// aspects returns 2, 3 or 4 for fixed block, 0 for moving block, and false for a fixed headway.
func aspects(signalling plan.Signalling) (int, bool) {
	switch signalling {
	case plan.TwoAspect:
		return 2, true
	case plan.ThreeAspect:
		return 3, true
	case plan.FourAspect:
		return 4, true
	default:
		return 0, signalling == plan.MovingBlock
	}
}

// LongestTrainM is the length of the longest train that any pattern uses.
func (l *Line) LongestTrainM() float64 {
	longest := 0.0
	for _, s := range l.Services {
		longest = max(longest, s.Train.LengthM)
	}
	return longest
}

func (l *Line) addSignals(given []plan.Section) {
	for _, direction := range plan.Both.Each() {
		var stretch []*blocking.Signals // neighbouring sections with fixed signals, which warn of each other's
		var atM []float64
		for i, section := range given {
			signals := l.newSignals(section, l.PositionM(l.Stations[i].Km, direction), l.PositionM(l.Stations[i+1].Km, direction))
			l.Sections[i].Signals[Way(direction)], l.Signalled = signals, l.Signalled || signals != nil
			if signals == nil || signals.Aspects == 0 {
				stretch, atM = nil, nil
				continue
			}
			stretch, atM = append(stretch, signals), append(append(atM, signals.FromM, signals.ToM), l.blockSignalsM(section, signals, direction)...)
			slices.Sort(atM)
			atM = slices.Compact(atM)
			for _, member := range stretch {
				member.AtM = atM
			}
		}
	}
	if l.Signalled {
		l.addBlockingTimes()
	}
}

func (l *Line) newSignals(section plan.Section, oneM, otherM float64) *blocking.Signals {
	count, signalled := aspects(cmp.Or(section.Signalling, l.Settings.Signalling))
	if !signalled || section.Block == plan.AbsoluteBlock {
		return nil
	}
	signals := &blocking.Signals{
		Aspects: count, FromM: min(oneM, otherM), ToM: max(oneM, otherM),
		OverlapM: l.Settings.OverlapM, LongestTrainM: l.LongestTrainM(), SightingS: float64(l.Settings.SightingS),
	}
	if count > 0 { // moving block sets and releases no routes
		signals.SettingS, signals.ReleaseS = float64(l.Settings.SettingS), float64(l.Settings.ReleaseS)
	}
	return signals
}

// blockSignalsM places the signals between two stations: by hand, or else in equal blocks that
// are no longer than the block length unless that would make them shorter than a train.
func (l *Line) blockSignalsM(section plan.Section, signals *blocking.Signals, direction plan.Direction) []float64 {
	var atM []float64
	for _, km := range [][]float64{section.SignalsOutKm, section.SignalsInKm}[Way(direction)] {
		atM = append(atM, l.PositionM(km, direction))
	}
	if atM != nil {
		return atM
	}
	lengthM := signals.ToM - signals.FromM
	blocks := min(float64(RoundUp(lengthM/cmp.Or(section.BlockLengthM, l.Settings.BlockLengthM))), math.Floor(lengthM/signals.LongestTrainM))
	for i := 1.0; i < blocks; i++ {
		atM = append(atM, signals.FromM+lengthM*i/blocks)
	}
	return atM
}

// Signals returns the signalling that a leg runs under, or nil.
func (s *Service) Signals(leg int) *blocking.Signals {
	if leg < 0 {
		return nil
	}
	return s.line.Sections[s.Section(leg)].Signals[Way(s.Direction)]
}

// eachRun visits every way over every leg on which the train does not stall.
func (s *Service) eachRun(visit func(leg int, run *Run, physical blocking.Run)) {
	curves := map[[2]int]*motion.Curve{}
	for leg, ways := range s.Legs() {
		if s.Calls[leg].Stop {
			clear(curves)
		}
		for _, row := range ways.Runs {
			for i := range row {
				run := &row[i]
				stands := [2]int{run.From, run.To}
				if curves[stands] == nil {
					var stall error
					if curves[stands], stall = s.Curve(run.From, run.To); stall != nil {
						continue
					}
				}
				visit(leg, run, blocking.Run{
					Curve: curves[stands], BrakeMS2: s.Train.BrakeMS2, LengthM: s.Train.LengthM,
					LeastS: s.LegS(leg, run.From, run.To, FlatOut),
					Slower: float64(s.LegS(leg, run.From, run.To, WithAllowance)) / s.PhysicsS(leg, run.From, run.To),
				})
			}
		}
	}
}

// addBlockingTimes gives each run its stairway, and its claims on the station tracks at each end.
//
// Two trains on one track must be the platform gap apart, and also the first one's clearing time
// plus the second one's approach. To make each train's claim an interval of its own, the platform
// gap stands in for the station's shortest clearing time, and the approach makes up the rest.
func (l *Line) addBlockingTimes() {
	clearS := map[*Run]float64{}
	shortestS := map[int]float64{} // by station
	running := slices.DeleteFunc(slices.Clone(l.Services), func(s *Service) bool { return s.Err != nil })
	for _, s := range running {
		s.eachRun(func(leg int, run *Run, physical blocking.Run) {
			if signals := s.Signals(leg); signals != nil {
				run.Stairway = signals.Stairway(physical)
			}
			if signals := cmp.Or(s.Signals(leg-1), s.Signals(leg)); signals != nil {
				station := s.Calls[leg].Station
				clearS[run] = signals.ClearS(physical, s.Calls[leg].PositionM)
				if old, ok := shortestS[station]; !ok || clearS[run] < old {
					shortestS[station] = clearS[run]
				}
			}
		})
	}
	for _, s := range running {
		s.eachRun(func(leg int, run *Run, _ blocking.Run) {
			behind, ahead := s.Calls[leg].Station, s.Calls[leg+1].Station
			run.TailS += RoundUp(max(clearS[run]-shortestS[behind], 0))
			if run.Stairway != nil {
				run.LeadS = max(RoundUp(run.Stairway.LeadS+shortestS[ahead])-l.Stations[ahead].PlatformGapS, 0)
			}
		})
	}
}

// Warnings lists the sections where a signal's warning comes less than a braking distance
// ahead of it, or a block is shorter than a train. Headways allow for both.
func (l *Line) Warnings() []string {
	if !l.Signalled {
		return nil
	}
	var warnings []string
	warned := map[*blocking.Signals]bool{}
	for _, s := range l.Services {
		if s.Err != nil {
			continue
		}
		s.eachRun(func(leg int, run *Run, physical blocking.Run) {
			if signals := s.Signals(leg); signals != nil && !warned[signals] {
				if fault := s.signalFault(signals, run.Stairway, physical); fault != "" {
					warned[signals] = true
					warnings = append(warnings, fmt.Sprintf("%s going %s: %s", l.Sections[s.Section(leg)].Name, s.Direction, fault))
				}
			}
		})
	}
	return warnings
}

func (s *Service) signalFault(signals *blocking.Signals, stairway *blocking.Stairway, run blocking.Run) string {
	for _, block := range stairway.Blocks {
		km := s.line.Km(block.FromM, s.Direction)
		if warningM, fixed := signals.WarningM(block.FromM); fixed {
			speed := run.Curve.At(warningM).SpeedMS
			if brakingM := speed * speed / (2 * run.BrakeMS2); brakingM > block.FromM-warningM+0.5 {
				return fmt.Sprintf("the signal at km %.3f has %.0f m of warning, but %s needs %.0f m to stop; space the signals wider, add an aspect, or lower the limit",
					km, block.FromM-warningM, s.Train.ID, brakingM)
			}
		}
		if signals.Aspects > 0 && block.ToM-block.FromM < run.LengthM {
			return fmt.Sprintf("the block from km %.3f is %.0f m long, shorter than %s at %.0f m; space the signals wider",
				km, block.ToM-block.FromM, s.Train.ID, run.LengthM)
		}
	}
	return ""
}
