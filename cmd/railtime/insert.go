package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func (a *app) insertCommand() *cobra.Command {
	var (
		out     outputs
		trouble disruptionFlags
		extra   = timetable.Extra{Direction: plan.Out}
	)
	cmd := a.timetableCommand("insert PLAN TIMETABLE -o FILE...", "Find the best path for an extra train, moving no other",
		"  railtime insert examples/southern timetable.xlsx --pattern rapid --direction in --between 08:00-08:30 -o more.xlsx",
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) error {
			if extra.Pattern == "" || !cmd.Flags().Changed("between") {
				return errors.New("insert needs --pattern and --between; for example:\n" + cmd.Example)
			}
			t, err := a.under(&trouble, t)
			if err != nil {
				return err
			}
			extra.Day = a.day
			if a.date != 0 && t.Incidents == nil && !t.Rescheduled { // the result is the whole period
				t = a.period
				extra.Date = a.date
			}
			inserted, err := timetable.Insert(cmd.Context(), t, extra)
			if blocked, ok := errors.AsType[*timetable.BlockedError](err); ok {
				return a.report(map[string]*timetable.BlockedError{"blocked": blocked}, exitNo, func() {
					a.printf("Not inserted: %v.", blocked)
					if blocked.MaxExtraS > 0 {
						a.printf("To take that path, add --set max_extra_s=%d.", blocked.MaxExtraS)
						return
					}
					printSome(a, a.stdout, "  ", blocked.Conflicts)
				})
			}
			if err != nil {
				return err
			}
			a.warnAll(inserted.Warnings)
			if err := a.write(&out, inserted.Timetable); err != nil {
				return err
			}
			return a.report(inserted, exitDone, func() {
				a.printf("Train %s has a path, %s slower than on an empty line:", inserted.Train.Number, duration(inserted.ExtraS))
				var rows [][]string
				for _, call := range inserted.Train.Calls {
					rows = append(rows, []string{call.Station, string(call.Kind), call.Arrival.String(), call.Departure.String(), fmt.Sprint("track ", call.Track)})
				}
				a.printTable(rows)
				for _, run := range inserted.EmptyRuns {
					from := run.Calls[0]
					to := run.Calls[len(run.Calls)-1]
					a.printf("Its vehicle runs empty as %s from %s at %v to %s.", run.Number, from.Station,
						from.Departure, to.Station)
				}
			})
		})
	a.addOutputs(cmd, &out)
	trouble.addNow(cmd)
	cmd.Flags().StringVar(&extra.Pattern, "pattern", "", "the `ID` of the train's pattern")
	parsedFlag(cmd, &extra.Direction, plan.ParseDirection, "direction", "the train's `direction`: out (the default) or in")
	parsedFlag(cmd, &extra.Between, plan.ParseWindow, "between", "the `window` in which it leaves, such as 08:00-08:30")
	cmd.Flags().StringVar(&extra.Number, "number", "", "its `number` (default: the next free one of its class)")
	return cmd
}
