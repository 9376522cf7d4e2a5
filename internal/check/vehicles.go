package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A siding is a vehicle going into a station's sidings, or coming out.
type siding struct {
	claim
	by int
}

// checkVehicles applies the rules of vehicles to some whole days of a timetable.
func (c *checker) checkVehicles(t *trains.Timetable, list []trains.Train) {
	type place struct {
		day     plan.Time
		station int
	}
	sidings := map[place][]siding{}
	var order []place
	note := func(train *trains.Train, call int, time plan.Time, by int) {
		at := place{train.Shift, train.Station(call)}
		if sidings[at] == nil {
			order = append(order, at)
		}
		sidings[at] = append(sidings[at], siding{claim{train: train, call: call, from: int(time)}, by})
	}
	var named [][]*trains.Train
	duties := trains.Duties(list)
	nights := t.NightsOf(duties)
	for _, duty := range duties {
		first := duty[0]
		last := duty[len(duty)-1]
		if first.Vehicle == "" {
			c.report(RuleTurnaround, claim{train: first}, first.Calls[0].Departure, 0)
			continue
		}
		named = append(named, duty)
		if !nights.StartsOnTrack[first] {
			note(first, 0, math.MinInt32, 1)
			note(first, 0, first.Calls[0].Arrival, -1)
		}
		if !nights.EndsOnTrack[last] {
			note(last, last.Last(), last.Span().End, 1)
		}
		for i, next := range duty[1:] {
			if before := duty[i]; c.checkTurn(before, next) && !before.StaysFor(next) {
				note(before, before.Last(), before.Span().End, 1)
				note(next, 0, next.Span().Start, -1)
			}
		}
	}
	c.checkFleet(t.FleetFor(named))
	hasNextDay := t.Period() > 0 || c.rail.Date != 0
	if c.rail.Settings.EmptyRuns && hasNextDay && !t.Rescheduled {
		c.checkBalance(named)
	}
	for _, at := range order {
		c.checkSidings(c.rail.Stations[at.station].Sidings, sidings[at])
	}
}

func (c *checker) checkFleet(fleet []trains.NeededVehicle) {
	used := map[string]int{}
	for _, needed := range fleet {
		stock := needed.For.Service.Train
		used[stock.ID]++
		if stock.Vehicles != nil && used[stock.ID] > *stock.Vehicles {
			c.report(RuleFleet, claim{train: needed.For}, needed.For.Calls[0].Departure, 0)
		}
	}
}

// checkBalance names the last trains that bring a station more vehicles than leave it that morning.
func (c *checker) checkBalance(duties [][]*trains.Train) {
	type stabled struct {
		day     plan.Time
		station int
		stock   string
	}
	room := map[stabled]int{}
	for _, duty := range duties {
		room[stabled{duty[0].Shift, duty[0].Station(0), duty[0].Service.Train.ID}]++
	}
	for _, duty := range duties {
		last := duty[len(duty)-1]
		at := stabled{last.Shift, last.Station(last.Last()), last.Service.Train.ID}
		room[at]--
		if room[at] < 0 {
			c.report(RuleBalance, claim{train: last, call: last.Last()}, last.Calls[last.Last()].Arrival, 0)
		}
	}
}

// checkTurn reports whether the vehicle is at least in the right place.
func (c *checker) checkTurn(before, next *trains.Train) bool {
	end := before.Calls[before.Last()]
	start := next.Calls[0]
	ahead := claim{train: before, call: before.Last()}
	if end.Station != start.Station || before.Service.Train.ID != next.Service.Train.ID {
		c.report(RuleTurnaround, claim{train: next}, start.Departure, 0, ahead)
		return false
	}
	station := &c.rail.Stations[next.Station(0)]
	if missing := station.TurnS - int(start.Departure-end.Arrival); missing > 0 {
		c.report(RuleTurnaround, claim{train: next}, start.Departure, missing, ahead)
	} else if missing := station.PlatformGapS - int(start.Arrival-end.Departure); missing > 0 &&
		!before.StaysFor(next) {
		c.report(RuleLayover, claim{train: next}, start.Arrival, missing, ahead)
	}
	return true
}

func (c *checker) checkSidings(room *int, changes []siding) {
	slices.SortStableFunc(changes, func(a, b siding) int { return cmp.Or(cmp.Compare(a.from, b.from), a.by-b.by) })
	held := 0
	for _, change := range changes {
		held += change.by
		if room != nil && change.by > 0 && held > *room {
			c.report(RuleSidings, change.claim, max(plan.Time(change.from), change.train.Span().Start), 0)
		}
	}
}

// IsOfVehicles reports whether the rule holds only where trains name their vehicles.
func (r Rule) IsOfVehicles() bool {
	return r == RuleTurnaround || r == RuleLayover || r == RuleSidings || r == RuleFleet || r == RuleBalance
}
