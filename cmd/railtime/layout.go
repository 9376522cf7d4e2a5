package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/layout"
	"github.com/railtime/railtime/plan"
)

type layoutFlags struct {
	paths     []string
	standard  string
	steps     bool
	timeLimit time.Duration
}

func (a *app) layoutCommand() *cobra.Command {
	var flags layoutFlags
	cmd := a.planCommand("layout PLAN", "Derive the control table of the plan's own track layout, and check its safety",
		`  railtime layout examples/crossing -o control-table.xlsx -o schematic.svg
  railtime layout examples/southern --from-standard PhrongMaduea -o my-plan`,
		func(cmd *cobra.Command, p *plan.Plan, _ []string) error {
			if flags.standard == "" {
				return a.checkLayout(cmd.Context(), p, flags)
			}
			const reason = "--from-standard only writes a station out as tables"
			if err := refuseOthers(cmd, reason, "from-standard", "output", "json", "set"); err != nil {
				return err
			}
			return a.writeStandard(p, flags)
		})
	cmd.Flags().StringArrayVarP(&flags.paths, "output", "o", nil,
		"write this `FILE`: .xlsx for the control table, or .svg for the schematic; repeats")
	cmd.Flags().StringVar(&flags.standard, "from-standard", "",
		"print this `STATION`'s standard layout as tables, or with -o write a copy of the plan that has them")
	cmd.Flags().BoolVar(&flags.steps, "steps", false, "print each route's call-on aspects and its table of steps too")
	cmd.Flags().DurationVar(&flags.timeLimit, "time-limit", time.Minute, "how long the safety search may take")
	return cmd
}

func (a *app) checkLayout(ctx context.Context, p *plan.Plan, flags layoutFlags) error {
	if flags.timeLimit <= 0 {
		return fmt.Errorf("--time-limit %v leaves no time; give one such as 60s", flags.timeLimit)
	}
	table, err := layout.Derive(p)
	if err := cmp.Or(err, a.checkNames(flags.paths...)); err != nil {
		return err
	}
	if err := a.add(flags.paths, func() (atomicfile.Files, error) {
		return a.layoutFiles(flags.paths, p,
			table)
	}); err != nil {
		return err
	}
	a.warnAll(table.Warnings)
	ctx, stop := context.WithTimeout(ctx, flags.timeLimit)
	defer stop()
	safety, err := layout.Check(ctx, p)
	if err != nil {
		return err
	}
	code := exitIf(!safety.Safe)
	if !safety.Decided {
		code = exitUndecided
	}
	result := struct {
		*layout.ControlTable
		*layout.Safety
	}{table, safety}
	return a.report(result, code, func() {
		a.printControlTable(table, flags.steps)
		a.printSafety(safety)
	})
}

func (a *app) layoutFiles(paths []string, p *plan.Plan, table *layout.ControlTable) (atomicfile.Files, error) {
	writers := map[string]func(io.Writer) error{
		".xlsx": func(w io.Writer) error {
			return xlsx.WriteControlTable(w, table, xlsx.Options{Language: a.language})
		},
		".svg": func(w io.Writer) error { return diagram.WriteLayout(w, p, diagram.Options{Language: a.language}) },
	}
	files := atomicfile.Files{}
	for _, path := range paths {
		write, isKnown := writers[strings.ToLower(filepath.Ext(path))]
		if !isKnown {
			return nil, fmt.Errorf("cannot write a layout as %s; give a name that ends in .xlsx or .svg", path)
		}
		content, err := atomicfile.Render(write)
		if err != nil {
			return nil, err
		}
		files[path] = content
	}
	return files, nil
}

func listed[T fmt.Stringer](items []T) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, item.String())
	}
	return strings.Join(texts, ", ")
}

func (a *app) printControlTable(table *layout.ControlTable, withSteps bool) {
	routes := slices.Concat(table.Routes, table.Through)
	rows := [][]string{{"route", "reserves", "overlap", "points", "aspects", "token"}}
	for _, r := range routes {
		rows = append(rows, []string{
			r.Name, strings.Join(r.Reserves, " "), strings.Join(r.Overlap,
				" "), listed(r.Points), listed(r.Aspects), r.Token,
		})
	}
	a.printTable(rows)
	a.printf("")
	rows = [][]string{{"route", "conflicts with"}}
	for _, r := range table.Routes {
		rows = append(rows, []string{r.Name, strings.Join(r.Conflicts, ", ")})
	}
	a.printTable(rows)
	for _, r := range routes {
		if withSteps {
			a.printSteps(r)
		}
	}
	a.printf("")
}

func (a *app) printSteps(r layout.Route) {
	a.printf("\n%s. Called on, it shows %s.", r.Name, listed(r.CallOn))
	rows := [][]string{{"step", "occupied", "reserved", "locked points", "aspects"}}
	for i, step := range r.Steps {
		rows = append(rows, []string{
			strconv.Itoa(i + 1), strings.Join(step.Occupied, " "), strings.Join(step.Reserved, " "),
			listed(step.Locked), listed(step.Aspects),
		})
	}
	a.printTable(rows)
}

func (a *app) printSafety(safety *layout.Safety) {
	switch {
	case safety.Safe:
		a.printf("Safe: no accident in %s, with %s at a time.", count(safety.States, "state"),
			count(safety.Trains, "train"))
		a.printf("This proves the model, and no real station.")
	case !safety.Decided:
		a.printf("Undecided: no accident in the first %s. Give a longer --time-limit.", count(safety.States, "state"))
	default:
		a.printf("Unsafe: %s. The shortest way to that is:", safety.Accident)
		for i, act := range safety.Sequence {
			a.printf("  %d. %s", i+1, act)
		}
	}
}

// writeStandard prints the two tables as CSV, unless it is to write a plan.
func (a *app) writeStandard(p *plan.Plan, flags layoutFlags) error {
	edited, warnings, err := layout.FromStandard(p, flags.standard)
	if err != nil {
		return err
	}
	a.warnAll(warnings)
	for _, path := range flags.paths {
		if err := a.addNewPlan(path, edited); err != nil {
			return err
		}
	}
	files, err := edited.Files("")
	if err != nil {
		return err
	}
	tables := map[string]string{}
	for _, name := range []string{"elements", "signals"} {
		tables[name] = strings.TrimPrefix(string(files[name+".csv"]), "\ufeff")
	}
	return a.report(tables, exitDone, func() {
		if flags.paths == nil {
			a.printf("elements.csv\n%s\nsignals.csv\n%s", tables["elements"], tables["signals"])
		}
	})
}
