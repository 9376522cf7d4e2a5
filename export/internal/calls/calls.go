// Package calls defines the table of calls, which the CSV and the workbook share.
package calls

import (
	"slices"
	"strconv"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Column has exactly one of its functions set.
type Column struct {
	Header  string
	Text    func(*timetable.Train, *timetable.Call) string
	Time    func(*timetable.Call) plan.Time
	Number  func(*timetable.Call) int
	OfTrain func(*timetable.Train) int
}

// NumberIn returns the column's number for one call. It is 0 if the cell is empty, or holds no number.
func (c Column) NumberIn(train *timetable.Train, call *timetable.Call) int {
	switch {
	case c.Number != nil:
		return c.Number(call)
	case c.OfTrain != nil:
		return c.OfTrain(train)
	}
	return 0
}

// Format writes the column's value for one call as text.
func (c Column) Format(train *timetable.Train, call *timetable.Call) string {
	switch {
	case c.Time != nil:
		return c.Time(call).String()
	case c.Text != nil:
		return c.Text(train, call)
	case c.NumberIn(train, call) == 0:
		return ""
	}
	return strconv.Itoa(c.NumberIn(train, call))
}

// Weekly reports whether a timetable's trains name their days.
func Weekly(t *timetable.Timetable) bool { return !slices.Contains(t.Days(), 0) }

// Trains lists those that have rows: the timetable's own, and then those of other days.
func Trains(t *timetable.Timetable) []timetable.Train { return slices.Concat(t.Trains, t.OtherDays) }

// columnsOf lists the columns that a timetable needs.
func columnsOf(t *timetable.Timetable) []Column {
	type (
		train = *timetable.Train
		call  = *timetable.Call
	)
	columns := []Column{
		{Header: "train", Text: func(t train, _ call) string { return t.Number }},
		{Header: "pattern", Text: func(t train, _ call) string { return t.Pattern }},
		{Header: "direction", Text: func(t train, _ call) string { return string(t.Direction) }},
		{Header: "station", Text: func(_ train, c call) string { return c.Station }},
		{Header: "call", Text: func(_ train, c call) string { return string(c.Kind) }},
		{Header: "arrival", Time: func(c call) plan.Time { return c.Arrival }},
		{Header: "departure", Time: func(c call) plan.Time { return c.Departure }},
		{Header: "track", Number: func(c call) int { return c.Track }},
	}
	listed := Trains(t)
	addIfUsed := func(column Column) {
		for i := range listed {
			train := &listed[i]
			for n := range train.Calls {
				if column.Format(train, &train.Calls[n]) != "" {
					columns = append(columns, column)
					return
				}
			}
		}
	}
	addIfUsed(Column{Header: "line_track", Number: func(c call) int { return c.LineTrack }})
	addIfUsed(Column{Header: "vehicle", Text: func(t train, _ call) string { return t.Vehicle }})
	addIfUsed(Column{Header: "type", Text: func(t train, _ call) string { return t.Type }})
	addIfUsed(Column{Header: "empty", OfTrain: oneIfEmpty})
	if t.Rescheduled {
		columns = append(columns,
			Column{Header: "planned_arrival", Time: func(c call) plan.Time { return c.PlannedArrival }},
			Column{Header: "planned_departure", Time: func(c call) plan.Time { return c.PlannedDeparture }})
	}
	if Weekly(t) {
		columns = append(columns, Column{Header: "day", Text: func(t train, _ call) string { return t.Day.String() }})
	}
	addIfUsed(Column{Header: "day_offset", OfTrain: func(t train) int { return t.DayOffset }})
	addIfUsed(Column{Header: "planned_track", Number: func(c call) int { return c.PlannedTrack }})
	addIfUsed(Column{Header: "planned_line_track", Number: func(c call) int { return c.PlannedLineTrack }})
	addIfUsed(Column{Header: "planned_vehicle", Text: func(t train, _ call) string { return t.PlannedVehicle }})
	return columns
}

func oneIfEmpty(train *timetable.Train) int {
	if train.Empty {
		return 1
	}
	return 0
}

// Changed reports whether a call of a rescheduled timetable is cancelled or off its planned times.
func Changed(call timetable.Call) bool {
	return call.Kind == timetable.Cancelled || call.Arrival != call.PlannedArrival || call.Departure != call.PlannedDeparture
}
