package plan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
)

// A Day is a day of the week. The zero value is the one day of a plan that names none.
type Day int

// The days of the week.
const (
	Monday Day = iota + 1
	Tuesday
	Wednesday
	Thursday
	Friday
	Saturday
	Sunday
)

var thaiDays = [...][2]string{
	Monday: {"จันทร์", "จ"}, Tuesday: {"อังคาร", "อ"}, Wednesday: {"พุธ", "พ"}, Thursday: {"พฤหัสบดี", "พฤ"},
	Friday: {"ศุกร์", "ศ"}, Saturday: {"เสาร์", "ส"}, Sunday: {"อาทิตย์", "อา"},
}

func (d Day) fullName() string { return strings.ToLower(time.Weekday(d % 7).String()) }

// String is "mon" to "sun", or "" for the zero value.
func (d Day) String() string {
	if d < Monday || d > Sunday {
		return ""
	}
	return d.fullName()[:3]
}

// ParseDay reads the name of a day, whole or shortened, in English or Thai.
func ParseDay(text string) (Day, error) {
	word := strings.TrimPrefix(strings.TrimSuffix(table.Key(text), "."), "วัน")
	for day := Monday; day <= Sunday; day++ {
		if len(word) >= 2 && strings.HasPrefix(day.fullName(), word) || slices.Contains(thaiDays[day][:], word) {
			return day, nil
		}
	}
	return 0, fmt.Errorf("%q is not a day; write mon, tue, wed, thu, fri, sat or sun", text)
}

// MarshalText writes the day as [Day.String] does.
func (d Day) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the day as [ParseDay] does. No text is the zero value.
func (d *Day) UnmarshalText(text []byte) (err error) {
	if *d = 0; len(text) > 0 {
		*d, err = ParseDay(string(text))
	}
	return err
}

var dayGroups = map[string]string{
	"daily": "mon-sun", "all": "mon-sun", "ทุกวัน": "mon-sun",
	"weekday": "mon-fri", "weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun",
}

var dayList = regexp.MustCompile(`[\s,;/+&]+`)

// parseDays reads a list such as "mon-fri", "sat sun" or "weekends".
func parseDays(text string) ([]Day, error) {
	var days []Day
	for _, item := range dayList.Split(windowDash.ReplaceAllString(table.Key(text), "-"), -1) {
		if group, ok := dayGroups[item]; ok {
			item = group
		}
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		day, err := ParseDay(from)
		if err != nil {
			return nil, err
		}
		last, err := ParseDay(to)
		if err != nil {
			return nil, err
		}
		for ; day != last; day = day%7 + 1 {
			days = append(days, day)
		}
		days = append(days, last)
	}
	slices.Sort(days)
	return slices.Compact(days), nil
}
