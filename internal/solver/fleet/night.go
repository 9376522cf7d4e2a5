package fleet

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A night is a vehicle on a station track, after one run and before another of the next day.
// In a day that stands alone it has only one of the two. An idle berth has neither.
type night struct {
	turn
	station int
	berth   *Berth // in a week
}

// stableWhereTheyAre finds each duty a siding or a track, at the station where it starts and at that where it ends.
func (y *Yard) stableWhereTheyAre() {
	ends, starts := y.looseEnds()
	allStarts := starts
	if y.rules.Week != nil {
		ends, starts = y.pairUp(ends, starts, y.takeBerth)
	}
	// The sidings go to the vehicles that would keep a track longest.
	mark := y.mark()
	leftEnds := without(ends, y.endInSiding)
	leftStarts := without(starts, y.startInSiding)
	if y.rules.Period == 0 {
		leftEnds = without(leftEnds, y.standToTheEnd)
		leftStarts = without(leftStarts, y.standFromMidnight)
	} else if len(leftEnds)+len(leftStarts) > 0 && y.rules.Week == nil {
		y.rollBack(mark)
		needed := map[int]int{}
		for station := range y.network.Stations {
			needed[station] = max(y.countAt(station, leftEnds, (*run).terminus),
				y.countAt(station, leftStarts, (*run).origin))
		}
		ends, starts = y.pairUp(ends, starts, func(t turn) bool {
			station := y.runs[t.in].terminus()
			return y.nightsAt(station) < needed[station] && y.standOvernight(t)
		})
		leftEnds = without(ends, y.endInSiding)
		leftStarts = without(starts, y.startInSiding)
	}
	for _, id := range leftEnds {
		y.blame(NoRoomAfter, id)
	}
	y.blameUnstabled(allStarts, leftStarts)
	y.keepBerthsIdle()
}

// without tries to place each run, from the last to the first, and returns those that it could not.
func without(ids []runID, place func(runID) bool) (left []runID) {
	for _, id := range slices.Backward(ids) {
		if !place(id) {
			left = append(left, id)
		}
	}
	slices.Reverse(left)
	return left
}

func (y *Yard) countAt(station int, ids []runID, stationOf func(*run) int) (count int) {
	for _, id := range ids {
		if stationOf(&y.runs[id]) == station {
			count++
		}
	}
	return count
}

func (y *Yard) nightsAt(station int) (count int) {
	for _, n := range y.nights {
		if n.station == station {
			count++
		}
	}
	return count
}

// pairUp offers each start the first end of its kind at its station, and returns those that are not paired.
func (y *Yard) pairUp(ends, starts []runID, pair func(turn) bool) (leftEnds, leftStarts []runID) {
	leftEnds = slices.Clone(ends)
	for _, out := range starts {
		at := slices.IndexFunc(leftEnds, func(in runID) bool {
			return y.runs[in].terminus() == y.runs[out].origin() && y.runs[in].stock() == y.runs[out].stock()
		})
		if at >= 0 && pair(turn{leftEnds[at], out}) {
			leftEnds = slices.Delete(leftEnds, at, at+1)
		} else {
			leftStarts = append(leftStarts, out)
		}
	}
	return leftEnds, leftStarts
}

// stableWithEmptyRuns brings each duty's vehicle to the start of one of the next day's, which balances every station.
//
// A night on a track saves two empty runs, but may leave no track for those of other vehicles.
// So where one fails, the night is planned again with one fewer on the tracks there.
func (y *Yard) stableWithEmptyRuns() {
	const mostTries = 4
	mostNights := map[int]int{}
	for try := 1; ; try++ {
		mark := y.mark()
		known := len(y.faults)
		y.stableInPairs(mostNights)
		isCrowded := false
		for _, fault := range y.faults[known:] {
			if nights := y.nightsAt(fault.Station); nights > 0 {
				mostNights[fault.Station] = nights - 1
				isCrowded = true
			}
		}
		if !isCrowded || try == mostTries {
			break
		}
		y.rollBack(mark)
	}
	y.keepBerthsIdle()
}

