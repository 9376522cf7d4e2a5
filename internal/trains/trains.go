// Package trains is a timetable resolved on its railway: each train is joined to its service, all
// days share one clock, and disruptions name sections rather than stations. Whatever checks, mends,
// plays or writes a timetable starts from it. It also completes a timetable as railways publish it.
package trains

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// Lengths of time.
const (
	Day  plan.Time = 24 * 3600
	Week           = 7 * Day
	// Latest keeps every sum of times within 31 bits.
	Latest = 30 * Day
)

// MostDaysAway bounds a train's DayOffset.
const MostDaysAway = 14

// A Timetable is one that fits its plan's routes and patterns, whatever its conflicts.
type Timetable struct {
	Railway *railway.Network
	// Trains are in the order given, the wholly cancelled too.
	Trains []Train
	// OtherDays are the trains of the days around a daily timetable that differ from their plan, or are disrupted.
	OtherDays   []Train
	Rescheduled bool
	// Origin is the day at whose midnight the shared clock reads 0.
	Origin plan.Day
	Trouble

	neighbours []Train
	incidents  []Incident
}

// A Train has only its running calls, with their times on the shared clock.
type Train struct {
	*Given
	Calls   []Call
	Service *railway.Service
	// A train whose first calls are cancelled has only the rest of its Whole service. Skipped counts them.
	Whole   *railway.Service
	Skipped int
	// Shift turns a time of its own day into one of the shared clock.
	Shift plan.Time
	// Visiting marks a train of another day, or a repeat, that is there only to be in the way.
	Visiting bool
}

// Name is the train's number, with its day wherever that needs saying.
func (t *Train) Name() string { return t.NameIn(words.Printer{}) }

// NameIn is [Train.Name] in a language.
func (t *Train) NameIn(p words.Printer) string {
	if t.Day == 0 {
		return p.DaysOn(int(t.Shift/Day), t.Number)
	}
	return p.OnDay(t.Day, t.Number)
}

// Station returns the index of the station of a call.
func (t *Train) Station(call int) int { return t.Service.Calls[call].Station }

// Last returns the index of the last running call, or -1.
func (t *Train) Last() int { return len(t.Calls) - 1 }

// GivenCall returns a call with the times of its own day. Like every index here, it counts from the first that runs.
func (t *Train) GivenCall(call int) *Call { return &t.Given.Calls[t.Skipped+call] }

// CallOf names a call in the timetable's trouble.
func (t *Train) CallOf(call int) CallOf { return CallOf{t.Given, t.Skipped + call} }

// Part returns the train with only some of its running calls. The first must be a stop.
func (t Train) Part(first, end int) Train {
	t.Calls, t.Service, t.Skipped = t.Calls[first:end], t.Service.From(first), t.Skipped+first
	return t
}

// Span is from when the train takes its first track until it frees its last.
func (t *Train) Span() plan.Window {
	return plan.Window{Start: t.Calls[0].Arrival, End: t.Calls[t.Last()].Departure}
}

// Stands marks the calls at which the train stands.
func (t *Train) Stands() []bool {
	stands := make([]bool, len(t.Calls))
	for i, call := range t.Calls {
		stands[i] = call.Kind != Pass
	}
	return stands
}

// DwellS is the least time at a call, for a train that ends at last. One that is cut short sets
// down its passengers. One that is on its first track at 00:00:00 took it the day before.
// A stop that is booked within one minute may be as brief as it is.
func (t *Train) DwellS(call, last int) int {
	at := t.Service.Calls[call]
	given := t.GivenCall(call)
	switch {
	case call == 0 && given.Arrival == 0:
		return min(at.DwellS, int(given.Departure))
	case int(given.Departure-given.Arrival) < at.DwellS && t.stopsWithinMinute(call):
		return int(given.Departure - given.Arrival)
	case at.Stop || call != last || t.Empty:
		return at.DwellS
	}
	return t.Service.Railway().DwellS(at.Station)
}

func (t *Train) stopsWithinMinute(call int) bool {
	booking := t.Service.Railway().Booking(t.Number)
	return booking != nil && booking.StopsWithinMinute(t.Skipped+call)
}

// CheckTracks returns an error unless a call's track is open to the train, and so is the one that it leaves by.
func (t *Train) CheckTracks(call int) error {
	rail := t.Service.Railway()
	at := t.Calls[call]
	if !rail.Stations[t.Station(call)].Open(at.Track, t.Service.Calls[call].Heading) {
		return railway.InputError("train %s uses track %d of %s, which is not open to it; give it another", t.Name(),
			at.Track, at.Station)
	}
	if call < t.Last() && !slices.Contains(t.Service.AllTracks(call), t.LineTrack(call)) {
		return railway.InputError("train %s uses track %d of %s, which is not open to it; give it another", t.Name(),
			at.LineTrack, rail.Sections[t.Service.Section(call)].Name)
	}
	return nil
}

// NewTrain sets a train that fits its service on the shared clock.
func NewTrain(given *Given, service *railway.Service, shift plan.Time) Train {
	first, end := given.Running()
	t := Train{
		Given:   given,
		Calls:   given.Calls[first:end],
		Service: service.From(first),
		Whole:   service,
		Skipped: first,
		Shift:   shift,
	}
	if shift != 0 {
		t.Calls = slices.Clone(t.Calls)
		for i := range t.Calls {
			t.Calls[i].Arrival += shift
			t.Calls[i].Departure += shift
		}
	}
	return t
}

// Running returns the trains that are not wholly cancelled.
func (t *Timetable) Running() []Train {
	return slices.DeleteFunc(slices.Clone(t.Trains), func(train Train) bool { return len(train.Calls) == 0 })
}

// Weekly reports whether the trains name their days.
func (t *Timetable) Weekly() bool { return t.Origin != 0 }

// Planned returns the arrival and departure that lateness is counted from, on the shared clock.
func (t *Timetable) Planned(train *Train, call int) plan.Window {
	given := train.GivenCall(call)
	if t.Rescheduled {
		return plan.Window{Start: given.PlannedArrival + train.Shift, End: given.PlannedDeparture + train.Shift}
	}
	return plan.Window{Start: given.Arrival + train.Shift, End: given.Departure + train.Shift}
}
