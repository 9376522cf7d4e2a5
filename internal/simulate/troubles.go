package simulate

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/suggest"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

type troubles struct {
	disruptions []timetable.Disruption
	failures    map[int][]plan.Window // by element
	lastTrouble plan.Time
}

// afterCancellations lets Reschedule check the disruptions, and takes from it only which calls are cancelled.
func afterCancellations(ctx context.Context, input Input) (*timetable.Timetable, error) {
	t := input.Timetable
	if err := t.Validate(); err != nil || len(input.Disruptions) == 0 {
		return t, err
	}
	days := t.Days()
	if len(days) > 1 {
		return nil, railway.InputError("disruptions are replayed one day at a time; name the day, such as %v", days[0])
	}
	late, err := timetable.Reschedule(ctx, t, input.Disruptions, timetable.RescheduleOptions{Now: new(plan.Time(0)), Day: days[0], KeepOrder: true})
	if err != nil {
		return nil, err
	}
	cut := *t
	cut.Trains = slices.Clone(t.Trains)
	for n, train := range late.Timetable.Trains {
		cut.Trains[n].Calls = slices.Clone(t.Trains[n].Calls)
		for i := max(len(train.Running())-1, 0); i < len(train.Calls); i++ {
			cut.Trains[n].Calls[i].Kind = train.Calls[i].Kind
		}
	}
	return &cut, nil
}

func (w *world) addTroubles(input Input) error {
	w.disruptions, w.failures = input.Disruptions, map[int][]plan.Window{}
	for _, failure := range input.Failures {
		station, err := w.line.Station(failure.Station)
		if err != nil {
			return railway.InputError("failed circuit: %v", err)
		}
		var names []string
		found := interlocking.None
		for e, element := range w.Elements {
			if element.Station != station {
				continue
			}
			if names = append(names, element.Name); table.Key(element.Name) == table.Key(failure.Circuit) {
				found = e
			}
		}
		if found == interlocking.None {
			return railway.InputError("%s has no circuit %q; %s", failure.Station, failure.Circuit, suggest.Remedy(failure.Circuit, names))
		}
		w.failures[found] = append(w.failures[found], failure.During)
	}
	return nil
}

func (w *world) applyFailures() {
	for element, windows := range w.failures {
		w.States[element].Failed = slices.ContainsFunc(windows, func(during plan.Window) bool { return during == plan.Window{} || during.Contains(w.now) })
	}
}

// station finds a station that Reschedule has already accepted.
func (w *world) station(id string) int {
	index, _ := w.line.Station(id)
	return index
}

// covers reports whether a disruption between two stations takes in a train's leg.
func (d *driver) covers(leg int, from, to string, direction plan.Direction) bool {
	one, other, section := d.station(from), d.station(to), d.Service.Section(leg)
	return section >= min(one, other) && section < max(one, other) && slices.Contains(direction.Each(), d.Direction)
}

// leavesAt is the first time at which the train may leave a call.
func (d *driver) leavesAt(call int) plan.Time {
	planned, at := d.Calls[call].Departure, plan.Time(0)
	if d.Calls[call].Kind != timetable.Pass {
		at = planned
	}
	if d.rescheduled {
		planned = d.Calls[call].PlannedDeparture
	}
	for _, disruption := range d.disruptions {
		if delay, ok := disruption.(timetable.Delay); ok && table.Key(delay.Train) == table.Key(d.Number) && d.station(delay.Station) == d.Station(call) {
			at = max(at, planned+plan.Time((delay.By+time.Second-1)/time.Second))
		}
	}
	return at
}

// closed reports whether a closure keeps the train from a route, given when it would get to use it.
func (d *driver) closed(g *gate) bool {
	for _, disruption := range d.disruptions {
		var during, use plan.Window
		late := max(d.lateBy(), 0)
		switch closure := disruption.(type) {
		case timetable.Closure:
			if g.kind != departure || !d.covers(g.call, closure.Station, closure.ToStation, closure.Direction) {
				continue
			}
			during, use = closure.During, plan.Window{Start: d.Calls[g.call].Departure + late, End: d.Calls[g.call+1].Arrival + late}
		case timetable.TrackClosure:
			if g.kind != arrival && g.kind != berth || d.station(closure.Station) != d.Station(g.call) || closure.Track != d.Calls[g.call].Track {
				continue
			}
			during, use = closure.During, plan.Window{Start: d.Calls[g.call].Arrival + late, End: d.Calls[g.call].Departure + late}
		default:
			continue
		}
		if d.now < during.End && use.Start < during.End && use.End > during.Start {
			d.lastTrouble = max(d.lastTrouble, during.End)
			return true
		}
	}
	return false
}

// slowMS is the speed to which a slow zone keeps the train on a leg that it enters at a time, or 0.
func (d *driver) slowMS(leg int, enters plan.Time) float64 {
	limit := 0.0
	for _, disruption := range d.disruptions {
		if zone, ok := disruption.(timetable.Slow); ok && zone.During.Contains(enters) && d.covers(leg, zone.Station, zone.ToStation, zone.Direction) {
			if limit == 0 || zone.SpeedKmh/3.6 < limit {
				limit = zone.SpeedKmh / 3.6
			}
		}
	}
	return limit
}
