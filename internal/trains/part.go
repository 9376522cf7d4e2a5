package trains

import (
	"slices"
	"strings"
)

// FarSuffix ends the number of a far part. That is the piece of a train on the other side of a closure, which runs as a
// train of its own. It has the same planned times, with its other calls cancelled, and it runs on no other day.
const FarSuffix = "b"

// MainPart returns the train of which another is the far part, or nil.
func (t *Timetable) MainPart(train *Train) *Train {
	number, hasSuffix := strings.CutSuffix(train.Number, FarSuffix)
	if !hasSuffix || !t.Rescheduled {
		return nil
	}
	isPlannedAlike := func(a, b Call) bool { return a.Station == b.Station && a.PlannedDeparture == b.PlannedDeparture }
	for i, other := range t.Trains {
		isNamed := other.Number == number && other.Day == train.Day
		if isNamed && slices.EqualFunc(other.Given.Calls, train.Given.Calls, isPlannedAlike) {
			return &t.Trains[i]
		}
	}
	return nil
}

// LostStops counts the stops for passengers that are planned, and that neither a train nor its far part now makes.
func (t *Timetable) LostStops() (lost int) {
	if !t.Rescheduled {
		return 0
	}
	for _, train := range t.Listed() {
		main := t.MainPart(&train)
		for i, planned := range train.Whole.WithAllStops().Calls {
			isMade := train.Given.Calls[i].Kind == Stop
			switch {
			case train.Empty || !planned.Stop:
			case main == nil && !isMade:
				lost++
			case main != nil && isMade && main.Given.Calls[i].Kind != Stop:
				lost--
			}
		}
	}
	return lost
}
