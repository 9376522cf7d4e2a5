package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// mostConflicts keeps a hopeless timetable, whose conflicts grow with the square of its trains, within memory.
const mostConflicts = 100_000

// Check returns the conflicts in a timetable in order of time, up to 100,000 of them. It is
// written from the rules alone, and shares no search code with the functions that make timetables.
//
// A day repeats unless its plan says otherwise, so its trains must also be clear of the next day's.
// A rescheduled day happens once: [Overruns] looks beyond it. Check does not compare the trains
// with the plan's frequency. The error is that of [Timetable.Validate].
func Check(t *Timetable) ([]Conflict, error) {
	resolved, err := trains.Of(t)
	if err != nil {
		return nil, err
	}
	return check(resolved), nil
}

// Overruns says in words where a rescheduled day runs into the planned trains of the day before or after.
// A week has none, since all its days are rescheduled together.
func Overruns(t *Timetable) ([]string, error) {
	resolved, err := trains.Of(t)
	if err != nil {
		return nil, err
	}
	return overruns(resolved), nil
}

func overruns(t *trains.Timetable) (warnings []string) {
	if !t.Rescheduled || t.Weekly() {
		return nil
	}
	visitors := t.Around(trains.Hours(t.Trains))
	if len(visitors) == 0 {
		return nil
	}
	c := newChecker(t.Railway, t.Trains, visitors)
	said := map[string]bool{}
	c.found = func(conflict Conflict, first, second *trains.Train) {
		if first.Visiting {
			first, second = second, first
		}
		if pair := first.Name() + " runs into " + second.Name(); second.Visiting && !said[pair] {
			said[pair] = true
			warnings = append(warnings, fmt.Sprintf("%s (%s at %s); name a day of the week to reschedule those trains too", pair, conflict.Rule, strings.Trim(conflict.From+"-"+conflict.To, "-")))
		}
	}
	c.checkPairs()
	return warnings
}

// A claim is one train's use of a section or a station track, or its arrival.
type claim struct {
	train       *trains.Train
	call        int
	from, until int
	onSection   bool
	stairway    *blocking.Stairway
}

type checker struct {
	line     *railway.Line
	sections [][]claim
	tracks   map[[2]int][]claim
	arrivals [][]claim
	// found is told of each conflict, with the train that comes first and the one behind, which may be the same.
	found func(conflict Conflict, first, second *trains.Train)
	count int
}

func newChecker(line *railway.Line, lists ...[]trains.Train) *checker {
	c := &checker{
		line: line, sections: make([][]claim, len(line.Sections)),
		tracks: map[[2]int][]claim{}, arrivals: make([][]claim, len(line.Stations)),
	}
	for _, list := range lists {
		for i := range list {
			c.addClaims(&list[i])
		}
	}
	return c
}

func check(t *trains.Timetable) []Conflict { return checkAmong(t, t.Trains, t.Later()) }

// checkAmong finds the conflicts that some trains have alone, with each other, and with visitors.
func checkAmong(t *trains.Timetable, own, visitors []trains.Train) (conflicts []Conflict) {
	c := newChecker(t.Railway, own, visitors)
	c.found = func(conflict Conflict, _, _ *trains.Train) { conflicts = append(conflicts, conflict) }
	for i := range own {
		if train := &own[i]; len(train.Calls) > 0 {
			c.checkOwn(train)
			c.checkTrouble(t, train)
		}
	}
	c.checkPairs()
	slices.SortStableFunc(conflicts, func(a, b Conflict) int { return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Time, b.Time)) })
	return conflicts
}

func (c *checker) checkPairs() {
	for section, claims := range c.sections {
		c.checkSection(&c.line.Sections[section], inOrder(claims))
	}
	for s, station := range c.line.Stations {
		for track := 1; track <= len(station.Uses); track++ {
			c.checkTrack(inOrder(c.tracks[[2]int{s, track}]))
		}
		c.checkArrivals(station.ArrivalGapS, inOrder(c.arrivals[s]))
	}
}

