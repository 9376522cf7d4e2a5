package trains

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// daysInView is how many dates before and after its own a date's view has. The two days that are left of the week
// stay empty, so that its last date does not run into its first.
const daysInView = 2

// CheckDate refuses a date that is outside the period of a plan that has one.
func CheckDate(p *plan.Plan, date plan.Date) error {
	first, last := p.Period()
	switch {
	case date <= 0:
		return railway.InputError("there is no date; give one such as 2027-03-01")
	case (first != 0 && date < first) || (last != 0 && date > last):
		return railway.InputError("%v is outside the plan's period, which is from %v to %v; give a date in it",
			date, first, last)
	}
	return nil
}

// IsLikeDaysAround reports whether the dates near one have the same trains and works as it has.
func (s *Source) IsLikeDaysAround(date plan.Date) bool {
	own := s.TrainsOn(date)
	works := fmt.Sprint(s.Plan.On(date).Works)
	for other := date - daysInView; other <= date+daysInView; other++ {
		if !slices.EqualFunc(own, s.TrainsOn(other), AreAlike) || fmt.Sprint(s.Plan.On(other).Works) != works {
			return false
		}
	}
	return true
}

// DayOf returns the trains of a date as a day that could follow itself.
func (s *Source) DayOf(date plan.Date) []Given {
	day := slices.Clone(s.TrainsOn(date))
	s.closeNights([][]Given{day}, date, 1)
	return day
}

// WeekAround returns the trains of a date and of those around it, each on its real day of the week.
func (s *Source) WeekAround(date plan.Date) (week []Given) {
	first := date - daysInView
	var days [][]Given
	for other := first; other <= date+daysInView; other++ {
		days = append(days, slices.Clone(s.TrainsOn(other)))
	}
	s.closeNights(days, first, 7)
	for i, day := range days {
		for _, train := range day {
			train.Day = (first + plan.Date(i)).Day()
			week = append(week, train)
		}
	}
	slices.SortStableFunc(week, InOrder)
	return week
}

// closeNights takes the trains of some dates in a row, which are to repeat after a cycle of days. A vehicle that
// stays on its track for a train of a later date stays for the first of these that leaves from there.
func (s *Source) closeNights(days [][]Given, first plan.Date, cycle int) {
	for d, day := range days {
		for i := range day {
			if day[i].Vehicle == "" || s.daysUntilNextUse(&day[i], first+plan.Date(d)) < len(days)-d {
				continue
			}
			calls := slices.Clone(day[i].Calls)
			end := &calls[len(calls)-1]
			for other, list := range days {
				if start := firstFrom(list, end); start != nil {
					end.Departure = max(start.Arrival+plan.Time(cycle+other-d)*Day, end.Arrival)
					day[i].Calls = calls
					break
				}
			}
		}
	}
}

// isEve reports whether a date is in the week before the period. The usual trains are taken to run then.
func (s *Source) isEve(date plan.Date) bool {
	first, _ := s.Plan.Period()
	return date < first && date >= first-7 && s.IsDated()
}

// handOver makes each vehicle that spends the night on a track wait there for the period's first train.
func (s *Source) handOver(eve []Given, date plan.Date) {
	usual := &Source{Plan: s.Plan.Usual(), Trains: s.Trains}
	first, _ := s.Plan.Period()
	for i := range eve {
		if eve[i].Vehicle == "" || date+plan.Date(usual.daysUntilNextUse(&eve[i], date)) < first {
			continue
		}
		eve[i].Calls = slices.Clone(eve[i].Calls)
		end := &eve[i].Calls[len(eve[i].Calls)-1]
		for next := first; plan.Time(next-date)*Day < Latest; next++ {
			if start := firstFrom(s.TrainsOn(next), end); start != nil {
				end.Departure = max(start.Arrival+plan.Time(next-date)*Day, end.Arrival)
				break
			}
		}
	}
}

// firstFrom returns the first call of the first train that starts on the track of some call, or nil.
func firstFrom(list []Given, there *Call) *Call {
	for _, train := range list {
		if start := &train.Calls[0]; start.Station == there.Station && start.Track == there.Track {
			return start
		}
	}
	return nil
}

// daysUntilNextUse is 0 unless a train's vehicle keeps its track for a train of a later date.
func (s *Source) daysUntilNextUse(train *Given, date plan.Date) int {
	end := train.Calls[len(train.Calls)-1]
	for days := 1; plan.Time(days)*Day <= end.Departure; days++ {
		takesOver := func(next Given) bool {
			start := next.Calls[0]
			return start.Station == end.Station && start.Track == end.Track &&
				start.Arrival+plan.Time(days)*Day == end.Departure
		}
		if slices.ContainsFunc(s.TrainsOn(date+plan.Date(days)), takesOver) {
			return days
		}
	}
	return 0
}

// PlanAround returns the plan of [Source.WeekAround].
func PlanAround(p *plan.Plan, date plan.Date) *plan.Plan {
	week := p.On(date)
	week.Frequency = nil
	week.Clockface = nil
	week.Booked = nil
	week.Works = nil
	week.Settings.StartDate = (date - daysInView).String()
	week.Settings.EndDate = (date + daysInView).String()
	bookedAt := map[string]int{}
	for other := date - daysInView; other <= date+daysInView; other++ {
		own := p.On(other)
		days := []plan.Day{other.Day()}
		for _, row := range own.Frequency {
			row.Days = days
			week.Frequency = append(week.Frequency, row)
		}
		for _, row := range own.Clockface {
			row.Days = days
			week.Clockface = append(week.Clockface, row)
		}
		for _, row := range own.Works {
			row.Days = days
			week.Works = append(week.Works, row)
		}
		for _, row := range own.Booked {
			if _, isListed := bookedAt[row.Number]; !isListed {
				bookedAt[row.Number] = len(week.Booked)
				week.Booked = append(week.Booked, row)
			}
			listed := &week.Booked[bookedAt[row.Number]]
			listed.Days = slices.Sorted(slices.Values(append(listed.Days, days...)))
		}
	}
	return week
}
