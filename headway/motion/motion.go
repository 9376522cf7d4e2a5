// Package motion finds how fast one train can run between two stands.
//
// [Fastest] drives at full effort, keeps to every limit under any part of the train, and brakes
// as late as it can. The result is exact for a train with constant acceleration, and integrated
// for one with a traction curve. The package knows nothing of other trains, coasting or energy.
package motion

import (
	"errors"
	"fmt"

	"github.com/railtime/railtime/plan"
)

// A Stretch of track holds from FromM to the next one. Positions are metres in the direction of travel.
type Stretch struct {
	FromM            float64
	SpeedKmh         float64 // 0 means no limit
	GradientPermille float64 // uphill is positive
}

// A StallError says where a train comes to rest because it cannot climb.
type StallError struct {
	AtM float64
}

func (e *StallError) Error() string { return fmt.Sprintf("the train stalls at %.0f m", e.AtM) }

// Fastest returns the quickest run from a stand at fromM to a stand at toM. The stretches of track
// must be in order; before the first, and with none, the track is level and has no limit.
func Fastest(train plan.TrainType, track []Stretch, fromM, toM float64) (*Curve, error) {
	const longestM = 1e8
	if runs := toM > fromM && toM-fromM < longestM; !runs {
		return nil, fmt.Errorf("a run from %v m to %v m goes nowhere; end it beyond its start", fromM, toM)
	}
	powered := train.AccelMS2 > 0 && len(train.Traction) == 0 || train.MassT > 0 && len(train.Traction) > 0
	if usable := powered && train.MaxSpeedKmh > 0 && train.BrakeMS2 > 0 && train.LengthM >= 0; !usable {
		return nil, errors.New("the train needs a top speed, a braking rate, and an acceleration or a mass with a traction curve")
	}
	for i := 1; i < len(track); i++ {
		if track[i].FromM < track[i-1].FromM {
			return nil, fmt.Errorf("the stretch from %v m is out of order; sort the track by position", track[i].FromM)
		}
	}
	return drive(newDynamics(train), brakeBackwards(limits(train, track, fromM, toM), train.BrakeMS2))
}

func metresPerSecond(kmh float64) float64 { return kmh / 3.6 }
