package gtfs

import (
	"cmp"
	"maps"
	"slices"
)

// A feed has stops and no track, so the sections are inferred. Taken from the shortest up, each run
// between successive stops either follows the sections so far, in whole or in part, or makes a new one.
const (
	// sharpestTurn is the least angle at a station that a train runs through. At less it reverses.
	sharpestTurn = 45
	// How much longer than the straight line a way may be, to be taken for a run's own.
	wholeDetour, partDetour = 1.25, 1.1
	// seenDetour holds where a stopping train goes that way too.
	seenDetour = 2.5
)

// sections holds each station's neighbours.
type sections map[*station][]*station

func (s sections) join(p pair) {
	if !slices.Contains(s[p[0]], p[1]) {
		s[p[0]], s[p[1]] = append(s[p[0]], p[1]), append(s[p[1]], p[0])
	}
}

// A way is stations in running order, with its length in straight lines between them.
type way struct {
	stations []*station
	metres   float64
}

// waysFrom lists the shortest way with no sharp turn to each station within reach, nearest first.
// It goes on only from stations that are warranted.
func (s sections) waysFrom(start *station, reachM float64, through warrants) (ways []way) {
	done := map[*station]bool{}
	for open := []way{{[]*station{start}, 0}}; len(open) > 0; {
		here := open[0]
		at := here.stations[len(here.stations)-1]
		if open = open[1:]; done[at] {
			continue
		}
		done[at], ways = true, append(ways, here)
		if at != start && through[at] == noWarrant {
			continue
		}
		for _, next := range s[at] {
			further := way{append(slices.Clip(here.stations), next), here.metres + at.metresTo(next)}
			if !done[next] && further.metres <= reachM && (at == start || at.angleAt(here.stations[len(here.stations)-2], next) >= sharpestTurn) {
				place, _ := slices.BinarySearchFunc(open, further.metres, func(w way, metres float64) int { return cmp.Compare(w.metres, metres) })
				open = slices.Insert(open, place, further)
			}
		}
	}
	return ways
}

// wayBetween returns nil if the sections have no way within reach.
func (s sections) wayBetween(from, to *station, reachM float64, through warrants) *way {
	for _, w := range s.waysFrom(from, reachM, through) {
		if w.stations[len(w.stations)-1] == to {
			return &w
		}
	}
	return nil
}

// inOneRow reports whether no station has more than two neighbours, and just two have one.
func (s sections) inOneRow() bool {
	ends := 0
	for _, neighbours := range s {
		if ends += len(neighbours) % 2; len(neighbours) > 2 {
			return false
		}
	}
	return ends == 2
}

// lacks returns the part of a run that the sections do not have, or false if they have it all.
func (s sections) lacks(run pair, seen evidence, through warrants) (pair, bool) {
	straightM := run.metres()
	whole := s.wayBetween(run[0], run[1], seenDetour*straightM, through)
	if whole != nil && (whole.metres <= wholeDetour*straightM || seen.stopsAlong(whole.stations)) {
		return pair{}, false
	}
	part := run
	for side, start := range run {
		goal := run[1-side]
		for _, w := range s.waysFrom(start, partDetour*straightM, through)[1:] {
			end := w.stations[len(w.stations)-1]
			rest := pairOf(end, goal)
			isOnTheWay := rest.metres() < part.metres() && w.metres+rest.metres() <= partDetour*straightM &&
				end.angleAt(w.stations[len(w.stations)-2], goal) >= 2*sharpestTurn
			if isOnTheWay && seen.through[end] && through[end] != noWarrant {
				part = rest
			}
		}
	}
	if part != run {
		return s.lacks(part, seen, through)
	}
	return part, true
}

func byLength(a, b pair) int {
	return cmp.Or(cmp.Compare(a.metres(), b.metres()), cmp.Compare(a[0].id, b[0].id), cmp.Compare(a[1].id, b[1].id))
}

// inferSections goes round until nothing changes, since a late section can make an earlier one needless.
// Whether a run may go through a station where trains only start and end is up to the caller.
func inferSections(journeys []*journey, open map[pair]warrants, throughTermini bool) sections {
	const mostRounds = 5
	seen := evidence{visits: map[*station][]*journey{}, through: map[*station]bool{}}
	for _, j := range journeys {
		for i, c := range j.calls {
			goesOn := i > 0 && i+1 < len(j.calls)
			seen.through[c.station] = seen.through[c.station] || throughTermini || goesOn
			seen.visits[c.station] = append(seen.visits[c.station], j)
		}
	}
	var track sections
	for range mostRounds {
		track = sections{}
		kept := map[pair]warrants{}
		hasChanged := false
		for _, run := range slices.SortedFunc(maps.Keys(open), byLength) {
			part, isLacking := track.lacks(run, seen, open[run])
			hasChanged = hasChanged || part != run
			if isLacking {
				track.join(part)
				if kept[part] == nil {
					kept[part] = open[run]
				}
			}
		}
		if !hasChanged {
			break
		}
		open = kept
	}
	return track
}

// stopsAlong reports whether the journey calls at both ends of a way, and between them only along it, and at least once.
func (j *journey) stopsAlong(way []*station) bool {
	from, to := j.callAt(way[0]), j.callAt(way[len(way)-1])
	if from, to = min(from, to), max(from, to); from < 0 || to == from+1 {
		return false
	}
	return !slices.ContainsFunc(j.calls[from:to], func(c call) bool { return !slices.Contains(way, c.station) })
}

func (j *journey) callAt(s *station) int {
	return slices.IndexFunc(j.calls, func(c call) bool { return c.station == s })
}
