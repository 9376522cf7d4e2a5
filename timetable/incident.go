package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An Incident is disruptions that became known together. Its times are exact: 00:10 is never 24:10.
type Incident struct {
	Disruptions []Disruption
	// Now lets off a train that was already in a closure, and Day is that of Now in a timetable of a week.
	Now plan.Time
	Day plan.Day
}

// Under returns the timetable with more disruptions and no train moved, so that [Check], [Insert],
// the replay and the graph heed them. now and day are as in [RescheduleOptions]. The warnings name
// times that could be read two ways, and disruptions that touch no train.
func (t *Timetable) Under(disruptions []Disruption, now *plan.Time, day plan.Day) (under *Timetable, warnings []string, err error) {
	resolved, err := trains.Of(t)
	if err != nil || len(disruptions) == 0 {
		return t, nil, err
	}
	if days := t.Days(); len(days) == 1 {
		day = cmp.Or(day, days[0])
	}
	if err := cmp.Or(checkDay(t, day), checkNow(now)); err != nil {
		return nil, nil, err
	}
	incident, warnings, err := admit(resolved.SeenFrom(day), disruptions, now)
	if err != nil {
		return nil, nil, err
	}
	with := *t
	with.Incidents = append(slices.Clone(t.Incidents), incident)
	return &with, warnings, nil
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

func checkNow(now *plan.Time) error {
	if now != nil && (*now < 0 || *now > trains.Latest) {
		return railway.InputError("now (%v) is out of range; give a time of day", *now)
	}
	return nil
}

// admit settles what the times mean on the clock of a timetable's origin, checks the disruptions,
// and adds them to its trouble.
func admit(t *trains.Timetable, disruptions []Disruption, now *plan.Time) (incident Incident, warnings []string, err error) {
	if slices.ContainsFunc(disruptions, isNil) {
		return Incident{}, nil, errNilDisruption()
	}
	read := func(what string, written plan.Window) plan.Window {
		meant, doubt := t.ReadClock(written)
		if doubt != "" {
			warnings = append(warnings, what+": "+doubt)
		}
		return meant
	}
	rows := rowsOf(disruptions)
	for i, row := range rows {
		if !row.OfTrain() && trains.CheckWindow(row.During) == nil {
			rows[i].During = read(row.String(), row.During)
		} else if row.IsReport() {
			rows[i].Times = nearPlan(t, row)
		}
	}
	switch incident.Day = t.Origin; {
	case now == nil:
		incident.Now = earliestNamed(t, rows)
	case *now > 0: // 00:00 is how a caller asks for the whole day
		incident.Now = read("now", plan.Window{Start: *now, End: *now}).Start
	}
	var faults plan.InputErrors
	for _, row := range rows {
		known := len(t.Restrictions)
		if err := t.Disrupt(row, t.Origin, incident.Now); err != nil {
			faults = append(faults, &plan.InputError{Message: err.Error()})
		} else if !row.OfTrain() && !touches(t, t.Restrictions[known:]) {
			warnings = append(warnings, fmt.Sprintf("%v: no train is due there in %v; check the place and the time", row, row.During))
		}
		incident.Disruptions = append(incident.Disruptions, disruptionOf(row))
	}
	if faults != nil {
		return Incident{}, nil, faults
	}
	return incident, warnings, nil
}

// nearPlan moves a report's times by whole days, to where they are nearest to the train's plan.
func nearPlan(t *trains.Timetable, row trains.Disruption) [2]plan.Time {
	train, call, err := t.Find(row.Train, t.Origin, row.Station, 0)
	for k := 0; err == nil && k < len(row.Times); k++ {
		for row.Times[k] > 0 && row.Times[k] < t.Planned(train, call).End-trains.Day/2 {
			row.Times[k] += trains.Day
		}
	}
	return row.Times
}

// earliestNamed is the first time that a disruption names, or else the day's first event. All actual times are before it.
func earliestNamed(t *trains.Timetable, rows []trains.Disruption) plan.Time {
	var times []plan.Time
	var known plan.Time
	for _, row := range rows {
		switch {
		case !row.OfTrain():
			times = append(times, row.During.Start)
		case row.Kind == trains.Actual:
			known = max(known, row.Times[1]+1)
		case row.Kind != trains.Cancel:
			if train, call, err := t.Locate(row, t.Origin, 0); err == nil && row.Kind == trains.Delay {
				times = append(times, t.Planned(train, call).End)
			} else if err == nil {
				times = append(times, t.Planned(train, max(call-1, 0)).End)
			}
		}
	}
	if known > 0 {
		return known
	}
	if times != nil {
		return slices.Min(times)
	}
	for _, train := range t.Trains {
		if train.Day == t.Origin {
			times = append(times, train.Given.Calls[0].Arrival)
		}
	}
	if times != nil {
		return slices.Min(times)
	}
	return 0
}

// touches reports whether any train is due at a restriction's place while it holds, as planned or as it now runs.
func touches(t *trains.Timetable, restrictions []railway.Restriction) bool {
	for i := range restrictions {
		r := &restrictions[i]
		for n := range t.Trains {
			train := &t.Trains[n]
			for call, there := range train.Uses(r) {
				if min(there.Start, t.Planned(train, call).End) < r.During.End && there.End >= r.During.Start {
					return true
				}
			}
		}
	}
	return false
}
