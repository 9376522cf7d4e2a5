package dispatching

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A supply is a vehicle that is free. Below the number of trains it is at the end of the train with that index.
// From there on it is one of the fleet's, at the start of its day.
type supply int

const noSupply supply = -1

// A roster says where each train gets its vehicle.
type roster struct {
	previous   []supply
	keepsTrack []bool // the vehicle stays on its track until the train leaves, and goes to no siding
}

func emptyRoster(trains int) roster {
	return roster{slices.Repeat([]supply{noSupply}, trains), make([]bool, trains)}
}

// bringer returns the train at whose end a supply is, or noTrain.
func (r roster) bringer(vehicle supply) trainIndex {
	if int(vehicle) >= len(r.previous) {
		return noTrain
	}
	return trainIndex(vehicle)
}

// hasRing reports whether some train would have to bring its own vehicle.
func (r roster) hasRing() bool {
	seenFrom := slices.Repeat([]trainIndex{noTrain}, len(r.previous))
	for start := range trainIndex(len(r.previous)) {
		t := start
		for t != noTrain && seenFrom[t] == noTrain {
			seenFrom[t] = start
			t = r.bringer(r.previous[t])
		}
		if t != noTrain && seenFrom[t] == start {
			return true
		}
	}
	return false
}

// A fleet is the vehicles that a timetable names. No other is ever brought out.
type fleet struct {
	*rescheduler
	firsts  []*trains.Train // each vehicle's first train
	planned roster
	nights  []night
	// isWhole is false where the timetable already has trains that their vehicles cannot reach. Then none is swapped.
	isWhole bool
}

// A depot is where a vehicle can be exchanged for another.
type depot struct {
	station   int
	trainType string
	day       plan.Time
}

func depotAt(train *trains.Train, call int) depot {
	return depot{train.Station(call), train.Service.Train.ID, train.Shift}
}

func newFleet(r *rescheduler) *fleet {
	duties := trains.Duties(r.trains)
	if duties == nil {
		return nil
	}
	index := map[*trains.Train]trainIndex{}
	for t, train := range each(r.trains) {
		index[train] = t
	}
	f := &fleet{rescheduler: r, planned: emptyRoster(len(r.trains)), isWhole: true}
	for _, duty := range duties {
		for i, train := range duty {
			t := index[train]
			switch {
			case r.isFarPart(t):
			case train.Vehicle == "":
				f.isWhole = false
			case i == 0:
				f.planned.previous[t] = f.startOfDay(len(f.firsts))
				f.firsts = append(f.firsts, train)
			case depotAt(duty[i-1], duty[i-1].Last()) != depotAt(train, 0):
				f.isWhole = false
			default:
				f.planned.previous[t] = supply(index[duty[i-1]])
				f.planned.keepsTrack[t] = duty[i-1].StaysFor(train)
			}
		}
	}
	f.addNights(slices.DeleteFunc(duties, func(duty []*trains.Train) bool { return duty[0].Vehicle == "" }), index)
	return f
}

func (f *fleet) startOfDay(vehicle int) supply { return supply(len(f.trains) + vehicle) }

// firstTrainOf takes a supply that no train brings.
func (f *fleet) firstTrainOf(vehicle supply) *trains.Train { return f.firsts[vehicle-f.startOfDay(0)] }

// depotOf returns where a supply is, or false if the train that would bring it does not run.
func (f *fleet) depotOf(s scheme, vehicle supply) (depot, bool) {
	t := f.planned.bringer(vehicle)
	if t == noTrain {
		return depotAt(f.firstTrainOf(vehicle), 0), true
	}
	if !s.runs(t) {
		return depot{}, false
	}
	return depotAt(&s.trains[t], s.trains[t].Last()), true
}

// canWork reports whether a supply is of the right type, and at the train's origin.
func (f *fleet) canWork(s scheme, vehicle supply, t trainIndex) bool {
	if vehicle == noSupply || !s.runs(t) {
		return false
	}
	at, isThere := f.depotOf(s, vehicle)
	return isThere && at == depotAt(&s.trains[t], 0)
}

