package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// An app is one run of the command: where it prints, and the flags that many commands share.
type app struct {
	interruption
	batch
	stdout, stderr io.Writer
	terminal       io.Writer // standard error, unfiltered
	json           bool
	sets           []string
	dayChoice
	planPath, timetablePath string
	language                language.Tag
}

// planCommand makes a command whose first argument is a plan. use names the arguments.
func (a *app) planCommand(use, short, example string, run func(*cobra.Command, *plan.Plan, []string) error) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Example: example, Args: namedArgs}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := a.loadPlan(args[0])
		if err != nil {
			return err
		}
		return run(cmd, p, args)
	}
	a.addSetFlag(cmd)
	return cmd
}

func (a *app) loadPlan(path string) (*plan.Plan, error) {
	a.planPath = path
	a.protect("plan", path)
	p, err := plan.Load(path)
	if err != nil {
		return nil, err
	}
	return p, a.applySets(p)
}

func (a *app) addSetFlag(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.sets, "set", nil, "override a setting of the plan, as `key=value`; repeats")
}

func (a *app) applySets(p *plan.Plan) error {
	for _, set := range a.sets {
		key, value, ok := strings.Cut(set, "=")
		if !ok {
			return fmt.Errorf("--set %s has no value; write key=value, such as min_headway_s=120", set)
		}
		if err := p.Settings.Set(key, value); err != nil {
			return fmt.Errorf("--set: %w", err)
		}
	}
	return nil
}

// timetableCommand makes a command whose arguments are a plan and a timetable.
func (a *app) timetableCommand(use, short, example string, run func(*cobra.Command, *timetable.Timetable, []string) error) *cobra.Command {
	cmd := a.planCommand(use, short, example, func(cmd *cobra.Command, p *plan.Plan, args []string) error {
		a.timetablePath = timetableIn(args)
		t, err := timetable.Load(p, a.timetablePath)
		if err != nil {
			return err
		}
		if t, err = a.atDay(cmd, t); err != nil {
			return err
		}
		return run(cmd, t, args)
	})
	cmd.Args = planAndTimetable
	a.addDayFlag(cmd)
	return cmd
}

// namedArgs expects one argument for each capitalised word at the start of the command's usage.
func namedArgs(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	if flag := slices.IndexFunc(names, func(word string) bool { return !unicode.IsUpper(rune(word[0])) }); flag >= 0 {
		names = names[:flag]
	}
	if len(args) != len(names) {
		return fmt.Errorf("%s takes %s, but was given %d arguments; for example:\n%s", cmd.Name(), strings.Join(names, " and "), len(args), cmd.Example)
	}
	return nil
}

func (a *app) printJSON(report any) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

// report writes the command's files, prints its result as JSON or in words, and ends with an exit code.
func (a *app) report(result any, code int, inWords func()) error {
	if err := a.commit(); err != nil {
		return err
	}
	if !a.json {
		if inWords(); len(a.names) > 0 {
			a.printf("Wrote %s.", strings.Join(a.names, ", "))
		}
	} else if err := a.printJSON(result); err != nil {
		return err
	}
	if code != exitDone {
		return verdict(code)
	}
	return nil
}

func exitIf(no bool) int {
	if no {
		return exitNo
	}
	return exitDone
}
