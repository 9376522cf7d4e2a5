package plan

import (
	"time"

	"github.com/railtime/railtime/internal/files/table"
)

// A Date is a day of the calendar, with no time and no zone. The next day is one more. The zero value is no date.
type Date int

// dateOf1970 makes 1 January of the year 1, a Monday, the date 1.
const dateOf1970 Date = 719_163

// DateOf returns a day of the Christian calendar.
func DateOf(year int, month time.Month, day int) Date {
	return dateOf1970 + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/int64(fullDay))
}

// ParseDate reads a date as people type it, such as 2027-03-01, 1 March 2027 or 1 มี.ค. 2570.
// It refuses one that could be read in two ways, such as 3/4/2027.
func ParseDate(text string) (Date, error) {
	parsed, err := table.ParseDate(text)
	if err != nil {
		return 0, err
	}
	return DateOf(parsed.Date()), nil
}

// Midnight is the start of the date in UTC.
func (d Date) Midnight() time.Time { return time.Unix(int64(d-dateOf1970)*int64(fullDay), 0).UTC() }

// Day is the date's day of the week.
func (d Date) Day() Day { return Day((d.Midnight().Weekday()+6)%7) + Monday }

// String is as 2027-03-01, or "" for the zero value.
func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Midnight().Format(time.DateOnly)
}

// MarshalText writes the date as [Date.String] does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the date as [ParseDate] does. No text is the zero value.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d = 0
	if len(text) > 0 {
		*d, err = ParseDate(string(text))
	}
	return err
}
