package trains

import (
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/plan"
)

// Period is the time after which the trains run again, or 0 if they do not. A rescheduled day
// happens once, while a week keeps its place among the weeks.
func (t *Timetable) Period() plan.Time {
	switch {
	case !t.Railway.Repeats():
		return 0
	case t.Weekly():
		return Week
	case t.Rescheduled:
		return 0
	}
	return Day
}

// Hours is from the first event of any train to the last. It is empty if none runs.
func Hours(trains []Train) plan.Window {
	hours := plan.Window{Start: math.MaxInt32, End: math.MinInt32}
	for i := range trains {
		if train := &trains[i]; len(train.Calls) > 0 {
			hours = plan.Window{Start: min(hours.Start, train.Span().Start), End: max(hours.End, train.Span().End)}
		}
	}
	if hours.Start > hours.End {
		return plan.Window{}
	}
	return hours
}

// visitors leaves out the repeats that are fewer than firstRepeat periods on.
func (t *Timetable) visitors(hours plan.Window, firstRepeat plan.Time) []Train {
	reach := plan.Time(t.Railway.ReachS())
	period := t.Period()
	var visitors []Train
	add := func(train *Train, wanted func(repeat plan.Time) bool) {
		if len(train.Calls) == 0 {
			return
		}
		span := train.Span()
		most := plan.Time(0)
		if period > 0 {
			most = (max(span.End-hours.Start, hours.End-span.Start) + reach) / period
		}
		for repeat := -most; repeat <= most; repeat++ {
			if by := repeat * period; wanted(repeat) && span.Start+by < hours.End+reach &&
				hours.Start < span.End+by+reach {
				visitor := NewTrain(train.Given, train.Whole, train.Shift+by)
				visitor.Visiting = true
				visitors = append(visitors, visitor)
			}
		}
	}
	for i := range t.Trains {
		add(&t.Trains[i], func(repeat plan.Time) bool { return repeat != 0 && repeat >= firstRepeat })
	}
	for i := range t.neighbours {
		add(&t.neighbours[i], func(plan.Time) bool { return true })
	}
	return visitors
}

// shiftTo is the time from the start of one day to that of another: the short way round the week,
// unless the week stands alone.
func (t *Timetable) shiftTo(from, to plan.Day) plan.Time {
	if t.Period() != Week {
		return plan.Time(to-from) * Day
	}
	return plan.Time(DaysRoundTheWeek(from, to)) * Day
}

// DaysRoundTheWeek counts from one day to another the short way round, and so is from -3 to 3.
func DaysRoundTheWeek(from, to plan.Day) int { return int(to-from+10)%7 - 3 }

// ShiftOf is the time from the origin to the start of a day, on a clock that [Timetable.SeenFrom] has set.
func (t *Timetable) ShiftOf(day plan.Day) plan.Time { return t.shiftTo(t.Origin, day) }

// SeenFrom returns the timetable on the clock of one day, with the others before and after it.
func (t *Timetable) SeenFrom(day plan.Day) *Timetable {
	if day == 0 {
		return t
	}
	seen := *t
	reclocked := func(trains []Train) (moved []Train) {
		for _, train := range trains {
			moved = append(moved, NewTrain(train.Given, train.Whole, t.shiftTo(day, train.Day)))
		}
		return moved
	}
	seen.Origin, seen.Trains, seen.neighbours = day, reclocked(t.Trains), reclocked(t.neighbours)
	_ = seen.placeIncidents() // they have been placed once, and a clock cannot spoil that
	return &seen
}

// ReadClock settles whether a span of time that is written before 24:00 means the small hours after
// the origin's day. It does if only those fall among the trains. If both do, it says so in doubt.
func (t *Timetable) ReadClock(written plan.Window) (meant plan.Window, doubt string) {
	var today, before []Train
	for _, train := range slices.Concat(t.Trains, t.neighbours) {
		if train.Shift == 0 {
			today = append(today, train)
		} else if train.Shift < 0 {
			before = append(before, train)
		}
	}
	among := func(w plan.Window, trains []Train) bool {
		hours := Hours(trains)
		return hours != plan.Window{} && w.Start <= hours.End && (hours.Start < w.End || hours.Start == w.Start)
	}
	later := plan.Window{Start: written.Start + Day, End: written.End + Day}
	switch {
	case written.Start >= Day || !among(later, today):
		return written, ""
	case !among(written, today) && !among(written, before):
		return later, ""
	case written.Start == written.End:
		return written, fmt.Sprintf("%v is taken as the start of the day; for the night that follows, write %v",
			written.Start, later.Start)
	}
	return written, fmt.Sprintf("%v is taken as the start of the day; for the night that follows, write %v", written,
		later)
}
