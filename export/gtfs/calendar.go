package gtfs

import (
	"cmp"
	"maps"
	"math/big"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

const dateLayout = "20060102"

// parseDate takes any year, since feeds that never end say 99991231.
func parseDate(text string) (time.Time, error) {
	if date, err := time.Parse(dateLayout, text); err == nil {
		return date, nil
	}
	return table.ParseDate(text)
}

// servicesOn returns the services that run from one date until another, each with a bit for each of its dates.
func (f *feed) servicesOn(from, until plan.Date) map[string]*big.Int {
	runs := map[string]*big.Int{}
	set := func(service string, date plan.Date, bit uint) {
		if date >= from && date <= until {
			runs[service] = cmp.Or(runs[service], new(big.Int))
			runs[service].SetBit(runs[service], int(date-from), bit)
		}
	}
	var first, last plan.Date
	cover := func(start, end plan.Date) {
		first = min(cmp.Or(first, start), start)
		last = max(last, end)
	}
	dateIn := func(r record, column string) plan.Date { return plan.DateOf(parsed(r, column, parseDate).Date()) }
	weekdayOf := func(date plan.Date) string { return strings.ToLower(date.Midnight().Weekday().String()) }
	columns := "service_id start_date end_date"
	for date := from; date <= min(until, from+6); date++ {
		columns += " " + weekdayOf(date)
	}
	f.each("calendar.txt", columns, func(r record) {
		start := dateIn(r, "start_date")
		end := dateIn(r, "end_date")
		cover(start, end)
		for date := max(from, start); date <= min(until, end); date++ {
			if r.peek(weekdayOf(date)) == "1" {
				set(r.text("service_id"), date, 1)
			}
		}
	})
	f.each("calendar_dates.txt", "service_id date exception_type", func(r record) {
		const added, removed = "1", "2"
		switch date, exception := dateIn(r, "date"), r.peek("exception_type"); {
		case exception == added:
			cover(date, date)
			set(r.text("service_id"), date, 1)
		case date < from || date > until:
		case exception == removed:
			set(r.text("service_id"), date, 0)
		default:
			r.fail("exception_type", "%q is not known; write 1 for a day added, or 2 for one removed", exception)
		}
	})
	maps.DeleteFunc(runs, func(_ string, dates *big.Int) bool { return dates.Sign() == 0 })
	switch {
	case first == 0:
		f.fail("", "the feed has no calendar.txt or calendar_dates.txt; check that it is a GTFS Schedule feed")
	case len(runs) == 0:
		f.fail("", "name a date on which trains run; the feed covers %v to %v", first, last)
	}
	for service := range runs {
		if from == until {
			runs[service] = nil // one date is taken to repeat
		}
	}
	return runs
}
