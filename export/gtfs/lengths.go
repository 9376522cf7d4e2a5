package gtfs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// givenLengths returns the metres between successive stops, where the feed has its own distances, and their unit.
func (f *feed) givenLengths(journeys []*journey) (_ map[pair]float64, unitM float64) {
	given := map[pair]float64{}
	var scales []float64
	for _, j := range journeys {
		for i, to := range j.calls[1:] {
			from := j.calls[i]
			if length := to.distance - from.distance; length > 0 && given[pairOf(from.station, to.station)] == 0 {
				given[pairOf(from.station, to.station)], scales = length, append(scales, from.metresTo(to.station)/length)
			}
		}
	}
	unitM = f.unitM(slices.DeleteFunc(scales, math.IsNaN))
	for hop := range given {
		given[hop] *= unitM
	}
	return given, unitM
}

// unitM finds the unit of the feed's distances, which the standard leaves open, or returns 0.
// scales holds the metres of straight line for each unit. No track is shorter than that, nor very much longer.
func (f *feed) unitM(scales []float64) float64 {
	if len(scales) == 0 {
		return 0
	}
	slices.Sort(scales)
	scale := stat.Quantile(0.5, stat.Empirical, scales, nil)
	const longestDetour = 3
	for _, shortest := range []float64{0.97, 0.5} { // the second allows for rough coordinates
		for _, unit := range []struct {
			name   string
			metres float64
		}{{"feet", 0.3048}, {"metres", 1}, {"kilometres", 1000}, {"miles", 1609.344}} {
			if unit.metres >= shortest*scale && unit.metres <= longestDetour*scale {
				f.assume("shape_dist_traveled is in %s, the least unit in which the track is no shorter than a straight line", unit.name)
				return unit.metres
			}
		}
	}
	f.assume("shape_dist_traveled fits no unit of length, and is not used")
	return 0
}
