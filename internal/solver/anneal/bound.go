package anneal

import (
	"math"
	"slices"
)

// leastCost sums each train's penalties as if every operation started at its earliest, on its cheapest route.
func (l *layout) leastCost() (total int64) {
	times := slices.Repeat([]int64{2 * Horizon}, len(l.ops))
	costs := slices.Repeat([]int64{math.MaxInt64 / 2}, len(l.ops))
	for t := range l.Trains {
		times[l.first[t]] = 0
		costs[l.first[t]] = 0
		for e := l.first[t]; e < l.first[t+1]; e++ {
			o := &l.ops[e]
			times[e] = max(times[e], o.earliest)
			costs[e] += o.penalty(times[e])
			for _, next := range o.next {
				times[next] = min(times[next], times[e]+o.duration)
				costs[next] = min(costs[next], costs[e])
			}
		}
		total += costs[l.first[t+1]-1]
	}
	return total
}
