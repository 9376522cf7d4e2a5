package plan

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
)

// A Time is whole seconds from 00:00 of the service day. It runs on past 24:00.
type Time int

const fullDay Time = 24 * 3600

// At returns the time at an hour and minute.
func At(hour, minute int) Time { return Time(hour*3600 + minute*60) }

// ParseTime reads a time as people write it: 8:00, 25:10:30, 08.00 น., 0800 or 8:00 AM.
func ParseTime(text string) (Time, error) {
	seconds, err := table.ParseClock(text)
	return Time(seconds), err
}

// String writes the time as 08:00:30.
func (t Time) String() string { return table.FormatClock(int(t)) }

// MarshalText writes the time as [Time.String] does.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads the time as [ParseTime] does.
func (t *Time) UnmarshalText(text []byte) (err error) {
	*t, err = ParseTime(string(text))
	return err
}

// A Window is the span of time from Start up to, but not including, End.
type Window struct {
	Start, End Time
}

var windowDash = regexp.MustCompile(`\s*(?:-+|~|to|ถึง)\s*`)

// ParseWindow reads a window such as 07:00-09:00. One that ends before it starts passes midnight.
func ParseWindow(text string) (Window, error) {
	if ends := windowDash.Split(table.Key(text), -1); len(ends) == 2 {
		start, startErr := ParseTime(ends[0])
		end, endErr := ParseTime(ends[1])
		if startErr == nil && endErr == nil {
			if strings.HasSuffix(ends[1], "m") && !strings.HasSuffix(ends[0], "m") {
				return Window{}, fmt.Errorf("%q has AM or PM on one end only; put it on both, or use the 24-hour clock", text)
			}
			if end < start {
				end += (start - end + fullDay - 1) / fullDay * fullDay
			}
			return Window{start, end}, nil
		}
	}
	return Window{}, fmt.Errorf("%q is not a time window; write one such as 07:00-09:00", text)
}

// Contains reports whether t is in the window.
func (w Window) Contains(t Time) bool { return w.Start <= t && t < w.End }

// String writes the window as 07:00-09:00, with seconds only where they are needed.
func (w Window) String() string {
	return strings.TrimSuffix(w.Start.String(), ":00") + "-" + strings.TrimSuffix(w.End.String(), ":00")
}

// MarshalText writes the window as [Window.String] does.
func (w Window) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// UnmarshalText reads the window as [ParseWindow] does.
func (w *Window) UnmarshalText(text []byte) (err error) {
	*w, err = ParseWindow(string(text))
	return err
}
