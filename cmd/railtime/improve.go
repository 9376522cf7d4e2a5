package main

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/improve"
)

func (a *app) improveCommand() *cobra.Command {
	var options improve.Options
	cmd := a.planCommand("improve PLAN TIMETABLE",
		"Rank what would help most: a track, a doubled section, a vehicle or a siding",
		`  railtime improve examples/southern timetable.xlsx
  railtime improve examples/southern timetable.xlsx --at BanPong --at Photharam`,
		func(cmd *cobra.Command, p *plan.Plan, args []string) error {
			t, err := timetable.Load(p, timetableIn(args))
			if err != nil {
				return err
			}
			if t.IsDated() && a.date == 0 {
				a.noteUsual()
			}
			t, err = a.onDateOrWeekday(t)
			if err != nil {
				return err
			}
			options.Progress = a.countSearches()
			report, err := improve.Rank(cmd.Context(), t, options)
			if err != nil {
				return err
			}
			a.warnAll(report.Warnings)
			return a.report(report, exitDone, func() { a.printGains(report) })
		})
	cmd.Flags().StringArrayVar(&options.Stations, "at", nil, "try only this `STATION` and its sections; repeats")
	cmd.Args = planAndTimetable
	a.addDayFlag(cmd)
	cmd.Flags().Uint64Var(&options.Seed, "seed", 0, "try other searches; the same seed gives the same result")
	return cmd
}

// onDateOrWeekday gives a day a plan of its own, since every change is tried by generating that plan.
func (a *app) onDateOrWeekday(t *timetable.Timetable) (*timetable.Timetable, error) {
	if a.day == 0 {
		return a.plainDay(t)
	}
	usual := *t.Usual()
	usual.Plan = new(*usual.Plan)
	usual.Plan.Settings.StartDate = ""
	usual.Plan.Settings.EndDate = ""
	aSunday := plan.DateOf(2027, time.January, 3)
	return usual.OnDate(aSunday + plan.Date(a.day))
}

// countSearches keeps to one line on a terminal. Elsewhere it prints a line for each tenth of the work.
func (a *app) countSearches() func(done, total int) {
	file, isFile := a.terminal.(*os.File)
	isTerminal := isFile && term.IsTerminal(int(file.Fd()))
	tenths := 0
	return func(done, total int) {
		line := a.say().F("%d of %d searches done", done, total)
		switch {
		case isTerminal:
			fmt.Fprintf(file, "%-40s\r", line)
		case 10*done/total > tenths:
			tenths = 10 * done / total
			fmt.Fprintln(a.stderr, line)
		}
	}
}

func (a *app) printGains(report *improve.Report) {
	if len(report.Gains) == 0 {
		a.printf("None of the %s helps by more than chance does.", count(report.Tried, "change"))
	} else {
		a.printf("Of %s that were tried, these help:", count(report.Tried, "change"))
		rows := [][]string{{"change", "more trains", "journey time saved"}}
		for _, gain := range report.Gains {
			rows = append(rows, []string{gain.Change.String(), strconv.Itoa(gain.Trains), duration(gain.SavedS)})
		}
		a.printTable(rows)
	}
	a.printf("The search's own noise is %s and %s. A gain within that is not counted.",
		count(report.NoiseTrains, "train"), duration(report.NoiseS))
}
