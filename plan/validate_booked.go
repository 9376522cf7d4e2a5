package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
)

func (v *validator) checkBooked() {
	first, numbers := 0, map[string]bool{}
	for _, b := range v.Booked {
		v.at = entry{planfiles.Booked, first}
		if v.text("train", b.Number); table.Key(b.Number) == "" || numbers[table.Key(b.Number)] || strings.Contains(b.Number, "\n") {
			v.fail("train", "the number %q is empty, used twice or on two lines; give each train its own", b.Number)
		}
		numbers[table.Key(b.Number)] = true
		v.seconds("tolerance_s", &b.ToleranceS)
		v.daysOf(b.Days, false)
		v.checkDates(b.Dates)
		if !slices.ContainsFunc(b.Calls, func(c BookedCall) bool { return c.Arrival != nil || c.Departure != nil }) {
			v.fail("departure", "train %s has no time at all; give at least one", b.Number)
		}
		if b.Pattern != "" {
			v.checkOnPattern(b, first)
		} else {
			v.checkOwnRoute(b, first)
		}
		v.checkBookedTimes(b, first)
		v.checkBookedTracks(b, first)
		first += len(b.Calls)
	}
}

func (v *validator) checkOnPattern(b BookedTrain, first int) {
	if b.Direction != Out && b.Direction != In {
		v.fail("direction", "train %s has a pattern, so it needs a direction; write out or in", b.Number)
		return
	}
	if pattern := v.pattern("pattern", b.Pattern); b.Type != "" && pattern.ID != "" && b.Type != pattern.Train {
		v.fail("type", "pattern %s is worked by %s; give the pattern or the type, not both", b.Pattern, pattern.Train)
	}
	if v.checkRoute(b.Pattern, b.Direction, true) == 0 {
		return
	}
	route, next := v.routes[b.Pattern], 0
	if b.Direction == In {
		route = route.Reversed()
	}
	for i, call := range b.Calls {
		v.at.index = first + i
		station, known := v.station("station", call.Station)
		visits := callsAt(route, station)
		if known && visits != nil && !v.checkVisit("visit", call.Visit, len(visits)) {
			return
		}
		if call.Visit > 0 && visits != nil {
			visits = visits[call.Visit-1 : call.Visit]
		}
		for next < len(route.Stops) && !slices.Contains(visits, next) {
			next++
		}
		if next++; known && next > len(route.Stops) {
			v.fail("station", "pattern %s going %s does not reach %s next; list the train's stations in running order", b.Pattern, b.Direction, call.Station)
		}
		if !known || next > len(route.Stops) {
			return
		}
	}
}

// callsAt lists a route's visits to a station.
func callsAt(route topology.Route, station int) (calls []int) {
	for call := range route.Stops {
		if route.Station(call) == station {
			calls = append(calls, call)
		}
	}
	return calls
}

func (v *validator) checkVisit(column string, visit, visits int) bool {
	if visit < 0 || visit > visits {
		v.fail(column, "the route has no visit %d to this station; give one from 1 to %d, or empty the cell",
			visit, visits)
		return false
	}
	return true
}

// checkVisitStops makes sure that a connection's visit is a stop, in each direction that it could mean.
func (v *validator) checkVisitStops(column string, route topology.Route, direction Direction, station, visit int) {
	if visit == 0 || !v.checkVisit(column, visit, len(callsAt(route, station))) {
		return
	}
	for _, way := range direction.Each() {
		run := route
		if way == In {
			run = route.Reversed()
		}
		if !run.Stops[callsAt(run, station)[visit-1]] {
			v.fail(column, "going %s, visit %d is no stop; give one that is, or empty the cell", way, visit)
			return
		}
	}
}

func (v *validator) checkOwnRoute(b BookedTrain, first int) {
	train := slices.Index(v.trainIDs(), b.Type)
	if b.Type != "" && train < 0 || len(v.Trains) == 0 {
		v.fail("type", "there is no train type %q; %s", b.Type, suggest.Remedy(b.Type, v.trainIDs()))
	}
	waypoints := make([]Waypoint, len(b.Calls))
	for i, call := range b.Calls {
		if call.Visit != 0 {
			v.at.index = first + i
			v.fail("visit", "train %s has no pattern, so each row is a visit of its own; empty the cell", b.Number)
			v.at.index = first
		}
		waypoints[i] = Waypoint{call.Station, call.Pass && i > 0 && i < len(b.Calls)-1}
	}
	if route, ok := v.checkWaypoints("train "+b.Number, waypoints, v.at); ok && train >= 0 {
		v.at.index = first
		v.checkTracksAlong("type", route, v.Trains[train])
	}
}

