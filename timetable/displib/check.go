package displib

import (
	"fmt"
	"math"
	"slices"
)

// plainlyInfeasible finds a train that cannot keep its bounds even alone, or two that hold one resource for ever or must both start on it.
func (p *Problem) plainlyInfeasible() error {
	exits, entries := map[string]int{}, map[string]int{}
	for t, operations := range p.Trains {
		if !keepsBounds(operations) {
			return fmt.Errorf("%w: train %d cannot keep start_ub on any route, even alone", ErrInfeasible, t)
		}
		for _, r := range operations[len(operations)-1].Resources {
			if other, taken := exits[r.Name]; taken && other != t {
				return fmt.Errorf("%w: trains %d and %d both end on %s, which neither ever frees", ErrInfeasible, other, t, r.Name)
			}
			exits[r.Name] = t
		}
		for _, r := range operations[0].Resources {
			if other, taken := entries[r.Name]; taken && other != t && outstays(p.Trains[other][0], operations[0]) && outstays(operations[0], p.Trains[other][0]) {
				return fmt.Errorf("%w: trains %d and %d must both be on %s at once", ErrInfeasible, other, t, r.Name)
			}
			entries[r.Name] = t
		}
	}
	return nil
}

func outstays(first, second Operation) bool {
	return second.StartUB != nil && first.StartLB+first.MinDuration > *second.StartUB
}

func keepsBounds(operations []Operation) bool {
	earliest := slices.Repeat([]int{math.MaxInt}, len(operations))
	earliest[0] = 0
	for i, o := range operations {
		if earliest[i] = max(earliest[i], o.StartLB); earliest[i] == math.MaxInt || o.StartUB != nil && earliest[i] > *o.StartUB {
			earliest[i] = math.MaxInt
			continue
		}
		for _, next := range o.Successors {
			earliest[next] = min(earliest[next], earliest[i]+o.MinDuration)
		}
	}
	return earliest[len(operations)-1] < math.MaxInt
}

// check plays a solution by the benchmark's rules. It shares no code with the search.
func (p *Problem) check(s *Solution) error {
	last, starts := map[int]Event{}, map[[2]int]int{}
	free := map[string]map[int]int{} // by resource and train, or by -1 less the train while that holds it
	for i, e := range s.Events {
		before, started := last[e.Train]
		o, was := p.Trains[e.Train][e.Operation], p.Trains[e.Train][before.Operation]
		if e.Time < max(o.StartLB, s.Events[max(i-1, 0)].Time) || o.StartUB != nil && e.Time > *o.StartUB ||
			started && (!slices.Contains(was.Successors, e.Operation) || e.Time < before.Time+was.MinDuration) || !started && e.Operation > 0 {
			return fmt.Errorf("%+v is out of its bounds or its order", e)
		}
		for _, r := range was.Resources {
			if started {
				delete(free[r.Name], -1-e.Train)
				free[r.Name][e.Train] = max(free[r.Name][e.Train], e.Time+r.ReleaseTime)
			}
		}
		for _, r := range o.Resources {
			if free[r.Name] == nil {
				free[r.Name] = map[int]int{}
			}
			for holder, until := range free[r.Name] {
				if until <= e.Time {
					delete(free[r.Name], holder)
				} else if holder != e.Train && holder != -1-e.Train {
					return fmt.Errorf("%+v takes %s before it is free", e, r.Name)
				}
			}
			free[r.Name][-1-e.Train] = math.MaxInt
		}
		last[e.Train], starts[[2]int{e.Train, e.Operation}] = e, e.Time
	}
	var cost int64
	for _, c := range p.Objective {
		if start, used := starts[[2]int{c.Train, c.Operation}]; used && start >= c.Threshold {
			cost += int64(c.Coeff)*int64(start-c.Threshold) + int64(c.Increment)
		}
	}
	if cost != s.ObjectiveValue || len(last) != len(p.Trains) {
		return fmt.Errorf("%d trains cost %d, not %d", len(last), cost, s.ObjectiveValue)
	}
	return nil
}
