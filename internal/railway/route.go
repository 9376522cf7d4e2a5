package railway

import (
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// routeOf finds the route of a pattern that validation has seen.
func (n *Network) routeOf(pattern plan.Pattern) topology.Route {
	if len(pattern.Route) > 0 {
		return n.routeThrough(pattern.Route)
	}
	stops := map[int]bool{}
	for _, id := range pattern.Stops {
		stops[n.stationIndex[id]] = true
	}
	route, _ := n.graph.Along(stops)
	return route
}

func (n *Network) routeThrough(waypoints []plan.Waypoint) topology.Route {
	points := make([]topology.Waypoint, len(waypoints))
	for i, w := range waypoints {
		points[i] = topology.Waypoint{Station: n.stationIndex[w.Station], Pass: w.Pass}
	}
	route, _, _ := n.graph.Route(points)
	return route
}

func (n *Network) newService(route topology.Route, train plan.TrainType) *Service {
	s := &Service{
		Train:   train,
		Links:   route.Links,
		Calls:   make([]Call, len(route.Stops)),
		network: n,
		fixed:   make([]fixedLeg, len(route.Links)),
		physics: map[[2]int][]float64{},
		slowed:  map[slowKey]*Service{},
		shared:  map[*Service][]Stretch{},
	}
	for i, stops := range route.Stops {
		call := Call{Station: route.Station(i), Stop: stops, Heading: plan.Out}
		if comes, goes := route.Ends(i); comes == goes {
			call.Heading = plan.Both
		} else if comes == topology.Second {
			call.Heading = plan.In
		}
		if stops {
			call.DwellS = n.DwellS(call.Station)
		}
		s.Calls[i] = call
	}
	s.layOut()
	return s
}

// EmptyRun returns a vehicle's run from one station to another, or nil if it cannot make one.
// The railway must be settled before it is used.
func (n *Network) EmptyRun(train plan.TrainType, from, to int) *Service {
	route, found := n.emptyRoute(from, to)
	if !found {
		return nil
	}
	service := n.emptyService(route, train)
	for i, call := range service.Calls {
		if len(service.TracksAt(i, call.Stop)) == 0 {
			return nil
		}
	}
	if service.Err != nil {
		return nil
	}
	return service
}

// EmptyRunM is the length of [Network.EmptyRun], and is cheap to find. It is infinite if there is no way.
func (n *Network) EmptyRunM(from, to int) (metres float64) {
	route, found := n.emptyRoute(from, to)
	if !found {
		return math.Inf(1)
	}
	for _, link := range route.Links {
		metres += n.Sections[link.Section].LengthM
	}
	return metres
}

func (n *Network) emptyRoute(from, to int) (topology.Route, bool) {
	hasSharedTrack := func(station int) bool { return slices.Contains(n.Stations[station].Uses, plan.Both) }
	return n.graph.AnyRoute(from, to, hasSharedTrack)
}

// RunEmpty returns the service of an empty run over the same route. The railway must be settled before it is used.
func (s *Service) RunEmpty() *Service {
	return s.network.emptyService(topology.Route{Links: s.Links, Stops: s.Stops()}, s.Train)
}

func (n *Network) emptyService(route topology.Route, train plan.TrainType) *Service {
	key := fmt.Sprint("empty ", train.ID, route)
	if n.own[key] != nil {
		return n.own[key]
	}
	s := n.newService(route, train)
	s.Empty = true
	s.Direction = DirectionOf(route.Links[0])
	for i := range s.Calls {
		s.Calls[i].DwellS = 0
	}
	s.Err = s.applyTimes(nil)
	n.own[key] = s
	n.Services = append(n.Services, s)
	n.unsettled = true
	return s
}

// NonStop returns a train's run from one station to another by the shortest way that needs no
// reversal, or nil if there is none.
func (n *Network) NonStop(train plan.TrainType, from, to int) *Service {
	links, _ := n.graph.Way(from, to, topology.NoEnd) // of two equal ways either will do
	if links == nil {
		return nil
	}
	route := topology.Route{Links: links, Stops: make([]bool, len(links)+1)}
	route.Stops[0] = true
	route.Stops[len(links)] = true
	return n.newService(route, train)
}
