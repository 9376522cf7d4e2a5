// Package exact keeps every train, and chooses their orders, holds and tracks for the least lateness.
//
// A branch and bound over conflicts proves small problems, and solves the neighbourhoods of a large
// neighbourhood search on the rest. Both count steps, so the answer is the same on any machine.
package exact

import "github.com/railtime/railtime/internal/solver/model"

// A Problem is trains that must all run, with the least lateness.
type Problem struct {
	Network *model.Network
	Trains  []Train
	// Events before Now have happened. All others happen at Now or later.
	Now           int
	Closures      []model.Closure
	TrackClosures []model.TrackClosure
	// KeepOrder asks for the first valid answer, in which trains keep their order wherever they can.
	KeepOrder bool
	// Turns join the trains of each vehicle.
	Turns []Turn
	// Yards are the stations whose sidings may fill up.
	Yards []Yard
	// WrongLine lets trains take it. One that is given on it may stay there in any case.
	WrongLine bool
	// Start, if set, holds the paths to search from, in place of the trains' own.
	Start []model.Path
	// GiveUp ends the search for a first answer early, where it is likely that there is none.
	GiveUp bool
}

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

// A Turn is a vehicle going from one train's terminus to another's origin.
type Turn struct {
	From, To int
	Seconds  int // from the arrival to the departure
	// Stays is true if it keeps its track, and false if it goes to a siding.
	Stays bool
	// Handover is the time for which a vehicle that stays belongs to neither train.
	Handover int
}

// A Yard is the sidings of one station on one day.
type Yard struct {
	Room   int
	Spells []Spell
}

// A Spell is a vehicle in a siding, from the end of one train to the start of another. Either is -1 if there is none.
type Spell struct{ After, Before int }
