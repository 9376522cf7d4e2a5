package solver

// A Dispatch is a rescheduling problem: every train must run, and lateness is to be least.
type Dispatch struct {
	Line   *Line
	Trains []Train
	// Events before Now have happened. All others happen at Now or later.
	Now           int
	Closures      []Closure
	TrackClosures []TrackClosure
	// KeepOrder asks for the first valid answer, in which trains keep their order wherever they can.
	KeepOrder bool
}

// A Train is a trip as it stands, which may clash with others, and what is asked of it.
type Train struct {
	Trip
	Terms []Terms // for each visit
	Slow  []Slow
	// journeyUnder, if set, is more than the time from the first departure to the last arrival.
	journeyUnder int
	// frozen trains keep all their times.
	frozen bool
}

// Terms are what is asked of a train at one call.
type Terms struct {
	Planned   Visit
	Dwell     int
	NotBefore int // for the departure
	Weight    int // of each second by which the arrival is later than planned
	// Limit, if set, is an arrival time beyond which each second outweighs any lateness.
	Limit int
	// NoHold is set where the train is too near to stop.
	NoHold bool
	// leaveBy, if set, is the first second at which it is too late to depart.
	leaveBy int
}

// limitWeight is the cost of a second beyond a limit.
const limitWeight = 1 << 20

// A Closure keeps trains off a section in [From, Until), except those already on it.
type Closure struct {
	Section     int
	Way         Way
	From, Until int
}

// A TrackClosure keeps trains off a station track in [From, Until), except one already on it.
type TrackClosure struct {
	Station, Track int
	From, Until    int
}

// Slow gives a train the running times of another service if it enters a leg in [From, Until).
// With no service it would stall, and must keep out until then.
type Slow struct {
	Leg         int
	From, Until int
	Service     *Service
}

func (z Slow) holdsAt(enter int) bool { return enter >= z.From && enter < z.Until }
