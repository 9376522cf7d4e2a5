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
	position
	// stops are the rows of stops.txt at which trips call there.
	stops []*place
}

// A place is a row of stops.txt: a station, or a platform or the like within one.
type place struct {
	id, name, platform string
	position
	parent  *place
	station *station
}

// A stopFinder joins the stops that trips call at into stations.
type stopFinder struct {
	places map[string]*place
	named  map[string][]*station
}

func (f *feed) readStops() *stopFinder {
	finder := &stopFinder{places: map[string]*place{}, named: map[string][]*station{}}
	parents := map[*place]string{}
	f.require("stops.txt", "stop_id", func(r record) {
		if len(finder.places) >= table.MaxRows {
			return
		}
		own := &place{
			id: r.text("stop_id"), name: oneLine(r.text("stop_name")), platform: r.text("platform_code"),
			position: position{number(r.peek("stop_lat")), number(r.peek("stop_lon"))},
		}
		finder.places[own.id] = own
		parents[own] = r.text("parent_station")
	})
	for own, parent := range parents {
		if parent != "" && parent != own.id {
			own.parent = finder.places[parent]
		}
	}
	return finder
}

// find returns a stop with its station: its parent, or a stop of the same name close by. It is nil for an unknown id.
func (finder *stopFinder) find(id string) *place {
	const sameStationM = 300
	stop := finder.places[id]
	if stop == nil || (stop.station != nil && slices.Contains(stop.station.stops, stop)) {
		return stop
	}
	top := stop
	at := stop.position
	for depth := 0; depth < 2 && top.parent != nil; depth++ { // a boarding area is in a platform, which is in a station
		top = top.parent
		if top.isKnown() {
			at = top.position
		}
	}
	if top.station == nil {
		namesakes := finder.named[top.name]
		twin := slices.IndexFunc(namesakes, func(other *station) bool {
			return at.metresTo(other.position) < sameStationM
		})
		if twin >= 0 {
			top.station = namesakes[twin]
		} else {
			top.station = &station{id: top.id, name: top.name, position: at}
			finder.named[top.name] = append(namesakes, top.station)
		}
	}
	stop.station = top.station
	stop.station.stops = append(stop.station.stops, stop)
	return stop
}

func (s *station) label() string {
	if s.name == "" {
		return s.id
	}
	return s.name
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

// A pair is two stations in the order of their ids.
type pair [2]*station

func pairOf(one, other *station) pair {
	if one.id > other.id {
		return pair{other, one}
	}
	return pair{one, other}
}

func (p pair) metres() float64 { return p[0].metresTo(p[1]) }

func (s *station) metresTo(other *station) float64 { return s.position.metresTo(other.position) }

// angleAt is the angle in degrees between the ways from a station to two others: 180 for a straight line.
func (s *station) angleAt(one, other *station) float64 {
	a, b, c := s.metresTo(one), s.metresTo(other), one.metresTo(other)
	if a == 0 || b == 0 {
		return 180
	}
	return math.Acos(min(max((a*a+b*b-c*c)/(2*a*b), -1), 1)) * 180 / math.Pi
}
