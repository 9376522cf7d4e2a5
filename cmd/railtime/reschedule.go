package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/timetable"
)

func (a *app) rescheduleCommand() *cobra.Command {
	var (
		out      outputs
		search   searchFlags
		trouble  disruptionFlags
		options  timetable.RescheduleOptions
		maxDelay time.Duration
	)
	cmd := a.timetableCommand("reschedule PLAN TIMETABLE -o FILE...", "Mend a timetable after delays and blockages, with the least lateness",
		`  railtime reschedule examples/southern examples/southern/published.csv --delay 254:NongPlaDuk:12m --now 13:00 -o late.xlsx
  railtime reschedule line day.csv --disruptions today.csv --max-delay 15m -o late.csv`,
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) error {
			disruptions, err := a.readDisruptions(&trouble, t)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("max-delay") {
				options.MaxDelay = &maxDelay
			}
			show, wipe := a.progress(search, "lateness")
			options.Now, options.Day, options.Seed, options.TimeLimit, options.Progress = trouble.now, a.day, search.seed, search.timeLimit, show
			late, err := timetable.Reschedule(cmd.Context(), t, disruptions, options)
			wipe()
			if deadlock, ok := errors.AsType[*timetable.DeadlockError](err); ok {
				return a.reportDeadlock(deadlock)
			}
			if err != nil {
				return err
			}
			a.warnAll(late.Warnings)
			if err := a.write(&out, late.Timetable); err != nil {
				return err
			}
			return a.report(late, exitDone, func() { a.printRescheduled(late, options.KeepOrder) })
		})
	a.addOutputs(cmd, &out)
	search.add(cmd)
	trouble.addNow(cmd)
	cmd.Flags().Func("objective", "count lateness at all `stops` (the default), or at the destination only", func(text string) (err error) {
		options.Objective, err = table.ParseChoice(text, timetable.AtEveryStop, timetable.AtDestination)
		return err
	})
	cmd.Flags().BoolVar(&options.KeepOrder, "keep-order", false, "keep the trains in order: the plain knock-on result")
	cmd.Flags().DurationVar(&maxDelay, "max-delay", 0, "cancel trains that have not started, to keep the rest within this delay")
	return cmd
}

func (a *app) reportDeadlock(deadlock *timetable.DeadlockError) error {
	code := exitUndecided
	if deadlock.Proven {
		code = exitNo
	}
	return a.report(map[string]*timetable.DeadlockError{"deadlock": deadlock}, code, func() { a.printf("No timetable: %v.", deadlock) })
}

func (a *app) printRescheduled(late *timetable.Rescheduled, keptOrder bool) {
	if len(late.Changes) == 0 {
		a.printf("No train is late, and none has to wait.")
		return
	}
	a.printf("From %v:", late.Now)
	printSome(a.stdout, "  ", changeLines(late.Changes))
	a.printf("Weighted lateness: %s, of which %s is primary and %s knock-on.", duration(late.LatenessS), duration(late.PrimaryS), duration(late.KnockOnS))
	switch saved := late.KeepOrderS - late.LatenessS; {
	case keptOrder:
	case saved == 0:
		a.printf("Dispatching saves nothing against keeping the order.")
	case saved > 0:
		a.printf("Dispatching saves %s against keeping the order.", duration(saved))
	default:
		a.printf("Keeping within the greatest delay costs %s against keeping the order.", duration(-saved))
	}
	if late.Optimal {
		a.printf("This is optimal.")
	} else if !keptOrder {
		a.printf("It is not proven best: the bound is %s.", duration(late.BoundS))
	}
	a.printf("The line is back to plan at %v.", late.BackToPlan)
}

// changeLines words the changes. Where there are many, it keeps the decisions and drops their consequences.
func changeLines(changes []timetable.Change) []string {
	for _, minor := range []timetable.ChangeKind{timetable.ChangeTrack, timetable.ChangeLate, timetable.ChangeSlow, timetable.ChangeWait} {
		rest := slices.DeleteFunc(slices.Clone(changes), func(c timetable.Change) bool { return c.Kind == minor })
		if len(changes) > mostLines && (len(rest) > mostLines/4 || minor != timetable.ChangeWait) {
			changes = rest
		}
	}
	lines := make([]string, len(changes))
	for i, change := range changes {
		lines[i] = fmt.Sprint(change.Time, " ", change)
	}
	return lines
}
