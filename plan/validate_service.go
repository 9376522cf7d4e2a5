package plan

import (
	"slices"

	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/suggest"
	"github.com/railtime/railtime/internal/topology"
)

func (v *validator) checkPatterns() {
	v.patterns = v.index(planfiles.Patterns, v.patternIDs())
	trains, waypoints := v.trainIDs(), 0
	v.routes = map[string]topology.Route{}
	for i, p := range v.Patterns {
		v.at = entry{planfiles.Patterns, i}
		if !slices.Contains(trains, p.Train) {
			v.fail("train", "there is no train type %q; %s", p.Train, suggest.Remedy(p.Train, trains))
		}
		unsetOrWithin(v, "weight", p.Weight, 1, maxWeight)
		if route, ok := v.checkStops(p, entry{planfiles.Stops, waypoints}); ok {
			v.routes[p.ID] = route
		}
		waypoints += len(p.Route)
	}
}

// checkStops returns a pattern's route. first is where its waypoints are, if it has any.
func (v *validator) checkStops(p Pattern, first entry) (topology.Route, bool) {
	if len(p.Route) > 0 {
		if len(p.Stops) > 0 {
			v.fail("", "pattern %s has stops both here and in the stops table; keep one of the two", p.ID)
		}
		return v.checkWaypoints("pattern "+p.ID, p.Route, first)
	}
	stops, known := map[int]bool{}, true
	for _, id := range p.Stops {
		station, ok := v.station(id, id)
		stops[station], known = true, known && ok
	}
	if known && len(stops) < 2 {
		v.fail("", "pattern %s has fewer than two stops; mark at least where it starts and ends", p.ID)
	}
	if !known || len(stops) < 2 || v.network == nil {
		return topology.Route{}, false
	}
	route, ok := v.network.Along(stops)
	if !ok {
		v.fail("", "no one line has all the stops of pattern %s; list them in the stops table instead, in running order", p.ID)
	}
	return route, ok
}

func (v *validator) checkTimes() {
	seen := map[[3]string]bool{}
	for i, t := range v.Times {
		v.at = entry{planfiles.Times, i}
		v.seconds("run_s", t.RunS)
		v.seconds("dwell_s", t.DwellS)
		v.pattern("pattern", t.Pattern)
		route, known := v.routes[t.Pattern]
		from, fromKnown := v.station("from", t.From)
		to, toKnown := v.station("to", t.To)
		if !known || !fromKnown || !toKnown {
			continue
		}
		successive := false
		for one, other := range topology.Hops(route.Stops) {
			ends := [2]int{route.Station(one), route.Station(other)}
			successive = successive || ends == [2]int{from, to} || ends == [2]int{to, from}
		}
		if !successive {
			v.fail("to", "%s and %s are not successive stops of %s; give one row for each pair of successive stops", t.From, t.To, t.Pattern)
		} else if seen[[3]string{t.Pattern, t.From, t.To}] {
			v.fail("to", "%s already has a row from %s to %s; remove one", t.Pattern, t.From, t.To)
		}
		seen[[3]string{t.Pattern, t.From, t.To}] = true
	}
}

func (v *validator) checkWindows() {
	v.at = entry{planfiles.Frequency, wholeTable}
	for i, w := range v.Windows {
		switch {
		case w.End <= w.Start:
			v.fail(w.String(), "the window has no length; end it after it starts (a whole day is 00:00-24:00)")
		case w.Start < 0 || w.End > maxWindowEnd:
			v.fail(w.String(), "the window is outside the limit of %v; use days for a longer plan", Window{0, maxWindowEnd})
		case i > 0 && w.Start < v.Windows[i-1].End:
			v.fail(w.String(), "the window starts before %v ends; put windows in order, without overlap", v.Windows[i-1])
		}
	}
}

func (v *validator) checkFrequency() {
	type service struct {
		pattern   string
		direction Direction
		day       Day
	}
	seen := map[service]bool{}
	var trains [Sunday + 1]int
	calls, weekly := 0, v.Weekly()
	for i, f := range v.Frequency {
		v.at = entry{planfiles.Frequency, i}
		count, stations := v.countTrains(f), v.checkRoute(f)
		for _, day := range v.daysOf(f, weekly) {
			for _, direction := range f.Direction.Each() {
				if seen[service{f.Pattern, direction, day}] {
					v.fail("direction", "%s %s already has a row for these days; join the two rows", f.Pattern, direction)
				}
				seen[service{f.Pattern, direction, day}] = true
				trains[day] += count
				calls += count * stations
			}
		}
	}
	if busiest := slices.Max(trains[:]); busiest > maxTrainsPerDay || calls > maxCalls {
		v.at.index = wholeTable
		v.fail("", "%d trains a day with %d calls in all are past the limit of %d trains and %d calls; ask for fewer", busiest, calls, maxTrainsPerDay, maxCalls)
	}
}

func (v *validator) countTrains(f Frequency) int {
	if len(f.Trains) != len(v.Windows) {
		v.fail("", "there are %d numbers for %d windows; give one for each window", len(f.Trains), len(v.Windows))
		return 0
	}
	total := 0
	for w, count := range f.Trains {
		if err := inRange(count, 0, maxTrainsPerDay); err != nil {
			v.fail(v.Windows[w].String(), "%v", err)
		} else {
			total += count
		}
	}
	return total
}

// checkRoute checks that a frequency's trains have a track at each station, and counts the stations.
func (v *validator) checkRoute(f Frequency) int {
	if f.Direction == "" {
		v.fail("direction", "the direction is empty; write out, in or both")
	}
	unsetOrOneOf(v, "direction", f.Direction, Out, In, Both)
	pattern := v.pattern("pattern", f.Pattern)
	route, known := v.routes[f.Pattern]
	train := slices.Index(v.trainIDs(), pattern.Train)
	if !known || train < 0 || !slices.ContainsFunc(f.Trains, func(n int) bool { return n > 0 }) {
		return 0
	}
	for _, direction := range f.Direction.Each() {
		if direction == In {
			route = route.Reversed()
		}
		v.checkTracksAlong("direction", route, v.Trains[train])
	}
	return len(route.Stops)
}

func (v *validator) daysOf(f Frequency, weekly bool) []Day {
	switch {
	case slices.ContainsFunc(f.Days, func(d Day) bool { return d < Monday || d > Sunday }):
		v.fail("days", "a day is out of range; use plan.Monday to plan.Sunday")
		return nil
	case len(f.Days) > 0:
		return f.Days
	case weekly:
		return []Day{Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday}
	}
	return []Day{0}
}
