package gtfs

import (
	"maps"
	"slices"

	"github.com/railtime/railtime/plan"
)

// A warrant is the reason to believe that a run goes through a station at which it does not stop.
// Nearness is none.
type warrant int

const (
	noWarrant warrant = iota
	// byCommonStops holds where the station's route shares platforms with the run's, or calls at both its ends.
	byCommonStops
	// byOwnWay holds where the run's own route calls there, or its shape leads through.
	byOwnWay
)

// warrants holds those of one run, by station.
type warrants map[*station]warrant

// evidence is what the journeys say of the track.
type evidence struct {
	// visits are the journeys that call at each station, and through marks those where any goes on.
	visits  map[*station][]*journey
	through map[*station]bool
}

func (e evidence) stopsAlong(way []*station) bool {
	return slices.ContainsFunc(e.visits[way[0]], func(j *journey) bool { return j.stopsAlong(way) })
}

// A reach is where a route's trips call.
type reach struct {
	stations map[*station]bool
	stops    map[*place]bool
}

func reachesOf(journeys []*journey) map[string]*reach {
	reaches := map[string]*reach{}
	for _, j := range journeys {
		if reaches[j.Route] == nil {
			reaches[j.Route] = &reach{map[*station]bool{}, map[*place]bool{}}
		}
		for _, c := range j.calls {
			reaches[j.Route].stations[c.station] = true
			reaches[j.Route].stops[c.rows[0].stop] = true
		}
	}
	return reaches
}

// sharesPlatformsWith needs two stations, since lines that only cross have one in common.
func (r *reach) sharesPlatformsWith(other *reach) bool {
	common := map[*station]bool{}
	for stop := range r.stops {
		if other.stops[stop] {
			common[stop.station] = true
		}
	}
	return len(common) >= 2
}

// warrantsOf finds those of every run.
func warrantsOf(journeys []*journey, shapes map[string]shape) map[pair]warrants {
	reaches := reachesOf(journeys)
	open := map[pair]warrants{}
	for _, j := range journeys {
		own := reaches[j.Route]
		var partners []*reach
		for _, other := range reaches {
			if own.sharesPlatformsWith(other) {
				partners = append(partners, other)
			}
		}
		along := j.stationsAlong(shapes[j.shape], reaches)
		for i, to := range j.calls[1:] {
			run := pairOf(j.calls[i].station, to.station)
			found := along
			if found == nil {
				found = run.warrantsByStops(own, partners, reaches)
			}
			if open[run] == nil {
				open[run] = warrants{}
			}
			open[run].add(found)
		}
	}
	return open
}

func (w warrants) add(others warrants) {
	for at, why := range others {
		w[at] = max(w[at], why)
	}
}

func (p pair) warrantsByStops(own *reach, partners []*reach, all map[string]*reach) warrants {
	found := warrants{}
	for _, other := range all {
		if slices.Contains(partners, other) || (other.stations[p[0]] && other.stations[p[1]]) {
			for at := range other.stations {
				found[at] = byCommonStops
			}
		}
	}
	for at := range own.stations {
		found[at] = byOwnWay
	}
	return found
}

// stationsAlong returns those that the journey's shape leads through. It is nil if there is no shape to trust.
func (j *journey) stationsAlong(way shape, reaches map[string]*reach) warrants {
	// A shape may be drawn roughly, so a station that the route itself calls at is given more room.
	const besideM, besideOwnM = 120, 1000
	isAstray := func(c call) bool { return way.metresFrom(c.position) > besideOwnM }
	if way == nil || slices.ContainsFunc(j.calls, isAstray) {
		return nil
	}
	stations := map[*station]bool{}
	for _, r := range reaches {
		maps.Copy(stations, r.stations)
	}
	found := warrants{}
	for at := range stations {
		metres := way.metresFrom(at.position)
		if metres <= besideM || (metres <= besideOwnM && reaches[j.Route].stations[at]) {
			found[at] = byOwnWay
		}
	}
	return found
}

// A passage is a journey on one section. Its times are estimated where it does not stop.
type passage struct {
	*journey
	entry, exit plan.Time
	// guess is the run that it is part of, if that is there only for the sake of stops in common.
	guess pair
}

// parted withdraws the warrants of each run whose trains would collide with another route's, and lists those runs.
func (l *layout) parted(journeys []*journey) (runs []pair) {
	const closeS, oneIn = 30, 5
	trips := map[pair]map[*journey]bool{} // true for those that collide
	var guesses []pair
	for _, passages := range l.passagesOf(journeys) {
		for _, own := range passages {
			if own.guess == (pair{}) {
				continue
			}
			if trips[own.guess] == nil {
				trips[own.guess] = map[*journey]bool{}
				guesses = append(guesses, own.guess)
			}
			collides := func(other passage) bool {
				entersS := other.entry - own.entry
				leavesS := other.exit - own.exit
				isClose := min(entersS, leavesS) < closeS && max(entersS, leavesS) > -closeS
				return isClose && other.Route != own.Route && own.sharesDateWith(other.journey)
			}
			trips[own.guess][own.journey] = trips[own.guess][own.journey] || slices.ContainsFunc(passages, collides)
		}
	}
	for _, run := range guesses {
		collisions := 0
		for _, collides := range trips[run] {
			if collides {
				collisions++
			}
		}
		if collisions >= 2 && collisions*oneIn >= len(trips[run]) {
			maps.DeleteFunc(l.open[run], func(_ *station, why warrant) bool { return why == byCommonStops })
			runs = append(runs, run)
		}
	}
	slices.SortFunc(runs, byLength)
	return runs
}

// passagesOf lists them by the section's two stations, in running order.
func (l *layout) passagesOf(journeys []*journey) map[[2]*station][]passage {
	passages := map[[2]*station][]passage{}
	for _, j := range journeys {
		for i, to := range j.calls[1:] {
			from := j.calls[i]
			run := pairOf(from.station, to.station)
			taken := l.ways[[2]*station{from.station, to.station}]
			own := passage{journey: j, exit: from.departure}
			isGuessed := func(at *station) bool { return l.open[run][at] == byCommonStops }
			if slices.ContainsFunc(taken.stations[1:len(taken.stations)-1], isGuessed) {
				own.guess = run
			}
			for k, next := range taken.stations[1:] {
				section := [2]*station{taken.stations[k], next}
				share := pair(section).metres() / max(taken.metres, 1)
				own.entry = own.exit
				own.exit += plan.Time(share * float64(to.arrival-from.departure))
				passages[section] = append(passages[section], own)
			}
		}
	}
	return passages
}
