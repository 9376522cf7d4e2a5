package solver

import (
	"cmp"
	"slices"
)

// A cycle says how trains repeat. The zero value is for trains that never meet their repeats.
type cycle struct {
	period int
	hours  interval // in which a repeat can hinder a train
}

// repeats yields the shifts, other than none, at which a path comes within the hours again.
func (c cycle) repeats(path Path) func(yield func(shift int) bool) {
	return func(yield func(int) bool) {
		if c.period == 0 {
			return
		}
		from, until := path[0].Arrive, path[len(path)-1].Depart
		for shift := -(until - c.hours.from) / c.period * c.period; from+shift < c.hours.until; shift += c.period {
			if shift != 0 && !yield(shift) {
				return
			}
		}
	}
}

// nearest rounds a length of time to a whole number of periods.
func (c cycle) nearest(seconds int) int {
	if c.period == 0 {
		return 0
	}
	return seconds + c.period/2 - modulo(seconds+c.period/2, c.period)
}

func modulo(n, m int) int { return (n%m + m) % m }

// clashesWithItself reports whether a trip that is free of others runs into one of its own repeats.
func (o *occupancy) clashesWithItself(trip Trip, margin int) bool {
	last := len(trip.Path) - 1
	if o.cycle.period == 0 || trip.Path[last].Depart-trip.Path[0].Arrive+margin < o.cycle.period {
		return false
	}
	o.updateRepeats(trip, true)
	defer o.updateRepeats(trip, false)
	return !o.fits(trip, 0, last)
}

// grantAround gives tracks to stays that repeat, which is colouring arcs of a circle. Cut where
// the pool is empty, the circle is a line and any free track will do. Otherwise the stays across
// the cut must come round to their own tracks, which can fail. It then returns the time of a cut.
func (p pool) grantAround(wishes []wish, period int) (cut int, granted bool) {
	const mostTries = 16
	across := func(w wish, cut int) bool { return modulo(cut-1-w.from, period)+1 < w.until-w.from }
	var cuts [][2]int // the number of stays across, and the time
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.from, b.from) })
	for _, w := range wishes {
		count := 0
		for _, other := range wishes {
			if across(other, w.from) {
				count++
			}
		}
		if cuts = append(cuts, [2]int{count, w.from}); count == 0 {
			break
		}
	}
	slices.SortStableFunc(cuts, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	for _, cut := range cuts[:min(len(cuts), mostTries)] {
		var line []wish
		next := 0
		for _, w := range wishes {
			from := modulo(w.from-cut[1], period)
			if w.interval = (interval{from, from + w.until - w.from}); w.until > period {
				w.track, w.strength, next = p.tracks[next%len(p.tracks)], pinned, next+1
				line = append(line, wish{interval{w.from - period, w.until - period}, w.track, pinned, w.result})
			}
			line = append(line, w)
		}
		if p.grant(line) {
			return 0, true
		}
	}
	if len(cuts) == 0 {
		return 0, true
	}
	return cuts[0][1], false
}
