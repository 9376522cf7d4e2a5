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
func (t *Timetable) Under(
	disruptions []Disruption, now *plan.Time, day plan.Day,
) (under *Timetable, warnings []string, err error) {
	resolved, err := t.resolve()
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
	case day != 0 && ((days[0] == 0 && len(t.Trains) > 0) || day.String() == ""):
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
func admit(
	t *trains.Timetable, disruptions []Disruption, now *plan.Time,
) (incident Incident, warnings []string, err error) {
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
	incident.Day = t.Origin
	switch {
	case now == nil:
		incident.Now = earliestNamed(t, rows)
	case *now > 0: // 00:00 is how a caller asks for the whole day
		var doubt string
		incident.Now, doubt = readNow(t, *now, rows)
		if doubt != "" {
			warnings = append(warnings, "now: "+doubt)
		}
	}
	var faults plan.InputErrors
	for _, row := range rows {
		known := len(t.Restrictions)
		if err := t.Disrupt(row, t.Origin, incident.Now); err != nil {
			faults = append(faults, &plan.InputError{Message: err.Error()})
		} else if !row.OfTrain() && !touches(t, t.Restrictions[known:]) {
			warnings = append(warnings,
				fmt.Sprintf("%v: no train is due there in %v; check the place and the time", row, row.During))
		}
		incident.Disruptions = append(incident.Disruptions, disruptionOf(row))
	}
	if faults != nil {
		return Incident{}, nil, faults
	}
	return incident, warnings, nil
}

// readNow settles whether now is early in the day, or in the night that follows. Where only one reading
// suits the disruptions, that is the one. Otherwise it goes by the trains, as any other time does.
func readNow(t *trains.Timetable, written plan.Time, rows []trains.Disruption) (now plan.Time, doubt string) {
	meant, doubt := t.ReadClock(plan.Window{Start: written, End: written})
	if meant.Start == written && doubt == "" {
		return written, ""
	}
	suits := func(now plan.Time) bool {
		return !slices.ContainsFunc(rows, func(row trains.Disruption) bool { return !isTimely(t, row, now) })
	}
	night := written + trains.Day
	switch {
	case suits(written) && !suits(night):
		return written, ""
	case suits(night) && !suits(written):
		return night, ""
	}
	return meant.Start, doubt
}

// isTimely reports whether a disruption is still to come at now, or for an actual time, whether it has happened.
func isTimely(t *trains.Timetable, row trains.Disruption, now plan.Time) bool {
	if !row.OfTrain() {
		return row.During.End > now
	}
	if row.IsReport() {
		return row.Kind != trains.Actual || row.Times[1] < now
	}
	train, call, err := t.Locate(row, t.Origin, now)
	return err != nil || t.Planned(train, call).End+plan.Time(trains.Seconds(row.By)) >= now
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

// earliestNamed is the first time that a disruption names, or else the day's first event. All actual times are before
// it.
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
		for _, train := range slices.Concat(t.Trains, t.Around(r.During)) {
			if isDueAt(t, &train, r) {
				return true
			}
		}
	}
	return false
}

func isDueAt(t *trains.Timetable, train *trains.Train, r *railway.Restriction) bool {
	overlaps := func(from, until plan.Time) bool { return from < r.During.End && until >= r.During.Start }
	for call, there := range train.Uses(r) {
		if overlaps(min(there.Start, t.Planned(train, call).End), there.End) {
			return true
		}
	}
	if !t.Rescheduled {
		return false
	}
	// The train may have been sent another way, or turned short. Its planned tracks are not known.
	for i, call := range train.Whole.Calls {
		planned := t.Planned(train, i-train.Skipped)
		if r.Kind == railway.TrackClosed && r.Station == call.Station && overlaps(planned.Start, planned.End) {
			return true
		}
		if i == len(train.Whole.Links) {
			break
		}
		isCovered := func(track int) bool { return r.Covers(train.Whole, i, track) }
		nextArrival := t.Planned(train, i+1-train.Skipped).Start
		if slices.ContainsFunc(train.Whole.LineTracks(i), isCovered) && overlaps(planned.End, nextArrival) {
			return true
		}
	}
	return false
}
