package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// greatestDelayS is how late a rescheduled train is at its worst stop.
func greatestDelayS(train Train) int {
	most := 0
	for i, call := range train.Running() {
		if i > 0 && call.Kind == Stop {
			most = max(most, int(call.Arrival-call.PlannedArrival))
		}
	}
	return most
}

// An account is the changes to one train.
type account struct {
	*mending
	*outcome
	late     *trains.Timetable
	t        int
	old, new *trains.Train
	list     []Change
	// worstWait is the one in which other trains cost it most, with only those seconds.
	worstWait Change
}

func (d *mending) changes(o *outcome, late *trains.Timetable, alone []model.Path) []Change {
	accounts := make([]account, len(late.Trains))
	changes := []Change{}
	for t := range accounts {
		accounts[t] = account{mending: d, outcome: o, late: late, t: t, old: &d.Trains[t], new: &late.Trains[t]}
		accounts[t].addEnds()
		accounts[t].addCalls()
	}
	for _, wait := range o.answer.Waits {
		if wait.For < 0 && len(d.Restrictions) == 0 {
			continue // it only takes its time, ahead of a delay of its own
		}
		a := &accounts[o.members[wait.Train]]
		change := a.add(ChangeWait, wait.Call, a.new.GivenCall(wait.Call).Departure-plan.Time(wait.Seconds),
			wait.Seconds)
		if wait.Running {
			change.Kind = ChangeSlow
			change.Time = a.new.GivenCall(wait.Call).Arrival - plan.Time(wait.Seconds)
		}
		if wait.For >= 0 {
			a.name(change, o.members[wait.For])
			if wait.Seconds-wait.ClosedS > a.worstWait.Seconds {
				a.worstWait = Change{
					Cause:    CauseTrain,
					At:       change.Place,
					Other:    change.Other,
					OtherDay: change.OtherDay,
					Seconds:  wait.Seconds - wait.ClosedS,
				}
			}
		}
	}
	for i, t := range o.members {
		accounts[t].addLateness(alone[i])
	}
	for _, a := range accounts {
		changes = append(changes, a.list...)
	}
	changes = append(changes, d.encounters(late)...)
	slices.SortStableFunc(changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Time+d.ShiftOf(a.Day), b.Time+d.ShiftOf(b.Day)), strings.Compare(a.Train, b.Train))
	})
	return changes
}

func (a *account) add(kind ChangeKind, call int, time plan.Time, seconds int) *Change {
	a.list = append(a.list, Change{
		Kind:    kind,
		Train:   a.new.Number,
		Day:     a.new.Day,
		Time:    time,
		Place:   a.new.GivenCall(call).Station,
		Seconds: seconds,
	})
	return &a.list[len(a.list)-1]
}

func (a *account) name(change *Change, other int) {
	change.Other = a.late.Trains[other].Number
	change.OtherDay = a.late.Trains[other].Day
}

// addEnds notes where a train now starts and ends, and with which vehicle.
func (a *account) addEnds() {
	last := max(a.new.Last(), 0)
	if a.new.Skipped+len(a.new.Calls) < len(a.new.Given.Calls) {
		change := a.add(ChangeCancel, last, a.new.GivenCall(last).Departure, 0)
		for starts, ends := range a.turned {
			if ends == a.t {
				change.Kind = ChangeTurn
				change.Time = a.new.GivenCall(last).Arrival
				a.name(change, starts)
			}
		}
	}
	_, turned := a.turned[a.t]
	switch first := a.new.GivenCall(0); {
	case len(a.new.Calls) == 0:
	case a.new.Skipped > 0:
		if !turned {
			a.add(ChangeStart, 0, first.Departure, 0)
		}
	case a.from != nil && a.from[a.t] >= 0 && a.from[a.t] != a.fleet.planned.from[a.t]:
		change := a.add(ChangeSwap, 0, first.Arrival, 0)
		change.Was = a.old.Vehicle
		change.Is = a.new.Vehicle
		if a.from[a.t] < len(a.trains) {
			a.name(change, a.from[a.t])
		}
	}
}

