package motion

import (
	"slices"
	"sort"

	"github.com/railtime/railtime/plan"
)

// A span is a piece of the run with one gradient, over which the highest allowed v²/2 is a
// straight line: level under a limit, falling on a braking curve.
type span struct {
	fromM, toM       float64
	start, end       float64 // v²/2, in m²/s²
	gradientPermille float64
}

func (s span) slope() float64 { return (s.end - s.start) / (s.toM - s.fromM) }

func (s span) at(positionM float64) float64 { return s.end - s.slope()*(s.toM-positionM) }

func energy(speedMS float64) float64 { return speedMS * speedMS / 2 }

// limits cuts a run wherever the gradient at the front, or the lowest limit under the train, changes.
func limits(train plan.TrainType, track []Stretch, fromM, toM float64) []span {
	under := func(positionM float64) int {
		return sort.Search(len(track), func(i int) bool { return track[i].FromM > positionM }) - 1
	}
	cuts := []float64{fromM, toM}
	for _, stretch := range track[max(under(fromM-train.LengthM), 0) : under(toM)+1] {
		for _, cut := range []float64{stretch.FromM, stretch.FromM + train.LengthM} {
			if cut > fromM && cut < toM {
				cuts = append(cuts, cut)
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	spans := make([]span, len(cuts)-1)
	for i := range spans {
		middle := (cuts[i] + cuts[i+1]) / 2
		front, kmh := under(middle), train.MaxSpeedKmh
		for _, stretch := range track[max(under(middle-train.LengthM), 0) : front+1] {
			if stretch.SpeedKmh > 0 {
				kmh = min(kmh, stretch.SpeedKmh)
			}
		}
		limit := energy(metresPerSecond(kmh))
		spans[i] = span{fromM: cuts[i], toM: cuts[i+1], start: limit, end: limit}
		if front >= 0 {
			spans[i].gradientPermille = track[front].GradientPermille
		}
	}
	return spans
}

// brakeBackwards lowers the limits to the braking curves that lead to each lower one, and to the stop.
func brakeBackwards(limits []span, brakeMS2 float64) []span {
	spans := make([]span, 0, 2*len(limits))
	allowed := 0.0
	for _, limit := range slices.Backward(limits) {
		if allowed < limit.end {
			braking := limit
			braking.fromM = max(limit.fromM, limit.toM-(limit.end-allowed)/brakeMS2)
			braking.start, braking.end = min(limit.end, allowed+brakeMS2*(braking.toM-braking.fromM)), allowed
			if braking.toM > braking.fromM {
				spans = append(spans, braking)
			}
			limit.toM, allowed = braking.fromM, braking.start
		}
		if limit.toM > limit.fromM {
			spans = append(spans, limit)
			allowed = limit.start
		}
	}
	slices.Reverse(spans)
	return spans
}
