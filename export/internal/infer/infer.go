// Package infer works out from a published timetable what its railway must have: the tracks of each section and
// station, and each section's headway. It also chooses the passing times that the timetable leaves open.
//
// It prefers the smallest railway on which the published times stand. A train is moved only if it is one of a few
// odd pairs, or if no railway would do.
package infer

import (
	"math/big"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/model"
)

// Headways are whole steps, from the least up to the usual one.
const (
	UsualHeadwayS = 180
	leastHeadwayS = 60
	headwayStepS  = 30
)

const dayS = 24 * 3600

// A Train is one trip. [Tracks] fills in what is not published.
type Train struct {
	Number  string
	Service *railway.Service
	Calls   []Call
	// Dates has a bit for each date on which it runs. With nil it runs every day.
	Dates *big.Int
	// EveryS is set where the feed gives only a frequency, so that its times are free to move.
	EveryS int

	// IsRetimed is set if its passing times are not spread evenly.
	IsRetimed bool
	// ShiftS is how far the whole train had to move, and IsSetAside is set if no move would do.
	// Either was for the train Against, on Section.
	ShiftS     int
	IsSetAside bool
	Against    *Train
	Section    int

	runs []*run
}

// A Call has its times in seconds of the train's own day, before any shift.
type Call struct {
	Arrival, Departure int
	IsPublished        bool
	// Platform is empty where the feed does not tell a station's platforms apart.
	Platform         string
	Track, LineTrack int
}

// Stands marks the calls at which the train stands.
func (t *Train) Stands() []bool {
	stands := t.Service.Stops()
	for i, call := range t.Calls {
		stands[i] = stands[i] || call.Departure > call.Arrival
	}
	return stands
}

// Published marks the calls whose times the feed gives.
func (t *Train) Published() []bool {
	published := make([]bool, len(t.Calls))
	for i, call := range t.Calls {
		published[i] = call.IsPublished
	}
	return published
}

// runsWith reports whether there is a date on which the train runs, with another train so many days later.
func (t *Train) runsWith(other *Train, days int) bool {
	if t.Dates == nil || other.Dates == nil {
		return true
	}
	earlier := t.Dates
	later := other.Dates
	if days < 0 {
		earlier, later = later, earlier
	}
	moved := new(big.Int).Lsh(earlier, uint(model.Abs(days)))
	return moved.And(moved, later).Sign() != 0
}

// spreadPasses gives the passing times that a booked train would have, so that most need not be booked.
func (t *Train) spreadPasses(rail *railway.Network) {
	booking := dispatch.Booking{Service: rail.Model().Service(t.Service, railway.FlatOut)}
	for _, call := range t.Calls {
		if call.IsPublished {
			booking.Times = append(booking.Times, call.Arrival, call.Departure)
		} else {
			booking.Times = append(booking.Times, -1, -1)
		}
	}
	for i, visit := range booking.Nominal() {
		t.Calls[i].Arrival = visit.Arrive
		t.Calls[i].Departure = visit.Depart
	}
}

// Found is what the railway must have, by the index of each section and station.
type Found struct {
	Sections []Section
	Stations []Station
}

// Tracks finds the railway for some trains, and gives each call its times and tracks. Of the given railway it
// takes only the routes and the running times.
func Tracks(rail *railway.Network, trains []*Train) Found {
	const rounds = 4
	ways := newWays(rail, trains)
	ways.moveMadeUp(trains)
	ways.moveOddPairs(trains)
	for range rounds {
		ways.chooseLanes()
		for _, train := range trains {
			train.retime()
		}
	}
	ways.chooseLanes()
	ways.resolveClashes()
	found := Found{Sections: ways.sections(rail.Settings.ClearanceS)}
	found.Stations = stations(rail, trains)
	return found
}

// A span is a train's use of a section or a station, on its own day.
type span struct {
	train       *Train
	from, until int
}

// A meeting is two spans that are near each other. The second is of so many days after the first.
type meeting struct{ first, second, days int }

// meetings lists the spans that start within some seconds of another's end, on any date that both are there.
func meetings(spans []span, reachS int) (found []meeting) {
	order := make([]int, len(spans))
	for i := range order {
		order[i] = i
	}
	clock := func(i int) int { return model.Modulo(spans[i].from, dayS) }
	slices.SortStableFunc(order, func(a, b int) int { return clock(a) - clock(b) })
	for place, i := range order {
		first := spans[i]
		for step := 1; step < len(order); step++ {
			j := order[(place+step)%len(order)]
			laterS := clock(j) - clock(i) + (place+step)/len(order)*dayS
			if first.from+laterS >= first.until+reachS {
				break
			}
			days := (first.from + laterS - spans[j].from) / dayS
			if first.train != spans[j].train && first.train.runsWith(spans[j].train, days) {
				found = append(found, meeting{i, j, days})
			}
		}
	}
	return found
}
