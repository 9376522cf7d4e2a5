package timetable

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/model"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/plan"
)

// A dispatch is a timetable with its disruptions, on the clock of the day on which they happen.
type dispatch struct {
	line    *railway.Line
	model   *model.Model
	options RescheduleOptions
	trains  []dispatched
	now     int

	closures      []solver.Closure
	trackClosures []solver.TrackClosure
	slowZones     []slowZone
}

// A dispatched train is one with what the disruptions ask of it.
type dispatched struct {
	resolved
	planned []plan.Window // arrival to departure, on the train's own day
	runs    int           // how many of its calls it still makes
	delays  map[int]int   // by call
	slow    []solver.Slow
}

type slowZone struct {
	Slow
	section int
}

func newDispatch(t *Timetable, options RescheduleOptions) (*dispatch, error) {
	line, trains, err := t.resolve()
	if err != nil {
		return nil, err
	}
	if err := checkDay(t, options.Day); err != nil {
		return nil, err
	}
	d := &dispatch{line: line, model: model.New(line), options: options}
	for _, train := range trains {
		train.shift = shiftFrom(options.Day, train.Day)
		own := dispatched{resolved: train, runs: len(train.running), planned: make([]plan.Window, len(train.Calls))}
		for i, call := range train.Calls {
			if own.planned[i] = (plan.Window{Start: call.Arrival, End: call.Departure}); t.Rescheduled {
				own.planned[i] = plan.Window{Start: call.PlannedArrival, End: call.PlannedDeparture}
			}
		}
		d.trains = append(d.trains, own)
	}
	return d, nil
}

// checkDay makes sure that a day is named if, and only if, the timetable is one of a week.
func checkDay(t *Timetable, day plan.Day) error {
	switch days := t.Days(); {
	case day == 0 && days[0] != 0:
		return railway.InputError("the timetable is one of a week; name the day, such as %v", days[0])
	case day != 0 && (days[0] == 0 && len(t.Trains) > 0 || day.String() == ""):
		return railway.InputError("the timetable has no day %v; leave the day out", day)
	}
	return nil
}

// disrupt fixes the moment at which the disruptions are known, and applies them.
func (d *dispatch) disrupt(disruptions []Disruption) error {
	if slices.Contains(disruptions, nil) {
		return railway.InputError("a disruption is nil; remove it from the list")
	}
	d.now = math.MaxInt
	for _, disruption := range disruptions {
		if time, ok := disruption.named(d); ok {
			d.now = min(d.now, time)
		}
	}
	if d.options.Now != nil {
		d.now = int(*d.options.Now)
	} else if d.now == math.MaxInt {
		d.now = d.firstEvent()
	}
	var faults plan.InputErrors
	for _, disruption := range disruptions {
		if err := disruption.apply(d); err != nil {
			faults = append(faults, &plan.InputError{Message: err.Error()})
		}
	}
	if faults != nil {
		return faults
	}
	return d.applySlowZones()
}

func (d *dispatch) firstEvent() int {
	first, found := 0, false
	for _, train := range d.trains {
		if arrival := int(train.Calls[0].Arrival); train.Day == d.options.Day && (!found || arrival < first) {
			first, found = arrival, true
		}
	}
	return first
}

func (d *dispatch) applySlowZones() error {
	type key struct {
		service *railway.Service
		zone    int
	}
	slowed := map[key]*railway.Service{}
	for t := range d.trains {
		train := &d.trains[t]
		for z, zone := range d.slowZones {
			one, other := train.service.CallAt(zone.section), train.service.CallAt(zone.section+1)
			if min(one, other) < 0 || !slices.Contains(zone.Direction.Each(), train.Direction) {
				continue
			}
			leg, at := min(one, other), key{train.service, z}
			if slowed[at] == nil {
				var err error
				if slowed[at], err = train.service.Slowed(leg, zone.SpeedKmh); err != nil {
					return railway.InputError("at %v km/h, %v", zone.SpeedKmh, err)
				}
			}
			train.slow = append(train.slow, solver.Slow{Leg: leg, From: int(zone.During.Start), Until: int(zone.During.End), Service: d.model.Service(slowed[at], railway.FlatOut)})
		}
	}
	return nil
}

