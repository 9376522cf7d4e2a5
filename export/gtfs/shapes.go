package gtfs

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
)

const (
	earthRadiusM = 6_371_000
	radians      = math.Pi / 180
)

// A position is in degrees. Either is NaN where the feed gives none.
type position struct{ lat, lon float64 }

// isKnown takes 0, 0 for a blank, as feeds do.
func (p position) isKnown() bool {
	return math.Abs(p.lat) <= 90 && math.Abs(p.lon) <= 180 && p != position{}
}

func (p position) metresTo(other position) float64 {
	across := math.Sin((other.lon - p.lon) * radians / 2)
	up := math.Sin((other.lat - p.lat) * radians / 2)
	haversine := up*up + math.Cos(p.lat*radians)*math.Cos(other.lat*radians)*across*across
	return 2 * earthRadiusM * math.Asin(math.Sqrt(haversine))
}

// towards returns the position that is a share of the way to another.
func (p position) towards(other position, share float64) position {
	return position{p.lat + share*(other.lat-p.lat), p.lon + share*(other.lon-p.lon)}
}

// A shape is the way that a trip takes over the ground.
type shape []position

// metresFrom is the distance to the shape's nearest point. The earth is taken as flat, which holds for short ones.
func (s shape) metresFrom(p position) float64 {
	narrowing := math.Cos(p.lat * radians)
	least := math.Inf(1)
	for i := 1; i < len(s); i++ {
		x := (s[i-1].lon - p.lon) * narrowing
		y := s[i-1].lat - p.lat
		across := (s[i].lon - s[i-1].lon) * narrowing
		up := s[i].lat - s[i-1].lat
		share := min(max(-(x*across+y*up)/max(across*across+up*up, 1e-18), 0), 1)
		x += share * across
		y += share * up
		least = min(least, x*x+y*y)
	}
	return math.Sqrt(least) * radians * earthRadiusM
}

// readShapes returns the shapes of some journeys. It leaves out one that only joins the stops, and so shows nothing.
// A feed does without its shapes, so a fault in them is only a warning.
func (f *feed) readShapes(journeys []*journey) map[string]shape {
	type point struct {
		position
		sequence float64
	}
	stops := map[string]int{}
	for _, j := range journeys {
		stops[j.shape] = max(stops[j.shape], len(j.calls))
	}
	delete(stops, "")
	if len(stops) == 0 {
		return nil
	}
	points := map[string][]point{}
	held := 0
	f.each("shapes.txt", "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence", func(r record) {
		if stops[r.peek("shape_id")] == 0 || held > 4*table.MaxRows {
			return
		}
		at := position{number(r.peek("shape_pt_lat")), number(r.peek("shape_pt_lon"))}
		if at.isKnown() {
			id := r.text("shape_id")
			points[id] = append(points[id], point{at, number(r.peek("shape_pt_sequence"))})
			held++
		}
	})
	if f.failed() || held > 4*table.MaxRows {
		f.doubt(nil, "shapes.txt is damaged or too large, and is not used")
		f.problems = table.Problems{}
		return nil
	}
	shapes := map[string]shape{}
	for id, list := range points {
		if len(list) <= stops[id] {
			continue
		}
		slices.SortStableFunc(list, func(a, b point) int { return cmp.Compare(a.sequence, b.sequence) })
		for _, p := range list {
			shapes[id] = append(shapes[id], p.position)
		}
	}
	return shapes
}
