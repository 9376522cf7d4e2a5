package check

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// mostConflicts keeps a hopeless timetable, whose conflicts grow with the square of its trains, within memory.
const mostConflicts = 100_000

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
	conflicts        []Conflict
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

// All returns the conflicts in a timetable in order of time, those with the days around too.
func All(t *trains.Timetable) []Conflict {
	if len(t.OtherDays) == 0 {
		c := newChecker(t.Railway, t.Trains, t.Later())
		c.checkTrains(t, t.Trains)
		c.checkVehicles(t, t.Trains)
		return c.inOrder()
	}
	listed := t.Listed()
	c := newChecker(t.Railway, listed, t.Unlisted(trains.Hours(listed)))
	c.checkTrains(t, listed)
	c.checkVehicles(t, t.Trains)
	// A vehicle's duty is judged whole, though only some of its trains may have changed.
	isChecked := map[int]bool{}
	for _, train := range t.OtherDays {
		if !isChecked[train.DayOffset] && train.Vehicle != "" {
			isChecked[train.DayOffset] = true
			c.checkVehicles(t, t.DayAround(train.DayOffset))
		}
	}
	return c.inOrder()
}

// Among finds the conflicts that some trains have alone, with each other, and with visitors.
// It leaves out the rules of vehicles, which are about whole days.
func Among(t *trains.Timetable, own, visitors []trains.Train) []Conflict {
	c := newChecker(t.Railway, own, visitors)
	c.checkTrains(t, own)
	return c.inOrder()
}

// Vehicles applies only the rules of vehicles.
func Vehicles(t *trains.Timetable) []Conflict {
	c := newChecker(t.Railway)
	c.checkVehicles(t, t.Trains)
	return c.conflicts
}

func (c *checker) checkTrains(t *trains.Timetable, own []trains.Train) {
	for i := range own {
		if train := &own[i]; len(train.Calls) > 0 {
			c.checkOwn(train)
			c.checkLineTracks(t, train)
			c.checkTrouble(t, train)
			c.checkCrawl(t, train)
		}
	}
	c.checkPairs()
}

func (c *checker) inOrder() []Conflict {
	slices.SortStableFunc(c.conflicts, func(a, b Conflict) int {
		aTime := a.Time + plan.Time(a.DayOffset)*trains.Day
		bTime := b.Time + plan.Time(b.DayOffset)*trains.Day
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(aTime, bTime))
	})
	return c.conflicts
}

func (c *checker) full() bool { return len(c.conflicts) >= mostConflicts }

// report takes a time on the shared clock.
func (c *checker) report(rule Rule, at claim, time plan.Time, missingS int, ahead ...claim) {
	first := at.train
	call := at.train.Calls[at.call]
	conflict := Conflict{
		Rule:      rule,
		From:      call.Station,
		Day:       at.train.Day,
		Time:      time - at.train.Shift,
		MissingS:  missingS,
		DayOffset: at.train.DayOffset,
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
	c.conflicts = append(c.conflicts, conflict)
}
