package railway

import (
	"strings"

	"github.com/railtime/railtime/plan"
)

// OnDay puts the day before a train's number or a time, in a timetable of a week.
func OnDay(day plan.Day, text string) string { return strings.TrimSpace(day.String() + " " + text) }
