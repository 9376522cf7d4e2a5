// Package check judges a timetable from the rules alone. It shares no code with the solver.
package check

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// OffBookings names each booked train of some days that is missing, is on another route, or is beyond its tolerance.
func OffBookings(t *trains.Timetable, days []plan.Day) (warnings []string) {
	for i := range t.Railway.Bookings {
		booking := &t.Railway.Bookings[i]
		for _, day := range days {
			isOfOtherDays := day != 0 && len(booking.Days) > 0 && !slices.Contains(booking.Days, day)
			if isOfOtherDays || len(booking.Dates.Only) > 0 {
				continue
			}
			if fault := offBooking(t, booking, day); fault != "" {
				warnings = append(warnings, "the booked train "+railway.OnDay(day, booking.Number)+" "+fault)
			}
		}
	}
	return warnings
}

func offBooking(t *trains.Timetable, booking *railway.Booking, day plan.Day) (fault string) {
	at := slices.IndexFunc(t.Trains, func(train trains.Train) bool {
		return train.Day == day && train.Number == booking.Number
	})
	if at < 0 {
		return "is not in the timetable"
	}
	train := &t.Trains[at]
	if !slices.Equal(train.Whole.Links, booking.Service.Links) {
		return "does not take its booked route"
	}
	for call, track := range booking.Tracks {
		given := train.Given.Calls[call]
		if track != 0 && given.Track != track && !t.Rescheduled {
			fault = fmt.Sprintf("is on track %d of %s, but is booked for track %d", given.Track, given.Station, track)
		}
	}
	worstS := booking.ToleranceS
	for event, booked := range booking.Times {
		call := event / 2
		planned := t.Planned(train, call-train.Skipped)
		verb := "reaches"
		time := planned.Start - train.Shift
		if event%2 == 1 {
			verb = "leaves"
			time = planned.End - train.Shift
		}
		offS := int(max(time-booked, booked-time))
		if booked != trains.Unknown && offS > worstS {
			worstS = offS
			fault = fmt.Sprintf("%s %s at %v, but is booked for %v with a tolerance_s of %d",
				verb, train.Given.Calls[call].Station, time, booked, booking.ToleranceS)
		}
	}
	return fault
}

// OffRounding names each train that stands at a time that is no multiple of rounding_s. It leaves out
// a booked train's calls that have a given time.
func OffRounding(t *trains.Timetable) (warnings []string) {
	step := plan.Time(max(t.Railway.Settings.RoundingS, 1))
	for _, train := range t.AsPlanned().Trains {
		booking := t.Railway.Booking(train.Number)
		for i, call := range train.Given.Calls {
			isExempt := call.Kind == trains.Pass || call.Kind == trains.Cancelled ||
				(booking != nil && booking.GivesTimeAt(i))
			time := call.Departure
			if call.Arrival%step != 0 {
				time = call.Arrival
			}
			if !isExempt && time%step != 0 {
				warnings = append(warnings,
					fmt.Sprintf("%s has the time %v at %s, which is not a multiple of rounding_s (%d)",
						train.Name(), time, call.Station, step))
				break
			}
		}
	}
	return warnings
}

// OffPlanOnDates is [OffBookings] and [OffRounding] for every date of a period. Each warning stands once.
func OffPlanOnDates(period trains.Period) (warnings []string) {
	defer period.Railway.ServeWholePlan()
	known := map[string][]string{}
	datesOf := map[string][]plan.Date{}
	for _, date := range period.Dates() {
		period.Railway.ServeDate(date)
		key := fmt.Sprintf("%p", period.RollOn(date))
		for _, booking := range period.Railway.Bookings {
			key += "\n" + booking.Number
		}
		if _, isKnown := known[key]; !isKnown {
			day := &trains.Timetable{Railway: period.Railway, Trains: period.RollOn(date).Trains}
			known[key] = slices.Concat(OffBookings(day, []plan.Day{0}), OffRounding(day))
		}
		for _, warning := range known[key] {
			if datesOf[warning] == nil {
				warnings = append(warnings, warning)
			}
			datesOf[warning] = append(datesOf[warning], date)
		}
	}
	for i, warning := range warnings {
		warnings[i] = fmt.Sprintf("on %s, %s", dates.Some(words.Printer{}, datesOf[warning]), warning)
	}
	return warnings
}
