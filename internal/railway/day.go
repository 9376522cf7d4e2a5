package railway

import (
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// OnDay puts the day before a train's number or a time, in a timetable of a week.
func OnDay(day plan.Day, text string) string { return words.Printer{}.OnDay(day, text) }

// DaysOf returns the days on which a row runs: those that it names, or else all, which outside a week is the zero Day.
func DaysOf(named []plan.Day, weekly bool) []plan.Day {
	if len(named) > 0 {
		return named
	}
	if !weekly {
		return []plan.Day{0}
	}
	return []plan.Day{plan.Monday, plan.Tuesday, plan.Wednesday, plan.Thursday, plan.Friday, plan.Saturday, plan.Sunday}
}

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
