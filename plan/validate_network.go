package plan

import (
	"errors"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
)

// checkLines joins the stations into a network, if the lines can do so.
func (v *validator) checkLines() {
	if len(v.Lines) == 0 {
		v.checkStationsAsLine()
		return
	}
	var lines [][]topology.Point
	var firstRows []int
	row, sound, names, reached := 0, true, map[string]bool{}, make([]bool, len(v.Stations))
	for _, line := range v.Lines {
		v.at = entry{planfiles.Lines, row}
		if len(line.Points) == 0 {
			v.at.index = wholeTable
		}
		if v.text("line", line.ID); table.Key(line.ID) == "" || names[table.Key(line.ID)] {
			v.fail("line", "the name %q is empty or already used; give each line its own", line.ID)
		}
		points, ok := v.checkLine(line, row)
		for _, point := range points {
			reached[point.Station] = true
		}
		names[table.Key(line.ID)], sound = true, sound && ok
		lines, firstRows, row = append(lines, points), append(firstRows, row), row+len(line.Points)
	}
	for i, s := range v.Stations {
		if v.at = (entry{planfiles.Stations, i}); !reached[i] && v.stations[s.ID] == i {
			v.fail("id", "no line reaches %s; add it to the lines table, or remove it", s.ID)
		}
	}
	if !sound {
		return
	}
	network, mismatches := topology.New(len(v.Stations), lines)
	for _, m := range mismatches {
		section := network.Sections[m.Section]
		name, first := v.Stations[section.From].ID+"-"+v.Stations[section.To].ID, v.Lines[section.Line].ID
		if v.at = (entry{planfiles.Lines, firstRows[m.Line] + m.At}); m.Ends {
			v.fail("turned", "line %s has the section %s too, between other ends of those stations; mark them as turned on one of the lines", first, name)
		} else {
			v.fail("km", "line %s has the section %s too, %.3f km long; give both the same length", first, name, section.LengthM/1000)
		}
	}
	if mismatches == nil {
		v.network = network
	}
}

func (v *validator) checkStationsAsLine() {
	points, kms := make([]topology.Point, len(v.Stations)), make([]float64, len(v.Stations))
	for i, s := range v.Stations {
		points[i], kms[i] = topology.Point{Station: i, Km: s.Km}, s.Km
	}
	v.steady(kms, leastStepKm, func(i int) entry { return entry{planfiles.Stations, i} })
	v.network, _ = topology.New(len(points), [][]topology.Point{points})
}

const leastStepKm = 0.001

// checkLine returns the points that it knows, and whether they make a line.
func (v *validator) checkLine(line Line, firstRow int) (points []topology.Point, sound bool) {
	const leastInCircle = 3
	if sound = len(line.Points) >= 2; !sound {
		v.fail("line", "line %s needs at least two stations; add them", line.ID)
	}
	var kms []float64
	seen := map[int]bool{}
	for i, point := range line.Points {
		v.at, kms = entry{planfiles.Lines, firstRow + i}, append(kms, point.Km)
		within(v, "km", point.Km, -maxKm, maxKm)
		station, known := v.station("station", point.Station)
		if closes := i == len(line.Points)-1 && i >= leastInCircle && point.Station == line.Points[0].Station; known && seen[station] && !closes {
			v.fail("station", "line %s has %s twice; only a circle of three stations or more may, in its first and last rows. Start another line here", line.ID, point.Station)
			sound = false
		}
		if sound = sound && known && !math.IsNaN(point.Km); known {
			seen[station], points = true, append(points, topology.Point{Station: station, Km: point.Km, Turned: point.Turned})
		}
	}
	v.steady(kms, leastStepKm, func(i int) entry { return entry{planfiles.Lines, firstRow + i} })
	return points, sound
}

// TrackUses lists the direction that each of the station's tracks is open to, from track 1.
// A train heads [Out] at a station when it moves from the first end towards the second.
func (s Station) TrackUses() []Direction {
	some := func(use Direction, count int) []Direction {
		return slices.Repeat([]Direction{use}, min(max(count, 0), maxStationTracks))
	}
	if uses := slices.Concat(some(Both, s.Tracks), some(Out, s.TracksOut), some(In, s.TracksIn)); len(uses) > 0 {
		return uses
	}
	return Both.Each()
}

