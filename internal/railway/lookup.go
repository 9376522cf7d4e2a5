package railway

import (
	"fmt"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

// StationIDs lists the stations in the order of their table.
func (n *Network) StationIDs() []string {
	ids := make([]string, len(n.Stations))
	for i, s := range n.Stations {
		ids[i] = s.ID
	}
	return ids
}

// Station finds a station by its id, in any letter case and spacing, or by a name that only it has.
func (n *Network) Station(id string) (int, error) {
	if i, ok := n.stationIndex[id]; ok {
		return i, nil
	}
	var named []int
	key := table.Key(id)
	for i, s := range n.Stations {
		if table.Key(s.ID) == key {
			return i, nil
		}
		if s.Name != "" && table.Key(s.Name) == key {
			named = append(named, i)
		}
	}
	if len(named) == 1 {
		return named[0], nil
	}
	if respaced, ok := table.NewNames(n.StationIDs()).Find(id); ok {
		return n.stationIndex[respaced], nil
	}
	return 0, fmt.Errorf("there is no station %q; %s", id, suggest.Remedy(id, n.StationIDs()))
}

// Service finds a pattern, in any letter case, in one direction.
func (n *Network) Service(pattern string, direction plan.Direction) (*Service, error) {
	if direction != plan.Out && direction != plan.In {
		return nil, fmt.Errorf("%q is not the direction of a train; write out or in", direction)
	}
	if i, ok := n.patternIndex[pattern]; ok {
		return n.Services[2*i+Way(direction)], nil
	}
	var ids []string
	for i, p := range n.Plan.Patterns {
		ids = append(ids, p.ID)
		if table.Key(p.ID) == table.Key(pattern) {
			return n.Services[2*i+Way(direction)], nil
		}
	}
	return nil, fmt.Errorf("there is no pattern %q; %s", pattern, suggest.Remedy(pattern, ids))
}

// InputErrors turns the problems of a reading into the error that the public packages return.
func InputErrors(problems *table.Problems) error {
	var list plan.InputErrors
	for _, problem := range problems.List {
		list = append(list, new(plan.InputError(problem)))
	}
	if list == nil {
		return nil
	}
	return list
}

// InputError is an error in what a caller passed, rather than in a file.
func InputError(format string, args ...any) error {
	return plan.InputErrors{{Message: fmt.Sprintf(format, args...)}}
}
