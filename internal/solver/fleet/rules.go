// Package fleet finds the vehicles for a day's trains: which one works each train, where it waits in between and
// at night, and the empty runs that take it there.
//
// The trains keep their times. Empty runs and waiting vehicles are fitted into the room that they leave, so the
// work of the vehicles follows from the trains alone, and a search need not carry it from move to move.
package fleet

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// Rules are the vehicles that there are, and what they may do. A limit of [model.Never] is none.
type Rules struct {
	// Counted is false where vehicles limit nothing, and only guide the choice of tracks.
	Counted             bool
	Vehicles            []int // by Stock
	Sidings, Turnaround []int // by station
	// EmptyRuns is nil unless vehicles may run empty.
	// Then each station must end the day with those that it started with.
	EmptyRuns map[Way]*EmptyRun
	// Period is the time from one day to the next, or 0 for a day that stands alone.
	Period int
	// Step rounds the time at which one train hands its track to the next.
	Step model.Step
	// Week is set for a day that has other days around it, which differ.
	Week *Week
}

// Unlimited returns the rules for so many kinds of vehicle and stations, where nothing is short.
func Unlimited(kinds, stations int) Rules {
	return Rules{
		Vehicles:   slices.Repeat([]int{model.Never}, kinds),
		Sidings:    slices.Repeat([]int{model.Never}, stations),
		Turnaround: make([]int, stations),
	}
}

// A Way is from one station to another, for one kind of vehicle.
type Way struct{ Stock, From, To int }

// An EmptyRun is how a vehicle goes one way with no passengers.
type EmptyRun struct {
	Service *model.Service
	Metres  int
}

// A Week is what the other days ask of the vehicles.
type Week struct {
	// Days go round. The day that is being planned takes the place of each one that is in Own.
	Days []Stabling
	Own  []int
	// Berths are the only tracks on which vehicles spend the night, since every day must find them there.
	Berths []Berth
}

// A Berth is a station track on which a vehicle stands every night. It passes from one day to the next at Handover.
// The track must have a pool to itself.
type Berth struct{ Stock, Station, Track, Handover int }

// A Stabling says where and when the duties of a day start and end.
type Stabling struct {
	// Starts are by time. The time of an end is when its vehicle could leave again.
	Starts, Ends []Presence
}

// A Presence is a vehicle at a station.
type Presence struct{ Stock, Station, Time int }

// IsShortOfRoom reports whether any vehicle may have to wait on a station track.
func (r *Rules) IsShortOfRoom() bool {
	for station := range r.Sidings {
		if r.Counted && !r.hasAmpleSidings(station) {
			return true
		}
	}
	return false
}

// hasAmpleSidings reports whether a station could hold every vehicle.
func (r *Rules) hasAmpleSidings(station int) bool {
	all := 0
	for _, vehicles := range r.Vehicles {
		all = min(all+vehicles, model.Never)
	}
	return r.Sidings[station] >= all
}

// Reach bounds how long before the first train, or after the last, an empty run is about.
func (r *Rules) Reach(maxExtra int) (seconds int) {
	for way, run := range r.EmptyRuns {
		turn := max(r.Turnaround[way.From], r.Turnaround[way.To])
		seconds = max(seconds, run.Service.Unhindered(0).Journey()+maxExtra+turn+longestWaitForPath)
	}
	return seconds
}
