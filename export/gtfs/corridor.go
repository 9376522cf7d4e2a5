package gtfs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// lineUp returns the stations in one row along which every journey runs, or nil if there is none.
// It starts from the longest journey and works the others' stations in.
func lineUp(journeys []*journey) []*station {
	waiting := slices.Clone(journeys)
	slices.SortStableFunc(waiting, func(a, b *journey) int { return cmp.Compare(len(b.calls), len(a.calls)) })
	row := waiting[0].stations()
	if strings.TrimSpace(waiting[0].Direction) == "1" {
		slices.Reverse(row)
	}
	for before := 0; len(waiting) != before; {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(j *journey) bool {
			merged := merge(row, j.stations())
			if merged != nil {
				row = merged
			}
			return merged != nil
		})
	}
	if len(waiting) > 0 {
		return nil
	}
	return row
}

func (j *journey) stations() []*station {
	stations := make([]*station, len(j.calls))
	for i, c := range j.calls {
		stations[i] = c.station
	}
	return stations
}

// merge returns row with a journey's stations worked in, or nil if it branches off, doubles back,
// or shares too little to say which way it runs.
func merge(row, stops []*station) []*station {
	var places []int
	for i, s := range stops {
		if slices.Contains(stops[:i], s) {
			return nil
		}
		if at := slices.Index(row, s); at >= 0 {
			places = append(places, at)
		}
	}
	if len(places) < 2 {
		return nil
	}
	if places[0] > places[1] {
		slices.Reverse(stops)
		slices.Reverse(places)
	}
	if !slices.IsSorted(places) {
		return nil
	}
	if len(places) == len(stops) {
		return row
	}
	row, after := slices.Clone(row), -1
	for i, s := range stops {
		at := slices.Index(row, s)
		if at < 0 {
			before := len(row)
			if next := slices.IndexFunc(stops[i:], func(s *station) bool { return slices.Contains(row, s) }); next >= 0 {
				before = slices.Index(row, stops[i+next])
			}
			if at = placeFor(s, row, after+1, before); at < 0 {
				return nil
			}
			row = slices.Insert(row, at, s)
		}
		after = at
	}
	return row
}

// placeFor returns where from first to last a station lies on the way, or -1 if it is off the line.
func placeFor(s *station, row []*station, first, last int) int {
	const longestDetour = 1.2 // of the straight way past a station
	if first == last {
		return first
	}
	best, least := -1, longestDetour
	for at := first; at <= last; at++ {
		with := slices.Concat(row[max(at-2, 0):at], []*station{s}, row[at:min(at+2, len(row))])
		middle := min(max(min(at, 2), 1), len(with)-2)
		a, b, c := with[middle-1], with[middle], with[middle+1]
		if detour := (a.metresTo(b) + b.metresTo(c)) / a.metresTo(c); detour < least {
			best, least = at, detour
		}
	}
	return best
}

// corridor lines the journeys up. Where one route branches, it keeps the trips along its longest.
func (f *feed) corridor(journeys []*journey) ([]*station, []*journey) {
	if row := lineUp(journeys); row != nil {
		return row, journeys
	}
	longest, counts := map[string]*journey{}, map[string]int{}
	var ids []string
	for _, j := range journeys {
		if counts[j.Route]++; longest[j.Route] == nil {
			ids = append(ids, j.Route)
		}
		if longest[j.Route] == nil || len(j.calls) > len(longest[j.Route].calls) {
			longest[j.Route] = j
		}
	}
	if main := longest[ids[0]]; len(ids) == 1 {
		row := lineUp([]*journey{main})
		along := slices.DeleteFunc(journeys, func(j *journey) bool { return row == nil || len(merge(row, j.stations())) != len(row) })
		if row == nil {
			f.fail("", "route %s passes a station twice, and railtime takes only a row of stations; choose another", ids[0])
		}
		f.assume("the route branches, so %d trips that leave its longest way are left out", counts[ids[0]]-len(along))
		return row, along
	}
	slices.Sort(ids)
	choices := ""
	for _, id := range ids {
		j := longest[id]
		choices += fmt.Sprintf("\n  %s: %s, %s to %s, %d trips", id, j.route.name(), j.calls[0].name, j.calls[len(j.calls)-1].name, counts[id])
	}
	f.fail("", "the routes do not lie along one line; choose those that do (--route):%s", choices)
	return nil, nil
}

// kilometres measures the line by the feed's own distances where it has them, and otherwise in straight lines.
func (f *feed) kilometres(row []*station, journeys []*journey) []float64 {
	given := map[[2]*station]float64{}
	var scales []float64
	for _, j := range journeys {
		for i, to := range j.calls[1:] {
			from := j.calls[i]
			if length := to.distance - from.distance; length > 0 && given[[2]*station{from.station, to.station}] == 0 {
				given[[2]*station{from.station, to.station}], given[[2]*station{to.station, from.station}] = length, length
				scales = append(scales, from.metresTo(to.station)/length)
			}
		}
	}
	unitM := f.unitM(scales)
	kms, metres, straight := []float64{0}, 0.0, 0
	for i, to := range row[1:] {
		length := given[[2]*station{row[i], to}] * unitM
		if length == 0 {
			length = row[i].metresTo(to)
			straight++
		}
		metres += math.Round(max(length, 10))
		kms = append(kms, metres/1000)
	}
	if straight > 0 {
		f.assume("%d sections are as long as the straight line between their stations", straight)
	}
	return kms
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
