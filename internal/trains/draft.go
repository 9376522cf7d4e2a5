package trains

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/plan"
)

// Unknown stands for a time that a draft does not give.
const Unknown plan.Time = -1

// A Draft is a train as a file gives it, with any of its kinds of call, times and tracks left out.
type Draft struct {
	Given
	Service *railway.Service
	Times   []plan.Time // arrival and departure of each call in turn
	Planned []plan.Time // likewise, if the timetable is a rescheduled one
}

// NewDraft returns a train of which nothing is known but its service.
func NewDraft(service *railway.Service, number string, day plan.Day) *Draft {
	n := len(service.Calls)
	return &Draft{
		Given: Given{
			Number:    number,
			Pattern:   service.Pattern,
			Type:      TypeOf(service),
			Direction: service.Direction,
			Day:       day,
			Empty:     service.Empty,
			Calls:     make([]Call, n),
		},
		Service: service,
		Times:   slices.Repeat([]plan.Time{Unknown}, 2*n),
	}
}

// Timed reports whether the draft has any time, without which it cannot be completed.
func (d *Draft) Timed() bool {
	return slices.ContainsFunc(d.Times, func(t plan.Time) bool { return t != Unknown })
}

// Complete fills in what is missing, as docs/reference/formats.md says, but for the tracks.
func (d *Draft) Complete() Given { return d.CompleteAt(railway.FlatOut) }

// CompleteAt with the allowance gives the times that a generated train would have, and so rounds them too.
func (d *Draft) CompleteAt(pace railway.Pace) Given {
	stands := make([]bool, len(d.Calls))
	for i := range d.Calls {
		call := &d.Calls[i]
		arrival := &d.Times[2*i]
		departure := &d.Times[2*i+1]
		call.Station = d.Service.Railway().Stations[d.Service.Calls[i].Station].ID
		switch {
		case call.Kind != "":
		case i > 0 && d.Calls[i-1].Kind == Cancelled:
			call.Kind = Cancelled
		case d.Service.Calls[i].Stop:
			call.Kind = Stop
		case min(*arrival, *departure) != Unknown && *arrival != *departure:
			call.Kind = Hold
		default:
			call.Kind = Pass
		}
		stands[i] = call.Kind != Pass
		if !stands[i] && min(*arrival, *departure) == Unknown {
			*arrival = max(*arrival, *departure)
			*departure = *arrival
		}
	}
	least := make([]int, len(d.Times)) // from the event before
	for i, call := range d.Service.Calls {
		least[2*i+1] = call.DwellS
	}
	for leg, seconds := range d.Service.LegsS(stands, pace) {
		least[2*leg+2] = seconds
	}
	if pace == railway.WithAllowance {
		roundUp(least, stands, d.Service.Railway().Step())
	}
	passMidnight(d.Times, d.Calls)
	passMidnight(d.Planned, nil)
	fillTimes(d.Times, least)
	d.copyTimes()
	return d.Given
}

func (d *Draft) copyTimes() {
	for i := range d.Calls {
		call := &d.Calls[i]
		call.Arrival = d.Times[2*i]
		call.Departure = d.Times[2*i+1]
		if d.Planned != nil {
			call.PlannedArrival = orTime(d.Planned[2*i], call.Arrival)
			call.PlannedDeparture = orTime(d.Planned[2*i+1], call.Departure)
		}
	}
}

// roundUp lengthens the times between events, so that the train stands only at whole steps.
func roundUp(least []int, stands []bool, step model.Step) {
	total := 0
	for event := range least {
		rounded := step.If(stands[event/2]).Up(total + least[event])
		least[event] = rounded - total
		total = rounded
	}
}

func orTime(time, otherwise plan.Time) plan.Time {
	if time == Unknown {
		return otherwise
	}
	return time
}

// passMidnight moves a time to the next day where it goes back by more than 12 hours.
// Cancelled calls keep their planned times, which may be long before a late train's last.
func passMidnight(times []plan.Time, calls []Call) {
	last := Unknown
	for i := range times {
		if times[i] == Unknown || (calls != nil && calls[i/2].Kind == Cancelled) {
			continue
		}
		for times[i] < last-Day/2 {
			times[i] += Day
		}
		last = times[i]
	}
}

// fillTimes gives each unknown event its earliest time. Where that would overshoot the next
// known one the legs are squeezed, so that time runs forwards and the check reports them.
func fillTimes(times []plan.Time, least []int) {
	first := slices.IndexFunc(times, func(t plan.Time) bool { return t != Unknown })
	for i := first - 1; i >= 0; i-- {
		times[i] = max(times[i+1]-plan.Time(least[i+1]), 0)
	}
	for from := first; from < len(times); {
		next := from + 1
		needed := int64(0)
		for ; next < len(times) && times[next] == Unknown; next++ {
			needed += int64(least[next])
		}
		given := needed
		if next < len(times) {
			if next%2 == 0 { // an arrival, which needs its own leg too
				needed += int64(least[next])
			}
			given = min(needed, int64(max(times[next]-times[from], 0)))
		}
		sofar := int64(0)
		for i := from + 1; i < next; i++ {
			sofar += int64(least[i])
			times[i] = times[from] + plan.Time(sofar*given/max(needed, 1))
		}
		from = next
	}
}
