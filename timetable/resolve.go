package timetable

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

const (
	daySeconds  = 24 * 3600
	weekSeconds = 7 * daySeconds
	// latestTime keeps every sum of times within 31 bits.
	latestTime plan.Time = 30 * daySeconds
)

// A resolved train is one that fits its plan's line and patterns, whatever its conflicts.
type resolved struct {
	*Train
	service *railway.Service
	running []Call
	stands  []bool
	// shift turns its times into those of a clock that all days share.
	shift int
}

func (r *resolved) arrival(call int) int   { return int(r.running[call].Arrival) + r.shift }
func (r *resolved) departure(call int) int { return int(r.running[call].Departure) + r.shift }

// dwellS is the least time at a call. A train that is cut short sets down its passengers.
func dwellS(line *railway.Line, service *railway.Service, call, last int) int {
	if at := service.Calls[call]; at.Stop || call != last {
		return at.DwellS
	}
	return line.DwellS(service.Calls[call].Station)
}

// Validate reports, as [plan.InputErrors], where the timetable does not fit its plan: an unknown
// pattern, a missing call, time that runs backwards. It does not look for conflicts: [Check] does.
func (t *Timetable) Validate() error {
	_, _, err := t.resolve()
	return err
}

func (t *Timetable) resolve() (*railway.Line, []resolved, error) {
	if t == nil {
		return nil, nil, railway.InputError("there is no timetable; generate one, or load one")
	}
	line, err := railway.New(t.Plan)
	if err != nil {
		return nil, nil, err
	}
	trains, err := resolveOn(line, t.Trains)
	return line, trains, err
}

func resolveOn(line *railway.Line, trains []Train) ([]resolved, error) {
	type identity struct {
		number string
		day    plan.Day
	}
	var problems table.Problems
	list, seen := make([]resolved, len(trains)), map[identity]bool{}
	for i := range trains {
		train := &trains[i]
		service, _, fault := routeFault(line, train)
		switch {
		case seen[identity{train.Number, train.Day}]:
			fault = "its number is used twice; give each train its own"
		case (train.Day == 0) != (trains[0].Day == 0):
			fault = "only some trains name their day; name it for all or none"
		}
		if seen[identity{train.Number, train.Day}] = true; fault != "" {
			problems.Add(table.Problem{Message: fmt.Sprintf("train %s: %s", train.Number, fault)})
			continue
		}
		list[i] = resolved{Train: train, service: service, running: train.Running(), shift: int(max(train.Day-1, 0)) * daySeconds}
		list[i].stands = make([]bool, len(list[i].running))
		for c, call := range list[i].running {
			list[i].stands[c] = call.Kind != Pass
		}
	}
	return list, railway.InputErrors(&problems)
}

// routeFault says what keeps a train from being one of its pattern, and at which call.
func routeFault(line *railway.Line, train *Train) (service *railway.Service, at int, fault string) {
	service, err := line.Service(train.Pattern, train.Direction)
	switch {
	case err != nil:
		return nil, 0, err.Error()
	case service.Err != nil:
		return nil, 0, service.Err.Error()
	case service.Pattern != train.Pattern:
		return nil, 0, fmt.Sprintf("its pattern is spelt %q in the plan; write it so", service.Pattern)
	case train.Number == "" || !utf8.ValidString(train.Number) || strings.ContainsFunc(train.Number, unicode.IsControl):
		return nil, 0, "its number is empty or holds a control character; give it a number or a name"
	case train.Day < 0 || train.Day > plan.Sunday:
		return nil, 0, "its day is out of range; use plan.Monday to plan.Sunday"
	case !slices.EqualFunc(train.Calls, service.Calls, func(c Call, s railway.Call) bool { return c.Station == line.Stations[s.Station].ID }):
		return nil, 0, fmt.Sprintf("it needs a call at every station from %s to %s, in order",
			line.Stations[service.Calls[0].Station].ID, line.Stations[service.Calls[len(service.Calls)-1].Station].ID)
	}
	for i := range train.Calls {
		if fault := callFault(train, service, i); fault != "" {
			return nil, i, fmt.Sprintf("at %s, %s", train.Calls[i].Station, fault)
		}
	}
	return service, 0, ""
}

func callFault(train *Train, service *railway.Service, i int) string {
	call := train.Calls[i]
	endsHere := i+1 < len(train.Calls) && train.Calls[i+1].Kind == Cancelled
	switch {
	case min(call.Arrival, call.Departure, call.PlannedArrival, call.PlannedDeparture) < 0,
		max(call.Arrival, call.Departure, call.PlannedArrival, call.PlannedDeparture) > latestTime:
		return fmt.Sprintf("a time is outside 00:00:00 to %v; correct it", latestTime)
	case call.Kind == Cancelled:
		return ""
	case i > 0 && train.Calls[i-1].Kind == Cancelled:
		return "it runs on after a cancelled call; cancel all the rest, or none"
	case i == 0 && endsHere:
		return "it ends where it starts; cancel this call too"
	case call.Kind != Stop && (service.Calls[i].Stop || endsHere):
		return fmt.Sprintf("the call is %q, but the train stops there; write stop, or give it another pattern", call.Kind)
	case !service.Calls[i].Stop && !endsHere && call.Kind != Pass && call.Kind != Hold:
		return fmt.Sprintf("the call is %q, but pattern %s does not stop there; write pass or hold, or give it another pattern", call.Kind, train.Pattern)
	case call.Departure < call.Arrival:
		return fmt.Sprintf("it leaves at %v, before it arrives at %v; correct one of the times", call.Departure, call.Arrival)
	case i > 0 && call.Arrival < train.Calls[i-1].Departure:
		return fmt.Sprintf("it arrives at %v, before it leaves %s at %v; correct one of the times", call.Arrival, train.Calls[i-1].Station, train.Calls[i-1].Departure)
	}
	return ""
}
