package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/timetable"
)

func (a *app) checkCommand() *cobra.Command {
	var trouble disruptionFlags
	cmd := a.timetableCommand("check PLAN TIMETABLE", "List the conflicts in a timetable, ours or a published one",
		"  railtime check examples/southern examples/southern/published.csv",
		func(_ *cobra.Command, t *timetable.Timetable, _ []string) error {
			t, err := a.under(&trouble, t)
			if err != nil {
				return err
			}
			report, err := a.checked(a.chosenDay(t))
			if err != nil {
				return err
			}
			return a.report(report, exitIf(len(report.Conflicts) > 0), func() {
				if first, last := t.Plan.Period(); t.IsDated() && a.day == 0 && t.Incidents == nil {
					a.printf("Checked every date from %v to %v.", first, last)
				}
				if len(report.Conflicts) == 0 {
					a.printf("No conflicts among %s.", count(report.Trains, "train"))
					return
				}
				a.printf("%s among %s:", count(len(report.Conflicts), "conflict"), count(report.Trains, "train"))
				for _, conflict := range report.Conflicts {
					a.printf("  %v", conflict)
				}
			})
		})
	trouble.addNow(cmd)
	return cmd
}

type checkReport struct {
	Trains    int                  `json:"trains"`
	Conflicts []timetable.Conflict `json:"conflicts"`
	Warnings  []string             `json:"warnings,omitempty"`
}

func (a *app) checked(t *timetable.Timetable) (checkReport, error) {
	conflicts, err := timetable.Check(t)
	report := checkReport{Trains: len(t.Trains), Conflicts: append([]timetable.Conflict{}, conflicts...)}
	if err != nil {
		return report, err
	}
	report.Warnings, err = timetable.OffPlan(t)
	a.warnAll(report.Warnings)
	return report, err
}

func (a *app) warnOfConflicts(conflicts []timetable.Conflict) {
	if len(conflicts) > 0 {
		a.warn(fmt.Sprintf("the timetable has %s, which railtime check lists; the first is %v", count(len(conflicts), "conflict"), conflicts[0]))
	}
}

func (a *app) exportCommand() *cobra.Command {
	var (
		out     outputs
		trouble disruptionFlags
	)
	cmd := a.timetableCommand("export PLAN TIMETABLE -o FILE...", "Write a timetable in other formats",
		"  railtime export examples/southern examples/southern/published.csv -o lists.sml --cpn-start 14:00",
		func(_ *cobra.Command, t *timetable.Timetable, _ []string) error {
			if len(out.paths) == 0 && out.shared+out.workingLists+out.platforms+out.vehicles == "" {
				return errors.New("there is nothing to write; name a file with -o, such as -o timetable.xlsx")
			}
			t, err := a.under(&trouble, t)
			if err != nil {
				return err
			}
			t = a.chosenDay(t)
			report, err := a.checked(t)
			if err != nil {
				return err
			}
			a.warnOfConflicts(report.Conflicts)
			if t, err = a.asPlainDay(t); err != nil {
				return err
			}
			if err := a.write(&out, t); err != nil {
				return err
			}
			return a.report(report, exitDone, func() {})
		})
	a.addOutputs(cmd, &out)
	trouble.addNow(cmd)
	return cmd
}
