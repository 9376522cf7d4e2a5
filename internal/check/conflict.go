package check

import (
	"fmt"

	"github.com/railtime/railtime/plan"
)

// A Rule is one of the conditions of a valid timetable. docs/reference/rules.md states them.
type Rule string

// The rules.
const (
	RuleRun         Rule = "run"
	RuleDwell       Rule = "dwell"
	RuleHeadway     Rule = "headway"
	RuleBlock       Rule = "block"
	RuleSingleTrack Rule = "single-track"
	RuleTrack       Rule = "track"
	RuleArrivalGap  Rule = "arrival-gap"
	RuleLineTrack   Rule = "line-track"
	RuleLength      Rule = "length"
	RulePlatform    Rule = "platform"
	RuleJunction    Rule = "junction"
	RuleSeparation  Rule = "separation"
	RuleCrawl       Rule = "crawl"
	// These hold where trains name their vehicles.
	RuleTurnaround Rule = "turnaround"
	RuleLayover    Rule = "layover"
	RuleSidings    Rule = "sidings"
	RuleFleet      Rule = "fleet"
	RuleBalance    Rule = "balance"
	// RuleEmpty is broken by an empty run in a plan that has none.
	RuleEmpty Rule = "empty"
	// These are broken only under a timetable's Incidents, or its plan's works.
	RuleClosure Rule = "closure" // of a section or a station track
	RuleSlow    Rule = "slow"
	RuleDelay   Rule = "delay"
	RuleCancel  Rule = "cancel"
	// RuleSpacing is never a conflict. It cuts a train that would fit only by bunching.
	RuleSpacing Rule = "spacing"
)

// A Conflict is one broken rule. Package timetable documents its parts, and says it in words.
type Conflict struct {
	Rule                 Rule
	Trains               []string
	From, To             string
	Track                int
	Day                  plan.Day
	Time                 plan.Time
	MissingS             int
	DaysApart, DayOffset int
	Dates                []plan.Date
}

// IsOfOtherDays reports whether a train of one of the days around a rescheduled one has a part in the conflict.
func (c Conflict) IsOfOtherDays() bool { return c.Day == 0 && (c.DayOffset != 0 || c.DaysApart != 0) }

// A DisagreementError is for a result that fails its own check, which means a fault in the solver.
type DisagreementError struct{ Conflict Conflict }

func (e *DisagreementError) Error() string {
	return fmt.Sprintf("the result has a conflict: %+v", e.Conflict)
}
