package fleet

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A stand is a vehicle on a station track. It covers the last call of one run, the first of another, or both.
type stand struct {
	in, out runID
	pool    int
	span    model.Interval
	// isOwn marks a run's own call, as the finder has it. Its span is worked out only if it is needed.
	isOwn bool
	// isFixed keeps it in its pool, and isLifted marks one that is out of the finder for a moment.
	isFixed, isLifted bool
}

const anyPool = -1

const stepsPerStand = 24

func (y *Yard) firstStay(id runID) model.Interval { return y.runs[id].Stay(y.network, 0) }

func (y *Yard) lastStay(id runID) model.Interval {
	return y.runs[id].Stay(y.network, y.runs[id].lastCall())
}

func (y *Yard) stationOf(s stand) int {
	if s.in != noRun {
		return y.runs[s.in].terminus()
	}
	return y.runs[s.out].origin()
}

func (y *Yard) spanOf(s stand) model.Interval {
	switch {
	case !s.isOwn:
		return s.span
	case s.in != noRun:
		return y.lastStay(s.in)
	}
	return y.firstStay(s.out)
}

// standIn puts a stand in place of those that now cover its calls. If no pool has room it moves other stands aside.
func (y *Yard) standIn(s stand, only int) bool {

	y.finder.Steps += stepsPerStand
	station := y.stationOf(s)
	pools := len(y.finder.Pools[station])
	s.isFixed = only != anyPool
	return y.attempt(func() bool {
		now := y.lift(s)
		for _, mayMoveOthers := range [...]bool{false, true} {
			for k := range pools {
				s.pool = (now + k) % pools
				isOpen := (only == anyPool || s.pool == only) && y.isOpenTo(s)
				if isOpen && (y.place(s) || (mayMoveOthers && pools > 1 && y.displace(s))) {
					return true
				}
			}
		}
		return false
	})
}

// isOpenTo reports whether both runs of a stand may use its pool.
func (y *Yard) isOpenTo(s stand) bool {
	pool := y.finder.Pools[y.stationOf(s)][s.pool]
	takes := func(r *run, call int) bool {
		return r.Service.Calls[call].Takes(pool, true) && (!r.IsBooked || r.Path[call].Track == s.pool)
	}
	suitsIn := s.in == noRun || takes(&y.runs[s.in], y.runs[s.in].lastCall())
	return suitsIn && (s.out == noRun || takes(&y.runs[s.out], 0))
}

// lift takes the stands that cover some calls out of the finder, and returns the pool of the first.
func (y *Yard) lift(calls stand) (pool int) {
	liftOne := func(s stand) {
		pool = s.pool
		if !s.isLifted {
			y.claim(s, false)
			s.isLifted = true
			y.note(s)
		}
	}
	if calls.out != noRun {
		liftOne(y.runs[calls.out].first)
	}
	if calls.in != noRun {
		liftOne(y.runs[calls.in].last)
	}
	return pool
}

func (y *Yard) place(s stand) bool {
	if !y.hasRoom(y.stationOf(s), s.pool, s.span) {
		return false
	}
	y.claim(s, true)
	y.note(s)
	return true
}

func (y *Yard) hasRoom(station, pool int, span model.Interval) bool {
	for shift := range y.finder.Cycle.RepeatsOf(span) {
		if !y.finder.HasRoom(station, pool, span.Shifted(shift)) {
			return false
		}
	}
	return y.finder.HasRoom(station, pool, span) && !y.finder.Closed(station, pool, span)
}

// displace places a stand, once those that are in its way have gone to other pools.
func (y *Yard) displace(s stand) bool {
	return y.attempt(func() bool {
		y.clearPool(y.stationOf(s), s.pool, s.span)
		return y.place(s)
	})
}

// clearPool moves the stands that are in a pool during a span to other pools, as far as those have room.
func (y *Yard) clearPool(station, pool int, span model.Interval) {
	period := y.finder.Cycle.Period
	isInTheWay := func(s stand) bool {
		if s.pool != pool || s.isLifted || s.isFixed {
			return false
		}
		own := y.spanOf(s)
		return own.Overlaps(span) || own.Shifted(period).Overlaps(span) || own.Shifted(-period).Overlaps(span)
	}
	y.finder.Steps += len(y.runs) / 4
	for id := range y.runs {
		r := &y.runs[id]
		if r.origin() == station && isInTheWay(r.first) {
			y.moveAside(r.first)
		}
		if r.terminus() == station && isInTheWay(r.last) {
			y.moveAside(r.last)
		}
	}
}

func (y *Yard) moveAside(s stand) {
	moved := stand{in: s.in, out: s.out, span: y.spanOf(s)}
	y.finder.Steps += 8
	y.attempt(func() bool {
		y.lift(s)
		for pool := range y.finder.Pools[y.stationOf(s)] {
			moved.pool = pool
			if pool != s.pool && y.isOpenTo(moved) && y.place(moved) {
				return true
			}
		}
		return false
	})
}

// note tells a stand's runs of it.
func (y *Yard) note(s stand) {
	var last, first stand
	if s.in != noRun {
		last = y.runs[s.in].last
		y.runs[s.in].last = s
	}
	if s.out != noRun {
		first = y.runs[s.out].first
		y.runs[s.out].first = s
	}
	y.undoNote(s.in, s.out, last, first)
}

func (y *Yard) undoNote(in, out runID, last, first stand) {
	y.onUndo(func() {
		if in != noRun {
			y.runs[in].last = last
		}
		if out != noRun {
			y.runs[out].first = first
		}
	})
}

// claim puts a stand and its repeats into the finder, or takes them out. A run's own call repeats when the run does.
func (y *Yard) claim(s stand, add bool) {
	span := y.spanOf(s)
	repeating := span
	if s.isOwn {
		repeating = y.runs[max(s.in, s.out)].Path.Span()
	}
	y.hold(y.stationOf(s), s.pool, span, repeating, add)
}

func (y *Yard) hold(station, pool int, span, repeating model.Interval, add bool) {
	y.updateFinder(station, pool, span, repeating, add)
	y.onUndo(func() { y.updateFinder(station, pool, span, repeating, !add) })
}

func (y *Yard) updateFinder(station, pool int, span, repeating model.Interval, add bool) {
	y.finder.Hold(station, pool, span, add)
	for shift := range y.finder.Cycle.RepeatsOf(repeating) {
		y.finder.Hold(station, pool, span.Shifted(shift), add)
	}
}

// takeSiding claims one for a time, if there is one to spare for all of it.
func (y *Yard) takeSiding(station int, stay model.Interval) bool {
	if y.ample[station] {
		return true
	}
	taken := y.inSidings[station]
	isFullAt := func(time int) bool {
		held := 0
		for _, other := range taken {
			if other.From <= time && time < other.Until {
				held++
			}
		}
		y.finder.Steps += len(taken) / 16
		return held >= y.rules.Sidings[station]
	}
	fillsThem := func(other model.Interval) bool {
		return stay.From < other.From && other.From < stay.Until && isFullAt(other.From)
	}
	if isFullAt(stay.From) || slices.ContainsFunc(taken, fillsThem) {
		return false
	}
	y.inSidings[station] = append(taken, stay)
	y.onUndo(func() { y.inSidings[station] = y.inSidings[station][:len(taken)] })
	return true
}
