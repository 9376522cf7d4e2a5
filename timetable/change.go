package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Change is one line of a dispatcher's report.
type Change struct {
	Kind  ChangeKind `json:"kind"`
	Train string     `json:"train"`
	Day   plan.Day   `json:"day,omitempty"`
	Time  plan.Time  `json:"time"`
	// Place is a station, or a section written as its two stations with a hyphen.
	Place string `json:"place"`
	// Other is the train that it waits for, meets or overtakes.
	Other    string   `json:"other,omitempty"`
	OtherDay plan.Day `json:"other_day,omitempty"`
	Seconds  int      `json:"seconds,omitempty"`
	// Was and Is are the old and new place of a meet or overtake, or the old and new track.
	Was string `json:"was,omitempty"`
	Is  string `json:"is,omitempty"`
}

// ChangeKind says what a [Change] is about.
type ChangeKind string

// The kinds of change.
const (
	ChangeDelay    ChangeKind = "delay"    // the disruption itself
	ChangeWait     ChangeKind = "wait"     // standing at Place, for Other or else for a closure
	ChangeSlow     ChangeKind = "slow"     // likewise, but losing the time on the way to Place
	ChangeMeet     ChangeKind = "meet"     // where two opposing trains now cross
	ChangeOvertake ChangeKind = "overtake" // where Train now passes Other
	ChangeTrack    ChangeKind = "track"
	ChangeCancel   ChangeKind = "cancel" // beyond Place, or wholly if that is its origin
	ChangeLate     ChangeKind = "late"   // at its terminus
)

// words writes seconds as a dispatcher says them.
func words(seconds int) string {
	switch {
	case seconds < 60:
		return fmt.Sprintf("%d s", seconds)
	case seconds%60 == 0:
		return fmt.Sprintf("%d min", seconds/60)
	}
	return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
}

// String says the change in a dispatcher's words, without its time.
func (c Change) String() string {
	if c.Train = railway.OnDay(c.Day, c.Train); c.Other != "" {
		c.Other = railway.OnDay(c.OtherDay, c.Other)
	}
	cause, instead := cmp.Or(c.Other, "the line to reopen"), ""
	if c.Was != "" && c.Was != c.Is {
		instead = " instead of " + c.Was
	}
	switch c.Kind {
	case ChangeDelay:
		return fmt.Sprintf("%s is delayed %s at %s", c.Train, words(c.Seconds), c.Place)
	case ChangeWait:
		return fmt.Sprintf("%s waits %s at %s for %s", c.Train, words(c.Seconds), c.Place, cause)
	case ChangeSlow:
		return fmt.Sprintf("%s loses %s on the way to %s, waiting for %s", c.Train, words(c.Seconds), c.Place, cause)
	case ChangeMeet:
		return fmt.Sprintf("%s meets %s at %s%s", c.Train, c.Other, c.Is, instead)
	case ChangeOvertake:
		return fmt.Sprintf("%s overtakes %s at %s%s", c.Train, c.Other, c.Is, instead)
	case ChangeTrack:
		return fmt.Sprintf("%s takes track %s%s at %s", c.Train, c.Is, instead, c.Place)
	case ChangeCancel:
		return fmt.Sprintf("%s is cancelled from %s", c.Train, c.Place)
	default:
		return fmt.Sprintf("%s reaches %s %s late", c.Train, c.Place, words(c.Seconds))
	}
}

// greatestDelayS is how late a rescheduled train is at its worst stop.
func greatestDelayS(train Train) int {
	most := 0
	for i, call := range train.Running() {
		if i > 0 && call.Kind == Stop {
			most = max(most, int(call.Arrival-call.PlannedArrival))
		}
	}
	return most
}

func offPlan(call Call) bool {
	return call.Arrival != call.PlannedArrival || call.Departure != call.PlannedDeparture
}

func (d *mending) changes(late *Timetable, members []int, waits []dispatch.Wait) []Change {
	changes := []Change{}
	for t, train := range late.Trains {
		changes = append(changes, d.ownChanges(&d.Trains[t], train)...)
	}
	for _, wait := range waits {
		train := late.Trains[members[wait.Train]]
		call := train.Calls[wait.Call]
		change := Change{Kind: ChangeWait, Train: train.Number, Day: train.Day, Time: call.Departure - plan.Time(wait.Seconds), Place: call.Station, Seconds: wait.Seconds}
		if wait.Running {
			change.Kind, change.Time = ChangeSlow, call.Arrival
		}
		if wait.For >= 0 {
			change.Other, change.OtherDay = late.Trains[members[wait.For]].Number, late.Trains[members[wait.For]].Day
		} else if len(d.Restrictions) == 0 {
			continue // it only takes its time, ahead of a delay of its own
		}
		changes = append(changes, change)
	}
	changes = append(changes, d.encounters(late)...)
	slices.SortStableFunc(changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Time+d.ShiftOf(a.Day), b.Time+d.ShiftOf(b.Day)), strings.Compare(a.Train, b.Train))
	})
	return changes
}

func (d *mending) ownChanges(old *trains.Train, train Train) []Change {
	var changes []Change
	add := func(kind ChangeKind, call Call, time plan.Time, seconds int) *Change {
		changes = append(changes, Change{Kind: kind, Train: train.Number, Day: train.Day, Time: time, Place: call.Station, Seconds: seconds})
		return &changes[len(changes)-1]
	}
	running := train.Running()
	for i, call := range running {
		if delay := d.Delays[trains.CallOf{Train: old.Given, Call: i}]; delay > 0 {
			add(ChangeDelay, call, call.PlannedDeparture, delay)
		}
		if call.Track != old.Calls[i].Track {
			change := add(ChangeTrack, call, call.Arrival, 0)
			change.Was, change.Is = fmt.Sprint(old.Calls[i].Track), fmt.Sprint(call.Track)
		}
	}
	last := train.Calls[max(len(running)-1, 0)]
	if len(running) < len(train.Calls) {
		add(ChangeCancel, last, last.Departure, 0)
	}
	if last.Arrival > last.PlannedArrival {
		add(ChangeLate, last, last.Arrival, int(last.Arrival-last.PlannedArrival))
	}
	return changes
}
