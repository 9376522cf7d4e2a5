// Command railtime turns a railway's service plan into a conflict-free timetable, and mends it
// when trains run late. Run "railtime help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// The exit codes.
const (
	exitDone        = 0
	exitNo          = 1 // conflicts, a deadlock, no free path, cuts under --strict
	exitBadInput    = 2
	exitUndecided   = 3
	exitInterrupted = 130
)

// A verdict ends a command that has already said why, with an exit code other than 0.
type verdict int

func (v verdict) Error() string { return fmt.Sprint("exit ", int(v)) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	if cobra.MousetrapHelpText = ""; mousetrap.StartedByExplorer() {
		os.Exit(runClicked(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
	}
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{interruption: interruption{ctx: ctx}, terminal: stderr}
	a.stdout, a.stderr = console{stdout, &a.interruption}, console{stderr, &a.interruption}
	root := a.rootCommand()
	root.SetArgs(args)
	err := a.await(func() error { return root.ExecuteContext(ctx) })
	if code, ok := errors.AsType[verdict](err); ok {
		return int(code)
	}
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "railtime:", a.said("interrupted; nothing was written"))
		return exitInterrupted
	}
	faults, isInput := errors.AsType[plan.InputErrors](err)
	if !isInput || len(faults) == 1 {
		a.note("railtime: %v", err)
	} else {
		a.note("railtime: %d errors:\n%v", len(faults), err)
	}
	if !isInput {
		faults = plan.InputErrors{{Message: err.Error()}}
	}
	if a.json {
		_ = a.printJSON(map[string]plan.InputErrors{"errors": faults}) // standard error has said it all
	}
	return exitBadInput
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "railtime",
		Short: "Make conflict-free railway timetables, and mend them after delays",
		Long: `railtime turns a service plan into a conflict-free timetable, and mends it when trains run late.

A PLAN is a folder of CSV files or one xlsx workbook. A TIMETABLE is a CSV file or a workbook.
A workbook that --share wrote holds both, and may be given once.
Exit codes: 0 done, 1 the answer is no, 2 bad input or usage, 3 undecided.`,
		Example: `  railtime serve
  railtime init myline
  railtime generate myline -o timetable.xlsx -o timetable.svg
  railtime check myline timetable.xlsx`,
		SilenceErrors: true, SilenceUsage: true,
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		root.Version = info.Main.Version
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print the report as JSON")
	root.PersistentFlags().Func("lang", "the `language` of reports, errors, workbooks and pictures: en or th",
		func(text string) (err error) {
			a.language, err = words.Parse(text)
			return err
		})
	root.AddCommand(
		a.serveCommand(), a.initCommand(), a.generateCommand(), a.checkCommand(), a.exportCommand(),
		a.layoutCommand(), a.driveCommand(),
		a.compareCommand(), a.improveCommand(), a.rescheduleCommand(), a.insertCommand(), a.stressCommand(),
		a.runtimesCommand(), a.headwaysCommand(), a.capacityCommand(),
		a.verifyCommand(), a.replayCommand(), a.rosterCommand(), a.importCommand(), a.displibCommand(),
	)
	return root
}
