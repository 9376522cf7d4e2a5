package timetable

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/dispatching"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Late lists the trains that a rescheduling leaves late at their termini, the worst first.
func (t *Timetable) Late() []Change {
	late := slices.DeleteFunc(append([]Change{}, cmp.Or(t, &Timetable{}).Changes...), func(c Change) bool {
		return c.Kind != ChangeLate
	})
	slices.SortStableFunc(late, func(a, b Change) int { return b.Seconds - a.Seconds })
	return late
}

// LateOnTheWay lists the trains that a rescheduling leaves late at any stop, each where it is latest, the worst first.
// It counts a late departure too, since passengers wait for that.
func (t *Timetable) LateOnTheWay() []Change {
	late := []Change{}
	if t == nil || !t.Rescheduled {
		return late
	}
	for _, train := range slices.Concat(t.Trains, t.OtherDays) {
		worst := Change{Kind: ChangeLate, Train: train.Number, Day: train.Day, DayOffset: train.DayOffset}
		consider := func(call Call, at, planned plan.Time) {
			if call.Kind == Stop && int(at-planned) > worst.Seconds {
				worst.Place = call.Station
				worst.Time = at
				worst.Seconds = int(at - planned)
			}
		}
		calls := train.Running()
		for i := 1; i < len(calls); i++ {
			consider(calls[i-1], calls[i-1].Departure, calls[i-1].PlannedDeparture)
			consider(calls[i], calls[i].Arrival, calls[i].PlannedArrival)
		}
		if worst.Seconds > 0 && !train.Empty {
			late = append(late, t.withCause(worst))
		}
	}
	slices.SortStableFunc(late, func(a, b Change) int { return b.Seconds - a.Seconds })
	return late
}

// withCause takes the cause that the train has at its terminus, or else its longest delay or wait.
func (t *Timetable) withCause(late Change) Change {
	late.Cause = CauseEarlier
	longestS := 0
	for _, c := range t.Changes {
		if c.Train != late.Train || c.Day != late.Day || c.DayOffset != late.DayOffset {
			continue
		}
		switch {
		case c.Kind == ChangeLate:
			longestS = math.MaxInt
		case c.Seconds <= longestS:
			continue
		case c.Kind == ChangeDelay:
			c.Cause = CauseDelay
		case c.Kind == ChangeConnection:
			c.Cause = CauseConnection
		case c.Other == "":
			c.Cause = CauseClosure
			c.At = t.closureNear(c.Place)
		default:
			c.Cause = CauseTrain
		}
		longestS = max(longestS, c.Seconds)
		late.Cause = c.Cause
		late.At = cmp.Or(c.At, c.Place)
		late.Other = c.Other
		late.OtherDay = c.OtherDay
		late.OtherDayOffset = c.OtherDayOffset
	}
	return late
}

// closureNear names the closed line that a train waits for at a station, or else returns the station.
func (t *Timetable) closureNear(station string) string {
	name := station
	for _, incident := range t.Incidents {
		for _, d := range rowsOf(incident.Disruptions) {
			if d.Kind == trains.Closure && (name == station || d.Station == station || d.ToStation == station) {
				name = d.Station + "-" + d.ToStation
			}
		}
	}
	return name
}

// Orders lists the changes that someone must act on, in order of time. It leaves out what is as planned
// and waits too short to order, and has one entry for the trains of a queue. The withdrawn orders come last.
func (t *Timetable) Orders() []Change {

	type queue struct {
		place     string
		train     string // the last in it
		day       plan.Day
		dayOffset int
	}
	orders := []Change{}
	queues := map[queue][]int{}
	for _, c := range cmp.Or(t, &Timetable{}).Changes {
		waits := c.Kind == ChangeWait || c.Kind == ChangeSlow
		if c.Kind == ChangeDelay || c.Kind == ChangeLate || (c.Kind == ChangeMeet && c.Was == c.Is) ||
			(waits && c.Seconds < dispatching.LeastOrderS) {
			continue
		}
		own := queue{c.Place, c.Train, c.Day, c.DayOffset}
		ahead := queue{c.Place, c.Other, c.OtherDay, c.OtherDayOffset}
		if waits {
			joined := slices.Concat(queues[ahead], queues[own], []int{len(orders)})
			delete(queues, ahead)
			queues[own] = joined
		}
		orders = append(orders, c)
	}
	for _, members := range queues {
		mergeQueue(orders, slices.Sorted(slices.Values(members)))
	}
	orders = slices.DeleteFunc(orders, func(c Change) bool { return c.Kind == "" })
	return append(orders, cmp.Or(t, &Timetable{}).Withdrawn...)
}

// mergeQueue turns the first of some waits into a queue, and blanks the rest, if they are of enough trains.
func mergeQueue(orders []Change, members []int) {
	const leastQueue = 3
	lostS := map[string]int{}
	for _, i := range members {
		lostS[orders[i].Train] += orders[i].Seconds
	}
	if len(lostS) < leastQueue {
		return
	}
	head := orders[members[0]]
	last := orders[members[len(members)-1]]
	head.Kind = ChangeQueue
	head.Count = len(lostS)
	head.Other = last.Train
	head.OtherDay = last.Day
	head.OtherDayOffset = last.DayOffset
	for _, i := range members {
		head.Seconds = max(head.Seconds, lostS[orders[i].Train])
		if orders[i].Status != head.Status {
			head.Status = OrderChanged
		}
		orders[i].Kind = ""
	}
	orders[members[0]] = head
}