func (t *dispatched) started(now int) bool { return t.runs > 0 && t.departure(0) < now }

// problem states the dispatch for the solver, without the trains that are left out.
// It also returns the index of each train that it holds.
func (d *dispatch) problem(leftOut []int) (solver.Dispatch, []int) {
	problem := solver.Dispatch{Line: d.model.Line, Now: d.now, Closures: d.closures, TrackClosures: d.trackClosures, KeepOrder: d.options.KeepOrder}
	var members []int
	for t := range d.trains {
		if train := &d.trains[t]; train.runs > 0 && !slices.Contains(leftOut, t) {
			problem.Trains, members = append(problem.Trains, d.solverTrain(train)), append(members, t)
		}
	}
	return problem, members
}

func (d *dispatch) solverTrain(train *dispatched) solver.Train {
	last := train.runs - 1
	own := solver.Train{
		Trip:  solver.Trip{Service: d.model.Service(train.service, railway.FlatOut), Path: train.path(d.line)[:train.runs]},
		Terms: make([]solver.Terms, train.runs),
		Slow:  slices.DeleteFunc(slices.Clone(train.slow), func(zone solver.Slow) bool { return zone.Leg >= last }),
	}
	own.Path[last].Stands = true
	for i := range own.Path {
		visit, terms, stops := &own.Path[i], &own.Terms[i], train.service.Calls[i].Stop || i == last
		if visit.Stands = visit.Stands || visit.Depart > visit.Arrive && visit.Depart >= d.now; !stops && !own.Service.Calls[i].CanHold {
			visit.Stands = false
		}
		planned := solver.Visit{Arrive: int(train.planned[i].Start) + train.shift, Depart: int(train.planned[i].End) + train.shift, Track: visit.Track}
		unchanged := planned.Arrive == visit.Arrive && planned.Depart == visit.Depart
		planned.Stands = stops || planned.Depart > planned.Arrive || unchanged && visit.Stands
		*terms = solver.Terms{Planned: planned, Dwell: dwellS(d.line, train.service, i, last), NotBefore: d.now}
		if delay, delayed := train.delays[i]; delayed || stops {
			terms.NotBefore = planned.Depart + delay
		}
		if i > 0 && (i == last || stops && d.options.Objective != AtDestination) {
			terms.Weight = train.service.Weight
		}
		if i > 0 && stops && d.options.MaxDelay != nil {
			terms.Limit = planned.Arrive + seconds(*d.options.MaxDelay)
		}
	}
	return own
}

// find returns a train of the dispatch's day, and its call at a station if one is named.
func (d *dispatch) find(number, station string) (*dispatched, int, error) {
	train, err := findTrain(d.trains, number, d.options.Day)
	if err != nil || station == "" {
		return train, 0, err
	}
	index, err := d.line.Station(station)
	if err != nil {
		return nil, 0, err
	}
	call := train.service.CallAt(index)
	if call < 0 {
		return nil, 0, fmt.Errorf("train %s does not reach %s; name a station from %s to %s",
			train.Number, d.line.Stations[index].ID, train.Calls[0].Station, train.Calls[len(train.Calls)-1].Station)
	}
	return train, call, nil
}

// sections returns the sections between two stations.
func (d *dispatch) sections(from, to string, direction plan.Direction, during plan.Window) (first, end int, err error) {
	one, oneErr := d.line.Station(from)
	other, otherErr := d.line.Station(to)
	switch err := cmp.Or(oneErr, otherErr, checkWindow(during)); {
	case err != nil:
		return 0, 0, err
	case one == other:
		return 0, 0, fmt.Errorf("both ends are %s; name the stations at each end of the section", from)
	case !slices.Contains([]plan.Direction{"", plan.Out, plan.In, plan.Both}, direction):
		return 0, 0, fmt.Errorf("%q is not a direction; write out or in, or leave it out", direction)
	}
	return min(one, other), max(one, other), nil
}

func checkWindow(w plan.Window) error {
	if w.Start < 0 || w.End <= w.Start || w.End > latestTime {
		return fmt.Errorf("%v is no span of time; end it after it starts", w)
	}
	return nil
}
