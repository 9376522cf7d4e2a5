package planning

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// fleetRules states the plan's vehicles for the solver.
func (g *generation) fleetRules() fleet.Rules {
	rules := fleet.Unlimited(len(g.rail.Plan.Trains), len(g.rail.Stations))
	rules.Counted = g.rail.CountsVehicles()
	rules.Step = g.rail.Step()
	for stock, train := range g.rail.Plan.Trains {
		if train.Vehicles != nil {
			rules.Vehicles[stock] = *train.Vehicles
		}
	}
	for i, station := range g.rail.Stations {
		if station.Sidings != nil {
			rules.Sidings[i] = *station.Sidings
		}
		rules.Turnaround[i] = station.TurnS
	}
	if g.rail.Settings.Repeats != plan.Once || g.rail.Plan.Weekly() {
		rules.Period = int(trains.Day)
	}
	return rules
}

// emptyRuns states the ways that vehicles could go empty on one day, under its works.
func (g *generation) emptyRuns(works []railway.Restriction) map[fleet.Way]*fleet.EmptyRun {
	runs := map[fleet.Way]*fleet.EmptyRun{}
	for way, service := range g.emptyServices {
		own := *g.model.Service(service, railway.WithAllowance)
		own.Zones = g.model.SlowZones(service, len(service.Links), works)
		g.services[&own] = service
		runs[way] = &fleet.EmptyRun{Service: &own, Metres: int(math.Round(service.LengthM()))}
	}
	return runs
}

// addEmptyServices adds to the railway the empty runs that may be needed: between the ends of the routes
// of each type of train, and between each of those and its nearest depots.
func addEmptyServices(rail *railway.Network, inUse []*railway.Service) map[fleet.Way]*railway.Service {
	services := map[fleet.Way]*railway.Service{}
	for stock, train := range rail.Plan.Trains {
		add := func(from, to int) {
			way := fleet.Way{Stock: stock, From: from, To: to}
			if from == to || services[way] != nil {
				return
			}
			if service := rail.EmptyRun(train, from, to); service != nil {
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
			for _, other := range neighboursOf(rail, end, ends) {
				add(end, other)
				add(other, end)
			}
		}
	}
	rail.Settle()
	return services
}

func servicesInUse(rail *railway.Network) []*railway.Service {
	services := slices.DeleteFunc(slices.Clone(rail.PatternServices()), func(s *railway.Service) bool {
		return !s.AskedFor()
	})
	for _, booking := range rail.Bookings {
		if !slices.Contains(services, booking.Service) {
			services = append(services, booking.Service)
		}
	}
	return services
}

// neighboursOf lists the nearest other ends, and the nearest depots unless the station has room for any number itself.
// Each run needs its running times, so a large network cannot have one between every two of its stations.
func neighboursOf(rail *railway.Network, station int, ends []int) []int {
	const mostEnds, mostDepots = 12, 4
	nearest := func(others []int, most int) []int {
		metres := map[int]float64{}
		for _, other := range others {
			if other != station {
				metres[other] = rail.EmptyRunM(station, other)
			}
		}
		sorted := slices.SortedFunc(maps.Keys(metres), func(a, b int) int {
			return cmp.Or(cmp.Compare(metres[a], metres[b]), a-b)
		})
		return sorted[:min(len(sorted), most)]
	}
	var depots []int
	for other, s := range rail.Stations {
		if rail.Stations[station].Sidings != nil && (s.Sidings == nil || *s.Sidings > 0) {
			depots = append(depots, other)
		}
	}
	return append(nearest(ends, mostEnds), nearest(depots, mostDepots)...)
}
