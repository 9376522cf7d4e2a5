// Package cpn feeds the Timed Coloured Petri Net models that check a timetable.
//
// [WriteLists] writes the CPN ML lists and functions that an existing model loads.
// docs/cpn.md gives the names, and the rules for times and train numbers.
package cpn

import (
	"time"

	"github.com/railtime/railtime/plan"
)

// Options set a model's clock. The zero value counts minutes from the hour of the first departure.
type Options struct {
	// Start is the time of day at which the clock reads 0. Nil is the last full hour at or
	// before the first departure.
	Start *plan.Time
	// Unit is one tick of the clock, in whole seconds. Zero is a minute.
	Unit time.Duration
	// Warn, if set, is told of each value that had to be changed to suit the models.
	Warn func(message string)
}
