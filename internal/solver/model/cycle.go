package model

import "iter"

// A Cycle says how trains repeat. The zero value is for trains that never meet their repeats.
type Cycle struct {
	Period int
	Hours  Interval // in which a repeat can hinder a train
}

// Repeats yields the shifts, other than none, at which a path comes within the hours again.
func (c Cycle) Repeats(path Path) iter.Seq[int] { return c.RepeatsOf(path.Span()) }

// RepeatsOf is [Cycle.Repeats] for any span of time.
func (c Cycle) RepeatsOf(span Interval) iter.Seq[int] {
	return func(yield func(int) bool) {
		if c.Period == 0 {
			return
		}
		first := -(span.Until - c.Hours.From) / c.Period * c.Period
		for shift := first; span.From+shift < c.Hours.Until; shift += c.Period {
			if shift != 0 && !yield(shift) {
				return
			}
		}
	}
}

// Nearest rounds a length of time to a whole number of periods.
func (c Cycle) Nearest(seconds int) int {
	if c.Period == 0 {
		return 0
	}
	return seconds + c.Period/2 - Modulo(seconds+c.Period/2, c.Period)
}

// Modulo is never negative.
func Modulo(n, m int) int { return (n%m + m) % m }
