package planning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An Amendment is a train that differs between two timetables. Old is nil if it is added, and Now if it is removed.
type Amendment struct {
	Old, Now *trains.Given
	Reason   Reason
}

// A Difference lists the amendments of each kind, by day and departure.
type Difference struct {
	Added, Removed, Changed []Amendment
	// Reassigned trains keep their stops and times, but not their tracks, their vehicle or their number.
	Reassigned []Amendment
	IsByTime   bool
}

type pair struct{ old, now *trains.Given }

// IsChanged reports whether two trains differ in their stops, or in a time at one of them.
// The time before the first departure and after the last arrival is the vehicle's, and does not count.
func IsChanged(old, now *trains.Given) bool {
	return !slices.Equal(publicTimes(old), publicTimes(now))
}

type publicTime struct {
	station            string
	arrival, departure plan.Time
}

func publicTimes(train *trains.Given) (times []publicTime) {
	for _, call := range train.Calls {
		if call.Kind == trains.Stop {
			times = append(times, publicTime{call.Station, call.Arrival, call.Departure})
		}
	}
	if times != nil {
		times[0].arrival = 0
		times[len(times)-1].departure = 0
	}
	return times
}

func isReassigned(old, now *trains.Given) bool {
	sameTrack := func(a, b trains.Call) bool { return a.Track == b.Track || a.Track == 0 || b.Track == 0 }
	sameVehicle := old.Vehicle == now.Vehicle || old.Vehicle == "" || now.Vehicle == ""
	return old.Number != now.Number || !sameVehicle || !slices.EqualFunc(old.Stops(), now.Stops(), sameTrack)
}

// serviceKey is the same for the trains of one pattern and direction, or for those that have none, of one way.
func serviceKey(train *trains.Given) string {
	if train.Pattern != "" {
		return fmt.Sprintf("%q %s", train.Pattern, train.Direction)
	}
	return fmt.Sprintf("%v %q %q", train.Empty, train.Calls[0].Station, train.Calls[len(train.Calls)-1].Station)
}

// Diff compares two timetables. It matches their trains by number, unless the numbers seem to be given afresh.
func Diff(old, now []trains.Given) Difference {
	isWeekly := func(train trains.Given) bool { return train.Day != 0 }
	weekly := slices.ContainsFunc(old, isWeekly) || slices.ContainsFunc(now, isWeekly)
	before := pointersTo(OnDaysOf(weekly, old))
	after := pointersTo(OnDaysOf(weekly, now))
	byNumber := pairByNumber(before, after)
	byTime := pairByTime(before, after)
	if numbersHold(byNumber, byTime) {
		return differenceOf(before, after, byNumber)
	}
	difference := differenceOf(before, after, byTime)
	difference.IsByTime = true
	return difference
}

func pointersTo(list []trains.Given) (pointers []*trains.Given) {
	for i := range list {
		pointers = append(pointers, &list[i])
	}
	return pointers
}

func pairByNumber(old, now []*trains.Given) (pairs []pair) {
	byName := map[dayAndNumber]*trains.Given{}
	for _, train := range old {
		byName[dayAndNumber{train.Day, train.Number}] = train
	}
	for _, train := range now {
		if was := byName[dayAndNumber{train.Day, train.Number}]; was != nil {
			pairs = append(pairs, pair{was, train})
		}
	}
	return pairs
}

// pairByTime pairs the trains of each service in order, where they leave near enough to each other.
func pairByTime(old, now []*trains.Given) (pairs []pair) {
	const farthest = 3600
	type group struct {
		day     plan.Day
		service string
	}
	var order []group
	members := map[group][2][]*trains.Given{}
	for side, list := range [][]*trains.Given{old, now} {
		for _, train := range slices.SortedStableFunc(slices.Values(list), byDeparture) {
			key := group{train.Day, serviceKey(train)}
			both, isKnown := members[key]
			if !isKnown {
				order = append(order, key)
			}
			both[side] = append(both[side], train)
			members[key] = both
		}
	}
	for _, key := range order {
		fewer := 0
		if len(members[key][1]) < len(members[key][0]) {
			fewer = 1
		}
		pairOf := func(one, other int) pair {
			var both [2]*trains.Given
			both[fewer] = members[key][fewer][one]
			both[1-fewer] = members[key][1-fewer][other]
			return pair{both[0], both[1]}
		}
		cost := func(one, other int) int { return min(pairOf(one, other).apart(), farthest) }
		for one, other := range model.Align(len(members[key][fewer]), len(members[key][1-fewer]), cost) {
			if pairOf(one, other).apart() < farthest {
				pairs = append(pairs, pairOf(one, other))
			}
		}
	}
	return pairs
}

