package solver

import "slices"

// An Obstacle is the rule and place that keep a train out.
// NoRule means that there is room for one, but not in even slots.
type Obstacle struct {
	Rule  Rule
	Place int // a station for TrackRule and ArrivalGapRule, and otherwise a section
}

// obstacle tries one more train at times across a request's window, and names what it most
// often runs into. On a tie that is the first along its way.
func (f *pathfinder) obstacle(r *request) Obstacle {
	if f.find(r.Service, r.ideal, aim{first: r.Start, last: r.End - 1}) != nil {
		return Obstacle{}
	}
	const samples = 37 // a prime, so that it does not keep step with regular trains
	var order []Obstacle
	hits := map[Obstacle]int{}
	hit := func(rule Rule, place int) {
		if found := (Obstacle{rule, place}); rule != NoRule {
			if hits[found]++; hits[found] == 1 {
				order = append(order, found)
			}
		}
	}
	for sample := range samples {
		trip := Trip{r.Service, r.Service.Unhindered(r.Start + r.span()*sample/samples)}
		for call, at := range r.Service.Calls {
			if call < len(r.Service.Legs) {
				hit(f.sectionClash(trip, call), r.Service.section(call))
			}
			hit(f.clashOnEveryTrack(trip, call), at.Station)
		}
	}
	if len(order) == 0 { // the window ends before a train could take its first track
		return Obstacle{TrackRule, r.Service.Calls[0].Station}
	}
	return slices.MaxFunc(order, func(a, b Obstacle) int { return hits[a] - hits[b] })
}

func (o *occupancy) clashOnEveryTrack(trip Trip, call int) Rule {
	rule := TrackRule
	for p, pool := range o.pools[trip.Service.Calls[call].Station] {
		if pool.takes(trip.Service.Way) && rule == TrackRule {
			rule = o.stationClash(trip, call, p)
		}
	}
	return rule
}
