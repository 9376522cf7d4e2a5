package solver

import (
	"cmp"
	"slices"
)

// A measure is what one train of a request counts for.
type measure func(*request) int

func countTrains(*request) int   { return 1 }
func countWeight(r *request) int { return r.Service.Weight }

// bound returns a total that no valid timetable exceeds. It is the least of what each
// window allows, summed, and what the whole day allows.
func (p *problem) bound(worth measure) int {
	var all []int
	total := 0
	for window := range p.windows {
		total += p.mostOfWays(window, worth)
		all = append(all, window...)
	}
	return min(total, p.mostOfWays(all, worth))
}

func (p *problem) mostOfWays(requests []int, worth measure) int {
	var ways [2][]int
	for _, i := range requests {
		way := p.requests[i].Service.Way
		ways[way] = append(ways[way], i)
	}
	return min(p.mostOf(ways[Out], worth)+p.mostOf(ways[In], worth), p.mostOf(requests, worth))
}

// A load is what the trains of one request put on one resource.
type load struct {
	count, worth int
	seconds      int // from one train taking the resource to the next doing so
	first, last  int // the times at which its trains can take it
}

// mostOf bounds a set of requests by their tightest section or station. Each is a knapsack:
// the trains that take it must do so one after another, within the time that they can reach it.
func (p *problem) mostOf(requests []int, worth measure) int {
	lanes, stations := make([][]load, 2*len(p.Line.Sections)), make([][]load, len(p.Line.Stations))
	total := 0
	var ways [2]bool
	for _, i := range requests {
		ways[p.requests[i].Service.Way] = true
	}
	for _, i := range requests {
		r := &p.requests[i]
		count := cmp.Or(r.most, r.Count)
		total += count * worth(r)
		for call, visit := range r.ideal {
			last, at := r.End-1+min(call, 1)*p.MaxExtra, r.Service.Calls[call]
			stay := at.Dwell + p.Line.Stations[at.Station].PlatformGap
			stations[at.Station] = append(stations[at.Station], load{count, worth(r), stay, r.Start + visit.Arrive, last + visit.Arrive})
			if call < len(r.Service.Legs) {
				section := r.Service.section(call)
				seconds := p.Line.Sections[section].leastInterval(r.Service.Legs[call].Runs[0][0].Seconds, ways[Out] && ways[In])
				lane := p.Line.lane(section, r.Service.Way)
				lanes[lane] = append(lanes[lane], load{count, worth(r), seconds, r.Start + visit.Depart, last + visit.Depart})
			}
		}
	}
	lost := 0
	for _, loads := range lanes {
		lost = max(lost, overflow(loads, 1, p.Period))
	}
	for s, loads := range stations {
		tracks := 0
		for _, use := range p.Line.Stations[s].Tracks {
			if use == BothWays || ways[use] {
				tracks++
			}
		}
		lost = max(lost, overflow(loads, tracks, p.Period))
	}
	return total - lost
}

// leastInterval is the least time from one train's entry to that of the next, whichever it is.
func (s *Section) leastInterval(runSeconds int, bothWays bool) int {
	following, alone := s.Headway, runSeconds+s.Clearance
	if s.Absolute {
		following = max(following, alone)
	}
	if s.Single && bothWays {
		return min(following, alone)
	}
	return following
}

// overflow is the least worth that cannot pass a resource with so many tracks.
// Dropping fractions of trains, the least worth a second first, loses no more than any real choice.
func overflow(loads []load, tracks, period int) int {
	first, last, longest := never, -never, 0
	var excess int64
	for _, l := range loads {
		first, last, longest = min(first, l.first), max(last, l.last), max(longest, l.seconds)
		excess += int64(l.count) * int64(l.seconds)
	}
	// The last train on each track may keep it past the end.
	if excess -= int64(tracks) * int64(min(last-first+longest, cmp.Or(period, never))); len(loads) == 0 || excess <= 0 {
		return 0
	}
	slices.SortFunc(loads, func(a, b load) int { return cmp.Compare(a.worth*b.seconds, b.worth*a.seconds) })
	lost, unit := 0, 0
	for _, l := range loads {
		unit = gcd(unit, l.worth)
	}
	for _, l := range loads {
		if seconds := min(excess, int64(l.count)*int64(l.seconds)); seconds > 0 {
			lost += int((seconds*int64(l.worth) + int64(l.seconds) - 1) / int64(l.seconds))
			excess -= seconds
		}
	}
	return (lost + unit - 1) / unit * unit
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
