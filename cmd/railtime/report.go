package main

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/timetable"
)

type rescheduleReport struct {
	*timetable.Rescheduled
	Live *gtfs.Updates `json:"updates,omitempty"`
	// Differences are from the updates.
	Differences []gtfs.Difference `json:"differences,omitempty"`
}

func (a *app) printDifferences(differences []gtfs.Difference) {
	if len(differences) > 0 {
		a.printf("Over a minute from the trip updates:")
		a.printFirst(linesOf(differences, gtfs.Difference.String), len(differences))
	}
}

// How much of each list fits on a first screen.
const mostDisruptions, mostLate, mostOrders, mostMissed = 5, 8, 16, 4

func (a *app) printRescheduled(late *timetable.Rescheduled, live *gtfs.Updates, keptOrder bool) {
	if lines := late.Disruptions.Lines(language.English); live != nil {
		a.printf("At %v the trip updates match %s, and %d match none.", late.Now, count(live.Matched, "train"), len(live.Unmatched))
		if len(live.Added) > 0 {
			a.printf("They add: %s.", strings.Join(live.Added, ", "))
		}
	} else if len(lines) > 0 {
		a.printf("Disruptions, known at %v:", late.Now)
		a.printFirst(lines, mostDisruptions)
	}
	if len(late.Changes)+len(late.Orders)+late.LostStops == 0 {
		a.printf("No train is late, and none has to wait.")
		return
	}
	a.printLate(late.Late)
	a.printLateOnTheWay(late)
	if late.LostStops > 0 {
		a.printf("Lost stops: %d.", late.LostStops)
	}
	a.printOrders(late.Orders)
	if len(late.Missed) > 0 {
		a.printf("Missed connections:")
		a.printFirst(linesOf(late.Missed, timetable.MissedConnection.String), mostMissed)
	}
	a.printTotals(late, keptOrder)
	if percent := late.Timetable.Plan.Settings.RecoveryPct; percent != nil && *percent < 100 {
		a.printf("These times assume that a late train wins back %d%% of its slack.", *percent)
	} else {
		a.printf("These times are the earliest possible. Real trains are often later: recovery_pct allows for that.")
	}
}

func linesOf[T any](items []T, line func(T) string) (lines []string) {
	for _, item := range items {
		lines = append(lines, line(item))
	}
	return lines
}

func (a *app) printFirst(lines []string, most int) {
	for _, line := range lines[:min(len(lines), most)] {
		a.printf("  %s", line)
	}
	a.printRest(len(lines) - most)
}

func (a *app) printRest(left int) {
	if left > 0 {
		a.printf("  and %d more; --json lists all", left)
	}
}

// minutes rounds up, so that a late train is never 0 minutes late.
func minutes[T int | int64](seconds T) T { return (seconds + 59) / 60 }

func (a *app) printLate(late []timetable.Change) {
	if len(late) == 0 {
		a.printf("No train is late at its terminus.")
		return
	}
	a.printLateUnder("Late at the terminus:", late)
}

// printLateOnTheWay shows the trains that are a minute or more later at some stop than at their terminus.
func (a *app) printLateOnTheWay(late *timetable.Rescheduled) {
	worse := slices.DeleteFunc(slices.Clone(late.LateOnTheWay), func(c timetable.Change) bool {
		return c.Seconds < 60 || slices.ContainsFunc(late.Late, func(end timetable.Change) bool {
			isSame := end.Train == c.Train && end.Day == c.Day && end.DayOffset == c.DayOffset
			return isSame && c.Seconds-end.Seconds < 60
		})
	})
	if len(worse) > 0 {
		a.printLateUnder("Late on the way, at the worst stop:", worse)
	}
}

func (a *app) printLateUnder(heading string, late []timetable.Change) {
	a.printf("%s", heading)
	var rows [][]string
	for _, c := range late[:min(len(late), mostLate)] {
		name := a.say().Train(c.Train, c.Day, c.DayOffset)
		rows = append(rows, []string{name, fmt.Sprintf("%3d min", minutes(c.Seconds)), c.Place, c.Why()})
	}
	a.printTable(rows)
	a.printRest(len(late) - mostLate)
}

// printOrders shows the first orders to give, station by station. Where there are many, a change of track comes last.
func (a *app) printOrders(all []timetable.Change) {
	if len(all) == 0 {
		return
	}
	// What a dispatcher has to do about them comes first.
	isAgain := slices.ContainsFunc(all, func(c timetable.Change) bool { return c.Status != timetable.OrderNew })
	rank := map[timetable.OrderStatus]int{timetable.OrderWithdrawn: -1, timetable.OrderStands: 1}
	orders := slices.Clone(all)
	slices.SortStableFunc(orders, func(a, b timetable.Change) int { return rank[a.Status] - rank[b.Status] })
	for i := len(orders) - 1; i >= mostOrders/4 && len(orders) > mostOrders; i-- {
		if orders[i].Kind == timetable.ChangeTrack {
			orders = slices.Delete(orders, i, i+1)
		}
	}
	orders = orders[:min(len(orders), mostOrders)]
	a.printf("Orders:")
	var rows [][]string
	for i, first := range orders {
		station := first.Place
		for _, c := range orders[i:] {
			if c.Place == first.Place && !slices.ContainsFunc(orders[:i], func(c timetable.Change) bool { return c.Place == first.Place }) {
				row := []string{station, labelled.TimeToday(c).String(), c.In(a.language)}
				if isAgain {
					row = slices.Insert(row, 2, a.say().T(string(c.Status)))
				}
				rows = append(rows, row)
				station = ""
			}
		}
	}
	a.printTable(rows)
	a.printRest(len(all) - len(orders))
}

func (a *app) printTotals(late *timetable.Rescheduled, keptOrder bool) {
	a.printf("In all: %d train-minutes late at the termini, in %s. The line is back to plan at %v.", minutes(late.TerminusS), count(len(late.Late), "train"), late.BackToPlan)
	parts := fmt.Sprintf("%d primary and %d knock-on", minutes(late.PrimaryS), minutes(late.LatenessS)-minutes(late.PrimaryS)-minutes(late.CancelledS))
	if late.CancelledS > 0 {
		parts += fmt.Sprintf(", and %d for cancelled stops", minutes(late.CancelledS))
	}
	a.printf("Weighted lateness: %d train-minutes, %s.", minutes(late.LatenessS), parts)
	switch saved := late.KeepOrderS - late.LatenessS; {
	case keptOrder:
	case saved == 0:
		a.printf("Dispatching saves nothing against keeping the order.")
	case saved > 0:
		a.printf("Dispatching saves %d of them against keeping the order, which would leave %d at the termini.", minutes(saved), minutes(late.KeepOrderTerminusS))
	default:
		a.printf("Keeping within the greatest delay, or holding connections, costs %d of them against keeping the order.", minutes(-saved))
	}
	if late.Optimal {
		a.printf("This is optimal.")
	} else if !keptOrder {
		a.printf("It is not proven best: the bound is %d. The method was %s.", late.BoundS/60, late.Method)
	}
}
