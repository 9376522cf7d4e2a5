// Package dates writes lists of dates briefly, for people and for files.
package dates

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// Spans joins dates that follow each other. A span also runs on over the dates that do not matter, if that is given.
func Spans(dates []plan.Date, doesNotMatter func(plan.Date) bool) (spans []plan.Span) {
	for _, date := range slices.Sorted(slices.Values(dates)) {
		last := len(spans) - 1
		joins := last >= 0
		for between := date - 1; joins && between > spans[last].Until; between-- {
			joins = doesNotMatter != nil && doesNotMatter(between)
		}
		if joins {
			spans[last].Until = date
		} else {
			spans = append(spans, plan.Span{From: date, Until: date})
		}
	}
	return spans
}

// Cell writes dates for a file. A single one is a range too, so that a spreadsheet leaves it as text.
func Cell(dates []plan.Date) string {
	var parts []string
	for _, span := range Spans(dates, nil) {
		parts = append(parts, span.String())
	}
	return strings.Join(parts, ", ")
}

var (
	// A comma before a year is part of a date such as March 1, 2027.
	yearAfterComma = regexp.MustCompile(`, (\d{4})(\.\.|[,;]|$)`)
	listSeparator  = regexp.MustCompile(`[,;]`)
)

// ParseCell reads dates and ranges, with commas between them.
func ParseCell(text string) (dates []plan.Date, _ error) {
	const longestRange = 1000
	for _, item := range listSeparator.Split(yearAfterComma.ReplaceAllString(text, " $1$2"), -1) {
		first, second, isRange := strings.Cut(item, "..")
		if !isRange {
			second = first
		}
		from, err := plan.ParseDate(first)
		if err != nil {
			return nil, err
		}
		until, err := plan.ParseDate(second)
		if err != nil {
			return nil, err
		}
		if until < from || until-from > longestRange {
			return nil, fmt.Errorf("%q is no range of dates in one period; check both, and put the earlier first", item)
		}
		for date := from; date <= until; date++ {
			dates = append(dates, date)
		}
	}
	slices.Sort(dates)
	return slices.Compact(dates), nil
}

// Say writes spans as a printed timetable does, such as 13–15 April, 1 May 2027. Each year stands once.
func Say(p words.Printer, spans []plan.Span) string {
	var parts []string
	for i, span := range spans {
		fromYear, fromMonth, fromDay := span.From.Midnight().Date()
		year, month, day := max(span.Until, span.From).Midnight().Date()
		text := fmt.Sprint(day, " ", p.T(month.String()))
		switch {
		case fromYear != year:
			text = p.Date(span.From.Midnight()) + " – " + text
		case fromMonth != month:
			text = fmt.Sprint(fromDay, " ", p.T(fromMonth.String()), " – ", text)
		case fromDay != day:
			text = fmt.Sprint(fromDay, "–", text)
		}
		if i == len(spans)-1 || spans[i+1].From.Midnight().Year() != year {
			text += " " + p.Year(year)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ", ")
}

// Some is [Say] for a line of a report, which has room for only the first few.
func Some(p words.Printer, dates []plan.Date) string {
	const mostSpans = 3
	spans := Spans(dates, nil)
	if len(spans) <= mostSpans {
		return Say(p, spans)
	}
	return p.F("%s and later (%d dates in all)", Say(p, spans[:mostSpans]), len(dates))
}

// Describe returns the days cell that holds on just some dates of a plan's period.
// Dates that are most of their days of the week become those days, with the rest left out.
func Describe(p *plan.Plan, dates []plan.Date) (days []plan.Day, narrowed plan.Dates) {
	isListed := map[plan.Date]bool{}
	for _, date := range dates {
		isListed[date] = true
		days = append(days, p.RunsAs(date))
	}
	slices.Sort(days)
	days = slices.Compact(days)
	isOtherDay := func(date plan.Date) bool { return !slices.Contains(days, p.RunsAs(date)) }
	var missing []plan.Date
	first, last := p.Period()
	for date := first; date <= last; date++ {
		if !isOtherDay(date) && !isListed[date] {
			missing = append(missing, date)
		}
	}
	// A train is usual only if it is so on each of its days. Then no two usual trains are rivals for one path.
	isUsual := !slices.ContainsFunc(days, func(day plan.Day) bool {
		return countAs(p, day, missing) >= countAs(p, day, dates)
	})
	if isUsual {
		narrowed.Not = shortened(Spans(missing, isOtherDay))
	} else {
		narrowed.Only = shortened(Spans(dates, isOtherDay))
	}
	if len(days) == int(plan.Sunday) {
		return nil, narrowed
	}
	return days, narrowed
}

func countAs(p *plan.Plan, day plan.Day, dates []plan.Date) (count int) {
	for _, date := range dates {
		if p.RunsAs(date) == day {
			count++
		}
	}
	return count
}

func shortened(spans []plan.Span) []plan.Span {
	for i, span := range spans {
		if span.Until == span.From {
			spans[i].Until = 0
		}
	}
	return spans
}
