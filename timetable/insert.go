package timetable

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An Extra is a train for [Insert] to find a path for.
type Extra struct {
	Pattern   string
	Direction plan.Direction
	Between   plan.Window // it leaves its origin in this
	Day       plan.Day    // in a timetable of a week
	Number    string      // empty takes the next free number of its class
	// Date, if set, makes it run on that date alone. Otherwise it joins the usual week, on the dates that have room.
	Date plan.Date
}

// Inserted is the result of [Insert].
type Inserted struct {
	Timetable *Timetable `json:"-"`
	Train     Train      `json:"train"`
	// EmptyRuns bring its vehicle and take it away, where the plan has empty runs and it needs them.
	EmptyRuns []Train `json:"empty_runs,omitempty"`
	// ExtraS is how much longer it takes than on an empty line.
	ExtraS int `json:"extra_s"`
	// Warnings name a window that could be read two ways.
	Warnings []string `json:"warnings,omitempty"`
}

// A BlockedError says that there is no free path.
type BlockedError struct {
	// Trains are those in the way of the unhindered path that fewest block, which leaves at Departure.
	Trains    []string   `json:"trains"`
	Departure plan.Time  `json:"departure"`
	Conflicts []Conflict `json:"conflicts"`
	// MaxExtraS, if it is set, is the max_extra_s under which there is a free path. That path leaves at FreeAt.
	MaxExtraS int       `json:"max_extra_s,omitempty"`
	FreeAt    plan.Time `json:"free_at,omitzero"`
}

func (e *BlockedError) Error() string {
	if e.MaxExtraS > 0 {
		return fmt.Sprintf(
			"there is no free path within max_extra_s; one that leaves at %v is free with max_extra_s = %d",
			e.FreeAt, e.MaxExtraS)
	}
	if len(e.Conflicts) > 0 && e.Conflicts[0].Rule.ofVehicles() {
		return fmt.Sprintf(
			"there is a path at %v, but no vehicle to work it (%v); give the plan more vehicles or sidings",
			e.Departure, e.Conflicts[0])
	}
	if len(e.Trains) == 0 && len(e.Conflicts) > 0 {
		return fmt.Sprintf(
			"there is no free path; the best, at %v, runs into a disruption. Widen the window, or raise max_extra_s",
			e.Departure)
	}
	if len(e.Trains) == 0 {
		return "there is no free path in that window; widen it"
	}
	return fmt.Sprintf(
		"there is no free path; the best, at %v, is blocked by %s. Widen the window, or raise max_extra_s",
		e.Departure, strings.Join(e.Trains, ", "))
}

// Insert adds one train and moves no other. Of the free paths that lose no more than max_extra_s
// it takes the one that loses least, and of those the earliest. With none, the error is a [*BlockedError].
// The train keeps clear of the days around, and heeds the timetable's Incidents.
func Insert(ctx context.Context, t *Timetable, extra Extra) (*Inserted, error) {
	if extra.Date != 0 {
		return insertOnDate(ctx, t, extra)
	}
	resolved, err := t.resolve()
	if err != nil {
		return nil, err
	}
	found, err := planning.Insert(guard.Context(ctx), resolved, planning.Extra{
		Pattern: extra.Pattern, Direction: extra.Direction,
		Between: extra.Between, Day: extra.Day, Number: extra.Number,
	})
	if err != nil {
		return nil, publicError(err)
	}
	train := trainOf(&found.Train)
	with := *t
	with.Trains = append(slices.Clone(t.Trains), train)
	var emptyRuns []Train
	for _, run := range found.EmptyRuns {
		emptyRuns = append(emptyRuns, trainOf(&run))
	}
	with.Trains = append(with.Trains, emptyRuns...)
	if _, err := trains.On(resolved.Railway, *with.source()); err != nil {
		return nil, err
	}
	inserted := &Inserted{
		Timetable: &with, Train: train, EmptyRuns: emptyRuns, ExtraS: found.ExtraS, Warnings: found.Warnings,
	}
	if t.isWholePeriod() {
		return inserted, inserted.keepOffSpecialDates(t)
	}
	return inserted, nil
}
