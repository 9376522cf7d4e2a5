package duty

import (
	"cmp"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// MovesFrom lists the moves that a loco could make from an element, either way, to each next platform.
func MovesFrom(model *equipment.Model, loco, element int) (moves []*Leg) {
	for _, signal := range model.Track.Elements[element].MainSignals {
		if signal == trackplan.None {
			continue
		}
		for end, routes := range model.Track.ChainsFrom(signal) {
			move := &Leg{Loco: loco, To: end.Element, Stops: true, EndsTrain: true}
			move.lay(model, signal, routes)
			if model.Track.Elements[end.Element].IsPlatform() && move.check(model) == nil {
				moves = append(moves, move)
			}
		}
	}
	slices.SortFunc(moves, func(a, b *Leg) int {
		return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.Leaves, b.Leaves))
	})
	return moves
}

// waysFor returns the fewest moves that take a loco to each platform that it can reach past the others.
func waysFor(model *equipment.Model, loco int, standsOn []int) map[int][]*Leg {
	ways := map[int][]*Leg{standsOn[loco]: nil}
	for queue := []int{standsOn[loco]}; len(queue) > 0; queue = queue[1:] {
		for _, move := range MovesFrom(model, loco, queue[0]) {
			if _, isReached := ways[move.To]; !isReached && move.blockedBy(standsOn) < 0 {
				ways[move.To] = append(slices.Clone(ways[queue[0]]), move)
				queue = append(queue, move.To)
			}
		}
	}
	return ways
}

// Place returns moves, in order, that take each loco from where it stands to its goal.
func Place(model *equipment.Model, standsOn, goals []int) (moves []*Leg, err error) {
	standsOn = slices.Clone(standsOn)
	// Each loco may have to make way once for each other.
	for range len(goals) * (len(goals) + 1) {
		way := wayToAGoal(model, standsOn, goals)
		if way == nil {
			way = wayAside(model, standsOn, goals)
		}
		if way == nil {
			break
		}
		moves = append(moves, way...)
		standsOn[way[0].Loco] = way[len(way)-1].To
	}
	for loco, goal := range goals {
		if standsOn[loco] != goal {
			return nil, railway.InputError("vehicle %s cannot be driven from %s to %s, where its first train starts; "+
				"put it there and change its start in the locos table, or begin at another time",
				model.Locos[loco].Vehicle, model.Locos[loco].Loco.Start, model.Elements[goal].Name)
		}
	}
	return moves, nil
}

func wayToAGoal(model *equipment.Model, standsOn, goals []int) []*Leg {
	for loco, goal := range goals {
		if way := waysFor(model, loco, standsOn)[goal]; way != nil {
			return way
		}
	}
	return nil
}

// wayAside takes a loco off another's goal, to the nearest platform that is no one's.
func wayAside(model *equipment.Model, standsOn, goals []int) (best []*Leg) {
	for loco, element := range standsOn {
		if element == goals[loco] || !slices.Contains(goals, element) {
			continue
		}
		ways := waysFor(model, loco, standsOn)
		for _, platform := range slices.Sorted(maps.Keys(ways)) {
			if !slices.Contains(goals, platform) && (best == nil || len(ways[platform]) < len(best)) {
				best = ways[platform]
			}
		}
	}
	return best
}
