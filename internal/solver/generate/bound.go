package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A measure is what one train of a request counts for.
type measure func(*request) int

func countTrains(*request) int   { return 1 }
func countWeight(r *request) int { return r.Service.Weight }

// bound returns a total that no valid timetable exceeds. It is the least of what each
// window allows, summed, and what the whole day allows.
func (p *prepared) bound(worth measure) int {
	var all []int
	total := 0
	for window := range p.windows {
		total += p.mostOfWays(window, worth)
		all = append(all, window...)
	}
	return min(total, p.mostOfWays(all, worth))
}

func (p *prepared) mostOfWays(requests []int, worth measure) int {
	var ways [2][]int
	for _, i := range requests {
		way := p.requests[i].Service.Legs[0].Way
		ways[way] = append(ways[way], i)
	}
	return min(p.mostOf(ways[model.Out], worth)+p.mostOf(ways[model.In], worth), p.mostOf(requests, worth))
}

// A load is what the trains of one request put on one resource.
type load struct {
	count, worth int
	seconds      int // from one train taking the resource to the next doing so
	first, last  int // the times at which its trains can take it
}

// A knapsack is a station or a group of lanes, and what is asked of it.
type knapsack struct {
	loads  []load
	tracks map[int]bool
	ways   [2]bool
	last   *request // a train that comes twice is counted once, since dropping it drops both
}

func (k *knapsack) add(r *request, l load) {
	if k.last != r {
		k.loads = append(k.loads, l)
		k.last = r
	}
}

// mostOf bounds a set of requests by their tightest section or station. Each is a knapsack:
// the trains that take it must do so one after another, within the time that they can reach it.
func (p *prepared) mostOf(requests []int, worth measure) int {
	lanes := map[int]*knapsack{}
	stations := map[int]*knapsack{}
	of := func(all map[int]*knapsack, place int) *knapsack {
		if all[place] == nil {
			all[place] = &knapsack{tracks: map[int]bool{}}
		}
		return all[place]
	}
	total := 0
	lost := p.lostToFleet(requests, worth)
	for _, i := range requests {
		r := &p.requests[i]
		count := cmp.Or(r.most, r.Count)
		total += count * worth(r)
		for call, visit := range r.ideal {
			last := r.End - 1 + min(call, 1)*p.MaxExtra
			at := r.Service.Calls[call]
			station := of(stations, at.Station)
			station.add(r, load{
				count,
				worth(r),
				at.Dwell + p.Network.Stations[at.Station].PlatformGap,
				r.Start + visit.Arrive,
				last + visit.Arrive,
			})
			for track, open := range at.MayPass {
				if open {
					station.tracks[track] = true
				}
			}
			if call < len(r.Service.Legs) {
				leg := &r.Service.Legs[call]
				group := of(lanes, int(p.Network.Rules(leg).Group))
				group.add(r, load{count, worth(r), leg.Runs[0][0].Seconds, r.Start + visit.Depart, last + visit.Depart})
				lanes := leg.Lanes
				if p.opensWrongLine(leg) {
					lanes = slices.Concat(leg.Lanes, leg.Wrong)
				}
				for _, lane := range lanes {
					group.tracks[int(lane)] = true
					group.ways[leg.Way] = true
				}
			}
		}
	}
	for lane, k := range lanes {
		for i := range k.loads {
			k.loads[i].seconds = leastInterval(&p.Network.Lanes[lane], k.loads[i].seconds,
				k.ways[model.Out] && k.ways[model.In])
		}
		lost = max(lost, overflow(k.loads, len(k.tracks), p.Period))
	}
	for _, k := range stations {
		lost = max(lost, overflow(k.loads, len(k.tracks), p.Period))
	}
	return total - lost
}

// lostToFleet treats each kind of vehicle as a resource, which a train keeps until it could leave again.
func (p *prepared) lostToFleet(requests []int, worth measure) (lost int) {
	for stock, vehicles := range p.Fleet.Vehicles {
		var loads []load
		for _, i := range requests {
			if r := &p.requests[i]; r.Service.Stock == stock && vehicles < model.Never {
				turnaround := p.Fleet.Turnaround[r.Service.Calls[len(r.ideal)-1].Station]
				loads = append(loads, load{
					cmp.Or(r.most, r.Count), worth(r), r.ideal.Journey() + turnaround, r.Start, r.End - 1,
				})
			}
		}
		lost += overflow(loads, vehicles, 0)
	}
	return lost
}

// leastInterval is the least time from one train's entry to that of the next, whichever it is.
func leastInterval(lane *model.Lane, runSeconds int, bothWays bool) int {
	following := lane.Headway
	alone := runSeconds + lane.Clearance
	if lane.Absolute {
		following = max(following, alone)
	}
	if bothWays {
		return min(following, alone)
	}
	return following
}

// overflow is the least worth that cannot pass a resource with so many tracks.
// Dropping fractions of trains, the least worth a second first, loses no more than any real choice.
func overflow(loads []load, tracks, period int) int {
	first := model.Never
	last := -model.Never
	longest := 0
	var excess int64
	for _, l := range loads {
		first = min(first, l.first)
		last = max(last, l.last)
		longest = max(longest, l.seconds)
		excess += int64(l.count) * int64(l.seconds)
	}
	// The last train on each track may keep it past the end.
	excess -= int64(tracks) * int64(min(last-first+longest, cmp.Or(period, model.Never)))
	if len(loads) == 0 || excess <= 0 {
		return 0
	}
	slices.SortFunc(loads, func(a, b load) int { return cmp.Compare(a.worth*b.seconds, b.worth*a.seconds) })
	lost := 0
	unit := 0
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
