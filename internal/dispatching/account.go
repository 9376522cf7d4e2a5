package dispatching

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An account is the changes to one train.
type account struct {
	*rescheduler
	outcome  *outcome
	late     *lateTrains
	index    trainIndex
	old, new *trains.Train
	changes  []Change
	// worstWait is the one in which other trains cost it most, with only those seconds.
	worstWait blame
}

// A blame is one reason for a train's lateness, and the seconds that it cost.
type blame struct {
	cause   Cause
	at      string
	other   TrainName
	seconds int
}

// changes lists what an outcome does to the trains, in order of time. Alone holds the solver's paths on an empty line.
func (r *rescheduler) changes(o *outcome, late *lateTrains, alone []model.Path) []Change {
	accounts := make([]account, len(r.trains))
	for t, old := range each(r.trains) {
		accounts[t] = account{rescheduler: r, outcome: o, late: late, index: t, old: old, new: &late.all[t]}
		if r.isFarPart(t) && !o.runs(t) {
			continue
		}
		accounts[t].addWithdrawn()
		accounts[t].addEnd()
		accounts[t].addStart()
		accounts[t].addCalls()
	}
	for _, wait := range o.answer.Waits {
		accounts[o.members[wait.Train]].addWait(wait)
	}
	for id, t := range o.members {
		accounts[t].addLateness(alone[id])
	}
	var changes []Change
	for _, a := range accounts {
		changes = append(changes, a.changes...)
	}
	changes = append(changes, r.encounters(late.all)...)
	when := func(c Change) plan.Time { return c.Time + r.shiftOf(c.Train.Day, c.Train.DayOffset) }
	slices.SortStableFunc(changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(when(a), when(b)), strings.Compare(a.Train.Number, b.Train.Number))
	})
	return changes
}

// add notes a change at one of the train's running calls.
func (a *account) add(call int, change Change) {
	change.Train = nameOf(a.new)
	change.Place = a.new.GivenCall(call).Station
	change.Visit = a.new.Visit(call)
	a.changes = append(a.changes, change)
}

func (a *account) nameOf(other trainIndex) TrainName {
	if other == noTrain {
		return TrainName{}
	}
	return nameOf(&a.trains[other])
}

// addEnd notes that a train ends early, or does not run.
func (a *account) addEnd() {
	if a.new.Skipped+len(a.new.Calls) == len(a.new.Given.Calls) {
		return
	}
	last := max(a.new.Last(), 0)
	end := a.new.GivenCall(last)
	for starts, ends := range a.outcome.turnedFrom {
		if ends == a.index {
			a.add(last, Change{Kind: ChangeTurn, Time: end.Arrival, Other: a.nameOf(starts), Status: a.endStatus()})
			return
		}
	}
	// A train that was turned before still hands its vehicle to one that starts on its way.
	for starts, other := range each(a.late.all) {
		if other.Skipped > 0 && len(a.new.Calls) > 0 && len(other.Calls) > 0 && a.isTurnedInto(a.new, other) {
			a.add(last, Change{Kind: ChangeTurn, Time: end.Arrival, Other: a.nameOf(starts), Status: a.endStatus()})
			return
		}
	}
	a.add(last, Change{Kind: ChangeCancel, Time: end.Departure, Status: a.endStatus()})
}

// isTurnedInto reports whether one train hands its track to another.
func (r *rescheduler) isTurnedInto(in, out *trains.Train) bool {
	end := in.Calls[in.Last()]
	start := out.Calls[0]
	gapS := int(start.Arrival - end.Departure)
	return end.Station == start.Station && end.Track == start.Track && in.Vehicle == out.Vehicle &&
		0 <= gapS && gapS <= r.Railway.Stations[out.Station(0)].PlatformGapS
}

