package planning

import (
	"context"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
)

// A Trial is what a search of a fixed length made of a timetable.
type Trial struct {
	Source *trains.Source
	// Kept counts the trains that were asked for.
	Kept, Weight int
	// LostS is the time by which all of them take longer than they would on an empty line.
	LostS int
}

// Try starts from a timetable, and looks for a better one for so many steps, however much that changes.
func Try(ctx context.Context, rail *railway.Network, from *trains.Source, seed uint64, steps int) (*Trial, error) {
	g := newGeneration(rail, Options{Seed: seed}, newEarlier(rail, from))
	g.trialSteps = steps
	if err := g.run(ctx); err != nil {
		return nil, err
	}
	trial := &Trial{Source: &trains.Source{Plan: rail.Plan, Trains: g.trains}, Kept: g.made.Kept, Weight: g.made.Weight}
	for _, train := range g.made.Timetable.Trains {
		if !train.Empty && rail.Booking(train.Number) == nil {
			trial.LostS += train.LostS()
		}
	}
	return trial, ctx.Err()
}