func (v *validator) checkBookedTracks(b BookedTrain, first int) {
	for i, call := range b.Calls {
		v.at.index = first + i
		if call.Track == 0 {
			continue
		}
		station := slices.IndexFunc(v.Stations, func(s Station) bool { return s.ID == call.Station })
		if station >= 0 {
			within(v, "track", call.Track, 1, len(v.Stations[station].TrackUses()))
		}
	}
}

// checkBookedTimes lets a time go back by over half a day, which is passing midnight.
func (v *validator) checkBookedTimes(b BookedTrain, first int) {
	var last Time
	for i, call := range b.Calls {
		v.at.index = first + i
		for event, given := range []*Time{call.Arrival, call.Departure} {
			if given == nil {
				continue
			}
			time, column := *given, [...]string{"arrival", "departure"}[event]
			if time < 0 || time > maxWindowEnd || last > 2*maxWindowEnd {
				v.fail(column, "%v is outside %v; correct it", time, Window{0, maxWindowEnd})
				return
			}
			for time < last-fullDay/2 {
				time += fullDay
			}
			if time < last {
				v.fail(column, "%v comes after %v on the way of train %s; correct one of the times", time, last, b.Number)
			}
			last = time
		}
	}
}

func (v *validator) checkConnections() {
	for i, c := range v.Connections {
		v.at = entry{planfiles.Connections, i}
		station, known := v.station("station", c.Station)
		for _, side := range []struct {
			name, pattern string
			direction     Direction
			visit         int
		}{{"from", c.FromPattern, c.FromDirection, c.FromVisit}, {"to", c.ToPattern, c.ToDirection, c.ToVisit}} {
			unsetOrOneOf(v, side.name+"_direction", side.direction, Out, In, Both)
			route, stops := v.routes[v.pattern(side.name+"_pattern", side.pattern).ID], false
			for call, stop := range route.Stops {
				stops = stops || stop && route.Station(call) == station
			}
			if known && route.Stops != nil && !stops {
				v.fail(side.name+"_pattern", "pattern %s does not stop at %s; name a station where both stop", side.pattern, c.Station)
			} else if known && stops {
				v.checkVisitStops(side.name+"_visit", route, side.direction, station, side.visit)
			}
		}
		unsetOrWithin(v, "weight", c.Weight, 1, maxWeight)
		v.seconds("min_s", &c.MinS)
		within(v, "max_s", c.MaxS, max(c.MinS, 0), maxSeconds)
	}
}

func (v *validator) checkWorks() {
	for i, w := range v.Works {
		v.at = entry{planfiles.Works, i}
		unsetOrOneOf(v, "kind", cmp.Or(w.Kind, "none"), LineClosed, SlowZone, TrackClosed)
		unsetOrOneOf(v, "direction", w.Direction, Out, In, Both)
		v.checkSpan(w.During)
		v.daysOf(w.Days, false)
		v.checkDates(w.Dates)
		if w.Kind == SlowZone {
			within(v, "speed_kmh", w.SpeedKmh, 1, 1000)
		} else if w.SpeedKmh != 0 {
			v.fail("speed_kmh", "a %s takes no speed; empty the cell, or make its kind slow", w.Kind)
		}
		switch from, known := v.station("station", w.Station); {
		case !known:
		case w.Kind == TrackClosed && (w.ToStation != "" || w.Direction != ""), w.Kind != TrackClosed && w.Track != 0:
			v.fail("track", "a closed track takes a station and a track, and the other kinds two stations; empty the other cells")
		case w.Kind == TrackClosed:
			within(v, "track", w.Track, 1, len(v.Stations[from].TrackUses()))
		default:
			v.checkWorkWay(from, w)
		}
	}
}

func (v *validator) checkWorkWay(from int, w Work) {
	if to, known := v.station("to_station", w.ToStation); known && v.network != nil {
		if _, err := v.network.Way(from, to, topology.NoEnd); err != nil || from == to {
			v.fail("to_station", "no one shortest way joins %s and %s; give a row for each part", w.Station, w.ToStation)
		}
	}
}
