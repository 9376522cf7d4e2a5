package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/server"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

func (a *app) serveCommand() *cobra.Command {
	var panel panelFlags
	cmd := &cobra.Command{
		Use: "serve [PLAN [TIMETABLE]]", Short: "Open the workbench in a browser: edit, generate, dispatch and export", Args: cobra.MaximumNArgs(2),
		Example: "  railtime serve\n  railtime serve myline.xlsx day.xlsx --lang th",
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			paths, err := a.workspacePaths(append(args, "", ""))
			if err != nil {
				return err
			}
			d, err := workspace.Open(cmd.Context(), paths)
			if err != nil {
				return err
			}
			defer func() { err = errors.Join(err, d.Close()) }()
			listening, err := server.Listen(cmd.Context(), d, panel.port, a.language)
			if err != nil {
				return err
			}
			a.keepsBest.Store(true) // Ctrl-C is how it ends
			if err := a.report(map[string]string{"url": listening.URL()}, exitDone, func() {
				a.printf(
					"The workbench is at %s\nLeave this window open while you work. Ctrl-C ends it, and unsaved "+
						"work is kept.", listening.URL())
			}); err != nil {
				return err
			}
			if !panel.noOpen {
				go a.openBrowser(listening.URL())
			}
			return listening.Serve(cmd.Context())
		},
	}
	panel.add(cmd)
	return cmd
}

// panelFlags say how the workbench is served.
type panelFlags struct {
	port   int
	noOpen bool
}

func (f *panelFlags) add(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.port, "port", 0, "listen on this `port` of 127.0.0.1 (default: any free one)")
	cmd.Flags().BoolVar(&f.noOpen, "no-open", false, "only print the address")
}

func (a *app) workspacePaths(args []string) (workspace.Paths, error) {
	paths := workspace.Paths{Plan: args[0], Timetable: args[1]}
	if !isPlan(paths.Plan) && isPlan(paths.Timetable) { // files that are dropped on the program come in any order
		paths = workspace.Paths{Plan: args[1], Timetable: args[0]}
	}
	if folder, err := os.UserCacheDir(); err == nil {
		paths.Drafts = filepath.Join(folder, "railtime", "drafts")
	} else {
		a.warn(fmt.Sprintf("unsaved work will not outlast this run: %v", err))
	}
	if paths.Plan != "" {
		a.protect("plan", paths.Plan)
	}
	return paths, a.checkNames(paths.Timetable)
}

func isPlan(path string) bool {
	if planfiles.InFolder(path) != nil {
		return true
	}
	content, err := table.ReadFile(path)
	return err == nil && planfiles.IsWorkbook(content)
}

func (a *app) openBrowser(url string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if err := browser.OpenURL(url); err != nil {
		a.warn("no browser could be opened; paste the address into one")
	}
}

// runClicked is run for a program that was double-clicked, or had files dropped on it. Its window closes
// when it ends, so after an error it waits.
func runClicked(ctx context.Context, files []string, stdin io.Reader, stdout, stderr io.Writer) int {
	code := run(ctx, append([]string{"serve", "--"}, files...), stdout, stderr)
	if code != exitDone {
		fmt.Fprintln(stderr, "Press Enter to close this window.")
		_, _ = fmt.Fscanln(stdin) // any answer will do
	}
	return code
}
