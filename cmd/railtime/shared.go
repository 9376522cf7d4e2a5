package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/timetable"
)

// isShared reports whether a file holds a plan with its timetable.
func isShared(path string) bool {
	book, err := planbook.Open(path)
	return err == nil && planedit.HoldsTimetable(book)
}

// planAndTimetable is namedArgs, but lets one shared file stand for both.
func planAndTimetable(cmd *cobra.Command, args []string) error {
	if len(args) == 1 && isShared(args[0]) {
		return nil
	}
	return namedArgs(cmd, args)
}

// timetableIn returns the argument that names the timetable.
func timetableIn(args []string) string { return args[min(1, len(args)-1)] }

// addShared writes the plan as its author typed it, with a timetable.
func (a *app) addShared(path string, t *timetable.Timetable) error {
	return a.add([]string{path}, func() (atomicfile.Files, error) {
		if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
			return nil, fmt.Errorf("cannot share a plan as %s; give a name that ends in .xlsx", path)
		}
		book, err := planbook.Open(a.planPath)
		if err != nil {
			return nil, err
		}
		// Settings on the command line, and a date that was taken out, make it another plan.
		if book, err = planedit.Revise(book, t.Plan); err != nil {
			return nil, err
		}
		if book, err = planedit.WithTimetable(book, t); err != nil {
			return nil, err
		}
		return book.Files(path, a.say())
	})
}
