package model

// FirstAfter returns the index of the first of the sorted times that is later than time.
func FirstAfter(times []int, time int) int {
	low, high := 0, len(times)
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
