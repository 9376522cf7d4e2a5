package trains

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// Of validates a timetable and its plan, and resolves them. Faults come as [plan.InputErrors].
func Of(source *Source) (*Timetable, error) {
	if source == nil {
		return nil, railway.InputError("there is no timetable; generate one, or load one")
	}
	rail, err := railway.New(source.Plan)
	if err != nil {
		return nil, err
	}
	return On(rail, *source)
}

// On resolves a timetable on a railway that is already made from its plan.
func On(rail *railway.Network, source Source) (*Timetable, error) {
	type identity struct {
		number string
		day    plan.Day
		offset int
	}
	t := &Timetable{Railway: rail, Rescheduled: source.Rescheduled, incidents: source.Incidents}
	for i, given := range source.Trains {
		if i == 0 || given.Day < t.Origin {
			t.Origin = given.Day
		}
	}
	var problems table.Problems
	seen := map[identity]bool{}
	resolve := func(list []Given, areOfOtherDays bool) (resolved []Train) {
		for i := range list {
			given := &list[i]
			service, _, fault := RouteFault(rail, given)
			switch {
			case (given.DayOffset != 0) != areOfOtherDays:
				fault = "a train is among OtherDays if it has a DayOffset, and only then; move it"
			case areOfOtherDays && (!t.HasDaysAround() || !t.Rescheduled):
				fault = "only a rescheduled day that repeats has trains of other days; leave day_offset empty"
			case max(given.DayOffset, -given.DayOffset) > MostDaysAway:
				fault = fmt.Sprintf("its day_offset is out of range; give one from -%d to %[1]d", MostDaysAway)
			case seen[identity{given.Number, given.Day, given.DayOffset}]:
				fault = "its number is used twice; give each train its own"
			case (given.Day == 0) != (t.Origin == 0):
				fault = "only some trains name their day; name it for all or none"
			}
			seen[identity{given.Number, given.Day, given.DayOffset}] = true
			if fault != "" {
				problems.Add(table.Problem{Message: fmt.Sprintf("train %s: %s", given.Number, fault)})
				continue
			}
			resolved = append(resolved, Train{Given: given, Whole: service})
		}
		return resolved
	}
	t.Trains = resolve(source.Trains, false)
	t.OtherDays = resolve(source.OtherDays, true)
	if len(source.Trains) > 0 {
		t.neighbours = resolve(source.Neighbours, false)
	}
	for _, fault := range source.exceptionFaults(rail) {
		problems.Add(table.Problem{Message: fault})
	}
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	rail.Settle()
	for _, list := range [][]Train{t.Trains, t.OtherDays, t.neighbours} {
		for i, train := range list {
			list[i] = NewTrain(train.Given, train.Whole, (plan.Time(train.Day-t.Origin)+plan.Time(train.DayOffset))*Day)
		}
	}
	return t, t.placeIncidents()
}

// RouteFault says what keeps a train from being one of its pattern, and at which call.
func RouteFault(rail *railway.Network, train *Given) (service *railway.Service, at int, fault string) {
	service, err := serviceOf(rail, train)
	switch {
	case err != nil:
		return nil, 0, err.Error()
	case service.Err != nil:
		return nil, 0, service.Err.Error()
	case service.Pattern != train.Pattern:
		return nil, 0, fmt.Sprintf("its pattern is spelt %q in the plan; write it so", service.Pattern)
	case train.Number == "" || !utf8.ValidString(train.Number) || strings.ContainsFunc(train.Number, unicode.IsControl):
		return nil, 0, "its number is empty or holds a control character; give it a number or a name"
	case !utf8.ValidString(train.Vehicle) || strings.ContainsFunc(train.Vehicle, unicode.IsControl):
		return nil, 0, "its vehicle holds a control character; give it a number or a name"
	case train.Day < 0 || train.Day > plan.Sunday:
		return nil, 0, "its day is out of range; use plan.Monday to plan.Sunday"
	case !slices.EqualFunc(train.Calls, service.Calls, func(c Call, s railway.Call) bool {
		return c.Station == rail.Stations[s.Station].ID
	}):
		return nil, 0, fmt.Sprintf("it needs a call at every station from %s to %s, in order",
			rail.Stations[service.Calls[0].Station].ID, rail.Stations[service.Calls[len(service.Calls)-1].Station].ID)
	}
	service = withoutSkipped(train, service)
	for i := range train.Calls {
		if fault := callFault(train, service, i); fault != "" {
			return nil, i, fmt.Sprintf("at %s, %s", train.Calls[i].Station, fault)
		}
	}
	return service, 0, ""
}

