package trains

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// Fits reports whether a train has the route and the stops that the plan gives it.
func Fits(rail *railway.Network, train *Given) bool {
	_, _, fault := RouteFault(rail, train)
	return fault == ""
}

// Fitting resolves those of an earlier timetable's trains that still fit the plan.
// They share their calls with the list.
func Fitting(rail *railway.Network, earlier []Given) *Timetable {
	isWeekly := slices.ContainsFunc(earlier, func(train Given) bool { return train.Day != 0 })
	isListed := map[string]bool{}
	var fitting []Given
	for _, train := range earlier {
		name := railway.OnDay(train.Day, train.Number)
		if Fits(rail, &train) && !isListed[name] && (train.Day != 0) == isWeekly && train.DayOffset == 0 {
			isListed[name] = true
			fitting = append(fitting, train)
		}
	}
	resolved, _ := On(rail, Source{Plan: rail.Plan, Trains: fitting}) // every train that it would refuse is left out
	return resolved
}

// CompleteWithoutRoute is for a train that fits no service. Each row is a stop unless it says otherwise,
// and a time that is missing is taken from the nearest one.
func (d *Draft) CompleteWithoutRoute() Given {
	passMidnight(d.Times, d.Calls)
	passMidnight(d.Planned, nil)
	for i := range d.Calls {
		d.Times[2*i] = orTime(d.Times[2*i], d.Times[2*i+1])
	}
	fillTimes(d.Times, make([]int, len(d.Times)))
	for i := range d.Calls {
		d.Calls[i].Kind = cmp.Or(d.Calls[i].Kind, Stop)
	}
	d.copyTimes()
	return d.Given
}

// AsFirstPlanned returns the trains of an earlier timetable as they were before any rescheduling.
func AsFirstPlanned(source *Source) []Given {
	if !source.Rescheduled {
		return source.Trains
	}
	planned := slices.Clone(source.Trains)
	for n, train := range planned {
		planned[n].Vehicle = cmp.Or(train.PlannedVehicle, train.Vehicle)
		planned[n].PlannedVehicle = ""
		planned[n].Calls = nil
		for i, call := range train.Calls {
			own := Call{
				Station: call.Station, Kind: Pass, Arrival: call.PlannedArrival, Departure: call.PlannedDeparture,
				Track: cmp.Or(call.PlannedTrack, call.Track), LineTrack: cmp.Or(call.PlannedLineTrack, call.LineTrack),
			}
			isEnd := i == 0 || i == len(train.Calls)-1
			stood := own.Departure > own.Arrival
			switch {
			case isEnd || call.Kind == Stop || (stood && stopsAt(source.Plan, train.Pattern, call)):
				own.Kind = Stop
			case stood:
				own.Kind = Hold
			}
			planned[n].Calls = append(planned[n].Calls, own)
		}
	}
	return planned
}

// stopsAt reports whether a call at which a train was to stand is a stop. With no pattern, only a hold is not.
func stopsAt(p *plan.Plan, id string, call Call) bool {
	at := slices.IndexFunc(p.Patterns, func(pattern plan.Pattern) bool { return pattern.ID == id })
	if at < 0 {
		return call.Kind != Hold
	}
	pattern := p.Patterns[at]
	return slices.Contains(pattern.Stops, call.Station) ||
		slices.Contains(pattern.Route, plan.Waypoint{Station: call.Station})
}

// Stops lists the calls that are for passengers.
func (g *Given) Stops() []Call {
	return slices.DeleteFunc(slices.Clone(g.Calls), func(c Call) bool { return c.Kind != Stop })
}
