// Package blocking turns one train's run over one signalled section into blocking times, and
// two such runs into a headway. It follows the blocking-time model of UIC leaflet 406: a block
// is held for route setting, sighting, approach, running, clearing and release.
//
// A train that stands at the end of the section leaves its blocks on arrival. From then on it
// holds the station track, which is the last block carried on: see [Stairway.LeadS] and [ClearS].
package blocking

import (
	"math"
	"sort"

	"github.com/railtime/railtime/headway/motion"
)

// Signals is the signalling of one section in one direction.
// Positions are metres in the direction of travel.
type Signals struct {
	Aspects    int // 2, 3 or 4; 0 is moving block
	FromM, ToM float64
	// AtM lists the signals of this and the adjoining signalled sections, with one at each station.
	AtM                           []float64
	OverlapM                      float64
	LongestTrainM                 float64
	SightingS, SettingS, ReleaseS float64
}

// A Run is one train on the section.
type Run struct {
	Curve    *motion.Curve
	BrakeMS2 float64
	LengthM  float64
	LeastS   int     // over the section
	Slower   float64 // factor on the curve's times when the train runs to its timetable
}

// A Mark is a moment of a run: a share of the section's running time after entry, and an offset.
type Mark struct {
	Share   float64
	OffsetS float64
}

// After returns the seconds from entry, for a train driven evenly to take runS over the section.
func (m Mark) After(runS int) float64 { return m.Share*float64(runS) + m.OffsetS }

// A Block is a piece of track, and when a run holds it. In moving block it is a single point.
type Block struct {
	FromM, ToM float64
	Start, End Mark
}

// A Stairway is the blocking times of one run.
type Stairway struct {
	Blocks []Block
	LeastS int
	// LeadS is how long before its arrival the train needs the next station's track.
	LeadS float64
}

// Stairway works out the blocking times of a run.
func (s *Signals) Stairway(run Run) *Stairway {
	entry := run.Curve.At(s.FromM).TimeS
	exit := run.Curve.At(s.ToM).TimeS
	mark := func(positionM, offsetS float64) Mark {
		at := run.Curve.At(positionM).TimeS
		inside := min(max(at, entry), exit)
		return Mark{(inside - entry) / (exit - entry), (at-inside)*run.Slower + offsetS}
	}
	stairway := &Stairway{Blocks: s.blocks(), LeastS: run.LeastS}
	for i := range stairway.Blocks {
		block := &stairway.Blocks[i]
		block.Start = mark(s.approachM(run, block.FromM), -s.SightingS-s.SettingS)
		block.End = mark(block.ToM+s.OverlapM+run.LengthM, s.ReleaseS)
		underStandingTrain := s.Aspects > 0 && block.ToM+s.OverlapM+s.LongestTrainM > s.ToM
		if underStandingTrain || block.ToM == s.ToM {
			leadS := (1-block.Start.Share)*(exit-entry)*run.Slower - block.Start.OffsetS
			stairway.LeadS = max(stairway.LeadS, leadS)
		}
	}
	return stairway
}

// ClearS is how long after leaving the station at stationM a train frees its track there.
func (s *Signals) ClearS(run Run, stationM float64) float64 {
	seconds := run.Curve.At(stationM+s.OverlapM+run.LengthM).TimeS - run.Curve.At(stationM).TimeS
	return seconds*run.Slower + s.ReleaseS
}

func (s *Signals) blocks() []Block {
	var blocks []Block
	if s.Aspects == 0 {
		const spacingM, mostPoints = 25, 200
		steps := min(math.Ceil((s.ToM-s.FromM)/spacingM-1e-9), mostPoints)
		for i := 0.0; i < steps; i++ {
			at := s.FromM + (s.ToM-s.FromM)*i/steps
			blocks = append(blocks, Block{FromM: at, ToM: at})
		}
		return append(blocks, Block{FromM: s.ToM, ToM: s.ToM})
	}
	for i := sort.SearchFloat64s(s.AtM, s.FromM); s.AtM[i] < s.ToM; i++ {
		blocks = append(blocks, Block{FromM: s.AtM[i], ToM: s.AtM[i+1]})
	}
	return blocks
}

// WarningM is where a driver first learns that the signal at signalM is at danger: one signal
// back with three aspects, two with four. It reports false where the warning is placed to suit.
func (s *Signals) WarningM(signalM float64) (float64, bool) {
	warner := sort.SearchFloat64s(s.AtM, signalM) - (s.Aspects - 2)
	if s.Aspects < 3 || warner < 0 {
		return 0, false
	}
	return s.AtM[warner], true
}

// approachM is the last place at which a signal must be clear for the train to run unchecked.
// It is never less than a braking distance away, however close the signals stand.
func (s *Signals) approachM(run Run, signalM float64) float64 {
	approachM := BrakingPointM(run, signalM)
	if warningM, fixed := s.WarningM(signalM); fixed {
		return min(approachM, warningM)
	}
	return approachM
}

// BrakingPointM is the first place on the run from which braking would end at or beyond targetM.
func BrakingPointM(run Run, targetM float64) float64 {
	const longestBrakingM, closeM = 1 << 16, 1e-6
	near := targetM
	far := targetM - longestBrakingM
	for near-far > closeM {
		middle := (near + far) / 2
		speed := run.Curve.At(middle).SpeedMS
		if middle+speed*speed/(2*run.BrakeMS2) >= targetM-closeM {
			near = middle
		} else {
			far = middle
		}
	}
	return near
}

// A Headway keeps a follower's blocking times clear of a leader's.
type Headway struct {
	EnterS, LeaveS int
	// SlowPermille is the share of any time that the leader loses on the section by which both
	// gaps grow. A slow follower needs nothing: it only starts each block later.
	SlowPermille int
	// Block is the one that binds.
	Block int
}

// Between returns the least shift at which no two blocking times overlap.
func Between(leader, follower *Stairway) Headway {
	var headway Headway
	shift := math.Inf(-1)
	share := 0.0
	for i, ahead := range leader.Blocks {
		behind := follower.Blocks[i]
		if need := ahead.End.After(leader.LeastS) - behind.Start.After(follower.LeastS); need > shift {
			shift = need
			headway.Block = i
		}
		share = max(share, ahead.End.Share-behind.Start.Share)
	}
	headway.EnterS = int(math.Ceil(shift - 1e-4))
	headway.LeaveS = headway.EnterS + follower.LeastS - leader.LeastS
	headway.SlowPermille = int(math.Ceil(share * 1000))
	return headway
}

// Behind returns the gaps into and out of the section behind a leader that loses lostS on it.
func (h Headway) Behind(lostS int) (enterS, leaveS int) {
	more := (max(lostS, 0)*h.SlowPermille + 999) / 1000
	return h.EnterS + more, h.LeaveS + more
}
