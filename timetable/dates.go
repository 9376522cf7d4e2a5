package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An Exception says how some dates differ from the usual day that each of them runs as.
type Exception struct {
	Dates []plan.Date
	// Without are the numbers of the usual trains that do not run.
	Without []string
	// With are the trains that run besides. Each takes the place of any usual train that has its number.
	With []Train
}

// IsDated reports whether the timetable is one of a period, whose dates may differ from its usual week.
func (t *Timetable) IsDated() bool {
	return t != nil && (len(t.Exceptions) > 0 || t.Plan.Dated())
}

// Usual returns the usual week alone, with a plan that has no dates.
func (t *Timetable) Usual() *Timetable {
	if !t.IsDated() {
		return t
	}
	usual := *t
	usual.Plan = t.Plan.Usual()
	usual.Exceptions = nil
	return &usual
}

// OnDate returns the trains that leave on a date, as a plain day with a plan of its own. It is for writing that day
// out. It knows nothing of the dates around, so to check or reschedule a date use [Timetable.Around].
func (t *Timetable) OnDate(date plan.Date) (*Timetable, error) {
	source, err := t.sourceOn(date)
	if err != nil {
		return nil, err
	}
	day := *t.On(t.dayOf(date))
	day.Plan = t.Plan.On(date)
	day.Trains = trainsOf(source.DayOf(date))
	day.Exceptions = nil
	day.Neighbours = nil
	for i := range day.Cuts {
		day.Cuts[i].Day = 0
	}
	day.Cuts = day.stillCut()
	for _, changes := range [][]Change{day.Changes, day.Withdrawn} {
		for i := range changes {
			changes[i].Day = 0
		}
	}
	day.Incidents = slices.Clone(t.Incidents)
	for i := range day.Incidents {
		day.Incidents[i].Day = 0
	}
	return &day, nil
}

// dayOf is the day of the timetable's own trains that a date has.
func (t *Timetable) dayOf(date plan.Date) plan.Day {
	if t.Days()[0] == 0 {
		return 0
	}
	return t.Plan.RunsAs(date)
}

func (t *Timetable) stillCut() []Cut {
	requests := t.Requests()
	return slices.DeleteFunc(t.Cuts, func(cut Cut) bool { return !slices.Contains(requests, cut.Request) })
}

// Around returns a date among the dates around it, as a timetable with no dates that every function takes.
// Where those are all alike, it is one day that repeats, and the day is 0. Otherwise it is a week in which the two
// dates before and after have their real days of the week, and the day is the date's own.
//
// A timetable that was rescheduled on that date keeps its trains, and gets the plan that it needs.
func (t *Timetable) Around(date plan.Date) (view *Timetable, day plan.Day, err error) {
	source, err := t.sourceOn(date)
	switch {
	case err != nil:
		return nil, 0, err
	case !t.IsDated():
		return t, t.dayOf(date), nil
	case t.Rescheduled:
		view = new(*t)
		view.Plan = t.Plan.On(date)
		if t.dayOf(date) == 0 {
			return view, 0, nil
		}
		view.Plan = trains.PlanAround(t.Plan, date)
		return view, date.Day(), nil
	case source.IsLikeDaysAround(date):
		view, err = t.OnDate(date)
		return view, 0, err
	}
	return &Timetable{Plan: trains.PlanAround(t.Plan, date), Trains: trainsOf(source.WeekAround(date))}, date.Day(), nil
}

func (t *Timetable) sourceOn(date plan.Date) (*trains.Source, error) {
	if t == nil || t.Plan == nil {
		return nil, railway.InputError("there is no timetable; generate one, or load one")
	}
	source := t.source()
	if err := trains.CheckDate(t.Plan, date); err != nil {
		return nil, err
	}
	hasNoCalls := func(train trains.Given) bool { return len(train.Calls) == 0 }
	own := source.TrainsOn(date)
	isDelayedHoliday := t.Rescheduled && t.Plan.RunsAs(date) != date.Day()
	switch {
	case slices.ContainsFunc(source.Trains, hasNoCalls) || slices.ContainsFunc(own, hasNoCalls):
		return nil, cmp.Or(t.Validate(), railway.InputError("a train has no calls; give it some"))
	case len(own) == 0 && !isDelayedHoliday:
		return nil, railway.InputError("no train runs on %v; give another date", date)
	}
	return source, nil
}

// WithDate returns the timetable with other trains on one date. They name no day.
func (t *Timetable) WithDate(date plan.Date, list []Train) *Timetable {
	if t == nil {
		return nil
	}
	source := t.source()
	source.SetDates(map[plan.Date][]trains.Given{date: givenOf(list)})
	with := *t
	with.Exceptions = exceptionsOf(source.Exceptions)
	return &with
}

func trainsOf(given []trains.Given) (list []Train) {
	for i := range given {
		list = append(list, trainOf(&given[i]))
	}
	return list
}

func exceptionsOf(inner []trains.Exception) (list []Exception) {
	for _, e := range inner {
		list = append(list, Exception{Dates: e.Dates, Without: e.Without, With: trainsOf(e.With)})
	}
	return list
}
