package plan

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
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
		v.checkNaming(p)
		if route, ok := v.checkStops(p, entry{planfiles.Stops, waypoints}); ok {
			v.routes[p.ID] = route
		}
		waypoints += len(p.Route)
	}
}

func (v *validator) checkNaming(p Pattern) {
	const highestFirstNumber = 999_999
	if !p.needsThirdFormat() {
		return
	}
	v.text("name", p.Name)
	unsetOrWithin(v, "first_number", p.FirstNumber, 1, highestFirstNumber)
	for _, s := range v.Stations {
		if column := table.NameKey(s.ID); column == "name" || column == "first_number" {
			v.fail(column, "the station %q has this column; give the station another id", s.ID)
		}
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

// A tally is what the rows so far ask for.
type tally struct {
	demands  map[string][]demand // by pattern
	isWeekly bool
	trains   [Sunday + 1]int
	calls    int
	// byFrequency is the most trains that the frequency table asks for on one day.
	byFrequency int
}

// A demand is what one row asks for, in one direction.
type demand struct {
	datedRow
	pattern   string
	direction Direction
	windows   []Window
}

func (v *validator) checkDemand() {
	asked := tally{demands: map[string][]demand{}, isWeekly: v.Weekly()}
	for i, f := range v.Frequency {
		v.at = entry{planfiles.Frequency, i}
		count := v.countTrains(f)
		stations := v.checkRoute(f.Pattern, f.Direction, count > 0)
		var windows []Window
		for w := 0; w < len(v.Windows) && count > 0; w++ {
			if f.Trains[w] > 0 {
				windows = append(windows, v.Windows[w])
			}
		}
		for _, direction := range f.Direction.Each() {
			own := demand{f.when(), f.Pattern, direction, windows}
			for _, other := range v.addDemand(&asked, own, count, stations) {
				// A row for some dates may add trains in the windows where another has none.
				if _, overlaps := overlapOf(own, other); overlaps || len(own.dates.Only)+len(other.dates.Only) == 0 {
					v.failTwice(own, other)
				}
			}
		}
	}
	asked.byFrequency = slices.Max(asked.trains[:])
	for i, c := range v.Clockface {
		v.at = entry{planfiles.Clockface, i}
		v.checkClockface(c, &asked)
	}
	v.checkAmount(asked)
}

func (v *validator) failTwice(own, other demand) {
	if !own.dates.isSet() && !other.dates.isSet() {
		v.fail("direction", "%s %s already has a row for these days; join the two rows", own.pattern, own.direction)
		return
	}
	v.fail("days", "%s %s already has a row for some of these dates; "+
		"give one row its dates, and write not and the same dates in the other", own.pattern, own.direction)
}

// overlapOf returns a window of the second demand in which the first asks for trains too.
func overlapOf(own, other demand) (_ Window, found bool) {
	for _, w := range other.windows {
		if slices.ContainsFunc(own.windows, func(o Window) bool { return w.Start < o.End && o.Start < w.End }) {
			return w, true
		}
	}
	return Window{}, false
}

// addDemand counts a row's trains, and returns the earlier rows that ask for its service on any of its days.
func (v *validator) addDemand(asked *tally, own demand, count, stations int) (rivals []demand) {
	v.checkDates(*own.dates)
	for _, day := range v.daysOf(*own.days, asked.isWeekly) {
		asked.trains[day] += count
		asked.calls += count * stations
	}
	for _, other := range asked.demands[own.pattern] {
		if other.direction == own.direction && v.holdTogether(own.datedRow, other.datedRow) {
			rivals = append(rivals, other)
		}
	}
	asked.demands[own.pattern] = append(asked.demands[own.pattern], own)
	return rivals
}

// checkAmount blames the table that asks for the most trains.
func (v *validator) checkAmount(asked tally) {
	generated := slices.Max(asked.trains[:])
	v.at.index = wholeTable
	if len(v.Booked) > generated {
		v.at.table = planfiles.Booked
	} else if 2*asked.byFrequency > generated {
		v.at.table = planfiles.Frequency
	}
	if busiest := generated + len(v.Booked); busiest > maxTrainsPerDay {
		v.fail("", "%d trains a day are past the limit of %d; ask for fewer", busiest, maxTrainsPerDay)
	} else if asked.calls > maxCalls {
		v.fail("", "the trains' %d calls are past the limit of %d; ask for fewer trains", asked.calls, maxCalls)
	}
}

func (v *validator) checkSpan(w Window) bool {
	if w.Start < 0 || w.End <= w.Start || w.End > maxWindowEnd {
		v.fail("until", "%v is no span of time within %v; end it after it starts (a whole day is 00:00 to 24:00)", w, Window{0, maxWindowEnd})
		return false
	}
	return true
}

func (v *validator) checkClockface(c Clockface, asked *tally) {
	stations, rounding := v.checkRoute(c.Pattern, c.Direction, true), max(v.Settings.RoundingS, 1)
	within(v, "every_min", float64(c.EveryS)/60, 0.5, 24*60)
	if c.EveryS%rounding != 0 {
		v.fail("every_min", "%d s is no multiple of rounding_s (%d); change one of the two", c.EveryS, rounding)
	}
	if minute := *cmp.Or(c.Minute, new(0)); minute < 0 || minute >= 24*60 || 60*minute%rounding != 0 {
		v.fail("minute", "%d is no minute of the day that rounding_s (%d) allows; give one such as 15", minute, rounding)
	}
	if !v.checkSpan(c.Window) || c.EveryS <= 0 {
		return
	}
	count := (int(c.Window.End-c.Window.Start) + c.EveryS - 1) / c.EveryS
	for _, direction := range c.Direction.Each() {
		own := demand{c.when(), c.Pattern, direction, []Window{c.Window}}
		for _, other := range v.addDemand(asked, own, count, stations) {
			if window, overlaps := overlapOf(own, other); overlaps {
				v.fail("from", "%s %s is already asked for in %v; make the two spans follow each other",
					c.Pattern, direction, window)
			}
		}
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

// checkRoute checks that a pattern's trains have a track at each station, and counts the stations.
func (v *validator) checkRoute(id string, directions Direction, asked bool) int {
	if directions == "" {
		v.fail("direction", "the direction is empty; write out, in or both")
	}
	unsetOrOneOf(v, "direction", directions, Out, In, Both)
	pattern := v.pattern("pattern", id)
	route, known := v.routes[id]
	train := slices.Index(v.trainIDs(), pattern.Train)
	if !known || train < 0 || !asked {
		return 0
	}
	for _, direction := range directions.Each() {
		if direction == In {
			route = route.Reversed()
		}
		v.checkTracksAlong("direction", route, v.Trains[train])
	}
	return len(route.Stops)
}

func (v *validator) daysOf(days []Day, weekly bool) []Day {
	switch {
	case slices.ContainsFunc(days, func(d Day) bool { return d < Monday || d > Sunday }):
		v.fail("days", "a day is out of range; use plan.Monday to plan.Sunday")
		return nil
	case len(days) > 0:
		return days
	case weekly:
		return []Day{Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday}
	}
	return []Day{0}
}