func (p pair) apart() int { return model.Abs(int(p.now.Calls[0].Departure - p.old.Calls[0].Departure)) }

// numbersHold reports whether each number still means the same train.
func numbersHold(byNumber, byTime []pair) bool {
	kept := map[*trains.Given]bool{}
	changed := 0
	apart := 0
	for _, p := range byNumber {
		kept[p.old] = !IsChanged(p.old, p.now)
		bothHavePatterns := p.old.Pattern != "" && p.now.Pattern != ""
		if kept[p.old] {
			continue
		}
		if bothHavePatterns && serviceKey(p.old) != serviceKey(p.now) && !sameEnds(p.old, p.now) {
			return false
		}
		changed++
		apart += p.apart()
	}
	apartByTime := 0
	for _, p := range byTime {
		if !p.old.Empty && !kept[p.old] && p.old.Number != p.now.Number && !IsChanged(p.old, p.now) {
			return false // the very same train has another number
		}
		apartByTime += p.apart()
	}
	hasOtherPattern := func(p pair) bool {
		return p.old.Pattern != p.now.Pattern && p.old.Pattern != "" && !sameStations(p.old, p.now)
	}
	isMostlyKept := 2*changed <= len(byNumber)
	return 2*len(byNumber) >= len(byTime) && !slices.ContainsFunc(byNumber, hasOtherPattern) &&
		(isMostlyKept || apart <= 2*apartByTime)
}

func sameEnds(a, b *trains.Given) bool {
	return a.Calls[0].Station == b.Calls[0].Station &&
		a.Calls[len(a.Calls)-1].Station == b.Calls[len(b.Calls)-1].Station
}

func sameStations(a, b *trains.Given) bool {
	return slices.EqualFunc(a.Stops(), b.Stops(), func(x, y trains.Call) bool { return x.Station == y.Station })
}

func differenceOf(old, now []*trains.Given, pairs []pair) (d Difference) {
	isPaired := map[*trains.Given]bool{}
	for _, p := range pairs {
		isPaired[p.old] = true
		isPaired[p.now] = true
		if IsChanged(p.old, p.now) {
			d.Changed = append(d.Changed, Amendment{Old: p.old, Now: p.now})
		} else if isReassigned(p.old, p.now) {
			d.Reassigned = append(d.Reassigned, Amendment{Old: p.old, Now: p.now})
		}
	}
	for _, train := range old {
		if !isPaired[train] {
			d.Removed = append(d.Removed, Amendment{Old: train})
		}
	}
	for _, train := range now {
		if !isPaired[train] {
			d.Added = append(d.Added, Amendment{Now: train})
		}
	}
	for _, list := range [][]Amendment{d.Added, d.Removed, d.Changed, d.Reassigned} {
		slices.SortStableFunc(list, func(a, b Amendment) int {
			return cmp.Or(int(a.Train().Day-b.Train().Day), byDeparture(a.Train(), b.Train()))
		})
	}
	return d
}

// Train is the train as it now runs, or as it ran if it is removed.
func (a Amendment) Train() *trains.Given { return cmp.Or(a.Now, a.Old) }

// DiffByNumber compares two days in which a number always means one train.
func DiffByNumber(old, now []trains.Given) Difference {
	before := pointersTo(old)
	after := pointersTo(now)
	return differenceOf(before, after, pairByNumber(before, after))
}
