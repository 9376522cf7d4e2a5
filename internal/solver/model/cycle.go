package model

// A Cycle says how trains repeat. The zero value is for trains that never meet their repeats.
type Cycle struct {
	Period int
	Hours  Interval // in which a repeat can hinder a train
}

// Repeats yields the shifts, other than none, at which a path comes within the hours again.
func (c Cycle) Repeats(path Path) func(yield func(shift int) bool) {
	return func(yield func(int) bool) {
		if c.Period == 0 {
			return
		}
		from := path[0].Arrive
		until := path[len(path)-1].Depart
		for shift := -(until - c.Hours.From) / c.Period * c.Period; from+shift < c.Hours.Until; shift += c.Period {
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
