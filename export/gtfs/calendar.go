package gtfs

import (
	"math/big"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
)

const dateLayout = "20060102"

// parseDate takes any year, since feeds that never end say 99991231.
func parseDate(text string) (time.Time, error) {
	if date, err := time.Parse(dateLayout, text); err == nil {
		return date, nil
	}
	return table.ParseDate(text)
}

// servicesOn returns the services that run on a date.
func (f *feed) servicesOn(date time.Time) map[string]*big.Int {
	runs := map[string]*big.Int{}
	var first, last time.Time
	cover := func(from, until time.Time) {
		if first.IsZero() || from.Before(first) {
			first = from
		}
		if until.After(last) {
			last = until
		}
	}
	weekday := strings.ToLower(date.Weekday().String())
	f.each("calendar.txt", "service_id start_date end_date "+weekday, func(r record) {
		from, until := parsed(r, "start_date", parseDate), parsed(r, "end_date", parseDate)
		if cover(from, until); r.peek(weekday) == "1" && !date.Before(from) && !date.After(until) {
			runs[r.text("service_id")] = nil
		}
	})
	f.each("calendar_dates.txt", "service_id date exception_type", func(r record) {
		const added, removed = "1", "2"
		switch day, exception := parsed(r, "date", parseDate), r.peek("exception_type"); {
		case exception == added:
			if cover(day, day); day.Equal(date) {
				runs[r.text("service_id")] = nil
			}
		case !day.Equal(date):
		case exception == removed:
			delete(runs, r.peek("service_id"))
		default:
			r.fail("exception_type", "%q is not known; write 1 for a day added, or 2 for one removed", exception)
		}
	})
	switch {
	case first.IsZero():
		f.fail("", "the feed has no calendar.txt or calendar_dates.txt; check that it is a GTFS Schedule feed")
	case len(runs) == 0:
		f.fail("", "name a date on which trains run; the feed covers %s to %s", first.Format(time.DateOnly), last.Format(time.DateOnly))
	}
	return runs
}
