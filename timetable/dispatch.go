package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A mending is a timetable with its disruptions, on the clock of the day on which they happen.
type mending struct {
	*trains.Timetable
	model    *railway.Model
	options  RescheduleOptions
	incident Incident
	now      plan.Time
	warnings []string
}

func newMending(t *Timetable, disruptions []Disruption, options RescheduleOptions) (*mending, error) {
	resolved, err := trains.Of(t)
	if err != nil {
		return nil, err
	}
	d := &mending{model: resolved.Railway.Model(), options: options}
	// The disruptions that still hold are given again, and one day of a week is mended with the rest.
	fresh := *t
	fresh.Incidents, fresh.Trains, fresh.Neighbours = nil, slices.Concat(t.Trains, t.Neighbours), nil
	if options.Day.String() != "" && !resolved.Weekly() && resolved.Railway.Settings.Repeats != plan.Once {
		fresh.Trains = unfold(resolved, options.Day)
	}
	if err := checkDay(&fresh, options.Day); err != nil {
		return nil, err
	}
	if resolved, err = fresh.on(resolved.Railway); err != nil {
		return nil, err
	}
	d.Timetable = resolved.SeenFrom(options.Day)
	if d.incident, d.warnings, err = admit(d.Timetable, disruptions, options.Now); err != nil {
		return nil, err
	}
	d.now = d.incident.Now
	d.warnOfLifted(t.Incidents)
	return d, d.checkInTime()
}

// unfold makes a week of a daily timetable. If it is rescheduled, that was on one day only.
func unfold(t *trains.Timetable, today plan.Day) (week []Train) {
	planned := t.AsPlanned()
	for day := plan.Monday; day <= plan.Sunday; day++ {
		list := planned.Trains
		if day == today {
			list = t.Trains
		}
		for _, train := range list {
			own := trainOf(train.Given)
			own.Day = day
			week = append(week, own)
		}
	}
	return week
}

func (d *mending) warnOfLifted(remembered []Incident) {
	given := rowsOf(d.incident.Disruptions)
	for _, incident := range remembered {
		for _, row := range rowsOf(incident.Disruptions) {
			if !row.OfTrain() && cmp.Or(incident.Day, d.Origin) == d.Origin && row.During.End > d.now && !slices.Contains(given, row) {
				d.warnings = append(d.warnings, fmt.Sprintf("the earlier %v in %v is taken as lifted; give it again if it still holds", row, row.During))
			}
		}
	}
}

// checkInTime refuses a delay or a cancellation that comes too late for its train.
func (d *mending) checkInTime() error {
	var faults plan.InputErrors
	for _, row := range rowsOf(d.incident.Disruptions) {
		if !row.OfTrain() {
			continue
		}
		train, call, _ := d.Find(row.Train, d.Origin, row.Station, d.now) // admit has found it
		if fault := d.tooLate(row, train, call); fault != "" {
			faults = append(faults, &plan.InputError{Message: fmt.Sprintf("%v: %s", row, fault)})
		}
	}
	if faults != nil {
		return faults
	}
	return nil
}

func (d *mending) tooLate(row trains.Disruption, train *trains.Train, call int) string {
	if call > train.Last() {
		return "" // it no longer gets there
	}
	at := train.Calls[call]
	switch motion, moving := train.MotionAt(d.now); {
	case row.Kind == trains.Delay && at.Departure < min(d.now, d.Planned(train, call).End+plan.Time(trains.Seconds(row.By))):
		return fmt.Sprintf("it left at %v, before now (%v); give an earlier now, or a later station", at.Departure, d.now)
	case row.Kind == trains.Delay || call == train.Last():
	case at.Departure < d.now:
		return fmt.Sprintf("it left %s at %v, before now (%v); end it at a station that it has yet to leave", at.Station, at.Departure, d.now)
	case moving && train.TooNear(motion, call):
		return fmt.Sprintf("it is too near %s to stop there, at now (%v); give an earlier now, or a later station", at.Station, d.now)
	}
	return ""
}