// addStart notes that a train starts on its way, or with another vehicle.
func (a *account) addStart() {
	if len(a.new.Calls) == 0 || a.outcome.isTurned(a.index) {
		return
	}
	start := a.new.GivenCall(0)
	if a.new.Skipped > 0 {
		isTurned := slices.ContainsFunc(a.late.all, func(in trains.Train) bool {
			return len(in.Calls) > 0 && in.Skipped+len(in.Calls) < len(in.Given.Calls) && a.isTurnedInto(&in, a.new)
		})
		if !isTurned {
			status := statusOf(0, a.asGiven(a.index).Skipped, a.new.Skipped)
			a.add(0, Change{Kind: ChangeStart, Time: start.Departure, Status: status})
		}
		return
	}
	if a.fleet == nil {
		return
	}
	vehicle := a.outcome.previous[a.index]
	if vehicle == noSupply {
		return
	}
	swap := Change{
		Kind: ChangeSwap, Time: start.Arrival, Was: a.old.Vehicle, Is: a.new.Vehicle,
		Other: a.nameOf(a.outcome.bringer(vehicle)), Status: New,
	}
	planned := a.old.PlannedVehicle
	switch isNew := vehicle != a.fleet.planned.previous[a.index]; {
	case isNew && planned == "":
	case isNew && planned != a.new.Vehicle:
		swap.Status = Changed
	case !isNew && (a.wasSwapped(swap.Other) || a.MainPart(a.old) != nil) && start.Arrival+a.new.Shift >= a.now:
		swap.Status = Stands
		swap.Was = planned
	default:
		return
	}
	a.add(0, swap)
}

// wasSwapped reports whether the result before gave the train a vehicle from another duty than its own.
func (a *account) wasSwapped(bringer TrainName) bool {
	before := a.earlier[bringer]
	planned := a.old.PlannedVehicle
	return planned != "" && (before == nil || cmp.Or(before.PlannedVehicle, before.Vehicle) != planned)
}

// callOf names a running call of the new train in the trouble, which knows the old one.
func (a *account) callOf(call int) trains.CallOf {
	return trains.CallOf{Train: a.old.Given, Call: a.new.Skipped + call}
}

func (a *account) addCalls() {
	for i := range a.new.Calls {
		call := a.new.GivenCall(i)

		if delayS := a.Delays[a.callOf(i)]; delayS > 0 {
			a.add(i, Change{Kind: ChangeDelay, Time: call.PlannedDeparture, Seconds: delayS})
		}
		a.addTrack(i)
		if i < a.new.Last() && a.new.OnWrongLine(i) && a.new.Calls[i].Departure >= a.now {
			old, oldCall := a.before(i)
			wasWrong := 0 <= oldCall && oldCall < old.Last() && old.OnWrongLine(oldCall)
			a.add(i, Change{
				Kind: ChangeWrongLine, Time: call.Departure, Is: strconv.Itoa(call.LineTrack),
				At: a.new.Calls[i+1].Station, Status: statusOf(false, wasWrong, true),
			})
		}
		a.addHold(i)
	}
}

// addHold names the last of the feeders that the train is held for at a call.
func (a *account) addHold(i int) {
	feeder := noTrain
	var readyAt plan.Time
	for _, held := range a.outcome.holds {
		if held.onward != a.index || held.onwardCall != i {
			continue
		}
		ready := a.late.all[held.feeder].Calls[held.feederCall].Arrival + plan.Time(held.leastS)
		if feeder == noTrain || ready > readyAt {
			feeder = held.feeder
			readyAt = ready
		}
	}
	if feeder != noTrain {
		call := a.new.GivenCall(i)
		heldS := int(call.Departure - call.PlannedDeparture)
		a.add(i, Change{Kind: ChangeConnection, Time: call.PlannedDeparture, Seconds: heldS, Other: a.nameOf(feeder),
			Status: a.waitStatus(i, ChangeWait)})
	}
}

