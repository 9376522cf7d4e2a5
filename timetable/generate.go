package timetable

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Options steer [Generate]. The zero value suits most plans.
type Options struct {
	// Strict refuses to cut: a plan that does not fit gives a [*CutError].
	Strict bool
	// Seed picks one of many equally good searches.
	Seed uint64
	// TimeLimit, if set, lets the search go on for that long in place of its fixed number of steps.
	TimeLimit time.Duration
	// Progress, if set, is called now and then, from the caller's goroutine.
	Progress func(Progress)
}

// Generated is the result of [Generate].
type Generated struct {
	Timetable *Timetable `json:"-"`
	Cuts      []Cut      `json:"cuts"`
	// Asked and Kept count trains. Weight sums the pattern weights of those kept.
	Asked  int `json:"asked"`
	Kept   int `json:"kept"`
	Weight int `json:"weight"`
	// No valid timetable keeps more than MostTrains, or more weight than MostWeight.
	MostTrains int `json:"most_trains"`
	MostWeight int `json:"most_weight"`
	// Optimal is true where it is proven that none serves more requests or keeps more weight.
	Optimal  bool     `json:"optimal"`
	Warnings []string `json:"warnings"`
	// Booked counts the booked trains, which are not among those above. ShiftS sums how far their times moved.
	Booked int `json:"booked,omitempty"`
	ShiftS int `json:"shift_s,omitempty"`
	// Connections counts those that are made.
	Connections int                `json:"connections,omitempty"`
	Missed      []MissedConnection `json:"missed_connections,omitempty"`
	// Vehicles is the fleet that is needed round the clock, where the plan counts them.
	Vehicles int `json:"vehicles,omitempty"`
	// EmptyRuns counts the runs that only move a vehicle. They are not among the trains above.
	EmptyRuns int     `json:"empty_runs,omitempty"`
	EmptyKm   float64 `json:"empty_km,omitempty"`
	// The figures above are of the usual week. These say how the dates of a period differ from it.
	SpecialDays []SpecialDay `json:"special_days,omitempty"`
	DatedCuts   []DatedCut   `json:"dated_cuts,omitempty"`
}

// A CutError is the answer when no train fits at all, or under [Options.Strict] when any is cut.
type CutError struct {
	Cuts []Cut
}

func (e *CutError) Error() string {
	missing := 0
	for _, cut := range e.Cuts {
		missing += cut.Asked - cut.Kept
	}
	if len(e.Cuts) == 0 {
		return "no room was found for the trains"
	}
	return fmt.Sprintf("no room was found for %d of the trains, such as in %v", missing, e.Cuts[0])
}

// Generate makes a conflict-free timetable for a plan. Where the plan does not fit it keeps every
// booked train, then a train for as many requests as it can, then the most weight, and then the most connections.
// If the booked trains cannot all run, the error is a [*ClashError]. If no train fits, it is a [*CutError].
//
// A plan with dates gets its usual week first. Each date that differs is then a revision of its usual day.
//
// If ctx ends during the search, the result is the best valid timetable so far. If it ends
// too soon for every day to be laid out within a moment, the error is that of ctx.
func Generate(ctx context.Context, p *plan.Plan, options Options) (*Generated, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	if err := checkTimeLimit(options.TimeLimit); err != nil {
		return nil, err
	}
	found, err := planning.Generate(guard.Context(ctx), rail, options.forPlanning())
	if err != nil {
		return nil, publicError(err)
	}
	return generatedOf(found, options)
}

func (o Options) forPlanning() planning.Options {
	return planning.Options{Seed: o.Seed, TimeLimit: o.TimeLimit, Report: reportTo(o.Progress)}
}

func generatedOf(found *planning.Generated, options Options) (*Generated, error) {
	made := &Generated{
		Timetable: madeFrom(found.Timetable), Cuts: []Cut{},
		Asked: found.Asked, Kept: found.Kept, Weight: found.Weight,
		MostTrains: found.MostTrains, MostWeight: found.MostWeight, Optimal: found.Optimal,
		Booked: found.Booked, ShiftS: found.ShiftS, Vehicles: found.Vehicles,
		EmptyRuns: found.EmptyRuns, EmptyKm: found.EmptyKm,
		Warnings: append([]string{}, found.Warnings...),
	}

	for _, cut := range found.Cuts {
		made.Cuts = append(made.Cuts, cutOf(cut))
	}
	made.Timetable.Cuts = made.Cuts
	all := slices.Clone(made.Cuts)
	for _, cut := range found.DatedCuts {
		made.DatedCuts = append(made.DatedCuts, DatedCut{Cut: cutOf(cut.Cut), Dates: cut.Dates})
		all = append(all, cutOf(cut.Cut))
	}
	made.Timetable.Exceptions = exceptionsOf(found.Exceptions)
	made.SpecialDays = made.Timetable.SpecialDays()
	connections, missed := found.Timetable.Connections()
	made.Connections = connections
	made.Missed = missedOf(missed)
	keepsNone := len(made.Timetable.Trains)+len(made.Timetable.Exceptions) == 0
	if len(all) > 0 && (options.Strict || keepsNone) {
		return nil, &CutError{Cuts: all}
	}
	return made, nil
}

func cutOf(cut planning.Cut) Cut {
	return Cut{
		Request: Request(cut.Request),
		Rule:    Rule(cut.Rule),
		Place:   cut.Place,
		Remedy: Remedy{
			Setting: cut.Remedy.Setting, Value: cut.Remedy.Value,
			TrackAt: cut.Remedy.TrackAt, Direction: cut.Remedy.Direction,
			SidingAt: cut.Remedy.SidingAt, VehicleOf: cut.Remedy.VehicleOf,
		},
		Against: cut.Against,
	}
}

func madeFrom(resolved *trains.Timetable) *Timetable {
	made := &Timetable{Plan: resolved.Railway.Plan}
	for _, train := range resolved.Trains {
		made.Trains = append(made.Trains, trainOf(train.Given))
	}
	if made.Plan.Dated() { // in the order in which a file gives them back
		made.Trains = trainsOf(slices.SortedStableFunc(slices.Values(givenOf(made.Trains)), trains.InOrder))
	}
	return made
}