func (a *account) addCalls() {
	for i := range a.new.Calls {
		call := a.new.GivenCall(i)
		was := a.old.Given.Calls[a.new.Skipped+i]
		key := trains.CallOf{Train: a.old.Given, Call: a.new.Skipped + i}
		if delay := a.Delays[key]; delay > 0 {
			a.add(ChangeDelay, i, call.PlannedDeparture, delay)
		}
		if call.Track != was.Track {
			change := a.add(ChangeTrack, i, call.Arrival, 0)
			change.Was = fmt.Sprint(was.Track)
			change.Is = fmt.Sprint(call.Track)
		}
		if i < a.new.Last() && a.new.OnWrongLine(i) && a.new.Calls[i].Departure >= a.now {
			change := a.add(ChangeWrongLine, i, call.Departure, 0)
			change.Is = fmt.Sprint(call.LineTrack)
			change.At = a.new.Calls[i+1].Station
		}
		if feeder, held := a.feeders[key]; held {
			a.name(a.add(ChangeConnection, i, call.PlannedDeparture, int(call.Departure-call.PlannedDeparture)), feeder)
		}
	}
}

// addLateness blames whatever cost the train most: what it would have lost alone, its vehicle, or one wait.
func (a *account) addLateness(alone model.Path) {
	last := a.new.Last()
	end := a.new.GivenCall(last)
	if end.Arrival <= end.PlannedArrival {
		return
	}
	blamed := a.ownCause()
	blamed.Seconds = alone[last].Arrive - int(a.late.Planned(a.new, last).Start)
	if turn, takesOver := a.turnInto(a.scheme, a.t); takesOver {
		in := &a.late.Trains[turn.From]
		if lostS := int(in.Calls[in.Last()].Arrival) + turn.Seconds - alone.Departure(); lostS > blamed.Seconds {
			blamed = Change{
				Cause:    CauseVehicle,
				Seconds:  lostS,
				At:       a.new.Calls[0].Station,
				Other:    in.Number,
				OtherDay: in.Day,
			}
		}
	}
	for _, c := range a.list {
		if c.Kind == ChangeConnection && c.Seconds >= blamed.Seconds {
			blamed = c
			blamed.Cause = CauseConnection
			blamed.At = c.Place
		}
	}
	if a.worstWait.Seconds > max(blamed.Seconds, 0) {
		blamed = a.worstWait
	}
	change := a.add(ChangeLate, last, end.Arrival, int(end.Arrival-end.PlannedArrival))
	change.Cause = blamed.Cause
	change.At = blamed.At
	change.Other = blamed.Other
	change.OtherDay = blamed.OtherDay
}

// ownCause names the disruption that costs a train most, by a rough measure of each.
func (a *account) ownCause() Change {
	own := Change{Cause: CauseEarlier}
	mostS := 0
	blame := func(cause Cause, at string, seconds int) {
		if seconds > mostS {
			own.Cause = cause
			own.At = at
			mostS = seconds
		}
	}
	for i, call := range a.new.Calls {
		key := trains.CallOf{Train: a.old.Given, Call: a.new.Skipped + i}
		due := a.late.Planned(a.new, i)
		if call.Departure < a.now {
			blame(CauseEarlier, "", int(call.Departure-due.End))
		}
		blame(CauseDelay, call.Station, max(a.Delays[key], int(a.Arrivals[key]+a.new.Shift-due.Start)))
	}
	for i := range a.Restrictions {
		r := &a.Restrictions[i]
		for call, there := range a.new.Uses(r) {
			switch due := a.late.Planned(a.new, call); {
			case r.Kind == railway.SlowZone && r.Binds(there):
				blame(CauseSlow, a.Railway.Sections[r.Section].Name,
					int(there.End-there.Start-a.late.Planned(a.new, call+1).Start+due.End))
			case r.Kind == railway.SectionClosed && there.Start >= r.During.End:
				blame(CauseClosure, a.Railway.Sections[r.Section].Name, int(r.During.End-due.End))
			case r.Kind == railway.TrackClosed && there.Start >= r.During.End:
				blame(CauseClosure, fmt.Sprintf("%s/%d", a.new.Calls[call].Station, r.Track),
					int(r.During.End-due.Start))
			}
		}
	}
	return own
}
