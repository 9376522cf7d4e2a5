package main

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/internal/files/table"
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
			a.warnOfUnused(cmd,
				flagNeed{[]string{"cancel-cost"}, options.ShortTurn, "--short-turn"},
				flagNeed{
					[]string{"short-turn", "seed", "time-limit"}, !options.KeepOrder, "a search without --keep-order",
				})
			show, wipe := a.progress(search, "lateness")
			options.Now, options.Day, options.Seed, options.TimeLimit, options.Progress = trouble.now, a.day, search.seed, search.timeLimit, show
			if trouble.live != nil {
				options.Routes = trouble.live.Routes
			}
			late, err := timetable.Reschedule(cmd.Context(), t, disruptions, options)
			wipe()
			if deadlock, ok := errors.AsType[*timetable.DeadlockError](err); ok {
				return a.reportDeadlock(deadlock)
			}
			if err != nil {
				return err
			}
			a.warnAll(late.Warnings)
			out.options.Date = cmp.Or(out.options.Date, trouble.date)
			written, err := a.toWrite(late.Timetable)
			if err != nil {
				return err
			}
			if err := a.write(&out, written); err != nil {
				return err
			}
			report := rescheduleReport{late, trouble.live, trouble.live.Differences(late.Timetable)}
			return a.report(report, exitDone, func() {
				a.printRescheduled(late, trouble.live, options.KeepOrder)
				a.printDifferences(report.Differences)
			})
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
	cmd.Flags().BoolVar(&options.ShortTurn, "short-turn", false, "let trains turn back on each side of a closure")
	options.CancelCost = cmd.Flags().Duration("cancel-cost", 30*time.Minute, "the lateness that a stop counts for, if a short turn cancels it")
	cmd.Flags().DurationVar(&options.HoldConnections, "hold-connections", 0, "hold a train up to this long for a late one that it connects with")
	return cmd
}

func (a *app) reportDeadlock(deadlock *timetable.DeadlockError) error {
	code := exitUndecided
	if deadlock.Proven {
		code = exitNo
	}
	return a.report(map[string]*timetable.DeadlockError{"deadlock": deadlock}, code, func() { a.printf("No timetable: %v.", deadlock) })
}
