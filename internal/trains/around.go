package trains

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/plan"
)

// HasDaysAround reports whether the trains name no day, and run on the days before and after too.
func (t *Timetable) HasDaysAround() bool {
	return !t.Weekly() && t.Railway.Repeats()
}

// differsFromDaysAround is true of a day that has been rescheduled. The days around it run as planned,
// but for the trains in OtherDays.
func (t *Timetable) differsFromDaysAround() bool {
	return t.HasDaysAround() && (t.Rescheduled || len(t.OtherDays) > 0)
}

// Listed returns the timetable's own trains, and then those of other days that differ from their plan.
func (t *Timetable) Listed() []Train { return slices.Concat(t.Trains, t.OtherDays) }

// Later returns the visitors that can meet the timetable's own trains. Where all days are alike, only the
// repeats on later days are needed: any two trains that ever meet do so among these.
func (t *Timetable) Later() []Train {
	if t.differsFromDaysAround() {
		return t.Beside()
	}
	return t.visitors(Hours(t.Trains), 1)
}

// Beside returns the visitors that are about during the hours of the timetable's own trains.
func (t *Timetable) Beside() []Train { return t.Around(Hours(t.Trains)) }

// Around returns every train of another day that is about during some hours, where it now is.
func (t *Timetable) Around(hours plan.Window) []Train {
	if !t.differsFromDaysAround() {
		return t.visitors(hours, math.MinInt32)
	}
	visitors := t.Unlisted(hours)
	for _, train := range t.OtherDays {
		if t.IsAbout(&train, hours) {
			train.Visiting = true
			visitors = append(visitors, train)
		}
	}
	return visitors
}

// MetOnOtherDays returns the changed trains that a new train's runs on the days around would meet, each moved
// by whole days to where the new train's own run sees it. They are those about during some hours.
func (t *Timetable) MetOnOtherDays(hours plan.Window) (met []Train) {
	if !t.differsFromDaysAround() {
		return nil
	}
	for _, train := range t.Listed() {
		for _, days := range []plan.Time{-2, -1, 1, 2} {
			moved := NewTrain(train.Given, train.Whole, train.Shift+days*Day)
			moved.Visiting = true
			if t.IsAbout(&moved, hours) {
				met = append(met, moved)
			}
		}
	}
	return met
}

// IsAbout reports whether a train can hinder any that runs during some hours.
func (t *Timetable) IsAbout(train *Train, hours plan.Window) bool {
	reach := plan.Time(t.Railway.ReachS())
	return len(train.Calls) > 0 && train.Span().Start < hours.End+reach && hours.Start < train.Span().End+reach
}

// Unlisted returns the visitors that are about during some hours and keep their plan.
// Each has a Given of its own, with its DayOffset.
func (t *Timetable) Unlisted(hours plan.Window) []Train {
	if !t.HasDaysAround() {
		return t.visitors(hours, math.MinInt32)
	}
	planned := t.AsPlanned()
	visitors := slices.DeleteFunc(planned.visitors(hours, math.MinInt32), func(visitor Train) bool {
		return t.otherDays(visitor.Number, int(visitor.Shift/Day)) != nil
	})
	for i := range visitors {
		given := *visitors[i].Given
		given.DayOffset = int(visitors[i].Shift / Day)
		visitors[i].Given = &given
	}
	return visitors
}

// DayAround returns all the trains of the day so many days later, or earlier, in the order of the timetable's own.
func (t *Timetable) DayAround(offset int) (day []Train) {
	for i := range t.Trains {
		if listed := t.otherDays(t.Trains[i].Number, offset); listed != nil {
			day = append(day, *listed)
		} else {
			day = append(day, t.plannedOn(&t.Trains[i], offset))
		}
	}
	return day
}

func (t *Timetable) otherDays(number string, offset int) *Train {
	for i, train := range t.OtherDays {
		if train.DayOffset == offset && train.Number == number {
			return &t.OtherDays[i]
		}
	}
	return nil
}

// AsPlanned undoes the rescheduling of a timetable. A track is as planned only where the timetable says which
// that was.
func (t *Timetable) AsPlanned() *Timetable {
	if !t.Rescheduled {
		return t
	}
	planned := &Timetable{Railway: t.Railway, Origin: t.Origin}
	for i := range t.Trains {
		train := t.plannedOn(&t.Trains[i], 0)
		planned.Trains = append(planned.Trains, train)
	}
	return planned
}

// plannedOn returns one of the timetable's own trains as it is planned to run so many days later.
func (t *Timetable) plannedOn(train *Train, offset int) Train {
	given := *train.Given
	given.DayOffset = offset
	shift := train.Shift + plan.Time(offset)*Day
	if !t.Rescheduled {
		return NewTrain(&given, train.Whole, shift)
	}
	given.Vehicle = cmp.Or(given.PlannedVehicle, given.Vehicle)
	given.PlannedVehicle = ""
	given.Calls = slices.Clone(given.Calls)
	service := train.Whole.WithAllStops()
	isFarPart := t.MainPart(train) != nil
	for i, call := range given.Calls {
		planned := Call{
			Station: call.Station, Kind: Pass, Arrival: call.PlannedArrival, Departure: call.PlannedDeparture,
			Track: cmp.Or(call.PlannedTrack, call.Track), LineTrack: cmp.Or(call.PlannedLineTrack, call.LineTrack),
			PlannedArrival: call.PlannedArrival, PlannedDeparture: call.PlannedDeparture,
		}
		if service.Calls[i].Stop {
			planned.Kind = Stop
		} else if planned.Departure > planned.Arrival {
			planned.Kind = Hold
		}
		if isFarPart {
			planned.Kind = Cancelled
		}
		given.Calls[i] = planned
	}
	return NewTrain(&given, service, shift)
}

// DiffersFromPlan reports whether a train of another day is not as the timetable's own would have it run then.
func (t *Timetable) DiffersFromPlan(other *Given) bool {
	own := slices.IndexFunc(t.Trains, func(train Train) bool { return train.Number == other.Number })
	if own < 0 {
		return true
	}
	planned := t.plannedOn(&t.Trains[own], other.DayOffset)
	isSame := func(a, b Call) bool {
		return a.Arrival == b.Arrival && a.Departure == b.Departure && (a.Kind == Cancelled) == (b.Kind == Cancelled) &&
			a.Track == b.Track && a.LineTrack == b.LineTrack
	}
	return planned.Vehicle != other.Vehicle || !slices.EqualFunc(planned.Given.Calls, other.Calls, isSame)
}

// NotePlan makes one of a rescheduled day's own trains say which vehicle and tracks were planned, where those are
// not its own. Its runs on other days have them, and a later result tells its orders by them.
func (t *Timetable) NotePlan(train *Train, before *Given) {
	train.PlannedVehicle = cmp.Or(before.PlannedVehicle, before.Vehicle)
	if train.PlannedVehicle == train.Vehicle {
		train.PlannedVehicle = ""
	}

	for i, was := range before.Calls {
		call := &train.Given.Calls[i]
		call.PlannedTrack = cmp.Or(was.PlannedTrack, was.Track)
		if call.PlannedTrack == call.Track {
			call.PlannedTrack = 0
		}
		if i == len(train.Whole.Links) {
			break
		}
		usual := train.Whole.LineTracks(i)[0]
		call.PlannedLineTrack = cmp.Or(was.PlannedLineTrack, was.LineTrack, usual)
		if call.PlannedLineTrack == cmp.Or(call.LineTrack, usual) {
			call.PlannedLineTrack = 0
		}
	}
}