func inOrder(claims []claim) []claim {
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.until, b.until)) })
	return claims
}

func (c *checker) full() bool { return c.count >= mostConflicts }

// report takes a time on the shared clock.
func (c *checker) report(rule Rule, at claim, time plan.Time, missingS int, ahead ...claim) {
	first, call := at.train, at.train.Calls[at.call]
	conflict := Conflict{Rule: rule, From: call.Station, Day: at.train.Day, Time: time - at.train.Shift, MissingS: missingS}
	for _, other := range ahead {
		first, conflict.Trains = other.train, append(conflict.Trains, other.train.Number)
	}
	if c.full() || first.Visiting && at.train.Visiting {
		return
	}
	conflict.Trains, conflict.DaysApart = append(conflict.Trains, at.train.Number), int((at.train.Shift-first.Shift)/trains.Day)
	switch {
	case at.onSection:
		conflict.To = at.train.Calls[at.call+1].Station
	case rule == RuleTrack || rule == RuleClosure:
		conflict.Track = call.Track
	}
	c.count++
	c.found(conflict, first, at.train)
}

func (c *checker) addClaims(train *trains.Train) {
	for i, use := range train.Service.Uses(train.Stands()) {
		station, arrival, departure := train.Station(i), int(train.Calls[i].Arrival), int(train.Calls[i].Departure)
		track := [2]int{station, train.Calls[i].Track}
		c.tracks[track] = append(c.tracks[track], claim{train: train, call: i, from: arrival - use.LeadS, until: departure + use.TailS})
		if i > 0 && c.line.Stations[station].ArrivalGapS > 0 {
			c.arrivals[station] = append(c.arrivals[station], claim{train: train, call: i, from: arrival, until: arrival})
		}
		if i < train.Last() {
			section := train.Service.Section(i)
			c.sections[section] = append(c.sections[section], claim{train, i, departure, int(train.Calls[i+1].Arrival), true, use.Stairway})
		}
	}
}

func (c *checker) checkSection(section *railway.Section, claims []claim) {
	for i, first := range claims {
		outOfReach := first.until + max(section.HeadwayS, section.ClearanceS)
		if first.stairway != nil {
			outOfReach += 3600 + first.until - first.from // longer than any approach to a signal
		}
		for _, second := range claims[i+1:] {
			if second.from >= outOfReach || c.full() {
				break
			}
			c.checkPair(section, first, second)
		}
	}
}

func (c *checker) checkPair(section *railway.Section, first, second claim) {
	entry, exit := second.train.Calls[second.call].Departure, second.train.Calls[second.call+1].Arrival
	exclusive, rule := section.Single, RuleSingleTrack
	if first.train.Direction == second.train.Direction {
		exclusive, rule = section.Absolute, RuleBlock
		enterS, leaveS := section.HeadwayBehind(first.stairway, second.stairway, first.until-first.from)
		missingIn, missingOut := first.from+enterS-second.from, first.until+leaveS-second.until
		if missingIn > 0 {
			c.report(RuleHeadway, second, entry, max(missingIn, missingOut), first)
		} else if missingOut > 0 {
			c.report(RuleHeadway, second, exit, missingOut, first)
		}
	}
	if missing := first.until + section.ClearanceS - second.from; exclusive && missing > 0 {
		c.report(rule, second, entry, missing, first)
	}
}

func (c *checker) checkTrack(claims []claim) {
	for i, first := range claims {
		for _, second := range claims[i+1:] {
			if second.from >= first.until || c.full() {
				break
			}
			c.report(RuleTrack, second, second.train.Calls[second.call].Arrival, first.until-second.from, first)
		}
	}
}

func (c *checker) checkArrivals(gapS int, claims []claim) {
	for i, first := range claims {
		for _, second := range claims[i+1:] {
			if second.from >= first.from+gapS || c.full() {
				break
			}
			if first.train.Direction != second.train.Direction {
				c.report(RuleArrivalGap, second, second.train.Calls[second.call].Arrival, first.from+gapS-second.from, first)
			}
		}
	}
}
