package gtfs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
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
func (s sections) waysFrom(start *station, reachM float64) (ways []way) {
	done := map[*station]bool{}
	for open := []way{{[]*station{start}, 0}}; len(open) > 0; {
		here := open[0]
		at := here.stations[len(here.stations)-1]
		if open = open[1:]; done[at] {
			continue
		}
		done[at], ways = true, append(ways, here)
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
func (s sections) wayBetween(from, to *station, reachM float64) *way {
	for _, w := range s.waysFrom(from, reachM) {
		if w.stations[len(w.stations)-1] == to {
			return &w
		}
	}
	return nil
}

// evidence is what the journeys say of each station: which call there, and whether any goes on.
type evidence struct {
	visits  map[*station][]*journey
	through map[*station]bool
}

func (e evidence) stopsAlong(way []*station) bool {
	return slices.ContainsFunc(e.visits[way[0]], func(j *journey) bool { return j.stopsAlong(way) })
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
func (s sections) lacks(run pair, seen evidence) (pair, bool) {
	straightM := run.metres()
	if w := s.wayBetween(run[0], run[1], seenDetour*straightM); w != nil && (w.metres <= wholeDetour*straightM || seen.stopsAlong(w.stations)) {
		return pair{}, false
	}
	part := run
	for side, start := range run {
		goal := run[1-side]
		for _, w := range s.waysFrom(start, partDetour*straightM)[1:] {
			end := w.stations[len(w.stations)-1]
			if rest := pairOf(end, goal); seen.through[end] && rest.metres() < part.metres() && w.metres+rest.metres() <= partDetour*straightM && end.angleAt(w.stations[len(w.stations)-2], goal) >= 2*sharpestTurn {
				part = rest
			}
		}
	}
	if part != run {
		return s.lacks(part, seen)
	}
	return part, true
}

// inferSections goes round until nothing changes, since a late section can make an earlier one needless.
// Whether a run may go through a station where trains only start and end is up to the caller.
func inferSections(journeys []*journey, throughTermini bool) sections {
	const mostRounds = 5
	var runs []pair
	seen := evidence{map[*station][]*journey{}, map[*station]bool{}}
	for _, j := range journeys {
		for i, c := range j.calls {
			seen.through[c.station] = seen.through[c.station] || throughTermini || i > 0 && i+1 < len(j.calls)
			if seen.visits[c.station] = append(seen.visits[c.station], j); i > 0 {
				runs = append(runs, pairOf(j.calls[i-1].station, c.station))
			}
		}
	}
	var track sections
	for round, changed := 0, true; changed && round < mostRounds; round++ {
		slices.SortFunc(runs, func(a, b pair) int {
			return cmp.Or(cmp.Compare(a.metres(), b.metres()), strings.Compare(a[0].id, b[0].id), strings.Compare(a[1].id, b[1].id))
		})
		var kept []pair
		track, runs = sections{}, slices.Compact(runs)
		for _, run := range runs {
			if part, lacking := track.lacks(run, seen); lacking {
				track.join(part)
				kept = append(kept, part)
			}
		}
		changed, runs = !slices.Equal(kept, runs), kept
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

// distinctJourneys keeps one journey for each sequence of calls, those with the most first.
func distinctJourneys(journeys []*journey) (distinct []*journey) {
	seen := map[string]bool{}
	for _, j := range journeys {
		var key []byte
		for _, c := range j.calls {
			key = fmt.Appendf(key, "%q%t", c.id, c.passes)
		}
		if !seen[string(key)] {
			seen[string(key)], distinct = true, append(distinct, j)
		}
	}
	slices.SortStableFunc(distinct, func(a, b *journey) int { return cmp.Compare(len(b.calls), len(a.calls)) })
	return distinct
}
