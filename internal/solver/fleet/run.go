package fleet

import "github.com/railtime/railtime/internal/solver/model"

// A Train is a trip that needs a vehicle. The Track of each of its visits is a pool.
type Train struct {
	model.Trip
	// Owner is the caller's name for it.
	Owner int
	// A booked train keeps its tracks, and cannot be cut to mend a fault.
	IsBooked bool
	// These are set where the time of taking the first track is given, or that of freeing the last.
	KeepsArrival, KeepsDeparture bool
	// In a revision it keeps the tracks and the vehicle that it had, wherever it can. Vehicles count from 1.
	FormerPath    model.Path
	FormerVehicle int
}

// A runID is an index into a yard's runs.
type runID int

const noRun runID = -1

// A run is a train or an empty run, with what its vehicle does before and after.
type run struct {
	Train
	before, next runID
	// first and last are the stands that cover its two ends.
	first, last stand
	emptyMetres int
	isEmpty     bool
}

func (r *run) stock() int         { return r.Service.Stock }
func (r *run) origin() int        { return r.Service.Calls[0].Station }
func (r *run) lastCall() int      { return len(r.Path) - 1 }
func (r *run) terminus() int      { return r.Service.Calls[r.lastCall()].Station }
func (r *run) start() model.Visit { return r.Path[0] }
func (r *run) end() model.Visit   { return r.Path[r.lastCall()] }

// A Fault is a rule of vehicles that cannot be kept, and the train that it is laid to.
type Fault struct {
	Kind    FaultKind
	Train   Train
	Station int
}

// A FaultKind says what a train lacks.
type FaultKind int

// The kinds of fault.
const (
	// NoVehicle is for a train that would need one more than the fleet has.
	NoVehicle FaultKind = iota
	// NoRoomBefore is for a train whose vehicle has nowhere to wait for it, and no way to get there.
	NoRoomBefore
	// NoRoomAfter is for a train whose vehicle has nowhere to go afterwards.
	NoRoomAfter
)

// An Outcome sums up the work of the vehicles.
type Outcome struct {
	Vehicles    int
	EmptyMetres int
	// Faults are in order of time. There is about one for each train that would have to be cut.
	Faults []Fault
}