// runs is how many of its calls a train still makes.
func (d *mending) runs(train *trains.Train) int {
	if runs, cut := d.Runs[train.Given]; cut {
		return min(runs, len(train.Calls))
	}
	return len(train.Calls)
}

func (d *mending) started(t int) bool {
	return d.runs(&d.Trains[t]) > 0 && d.Trains[t].Calls[0].Departure < d.now
}

// problem states the dispatch for the solver, without the trains that are left out.
// It also returns the index of each train that it holds.
func (d *mending) problem(leftOut []int) (dispatch.Problem, []int) {
	problem := dispatch.Problem{Network: d.model.Network, Now: int(d.now), KeepOrder: d.options.KeepOrder}
	problem.Closures, problem.TrackClosures = d.model.Closures(d.Restrictions)
	var members []int
	for t := range d.Trains {
		if train := &d.Trains[t]; d.runs(train) > 0 && !slices.Contains(leftOut, t) {
			problem.Trains, members = append(problem.Trains, d.solverTrain(train)), append(members, t)
		}
	}
	d.addTurns(&problem, members)
	return problem, members
}

// addTurns keeps each vehicle on its trains, as far as they still follow on from each other.
func (d *mending) addTurns(problem *dispatch.Problem, members []int) {
	index := map[*trains.Given]int{}
	for i, t := range members {
		index[d.Trains[t].Given] = i
	}
	for _, duty := range trains.Duties(d.Trains) {
		duty = slices.DeleteFunc(duty, func(train *trains.Train) bool { _, runs := index[train.Given]; return !runs || train.Vehicle == "" })
		for i := 1; i < len(duty); i++ {
			before, next := duty[i-1], duty[i]
			if last := d.runs(before) - 1; before.Station(last) == next.Station(0) {
				stays := last == before.Last() && before.StaysFor(next)
				problem.Turns = append(problem.Turns, dispatch.Turn{From: index[before.Given], To: index[next.Given], Seconds: d.Railway.Stations[next.Station(0)].TurnS, Stays: stays})
			}
		}
	}
}

func (d *mending) solverTrain(train *trains.Train) dispatch.Train {
	last, now := d.runs(train)-1, int(d.now)
	own := dispatch.Train{Trip: train.Trip(d.model), Terms: make([]dispatch.Terms, last+1), MayCrawl: d.Railway.Booking(train.Number) != nil}
	own.Path = own.Path[:last+1]
	own.Path[last].Stands = true
	own.Slow = slices.DeleteFunc(d.model.SlowZones(train.Service, last, d.Restrictions), func(zone model.Slow) bool {
		return own.Path[zone.Leg+1].Arrive < now || zone.Service == nil && own.Path[zone.Leg].Depart < now
	})
	motion, moving := train.MotionAt(d.now)
	for i := range own.Path {
		visit, terms, stops := &own.Path[i], &own.Terms[i], train.Service.Calls[i].Stop || i == last
		if visit.Stands = visit.Stands || visit.Depart > visit.Arrive && visit.Depart >= now; !stops && !own.Service.Calls[i].CanHold {
			visit.Stands = false
		}
		due := d.Planned(train, i)
		planned := model.Visit{Arrive: int(due.Start), Depart: int(due.End), Track: visit.Track, Choice: visit.Choice}
		unchanged := planned.Arrive == visit.Arrive && planned.Depart == visit.Depart
		planned.Stands = stops || planned.Depart > planned.Arrive || unchanged && visit.Stands
		*terms = dispatch.Terms{Planned: planned, Dwell: train.DwellS(i, last), NotBefore: now}
		if delay, delayed := d.Delays[trains.CallOf{Train: train.Given, Call: i}]; delayed || stops {
			terms.NotBefore = planned.Depart + delay
		} else {
			terms.NoHold = moving && !visit.Stands && train.TooNear(motion, i)
		}
		if i > 0 && (i == last || stops && d.options.Objective != AtDestination) {
			terms.Weight = train.Service.Weight
		}
		if i > 0 && stops && d.options.MaxDelay != nil {
			terms.Limit = planned.Arrive + trains.Seconds(*d.options.MaxDelay)
		}
	}
	return own
}
