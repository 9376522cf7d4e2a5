package railway

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/topology"
)

type slowKey struct {
	leg      int
	speedKmh float64
}

// Slowed returns the service under a speed limit on one of its legs, or nil if the train would
// stall for want of a run at the gradient.
func (s *Service) Slowed(leg int, speedKmh float64) *Service {
	slowed, known := s.slowed[slowKey{leg, speedKmh}]
	if !known {
		slowed = s.slow(leg, speedKmh)
		s.slowed[slowKey{leg, speedKmh}] = slowed
	}
	return slowed
}

func (s *Service) slow(leg int, speedKmh float64) *Service {
	fromM := s.Calls[leg].PositionM
	toM := s.Calls[leg+1].PositionM
	slowed := *s
	slowed.physics, slowed.slowed, slowed.legs, slowed.fixed = map[[2]int][]float64{},
		map[slowKey]*Service{}, nil, slices.Clone(s.fixed)
	slowed.track = splitAt(splitAt(slices.Clone(s.track), fromM), toM)
	for i := range slowed.track {
		if stretch := &slowed.track[i]; stretch.FromM >= fromM && stretch.FromM < toM {
			stretch.SpeedKmh = min(cmp.Or(stretch.SpeedKmh, speedKmh), speedKmh)
		}
	}
	for from, to := range topology.Hops(s.Stops()) {
		if to < leg || (from > leg+1 && s.Calls[from].PositionM > toM+s.Train.LengthM) {
			continue
		}
		if _, err := slowed.hop(from, to); err != nil {
			return nil
		}
		// A time from the times table may beat the physics, but not the limit.
		if fixed := &slowed.fixed[leg]; from <= leg && leg < to {
			fixed.leastS = max(fixed.leastS, RoundUp((toM-fromM)/speedKmh*3.6))
			fixed.limited = fixed.limited || slowed.PhysicsS(leg, from, to) > s.PhysicsS(leg, from, to)+1e-6
		}
	}
	return &slowed
}

func splitAt(track []motion.Stretch, positionM float64) []motion.Stretch {
	at, found := slices.BinarySearchFunc(track, positionM, func(s motion.Stretch, m float64) int {
		return cmp.Compare(s.FromM, m)
	})
	if found {
		return track
	}
	var stretch motion.Stretch
	if at > 0 {
		stretch = track[at-1]
	}
	stretch.FromM = positionM
	return slices.Insert(track, at, stretch)
}
