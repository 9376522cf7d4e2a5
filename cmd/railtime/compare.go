package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/compare"
	"github.com/spf13/cobra"
)

func (a *app) compareCommand() *cobra.Command {
	var paths []string
	var drawn diagram.Options
	cmd := &cobra.Command{
		Use:   "compare PLAN OLD NEW",
		Short: "List the trains that differ between two timetables, and set their figures side by side",
		Long: `compare lists the trains that differ between two timetables, and sets their figures side by side.
Where each has its own plan, give OLD_PLAN OLD NEW_PLAN NEW. A workbook starts with the amendment notice.`,
		Example: `  railtime compare plan.xlsx old.xlsx new.xlsx -o notice.xlsx -o changes.html
  railtime compare old-plan.xlsx old.xlsx new-plan.xlsx new.xlsx`,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 2 && isShared(args[0]) && isShared(args[1]) {
			args = []string{args[0], args[0], args[1], args[1]}
		}
		if len(args) == 3 {
			args = []string{args[0], args[1], args[0], args[2]}
		}
		if len(args) != 4 {
			return fmt.Errorf("compare takes PLAN OLD NEW, or OLD_PLAN OLD NEW_PLAN NEW; for example:\n%s", cmd.Example)
		}
		old, oldErr := a.loadCompared(args[0], args[1])
		now, nowErr := a.loadCompared(args[2], args[3])
		if err := cmp.Or(oldErr, nowErr, a.checkNames(paths...)); err != nil {
			return err
		}
		report, err := compare.Timetables(cmd.Context(), old, now)
		if err != nil {
			return err
		}
		a.warnAll(report.Warnings)
		drawn.Old = old
		drawn.Language = a.language
		err = a.add(paths, func() (atomicfile.Files, error) { return comparisonFiles(paths, now, report, drawn) })
		if err != nil {
			return err
		}
		return a.report(report, exitDone, func() { a.printComparison(report) })
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&paths, "output", "o", nil,
		"write this `FILE`: .xlsx for the notice and the figures, .svg or .html for the graph; repeats")
	flags.StringVar(&drawn.Line, "line", "", "draw along the line, or the route of the pattern, with this `ID`")
	parsedFlag(cmd, &drawn.Hours, plan.ParseWindow, "hours", "draw only these `hours`, such as 07:00-09:00")
	a.addDayFlag(cmd)
	a.addSetFlag(cmd)
	return cmd
}

func (a *app) loadCompared(planPath, path string) (*timetable.Timetable, error) {
	a.protect("timetable", path)
	p, err := a.loadPlan(planPath)
	if err != nil {
		return nil, err
	}
	t, err := a.loadOld(p, path)
	if err != nil {
		return nil, err
	}
	if t.IsDated() && a.day == 0 && a.date == 0 && a.period == nil {
		a.period = t
		a.noteUsual()
	}
	return a.plainDay(t)
}

func comparisonFiles(
	paths []string, now *timetable.Timetable, report *compare.Report, drawn diagram.Options,
) (atomicfile.Files, error) {
	writers := map[string]func(io.Writer) error{
		".xlsx": func(w io.Writer) error {
			return xlsx.WriteComparison(w, now, report, xlsx.Options{Language: drawn.Language})
		},
		".svg":  func(w io.Writer) error { return diagram.WriteSVG(w, now, drawn) },
		".html": func(w io.Writer) error { return diagram.WriteHTML(w, now, drawn) },
	}
	files := atomicfile.Files{}
	for _, path := range paths {
		write := writers[strings.ToLower(filepath.Ext(path))]
		if write == nil {
			return nil, fmt.Errorf("cannot write a comparison as %s; end the name in .xlsx, .svg or .html", path)
		}
		content, err := atomicfile.Render(write)
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, err)
		}
		files[path] = content
	}
	return files, nil
}

func (a *app) printComparison(report *compare.Report) {
	a.printAmendments(report.Amendments)
	rows := [][]string{{"", "old", "new"}}
	for _, row := range report.Rows(a.language) {
		rows = append(rows, []string{row.Label, row.Old, row.New})
	}
	a.printf("Side by side:")
	a.printTable(rows)
}

func (a *app) printAmendments(amendments timetable.Amendments) {
	if amendments.IsEmpty() {
		a.printf("No train is added, removed or changed.")
		return
	}
	if amendments.ByTime {
		a.printf("The numbers do not mean the same trains, so trains are matched by pattern and time.")
	}
	for _, list := range []struct {
		heading string
		trains  []timetable.Amendment
	}{
		{"Added", amendments.Added},
		{"Removed", amendments.Removed},
		{"Changed", amendments.Changed},
		{"Kept the times of", amendments.Reassigned},
	} {
		if len(list.trains) > 0 {
			a.printf("%s %s:", a.say().T(list.heading), count(len(list.trains), "train"))
			printSome(a, a.stdout, "  ", list.trains)
		}
	}
}