func (v *validator) checkTracks() {
	v.tracks = map[[2]int]Track{}
	for i, t := range v.Tracks {
		v.at = entry{planfiles.Tracks, i}
		unsetOrWithin(v, "length_m", t.LengthM, 1, maxBlockM)
		station, known := v.station("station", t.Station)
		if !known {
			continue
		}
		if count := len(v.Stations[station].TrackUses()); t.Number < 1 || t.Number > count {
			v.fail("track", "%s has no track %d; give one from 1 to %d, or give it more in the stations table", t.Station, t.Number, count)
		} else if _, twice := v.tracks[[2]int{station, t.Number}]; twice {
			v.fail("track", "track %d of %s already has a row; remove one", t.Number, t.Station)
		}
		v.tracks[[2]int{station, t.Number}] = t
	}
}

func (v *validator) checkSeparations() {
	seen := map[Separation]bool{}
	for i, s := range v.Separations {
		v.at = entry{planfiles.Separations, i}
		v.seconds("gap_s", &s.GapS)
		station, known := v.station("station", s.Station)
		if !known || v.network == nil {
			continue
		}
		var neighbours []string
		for _, link := range v.network.Links[station] {
			neighbours = append(neighbours, v.Stations[link.To].ID)
		}
		for n, move := range []Move{s.First, s.Second} {
			if !slices.Contains(neighbours, move.Neighbour) {
				v.fail([]string{"first", "second"}[n], "%q is not a neighbour of %s; %s", move.Neighbour, s.Station, suggest.Remedy(move.Neighbour, neighbours))
			}
		}
		if s.GapS = 0; seen[s] {
			v.fail("second", "%s already has a row for %v and then %v; remove one", s.Station, s.First, s.Second)
		}
		seen[s] = true
	}
}

// checkWaypoints returns the route through some waypoints, whose rows start at an entry.
func (v *validator) checkWaypoints(owner string, waypoints []Waypoint, first entry) (topology.Route, bool) {
	known := v.network != nil
	points := make([]topology.Waypoint, len(waypoints))
	for i, w := range waypoints {
		v.at = entry{first.table, first.index + i}
		station, ok := v.station("station", w.Station)
		if points[i], known = (topology.Waypoint{Station: station, Pass: w.Pass}), known && ok; w.Pass && (i == 0 || i == len(waypoints)-1) {
			v.fail("call", "%s starts or ends at %s, so it stands there; write stop", owner, w.Station)
		}
	}
	if len(waypoints) < 2 {
		v.fail("station", "%s has fewer than two stops; list at least where it starts and ends", owner)
		return topology.Route{}, false
	}
	if !known {
		return topology.Route{}, false
	}
	route, at, err := v.network.Route(points)
	if fault, ok := errors.AsType[*topology.WayError](err); ok {
		v.at = entry{first.table, first.index + at}
		if from, to := waypoints[at-1].Station, waypoints[at].Station; fault.Either != nil {
			v.fail("station", "%s has two equally short ways from %s to %s; add a row that passes %s, or %s", owner, from, to, v.Stations[fault.Either[0]].ID, v.Stations[fault.Either[1]].ID)
		} else {
			v.fail("station", "%s has no way from %s to %s without reversing; add a stop where it reverses, or check the lines and their turned stations", owner, from, to)
		}
	}
	return route, err == nil
}

// checkTracksAlong checks that a train has a track at each call of its route.
func (v *validator) checkTracksAlong(column string, route topology.Route, train TrainType) {
	for call, stops := range route.Stops {
		station, heading := route.Station(call), Both
		if comes, goes := route.Ends(call); comes != goes {
			heading = map[topology.End]Direction{topology.First: Out, topology.Second: In}[comes]
		}
		var open, long, fit bool
		for i, use := range v.Stations[station].TrackUses() {
			if track := v.tracks[[2]int{station, i + 1}]; use == Both || use == heading {
				enough := track.LengthM == 0 || track.LengthM >= train.LengthM
				open, long, fit = true, long || enough, fit || enough && (!track.NoPlatform || train.Class == Freight)
			}
		}
		switch id := v.Stations[station].ID; {
		case !open && heading == Both:
			v.fail(column, "the train reverses at %s, which has no track for both directions; give it tracks", id)
		case !open:
			v.fail(column, "%s has no track for trains going %s; give it tracks or tracks_%s", id, heading, heading)
		case stops && !long:
			v.fail(column, "%s, at %v m, is too long for every track that it can use at %s; lengthen one, or do not stop there", train.ID, train.LengthM, id)
		case stops && !fit:
			v.fail(column, "no track that %s can stand on at %s has a platform; give one a platform, or make its class freight", train.ID, id)
		}
	}
}
