package railway

import (
	"strings"

	"github.com/railtime/railtime/plan"
)

// OnDay puts the day before a train's number or a time, in a timetable of a week.
func OnDay(day plan.Day, text string) string { return strings.TrimSpace(day.String() + " " + text) }

// ReachS bounds how long after one train has ended it can still hinder another.
func (n *Network) ReachS() int {
	const signalledS = 3600 // longer than any approach to a signal
	reach := 0
	for _, station := range n.Stations {
		reach = max(reach, station.PlatformGapS, station.LongestGapS())
	}
	for _, section := range n.Sections {
		reach = max(reach, section.HeadwayS, section.ClearanceS)
	}
	if n.Signalled {
		reach += signalledS
	}
	return reach
}
