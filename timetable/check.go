package timetable

import (
	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/trains"
)

// Check returns the conflicts in a timetable in order of time, up to 100,000 of them. It is
// written from the rules alone, and shares no search code with the functions that make timetables.
//
// A day repeats unless its plan says otherwise, so its trains must also be clear of those of the days around.
// Around a rescheduled day those run as planned, but for its OtherDays. Check does not compare the trains
// with the plan's frequency. The error is that of [Timetable.Validate].
//
// In a timetable that has dates it checks the whole period, and each conflict names its dates.
func Check(t *Timetable) ([]Conflict, error) {
	if t.isWholePeriod() {
		period, err := trains.PeriodOf(t.source())
		if err != nil {
			return nil, err
		}
		return conflictsOf(check.NewDates(period).All()), nil
	}
	resolved, err := t.resolve()
	if err != nil {
		return nil, err
	}
	return conflictsOf(check.All(resolved)), nil
}

// isWholePeriod is false for the usual week of a plan with dates, once it is disrupted or cut down to a day.
func (t *Timetable) isWholePeriod() bool {
	if !t.IsDated() || t.Rescheduled || len(t.Incidents)+len(t.Neighbours) > 0 {
		return false
	}
	first, last := t.Plan.Period()
	return first > 0 && first <= last
}

// Overruns says in words those conflicts of a rescheduled day that are with the days around. [Check] lists them too,
// and [Reschedule] leaves none.
func Overruns(t *Timetable) ([]string, error) {
	resolved, err := t.resolve()
	if err != nil || !t.Rescheduled {
		return nil, err
	}
	var overruns []string
	for _, conflict := range check.All(resolved) {
		if conflict.IsOfOtherDays() {
			overruns = append(overruns, conflictOf(conflict).String())
		}
	}
	return overruns, nil
}

func conflictOf(c check.Conflict) Conflict {
	return Conflict{
		Rule: Rule(c.Rule), Trains: c.Trains, From: c.From, To: c.To, Track: c.Track,
		Day: c.Day, Time: c.Time, MissingS: c.MissingS, DaysApart: c.DaysApart, DayOffset: c.DayOffset, Dates: c.Dates,
	}
}

func conflictsOf(list []check.Conflict) (conflicts []Conflict) {
	for _, conflict := range list {
		conflicts = append(conflicts, conflictOf(conflict))
	}
	return conflicts
}

func (r Rule) ofVehicles() bool { return check.Rule(r).IsOfVehicles() }
