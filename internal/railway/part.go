package railway

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
)

// From returns the service of a train that starts at one of the stops, and runs on as before.
func (s *Service) From(stop int) *Service {
	if stop == 0 {
		return s
	}
	part := *s
	part.Calls = s.Calls[stop:]
	part.Links = s.Links[stop:]
	part.bearings = s.bearings[stop:]
	part.fixed = s.fixed[stop:]
	part.physics, part.slowed, part.shared, part.legs = map[[2]int][]float64{},
		map[slowKey]*Service{}, map[*Service][]Stretch{}, nil
	if s.signals != nil {
		part.signals = s.signals[stop:]
	}
	for _, leg := range s.Legs()[stop:] {
		own := Leg{NearFrom: leg.NearFrom - stop, NearTo: leg.NearTo - stop}
		for _, runs := range leg.Runs {
			runs = slices.Clone(runs)
			for i := range runs {
				runs[i].From -= stop
				runs[i].To -= stop
			}
			own.Runs = append(own.Runs, runs)
		}
		part.legs = append(part.legs, own)
	}
	return &part
}

// WithAllStops undoes [Service.StoppingAt].
func (s *Service) WithAllStops() *Service { return cmp.Or(s.allStops, s) }

// StoppingAt returns the service with only some of its stops, which include its ends and reversals.
// The railway must be settled before it is used.
func (s *Service) StoppingAt(stops []bool) *Service {
	n := s.network
	key := fmt.Sprintf("%p %v", s, stops)
	if slices.Equal(stops, s.Stops()) {
		return s
	}
	if n.own[key] == nil {
		fewer := n.newService(topology.Route{Links: s.Links, Stops: stops}, s.Train)
		fewer.Pattern = s.Pattern
		fewer.Direction = s.Direction
		fewer.Weight = s.Weight
		fewer.fixed = s.fixed
		fewer.allStops = s
		for i, stop := range stops {
			fewer.Calls[i].Skips = s.Calls[i].Stop && !stop
			if stop {
				fewer.Calls[i].DwellS = s.Calls[i].DwellS
			}
		}
		n.own[key] = fewer
		n.Services = append(n.Services, fewer)
		n.unsettled = true
	}
	return n.own[key]
}
