package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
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
	fleet    *fleet // nil unless the trains name their vehicles
}

func newMending(t *Timetable, disruptions []Disruption, options RescheduleOptions) (*mending, error) {
	resolved, err := t.resolve()
	if err != nil {
		return nil, err
	}
	d := &mending{model: resolved.Railway.Model(), options: options}
	// The disruptions that still hold are given again, and one day of a week is mended with the rest.
	fresh := *t
	fresh.Incidents = nil
	fresh.Trains = slices.Concat(t.Trains, t.Neighbours)
	fresh.Neighbours = nil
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
	if err := d.takeReports(&fresh); err != nil {
		return nil, err
	}
	d.fleet = newFleet(d)
	return d, d.checkInTime()
}

// takeReports makes the trains run as any reports say, before anything is decided.
func (d *mending) takeReports(given *Timetable) error {
	rows := rowsOf(d.incident.Disruptions)
	if !slices.ContainsFunc(rows, trains.Disruption.IsReport) {
		return nil
	}
	reported, err := d.Reported(rows, d.now)
	if err != nil {
		return err
	}
	source := trains.Source{
		Plan:        given.Plan,
		Trains:      reported,
		Rescheduled: true,
		Incidents:   []trains.Incident{{Disruptions: rows, Now: d.now, Day: d.incident.Day}},
	}
	resolved, err := trains.On(d.Railway, source)
	if err == nil {
		d.Timetable, d.model = resolved.SeenFrom(d.options.Day), d.Railway.Model()
	}
	return err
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
			if !row.OfTrain() && cmp.Or(incident.Day, d.Origin) == d.Origin && row.During.End > d.now &&
				!slices.Contains(given, row) {
				d.warnings = append(d.warnings,
					fmt.Sprintf("the earlier %v in %v is taken as lifted; give it again if it still holds", row,
						row.During))
			}
		}
	}
}

// checkInTime refuses a delay or a cancellation that comes too late for its train.
func (d *mending) checkInTime() error {
	var faults plan.InputErrors
	for _, row := range rowsOf(d.incident.Disruptions) {
		if !row.OfTrain() || row.IsReport() {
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
	if call < 0 || call > train.Last() {
		return "" // it no longer gets there
	}
	at := train.Calls[call]
	switch motion, moving := train.MotionAt(d.now); {
	case row.Kind == trains.Delay &&
		at.Departure < min(d.now, d.Planned(train, call).End+plan.Time(trains.Seconds(row.By))):
		return fmt.Sprintf("it left at %v, before now (%v); give an earlier now, or a later station", at.Departure,
			d.now)
	case row.Kind == trains.Delay || call == train.Last():
	case at.Departure < d.now:
		return fmt.Sprintf("it left %s at %v, before now (%v); end it at a station that it has yet to leave",
			at.Station, at.Departure, d.now)
	case moving && train.TooNear(motion, call):
		return fmt.Sprintf("it is too near %s to stop there, at now (%v); give an earlier now, or a later station",
			at.Station, d.now)
	}
	return ""
}

func (d *mending) started(t int) bool {
	return d.Runs(&d.Trains[t]) > 0 && d.Trains[t].Calls[0].Departure < d.now
}
