package trains

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// An Incident is disruptions that became known together, at a time of one day.
type Incident struct {
	Disruptions []Disruption
	Now         plan.Time
	Day         plan.Day
}

// Trouble is what disruptions ask of a timetable, on the shared clock.
type Trouble struct {
	Restrictions []railway.Restriction
	// Delays holds the seconds by which a train must leave a call late.
	Delays map[CallOf]int
	// Arrivals holds the time before which it cannot reach one, on its own day.
	Arrivals map[CallOf]plan.Time
	// Ends holds, for a cancelled train, the call after the last that it still makes.
	Ends map[*Given]int
	// Since is when the last of them became known.
	Since plan.Time
}

// CallOf names one call of one train.
type CallOf struct {
	Train *Given
	Call  int
}

// placeIncidents forgives a disruption whose train is gone, since a timetable may be cut down after it.
func (t *Timetable) placeIncidents() error {
	t.Trouble = Trouble{Delays: map[CallOf]int{}, Arrivals: map[CallOf]plan.Time{}, Ends: map[*Given]int{}}
	var faults plan.InputErrors
	for _, incident := range t.incidents {
		t.Since = max(t.Since, incident.Now+t.ShiftOf(cmp.Or(incident.Day, t.Origin)))
		for _, d := range incident.Disruptions {
			if err := t.Disrupt(d, incident.Day, incident.Now); err != nil && !d.OfTrain() {
				faults = append(faults, &plan.InputError{Message: err.Error()})
			}
		}
	}
	t.SetWorksFor(t.Listed())
	if faults != nil {
		return faults
	}
	return nil
}

// WorksHours are those whose works the trains of some hours could meet, even if they ran late.
func WorksHours(hours plan.Window) plan.Window {
	return plan.Window{Start: hours.Start - Day, End: hours.End + 2*Day}
}

// SetWorksFor makes the restrictions hold the plan's works that some trains could meet, even if they ran late.
// Those take the place of any other works.
func (t *Timetable) SetWorksFor(list []Train) {
	works := t.Railway.Works(t.Origin, WorksHours(Hours(list)))
	if t.Rescheduled {
		for i := range works {
			works[i].KnownAt = t.Since // a train that was there when it was held up may stay
		}
	}
	isWork := func(r railway.Restriction) bool { return r.Planned }
	t.Restrictions = slices.Concat(works, slices.DeleteFunc(slices.Clone(t.Restrictions), isWork))
}

// Disrupt checks a disruption that is known from a time of a day, and adds it to the trouble.
func (t *Timetable) Disrupt(d Disruption, day plan.Day, now plan.Time) (err error) {
	if d.OfTrain() {
		err = t.holdUp(d, day, now)
	} else {
		err = t.restrict(d, day, now)
	}
	if err != nil {
		return fmt.Errorf("%v: %w", d, err)
	}
	return nil
}

func (t *Timetable) holdUp(d Disruption, day plan.Day, now plan.Time) error {
	train, call, err := t.Locate(d, day, now)
	switch {
	case err != nil:
		return err
	case d.Kind == Cancel && call > 0 && len(train.Whole.TracksAt(train.Skipped+call, true)) == 0:
		return fmt.Errorf("no track at %s is long enough for it; end it at another station",
			train.GivenCall(call).Station)
	case d.Kind == Cancel:
		if call > 0 {
			call++
		}
		t.Ends[train.Given] = train.Skipped + max(min(call, t.Runs(train)), 0)
	case d.Station == "":
		return fmt.Errorf("no station is named; name one from %s", train.route())
	case d.By < 0 || d.By > LongestDelay:
		return fmt.Errorf("%v is out of range; give a delay from 0 up to a week", d.By)
	case d.IsReport():
		return t.expect(d, train, call, now-plan.Time(d.DayOffset)*Day)
	default:
		t.Delays[train.CallOf(call)] = max(t.Delays[train.CallOf(call)], Seconds(d.By))
	}
	return nil
}

// Runs is how many of its running calls a train still makes, if it is cancelled.
func (t *Trouble) Runs(train *Train) int {
	if end, cut := t.Ends[train.Given]; cut {
		return max(min(end-train.Skipped, len(train.Calls)), 0)
	}
	return len(train.Calls)
}

func (t *Timetable) restrict(d Disruption, day plan.Day, now plan.Time) error {
	places, err := t.Places(d)
	if err != nil {
		return err
	}
	shifts := []plan.Time{0}
	if t.Weekly() && day != 0 {
		shifts[0] = plan.Time(day-t.Origin) * Day
		if t.Period() == Week { // which side of the origin it lies depends on the train
			shifts = append(shifts, shifts[0]-Week, shifts[0]+Week)
		}
	}
	hours := Hours(t.Trains)
	for _, shift := range shifts {
		if len(shifts) > 1 && (d.During.End+shift < hours.Start-Day || d.During.Start+shift > hours.End+Day) {
			continue
		}
		for _, place := range places {
			place.During = plan.Window{Start: d.During.Start + shift, End: d.During.End + shift}
			place.KnownAt = now + shift
			t.Restrictions = append(t.Restrictions, place)
		}
	}
	return nil
}

// Places checks a closure or a slow zone, and returns a restriction for each place that it covers.
func (t *Timetable) Places(d Disruption) ([]railway.Restriction, error) {
	if err := CheckWindow(d.During); err != nil {
		return nil, err
	}
	switch d.Kind {
	case TrackClosure:
		return t.Railway.CloseTrack(d.Station, d.Track, d.During)
	case Slow:
		return t.Railway.Slow(d.Station, d.ToStation, d.Direction, d.During, d.SpeedKmh)
	default:
		return t.Railway.Close(d.Station, d.ToStation, d.Direction, d.During)
	}
}

// CheckWindow refuses a window that is no span of time.
func CheckWindow(w plan.Window) error {
	if w.Start < 0 || w.End <= w.Start || w.End > Latest {
		return fmt.Errorf("%v is no span of time; end it after it starts", w)
	}
	return nil
}

func (t *Train) route() string {
	return t.Given.Calls[0].Station + " to " + t.Given.Calls[len(t.Given.Calls)-1].Station
}

// Uses yields the calls at which a train uses a restriction's place, with when it is there.
// For a section, that is the call from which it enters.
func (t *Train) Uses(r *railway.Restriction) func(yield func(call int, there plan.Window) bool) {
	return func(yield func(int, plan.Window) bool) {
		for i, call := range t.Calls {
			switch {
			case r.Kind == railway.TrackClosed:
				if r.Station == t.Station(i) && r.Track == call.Track &&
					!yield(i, plan.Window{Start: call.Arrival, End: call.Departure}) {
					return
				}
			case i < t.Last() && r.Covers(t.Service, i, t.LineTrack(i)):
				if !yield(i, plan.Window{Start: call.Departure, End: t.Calls[i+1].Arrival}) {
					return
				}
			}
		}
	}
}
