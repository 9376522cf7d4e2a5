package trains

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// expect adds what a report says of the future to the trouble.
func (t *Timetable) expect(d Disruption, train *Train, call int, now plan.Time) error {
	switch {
	case d.Kind == Skip:
		return nil
	case max(d.Times[0], d.Times[1]) <= 0 || min(d.Times[0], d.Times[1]) < 0 || max(d.Times[0], d.Times[1]) > Latest:
		return errors.New("its time is missing or out of range; give a time of day after 00:00:00")
	case d.Kind == Actual && d.Times[1] >= now:
		return fmt.Errorf("%v is not before now (%v); give a later now, or make it a forecast", d.Times[1], now)
	}
	if d.Times[0] >= now {
		t.Arrivals[train.CallOf(call)] = d.Times[0]
	}
	if lateS := int(d.Times[1] + train.Shift - t.Planned(train, call).End); d.Times[1] >= now && lateS > 0 {
		t.Delays[train.CallOf(call)] = max(t.Delays[train.CallOf(call)], lateS)
	}
	return nil
}

// skip makes the train run through some stops. It then starts at the first that is left, and ends at the last.
func (g *Given) skip(calls []int, service *railway.Service) {
	if calls == nil {
		return
	}
	first := len(g.Calls)
	last := -1
	for i := range g.Calls {
		switch call := &g.Calls[i]; {
		case call.Kind == Stop && slices.Contains(calls, i):
			call.Kind = Pass
			call.Arrival = call.Departure
		case call.Kind == Stop && (service.Calls[i].Stop || first < i):
			first = min(first, i)
			last = i
		}
	}
	for i := range g.Calls {
		if call := &g.Calls[i]; i < first || i > last || first == last {
			call.Kind = Cancelled
			call.Arrival = call.PlannedArrival
			call.Departure = call.PlannedDeparture
		}
	}
}

// retime takes the reported times of some events. Those before now are what happened, and the train is
// no earlier than the rest. Other events move only as far as its running times need.
func (g *Given) retime(reported map[int]plan.Time, service *railway.Service, now plan.Time) error {
	first, end := g.Running()
	if reported == nil || first == end {
		return nil
	}
	train := NewTrain(g, service, 0)
	legs := train.Service.LegsS(train.Stands(), railway.FlatOut)
	times := make([]*plan.Time, 2*(end-first))
	least := make([]plan.Time, 2*(end-first))
	known := make([]bool, 2*(end-first))
	for i := range train.Calls {
		call := &train.Calls[i]
		times[2*i] = &call.Arrival
		times[2*i+1] = &call.Departure
		if call.Kind != Pass {
			least[2*i+1] = min(plan.Time(train.DwellS(i, train.Last())), call.Departure-call.Arrival)
		}
		if i > 0 {
			least[2*i] = min(plan.Time(legs[i-1]), call.Arrival-train.Calls[i-1].Departure)
		}
	}
	var lastKnown plan.Time
	for e, time := range times {
		said, isSaid := reported[2*first+e]
		if call := train.Calls[e/2]; !isSaid &&
			(call.Kind == Pass || (e == len(times)-2 && reported[2*first+e+1] < now)) {
			said, isSaid = reported[2*first+e^1] // it passes, or ends, in one moment
		}
		known[e] = isSaid && said < now
		switch {
		case known[e] && said < lastKnown:
			return fmt.Errorf("its time at %s, %v, is before one at an earlier station; correct one",
				train.Calls[e/2].Station, said)
		case known[e]:
			*time = said
			lastKnown = said
		case e > 0:
			*time = max(*time, said, *times[e-1]+least[e])
		}
	}
	var next plan.Time // the latest that leads to a known event, if one follows
	for e, time := range slices.Backward(times) {
		if !known[e] && next != 0 {
			*time = max(min(*time, next), 0)
		}
		if known[e] || next != 0 {
			next = cmp.Or(*time-least[e], -1)
		}
	}
	for e := 1; e < len(times); e++ {
		*times[e] = max(*times[e], *times[e-1])
	}
	return nil
}

// Reported returns the timetable with its planned times, and its trains as the reports among an incident's
// disruptions have them run.
func (t *Timetable) Reported(incident Incident) (Source, error) {
	times := map[*Given]map[int]plan.Time{}
	skips := map[*Given][]int{}
	for _, d := range incident.Disruptions {
		if !d.IsReport() {
			continue
		}
		train, call, err := t.Locate(d, t.Origin, incident.Now)
		if err != nil {
			return Source{}, err
		}
		call += train.Skipped
		if d.Kind == Skip {
			skips[train.Given] = append(skips[train.Given], call)
		} else if times[train.Given] == nil {
			times[train.Given] = map[int]plan.Time{}
		}
		for event, time := range d.Times {
			if time > 0 {
				times[train.Given][2*call+event] = time
			}
		}
	}
	source := Source{Plan: t.Railway.Plan, Rescheduled: true, Incidents: []Incident{incident}}
	for _, train := range t.Listed() {
		own := t.WithPlannedTimes(&train)
		own.skip(skips[train.Given], train.Whole)
		for i, call := range own.Calls {
			if call.Kind == Pass && train.Whole.Calls[i].Heading == plan.Both {
				return Source{}, railway.InputError("skipped stop of %s at %s: it reverses there, and so must stop; "+
					"cancel it from a station instead", train.Name(), call.Station)
			}
		}
		if err := own.retime(times[train.Given], train.Whole, incident.Now-train.Shift); err != nil {
			return Source{}, railway.InputError("train %s: %v", train.Name(), err)
		}
		source.Add(own)
	}
	return source, nil
}

// WithPlannedTimes returns a copy of a train in which each call carries them.
func (t *Timetable) WithPlannedTimes(train *Train) Given {
	own := *train.Given
	own.Calls = slices.Clone(own.Calls)
	for i := range own.Calls {
		planned := t.Planned(train, i-train.Skipped)
		own.Calls[i].PlannedArrival = planned.Start - train.Shift
		own.Calls[i].PlannedDeparture = planned.End - train.Shift
	}
	return own
}
