package motion

import (
	"cmp"
	"math"
	"sort"

	"github.com/railtime/railtime/plan"
)

const (
	gravityMS2 = 9.80665

	// A step of the integrator ends at whichever comes first. The midpoint rule's error
	// falls with the square of both.
	stepSpeedMS = 0.2
	stepTimeS   = 4.0

	// A train that cannot gain on this speed is taken to have stalled.
	crawlMS = 0.05
)

// dynamics gives a train's acceleration at full effort.
type dynamics struct {
	plan.TrainType
	massKg, inertiaKg float64
}

func newDynamics(train plan.TrainType) *dynamics {
	massKg := train.MassT * 1000
	return &dynamics{train, massKg, massKg * cmp.Or(train.RotatingMass, 1)}
}

func (d *dynamics) constant() bool { return len(d.Traction) == 0 }

// effortN is linear between the points of the traction curve, and level beyond them.
func (d *dynamics) effortN(speedMS float64) float64 {
	kmh, curve := speedMS*3.6, d.Traction
	next := sort.Search(len(curve), func(i int) bool { return curve[i].SpeedKmh > kmh })
	if next == 0 || next == len(curve) {
		return curve[max(next-1, 0)].ForceKN * 1000
	}
	low, high := curve[next-1], curve[next]
	return (low.ForceKN + (high.ForceKN-low.ForceKN)*(kmh-low.SpeedKmh)/(high.SpeedKmh-low.SpeedKmh)) * 1000
}

// accelerationMS2 is effort less resistance and gravity, over inertia:
// 100 kN on 100 t up 10‰, with no resistance, gives 0.902 m/s².
func (d *dynamics) accelerationMS2(speedMS, gradientPermille float64) float64 {
	if d.constant() {
		return d.AccelMS2
	}
	resistanceN := d.DavisA + d.DavisB*speedMS + d.DavisC*speedMS*speedMS
	rate := (d.effortN(speedMS) - resistanceN - d.massKg*gravityMS2*gradientPermille/1000) / d.inertiaKg
	if d.AccelMS2 > 0 {
		return min(rate, d.AccelMS2)
	}
	return rate
}

// step returns how far to go at one acceleration, and that acceleration.
func (d *dynamics) step(speedMS, gradientPermille, leftM float64) (lengthM, rateMS2 float64) {
	rate := d.accelerationMS2(speedMS, gradientPermille)
	if d.constant() {
		return leftM, rate
	}
	seconds := min(stepTimeS, stepSpeedMS/math.Abs(rate), leftM/speedMS)
	if rate < 0 {
		seconds = min(seconds, speedMS/-rate/2)
	}
	middle := d.accelerationMS2(speedMS+rate*seconds/2, gradientPermille)
	if middle*rate <= 0 {
		return min(leftM, max(speedMS, crawlMS)*stepTimeS), 0 // the forces balance within the step
	}
	if seconds == leftM/speedMS {
		return leftM, middle
	}
	return min(leftM, speedMS*seconds+middle*seconds*seconds/2), middle
}

// drive runs at full effort from rest, and follows the ceiling wherever it meets it.
func drive(train *dynamics, ceiling []span) (*Curve, error) {
	curve := &Curve{points: append(make([]Point, 0, 4*len(ceiling)), Point{PositionM: ceiling[0].fromM})}
	for _, s := range ceiling {
		for here := curve.last(); here.PositionM < s.toM; here = curve.last() {
			leftM := s.toM - here.PositionM
			lengthM, rate := train.step(here.SpeedMS, s.gradientPermille, leftM)
			room := s.at(here.PositionM) - energy(here.SpeedMS)
			gaining := rate - s.slope()
			reached := energy(here.SpeedMS) + rate*lengthM
			switch {
			case room < 1e-9 && gaining >= 0:
				curve.extend(s.toM, math.Sqrt(2*s.end))
			case gaining > 0 && gaining*lengthM >= room:
				meetM := min(here.PositionM+room/gaining, s.toM)
				curve.extend(meetM, math.Sqrt(2*s.at(meetM)))
			case rate <= 0 && reached < energy(crawlMS) || lengthM <= 0 || math.IsNaN(reached):
				return nil, &StallError{here.PositionM}
			case lengthM == leftM:
				curve.extend(s.toM, math.Sqrt(2*reached))
			default:
				curve.extend(here.PositionM+lengthM, math.Sqrt(2*reached))
			}
		}
	}
	return curve, nil
}
