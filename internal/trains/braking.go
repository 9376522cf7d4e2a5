package trains

import (
	"math"
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Motion is where a train is between two stations, and how fast.
type Motion struct {
	Leg                int
	PositionM, SpeedMS float64
}

// MotionAt reports where a train is at a time, if it is between stations then. It is taken to spend
// any slack evenly over the leg.
func (t *Train) MotionAt(now plan.Time) (at Motion, moving bool) {
	leg := slices.IndexFunc(t.Calls, func(c Call) bool { return c.Arrival >= now }) - 1
	if leg < 0 || t.Calls[leg].Departure >= now {
		return Motion{}, false
	}
	from := leg
	to := leg + 1
	for t.Calls[from].Kind == Pass {
		from--
	}
	for t.Calls[to].Kind == Pass {
		to++
	}
	curve, err := t.Service.Curve(from, to)
	if err != nil {
		return Motion{}, false
	}
	lowM := t.Service.Calls[leg].PositionM
	highM := t.Service.Calls[leg+1].PositionM
	pace := t.Service.PhysicsS(leg, from, to) / float64(t.Calls[leg+1].Arrival-t.Calls[leg].Departure)
	sinceS := curve.At(lowM).TimeS + pace*float64(now-t.Calls[leg].Departure)
	for highM-lowM > 0.01 {
		if middleM := (lowM + highM) / 2; curve.At(middleM).TimeS < sinceS {
			lowM = middleM
		} else {
			highM = middleM
		}
	}
	return Motion{leg, lowM, curve.At(lowM).SpeedMS * min(pace, 1)}, true
}

// TooNear reports whether a train that is due to pass a call has no room left to stop there.
func (t *Train) TooNear(at Motion, call int) bool {
	const toleranceM = 0.1
	brakingM := at.SpeedMS * at.SpeedMS / (2 * t.Service.Train.BrakeMS2)
	return call > at.Leg && t.Calls[call].Kind == Pass &&
		at.PositionM+brakingM > t.Service.Calls[call].PositionM+toleranceM
}

// LatestS is how long full braking can put off reaching a call that is too near to stop at.
func (t *Train) LatestS(at Motion, call int) float64 {
	brake := t.Service.Train.BrakeMS2
	leftM := t.Service.Calls[call].PositionM - at.PositionM
	return (at.SpeedMS - math.Sqrt(max(at.SpeedMS*at.SpeedMS-2*brake*leftM, 0))) / brake
}
