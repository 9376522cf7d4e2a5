package railway

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/topology"
)

// From returns the service of a train that starts at one of the stops, and runs on as before.
func (s *Service) From(stop int) *Service {
	if stop == 0 {
		return s
	}
	part := *s
	part.Calls, part.Links, part.bearings, part.fixed = s.Calls[stop:], s.Links[stop:], s.bearings[stop:], s.fixed[stop:]
	part.physics, part.slowed, part.shared, part.legs = map[[2]int][]float64{}, map[slowKey]*Service{}, map[*Service][]Stretch{}, nil
	if s.signals != nil {
		part.signals = s.signals[stop:]
	}
	for _, leg := range s.Legs()[stop:] {
		own := Leg{NearFrom: leg.NearFrom - stop, NearTo: leg.NearTo - stop}
		for _, runs := range leg.Runs {
			runs = slices.Clone(runs)
			for i := range runs {
				runs[i].From, runs[i].To = runs[i].From-stop, runs[i].To-stop
			}
			own.Runs = append(own.Runs, runs)
		}
		part.legs = append(part.legs, own)
	}
	return &part
}

// StoppingAt returns the service with only some of its stops, which include its ends and reversals.
// The railway must be settled before it is used.
func (s *Service) StoppingAt(stops []bool) *Service {
	n, key := s.network, fmt.Sprintf("%p %v", s, stops)
	if slices.Equal(stops, s.Stops()) {
		return s
	}
	if n.own[key] == nil {
		fewer := n.newService(topology.Route{Links: s.Links, Stops: stops}, s.Train)
		fewer.Pattern, fewer.Direction, fewer.Weight, fewer.fixed = s.Pattern, s.Direction, s.Weight, s.fixed
		for i, stop := range stops {
			if fewer.Calls[i].Skips = s.Calls[i].Stop && !stop; stop {
				fewer.Calls[i].DwellS = s.Calls[i].DwellS
			}
		}
		n.own[key], n.Services, n.unsettled = fewer, append(n.Services, fewer), true
	}
	return n.own[key]
}
