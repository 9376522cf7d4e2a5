package simulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

type troubles struct {
	timetable   *trains.Timetable
	failures    map[int][]plan.Window // by element
	lastTrouble plan.Time
}

func (w *world) addTroubles(input Input) error {
	w.timetable = input.Timetable
	w.failures = map[int][]plan.Window{}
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
			names = append(names, element.Name)
			if table.Key(element.Name) == table.Key(failure.Circuit) {
				found = e
			}
		}
		if found == interlocking.None {
			return railway.InputError("%s has no circuit %q; %s", failure.Station, failure.Circuit,
				suggest.Remedy(failure.Circuit, names))
		}
		if failure.During != (plan.Window{}) {
			failure.During, _ = w.timetable.ReadClock(failure.During)
		}
		w.failures[found] = append(w.failures[found], failure.During)
	}
	return nil
}

func (w *world) applyFailures() {
	for element, windows := range w.failures {
		w.States[element].Failed = slices.ContainsFunc(windows, func(during plan.Window) bool {
			return during == plan.Window{} || during.Contains(w.now)
		})
	}
}

// running lists the trains to drive, each as far as it is not cancelled. A disruption can reach the
// trains of the day before too.
func (w *world) running() []trains.Train {
	t := w.timetable
	var list []trains.Train
	for _, train := range t.Listed() {
		if len(train.Calls) == 0 {
			continue
		}
		if runs := t.Runs(&train); runs < len(train.Calls) {
			train.Calls = slices.Clone(train.Calls[:runs])
			if runs == 0 {
				continue
			}
			train.Calls[runs-1].Kind = trains.Stop
		}
		list = append(list, train)
	}
	if len(t.OtherDays) > 0 {
		return append(list, t.Unlisted(trains.Hours(list))...)
	}
	if len(t.Restrictions)+len(t.Delays)+len(t.Ends)+len(w.failures) > 0 {
		return append(list, t.Beside()...)
	}
	return append(list, t.Later()...)
}

// leavesAt is the first time at which the train may leave a call.
func (d *driver) leavesAt(call int) plan.Time {
	at := -trains.Latest
	if d.Calls[call].Kind != trains.Pass {
		at = d.Calls[call].Departure
	}
	if delayS, delayed := d.timetable.Delays[d.CallOf(call)]; delayed && !d.Visiting {
		at = max(at, d.timetable.Planned(&d.Train.Train, call).End+plan.Time(delayS))
	}
	return at
}

// closed reports whether a closure keeps the train from a route, given when it would get to use it.
// Works wait for one that is no more than a minute late.
func (d *driver) closed(g *gate) bool {
	const graceS = 60
	for i := range d.timetable.Restrictions {
		r := &d.timetable.Restrictions[i]
		call := d.Calls[g.call]
		late := max(d.lateBy(), 0)
		if late <= graceS {
			late = 0
		}
		var use plan.Window
		switch {
		case r.Kind == railway.SectionClosed && g.kind == departure && r.Covers(d.Service, g.call, d.LineTrack(g.call)):
			use = plan.Window{Start: call.Departure + late, End: d.Calls[g.call+1].Arrival + late}
		case r.Kind == railway.TrackClosed && (g.kind == arrival || g.kind == berth) &&
			r.Station == d.Station(g.call) && r.Track == call.Track:
			use = plan.Window{Start: call.Arrival + late, End: call.Departure + late}
		default:
			continue
		}
		if d.now < r.During.End && use.Start-late >= r.KnownAt && r.Binds(use) {
			d.lastTrouble = max(d.lastTrouble, r.During.End)
			return true
		}
	}
	return false
}

// slowMS is the speed to which a slow zone keeps the train on a leg that it enters at a time, or 0.
func (d *driver) slowMS(leg int, enters plan.Time) float64 {
	limit := 0.0
	for i := range d.timetable.Restrictions {
		r := &d.timetable.Restrictions[i]
		if r.Kind == railway.SlowZone && r.Covers(d.Service, leg, d.LineTrack(leg)) &&
			r.Binds(plan.Window{Start: enters, End: d.Calls[leg+1].Arrival}) {
			limit = min(cmp.Or(limit, math.Inf(1)), r.SpeedKmh/3.6)
		}
	}
	return limit
}
