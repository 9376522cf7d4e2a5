// Package calls defines the table of calls, which the CSV and the workbook share.
package calls

import (
	"slices"
	"strconv"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Column has exactly one of its three functions set.
type Column struct {
	Header string
	Text   func(*timetable.Train, *timetable.Call) string
	Time   func(*timetable.Call) plan.Time
	Number func(*timetable.Call) int
}

// Format writes the column's value for one call as text.
func (c Column) Format(train *timetable.Train, call *timetable.Call) string {
	switch {
	case c.Time != nil:
		return c.Time(call).String()
	case c.Number != nil && c.Number(call) == 0:
		return ""
	case c.Number != nil:
		return strconv.Itoa(c.Number(call))
	}
	return c.Text(train, call)
}

// Weekly reports whether a timetable's trains name their days.
func Weekly(t *timetable.Timetable) bool { return !slices.Contains(t.Days(), 0) }

// Columns lists the columns that a timetable needs.
func Columns(t *timetable.Timetable) []Column {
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
	if slices.ContainsFunc(t.Trains, func(t timetable.Train) bool {
		return slices.ContainsFunc(t.Calls, func(c timetable.Call) bool { return c.LineTrack != 0 })
	}) {
		columns = append(columns, Column{Header: "line_track", Number: func(c call) int { return c.LineTrack }})
	}
	if slices.ContainsFunc(t.Trains, func(t timetable.Train) bool { return t.Vehicle != "" }) {
		columns = append(columns, Column{Header: "vehicle", Text: func(t train, _ call) string { return t.Vehicle }})
	}
	if slices.ContainsFunc(t.Trains, func(t timetable.Train) bool { return t.Type != "" }) {
		columns = append(columns, Column{Header: "type", Text: func(t train, _ call) string { return t.Type }})
	}
	if t.Rescheduled {
		columns = append(columns,
			Column{Header: "planned_arrival", Time: func(c call) plan.Time { return c.PlannedArrival }},
			Column{Header: "planned_departure", Time: func(c call) plan.Time { return c.PlannedDeparture }})
	}
	if Weekly(t) {
		columns = append(columns, Column{Header: "day", Text: func(t train, _ call) string { return t.Day.String() }})
	}
	return columns
}

// Changed reports whether a call of a rescheduled timetable is cancelled or off its planned times.
func Changed(call timetable.Call) bool {
	return call.Kind == timetable.Cancelled || call.Arrival != call.PlannedArrival || call.Departure != call.PlannedDeparture
}
