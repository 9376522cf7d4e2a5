package plan

import (
	"slices"

	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/suggest"
)

func (v *validator) checkPatterns() {
	v.patterns = v.index(planfiles.Patterns, v.patternIDs())
	trains := v.trainIDs()
	for i, p := range v.Patterns {
		v.at = entry{planfiles.Patterns, i}
		if !slices.Contains(trains, p.Train) {
			v.fail("train", "there is no train type %q; %s", p.Train, suggest.Remedy(p.Train, trains))
		}
		unsetOrWithin(v, "weight", p.Weight, 1, maxWeight)
		known := true
		for _, id := range p.Stops {
			_, ok := v.station(id, id)
			known = known && ok
		}
		if known && len(v.stops(p)) < 2 {
			v.fail("", "pattern %s has fewer than two stops; mark at least where it starts and ends", p.ID)
		}
	}
}

// stops returns the indices of a pattern's known stops, in order.
func (v *validator) stops(p Pattern) []int {
	var stops []int
	for _, id := range p.Stops {
		if index, ok := v.stations[id]; ok {
			stops = append(stops, index)
		}
	}
	slices.Sort(stops)
	return slices.Compact(stops)
}

func (v *validator) checkTimes() {
	seen := map[[3]string]bool{}
	for i, t := range v.Times {
		v.at = entry{planfiles.Times, i}
		v.seconds("run_s", t.RunS)
		v.seconds("dwell_s", t.DwellS)
		pattern, known := v.pattern(t.Pattern)
		from, fromKnown := v.station("from", t.From)
		to, toKnown := v.station("to", t.To)
		if !known || !fromKnown || !toKnown {
			continue
		}
		stops := v.stops(pattern)
		first := slices.Index(stops, min(from, to))
		if first < 0 || slices.Index(stops, max(from, to)) != first+1 {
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
	pattern, _ := v.pattern(f.Pattern)
	stops := v.stops(pattern)
	if len(stops) == 0 || !slices.ContainsFunc(f.Trains, func(n int) bool { return n > 0 }) {
		return 0
	}
	route := v.Stations[stops[0] : stops[len(stops)-1]+1]
	for _, s := range route {
		for _, direction := range f.Direction.Each() {
			own, other := s.TracksOut, s.TracksIn
			if direction == In {
				own, other = other, own
			}
			if s.Tracks+own == 0 && other > 0 {
				v.fail("direction", "%s has no track for trains going %s; give it tracks or tracks_%s", s.ID, direction, direction)
			}
		}
	}
	return len(route)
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
