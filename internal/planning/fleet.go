package planning

import (
	"math"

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
		runs[fleet.Way(way)] = &fleet.EmptyRun{Service: &own, Metres: int(math.Round(service.LengthM()))}
	}
	return runs
}
