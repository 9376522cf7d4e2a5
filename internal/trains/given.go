package trains

import (
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Source is a timetable by its ids, with nothing yet checked. Package timetable documents its parts.
type Source struct {
	Plan               *plan.Plan
	Trains, Neighbours []Given
	// OtherDays are the trains that have a DayOffset.
	OtherDays   []Given
	Exceptions  []Exception
	Rescheduled bool
	Incidents   []Incident
}

// Add puts a train among the timetable's own, or among those of other days.
func (s *Source) Add(train Given) {
	if train.DayOffset == 0 {
		s.Trains = append(s.Trains, train)
	} else {
		s.OtherDays = append(s.OtherDays, train)
	}
}

// A Given train has the times of its own day, and its cancelled calls too.
type Given struct {
	Number, Pattern string
	Type, Vehicle   string
	Direction       plan.Direction
	Day             plan.Day
	// DayOffset is by how many days a train of a daily timetable is later than the timetable's own.
	DayOffset      int
	PlannedVehicle string
	Empty          bool
	Calls          []Call
}

// A Call is a train at a station.
type Call struct {
	Station                          string
	Kind                             Kind
	Arrival, Departure               plan.Time
	Track, LineTrack                 int // 0 where none is given
	PlannedArrival, PlannedDeparture plan.Time
	PlannedTrack, PlannedLineTrack   int // 0 where it is the track itself, or is not known
}

// Kind is what a train does at a station.
type Kind string

// The kinds of call.
const (
	Stop      Kind = "stop"
	Pass      Kind = "pass"
	Hold      Kind = "hold"
	Cancelled Kind = "cancelled"
)

// Running returns the span of the calls that are not cancelled.
func (g *Given) Running() (first, end int) {
	first = max(slices.IndexFunc(g.Calls, func(c Call) bool { return c.Kind != Cancelled }), 0)
	for end = first; end < len(g.Calls) && g.Calls[end].Kind != Cancelled; {
		end++
	}
	return first, end
}
