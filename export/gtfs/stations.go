package gtfs

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/railtime/railtime/internal/files/table"
)

// A station is a stop with its platforms.
type station struct {
	id, name string
	lat, lon float64
	stops    []string // the ids by which the trips call there
}

func (s *station) metresTo(other *station) float64 {
	const earthRadiusM, radians = 6_371_000, math.Pi / 180
	across := math.Sin((other.lon - s.lon) * radians / 2)
	up := math.Sin((other.lat - s.lat) * radians / 2)
	return 2 * earthRadiusM * math.Asin(math.Sqrt(up*up+math.Cos(s.lat*radians)*math.Cos(other.lat*radians)*across*across))
}

// A place is a row of stops.txt: a station, or a platform or the like within one.
type place struct {
	station
	parent string
}

// stations returns a function that finds the station of a row's stop: its parent, or a stop of the same name close by.
func (f *feed) stations() func(record) *station {
	const sameStationM = 300
	places := map[string]place{}
	f.require("stops.txt", "stop_id", func(r record) {
		if len(places) < table.MaxRows {
			own := place{station{r.text("stop_id"), oneLine(r.text("stop_name")), number(r.peek("stop_lat")), number(r.peek("stop_lon")), nil}, r.text("parent_station")}
			places[own.id] = own
		}
	})
	found, named := map[string]*station{}, map[string][]*station{}
	return func(r record) *station {
		own, known := places[r.peek("stop_id")]
		for range 2 { // a boarding area is in a platform, which is in a station
			if parent, there := places[own.parent]; there && own.parent != "" {
				if math.IsNaN(parent.lat + parent.lon) {
					parent.lat, parent.lon = own.lat, own.lon
				}
				own = parent
			}
		}
		switch placed := math.Abs(own.lat) <= 90 && math.Abs(own.lon) <= 180; {
		case !known:
			r.fail("stop_id", "stops.txt has no stop %q; add it", r.peek("stop_id"))
		case found[own.id] != nil:
			return found[own.id]
		case !placed:
			r.fail("stop_id", "stops.txt gives no coordinates for %q; fill in stop_lat and stop_lon", own.id)
		}
		found[own.id] = &own.station
		if twin := slices.IndexFunc(named[own.name], func(other *station) bool { return own.metresTo(other) < sameStationM }); twin >= 0 {
			found[own.id] = named[own.name][twin]
		} else {
			named[own.name] = append(named[own.name], &own.station)
		}
		return found[own.id]
	}
}

// number is NaN for a field that holds none.
func number(text string) float64 {
	if value, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(value, 0) {
		return value
	}
	return math.NaN()
}

// oneLine replaces tabs and line breaks, which no field may hold.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

// angleAt is the angle in degrees between the ways from a station to two others: 180 for a straight line.
func (s *station) angleAt(one, other *station) float64 {
	a, b, c := s.metresTo(one), s.metresTo(other), one.metresTo(other)
	if a == 0 || b == 0 {
		return 180
	}
	return math.Acos(min(max((a*a+b*b-c*c)/(2*a*b), -1), 1)) * 180 / math.Pi
}

// A pair is two stations in the order of their ids.
type pair [2]*station

func pairOf(one, other *station) pair {
	if one.id > other.id {
		return pair{other, one}
	}
	return pair{one, other}
}

func (p pair) metres() float64 { return p[0].metresTo(p[1]) }