func (y *Yard) stableInPairs(mostNights map[int]int) {
	stable := func(t turn) bool {
		station := y.runs[t.in].terminus()
		most, isLimited := mostNights[station]
		return y.stableTogether(t, !isLimited || y.nightsAt(station) < most)
	}
	ends, starts := y.looseEnds()
	ends, starts = y.pairUp(ends, starts, stable)
	for _, out := range starts {
		distance := func(in runID) int {
			ways := y.transfersFor(turn{in, out})
			if y.runs[in].stock() != y.runs[out].stock() || len(ways) == 0 {
				return model.Never
			}
			return ways[0].metres
		}
		in := slices.MinFunc(ends, func(a, b runID) int { return distance(a) - distance(b) })
		if distance(in) == model.Never {
			y.blame(NoRoomBefore, out)
			continue
		}
		ends = slices.DeleteFunc(ends, func(other runID) bool { return other == in })
		y.transferOvernight(turn{in, out}, stable)
	}
}

// transferOvernight takes a vehicle to its place for the night, and from there to its first train.
func (y *Yard) transferOvernight(t turn, stable func(turn) bool) {
	longAgo := model.Visit{Arrive: -model.Never, Depart: -model.Never}
	hasGotAway := false
	for _, way := range y.transfersFor(t) {
		isMade := y.attempt(func() bool {
			there, arrived := y.sendOn(t.in, way.via, model.Never)
			if !arrived {
				return false
			}
			hasGotAway = hasGotAway || (there != t.in && y.rules.Sidings[way.via] > 0)
			back, left := y.fetch(t.out, way.via, longAgo)
			return left && stable(turn{there, back})
		})
		if isMade {
			return
		}
	}
	if hasGotAway || y.ample[y.runs[t.in].terminus()] {
		y.blame(NoRoomBefore, t.out)
	} else {
		y.blame(NoRoomAfter, t.in)
	}
}

// stableTogether finds room for a vehicle that ends one day and starts the next at the same station.
func (y *Yard) stableTogether(t turn, mayUseTrack bool) bool {
	inSidings := func() bool { return y.endInSiding(t.in) && y.startInSiding(t.out) }
	switch {
	case y.rules.Week != nil:
		return y.takeBerth(t) || y.attempt(inSidings)
	case y.rules.Period > 0:
		return y.attempt(inSidings) || (mayUseTrack && y.standOvernight(t))
	}
	return y.attempt(func() bool {
		return (y.endInSiding(t.in) || (mayUseTrack && y.standToTheEnd(t.in))) &&
			(y.startInSiding(t.out) || (mayUseTrack && y.standFromMidnight(t.out)))
	})
}

func (y *Yard) startInSiding(id runID) bool {
	r := &y.runs[id]
	return y.takeSiding(r.origin(), model.Interval{From: -model.Never, Until: r.start().Arrive})
}

func (y *Yard) endInSiding(id runID) bool {
	r := &y.runs[id]
	return y.takeSiding(r.terminus(), model.Interval{From: r.end().Depart, Until: model.Never})
}

func (y *Yard) addNight(n night) {
	y.nights = append(y.nights, n)
	y.onUndo(func() { y.nights = y.nights[:len(y.nights)-1] })
}

// standOvernight keeps a vehicle on its track until the next day's run of a train.
func (y *Yard) standOvernight(t turn) bool {
	period := y.rules.Period
	whole := model.Interval{From: y.lastStay(t.in).From, Until: y.firstStay(t.out).Until + period}
	_, canHandOver := y.handover(t, period)
	isPossible := canHandOver && y.hasTime(t, period, true) && whole.Until-whole.From <= period &&
		y.runs[t.out].start().Arrive >= 0
	if !isPossible || !y.standIn(stand{in: t.in, out: t.out, span: whole}, anyPool) {
		return false
	}
	y.addNight(night{turn: t, station: y.runs[t.in].terminus()})
	return true
}

func (y *Yard) standFromMidnight(out runID) bool {
	if !y.standFrom(out, 0, anyPool) {
		return false
	}
	y.addNight(night{turn: turn{noRun, out}, station: y.runs[out].origin()})
	return true
}

func (y *Yard) standToTheEnd(in runID) bool {
	if !y.standUntil(in, y.until, anyPool) {
		return false
	}
	y.addNight(night{turn: turn{in, noRun}, station: y.runs[in].terminus()})
	return true
}

func (y *Yard) standFrom(out runID, time, pool int) bool {
	r := &y.runs[out]
	if r.KeepsArrival && r.start().Arrive > time {
		return false
	}
	span := y.firstStay(out)
	span.From = min(span.From, time)
	return y.standIn(stand{in: noRun, out: out, span: span}, pool)
}

func (y *Yard) standUntil(in runID, time, pool int) bool {
	span := model.Interval{From: y.lastStay(in).From, Until: time}
	return !y.runs[in].KeepsDeparture && y.standIn(stand{in: in, out: noRun, span: span}, pool)
}
