package timetable

import (
	"fmt"
	"strings"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A ClashError says that the booked trains cannot all run.
type ClashError struct {
	// Trains cannot run together, though any fewer of them could.
	Trains []string `json:"trains"`
	// Conflict is where they clash at their booked times.
	Conflict *Conflict `json:"conflict,omitempty"`
	// ToleranceS would do if each of them had it. It is 0 if none up to two hours would.
	ToleranceS int `json:"tolerance_s,omitempty"`
	// Undecided is true if the search found neither a timetable nor a proof that there is none.
	// Trains and Conflict are then those of the Attempt's worst conflict.
	Undecided bool `json:"undecided,omitempty"`
	// Attempt has every booked train within its tolerance, with as few conflicts as were found. It may be nil.
	Attempt *Timetable `json:"-"`
	// Dates are those on which they clash, if the usual week does not.
	Dates []plan.Date `json:"dates,omitempty"`
}

func (e *ClashError) Error() string {
	if e.Dates == nil {
		return e.describe()
	}
	when := dates.Some(words.Printer{}, e.Dates)
	cell := dates.Cell(e.Dates)
	if e.Undecided {
		return fmt.Sprintf("on %s, no way was found to run all the trains (%v); "+
			"give the plan more room there, or take a train off those dates", when, e.Conflict)
	}
	return fmt.Sprintf("on %s, %s. Or take a train off those dates, by adding to its days: not %s",
		when, e.describe(), strings.ReplaceAll(cell, ", ", ", not "))
}

func (e *ClashError) describe() string {
	if e.Undecided {
		return e.withConflict("it is undecided whether the booked trains can all run",
			"%s (the worst conflict left is %v)") +
			"; widen tolerance_s, or add tracks where the conflicts are"
	}
	text := "the booked trains " + strings.Join(e.Trains, ", ") + " cannot all run"
	if len(e.Trains) == 1 {
		text = "the booked train " + e.Trains[0] + " cannot run"
	}
	remedy := "change the times, or the tracks"
	switch {
	case e.ToleranceS > 0:
		remedy = fmt.Sprintf("a tolerance_s of %d for each would do", e.ToleranceS)
	case e.Conflict != nil && e.Conflict.Rule.ofVehicles():
		remedy = "give the plan more vehicles or sidings"
	}
	return e.withConflict(text, "%s (%v)") + "; " + remedy
}

func (e *ClashError) withConflict(text, format string) string {
	if e.Conflict == nil {
		return text
	}
	return fmt.Sprintf(format, text, *e.Conflict)
}
