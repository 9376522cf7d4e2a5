package railway

import (
	"cmp"
	"maps"
	"slices"
)

// An EmptyWay is a type of train and two stations, each by its index in the plan.
type EmptyWay struct{ Stock, From, To int }

// AddEmptyRuns adds to the railway the empty runs that may be needed: between the ends of the routes
// of each type of train, and between each of those and its nearest depots.
func (n *Network) AddEmptyRuns(inUse []*Service) map[EmptyWay]*Service {
	services := map[EmptyWay]*Service{}
	for stock, train := range n.Plan.Trains {
		add := func(from, to int) {
			way := EmptyWay{Stock: stock, From: from, To: to}
			if from == to || services[way] != nil {
				return
			}
			if service := n.EmptyRun(train, from, to); service != nil {
				services[way] = service
			}
		}
		var ends []int
		for _, service := range inUse {
			if service.Train.ID == train.ID {
				origin := service.Calls[0].Station
				terminus := service.Calls[len(service.Calls)-1].Station
				add(terminus, origin)
				ends = append(ends, origin, terminus)
			}
		}
		slices.Sort(ends)
		ends = slices.Compact(ends)
		for _, end := range ends {
			for _, other := range n.neighboursOf(end, ends) {
				add(end, other)
				add(other, end)
			}
		}
	}
	n.Settle()
	return services
}

// ServicesInUse lists those that the plan asks for, or books.
func (n *Network) ServicesInUse() []*Service {
	services := slices.DeleteFunc(slices.Clone(n.PatternServices()), func(s *Service) bool {
		return !s.AskedFor()
	})
	for _, booking := range n.Bookings {
		if !slices.Contains(services, booking.Service) {
			services = append(services, booking.Service)
		}
	}
	return services
}

// neighboursOf lists the nearest other ends, and the nearest depots unless the station has room for any number itself.
// Each run needs its running times, so a large network cannot have one between every two of its stations.
func (n *Network) neighboursOf(station int, ends []int) []int {
	const mostEnds, mostDepots = 12, 4
	nearest := func(others []int, most int) []int {
		metres := map[int]float64{}
		for _, other := range others {
			if other != station {
				metres[other] = n.EmptyRunM(station, other)
			}
		}
		sorted := slices.SortedFunc(maps.Keys(metres), func(a, b int) int {
			return cmp.Or(cmp.Compare(metres[a], metres[b]), a-b)
		})
		return sorted[:min(len(sorted), most)]
	}
	var depots []int
	for other, s := range n.Stations {
		if n.Stations[station].Sidings != nil && (s.Sidings == nil || *s.Sidings > 0) {
			depots = append(depots, other)
		}
	}
	return append(nearest(ends, mostEnds), nearest(depots, mostDepots)...)
}
