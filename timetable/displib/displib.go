// Package displib solves problems of DISPLIB, the public benchmark for train dispatching, with the
// search that reschedules long single track. docs/reference/displib.md has the format.
package displib

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
)

// A Problem is trains, each a list of operations from its entry to its exit, and what their lateness costs.
type Problem struct {
	Trains    [][]Operation `json:"trains"`
	Objective []Component   `json:"objective"`
}

// An Operation lasts until the train starts one of its Successors.
type Operation struct {
	StartLB     int        `json:"start_lb,omitempty"`
	StartUB     *int       `json:"start_ub,omitempty"`
	MinDuration int        `json:"min_duration,omitempty"`
	Resources   []Resource `json:"resources,omitempty"`
	Successors  []int      `json:"successors"`
}

// A Resource is held by one train at a time, and is free ReleaseTime after the operation ends.
type Resource struct {
	Name        string `json:"resource"`
	ReleaseTime int    `json:"release_time,omitempty"`
}

// A Component is the cost of a start at Threshold or later: Increment, and Coeff for each second.
type Component struct {
	Type      string `json:"type"` // op_delay
	Train     int    `json:"train"`
	Operation int    `json:"operation"`
	Threshold int    `json:"threshold,omitempty"`
	Coeff     int    `json:"coeff,omitempty"`
	Increment int    `json:"increment,omitempty"`
}

// A Solution lists the events in an order in which each resource is freed before it is taken.
type Solution struct {
	ObjectiveValue int64   `json:"objective_value"`
	Events         []Event `json:"events"`
}

// An Event is a train starting an operation.
type Event struct {
	Time      int `json:"time"`
	Train     int `json:"train"`
	Operation int `json:"operation"`
}

// Options steer [Solve]. The zero value suits most problems.
type Options struct {
	Seed uint64
	// TimeLimit, if set, lets the search go on for that long on every core, in place of its fixed number of steps.
	TimeLimit time.Duration
	// Progress, if set, is called now and then with the best cost so far and a bound on it.
	Progress func(best, bound int64)
}

// The ways of having no solution.
var (
	ErrInfeasible = errors.New("the problem has no solution")
	ErrUndecided  = errors.New("no solution was found, though there may be one; give the search more time")
)

// Solve returns the cheapest valid solution that it finds. It ends early if it proves that none is cheaper.
// If ctx ends, that is the best so far.
// A malformed problem gives [plan.InputErrors]. Otherwise the error wraps [ErrInfeasible], or is [ErrUndecided] or that of ctx.
func Solve(ctx context.Context, p *Problem, options Options) (*Solution, error) {
	const leastSteps, stepsPerOperation, mostSteps = 1_000_000, 3000, 50_000_000
	control := model.Control{Seed: options.Seed, Report: options.Progress}
	if options.TimeLimit < 0 {
		return nil, railway.InputError("the time limit %v is negative; give one such as 30s, or none", options.TimeLimit)
	} else if options.TimeLimit > 0 {
		control.Deadline = time.Now().Add(options.TimeLimit)
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	if err := p.plainlyInfeasible(); err != nil {
		return nil, err
	}
	ctx = guard.Context(ctx)
	operations := len(slices.Concat(p.Trains...))
	cost, events := search(ctx, p.convert(), control, min(leastSteps+stepsPerOperation*operations, mostSteps))
	if events == nil {
		return nil, cmp.Or(ctx.Err(), ErrUndecided)
	}
	solution := &Solution{ObjectiveValue: cost, Events: []Event{}}
	for _, e := range events {
		solution.Events = append(solution.Events, Event{e.Time, e.Train, e.Operation})
	}
	if err := p.check(solution); err != nil {
		return nil, fmt.Errorf("railtime made a solution that fails its own check (%w); please report this with the problem", err)
	}
	return solution, nil
}

func (p *Problem) convert() *anneal.Problem {
	converted, index := &anneal.Problem{}, map[string]int{}
	for _, operations := range p.Trains {
		train := make([]anneal.Operation, len(operations))
		for i, o := range operations {
			train[i] = anneal.Operation{
				Earliest: o.StartLB, Latest: o.StartUB, Duration: o.MinDuration, Next: o.Successors,
			}
			for _, r := range o.Resources {
				if _, known := index[r.Name]; !known {
					index[r.Name] = len(index)
				}
				if twice := slices.IndexFunc(train[i].Uses, func(u anneal.Use) bool {
					return u.Resource == index[r.Name]
				}); twice >= 0 {
					train[i].Uses[twice].Release = max(train[i].Uses[twice].Release, r.ReleaseTime)
				} else {
					train[i].Uses = append(train[i].Uses, anneal.Use{Resource: index[r.Name], Release: r.ReleaseTime})
				}
			}
		}
		converted.Trains = append(converted.Trains, train)
	}
	for _, c := range p.Objective {
		penalties := &converted.Trains[c.Train][c.Operation].Penalties
		*penalties = append(*penalties, anneal.Penalty{Due: c.Threshold, Weight: c.Coeff, Once: c.Increment})
	}
	converted.Resources = len(index)
	return converted
}
