package trains

import (
	"cmp"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Side is one of the two of a connection.
type Side int

// The sides.
const (
	Arriving Side = iota
	Leaving
)

// StopsFor yields the calls at which a service can take part in a connection.
func StopsFor(c plan.Connection, side Side, service *railway.Service) iter.Seq[int] {
	pattern := [2]string{c.FromPattern, c.ToPattern}[side]
	direction := [2]plan.Direction{c.FromDirection, c.ToDirection}[side]
	visit := [2]int{c.FromVisit, c.ToVisit}[side]
	isMeant := service.Pattern == pattern && slices.Contains(direction.Each(), service.Direction)
	return func(yield func(int) bool) {
		if !isMeant {
			return
		}
		for i, call := range service.Calls {
			// No train arrives at its origin, or leaves its terminus.
			hasSide := (side == Arriving && i > 0) || (side == Leaving && i < len(service.Calls)-1)
			isThere := call.Stop && service.Railway().Stations[call.Station].ID == c.Station
			if hasSide && isThere && (visit == 0 || visit == max(service.Visit(i), 1)) && !yield(i) {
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
func Transfers(c plan.Connection, side Side, list []Train) iter.Seq[Transfer] {
	return func(yield func(Transfer) bool) {
		for n := range list {
			for call := range StopsFor(c, side, list[n].Service) {
				if call <= list[n].Last()-int(side) && !yield(Transfer{c, &list[n], call}) {
					return
				}
			}
		}
	}
}

// WithOnward returns the timetable's own trains, and those of other days that any of them could connect with.
func (t *Timetable) WithOnward() []Train {
	longestWaitS := 0
	for _, c := range t.Railway.Plan.Connections {
		longestWaitS = max(longestWaitS, c.MaxS)
	}
	hours := Hours(t.Trains)
	hours.End += plan.Time(longestWaitS)
	return slices.Concat(t.Trains, t.Around(hours))
}

// Connections counts those that are made, and lists the arrivals that miss theirs.
func (t *Timetable) Connections() (made int, missed []Transfer) {
	for in, onward := range t.EachConnection {
		if onward != nil {
			made++
		} else {
			missed = append(missed, in)
		}
	}
	return made, missed
}

// EachConnection yields each arrival that should make a connection, and a train that it connects with, or nil.
//
// A train that comes to the station more than once needs to connect on only one of its visits.
// If it does so on none, it is the first that is missed.
func (t *Timetable) EachConnection(yield func(Transfer, *Train) bool) {
	others := t.WithOnward()
	for _, c := range t.Railway.Plan.Connections {
		for in, onward := range t.connectionsOf(c, others) {
			if !yield(in, onward) {
				return
			}
		}
	}
}

// ConnectionWeight sums the weights of the connections that are made.
func (t *Timetable) ConnectionWeight() (weight int) {
	others := t.WithOnward()
	for _, c := range t.Railway.Plan.Connections {
		for _, onward := range t.connectionsOf(c, others) {
			if onward != nil {
				weight += cmp.Or(c.Weight, 1)
			}
		}
	}
	return weight
}

func (t *Timetable) connectionsOf(c plan.Connection, others []Train) iter.Seq2[Transfer, *Train] {
	departures := slices.Collect(Transfers(c, Leaving, others))
	onwardOf := func(in Transfer) *Train {
		for _, out := range departures {
			waitS := int(out.Train.Calls[out.Call].Departure - in.Train.Calls[in.Call].Arrival)
			if waitS >= c.MinS && waitS <= c.MaxS {
				return out.Train
			}
		}
		return nil
	}
	return func(yield func(Transfer, *Train) bool) {
		for n := range t.Trains {
			visits := slices.Collect(Transfers(c, Arriving, t.Trains[n:n+1]))
			if len(visits) == 0 {
				continue
			}
			connecting := slices.IndexFunc(visits, func(in Transfer) bool { return onwardOf(in) != nil })
			in := visits[max(connecting, 0)]
			if !yield(in, onwardOf(in)) {
				return
			}
		}
	}
}
