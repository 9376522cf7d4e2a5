package driving

import (
	"math"

	"github.com/railtime/railtime/internal/driving/tracking"
	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/text/words"
)

// A train cruises, and then runs its last stretch slowly, so that an error in its lag moves the stop only a little.
const (
	approachS     = 0.8
	approachShare = 0.3 // of its top speed
	creepShare    = 0.1
	// hurry is how much faster than the approach speed a late train may come in.
	hurry = 1.3
	// startAndStopS is about what a leg takes beyond its length at top speed.
	startAndStopS = 1.3
	// restartM is how far short a train must have stopped to start again.
	restartM = 0.015
	// steadyS is the least time between two small changes of speed.
	steadyS = 0.15
	// mostMissed is how many reports in a row a train may miss, and still be believed to be where reckoning has it.
	mostMissed = 7
)

// A driver is the state of one run towards the end of a path.
type driver struct {
	speedByte int
	changedS  float64
	isBraking bool
	// stoodS is when it came to rest, if isStanding is set.
	isStanding bool
	stoodS     float64
	// isSearching is set while it creeps on to find a report that has not come, and isLost if that did not help.
	isSearching, isLost bool
}

// drive chooses the loco's speed, and notes its arrivals.
func (v *vehicle) drive() {
	v.passThrough()
	restM, _ := v.Rest()
	toGoM := v.goalM() - restM
	hasRoute := v.End().ToM > v.originM || v.isOffCourse
	v.isBraking = !hasRoute || toGoM <= 0 || (v.isBraking && toGoM < restartM)
	if v.isBraking {
		v.setByte(z21.Stop)
		v.stand()
		return
	}
	v.isStanding = false
	v.isLost = false
	v.setByte(v.byteFor(toGoM))
}

func (v *vehicle) setByte(speedByte int) {
	const smallStep = 2
	isSmall := speedByte != z21.Stop && math.Abs(float64(speedByte-v.speedByte)) <= smallStep
	if speedByte != v.speedByte && (!isSmall || v.c.nowS-v.changedS >= steadyS) {
		v.speedByte = speedByte
		v.changedS = v.c.nowS
	}
	v.c.station.Drive(v.number, v.IsForward, v.speedByte)
}

// limitM is as far as the front may be driven. The more reports it has missed, the sooner it stops.
func (v *vehicle) limitM() float64 {
	const marginM = 0.005
	_, doubtM := v.Rest()
	if _, goesOn := v.c.model.Track.Beyond(v.End().Exit()); v.isSearching && !goesOn {
		// It creeps, and the worst that it can meet is a buffer.
		return v.End().ToM - marginM - doubtM
	}
	return v.End().ToM - marginM - 2*doubtM
}

// reachM is as far as a report can be waited for, with the train still safely within its route.
func (v *vehicle) reachM() float64 {
	const marginM = 0.025
	return v.End().ToM - marginM
}

// stopOn is where the front stops on a stretch: with the train in the middle of a platform, or else short of the end.
func (v *vehicle) stopOn(stretch tracking.Stretch) float64 {
	const shortM = 0.03
	centredM := (stretch.FromM + stretch.ToM + v.loco.LengthM) / 2
	if v.c.model.Track.Elements[stretch.Element].IsPlatform() && centredM < stretch.ToM {
		return centredM
	}
	return stretch.ToM - shortM
}

// goalM is where the front should come to rest.
func (v *vehicle) goalM() float64 {
	const (
		pastTagM = 0.008
		searchM  = 0.03
	)
	_, doubtM := v.Rest()
	goalM := v.stopOn(v.End())
	if markM, isTag := v.LastMarkM(v.reachM()); !math.IsInf(markM, 0) {
		if isTag {
			goalM = max(goalM, markM+pastTagM+doubtM)
		}
		if v.isSearching {
			goalM += searchM + doubtM
		}
	}
	return min(goalM, v.limitM())
}

func (v *vehicle) byteFor(toGoM float64) int {
	if v.probe != nil {
		return v.probe.speedByte
	}
	speedMS := v.speedFor(toGoM)
	if v.isByHand {
		speedMS = min(v.fastestFor(toGoM), v.throttle*v.topMS())
	}
	switch {
	case speedMS == 0:
		return z21.Stop
	case v.isSearching || (v.IsStalled() && !v.HasFixAhead()):
		speedMS = min(speedMS, creepShare*v.topMS())
	case v.IsStalled():
		speedMS = min(speedMS, approachShare*v.topMS())
	}
	return v.loco.Speeds.ByteFor(speedMS / v.Gain())
}

