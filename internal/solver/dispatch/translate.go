package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A translation states a problem for annealing: as operations on exclusive resources, with the choice of tracks,
// lanes and holds as routes. It is exact for one train at a time on each section. Where trains may follow,
// a section is cut into blocks. Besides the [Relaxations] it leaves out the cost of a hold beyond the next leg.
//
// Trains whose vehicle keeps its track between them become one chain of operations, so that they share the track.
type translation struct {
	*problem.Problem
	*resources
	bounds [][]exact.Bounds
	// current holds valid paths, which say where the trains under way are.
	current    []model.Path
	operations anneal.Problem
	// chains holds the first of the annealer's trains. The rest are closures.
	chains []chain
	// points holds the operations that an event may start.
	points        map[problem.Event]anneal.Point
	closureEvents []anneal.Event
	calls         int
}

// A chain is one of the annealer's trains.
type chain struct {
	trains   []problem.TrainID
	meanings []meaning // by operation
}

// A place is one call of one train.
type place struct {
	train problem.TrainID
	call  int
}

func (at place) next() place { return place{at.train, at.call + 1} }

func (at place) visitIn(paths []model.Path) *model.Visit { return &paths[at.train][at.call] }

// A meaning says what an operation is in the problem.
type meaning struct {
	place
	// arrives and leaves say which of the call's events the operation starts. A pass starts both.
	arrives, leaves bool
	track           int
	// The rest are of a run over the leg that starts at the call, in one of so many blocks.
	block, blocks int
	lane          uint8 // as a visit's Choice
	standsNext    bool
}

// fixedWeight keeps what has happened, and a closure, in its place. Neither is a hard limit, since the
// translation is not exact.
const fixedWeight = 1 << 12

func translate(p *problem.Problem, bounds [][]exact.Bounds, current []model.Path) *translation {
	x := &translation{
		Problem: p, resources: newResources(p), bounds: bounds, current: current,
		points: map[problem.Event]anneal.Point{},
	}
	keptFor := map[problem.TrainID]problem.Turnaround{}
	isChained := map[problem.TrainID]bool{}
	for _, turn := range p.Turnarounds {
		if turn.KeepsTrack && !x.hasLeft(place{turn.From, p.LastCall(turn.From)}) {
			keptFor[turn.From] = turn
			isChained[turn.To] = true
		}
	}
	for t, train := range p.Trains {
		x.calls += len(train.Path)
		if !isChained[problem.TrainID(t)] {
			x.addChain(problem.TrainID(t), keptFor)
		}
	}
	x.addLinks()
	x.addClosures()
	x.operations.Resources = x.resourceCount()
	return x
}

func (x *translation) boundsAt(at place) *exact.Bounds { return &x.bounds[at.train][at.call] }

func (x *translation) hasArrived(at place) bool { return x.boundsAt(at).Arrive.Latest < x.Now }

func (x *translation) hasLeft(at place) bool { return x.boundsAt(at).Depart.Latest < x.Now }

// legAt is nil at a terminus.
func (x *translation) legAt(at place) *model.Leg {
	if at.call == x.LastCall(at.train) {
		return nil
	}
	return &x.Trains[at.train].Service.Legs[at.call]
}

// addLinks leaves out a link from an event that has happened, which the bounds already hold,
// and one within a chain, which the chain's own operations do.
func (x *translation) addLinks() {
	for _, link := range x.AllLinks() {
		from, isToCome := x.points[link.From]
		to := x.points[link.To]
		if isToCome && to.Operations != nil && from.Train != to.Train {
			x.operations.Links = append(x.operations.Links, anneal.Link{From: from, To: to, Gap: link.Gap})
		}
	}
}

// addClosures makes each closure a train that stands in the way. It starts once those already there have gone.
func (x *translation) addClosures() {
	for _, closure := range x.Closures {
		lane := &x.Network.Lanes[closure.Lane]
		from := closure.From
		if lane.Absolute || x.isBothWays[closure.Lane] {
			from += lane.Clearance // which a train owes other trains, but not a closure
		}
		for at := range x.places {
			if leg := x.legAt(at); leg != nil && x.hasLeft(at) &&
				leg.Lane(int(at.visitIn(x.current).Choice)) == closure.Lane {
				from = max(from, at.next().visitIn(x.current).Arrive+lane.Clearance)
			}
		}
		x.addObstacle(from, closure.Until, x.wholeLane(closure.Lane)...)
	}
	for _, closure := range x.TrackClosures {
		from := closure.From
		for at := range x.places {
			visit := at.visitIn(x.current)
			station := x.Trains[at.train].Service.Calls[at.call].Station
			if station == closure.Station && visit.Track == closure.Track && x.hasArrived(at) {
				from = max(from, visit.Depart+x.boundsAt(at).Tail)
			}
		}
		x.addObstacle(from, closure.Until, anneal.Use{Resource: x.track(closure.Station, closure.Track)})
	}
}

func (x *translation) places(yield func(place) bool) {
	for t, train := range x.Trains {
		for call := range train.Path {
			if !yield(place{problem.TrainID(t), call}) {
				return
			}
		}
	}
}

func (x *translation) addObstacle(from, until int, uses ...anneal.Use) {
	from = max(from, x.Now)
	if from >= until {
		return
	}
	train := len(x.operations.Trains)
	x.operations.Trains = append(x.operations.Trains, []anneal.Operation{
		{Earliest: from, Uses: uses, Next: []int{1}, Penalties: []anneal.Penalty{{Due: from, Weight: fixedWeight}}},
		{Earliest: until},
	})
	x.closureEvents = append(x.closureEvents,
		anneal.Event{Train: train, Time: from}, anneal.Event{Train: train, Operation: 1, Time: until})
}

// disturbed marks the annealer's trains that could not keep their times even alone.
func (x *translation) disturbed() []bool {
	alone := exact.Alone(*x.Problem)
	keepsTime := func(earliest, given model.Visit) bool { return earliest.Depart <= given.Depart }
	marks := make([]bool, len(x.operations.Trains))
	for n, own := range x.chains {
		for _, t := range own.trains {
			marks[n] = marks[n] || !slices.EqualFunc(alone[t], x.Trains[t].Path, keepsTime)
		}
	}
	return marks
}
