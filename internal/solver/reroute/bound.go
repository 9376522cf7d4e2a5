package reroute

import (
	"math"
	"slices"
)

// leastCost sums each train's fines as if every operation started at its earliest, on its cheapest route.
func (l *layout) leastCost() (total int64) {
	times, costs := slices.Repeat([]int64{2 * Horizon}, len(l.ops)), slices.Repeat([]int64{math.MaxInt64 / 2}, len(l.ops))
	for t := range l.Trains {
		times[l.first[t]], costs[l.first[t]] = 0, 0
		for e := l.first[t]; e < l.first[t+1]; e++ {
			o := &l.ops[e]
			times[e] = max(times[e], o.earliest)
			costs[e] += o.fine(times[e])
			for _, next := range o.next {
				times[next], costs[next] = min(times[next], times[e]+o.duration), min(costs[next], costs[e])
			}
		}
		total += costs[l.first[t+1]-1]
	}
	return total
}
