package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/stress"
)

func (a *app) stressCommand() *cobra.Command {
	var options stress.Options
	cmd := a.timetableCommand("stress PLAN TIMETABLE", "Measure punctuality under random delays",
		"  railtime stress examples/southern timetable.xlsx --runs 1000 --share 0.3 --mean-delay 5m",
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) error {
			if options.Runs == 0 || options.Share == 0 || options.MeanDelay == 0 {
				return errors.New("with --runs, --share or --mean-delay at 0 there is nothing to measure; give a value above 0")
			}
			report, err := stress.Run(cmd.Context(), a.chosenDay(t), options)
			if err != nil {
				return err
			}
			a.warnAll(report.Warnings)
			return a.report(report, exitDone, func() { a.printStress(report) })
		})
	cmd.Flags().IntVar(&options.Runs, "runs", 1000, "the number of trials")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 0, "try other delays; the same seed gives the same result")
	cmd.Flags().Float64Var(&options.Share, "share", 0.2, "the chance that a train is delayed in a trial")
	cmd.Flags().DurationVar(&options.MeanDelay, "mean-delay", 3*time.Minute, "the mean of those delays")
	return cmd
}

func (a *app) printStress(report *stress.Report) {
	row := func(name string, e stress.Estimate, scale float64, unit string) []string {
		return []string{name, fmt.Sprintf("%.1f%s", e.Mean*scale, unit), fmt.Sprintf("(%.1f to %.1f)", e.Low*scale, e.High*scale)}
	}
	a.printf("At the terminus, over %s of %s, with 95%% confidence intervals:", count(report.Runs, "run"), count(report.Trains, "train"))
	a.printTable([][]string{
		row("within 3 minutes", report.Within3Min, 100, "%"), row("within 5 minutes", report.Within5Min, 100, "%"),
		row("primary delay a train", report.PrimaryS, 1, " s"), row("knock-on delay a train", report.KnockOnS, 1, " s"),
	})
	spreaders := func(heading string, list []stress.Spreader) {
		var rows [][]string
		for _, spreader := range list[:min(len(list), 5)] {
			rows = append(rows, []string{spreader.Name, fmt.Sprintf("%.0f s a run", spreader.KnockOnS)})
		}
		if rows != nil {
			a.printf("%s", heading)
			a.printTable(rows)
		}
	}
	spreaders("Trains that spread the most delay:", report.WorstTrains)
	spreaders("Sections that pass on the most:", report.WorstSections)
	a.printf("These delays are assumed, and not measured. Set --share and --mean-delay from your own records.")
}
