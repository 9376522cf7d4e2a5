package planning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// demands states each day that has any train for the solver.
func (g *generation) demands() (days []generatedDay) {
	p := g.rail.Plan
	requests := requestsIn(p, p.Weekly())
	for _, day := range railway.DaysOf(nil, p.Weekly()) {
		today := generatedDay{
			day:      day,
			requests: slices.DeleteFunc(slices.Clone(requests), func(r Request) bool { return r.Day != day }),
		}
		demand := &today.demand
		works := g.rail.Works(day, plan.Window{Start: -trains.Day, End: trains.Week})
		*demand = generate.Demand{
			Network:  g.model.Network,
			MaxExtra: g.rail.Settings.MaxExtraS,
			Even:     g.rail.Settings.Spacing == plan.Even,
			Fleet:    g.fleetRules(),
		}
		if g.rail.Settings.EmptyRuns {
			demand.Fleet.EmptyRuns = g.emptyRuns(works)
		} else if demand.Fleet.Counted {
			demand.IfEmptyRuns = g.emptyRuns(works)
		}
		for _, r := range today.requests {
			demand.Requests = append(demand.Requests, g.request(r, works))
		}
		today.formers = g.earlier.formersOf(today.requests, day)
		for _, run := range g.booked {
			if run.day == day {
				today.bookings = append(today.bookings, run.Booking)
				demand.Booked = append(demand.Booked, generate.Booked{
					KeepsArrival:   run.Times[0] != trains.Unknown,
					KeepsDeparture: run.Times[len(run.Times)-1] != trains.Unknown,
					FormerVehicle:  g.earlier.vehicleOf(g.earlier.numbered(run.Number, day)),
				})
				demand.Fixed = append(demand.Fixed, model.Trip{
					Service: run.terms.Service, Path: run.path.Shifted(-shiftOf(day)),
				})
			}
		}
		demand.Closures, demand.TrackClosures = g.model.Closures(works)
		demand.Connections = g.connections(demand)
		if len(demand.Requests)+len(demand.Booked) > 0 {
			days = append(days, today)
		}
	}
	return days
}

func (g *generation) request(r Request, works []railway.Restriction) generate.Request {
	service := g.service(r.Pattern, r.Direction)
	own := generate.Request{Start: int(r.Window.Start), End: int(r.Window.End), Count: r.Asked, Every: r.EveryS}
	own.Service = g.underWorks(service, own, works)
	g.services[own.Service] = service
	for _, c := range g.rail.Plan.Clockface {
		if c.Minute != nil && r.EveryS > 0 && c.Pattern == r.Pattern && c.Window == r.Window &&
			slices.Contains(c.Direction.Each(), r.Direction) &&
			(len(c.Days) == 0 || slices.Contains(c.Days, r.Day)) {
			own.First = int(firstOf(c)) + 1
		}
	}
	return own
}

// underWorks returns a service with the slow zones that a request's trains can meet. One that holds for
// them all becomes part of its running times, and so does any that a clock-face row meets, whose trains are copies.
func (g *generation) underWorks(
	service *railway.Service, r generate.Request, works []railway.Restriction,
) *model.Service {
	plain := g.model.Service(service, railway.WithAllowance)
	ideal := plain.Unhindered(0)
	var always, sometimes []model.Slow
	for _, zone := range g.model.SlowZones(service, len(service.Links), works) {
		there := model.Interval{
			From:  r.Start + ideal[zone.Leg].Depart,
			Until: r.End + ideal[zone.Leg].Depart + g.rail.Settings.MaxExtraS,
		}
		standing := zone.Until-zone.From >= int(trains.Day) && g.rail.Repeats() && !g.rail.Plan.Weekly()
		switch {
		case zone.Service != nil && there.Overlaps(model.Interval{From: zone.From, Until: zone.Until}) &&
			(standing || r.Every > 0 || (zone.From <= there.From && zone.Until >= there.Until)):
			always = append(always, model.Slow{Service: zone.Service})
		case zone.Until > r.Start && zone.From < there.Until+int(trains.Day):
			sometimes = append(sometimes, zone)
		}
	}
	key := fmt.Sprintf("%p %v %v", plain, always, sometimes)
	if g.slowed[key] == nil {
		own := *plain
		for _, zone := range always {
			own = *own.NoFasterThan(zone.Service)
		}
		g.slowed[key] = &own
		own.Zones = sometimes
	}
	return g.slowed[key]
}

func (g *generation) connections(demand *generate.Demand) (list []generate.Connection) {
	var services []*model.Service
	add := func(service *model.Service) {
		if !slices.Contains(services, service) {
			services = append(services, service)
		}
	}
	for _, r := range demand.Requests {
		add(r.Service)
	}
	for _, trip := range demand.Fixed {
		add(trip.Service)
	}
	for _, c := range g.rail.Plan.Connections {
		var stops [2][]generate.Stop
		for side := range stops {
			for _, service := range services {
				for call := range trains.StopsFor(c, trains.Side(side), g.services[service]) {
					stops[side] = append(stops[side], generate.Stop{Service: service, Call: call})
				}
			}
		}
		list = append(list, generate.Connection{
			Arrivals: stops[trains.Arriving], Departures: stops[trains.Leaving],
			Min: c.MinS, Max: c.MaxS, Weight: cmp.Or(c.Weight, 1),
		})
	}
	return list
}
