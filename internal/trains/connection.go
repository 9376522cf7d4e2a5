package trains

import (
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// StopsFor yields the calls at which a service can take part in a connection: side 0 arriving, or side 1 leaving.
func StopsFor(c plan.Connection, side int, service *railway.Service) iter.Seq[int] {
	pattern := [2]string{c.FromPattern, c.ToPattern}[side]
	direction := [2]plan.Direction{c.FromDirection, c.ToDirection}[side]
	return func(yield func(int) bool) {
		for i := 1 - side; i < len(service.Calls)-side && service.Pattern == pattern &&
			slices.Contains(direction.Each(), service.Direction); i++ {
			if call := service.Calls[i]; call.Stop && service.Railway().Stations[call.Station].ID == c.Station &&
				!yield(i) {
				return
			}
		}
	}
}

// A Transfer is a call at which a train should make a connection.
type Transfer struct {
	plan.Connection
	Train *Train
	Call  int
}

// Transfers yields the running calls on one side of a connection.
func Transfers(c plan.Connection, side int, list []Train) iter.Seq[Transfer] {
	return func(yield func(Transfer) bool) {
		for n := range list {
			for call := range StopsFor(c, side, list[n].Service) {
				if call <= list[n].Last()-side && !yield(Transfer{c, &list[n], call}) {
					return
				}
			}
		}
	}
}

// Connections yields each arrival that should make a connection, and a train that it connects with, or nil.
func (t *Timetable) Connections(yield func(Transfer, *Train) bool) {
	for _, c := range t.Railway.Plan.Connections {
		onward := slices.Collect(Transfers(c, 1, slices.Concat(t.Trains, t.Beside())))
		for in := range Transfers(c, 0, t.Trains) {
			var made *Train
			if at := slices.IndexFunc(onward, func(out Transfer) bool {
				waitS := int(out.Train.Calls[out.Call].Departure - in.Train.Calls[in.Call].Arrival)
				return waitS >= c.MinS && waitS <= c.MaxS
			}); at >= 0 {
				made = onward[at].Train
			}
			if !yield(in, made) {
				return
			}
		}
	}
}
