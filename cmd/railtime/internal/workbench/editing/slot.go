package editing

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A slot is a span of time in which the plan asks for trains: a window of the frequency table,
// or one interval of a clock-face row.
type slot struct {
	request timetable.Request
	window  plan.Window
	// generated counts the trains that it was given, and now those that leave in it after any edits.
	generated, now int
}

// slotOf finds the slot that a train was asked for in. That is the one in which it leaves, unless it has been
// moved there: then that slot has a train too many, and the nearest slot with one too few is the train's own.
// If no slot has too few, the train was added by hand.
func slotOf(t *timetable.Timetable, train *timetable.Train) (own slot, wasAskedFor bool) {
	departure := plannedDeparture(t, train)
	slots := slotsFor(t, train)
	for _, s := range slots {
		if s.window.Contains(departure) && s.now <= s.generated {
			return s, true
		}
	}
	slots = slices.DeleteFunc(slots, func(s slot) bool { return s.now >= s.generated })
	if len(slots) == 0 {
		return slot{}, false
	}
	distance := func(s slot) plan.Time { return max(s.window.Start-departure, departure-s.window.End) }
	return slices.MinFunc(slots, func(a, b slot) int { return cmp.Compare(distance(a), distance(b)) }), true
}

// slotsFor lists those of a train's pattern, direction and day.
func slotsFor(t *timetable.Timetable, train *timetable.Train) (slots []slot) {
	for _, r := range t.Requests() {
		if !serves(train, r) {
			continue
		}
		if r.EveryS == 0 {
			slots = append(slots, slot{request: r, window: r.Window, generated: r.Asked - cutFrom(t, r)})
			continue
		}
		every := plan.Time(r.EveryS)
		for i := range plan.Time(r.Asked) {
			start := r.Window.Start + i*every
			interval := plan.Window{Start: start, End: min(start+every, r.Window.End)}
			slots = append(slots, slot{request: r, window: interval, generated: 1})
		}
	}
	for i := range t.Trains {
		other := &t.Trains[i]
		if len(other.Running()) == 0 || bookingOf(t.Plan, other) >= 0 {
			continue
		}
		for i, s := range slots {
			if serves(other, s.request) && s.window.Contains(plannedDeparture(t, other)) {
				slots[i].now++
			}
		}
	}
	return slots
}

func serves(train *timetable.Train, r timetable.Request) bool {
	return r.Pattern == train.Pattern && r.Direction == train.Direction && r.Day == train.Day
}

// cutFrom counts the trains that a request lost when the timetable was generated.
func cutFrom(t *timetable.Timetable, r timetable.Request) int {
	for _, cut := range t.Cuts {
		if cut.Pattern == r.Pattern && cut.Direction == r.Direction && cut.Day == r.Day && cut.Window == r.Window {
			return cut.Asked - cut.Kept
		}
	}
	return 0
}

func plannedDeparture(t *timetable.Timetable, train *timetable.Train) plan.Time {
	if t.Rescheduled {
		return train.Calls[0].PlannedDeparture
	}
	return train.Calls[0].Departure
}
