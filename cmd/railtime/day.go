package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A dayChoice is what --day says: a day of the week, or a date.
type dayChoice struct {
	day  plan.Day
	date plan.Date
	// period is the timetable from which the date was taken.
	period *timetable.Timetable
}

func (c dayChoice) MarshalText() ([]byte, error) {
	return []byte(c.day.String() + c.date.String()), nil
}

func (c *dayChoice) UnmarshalText(text []byte) error {
	*c = dayChoice{}
	dayErr := c.day.UnmarshalText(text)
	if dayErr == nil {
		return nil
	}
	dateErr := c.date.UnmarshalText(text)
	if errors.Is(dateErr, table.ErrNoDate) {
		return fmt.Errorf("%w, or a date such as 2027-03-02", dayErr)
	}
	return dateErr
}

func (a *app) addDayFlag(cmd *cobra.Command) {
	cmd.Flags().TextVar(&a.dayChoice, "day", dayChoice{},
		"the `day` to work on: a date such as 2027-03-02, or a day of the usual week")
}

// takesPeriod reports whether a command works on every date of a timetable, if it is given no day.
func takesPeriod(cmd *cobra.Command) bool {
	return slices.Contains([]string{"check", "export", "insert"}, cmd.Name())
}

// unfolds reports whether a command takes --day for a daily timetable, and for a day with no trains.
func unfolds(cmd *cobra.Command) bool { return cmd.Name() == "reschedule" }

// atDay returns what a command works on. For a date that is the date among those around it, and --day then becomes
// the day that it has there.
func (a *app) atDay(cmd *cobra.Command, t *timetable.Timetable) (_ *timetable.Timetable, err error) {
	switch {
	case a.date != 0:
		a.period = t
		t, a.day, err = t.Around(a.date)
		return t, err
	case a.day != 0 && !unfolds(cmd) && !slices.Contains(t.Days(), a.day):
		return nil, fmt.Errorf("%s has no trains that name %v; leave out --day, or give one of its days",
			a.timetablePath, a.day)
	case !t.IsDated() || (takesPeriod(cmd) && !t.Rescheduled):
		return t, nil
	}
	a.period = t
	if a.day == 0 {
		a.noteUsual()
	}
	return t.Usual(), nil
}

func (a *app) noteUsual() {
	a.note("note: the plan has dates, and this is its usual week; for one date, give it with --day")
}

// plainDay narrows a timetable for a command that needs nothing of the days around.
func (a *app) plainDay(t *timetable.Timetable) (*timetable.Timetable, error) {
	switch {
	case a.date != 0:
		return t.OnDate(a.date)
	case a.day != 0 && t.Days()[0] == 0:
		return nil, fmt.Errorf("the timetable has no trains that name %v; leave out --day", a.day)
	case a.day != 0:
		return t.On(a.day), nil
	}
	return t.Usual(), nil
}

// chosenDay narrows a timetable to --day, if that is given. The other days' trains stay in its way.
func (a *app) chosenDay(t *timetable.Timetable) *timetable.Timetable {
	if a.day != 0 || a.date != 0 {
		a.protect("timetable, which has other days too", a.timetablePath)
	}
	if a.day == 0 {
		return t
	}
	return t.On(a.day)
}

// asPlainDay returns the trains of a chosen date, as a day that names no other.
func (a *app) asPlainDay(t *timetable.Timetable) (*timetable.Timetable, error) {
	if a.date == 0 || a.day == 0 {
		return t, nil
	}
	if a.period.Rescheduled || t.Rescheduled {
		return t.OnDate(a.date)
	}
	whole := *a.period
	whole.Incidents = t.Incidents
	return whole.OnDate(a.date)
}

// toWrite gives a rescheduled date as a plain day, unless the dates around have a part in it.
func (a *app) toWrite(late *timetable.Timetable) (*timetable.Timetable, error) {
	if a.period != nil && !a.period.Rescheduled {
		a.protect("timetable, which has other dates too", a.timetablePath)
	}
	isOfOtherDay := func(change timetable.Change) bool { return change.Day != a.day }
	passesMidnight := func(train timetable.Train) bool {
		return train.Calls[len(train.Calls)-1].Departure >= trains.Day
	}
	if slices.ContainsFunc(late.Changes, isOfOtherDay) || slices.ContainsFunc(late.Trains, passesMidnight) {
		return late, nil
	}
	return a.asPlainDay(late)
}
