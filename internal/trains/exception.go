package trains

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// An Exception says how some dates differ from the usual day that each runs as. Package timetable documents it.
type Exception struct {
	Dates   []plan.Date
	Without []string
	With    []Given
}

// IsDated reports whether the timetable is one of a period, whose dates may differ.
func (s *Source) IsDated() bool { return len(s.Exceptions) > 0 || s.Plan.Dated() }

// UsualOn returns the trains of the usual day that a date runs as. They name no day.
func (s *Source) UsualOn(date plan.Date) (usual []Given) {
	day := s.Plan.RunsAs(date)
	for _, train := range s.Trains {
		if train.Day == 0 || train.Day == day {
			train.Day = 0
			usual = append(usual, train)
		}
	}
	return usual
}

// ExceptionOn returns nil for a date that has the usual trains.
func (s *Source) ExceptionOn(date plan.Date) *Exception {
	for i := range s.Exceptions {
		if slices.Contains(s.Exceptions[i].Dates, date) {
			return &s.Exceptions[i]
		}
	}
	return nil
}

// TrainsOn returns the trains that leave on a date. They share their calls with the timetable.
func (s *Source) TrainsOn(date plan.Date) []Given {
	list := s.ExceptionOn(date).AppliedTo(s.UsualOn(date))
	if s.isEve(date) {
		s.handOver(list, date)
	}
	return list
}

// AppliedTo returns a usual day's trains as the exception has them.
func (e *Exception) AppliedTo(usual []Given) []Given {
	if e == nil {
		return usual
	}
	isGone := map[string]bool{}
	for _, number := range e.Without {
		isGone[number] = true
	}
	for _, train := range e.With {
		isGone[train.Number] = true
	}
	list := slices.DeleteFunc(slices.Clone(usual), func(train Given) bool { return isGone[train.Number] })
	list = append(list, e.With...)
	slices.SortStableFunc(list, InOrder)
	return list
}

// InOrder is the order of the trains of a timetable that has dates.
func InOrder(a, b Given) int {
	return cmp.Or(
		cmp.Compare(a.Day, b.Day),
		cmp.Compare(a.firstDeparture(), b.firstDeparture()),
		cmp.Compare(railway.Way(a.Direction), railway.Way(b.Direction)),
		cmp.Compare(a.Number, b.Number))
}

func (g *Given) firstDeparture() plan.Time {
	if len(g.Calls) == 0 {
		return 0
	}
	return g.Calls[0].Departure
}

// AreAlike reports whether two trains are the same in all but their day.
func AreAlike(a, b Given) bool {
	sharesCalls := len(a.Calls) > 0 && len(a.Calls) == len(b.Calls) && &a.Calls[0] == &b.Calls[0]
	return a.Number == b.Number && a.Pattern == b.Pattern && a.Type == b.Type && a.Vehicle == b.Vehicle &&
		a.Direction == b.Direction && a.Empty == b.Empty && (sharesCalls || slices.Equal(a.Calls, b.Calls))
}

// SetDates gives some dates their own trains. Every other date keeps what it has.
func (s *Source) SetDates(trainsByDate map[plan.Date][]Given) {
	byDate := map[plan.Date]Exception{}
	for _, exception := range s.Exceptions {
		for _, date := range exception.Dates {
			byDate[date] = exception
		}
	}
	for date, list := range trainsByDate {
		byDate[date] = exceptionFrom(s.UsualOn(date), list)
	}
	s.Exceptions = grouped(byDate)
}

func exceptionFrom(usual, own []Given) (e Exception) {
	left := map[string]Given{}
	for _, train := range usual {
		left[train.Number] = train
	}
	for _, train := range own {
		train.Day = 0
		if !AreAlike(left[train.Number], train) {
			e.With = append(e.With, train)
		}
		delete(left, train.Number)
	}
	e.Without = slices.Sorted(maps.Keys(left))
	slices.SortStableFunc(e.With, InOrder)
	return e
}

// grouped joins the dates that differ in the same way, and leaves out those that do not differ.
func grouped(byDate map[plan.Date]Exception) (exceptions []Exception) {
	for _, date := range slices.Sorted(maps.Keys(byDate)) {
		own := byDate[date]
		if len(own.Without)+len(own.With) == 0 {
			continue
		}
		at := slices.IndexFunc(exceptions, func(other Exception) bool {
			return slices.Equal(other.Without, own.Without) && slices.EqualFunc(other.With, own.With, AreAlike)
		})
		if at < 0 {
			at = len(exceptions)
			exceptions = append(exceptions, Exception{Without: own.Without, With: own.With})
		}
		exceptions[at].Dates = append(exceptions[at].Dates, date)
	}
	return exceptions
}

// exceptionFaults says where the exceptions do not fit the plan, or each other.
func (s *Source) exceptionFaults(rail *railway.Network) (faults []string) {
	if len(s.Exceptions) > 0 && s.Rescheduled {
		return []string{"a rescheduled timetable is of one date, and has no exceptions; take the date out first"}
	}
	hasException := map[plan.Date]bool{}
	for _, exception := range s.Exceptions {
		if len(exception.Dates) == 0 {
			faults = append(faults, "an exception has no date; give it one, or remove it")
			continue
		}
		for _, date := range exception.Dates {
			if hasException[date] {
				faults = append(faults, fmt.Sprintf("%v has two exceptions; join them", date))
			}
			hasException[date] = true
		}
		isUsed := map[string]bool{}
		for _, train := range exception.With {
			_, _, fault := RouteFault(rail, &train)
			switch {
			case isUsed[train.Number]:
				fault = "two of its versions run then; give each date to one"
			case train.Day != 0 || train.DayOffset != 0:
				fault = "a train of an exception has dates, and no day; leave its day out"
			}
			isUsed[train.Number] = true
			if fault != "" {
				faults = append(faults, fmt.Sprintf("train %s on %v: %s", train.Number, exception.Dates[0], fault))
			}
		}
	}
	return faults
}
