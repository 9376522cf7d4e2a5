package gtfs

import (
	"math"
	"slices"
)

// A gauge says how far along a journey each call is, by what the feed says besides coordinates.
type gauge struct {
	*journey
	// reachM is the furthest that each call can be from the first.
	reachM []float64
}

// gaugeOf goes by the feed's own distances, or else by its times and the speed of the trip's slower runs.
func gaugeOf(j *journey, unitM float64) gauge {
	const roundingS, leastLimitMS, timesUsual, winding = 60, 160 / 3.6, 4, 1.2
	seconds := func(i int) float64 { return float64(j.calls[i].arrival-j.calls[i-1].departure) + roundingS }
	var speeds []float64
	hasDistances := unitM > 0
	for i := 1; i < len(j.calls); i++ {
		hasDistances = hasDistances && j.calls[i].distance > j.calls[i-1].distance
		if j.calls[i-1].isKnown() && j.calls[i].isKnown() {
			speeds = append(speeds, j.calls[i-1].metresTo(j.calls[i].station)/seconds(i))
		}
	}
	limitMS := leastLimitMS
	if len(speeds) > 0 {
		slices.Sort(speeds)
		limitMS = max(limitMS, timesUsual*speeds[len(speeds)/3])
	}
	g := gauge{j, make([]float64, len(j.calls))}
	for i := 1; i < len(j.calls); i++ {
		hopM := limitMS * seconds(i)
		if hasDistances {
			hopM = winding * unitM * (j.calls[i].distance - j.calls[i-1].distance)
		}
		g.reachM[i] = g.reachM[i-1] + hopM
	}
	return g
}

// believable marks the most calls whose coordinates are all within reach of each other. Of two such sets it takes
// the one with the shorter way.
func (g gauge) believable() []bool {
	const roughM, perMetre = 2000, 1e-9
	merits := make([]float64, len(g.calls))
	before := slices.Repeat([]int{-1}, len(g.calls))
	for to, c := range g.calls {
		if !c.isKnown() {
			continue
		}
		merits[to] = 1
		for from := range to {
			metres := g.calls[from].metresTo(c.station)
			merit := merits[from] + 1 - perMetre*metres
			if merits[from] > 0 && metres <= g.reachM[to]-g.reachM[from]+roughM && merit > merits[to] {
				merits[to] = merit
				before[to] = from
			}
		}
	}
	marks := make([]bool, len(g.calls))
	for at := slices.Index(merits, slices.Max(merits)); at >= 0 && merits[at] > 0; at = before[at] {
		marks[at] = true
	}
	return marks
}

// placeBy returns where a call would be on the straight line through two others.
func (g gauge) placeBy(call, one, other int) position {
	share := (g.reachM[call] - g.reachM[one]) / (g.reachM[other] - g.reachM[one])
	return g.calls[one].towards(g.calls[other].position, share)
}

// anchors returns the two placed calls that are nearest to one, on both its sides if there are such.
func (g gauge) anchors(call int, isLost map[*station]bool) (one, other int, found bool) {
	var placed []int
	for i, c := range g.calls {
		if !isLost[c.station] {
			placed = append(placed, i)
		}
	}
	if len(placed) < 2 {
		return 0, 0, false
	}
	next, _ := slices.BinarySearch(placed, call)
	next = min(max(next, 1), len(placed)-1)
	return placed[next-1], placed[next], true
}

// mendPositions moves each station whose coordinates are missing, or cannot be right, into line with its
// neighbours. Otherwise trains would seem to reverse there. The journeys with the most calls come first.
func (f *feed) mendPositions(journeys []*journey, unitM float64) {
	var gauges []gauge
	trust := map[*station]int{}
	for _, j := range journeys {
		g := gaugeOf(j, unitM)
		gauges = append(gauges, g)
		for i, isBelievable := range g.believable() {
			if isBelievable {
				trust[j.calls[i].station]++
			} else {
				trust[j.calls[i].station]--
			}
		}
	}
	isLost := map[*station]bool{}
	for at, votes := range trust {
		isLost[at] = votes < 0
	}
	isMoved := map[*station]bool{}
	move := func(at *station, to position) {
		if !isMoved[at] {
			f.doubt([]*station{at},
				"the coordinates of %s are missing or wrong, so it is put in line with its neighbours",
				at.label())
		}
		isMoved[at] = true
		isLost[at] = false
		at.position = to
	}
	for _, g := range gauges {
		for i, c := range g.calls {
			if !isLost[c.station] {
				continue
			}
			if one, other, found := g.anchors(i, isLost); found {
				move(c.station, g.placeBy(i, one, other))
			}
		}
	}
	for _, j := range journeys {
		for _, c := range j.calls {
			if !c.isKnown() && !f.failed() {
				f.fail("", "stops.txt gives no coordinates for %q; fill in stop_lat and stop_lon", c.id)
			}
		}
	}
	straighten(gauges, move)
}

// straighten takes out each sharp turn that cannot be a reversal: no train stands long enough, goes back the way
// that it came, or starts or ends there.
func straighten(gauges []gauge, move func(*station, position)) {
	const mostRounds, reversingS = 20, 120
	mayReverse := map[*station]bool{}
	for _, g := range gauges {
		for i, c := range g.calls {
			isEnd := i == 0 || i == len(g.calls)-1
			if isEnd || c.departure-c.arrival > reversingS || g.calls[i-1].station == g.calls[i+1].station {
				mayReverse[c.station] = true
			}
		}
	}
	for range mostRounds {
		for _, g := range gauges {
			for i := 1; i+1 < len(g.calls); i++ {
				at := g.calls[i].station
				angle := at.angleAt(g.calls[i-1].station, g.calls[i+1].station)
				if !mayReverse[at] && !math.IsNaN(angle) && angle < sharpestTurn {
					move(at, g.placeBy(i, i-1, i+1))
				}
			}
		}
	}
}
