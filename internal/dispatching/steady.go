package dispatching

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// worthChangingS is the lateness that must be saved before an order that has been given is changed.
const worthChangingS = 60

// hasOrders reports whether the result before gave a train an order that is still to be carried out.
// Being late is no order.
func (r *rescheduler) hasOrders(t trainIndex) bool {
	old := r.earlier[nameOf(&r.trains[t])]
	if old == nil {
		return false
	}
	for i, call := range old.Calls {
		losesTime := max(r.lostS(old, i, ChangeWait), r.lostS(old, i, ChangeSlow)) >= LeastOrderS
		isMoved := call.PlannedTrack != 0 || old.PlannedVehicle != "" || (i < old.Last() && old.OnWrongLine(i))
		if call.Departure >= r.now && (losesTime || isMoved) {
			return true
		}
	}
	return false
}

// ifWorthIt returns a cheaper outcome, unless that changes orders to save only a little.
func (r *rescheduler) ifWorthIt(present, cheaper *outcome) *outcome {
	if present == cheaper || present.cost()-cheaper.cost() > worthChangingS {
		return cheaper
	}
	before := present.paths()
	for t, path := range cheaper.paths() {
		isSame := slices.Equal(path, before[t]) && (r.fleet == nil || present.previous[t] == cheaper.previous[t])
		if !isSame && r.hasOrders(trainIndex(t)) {
			return present
		}
	}
	return cheaper
}

// steadied takes back those of a search's changes that alter given orders and save only a little. Changes that are
// near each other stand or fall together. Kept has the same trains, in the order that they had.
func (r *rescheduler) steadied(ctx context.Context, kept, best *outcome) *outcome {
	if len(r.earlier) == 0 {
		return best
	}
	paths := slices.Clone(best.answer.Paths)
	allowedS := int64(0)
	for _, group := range changedGroups(best, kept.answer.Paths) {
		savedS := int64(0)
		for _, id := range group {
			train := &best.problem.Trains[id]
			savedS += train.Lateness(kept.answer.Paths[id]) - train.Lateness(paths[id])
		}
		if savedS > worthChangingS || !slices.ContainsFunc(group, func(id int) bool {
			return r.hasOrders(best.members[id])
		}) {
			continue
		}
		allowedS += worthChangingS
		for _, id := range group {
			paths[id] = kept.answer.Paths[id]
		}
	}
	if allowedS == 0 {
		return best
	}
	steady := *best
	steady.problem.Start = paths

	steady.problem.GiveUp = true
	timed, err := steady.timedInOrder(context.WithoutCancel(ctx))
	if err != nil || timed.cost() > best.cost()+allowedS {
		return best
	}
	timed.problem = best.problem
	timed.answer.Method = best.answer.Method
	timed.answer.Bound = best.answer.Bound
	timed.answer.KeptOrder = best.answer.KeptOrder
	return timed
}

// changedGroups lists the solver's trains whose paths are not some others, in groups that change near each other.
func changedGroups(o *outcome, others []model.Path) (groups [][]int) {
	const nearS = 900
	type change struct {
		train  int
		during model.Interval
	}
	byStation := map[int][]change{}
	groupOf := map[int]int{}
	var changed []int
	join := func(one, other int) {
		from := groupOf[other]
		for train, group := range groupOf {
			if group == from {
				groupOf[train] = groupOf[one]
			}
		}
	}
	for id, path := range o.answer.Paths {
		if slices.Equal(path, others[id]) {
			continue
		}
		groupOf[id] = id
		changed = append(changed, id)
		for call, visit := range path {
			other := others[id][call]
			if visit == other {
				continue
			}
			station := o.problem.Trains[id].Service.Calls[call].Station
			during := model.Interval{
				From: min(visit.Arrive, other.Arrive) - nearS, Until: max(visit.Depart, other.Depart) + nearS,
			}
			for _, near := range byStation[station] {
				if groupOf[near.train] != groupOf[id] && near.during.Overlaps(during) {
					join(near.train, id)
				}
			}
			byStation[station] = append(byStation[station], change{id, during})
		}
	}
	for _, link := range o.problem.AllLinks() {
		if slices.Contains(changed, int(link.From.Train)) && slices.Contains(changed, int(link.To.Train)) {
			join(int(link.From.Train), int(link.To.Train))
		}
	}
	for _, first := range changed {
		group := slices.DeleteFunc(slices.Clone(changed), func(id int) bool { return groupOf[id] != first })
		if len(group) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}
