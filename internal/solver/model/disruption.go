package model

import "slices"

// A Closure keeps trains off a lane in [From, Until), except those already on it.
type Closure struct {
	Lane        LaneID
	From, Until int
}

// A TrackClosure keeps trains off a station track in [From, Until), except one already on it.
type TrackClosure struct {
	Station, Track int
	From, Until    int
}

// Slow gives a train the running times of another service if it enters a leg in [From, Until).
// With no service it would stall, and must keep out until then.
type Slow struct {
	Leg         int
	From, Until int
	Service     *Service
}

// HoldsAt reports whether the zone binds a train that enters at a time.
func (z Slow) HoldsAt(enter int) bool { return enter >= z.From && enter < z.Until }

// NoFasterThan returns the service with each run taking at least as long as another's.
func (s *Service) NoFasterThan(other *Service) *Service {
	slowed := *s
	slowed.Legs = slices.Clone(s.Legs)
	for i, own := range s.Legs {
		theirs := &other.Legs[i]
		leg := own
		leg.NearFrom = min(own.NearFrom, theirs.NearFrom)
		leg.NearTo = max(own.NearTo, theirs.NearTo)
		leg.Runs = nil
		for from := leg.NearFrom - 1; from <= i; from++ {
			var row []Run
			for to := leg.NearTo + 1; to > i; to-- {
				run := *own.Between(from, to)
				more := max(theirs.Between(from, to).Seconds-run.Seconds, 0)
				run.Seconds += more
				if run.Under > 0 {
					run.Under += more
				}
				row = append(row, run)
			}
			leg.Runs = append(leg.Runs, row)
		}
		slowed.Legs[i] = leg
	}
	return &slowed
}
