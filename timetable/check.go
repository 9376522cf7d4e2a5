package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// mostConflicts keeps a hopeless timetable, whose conflicts grow with the square of its trains, within memory.
const mostConflicts = 100_000

// Check returns the conflicts in a timetable in order of time, up to 100,000 of them. It is
// written from the rules alone, and shares no search code with the functions that make timetables.
// It does not compare the trains with the plan's frequency. The error is that of [Timetable.Validate].
func Check(t *Timetable) ([]Conflict, error) {
	line, trains, err := t.resolve()
	if err != nil {
		return nil, err
	}
	return check(line, trains), nil
}

// A claim is one train's use of a section or a station track, or its arrival.
type claim struct {
	train       *resolved
	call        int
	from, until int
	stairway    *blocking.Stairway
	// echo marks a Monday train seen again after Sunday, whose own faults are already known.
	echo bool
}

type checker struct {
	line      *railway.Line
	sections  [][]claim
	tracks    map[[2]int][]claim
	arrivals  [][]claim
	conflicts []Conflict
}

func check(line *railway.Line, trains []resolved) []Conflict {
	c := &checker{
		line: line, sections: make([][]claim, len(line.Sections)),
		tracks: map[[2]int][]claim{}, arrivals: make([][]claim, len(line.Stations)),
	}
	weekEnd := 0
	for i := range trains {
		if train := &trains[i]; len(train.running) > 0 {
			c.checkOwn(train)
			c.addClaims(train, false)
			if train.Day != 0 {
				weekEnd = max(weekEnd, train.departure(len(train.running)-1))
			}
		}
	}
	for _, train := range trains {
		if len(train.running) > 0 && train.arrival(0)+weekSeconds < weekEnd+daySeconds {
			train.shift += weekSeconds
			c.addClaims(&train, true)
		}
	}
	for section, claims := range c.sections {
		c.checkSection(&line.Sections[section], inOrder(claims))
	}
	for s, station := range line.Stations {
		for track := 1; track <= len(station.Uses); track++ {
			c.checkTrack(inOrder(c.tracks[[2]int{s, track}]))
		}
		c.checkArrivals(station.ArrivalGapS, inOrder(c.arrivals[s]))
	}
	slices.SortStableFunc(c.conflicts, func(a, b Conflict) int { return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Time, b.Time)) })
	return c.conflicts
}

func inOrder(claims []claim) []claim {
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.until, b.until)) })
	return claims
}

func (c *checker) full() bool { return len(c.conflicts) >= mostConflicts }

func (c *checker) report(rule Rule, at claim, time plan.Time, missingS int, ahead ...claim) {
	if c.full() || len(ahead) > 0 && at.echo && ahead[0].echo {
		return
	}
	call := at.train.running[at.call]
	conflict := Conflict{Rule: rule, From: call.Station, Day: at.train.Day, Time: time, MissingS: missingS}
	for _, other := range ahead {
		conflict.Trains = append(conflict.Trains, other.train.Number)
	}
	conflict.Trains = append(conflict.Trains, at.train.Number)
	switch rule {
	case RuleRun, RuleHeadway, RuleBlock, RuleSingleTrack:
		conflict.To = at.train.running[at.call+1].Station
	case RuleTrack:
		conflict.Track = call.Track
	default:
	}
	c.conflicts = append(c.conflicts, conflict)
}

// checkOwn applies the rules that one train can break alone.
func (c *checker) checkOwn(train *resolved) {
	legs := train.service.LegsS(train.stands, railway.FlatOut)
	for i, call := range train.running {
		at, standing := claim{train: train, call: i}, int(call.Departure-call.Arrival)
		if missing := dwellS(c.line, train.service, i, len(legs)) - standing; missing > 0 {
			c.report(RuleDwell, at, call.Departure, missing)
		} else if call.Kind == Pass && standing > 0 {
			c.report(RuleDwell, at, call.Departure, 0)
		}
		if !c.line.Stations[train.service.Calls[i].Station].Open(call.Track, train.Direction) {
			c.report(RuleTrack, at, call.Arrival, 0)
		}
		if i < len(legs) {
			if missing := legs[i] - int(train.running[i+1].Arrival-call.Departure); missing > 0 {
				c.report(RuleRun, at, train.running[i+1].Arrival, missing)
			}
		}
	}
}

func (c *checker) addClaims(train *resolved, echo bool) {
	for i, use := range train.service.Uses(train.stands) {
		station, arrival, departure := train.service.Calls[i].Station, train.arrival(i), train.departure(i)
		track := [2]int{station, train.running[i].Track}
		c.tracks[track] = append(c.tracks[track], claim{train, i, arrival - use.LeadS, departure + use.TailS, nil, echo})
		if i > 0 && c.line.Stations[station].ArrivalGapS > 0 {
			c.arrivals[station] = append(c.arrivals[station], claim{train, i, arrival, arrival, nil, echo})
		}
		if i+1 < len(train.running) {
			section := train.service.Section(i)
			c.sections[section] = append(c.sections[section], claim{train, i, departure, train.arrival(i + 1), use.Stairway, echo})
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
	entry, exit := second.train.running[second.call].Departure, second.train.running[second.call+1].Arrival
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
			c.report(RuleTrack, second, second.train.running[second.call].Arrival, first.until-second.from, first)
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
				c.report(RuleArrivalGap, second, second.train.running[second.call].Arrival, first.from+gapS-second.from, first)
			}
		}
	}
}
