package trains

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// CheckDay makes sure that a day is named if, and only if, the timetable is one of a week.
func (t *Timetable) CheckDay(day plan.Day) error {
	switch {
	case day == 0 && t.Weekly():
		return railway.InputError("the timetable is one of a week; name the day, such as %v", t.Origin)
	case day != 0 && ((!t.Weekly() && len(t.Trains) > 0) || day.String() == ""):
		return railway.InputError("the timetable has no day %v; leave the day out", day)
	}
	return nil
}

// Admit settles what some disruptions mean on the clock of the timetable's origin, checks them, and adds them
// to its trouble. A nil now is the earliest time that they name.
func (t *Timetable) Admit(given []Disruption, now *plan.Time) (incident Incident, warnings []string, err error) {
	if now != nil && (*now < 0 || *now > Latest) {
		return Incident{}, nil, railway.InputError("now (%v) is out of range; give a time of day", *now)
	}
	warn := func(what, doubt string) {
		if doubt != "" {
			warnings = append(warnings, what+": "+doubt)
		}
	}
	incident = Incident{Disruptions: slices.Clone(given), Day: t.Origin}
	for i, d := range given {
		var doubt string
		if !d.OfTrain() && CheckWindow(d.During) == nil {
			incident.Disruptions[i].During, doubt = t.ReadClock(d.During)
		} else if d.IsReport() {
			incident.Disruptions[i].Times = t.nearPlan(d)
		}
		warn(d.String(), doubt)
	}
	if now == nil {
		incident.Now = t.earliestNamed(incident.Disruptions)
	} else if *now > 0 { // 00:00 is how a caller asks for the whole day
		var doubt string
		incident.Now, doubt = readNow(t, *now, incident.Disruptions)
		warn("now", doubt)
	}

	var faults plan.InputErrors
	for i := range incident.Disruptions {
		d := &incident.Disruptions[i]
		known := len(t.Restrictions)
		switch err := t.Disrupt(*d, t.Origin, incident.Now); {
		case err != nil:
			faults = append(faults, &plan.InputError{Message: err.Error()})
		case d.OfTrain():
			warn(d.String(), t.settleVisit(d, incident.Now))
		case !t.touches(t.Restrictions[known:], d.During):
			warn(d.String(), fmt.Sprintf("no train is due there in %v; check the place and the time", d.During))
		}
	}
	if faults != nil {
		return Incident{}, nil, faults
	}
	return incident, warnings, nil
}

// settleVisit writes down which visit a disruption is taken to mean, where it could mean several.
// Unless a time has settled that, it says so in doubt.
func (t *Timetable) settleVisit(d *Disruption, now plan.Time) (doubt string) {
	train, call, err := t.Locate(*d, t.Origin, now)
	if err != nil || d.Station == "" {
		return ""
	}
	calls, _ := t.callsMeant(train, *d) // Locate has found them
	if len(calls) < 2 {
		return ""
	}
	d.Visit = train.Visit(call)
	if d.Times != [2]plan.Time{} || call == calls[len(calls)-1] {
		return ""
	}
	return fmt.Sprintf("it is taken as visit %d, which leaves at %v; for a later one, give its visit",
		d.Visit, train.GivenCall(call).Departure)
}

// nearPlan moves a report's times by whole days, to where they are nearest to the train's plan.
func (t *Timetable) nearPlan(report Disruption) [2]plan.Time {
	times := report.Times
	report.Times = [2]plan.Time{}
	train, call, err := t.Locate(report, t.Origin, 0)
	if err != nil {
		return times
	}
	planned := t.Planned(train, call).End - train.Shift
	for event := range times {
		for times[event] > 0 && times[event] < planned-Day/2 {
			times[event] += Day
		}
	}
	return times
}

// earliestNamed is the first time that a disruption names, or else the day's first event.
// All actual times are before it.
func (t *Timetable) earliestNamed(disruptions []Disruption) plan.Time {
	var times []plan.Time
	var afterActual plan.Time
	for _, d := range disruptions {
		if !d.OfTrain() {
			times = append(times, d.During.Start)
			continue
		}
		train, call, err := t.Locate(d, t.Origin, 0)
		switch {
		case err != nil || d.Kind == Cancel:
		case d.Kind == Actual:
			afterActual = max(afterActual, d.Times[1]+train.Shift+1)
		case d.Kind == Delay:
			times = append(times, t.Planned(train, call).End)
		default:
			times = append(times, t.Planned(train, max(call-1, 0)).End)
		}
	}
	if afterActual > 0 {
		return afterActual
	}
	if times == nil {
		for _, train := range t.Trains {
			if train.Day == t.Origin {
				times = append(times, train.Given.Calls[0].Arrival)
			}
		}
	}
	if times == nil {
		return 0
	}
	return max(slices.Min(times), 0)
}

// touches reports whether any train is due at the place of some restrictions while they hold, as planned or
// as it now runs.
func (t *Timetable) touches(restrictions []railway.Restriction, during plan.Window) bool {
	for _, train := range slices.Concat(t.Trains, t.Around(during)) {
		for i := range restrictions {
			if isDueAt(t, &train, &restrictions[i]) {
				return true
			}
		}
	}
	return false
}

// readNow settles whether now is early in the day, or in the night that follows. Where only one reading
// suits the disruptions, that is the one. Otherwise it goes by the trains, as any other time does.
func readNow(t *Timetable, written plan.Time, rows []Disruption) (now plan.Time, doubt string) {
	meant, doubt := t.ReadClock(plan.Window{Start: written, End: written})
	if meant.Start == written && doubt == "" {
		return written, ""
	}
	suits := func(now plan.Time) bool {
		return !slices.ContainsFunc(rows, func(row Disruption) bool { return !isTimely(t, row, now) })
	}
	night := written + Day
	switch {
	case suits(written) && !suits(night):
		return written, ""
	case suits(night) && !suits(written):
		return night, ""
	}
	return meant.Start, doubt
}

// isTimely reports whether a disruption is still to come at now, or for an actual time, whether it has happened.
func isTimely(t *Timetable, row Disruption, now plan.Time) bool {
	if !row.OfTrain() {
		return row.During.End > now
	}
	if row.IsReport() {
		return row.Kind != Actual || row.Times[1]+plan.Time(row.DayOffset)*Day < now
	}
	train, call, err := t.Locate(row, t.Origin, now)
	return err != nil || t.Planned(train, call).End+plan.Time(Seconds(row.By)) >= now
}

func isDueAt(t *Timetable, train *Train, r *railway.Restriction) bool {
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
