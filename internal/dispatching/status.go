package dispatching

import (
	"cmp"
	"strconv"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// The orders that were given before are read from the timetable that is rescheduled, against its plan.
// So they are known from any kind of file.

// A Status sets an order against the result before.
type Status string

// The statuses.
const (
	New       Status = "new"
	Changed   Status = "changed"
	Withdrawn Status = "withdrawn"
	Stands    Status = "stands"
)

const (
	// LeastOrderS is the shortest wait that is worth an order.
	LeastOrderS = 30
	// sameTimeS is how far an order's time may move without its being a changed order.
	sameTimeS = 59
)

// statusOf is that of an order to do something other than was planned, given what was ordered before.
func statusOf[T comparable](planned, before, now T) Status {
	switch before {
	case planned:
		return New
	case now:
		return Stands
	}
	return Changed
}

// lostS is how much longer than it must a train stands at a call, or how much longer than planned it takes to
// get there.
func (r *rescheduler) lostS(train *trains.Train, call int, kind ChangeKind) int {
	if call < 0 || call > train.Last() {
		return 0
	}
	at := train.Calls[call]
	planned := plan.Window{Start: at.PlannedArrival + train.Shift, End: at.PlannedDeparture + train.Shift}
	if kind == ChangeSlow && call > 0 {
		before := train.Calls[call-1]
		// A leg that is planned faster than the train can run is no order to go slowly.
		leastS := train.Service.LegsS(train.Stands(), railway.FlatOut)[call-1]
		return int(at.Arrival-before.Departure) - max(int(at.PlannedArrival-before.PlannedDeparture), leastS)
	}
	if kind == ChangeSlow || call == train.Last() {
		return 0
	}
	if call == 0 {
		return int(at.Departure - planned.End)
	}
	return int(at.Departure - max(planned.End, at.Arrival+plan.Time(train.DwellS(call, train.Last()))))
}

// before returns the train as it was given, and which of its running calls one of the new train's is.
func (a *account) before(call int) (*trains.Train, int) {
	old := a.asGiven(a.index)
	return old, a.new.Skipped + call - old.Skipped
}

// asGiven returns a train as the result before had it, and not as any report has since moved it.
func (r *rescheduler) asGiven(t trainIndex) *trains.Train {
	if given := r.earlier[nameOf(&r.trains[t])]; given != nil {
		return given
	}
	planned := r.WithPlannedTimes(&r.trains[t])
	for i := range planned.Calls {
		planned.Calls[i].Arrival = planned.Calls[i].PlannedArrival
		planned.Calls[i].Departure = planned.Calls[i].PlannedDeparture
	}
	train := trains.NewTrain(&planned, r.trains[t].Whole, r.trains[t].Shift)
	return &train
}

// waitStatus is that of an order to lose time at a call, or on the way to it.
func (a *account) waitStatus(call int, kind ChangeKind) Status {
	old, oldCall := a.before(call)
	if a.lostS(old, oldCall, kind) < LeastOrderS {
		return New
	}
	movedS := int(a.new.Calls[call].Departure - old.Calls[oldCall].Departure)
	if kind == ChangeSlow {
		movedS = int(a.new.Calls[call].Arrival - old.Calls[oldCall].Arrival)
	}
	if max(movedS, -movedS) > sameTimeS {
		return Changed
	}
	return Stands
}

// endStatus is that of an order to run only a part of the way.
func (a *account) endStatus() Status {
	old := a.asGiven(a.index)
	if a.isFarPart(a.index) || a.earlier[nameOf(a.old)] == nil {
		return New
	}
	return statusOf(len(old.Given.Calls), old.Skipped+len(old.Calls), a.new.Skipped+len(a.new.Calls))
}

// addWithdrawn notes the train's earlier orders that had yet to be carried out, and no longer hold.
func (a *account) addWithdrawn() {
	old := a.earlier[nameOf(a.old)]
	if old == nil {
		return
	}
	withdraw := func(call int, change Change) {
		change.Train = nameOf(old)
		change.Place = old.Calls[call].Station
		change.Visit = old.Visit(call)
		change.Status = Withdrawn
		a.changes = append(a.changes, change)
	}
	for i, was := range old.Calls {
		own := old.Skipped + i - a.new.Skipped
		runs := 0 <= own && own <= a.new.Last()
		for _, kind := range []ChangeKind{ChangeSlow, ChangeWait} {
			ends := was.Departure
			if kind == ChangeSlow {
				ends = was.Arrival
			}
			lostS := a.lostS(old, i, kind)
			if lostS >= LeastOrderS && ends > a.now && a.lostS(a.new, own, kind) < LeastOrderS {
				withdraw(i, Change{Kind: kind, Time: ends - old.Shift - plan.Time(lostS), Seconds: lostS})
			}
		}
		if was.PlannedTrack != 0 && was.Arrival >= a.now && (!runs || a.new.Calls[own].Track == was.PlannedTrack) {
			withdraw(i, Change{
				Kind: ChangeTrack, Time: was.Arrival - old.Shift,
				Was: strconv.Itoa(was.PlannedTrack), Is: strconv.Itoa(was.Track),
			})
		}
		staysWrong := runs && own < a.new.Last() && a.new.OnWrongLine(own)
		if i < old.Last() && old.OnWrongLine(i) && was.Departure >= a.now && !staysWrong {
			withdraw(i, Change{
				Kind: ChangeWrongLine, Time: was.Departure - old.Shift,
				Is: strconv.Itoa(was.LineTrack), At: old.Calls[i+1].Station,
			})
		}
	}
	isToStart := len(old.Calls) > 0 && old.Calls[0].Arrival >= a.now
	if isToStart && old.PlannedVehicle != "" && old.PlannedVehicle == a.new.Vehicle {
		withdraw(0, Change{
			Kind: ChangeSwap, Time: old.Calls[0].Arrival - old.Shift, Was: old.PlannedVehicle, Is: old.Vehicle,
		})
	}
}

// addTrack notes a track that is not the planned one. It leaves out an order that has been carried out.
func (a *account) addTrack(call int) {
	is := a.new.GivenCall(call)
	was := a.old.Given.Calls[a.new.Skipped+call]
	planned := cmp.Or(was.PlannedTrack, was.Track)
	if is.Track == planned || (is.Track == was.Track && is.Arrival+a.new.Shift < a.now) {
		return
	}
	status := statusOf(planned, was.Track, is.Track)
	insteadOf := was.Track
	if status == Stands {
		insteadOf = planned
	}
	a.add(call, Change{
		Kind: ChangeTrack, Time: is.Arrival, Was: strconv.Itoa(insteadOf), Is: strconv.Itoa(is.Track), Status: status,
	})
}
