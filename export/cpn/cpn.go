// Package cpn feeds, writes and plays the Timed Coloured Petri Net models that check a timetable.
//
//   - [WriteLists] writes the CPN ML lists and functions that an existing model loads.
//   - [WriteModel] writes a whole model for CPN Tools 4.0.1.
//   - [Verify] plays that model in every firing order, and finds its deadlocks.
//   - [WriteToolFile] and [ReadToolFile] handle the file of the tool that builds the existing models.
//
// docs/reference/nets.md gives the names, and the rules for times and train numbers.
package cpn

import (
	"time"

	"github.com/railtime/railtime/plan"
)

// Options set a model's clock and running times.
// The zero value counts minutes from the hour of the first departure.
type Options struct {
	// Start is the time of day at which the clock reads 0. Nil is the last full hour at or
	// before the first departure.
	Start *plan.Time
	// Unit is one tick of the clock, in whole seconds. Zero is a minute.
	Unit time.Duration
	// ClassSpeeds, if set, makes a model behave as the existing ones do: one train to a rail,
	// at a speed that goes by its number. Otherwise times come from the timetable.
	ClassSpeeds ClassSpeeds
	// Line is the line, or the pattern's route, that [WriteToolFile] writes. Empty is the first line.
	Line string
	// Warn, if set, is told of each value that had to be changed to suit the models.
	Warn func(message string)
}

func (o Options) byClass() bool { return o.ClassSpeeds != ClassSpeeds{} }

// ClassSpeeds are the speeds of trains numbered below 100, below 200, and from 200 up.
type ClassSpeeds struct {
	ExpressKmh, RapidKmh, NormalKmh float64
}

func (c ClassSpeeds) of(class plan.Class) float64 {
	return map[plan.Class]float64{plan.Express: c.ExpressKmh, plan.Rapid: c.RapidKmh, plan.Normal: c.NormalKmh}[class]
}

func (c ClassSpeeds) usable() bool {
	return min(c.ExpressKmh, c.RapidKmh, c.NormalKmh) >= 1 && max(c.ExpressKmh, c.RapidKmh, c.NormalKmh) <= 1000
}
