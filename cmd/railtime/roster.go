package main

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

func (a *app) rosterCommand() *cobra.Command {
	var (
		out outputs
		dir string
	)
	cmd := a.timetableCommand("roster PLAN TIMETABLE", "Find the fewest vehicles that can work a timetable",
		"  railtime roster examples/southern timetable.xlsx --controller vehicles",
		func(_ *cobra.Command, t *timetable.Timetable, _ []string) error {
			t = a.chosenDay(t)
			made, err := roster.Make(t)
			if err != nil {
				return err
			}
			if err := cmp.Or(a.write(&out, t), a.add([]string{dir}, func() (atomicfile.Files, error) { return controller.Files(dir, t) })); err != nil {
				return err
			}
			return a.report(made, exitDone, func() { a.printRoster(made) })
		})
	a.addOutputs(cmd, &out)
	cmd.Flags().StringVar(&dir, "controller", "", "write the train controller's file for each vehicle into this `DIR`")
	return cmd
}

func (a *app) printRoster(made *roster.Roster) {
	a.printf("%s can work this timetable:", count(made.Fleet, "vehicle"))
	rows := [][]string{{"vehicle", "type", "trips", "km", "starts", "ends"}}
	var shunts []string
	for _, v := range made.Vehicles {
		first, last := v.Trips[0], v.Trips[len(v.Trips)-1]
		rows = append(rows, []string{
			cmp.Or(v.Name, strconv.Itoa(v.Number)), v.TrainType, strconv.Itoa(len(v.Trips)), fmt.Sprintf("%.1f", v.Km),
			fmt.Sprint(first.Departure, " ", first.From), fmt.Sprint(last.Arrival, " ", last.To),
		})
		for _, trip := range v.Trips {
			if trip.Layover != nil && trip.Layover.Shunt {
				shunts = append(shunts, fmt.Sprintf("vehicle %d at %s after %s, %v: %v", v.Number, trip.To, trip.Train, trip.Arrival, trip.Layover))
			}
		}
	}
	a.printTable(rows)
	printSome(a, a.stdout, "  ", made.Spares)
	printSome(a, a.stdout, "  ", made.EmptyRuns)
	if shunts != nil {
		a.printf("%s:", count(len(shunts), "shunt"))
		printSome(a, a.stdout, "  ", shunts)
	}
}
