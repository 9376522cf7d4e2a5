package timetable

import (
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
)

// OffPlan says in words where a timetable is not what its plan books or rounds: a booked train that is missing
// or beyond its tolerance, and a time that is off the rounding. None of these is a conflict.
// A rescheduled train is judged by its planned times. The error is that of [Timetable.Validate].
func OffPlan(t *Timetable) ([]string, error) {
	resolved, err := t.resolve()
	if err != nil {
		return nil, err
	}
	days := railway.DaysOf(nil, resolved.Weekly())
	if len(t.Neighbours) > 0 { // it is one day of a week
		days = t.Days()
	}
	warnings := slices.Concat(check.OffBookings(resolved, days), check.OffRounding(resolved))
	if !t.isWholePeriod() {
		return warnings, nil
	}
	period, err := trains.PeriodOf(t.source())
	if err != nil {
		return nil, err
	}
	return slices.Concat(period.Railway.DateWarnings(), check.OffPlanOnDates(period)), nil
}
