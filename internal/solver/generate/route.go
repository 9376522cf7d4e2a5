package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A route is a service with what a move needs to know of where it goes.
type route struct {
	ideal model.Path // unhindered, leaving at 0
	side  int        // trains on different sides never meet
	// nearest holds, for each station, the call that is fewest sections from it, and hops how many those are.
	nearest, hops []int32
	service       *model.Service
}

// newRoutes finds the nearest calls by a breadth-first search from each route, over the sections that trains use.
func newRoutes(demand Demand) map[*model.Service]*route {
	var services []*model.Service
	routes := map[*model.Service]*route{}
	neighbours := make([][]int, len(demand.Network.Stations))
	for _, r := range demand.Requests {
		if routes[r.Service] != nil {
			continue
		}
		routes[r.Service] = &route{ideal: r.Service.Unhindered(0), service: r.Service}
		services = append(services, r.Service)
		for i, to := range r.Service.Calls[1:] {
			if from := r.Service.Calls[i].Station; !slices.Contains(neighbours[from], to.Station) {
				neighbours[from], neighbours[to.Station] = append(neighbours[from], to.Station),
					append(neighbours[to.Station], from)
			}
		}
	}
	for service, side := range demand.Network.Sides(services) {
		r := routes[service]
		r.side = side
		r.nearest = make([]int32, len(neighbours))
		r.hops = slices.Repeat([]int32{model.Never}, len(neighbours))
		var queue []int
		reach := func(station int, call, hops int32) {
			if r.hops[station] == model.Never {
				r.nearest[station] = call
				r.hops[station] = hops
				queue = append(queue, station)
			}
		}
		for i, call := range service.Calls {
			reach(call.Station, int32(i), 0)
		}
		for ; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				reach(next, r.nearest[queue[0]], r.hops[queue[0]]+1)
			}
		}
	}
	return routes
}

// An overlap is where two routes first and last share a station, as the call of each there.
type overlap struct {
	first, last [2]int
	any         bool
}

func (d *draft) overlap(one, other *route) overlap {
	o, known := d.overlaps[[2]*route{one, other}]
	for i := 0; !known && i < len(one.ideal); i++ {
		if station := one.service.Calls[i].Station; other.hops[station] == 0 && one.side == other.side {
			o.last = [2]int{i, int(other.nearest[station])}
			if !o.any {
				o.first = o.last
				o.any = true
			}
		}
	}
	if !known {
		d.overlaps[[2]*route{one, other}] = o
	}
	return o
}

// joins returns the calls from which two routes first run the same way over a section.
func (r *route) joins(other *route) (own, theirs int, ok bool) {
	for own, leg := range r.service.Legs {
		station := r.service.Calls[own].Station
		if theirs := int(other.nearest[station]); other.hops[station] == 0 && theirs < len(other.service.Legs) {
			if ways := other.service.Legs[theirs]; ways.Way == leg.Way && ways.Lanes[0] == leg.Lanes[0] {
				return own, theirs, true
			}
		}
	}
	return 0, 0, false
}
