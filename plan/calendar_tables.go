package plan

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

func readDate(row table.Row, column string) Date { return table.Parse(row, column, ParseDate) }

func (d *decoder) calendar(t *table.Table) {
	for _, row := range t.Rows {
		row.Need("name", "from")
		d.Calendar = append(d.Calendar, Occasion{
			Name: row.Name("name", table.NewNames(d.occasionNames())),
			From: readDate(row, "from"), Until: readDate(row, "until"), RunsAs: table.Parse(row, "runs_as", ParseDay),
		})
	}
}

func (p *Plan) occasionNames() []string {
	names := ids(p.Calendar, func(o Occasion) string { return o.Name })
	slices.Sort(names)
	return slices.Compact(names)
}

func (p *Plan) calendarRows() [][]cell {
	return rowsOf(p.Calendar, func(o Occasion) []cell {
		return []cell{
			textCell("name", o.Name), textCell("from", o.From.String()), textCell("until", o.Until.String()),
			textCell("runs_as", o.RunsAs.String()),
		}
	})
}

// String is as a days cell has it: a name, a date, or two dates with two dots between.
func (s Span) String() string {
	if s.Name != "" || s.Until == 0 {
		return s.Name + s.From.String()
	}
	return s.From.String() + ".." + s.Until.String()
}

func daysCell(days []Day, dates Dates) cell {
	parts := ids(days, Day.String)
	if !dates.isSet() {
		return textCell("days", strings.Join(parts, " "))
	}
	// Commas keep a name that has several words apart from the next.
	parts = append(parts, ids(dates.Only, Span.String)...)
	parts = append(parts, ids(dates.Not, func(s Span) string { return "not " + s.String() })...)
	return textCell("days", strings.Join(parts, ", "))
}

// readDays reads a row's days cell.
func (d *decoder) readDays(row table.Row) (days []Day, dates Dates) {
	if !row.Has("days") {
		return nil, Dates{}
	}
	days, dates, err := parseDaysAndDates(row.Text("days"), d.occasionNames())
	if err != nil {
		row.Fail("days", "%v", err)
	}
	return days, dates
}

var (
	notWords = []string{"not", "except", "ยกเว้น", "เว้น", "งด"}
	// Thai puts no space after such a word.
	thaiNot       = regexp.MustCompile(`(^|[ ,;])(ยกเว้น)`)
	wordsOfCell   = regexp.MustCompile(`[^ ,;+&]+|[,;+&]`)
	spanSeparator = regexp.MustCompile(`\.\.+|…| to |ถึง|~|-`)
	dayAndMonth   = regexp.MustCompile(`^\d\d?(?: ?[\pL\pM.]+)?$`)
	leadingDay    = regexp.MustCompile(`^\d\d?`)
)

// A daysItem is one thing in a days cell: some days of the week, or a span of dates.
type daysItem struct {
	days []Day
	span Span
}

// parseDaysAndDates reads a cell such as "mon-fri not songkran". Dates and names may have spaces in them, so it
// takes the longest run of words that means anything.
func parseDaysAndDates(text string, names []string) (days []Day, dates Dates, _ error) {
	if days, err := parseDays(text); err == nil {
		return days, Dates{}, nil
	}
	var notDays []Day
	isNot := false
	words := wordsOfCell.FindAllString(thaiNot.ReplaceAllString(table.Key(text), "$1$2 "), -1)
	for len(words) > 0 {
		item, used, err := parseItem(words, names)
		switch {
		case err == nil:
		case slices.Contains([]string{",", ";", "+", "&"}, words[0]):
			words = words[1:]
			continue
		case slices.Contains(notWords, words[0]) && !isNot && len(words) > 1:
			isNot = true
			words = words[1:]
			continue
		default:
			return nil, Dates{}, err
		}
		switch {
		case item.days != nil && isNot:
			notDays = append(notDays, item.days...)
		case isNot:
			dates.Not = append(dates.Not, item.span)
		case notDays != nil || (dates.Not != nil && item.days == nil):
			return nil, Dates{}, fmt.Errorf("it is not clear whether the not holds for %q too; "+
				"write not before each, or put what runs first", strings.Join(words[:used], " "))
		case item.days != nil:
			days = append(days, item.days...)
		default:
			dates.Only = append(dates.Only, item.span)
		}
		isNot = false
		words = words[used:]
	}
	days, err := daysWithout(days, notDays)
	if err == nil && (isNot || (days == nil && !dates.isSet())) {
		err = fmt.Errorf("%q names no day or date; write one, or empty the cell", text)
	}
	return days, dates, err
}

func daysWithout(days, not []Day) ([]Day, error) {
	if days == nil && not != nil {
		days = []Day{Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday}
	}
	slices.Sort(days)
	days = slices.DeleteFunc(slices.Compact(days), func(day Day) bool { return slices.Contains(not, day) })
	if len(days) == 0 && not != nil {
		return nil, errors.New("no day of the week is left; leave one in, or delete the row")
	}
	return days, nil
}

// parseItem reads the longest item at the start of some words, and says how many it took.
func parseItem(words, names []string) (_ daysItem, used int, _ error) {
	const mostWords = 12
	for used = min(len(words), mostWords); used > 0; used-- {
		text := strings.ReplaceAll(strings.Join(words[:used], " "), " ,", ",")
		if at := slices.IndexFunc(names, func(name string) bool { return table.Key(name) == text }); at >= 0 {
			return daysItem{span: Span{Name: names[at]}}, used, nil
		}
		if days, err := parseDays(text); err == nil && !strings.ContainsAny(text, ",;+&") {
			return daysItem{days: days}, used, nil
		}
		if span, err := parseSpan(text); !errors.Is(err, table.ErrNoDate) {
			return daysItem{span: span}, used, err
		}
	}
	word := words[0]
	switch {
	case leadingDay.MatchString(word):
		_, err := ParseDate(word)
		return daysItem{}, 0, err
	case len(names) > 0:
		return daysItem{}, 0, fmt.Errorf("%q is not a day, a date or a name in the calendar; %s",
			word, suggest.Remedy(word, names))
	}
	return daysItem{}, 0, fmt.Errorf("%q is not a day; write mon, tue, wed, thu, fri, sat or sun, "+
		"a date such as 2027-03-01, or a name from the table calendar", word)
}

// parseSpan reads a date, or two with a mark between them. The first may leave out the month or the year that it
// shares with the second, as in 13-15 April 2027.
func parseSpan(text string) (Span, error) {
	date, err := ParseDate(text)
	if !errors.Is(err, table.ErrNoDate) {
		return Span{From: date}, err
	}
	for _, cut := range spanSeparator.FindAllStringIndex(text, -1) {
		first := strings.TrimSpace(text[:cut[0]])
		second := strings.TrimSpace(text[cut[1]:])
		until, untilErr := ParseDate(second)
		if errors.Is(untilErr, table.ErrNoDate) {
			continue
		}
		hasMonthName := strings.ContainsFunc(second, func(r rune) bool { return r > '9' })
		if dayAndMonth.MatchString(first) && hasMonthName && untilErr == nil {
			year, month, _ := until.Midnight().Date()
			if leadingDay.FindString(first) == first {
				first += " " + month.String()
			}
			first = fmt.Sprint(first, " ", year)
		}
		if from, fromErr := ParseDate(first); !errors.Is(fromErr, table.ErrNoDate) {
			if fromErr != nil {
				return Span{}, fromErr
			}
			return Span{From: from, Until: until}, untilErr
		}
	}
	return Span{}, err
}