// withoutSkipped takes out the stops that a rescheduled train no longer makes on its way.
func withoutSkipped(train *Given, service *railway.Service) *railway.Service {
	var stops []bool
	for i, call := range train.Calls {
		if due := service.Calls[i]; due.Stop && (call.Kind == Pass || call.Kind == Hold) && call.PlannedDeparture > 0 &&
			i > 0 &&
			i < len(train.Calls)-1 &&
			due.Heading != plan.Both {
			if stops == nil {
				stops = service.Stops()
			}
			stops[i] = false
		}
	}
	if stops == nil {
		return service
	}
	return service.StoppingAt(stops)
}

// serviceOf takes a train with no pattern for a booked one, or else to stop where its calls say.
func serviceOf(rail *railway.Network, train *Given) (*railway.Service, error) {
	if train.Pattern != "" && train.Empty {
		return nil, errors.New("an empty run has a type, and no pattern; give it one or the other")
	}
	if train.Pattern != "" {
		return rail.Service(train.Pattern, train.Direction)
	}
	booking := rail.Booking(train.Number)
	if booking != nil && !train.Empty && booking.Service.Pattern == "" &&
		len(booking.Service.Calls) == len(train.Calls) {
		return booking.Service, nil
	}
	stations := make([]int, len(train.Calls))
	stops := make([]bool, len(train.Calls))
	for i, call := range train.Calls {
		var err error
		if stations[i], err = rail.Station(call.Station); err != nil {
			return nil, err
		}
		stops[i] = call.Kind == Stop || i == 0 || i == len(stops)-1 ||
			(call.Kind == Cancelled && call.Departure > call.Arrival)
	}
	service, err := rail.ServiceAlong(train.Type, stations, stops)
	if err != nil || !train.Empty {
		return service, err
	}
	return service.RunEmpty(), nil
}

// TypeOf is what a train says of its type: nothing, if its pattern does.
func TypeOf(service *railway.Service) string {
	if service.Pattern != "" {
		return ""
	}
	return service.Train.ID
}

func callFault(train *Given, service *railway.Service, i int) string {
	call := train.Calls[i]
	startsHere := i == 0 || train.Calls[i-1].Kind == Cancelled
	endsHere := i+1 < len(train.Calls) && train.Calls[i+1].Kind == Cancelled
	switch {
	case min(call.Arrival, call.Departure, call.PlannedArrival, call.PlannedDeparture) < 0,
		max(call.Arrival, call.Departure, call.PlannedArrival, call.PlannedDeparture) > Latest:
		return fmt.Sprintf("a time is outside 00:00:00 to %v; correct it", Latest)
	case call.Kind == Cancelled:
		return ""
	case startsHere && slices.ContainsFunc(train.Calls[:i], func(c Call) bool { return c.Kind != Cancelled }):
		return "it runs on after a cancelled call; cancel only its first calls or its last"
	case startsHere && !service.Calls[i].Stop:
		return "it starts after a cancelled call, where it has no stop; start it at one of its stops"
	case startsHere && (endsHere || i == len(train.Calls)-1):
		return "it ends where it starts; cancel this call too"
	case call.Kind != Stop && (service.Calls[i].Stop || endsHere):
		return fmt.Sprintf("the call is %q, but the train stops there; write stop, or give it another pattern",
			call.Kind)
	case !service.Calls[i].Stop && !endsHere && call.Kind != Pass && call.Kind != Hold:
		return fmt.Sprintf(
			"the call is %q, but pattern %s does not stop there; write pass or hold, or give it another pattern",
			call.Kind, train.Pattern)
	case call.LineTrack < 0:
		return "its line track is negative; tracks are numbered from 1"
	case call.Departure < call.Arrival:
		return fmt.Sprintf("it leaves at %v, before it arrives at %v; correct one of the times", call.Departure,
			call.Arrival)
	case !startsHere && call.Arrival < train.Calls[i-1].Departure:
		return fmt.Sprintf("it arrives at %v, before it leaves %s at %v; correct one of the times", call.Arrival,
			train.Calls[i-1].Station, train.Calls[i-1].Departure)
	}
	return ""
}
