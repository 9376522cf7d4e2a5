package plan

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

// longestPeriod is the most days from start_date to end_date, in a plan with dates.
const longestPeriod = 400

// checkPeriod reports whether a plan that has dates has a period for them.
func (v *validator) checkPeriod(column string) bool {
	first, last := v.Period()
	switch {
	case first == 0 || last == 0:
		v.fail(column, "dates need the settings start_date and end_date; give both")
	case last < first || last-first > longestPeriod:
		v.fail(column, "dates need an end_date from 0 to %d days after start_date; correct one of the two",
			longestPeriod)
	case v.Settings.Repeats == Once:
		v.fail(column, "a date has days before and after it, so dates cannot have the setting repeats at no; remove it")
	default:
		return true
	}
	return false
}

func (v *validator) checkDate(column string, date Date) {
	if first, last := v.Period(); date < first || date > last {
		v.fail(column, "%v is outside the period from %v to %v; correct it, or change start_date or end_date",
			date, first, last)
	}
}

func (v *validator) checkSpanOfDates(fromColumn, untilColumn string, span Span) {
	v.checkDate(fromColumn, span.From)
	if span.Until != 0 && span.Until < span.From {
		v.fail(untilColumn, "%v is before %v; put the earlier date first", span.Until, span.From)
	} else if span.Until != 0 {
		v.checkDate(untilColumn, span.Until)
	}
}

func (v *validator) checkCalendar() {
	for i, o := range v.Calendar {
		v.at = entry{planfiles.Calendar, i}
		v.text("name", o.Name)
		if !isUsableName(o.Name) {
			v.fail("name", "%q cannot be told from a day, a date or a list; give it another name", o.Name)
		}
		if o.RunsAs < 0 || o.RunsAs > Sunday {
			v.fail("runs_as", "a day is out of range; use plan.Monday to plan.Sunday")
		}
		if !v.checkPeriod("from") {
			return
		}
		v.checkSpanOfDates("from", "until", o.span())
		for _, other := range v.Calendar[:i] {
			overlaps := o.span().holds(other.From) || other.span().holds(o.From)
			if overlaps && o.RunsAs != 0 && other.RunsAs != 0 && o.RunsAs != other.RunsAs {
				v.fail("runs_as", "some of these dates already run as %v, in %s; give each date one day",
					other.RunsAs, other.Name)
			}
		}
	}
}

func isUsableName(name string) bool {
	key := table.Key(name)
	_, dayErr := parseDays(key)
	_, dateErr := parseSpan(key)
	first, _, _ := strings.Cut(key, " ")
	_, readBack, _ := parseDaysAndDates(name, []string{name})
	return dayErr != nil && dateErr != nil && !slices.Contains(notWords, first) && len(readBack.Only) == 1
}

func (v *validator) checkDates(dates Dates) {
	if !dates.isSet() || !v.checkPeriod("days") {
		return
	}
	names := v.occasionNames()
	for _, span := range slices.Concat(dates.Only, dates.Not) {
		if span.Name == "" {
			v.checkSpanOfDates("days", "days", span)
		} else if !slices.Contains(names, span.Name) {
			v.fail("days", "the calendar has no %q; %s", span.Name, suggest.Remedy(span.Name, names))
		}
	}
}

// holdTogether reports whether two rows ask for trains on one day: of the usual week, or of the period.
func (v *validator) holdTogether(one, other datedRow) bool {
	isOfBoth := func(day Day) bool { return len(*other.days) == 0 || slices.Contains(*other.days, day) }
	if len(one.dates.Only)+len(other.dates.Only) == 0 {
		return len(*one.days) == 0 || slices.ContainsFunc(*one.days, isOfBoth)
	}
	first, last := v.Period()
	for date := first; date <= min(last, first+longestPeriod); date++ {
		if v.holdsOn(one, date) && v.holdsOn(other, date) {
			return true
		}
	}
	return false
}