func (a *account) addWait(wait exact.Wait) {
	if wait.For == problem.NoTrain && !a.meetsRestriction() {
		return // it only takes its time, ahead of a delay of its own
	}
	call := a.new.GivenCall(wait.Call)
	change := Change{Kind: ChangeWait, Time: call.Departure - plan.Time(wait.Seconds), Seconds: wait.Seconds}
	if wait.Running {
		change.Kind = ChangeSlow
		change.Time = call.Arrival - plan.Time(wait.Seconds)
	}
	change.Status = a.waitStatus(wait.Call, change.Kind)
	if wait.For != problem.NoTrain {
		other := a.outcome.members[wait.For]
		isHeldForIt := slices.ContainsFunc(a.outcome.holds, func(held hold) bool {
			return held.onward == a.index && held.onwardCall == wait.Call && held.feeder == other
		})
		if isHeldForIt {
			return // the hold says so
		}
		change.Other = a.nameOf(other)
		lostToItS := wait.Seconds - wait.ClosedS
		if lostToItS > a.worstWait.seconds {
			a.worstWait = blame{CauseTrain, call.Station, change.Other, lostToItS}
		}
	}
	a.add(wait.Call, change)
}

// meetsRestriction reports whether any closure or slow zone holds between the train's planned start and its end.
func (a *account) meetsRestriction() bool {
	from := a.late.Planned(a.new, 0).Start
	until := a.new.Span().End
	return slices.ContainsFunc(a.Restrictions, func(r railway.Restriction) bool {
		return r.During.Start <= until && r.During.End > from
	})
}

// addLateness blames whatever cost the train most: what it would have lost alone, its vehicle, or one wait.
func (a *account) addLateness(alone model.Path) {
	last := a.new.Last()
	end := a.new.GivenCall(last)
	if end.Arrival <= end.PlannedArrival {
		return
	}
	blamed := a.ownCause()
	blamed.seconds = alone[last].Arrive - int(a.late.Planned(a.new, last).Start)
	incoming, turn := a.turnInto(a.outcome.scheme, a.index)
	if incoming != noTrain {
		in := &a.late.all[incoming]
		lostS := int(in.Calls[in.Last()].Arrival) + turn.Seconds - alone.Departure()
		if lostS > blamed.seconds {
			blamed = blame{CauseVehicle, a.new.Calls[0].Station, nameOf(in), lostS}
		}
	}
	for _, c := range a.changes {
		if c.Kind == ChangeConnection && c.Seconds >= blamed.seconds {
			blamed = blame{CauseConnection, c.Place, c.Other, c.Seconds}
		}
	}
	if a.worstWait.seconds > max(blamed.seconds, 0) {
		blamed = a.worstWait
	}
	a.add(last, Change{
		Kind: ChangeLate, Time: end.Arrival, Seconds: int(end.Arrival - end.PlannedArrival),
		Cause: blamed.cause, At: blamed.at, Other: blamed.other,
	})
}

// ownCause names the disruption that costs a train most, by a rough measure of each.
func (a *account) ownCause() blame {
	worst := blame{cause: CauseEarlier}
	consider := func(cause Cause, at string, seconds plan.Time) {
		if int(seconds) > worst.seconds {
			worst = blame{cause: cause, at: at, seconds: int(seconds)}
		}
	}
	for i, call := range a.new.Calls {
		due := a.late.Planned(a.new, i)
		if call.Departure < a.now {
			consider(CauseEarlier, "", call.Departure-due.End)
		}
		consider(CauseDelay, call.Station, plan.Time(a.Delays[a.callOf(i)]))
		if forecast, isForecast := a.Arrivals[a.callOf(i)]; isForecast {
			consider(CauseDelay, call.Station, forecast+a.new.Shift-due.Start)
		}
	}
	for i := range a.Restrictions {
		r := &a.Restrictions[i]
		for call, there := range a.new.Uses(r) {
			due := a.late.Planned(a.new, call)
			comesAfter := there.Start >= r.During.End
			switch {
			case r.Kind == railway.SlowZone && r.Binds(there):
				plannedS := a.late.Planned(a.new, call+1).Start - due.End
				consider(CauseSlow, a.Railway.Sections[r.Section].Name, there.End-there.Start-plannedS)
			case r.Kind == railway.SectionClosed && comesAfter:
				consider(CauseClosure, a.Railway.Sections[r.Section].Name, r.During.End-due.End)
			case r.Kind == railway.TrackClosed && comesAfter:
				track := fmt.Sprintf("%s/%d", a.new.Calls[call].Station, r.Track)
				consider(CauseClosure, track, r.During.End-due.Start)
			}
		}
	}
	return worst
}
