package timetable

import (
	"cmp"
	"slices"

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

// Orders lists the changes that someone must act on, in order of time. It leaves out what is as planned
// and waits too short to order, and has one entry for the trains of a queue.
func (t *Timetable) Orders() []Change {
	const leastWaitS = 30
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
			(waits && c.Seconds < leastWaitS) {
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
	return slices.DeleteFunc(orders, func(c Change) bool { return c.Kind == "" })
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
		orders[i].Kind = ""
	}
	orders[members[0]] = head
}