// isSettled reports whether a train can no longer be given another vehicle.
func (f *fleet) isSettled(s scheme, t trainIndex) bool {
	return s.isTurned(t) || s.trains[t].Calls[0].Arrival < f.now
}

// vehicleOf names the vehicle of a train.
func (f *fleet) vehicleOf(s scheme, t trainIndex) string {
	for s.previous[t] != noSupply {
		before := s.bringer(s.previous[t])
		if before == noTrain {
			return f.firstTrainOf(s.previous[t]).Vehicle
		}
		t = before
	}
	return s.trains[t].Vehicle
}

// give lets a train take a supply. The vehicle keeps its track as was planned, or else where a siding is no use.
func (f *fleet) give(s scheme, t trainIndex, vehicle supply) {
	const briefLayoverS = 600
	asPlanned := vehicle == f.planned.previous[t]
	s.previous[t] = vehicle
	s.keepsTrack[t] = s.isTurned(t) || (asPlanned && f.planned.keepsTrack[t])
	if asPlanned || !f.canKeepTrack(s, t) {
		return
	}
	in := &s.trains[s.bringer(vehicle)]
	out := &s.trains[t]
	layoverS := out.Calls[0].Departure - in.Calls[in.Last()].Arrival
	s.keepsTrack[t] = s.isTurned(t) || !f.hasSidings(out.Station(0)) || layoverS < briefLayoverS
}

func (f *fleet) hasSidings(station int) bool {
	sidings := f.Railway.Stations[station].Sidings
	return sidings == nil || *sidings > 0
}

func (f *fleet) canKeepTrack(s scheme, t trainIndex) bool {
	before := s.bringer(s.previous[t])
	if before == noTrain {
		return false
	}
	in := &s.trains[before]
	return in.Calls[in.Last()].Departure >= f.now && f.sharedTrack(in, &s.trains[t]) > 0
}

// takers lists, by supply, the train that takes it, or noTrain.
func (f *fleet) takers(r roster) []trainIndex {
	takers := slices.Repeat([]trainIndex{noTrain}, len(f.trains)+len(f.firsts))
	for t, vehicle := range r.previous {
		if vehicle != noSupply {
			takers[vehicle] = trainIndex(t)
		}
	}
	return takers
}

// repair gives the trains their planned vehicles. Where cancellations have broken a duty it hands the
// vehicles out afresh and, if that will not do, also cancels the trains that were to bring one back.
func (f *fleet) repair(s scheme) scheme {
	s.roster = emptyRoster(len(s.trains))
	isBroken := false
	for t, train := range each(s.trains) {
		if f.canWork(s, f.planned.previous[t], t) {
			f.give(s, t, f.planned.previous[t])
		}
		isBroken = isBroken || (len(train.Calls) < len(f.trains[t].Calls) && !f.isFarPart(t))
	}
	if !isBroken || !f.isWhole {
		return s
	}
	choices := []scheme{s.clone(), f.withoutOrphans(s)}
	choices = slices.DeleteFunc(choices, func(choice scheme) bool { return !f.handOut(choice, model.Never) })
	if len(choices) == 0 {
		return s
	}
	roomy := slices.IndexFunc(choices, f.hasRoom)
	return f.withoutStranded(choices[max(roomy, 0)])
}

// withoutOrphans cancels the trains of each duty that start where its vehicle no longer is.
func (f *fleet) withoutOrphans(s scheme) scheme {
	s = s.clone()
	next := f.takers(f.planned)
	for v := range f.firsts {
		vehicle := f.startOfDay(v)
		for t := next[vehicle]; t != noTrain; t = next[t] {
			if f.canWork(s, vehicle, t) {
				vehicle = supply(t)
			} else if s.runs(t) && !f.isSettled(s, t) {
				s.trains[t].Calls = nil
			}
		}
	}
	return s
}
