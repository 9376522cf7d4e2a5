package railway

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/railway/topology"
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
func (n *Network) LongestTrainM() float64 { return n.longestM }

func (n *Network) addSignals() {
	if !n.Signalled {
		return
	}
	for _, s := range n.Services {
		s.addSignals()
	}
	n.addBlockingTimes()
}

// addSignals places the signals along a route. Neighbouring sections with fixed signals warn of
// each other's, and so do those of the line behind the origin.
func (s *Service) addSignals() {
	const mostBehind = 2 // as many signals as a warning reaches back
	n := s.network
	first := s.bearings[0]
	links := slices.Clone(s.Links)
	endsM := []float64{}
	for _, call := range s.Calls {
		endsM = append(endsM, call.PositionM)
	}
	step := 1 - 2*Way(first.direction)
	for at := n.Sections[s.Section(0)].profiled.at + Way(first.direction) - step; at >= 0 &&
		at < len(first.line.Points) && len(links) < len(s.Links)+mostBehind; at -= step {
		link, _ := n.Link(first.line.Points[at].Station, links[0].From)
		links = slices.Insert(links, 0, link)
		endsM = slices.Insert(endsM, 0, first.positionM(first.line.Points[at].Km))
	}
	all := make([]*blocking.Signals, len(links))
	start := 0
	var atM []float64
	for i, link := range links {
		all[i] = n.newSignals(link, endsM[i], endsM[i+1])
		if all[i] == nil || all[i].Aspects == 0 {
			atM = nil
			start = i + 1
			continue
		}
		if atM == nil {
			atM = []float64{endsM[i]}
		}
		atM = append(append(atM, n.BlockSignalsM(link, endsM[i], endsM[i+1])...), endsM[i+1])
		for _, member := range all[start : i+1] {
			member.AtM = atM
		}
	}
	s.signals = all[len(links)-len(s.Links):]
}

func (n *Network) newSignals(link topology.Link, fromM, toM float64) *blocking.Signals {
	count, signalled := aspects(n.Sections[link.Section].Signalling)
	if !signalled {
		return nil
	}
	signals := &blocking.Signals{
		Aspects:       count,
		FromM:         fromM,
		ToM:           toM,
		OverlapM:      n.Settings.OverlapM,
		LongestTrainM: n.longestM,
		SightingS:     float64(n.Settings.SightingS),
	}
	if count > 0 { // moving block sets and releases no routes
		signals.SettingS = float64(n.Settings.SettingS)
		signals.ReleaseS = float64(n.Settings.ReleaseS)
	}
	return signals
}

// HasSignals reports whether the section has fixed signals, which moving block does without.
func (s *Section) HasSignals() bool {
	count, _ := aspects(s.Signalling)
	return count > 0
}

// BlockSignalsM places the fixed signals between two stations, in order: by hand, or else in equal
// blocks that are no longer than the block length unless that would make them shorter than a train.
func (n *Network) BlockSignalsM(link topology.Link, fromM, toM float64) (atM []float64) {
	section := &n.Sections[link.Section]
	if !section.HasSignals() {
		return nil
	}
	b, fromKm, _ := bearingOf(&n.Lines[section.Line], section.At, link)
	b.offsetM = fromM - b.positionM(fromKm)
	for _, km := range [][]float64{section.given.SignalsOutKm, section.given.SignalsInKm}[Way(b.direction)] {
		atM = append(atM, b.positionM(km))
	}
	slices.Sort(atM)
	if atM != nil {
		return atM
	}
	blocks := min(float64(RoundUp(section.LengthM/cmp.Or(section.given.BlockLengthM, n.Settings.BlockLengthM))),
		math.Floor(section.LengthM/n.longestM))
	for i := 1.0; i < blocks; i++ {
		atM = append(atM, fromM+(toM-fromM)*i/blocks)
	}
	return atM
}

// Signals returns the signalling that a leg runs under, or nil.
func (s *Service) Signals(leg int) *blocking.Signals {
	if leg < 0 || s.signals == nil {
		return nil
	}
	return s.signals[leg]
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
					curves[stands], stall = s.Curve(run.From, run.To)
					if stall != nil {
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
func (n *Network) addBlockingTimes() {
	clearS := map[*Run]float64{}
	shortestS := map[int]float64{} // by station
	running := slices.DeleteFunc(slices.Clone(n.Services), func(s *Service) bool { return s.Err != nil })
	// The plan's own services come first, and settle a station. Those that a timetable adds must not change its times.
	isSettled := map[int]bool{}
	for _, s := range running {
		isPlanned := slices.Contains(n.Services[:n.planned], s)
		s.eachRun(func(leg int, run *Run, physical blocking.Run) {
			if signals := s.Signals(leg); signals != nil {
				run.Stairway = signals.Stairway(physical)
			}
			if signals := cmp.Or(s.Signals(leg-1), s.Signals(leg)); signals != nil {
				station := s.Calls[leg].Station
				clearS[run] = signals.ClearS(physical, s.Calls[leg].PositionM)
				isSettled[station] = isSettled[station] || isPlanned
				counts := isPlanned || !isSettled[station]
				if old, ok := shortestS[station]; counts && (!ok || clearS[run] < old) {
					shortestS[station] = clearS[run]
				}
			}
		})
	}
	for _, s := range running {
		s.eachRun(func(leg int, run *Run, _ blocking.Run) {
			behind := s.Calls[leg].Station
			ahead := s.Calls[leg+1].Station
			run.TailS = n.Stations[behind].PlatformGapS + RoundUp(max(clearS[run]-shortestS[behind], 0))
			if run.Stairway != nil {
				run.LeadS = max(RoundUp(run.Stairway.LeadS+shortestS[ahead])-n.Stations[ahead].PlatformGapS, 0)
			}
		})
	}
}

// Warnings lists the sections where a signal's warning comes less than a braking distance
// ahead of it, or a block is shorter than a train. Headways allow for both.
func (n *Network) Warnings() []string {
	if !n.Signalled {
		return nil
	}
	var warnings []string
	warned := map[topology.Link]bool{}
	for _, s := range n.Services {
		if s.Err != nil {
			continue
		}
		s.eachRun(func(leg int, run *Run, physical blocking.Run) {
			if signals := s.Signals(leg); signals != nil && !warned[s.Links[leg]] {
				if fault := s.signalFault(signals, run.Stairway, physical); fault != "" {
					warned[s.Links[leg]] = true
					warnings = append(warnings,
						fmt.Sprintf("%s going %s: %s", n.Sections[s.Section(leg)].Name, s.Over(leg), fault))
				}
			}
		})
	}
	return warnings
}

func (s *Service) signalFault(signals *blocking.Signals, stairway *blocking.Stairway, run blocking.Run) string {
	for _, block := range stairway.Blocks {
		km := s.Km(block.FromM)
		if warningM, fixed := signals.WarningM(block.FromM); fixed {
			speed := run.Curve.At(warningM).SpeedMS
			if brakingM := speed * speed / (2 * run.BrakeMS2); brakingM > block.FromM-warningM+0.5 {
				return fmt.Sprintf(
					"the signal at km %.3f has %.0f m of warning, but %s needs %.0f m to stop; "+
						"space the signals wider, add an aspect, or lower the limit",
					km, block.FromM-warningM, s.Train.ID, brakingM)
			}
		}
		if signals.Aspects > 0 && block.ToM-block.FromM < run.LengthM {
			return fmt.Sprintf(
				"the block from km %.3f is %.0f m long, shorter than %s at %.0f m; space the signals wider", km,
				block.ToM-block.FromM, s.Train.ID, run.LengthM)
		}
	}
	return ""
}
