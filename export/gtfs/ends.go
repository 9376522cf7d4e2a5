package gtfs

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway/topology"
)

// A course is every station of a journey, those that it does not stop at too.
type course struct {
	*journey
	stations []*station
	stops    []bool
}

// A layout is the inferred railway: its sections, and the end of each station that each leaves by.
type layout struct {
	sections
	courses []course
	// open holds the stations that each run between two successive stops may go through, and ways those that it does.
	open map[pair]warrants
	ways map[[2]*station]*way
	// second holds, by a station and its neighbour, whether the section is at its second end.
	second map[[2]*station]bool
}

// newLayout gives a run a section of its own wherever no way over the others will do for it.
func newLayout(distinct []*journey, open map[pair]warrants) *layout {
	l := &layout{sections: inferSections(distinct, open, true), open: open}
	if !l.inOneRow() {
		l.sections = inferSections(distinct, open, false)
	}
	for {
		l.courses = nil
		l.ways = map[[2]*station]*way{}
		for _, j := range distinct {
			l.courses = append(l.courses, l.courseOf(j))
		}
		l.assignEnds()
		if !l.bypassReversals() {
			return l
		}
	}
}

func (l *layout) courseOf(j *journey) course {
	own := course{j, []*station{j.calls[0].station}, []bool{true}}
	for i, to := range j.calls[1:] {
		run := [2]*station{j.calls[i].station, to.station}
		if l.ways[run] == nil {
			l.ways[run] = l.wayBetween(run[0], run[1], 2*seenDetour*pair(run).metres(), l.open[pairOf(run[0], run[1])])
		}
		if l.ways[run] == nil {
			l.join(run)
			l.ways[run] = &way{run[:], pair(run).metres()}
		}
		onward := l.ways[run].stations[1:]
		own.stations = append(own.stations, onward...)
		own.stops = append(append(own.stops, make([]bool, len(onward)-1)...), true)
	}
	return own
}

// assignEnds puts two sections at opposite ends of a station if trains run through from one to the
// other. Trains that stop count first, since the others' ways are guessed.
// Sections that no train relates go by the map.
func (l *layout) assignEnds() {
	through := map[*station][][2]*station{}
	for _, stopping := range []bool{true, false} {
		for _, c := range l.courses {
			for i := 1; i+1 < len(c.stations); i++ {
				at, move := c.stations[i], [2]*station{c.stations[i-1], c.stations[i+1]}
				if c.stops[i] == stopping && at.angleAt(move[0], move[1]) >= sharpestTurn && !slices.Contains(through[at], move) {
					through[at] = append(through[at], move)
				}
			}
		}
	}
	l.second = map[[2]*station]bool{}
	for at, neighbours := range l.sections {
		group := map[*station]*station{}
		for _, n := range neighbours {
			group[n] = n
		}
		relate := func(one, other *station, opposite bool) {
			old, flip := group[other], l.reverses(one, at, other) == opposite
			for _, n := range neighbours {
				if group[n] == old && old != group[one] {
					group[n], l.second[[2]*station{at, n}] = group[one], l.second[[2]*station{at, n}] != flip
				}
			}
		}
		for _, move := range through[at] {
			relate(move[0], move[1], true)
		}
		for _, n := range neighbours[1:] {
			relate(neighbours[0], n, at.angleAt(neighbours[0], n) >= 90)
		}
	}
}

func (l *layout) reverses(from, at, to *station) bool {
	return l.second[[2]*station{at, from}] == l.second[[2]*station{at, to}]
}

// bypassReversals joins two stops directly where the way between them would have to reverse, and
// reports whether there was any such.
func (l *layout) bypassReversals() (found bool) {
	for _, c := range l.courses {
		for from, to := range topology.Hops(c.stops) {
			for i := from + 1; i < to; i++ {
				if run := (pair{c.stations[from], c.stations[to]}); l.reverses(c.stations[i-1], c.stations[i], c.stations[i+1]) && !slices.Contains(l.sections[run[0]], run[1]) {
					l.join(run)
					found = true
				}
			}
		}
	}
	return found
}

// lines cuts the sections into rows of stations, each as long as it can be, and the longest journeys' first.
func (l *layout) lines() (lines [][]*station) {
	taken := map[pair]bool{}
	for _, c := range l.courses {
		stations := slices.Clone(c.stations)
		if strings.TrimSpace(c.Direction) == "1" {
			slices.Reverse(stations)
		}
		for i := range len(stations) - 1 {
			if first := pairOf(stations[i], stations[i+1]); !taken[first] {
				taken[first] = true
				line := l.extend([]*station{stations[i], stations[i+1]}, stations, taken)
				slices.Reverse(line)
				line = l.extend(line, stations, taken)
				slices.Reverse(line)
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// extend takes a line on over sections that no other has, along a journey for as long as it can.
func (l *layout) extend(line, journey []*station, taken map[pair]bool) []*station {
	for line[0] != line[len(line)-1] {
		before, at := line[len(line)-2], line[len(line)-1]
		onward := slices.DeleteFunc(slices.Clone(l.sections[at]), func(next *station) bool {
			return taken[pairOf(at, next)] || l.reverses(before, at, next) || slices.Contains(line[1:], next) || next == line[0] && l.reverses(at, next, line[1])
		})
		if len(onward) == 0 {
			break
		}
		next := onward[max(slices.IndexFunc(onward, func(s *station) bool { return slices.Contains(journey, s) }), 0)]
		line, taken[pairOf(at, next)] = append(line, next), true
	}
	return line
}