func (v *vehicle) topMS() float64 { return v.loco.Speeds.TopMS() * v.Gain() }

// fastestFor is the speed of a train that is in a hurry.
func (v *vehicle) fastestFor(toGoM float64) float64 {
	slowMS := approachShare * v.topMS()
	// A move with no time to keep ends gently. Its last reports then come at a speed at which the lag matters little.
	const (
		gentleM  = 0.7
		gentleMS = 0.08
	)
	if v.c.day == nil && toGoM < gentleM {
		return min(gentleMS, v.topMS())
	}
	if toGoM > slowMS*approachS {
		return v.topMS()
	}
	return hurry * slowMS
}

// speedFor is the speed that brings the train to rest at its goal just when it is due.
//
// The point at which a train would come to rest moves at exactly the commanded speed, whatever its lag.
// So the lag counts only once more, as the time that the train takes to settle.
func (v *vehicle) speedFor(toGoM float64) float64 {
	fastestMS := v.fastestFor(toGoM)
	if len(v.legs) == 0 {
		return fastestMS
	}
	within := func(metres, seconds float64) float64 {
		if seconds <= 0 {
			return fastestMS
		}
		return min(metres/seconds, fastestMS)
	}
	leftS := v.dueS(v.legs[0]) - v.c.nowS
	ends := v.platformsAhead()
	if len(ends) == 0 || ends[0] != v.End() {
		// It does not stop at the end of this leg, or it has yet to get all its routes.
		return max(within(v.originM+v.legs[0].LengthM-v.FrontM(), leftS), v.loco.Speeds.SlowestMS())
	}
	slowMS := approachShare * v.topMS()
	approachM := slowMS * approachS
	if toGoM <= approachM || within(toGoM, leftS-v.SettleS(slowMS, approachS)) <= slowMS {
		lastMS := min(slowMS, v.loco.Speeds.At(v.speedByte)*v.Gain())
		return max(within(toGoM, leftS-v.SettleS(lastMS, toGoM/slowMS)), v.loco.Speeds.SlowestMS())
	}
	return within(toGoM-approachM, leftS-v.SettleS(slowMS, approachS)-approachS)
}

// passThrough ends a leg at a station where the train does not stop, and starts the next.
func (v *vehicle) passThrough() {
	ends := v.platformsAhead()
	if len(ends) == 0 || ends[0] == v.End() {
		return
	}
	// A stalled train's estimate is not to be trusted, and a report may come only once the train is past.
	if v.ProvenM() >= ends[0].FromM && (v.FrontM() >= ends[0].ToM || v.ProvenM() >= ends[0].ToM) {
		v.arrive(ends[0], v.c.nowS)
		v.leave()
	}
}

// stand decides what a train at rest has done: arrived, stopped short of its last report, or gone missing.
func (v *vehicle) stand() {
	const tagPatienceS = 0.3
	if v.IsMoving() {
		return
	}
	if !v.isStanding {
		v.isStanding = true
		v.stoodS = v.c.nowS
		v.c.box.Stand(v.number)
	}
	markM, isTag := v.LastMarkM(v.reachM())
	patienceS := tracking.SensorsPatienceS
	if isTag {
		patienceS = tagPatienceS
	}
	switch {
	case math.IsInf(markM, 0):
		v.isLost = false
		v.endLeg()
	case v.isLost || v.c.nowS-v.stoodS < patienceS:
	case !v.isSearching:
		v.isSearching = true
	case v.canGoOnUnseen():
		v.endLeg()
	default:
		v.isLost = true
		place := v.lastSeen()
		v.c.note(func(say words.Printer) string {
			return say.F("Vehicle %s has not been seen since %s. Push it on to its next sensor or tag.",
				v.loco.Vehicle, place)
		})
	}
}

// canGoOnUnseen reports whether a train that has missed its last reports is to go on the same way. That is safe,
// since it keeps all its track until it is seen again.
func (v *vehicle) canGoOnUnseen() bool {
	if v.Unreported() > mostMissed {
		return false
	}
	next := len(v.platformsAhead())
	signal := v.c.model.Track.MainSignalAt(v.End().Exit())
	isAtPlatform := v.c.model.Track.Elements[v.End().Element].IsPlatform()
	return next < len(v.legs) && (v.legs[next].Leaves == signal || !isAtPlatform)
}

func (v *vehicle) endLeg() {
	if ends := v.platformsAhead(); len(ends) > 0 {
		v.arrive(ends[0], v.stoodS)
	}
}
