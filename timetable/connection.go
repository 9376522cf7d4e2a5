package timetable

import (
	"fmt"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A MissedConnection is a train that no train of another pattern leaves in time to meet.
type MissedConnection struct {
	Train   string    `json:"train"`
	Day     plan.Day  `json:"day,omitempty"`
	Station string    `json:"station"`
	Arrival plan.Time `json:"arrival"`
	Pattern string    `json:"pattern"` // that it should connect to
}

// String says it in one line.
func (m MissedConnection) String() string {
	return fmt.Sprintf("%s reaches %s at %v, with no connection to %s", railway.OnDay(m.Day, m.Train), m.Station, m.Arrival, m.Pattern)
}

// stopsFor yields the calls at which a service can take part in a connection: side 0 arriving, or side 1 leaving.
func stopsFor(c plan.Connection, side int, service *railway.Service) iter.Seq[int] {
	pattern, direction := [2]string{c.FromPattern, c.ToPattern}[side], [2]plan.Direction{c.FromDirection, c.ToDirection}[side]
	return func(yield func(int) bool) {
		for i := 1 - side; i < len(service.Calls)-side && service.Pattern == pattern && slices.Contains(direction.Each(), service.Direction); i++ {
			if call := service.Calls[i]; call.Stop && service.Railway().Stations[call.Station].ID == c.Station && !yield(i) {
				return
			}
		}
	}
}

func connections(t *trains.Timetable) (made int, missed []MissedConnection) {
	for _, c := range t.Railway.Plan.Connections {
		var departures []plan.Time
		for _, train := range slices.Concat(t.Trains, t.Beside()) {
			for call := range stopsFor(c, 1, train.Service) {
				departures = append(departures, train.Calls[call].Departure)
			}
		}
		for _, train := range t.Trains {
			for call := range stopsFor(c, 0, train.Service) {
				arrival := train.Calls[call].Arrival
				if slices.ContainsFunc(departures, func(d plan.Time) bool { return int(d-arrival) >= c.MinS && int(d-arrival) <= c.MaxS }) {
					made++
				} else {
					missed = append(missed, MissedConnection{train.Number, train.Day, c.Station, arrival - train.Shift, c.ToPattern})
				}
			}
		}
	}
	return made, missed
}
