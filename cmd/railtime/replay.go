package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

func (a *app) replayCommand() *cobra.Command {
	var (
		out       outputs
		trouble   = disruptionFlags{now: new(plan.Time(0))}
		options   = replay.Options{Tolerance: new(time.Minute)}
		tableName string
	)
	cmd := a.timetableCommand("replay PLAN TIMETABLE", "Drive the timetable through interlockings and signals",
		`  railtime replay examples/southern timetable.xlsx --set gaps=layout -o graph.html
  railtime replay examples/southern timetable.xlsx --delay 201:TonSamrong:5m --fail PhrongMaduea:9T@08:00-10:00
  railtime replay examples/southern --control-table PhrongMaduea`,
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) (err error) {
			if t, err = a.under(&trouble, t); err != nil {
				return err
			}
			t = a.chosenDay(t)
			report, err := replay.Run(cmd.Context(), t, options)
			if err != nil {
				return err
			}
			out.options.Diagram.Replay = &options
			if err := a.write(&out, t); err != nil {
				return err
			}
			return a.report(report, exitIf(!report.Workable), func() { a.printReplay(report, *options.Tolerance) })
		})
	a.addOutputs(cmd, &out)
	trouble.add(cmd)
	timeFlag(cmd, &trouble.now, "now", "the `time` at which the disruptions become known (default: the start of the day)")
	cmd.Flags().DurationVar(options.Tolerance, "tolerance", time.Minute, "how late a train may reach its terminus")
	cmd.Flags().Func("fail", "fail a track circuit, as `STATION:CIRCUIT`, all day or with @08:00-09:00; repeats", func(text string) error {
		failure, err := parseFailure(text)
		options.Failures = append(options.Failures, failure)
		return err
	})
	cmd.Flags().StringVar(&tableName, "control-table", "", "print the routes of this `STATION`, and replay nothing; it needs no timetable")
	runReplay := cmd.RunE
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if tableName != "" && len(args) == 1 {
			return nil
		}
		return namedArgs(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if tableName == "" {
			return runReplay(cmd, args)
		}
		const reason = "--control-table only prints a station's routes, as text or with --json"
		if err := refuseOthers(cmd, reason, "control-table", "json", "set"); err != nil {
			return err
		}
		if len(args) > 1 {
			a.warn(args[1] + " is not read, since a control table needs no timetable")
		}
		return a.controlTable(args[0], tableName)
	}
	return cmd
}

func parseFailure(text string) (failure replay.Failure, err error) {
	if at := strings.LastIndex(text, "@"); at > 0 {
		if failure.During, err = plan.ParseWindow(text[at+1:]); err != nil {
			return failure, err
		}
		text = text[:at]
	}
	colon := strings.LastIndex(text, ":")
	if colon < 0 {
		return failure, errors.New("name a station and a circuit, such as PhrongMaduea:9T")
	}
	failure.Station, failure.Circuit = text[:colon], text[colon+1:]
	return failure, nil
}

func (a *app) controlTable(planPath, station string) error {
	p, err := a.loadPlan(planPath)
	if err != nil {
		return err
	}
	routes, err := replay.ControlTable(p, station)
	if err != nil {
		return err
	}
	return a.report(map[string][]replay.Route{"routes": routes}, exitDone, func() {
		rows := [][]string{{"going", "route", "reserves", "overlap", "points", "aspects", "token"}}
		for _, r := range routes {
			rows = append(rows, []string{
				string(r.Direction), r.Name, strings.Join(r.Reserves, " "), strings.Join(r.Overlap, " "),
				strings.Join(r.Points, ", "), strings.Join(r.Aspects, ", "), r.Token,
			})
		}
		a.printTable(rows)
	})
}

func (a *app) printReplay(report *replay.Report, tolerance time.Duration) {
	var faults []string
	worstS := 0
	for _, train := range report.Trains {
		if worstS = max(worstS, train.LateS); train.Stuck {
			faults = append(faults, train.Train+" never gets through: "+train.Cause)
		} else if train.TooLate {
			last := train.Calls[len(train.Calls)-1]
			faults = append(faults, fmt.Sprintf("%s reaches %s at %v, planned %v: %s", train.Train, last.Station, last.Arrival, last.PlannedArrival, train.Cause))
		}
	}
	if report.Workable {
		a.printf("Workable: every train ends within %v of its time, the worst %s late.", tolerance, duration(worstS))
	} else {
		a.printf("Not workable: %s stuck or more than %v late.", count(len(faults), "train"), tolerance)
		printSome(a, a.stdout, "  ", faults)
	}
	if len(report.Stops) > 0 {
		a.printf("%s:", count(len(report.Stops), "unplanned stop"))
		printSome(a, a.stdout, "  ", report.Stops)
	}
	if len(report.Shortened) > 0 {
		a.printf("These sections are too short for the standard layouts, whose circuits have shrunk to fit:")
		printSome(a, a.stdout, "  ", report.Shortened)
	}
	if len(report.ShortGaps) > 0 {
		a.printf("The layouts need longer gaps than the plan has; --set gaps=layout uses theirs:")
		printSome(a, a.stdout, "  ", report.ShortGaps)
	}
}
