package model

// FirstAfter returns the index of the first of the sorted times that is later than time.
func FirstAfter(times []int, time int) int {
	low := 0
	high := len(times)
	for low < high {
		if middle := int(uint(low+high) >> 1); times[middle] <= time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// Abs is the size of a difference.
func Abs(n int) int { return max(n, -n) }

// A Step is the seconds that times are rounded to. The zero value does not round.
type Step int

// If returns the step where a train stands, and none where it passes.
func (s Step) If(stands bool) Step {
	if stands {
		return s
	}
	return 0
}

// Down rounds a time down.
func (s Step) Down(time int) int {
	if s <= 1 {
		return time
	}
	return time - Modulo(time, int(s))
}

// Up rounds a time up.
func (s Step) Up(time int) int { return -s.Down(-time) }

// Spare is the most that rounding adds.
func (s Step) Spare() int { return max(int(s)-1, 0) }
