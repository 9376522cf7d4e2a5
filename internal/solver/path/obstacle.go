package path

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// An Obstacle is the rule that keeps a train out, and the call at or after which it does.
// NoRule means that there is room for one.
type Obstacle struct {
	Rule Rule
	Call int
	// For MoveRule, the train's move and the other's.
	Own, Other model.Move
}

// Obstacle names what some trips, which are of one service, most often run into.
// On a tie that is the first along their way.
func (f *Finder) Obstacle(trips []model.Trip) Obstacle {
	var order []Obstacle
	hits := map[Obstacle]int{}
	hit := func(found Obstacle) {
		hits[found]++
		if hits[found] == 1 && found.Rule != NoRule {
			order = append(order, found)
		}
	}
	for _, trip := range trips {
		service := trip.Service
		for call := range service.Calls {
			if call < len(service.Legs) {
				hit(Obstacle{Rule: f.clashOnEveryLane(trip, call), Call: call})
			}
			hit(f.clashOnEveryTrack(trip, call))
		}
	}
	if len(order) == 0 { // the window ends before a train could take its first track
		return Obstacle{Rule: TrackRule}
	}
	return slices.MaxFunc(order, func(a, b Obstacle) int { return hits[a] - hits[b] })
}

func (o *Occupancy) clashOnEveryLane(trip model.Trip, leg int) (rule Rule) {
	for _, lane := range slices.Backward(trip.Service.Legs[leg].Lanes) {
		entry := model.Interval{From: trip.Path[leg].Depart, Until: trip.Path[leg+1].Arrive}
		if slices.ContainsFunc(o.bars[lane], func(b bar) bool { return b.Overlaps(entry) }) {
			rule = ClosureRule
		} else {
			rule = o.laneClash(trip, leg, lane)
			if rule == NoRule {
				break
			}
		}
	}
	return rule
}

func (o *Occupancy) clashOnEveryTrack(trip model.Trip, call int) Obstacle {
	found := Obstacle{Rule: TrackRule, Call: call}
	station := trip.Service.Calls[call].Station
	for pool := 0; pool < len(o.Pools[station]) && found.Rule == TrackRule; pool++ {
		found.Rule = o.stationClash(trip, call, pool)
	}
	if found.Rule != MoveRule {
		return found
	}
	found.Other = model.NoMove
	if call > 0 {
		found.Own = trip.Service.Legs[call-1].Enters
		found.Other = o.moveClash(station, found.Own, trip.Path[call].Arrive)
	}
	if found.Other == model.NoMove {
		found.Own = trip.Service.Legs[call].Leaves
		found.Other = o.moveClash(station, found.Own, trip.Path[call].Depart)
	}
	return found
}
