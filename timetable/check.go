package timetable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/blocking"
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
	resolved, err := t.resolve()
	if err != nil {
		return nil, err
	}
	return checkAll(resolved), nil
}

// Overruns says in words where a rescheduled day runs into the planned trains of the day before or after.
// A week has none, since all its days are rescheduled together.
func Overruns(t *Timetable) ([]string, error) {
	resolved, err := t.resolve()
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
			warnings = append(warnings,
				fmt.Sprintf("%s (%s at %s); name a day of the week to reschedule those trains too", pair,
					conflict.Rule, strings.Trim(conflict.From+"-"+conflict.To, "-")))
		}
	}
	c.checkPairs()
	return warnings
}

// A claim is one train's use of a section or a station track, or its move into or out of a station.
type claim struct {
	train       *trains.Train
	call        int
	from, until int
	onSection   bool
	leaves      bool // of a move
	stairway    *blocking.Stairway
}

type checker struct {
	rail             *railway.Network
	sections, tracks map[[2]int][]claim // by the section or station, and its track
	moves            [][]claim
	// found is told of each conflict, with the train that comes first and the one behind, which may be the same.
	found func(conflict Conflict, first, second *trains.Train)
	count int
}

func newChecker(rail *railway.Network, lists ...[]trains.Train) *checker {
	c := &checker{
		rail: rail, sections: map[[2]int][]claim{},
		tracks: map[[2]int][]claim{}, moves: make([][]claim, len(rail.Stations)),
	}
	for _, list := range lists {
		for i := range list {
			c.addClaims(&list[i])
		}
	}
	return c
}

func checkAll(t *trains.Timetable) []Conflict { return checkAmong(t, t.Trains, t.Later()) }

// checkAmong finds the conflicts that some trains have alone, with each other, and with visitors.
func checkAmong(t *trains.Timetable, own, visitors []trains.Train) (conflicts []Conflict) {
	c := newChecker(t.Railway, own, visitors)
	c.found = func(conflict Conflict, _, _ *trains.Train) { conflicts = append(conflicts, conflict) }
	for i := range own {
		if train := &own[i]; len(train.Calls) > 0 {
			c.checkOwn(train)
			c.checkLineTracks(t, train)
			c.checkTrouble(t, train)
			c.checkCrawl(t, train)
		}
	}
	c.checkPairs()
	c.checkVehicles(own)
	slices.SortStableFunc(conflicts, func(a, b Conflict) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Time, b.Time))
	})
	return conflicts
}

func (c *checker) full() bool { return c.count >= mostConflicts }

// report takes a time on the shared clock.
func (c *checker) report(rule Rule, at claim, time plan.Time, missingS int, ahead ...claim) {
	first := at.train
	call := at.train.Calls[at.call]
	conflict := Conflict{
		Rule:     rule,
		From:     call.Station,
		Day:      at.train.Day,
		Time:     time - at.train.Shift,
		MissingS: missingS,
	}
	for _, other := range ahead {
		first = other.train
		conflict.Trains = append(conflict.Trains, other.train.Number)
	}
	if c.full() || (first.Visiting && at.train.Visiting) {
		return
	}
	conflict.Trains = append(conflict.Trains, at.train.Number)
	conflict.DaysApart = int((at.train.Shift - first.Shift) / trains.Day)
	switch {
	case rule == RuleLineTrack:
		conflict.To = at.train.Calls[at.call+1].Station
		conflict.Track = call.LineTrack
	case at.onSection:
		conflict.To = at.train.Calls[at.call+1].Station
	case rule == RuleTrack || rule == RuleClosure || rule == RuleLength || rule == RulePlatform:
		conflict.Track = call.Track
	}
	c.count++
	c.found(conflict, first, at.train)
}
