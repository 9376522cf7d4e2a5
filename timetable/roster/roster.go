// Package roster chains a timetable's trains into the days of as few vehicles as can work them.
//
// A vehicle takes a train of its own type from the station where its last one ended, at least
// turnaround_s after it arrived. It runs empty only where the timetable has an empty run. Under those rules the
// count is the least possible: at each station, a new vehicle is brought out only when none is ready.
package roster

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Roster is the work of every vehicle.
type Roster struct {
	Vehicles []Vehicle `json:"vehicles"`
	// Shunts counts the layovers in which a vehicle has to be moved.
	Shunts int `json:"shunts"`
	// Fleet counts the Vehicles and the Spares.
	Fleet  int     `json:"fleet"`
	Spares []Spare `json:"spares,omitempty"`
	// EmptyRuns would put the vehicles back where the day starts, if it repeats.
	EmptyRuns []EmptyRun `json:"empty_runs,omitempty"`
}

// A Vehicle is one train set, numbered from 1 in order of its first departure.
type Vehicle struct {
	Number    int     `json:"number"`
	Name      string  `json:"name,omitempty"` // in the timetable, if it has one
	TrainType string  `json:"train_type"`
	Trips     []Trip  `json:"trips"`
	Km        float64 `json:"km"`
	EndsAt    string  `json:"ends_at"`
}

// A Trip is one train of the timetable, with the times of its own day.
type Trip struct {
	Train     string    `json:"train"`
	Day       plan.Day  `json:"day,omitempty"`
	From      string    `json:"from"`
	To        string    `json:"to"`
	Departure plan.Time `json:"departure"`
	Arrival   plan.Time `json:"arrival"`
	Km        float64   `json:"km"`
	Empty     bool      `json:"empty,omitempty"`
	// Layover is the wait before the vehicle's next trip, or nil after its last.
	Layover *Layover `json:"layover,omitempty"`
}

// A pool is the vehicles of one type at one station.
type pool struct {
	station   int
	trainType string
}

// A duty is a vehicle's trains, by index.
type duty = []int

// Make returns the roster of the vehicles that the trains name, or else that with the fewest.
// A timetable of a week is rostered as one run of days.
// Where the timetable repeats, a vehicle that is out too late for its next turn needs a spare.
func Make(t *timetable.Timetable) (*Roster, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	rail, running := resolved.Railway, resolved.Running()
	slices.SortStableFunc(running, func(a, b trains.Train) int {
		return cmp.Or(cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure), cmp.Compare(arrival(&a), arrival(&b)))
	})
	duties := given(running)
	fleet := resolved.Fleet()
	if duties == nil {
		duties = trains.Chain(running)
		fleet = resolved.FleetFor(trainsOf(running, duties))
	}
	layovers := layOver(rail, append(slices.Clip(running), resolved.Beside()...), duties)
	roster := &Roster{Vehicles: []Vehicle{}, Fleet: len(fleet), Spares: sparesIn(fleet)}
	for n, duty := range duties {
		vehicle := Vehicle{Number: n + 1, Name: running[duty[0]].Vehicle, TrainType: running[duty[0]].Service.Train.ID}
		metres := 0.0
		for _, t := range duty {
			train := &running[t]
			run := train.Service.Calls[train.Last()].PositionM - train.Service.Calls[0].PositionM
			trip := Trip{
				Train: train.Number, Day: train.Day, From: train.Calls[0].Station, To: train.Calls[train.Last()].Station,
				Departure: train.Calls[0].Departure - train.Shift, Arrival: arrival(train) - train.Shift, Km: math.Round(run) / 1000, Layover: layovers[t],
				Empty: train.Empty,
			}
			if trip.Layover != nil && trip.Layover.Shunt {
				roster.Shunts++
			}
			metres += run
			vehicle.Trips, vehicle.Km, vehicle.EndsAt = append(vehicle.Trips, trip), math.Round(metres)/1000, trip.To
		}
		roster.Vehicles = append(roster.Vehicles, vehicle)
	}
	if resolved.Period() > 0 {
		roster.EmptyRuns = emptyRuns(rail, running, duties)
	}
	return roster, nil
}

func trainsOf(running []trains.Train, duties []duty) [][]*trains.Train {
	lists := make([][]*trains.Train, len(duties))
	for n, duty := range duties {
		for _, t := range duty {
			lists[n] = append(lists[n], &running[t])
		}
	}
	return lists
}

func arrival(t *trains.Train) plan.Time { return t.Calls[t.Last()].Arrival }

// given returns the duties that the timetable names, or nil unless every train has its vehicle.
func given(running []trains.Train) (duties []duty) {
	index := map[string]int{}
	for t, train := range running {
		if train.Vehicle == "" {
			return nil
		}
		if _, known := index[train.Vehicle]; !known {
			index[train.Vehicle], duties = len(duties), append(duties, nil)
		}
		duties[index[train.Vehicle]] = append(duties[index[train.Vehicle]], t)
	}
	return duties
}
