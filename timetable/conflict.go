package timetable

import (
	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/text/words"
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

// A Conflict is one broken rule.
type Conflict struct {
	Rule Rule `json:"rule"`
	// Trains is the one train at fault, or the train that comes first and the one too close behind.
	Trains []string `json:"trains"`
	// From is the station, or the start of the section whose other end is To.
	From  string `json:"from"`
	To    string `json:"to,omitempty"`
	Track int    `json:"track,omitempty"`
	// Day and Time are when the last of the trains breaks the rule.
	Day      plan.Day  `json:"day,omitempty"`
	Time     plan.Time `json:"time"`
	MissingS int       `json:"missing_s"` // 0 where no change of time would mend it
	// DaysApart is by how many days the first train's own day comes before the last one's.
	DaysApart int `json:"days_apart,omitempty"`
	// DayOffset is that of the last of the trains, and Time is of that train's own day.
	DayOffset int `json:"day_offset,omitempty"`
	// Dates are those on which it arises, in a timetable of a period.
	Dates []plan.Date `json:"dates,omitempty"`
}

// String says the conflict in one line.
func (c Conflict) String() string { return c.In(language.English) }

// In is [Conflict.String] in English or Thai.
func (c Conflict) In(tag language.Tag) string {
	p := words.In(tag)
	when := p.OnDay(c.Day, c.Time.String())
	if c.Dates != nil {
		when = dates.Some(p, c.Dates) + ", " + when
	}
	return when + " " + p.T(string(c.Rule)) + ": " + c.describe(p)
}

func (c Conflict) describe(p words.Printer) string {
	if len(c.Trains) == 0 {
		return "no train"
	}
	first := c.Trains[0]
	last := p.DaysOn(c.DayOffset, c.Trains[len(c.Trains)-1])
	if c.Day == 0 {
		first = p.DaysOn(c.DayOffset-c.DaysApart, first)
	} else if c.DaysApart != 0 {
		first = p.OnDay(((c.Day-plan.Day(c.DaysApart)-1)%7+7)%7+1, first)
	}
	if len(c.Trains) == 1 {
		return c.describeAlone(p, last)
	}
	switch {
	case c.Rule == RuleTrack:
		return p.F("%s takes track %d of %s %d s too soon after %s", last, c.Track, c.From, c.MissingS, first)
	case c.Rule == RuleArrivalGap:
		return p.F("%s arrives at %s %d s too soon after the opposing %s", last, c.From, c.MissingS, first)
	case c.Rule == RuleJunction || c.Rule == RuleSeparation:
		return p.F("%s crosses the path of %s at %s %d s too soon", last, first, c.From, c.MissingS)
	case c.Rule == RuleHeadway:
		return p.F("%s follows %s on %s-%s %d s too closely", last, first, c.From, c.To, c.MissingS)
	case c.Rule == RuleTurnaround && c.MissingS == 0:
		return p.F("the vehicle of %s is not at %s, or is of another type, for %s", first, c.From, last)
	case c.Rule == RuleTurnaround:
		return p.F("%s leaves %s %d s too soon after its vehicle arrives as %s", last, c.From, c.MissingS, first)
	case c.Rule == RuleLayover:
		return p.F(
			"the vehicle of %s neither keeps its track at %s for %s, nor has time for a siding: it lacks %d s",
			first, c.From, last, c.MissingS)
	}
	return p.F("%s enters %s-%s %d s before it is clear of %s", last, c.From, c.To, c.MissingS, first)
}

func (c Conflict) describeAlone(p words.Printer, last string) string {
	switch {
	case c.Rule == RuleClosure && c.To == "":
		return p.F("%s is on track %d of %s, %d s before it reopens", last, c.Track, c.From, c.MissingS)
	case c.Rule == RuleClosure:
		return p.F("%s enters %s-%s %d s before it reopens", last, c.From, c.To, c.MissingS)
	case c.Rule == RuleSlow && c.MissingS == 0:
		return p.F("%s would stall in the slow zone on %s-%s", last, c.From, c.To)
	case c.Rule == RuleSlow:
		return p.F("%s runs %s-%s %d s faster than a slow zone lets it", last, c.From, c.To, c.MissingS)
	case c.Rule == RuleDelay:
		return p.F("%s leaves %s %d s sooner than its delay lets it", last, c.From, c.MissingS)
	case c.Rule == RuleCancel:
		return p.F("%s leaves %s, though it is cancelled from there", last, c.From)
	case c.Rule == RuleRun:
		return p.F("%s runs %s-%s %d s faster than it can", last, c.From, c.To, c.MissingS)
	case c.Rule == RuleDwell && c.MissingS == 0:
		return p.F("%s stands at %s, where it is marked to pass", last, c.From)
	case c.Rule == RuleDwell:
		return p.F("%s stops at %s %d s too briefly", last, c.From, c.MissingS)
	case c.Rule == RuleTrack:
		return p.F("%s uses track %d of %s, which is not open to it", last, c.Track, c.From)
	case c.Rule == RuleLineTrack:
		return p.F("%s uses track %d of %s-%s, which is not open to it", last, c.Track, c.From, c.To)
	case c.Rule == RuleLength:
		return p.F("%s stands on track %d of %s, which is too short for it", last, c.Track, c.From)
	case c.Rule == RulePlatform:
		return p.F("%s stops on track %d of %s, which has no platform", last, c.Track, c.From)
	case c.Rule == RuleCrawl:
		return p.F("%s takes %d s longer over %s-%s than max_crawl_s allows", last, c.MissingS, c.From, c.To)
	case c.Rule == RuleSidings:
		return p.F("the sidings of %s have no room for the vehicle of %s", c.From, last)
	case c.Rule == RuleBalance:
		return p.F("%s leaves more vehicles at %s than the day starts with there", last, c.From)
	case c.Rule == RuleEmpty:
		return p.F("%s runs empty, but empty_runs is no", last)
	case c.Rule == RuleFleet:
		return p.F("%s leaves %s with a vehicle more than the fleet has", last, c.From)
	}
	return p.F("%s has no vehicle", last)
}
