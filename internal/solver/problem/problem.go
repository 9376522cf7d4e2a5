// Package problem states what every method of timing trains solves: trains as chains of events, their claims
// on the network, and links between the events of different trains.
//
// A choice of station track, of a section's track or of the wrong line is an alternative within the problem.
// Time is one axis, so a train of another day is a train like any other, with times before 0 or after 24 hours.
package problem

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Problem is trains that must all run, with the least lateness.
type Problem struct {
	Network *model.Network
	Trains  []Train
	// Events before Now have happened. All others happen at Now or later.
	Now           int
	Closures      []model.Closure
	TrackClosures []model.TrackClosure
	// WrongLine lets a train take the wrong line while its own is closed. One that is given on it may stay
	// there in any case.
	WrongLine bool

	// Links are those that no turnaround implies, such as a connection that is held. See [Problem.AllLinks].
	Links       []Link
	Turnarounds []Turnaround
	// Sidings are those that may fill up.
	Sidings []Sidings

	// KeepOrder asks for the first valid answer, in which trains keep their order wherever they can.
	KeepOrder bool
	// Start, if set, holds the paths to search from, in place of the trains' own.
	Start []model.Path
	// GiveUp ends the search for a first answer early, where it is likely that there is none.
	GiveUp bool
}

// A TrainID is an index into a problem's Trains.
type TrainID int

// NoTrain stands for the start or the end of a vehicle's day.
const NoTrain TrainID = -1

// A Train is a trip as it stands, which may clash with others, and what is asked of it.
type Train struct {
	model.Trip
	Terms []Terms // for each visit
	Slow  []model.Slow
	// JourneyUnder, if set, is more than the time from the first departure to the last arrival.
	JourneyUnder int
	// Frozen trains keep all their times.
	Frozen bool
	// MayCrawl lifts the limit on how long a leg may take.
	MayCrawl bool
}

// Terms are what is asked of a train at one call.
type Terms struct {
	Planned   model.Visit
	Dwell     int
	NotBefore int // for the departure
	Weight    int // of each second by which the arrival is later than planned
	// Limit, if set, is an arrival time beyond which each second outweighs any lateness.
	Limit int
	// NoHold is set where the train is too near to stop.
	NoHold bool
	// LeaveBy, if set, is the first second at which it is too late to depart.
	LeaveBy int
	// Arrive, if set, is when the train may arrive.
	Arrive model.Interval
	// LeaveWeight is the cost of each second by which the departure is later than planned.
	LeaveWeight int
	// Step rounds the times if the train stands.
	Step model.Step
}

// Freeze returns a train that keeps its times and tracks.
func Freeze(trip model.Trip) Train {
	train := Train{Trip: trip, Terms: make([]Terms, len(trip.Path)), Frozen: true}
	for i, visit := range trip.Path {
		train.Terms[i].Planned = visit
	}
	return train
}

// IsOnPlan reports whether a path has the train's planned times.
func (t *Train) IsOnPlan(path model.Path) bool {
	return slices.EqualFunc(path, t.Terms, func(visit model.Visit, terms Terms) bool {
		return model.SameTimes(visit, terms.Planned)
	})
}

// Lateness is the weighted seconds by which a path arrives later than planned.
func (t *Train) Lateness(path model.Path) (total int64) {
	for i, terms := range t.Terms {
		total += int64(terms.Weight) * int64(max(path[i].Arrive-terms.Planned.Arrive, 0))
	}
	return total
}

// Lateness sums that of each train's path.
func (p *Problem) Lateness(paths []model.Path) (total int64) {
	for t, path := range paths {
		total += p.Trains[t].Lateness(path)
	}
	return total
}

// Given returns the paths as they stand.
func (p *Problem) Given() []model.Path {
	paths := make([]model.Path, len(p.Trains))
	for t, train := range p.Trains {
		paths[t] = train.Path
	}
	return paths
}

// Starts returns the paths to search from.
func (p *Problem) Starts() []model.Path {
	if p.Start == nil {
		return p.Given()
	}
	return p.Start
}

// Pools groups each station's tracks. It sets apart any that is closed at some time, or that a train must have.
func (p *Problem) Pools() [][]model.Pool {
	type place struct{ station, track int }
	isApart := map[place]bool{}
	for _, closure := range p.TrackClosures {
		isApart[place{closure.Station, closure.Track}] = true
	}
	for _, train := range p.Trains {
		for _, call := range train.Service.Calls {
			if call.IsConfined {
				isApart[place{call.Station, call.SoleTrack()}] = true
			}
		}
	}
	return p.Network.Pools(func(station, track int) bool { return isApart[place{station, track}] })
}
