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

// A transfer is a call at which a train should make a connection.
type transfer struct {
	plan.Connection
	train *trains.Train
	call  int
}

func (t transfer) missed() MissedConnection {
	return MissedConnection{t.train.Number, t.train.Day, t.Station, t.train.GivenCall(t.call).Arrival, t.ToPattern}
}

// transfers yields the running calls on one side of a connection.
func transfers(c plan.Connection, side int, list []trains.Train) iter.Seq[transfer] {
	return func(yield func(transfer) bool) {
		for n := range list {
			for call := range stopsFor(c, side, list[n].Service) {
				if call <= list[n].Last()-side && !yield(transfer{c, &list[n], call}) {
					return
				}
			}
		}
	}
}

func unmade(t *trains.Timetable) (made int, missed []transfer) {
	for _, c := range t.Railway.Plan.Connections {
		onward := slices.Collect(transfers(c, 1, slices.Concat(t.Trains, t.Beside())))
		for in := range transfers(c, 0, t.Trains) {
			if slices.ContainsFunc(onward, func(out transfer) bool { return in.waitS(out) >= c.MinS && in.waitS(out) <= c.MaxS }) {
				made++
			} else {
				missed = append(missed, in)
			}
		}
	}
	return made, missed
}

func (t transfer) waitS(onward transfer) int {
	return int(onward.train.Calls[onward.call].Departure - t.train.Calls[t.call].Arrival)
}

func connections(t *trains.Timetable) (made int, missed []MissedConnection) {
	made, list := unmade(t)
	for _, in := range list {
		missed = append(missed, in.missed())
	}
	return made, missed
}
