package main

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func (a *app) generateCommand() *cobra.Command {
	var (
		out    outputs
		search searchFlags
		strict bool
		from   string
	)
	run := func(cmd *cobra.Command, p *plan.Plan, args []string) error {
		result, err := a.generate(cmd.Context(), p, from, search)
		if clash, ok := errors.AsType[*timetable.ClashError](err); ok {
			return a.reportClash(clash, out)
		}
		if cut, ok := errors.AsType[*timetable.CutError](err); ok {
			return a.reportNoTrain(cut.Cuts)
		}
		if err != nil {
			return err
		}
		made := result.made
		a.warnAll(made.Warnings)
		if strict && len(made.Cuts)+len(made.DatedCuts) > 0 {
			return a.report(result.report, exitNo, func() {
				result.print()
				a.printf("Nothing was written, because --strict allows no cut.")
			})
		}
		if err := a.write(&out, made.Timetable); err != nil {
			return err
		}
		if err := a.addRevisedPlan(out.revisedPlan, args[0], made.Timetable.RevisedPlan()); err != nil {
			return err
		}
		return a.report(result.report, exitDone, result.print)
	}
	cmd := a.planCommand("generate PLAN -o FILE...",
		"Make a conflict-free timetable, or revise one, thinning the plan where it does not fit",
		`  railtime generate examples/southern -o timetable.xlsx -o timetable.sml -o timetable.svg
  railtime generate plan.xlsx -o day.csv --set spacing=dense --revised-plan kept.xlsx
  railtime generate plan.xlsx --from old.xlsx -o new.xlsx`, run)
	cmd.Flags().StringVar(&from, "from", "", "revise this `TIMETABLE`, keeping every train and number that can be kept")
	a.addOutputs(cmd, &out)
	search.add(cmd)
	cmd.Flags().BoolVar(&strict, "strict", false, "refuse to cut: exit 1 and write nothing if the plan does not fit")
	cmd.Flags().StringVar(&out.revisedPlan, "revised-plan", "", "write the plan with the frequencies that were kept, to this `PATH`")
	return cmd
}

// A generation is a fresh timetable or a revised one, with its report as JSON and in words.
type generation struct {
	made   *timetable.Generated
	report any
	print  func()
}

func (a *app) generate(ctx context.Context, p *plan.Plan, from string, search searchFlags) (generation, error) {
	show, wipe := a.progress(search, "weight")
	defer wipe()
	options := timetable.Options{Seed: search.seed, TimeLimit: search.timeLimit, Progress: show}
	if from == "" {
		made, err := timetable.Generate(ctx, p, options)
		return generation{made, made, func() { a.printGenerated(made) }}, err
	}
	a.timetablePath = from
	old, err := a.loadOld(p, from)
	if err != nil {
		return generation{}, err
	}
	revised, err := timetable.Revise(ctx, p, old, options)
	if err != nil {
		return generation{}, err
	}
	return generation{&revised.Generated, revised, func() { a.printRevised(revised) }}, nil
}

func (a *app) loadOld(p *plan.Plan, path string) (*timetable.Timetable, error) {
	old, warnings, err := timetable.LoadOld(p, path)
	a.warnAll(warnings)
	return old, err
}

func (a *app) printRevised(revised *timetable.Revised) {
	a.printAmendments(revised.Amendments)
	a.printGenerated(&revised.Generated)
	if revised.FreshKeeps > 0 {
		a.printf("A fresh timetable, with no --from, would keep %d.", revised.FreshKeeps)
	}
}

// reportClash draws the best attempt in any graph that was asked for.
// It writes no file that could pass for a timetable.
func (a *app) reportClash(clash *timetable.ClashError, asked outputs) error {
	graphs := outputs{options: asked.options}
	for _, path := range asked.paths {
		extension := strings.ToLower(filepath.Ext(path))
		if clash.Attempt != nil && (extension == ".svg" || extension == ".html") {
			graphs.paths = append(graphs.paths, path)
		}
	}
	if graphs.paths != nil {
		if err := a.write(&graphs, clash.Attempt); err != nil {
			return err
		}
	}
	code := exitNo
	if clash.Undecided {
		code = exitUndecided
	}
	return a.report(map[string]*timetable.ClashError{"clash": clash}, code, func() {
		if graphs.paths != nil {
			a.printf("There is no timetable: %v.", clash)
			a.printf("The graph shows the best attempt, with its conflicts marked.")
			return
		}
		a.printf("Nothing was written: %v.", clash)
		if clash.Dates == nil {
			a.printf("To see the best attempt with its conflicts marked, add -o attempt.html.")
		}
	})
}

func (a *app) reportNoTrain(cuts []timetable.Cut) error {
	none := &timetable.Generated{Cuts: cuts, Warnings: []string{}}
	for _, cut := range cuts {
		none.Asked += cut.Asked
	}
	return a.report(none, exitNo, func() {
		a.printf("Nothing was written, because none of the %s can run:", count(none.Asked, "train"))
		printSome(a, a.stdout, "  ", cuts)
	})
}

func (a *app) printGenerated(made *timetable.Generated) {
	if made.Booked > 0 {
		a.printf("Timed %s, moved by %s in all.", count(made.Booked, "booked train"), duration(made.ShiftS))
	}
	if made.Asked > 0 || made.Booked == 0 {
		a.printKept(made)
	}
	if made.Vehicles > 0 {
		a.printf("It needs %s.", count(made.Vehicles, "vehicle"))
	}
	if made.EmptyRuns > 0 {
		a.printf("They make %s, of %.1f km in all.", count(made.EmptyRuns, "empty run"), made.EmptyKm)
	}
	if asked := made.Connections + len(made.Missed); asked > 0 {
		a.printf("It makes %d of %s.", made.Connections, count(asked, "connection"))
		printSome(a, a.stdout, "  ", made.Missed)
	}
	if len(made.SpecialDays) > 0 {
		a.printf("That is the usual week. These dates differ from it:")
		printSome(a, a.stdout, "  ", made.SpecialDays)
	}
	if len(made.DatedCuts) > 0 {
		a.printf("Cut on some dates:")
		printSome(a, a.stdout, "  ", made.DatedCuts)
	}
}

func (a *app) printKept(made *timetable.Generated) {
	if len(made.Cuts) == 0 {
		a.printf("Kept all %s, with no conflicts.", count(made.Kept, "train"))
		return
	}
	a.printf("Kept %d of %s, with no conflicts. Cut:", made.Kept, count(made.Asked, "train"))
	printSome(a, a.stdout, "  ", made.Cuts)
	if made.Optimal {
		a.printf("This is optimal: no timetable keeps more weight than its %d.", made.Weight)
	} else {
		a.printf("Its weight is %d, not proven best: the bound is %d trains, and weight %d.", made.Weight, made.MostTrains, made.MostWeight)
	}
}
