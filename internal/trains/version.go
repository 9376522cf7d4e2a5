package trains

import (
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Version is a train with one set of times, and all the dates on which it has them. A file holds each once.
type Version struct {
	Given
	// Index counts the versions of one number, from 1.
	Index int
	// Days are those of the usual week. It is the zero Day alone if all days are alike, and empty if the version
	// runs only on some dates.
	Days []plan.Day
	// Except are the dates on which it would usually run, and does not. Also are those on which it runs besides.
	Except, Also []plan.Date
}

// Versions lists the timetable's, by departure.
func (s *Source) Versions() []Version {
	var versions []Version
	byNumber := map[string][]int{}
	indexOf := func(train Given) int {
		for _, at := range byNumber[train.Number] {
			if AreAlike(versions[at].Given, train) {
				return at
			}
		}
		train.Day = 0
		byNumber[train.Number] = append(byNumber[train.Number], len(versions))
		versions = append(versions, Version{Given: train, Index: len(byNumber[train.Number])})
		return len(versions) - 1
	}
	for _, train := range s.Trains {
		at := indexOf(train)
		versions[at].Days = append(versions[at].Days, train.Day)
	}
	leaveOut := func(number string, dates []plan.Date) {
		for _, at := range byNumber[number] {
			for _, date := range dates {
				if versions[at].IsUsualOn(s.Plan, date) {
					versions[at].Except = append(versions[at].Except, date)
				}
			}
		}
	}
	for _, exception := range s.Exceptions {
		for _, number := range exception.Without {
			leaveOut(number, exception.Dates)
		}
		for _, train := range exception.With {
			leaveOut(train.Number, exception.Dates)
			at := indexOf(train)
			versions[at].Also = append(versions[at].Also, exception.Dates...)
		}
	}
	for i := range versions {
		slices.Sort(versions[i].Days)
		slices.Sort(versions[i].Except)
		slices.Sort(versions[i].Also)
	}
	slices.SortStableFunc(versions, func(a, b Version) int { return InOrder(a.Given, b.Given) })
	return versions
}

// IsUsualOn reports whether the version is in the usual day that a date runs as.
func (v *Version) IsUsualOn(p *plan.Plan, date plan.Date) bool {
	return slices.Contains(v.Days, 0) || slices.Contains(v.Days, p.RunsAs(date))
}

// RunsOn reports whether the version leaves on a date.
func (v *Version) RunsOn(p *plan.Plan, date plan.Date) bool {
	return slices.Contains(v.Also, date) || (v.IsUsualOn(p, date) && !slices.Contains(v.Except, date))
}

// DatesIn lists the dates of a plan's period on which the version leaves.
func (v *Version) DatesIn(p *plan.Plan) (dates []plan.Date) {
	first, last := p.Period()
	for date := first; date <= last; date++ {
		if v.RunsOn(p, date) {
			dates = append(dates, date)
		}
	}
	return dates
}

// ExceptionsOf is the way back from the dates of some versions.
func ExceptionsOf(versions []Version) []Exception {
	byDate := map[plan.Date]Exception{}
	for _, version := range versions {
		for _, date := range version.Except {
			own := byDate[date]
			own.Without = append(own.Without, version.Number)
			byDate[date] = own
		}
		for _, date := range version.Also {
			own := byDate[date]
			own.With = append(own.With, version.Given)
			byDate[date] = own
		}
	}
	for date, own := range byDate {
		for _, train := range own.With {
			own.Without = slices.DeleteFunc(own.Without, func(number string) bool { return number == train.Number })
		}
		own.Without = slices.Sorted(slices.Values(own.Without))
		own.Without = slices.Compact(own.Without)
		slices.SortStableFunc(own.With, InOrder)
		byDate[date] = own
	}
	return grouped(byDate)
}
