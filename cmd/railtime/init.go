package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/examples"
)

func (a *app) initCommand() *cobra.Command {
	var example string
	cmd := &cobra.Command{
		Use: "init PATH", Short: "Write an example plan to start from, as a folder of CSV or a workbook",
		Example: "  railtime init myline\n  railtime init myline.xlsx --example metro", Args: namedArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			path := args[0]
			a.warnOfUnused(cmd, flagNeed{
				[]string{"lang"}, strings.EqualFold(filepath.Ext(path), ".xlsx"), "a workbook",
			})
			p, err := examples.Plan(example)
			if err != nil {
				return err
			}
			if entries, err := os.ReadDir(path); len(entries) > 0 || err != nil && !os.IsNotExist(err) {
				return fmt.Errorf("%s is already there; give a new name, or an empty folder", path)
			}
			if err := a.addNewPlan(path, planedit.ToStartFrom(p)); err != nil {
				return err
			}
			return a.report(map[string]string{"plan": path}, exitDone, func() {
				a.names = nil // this says it
				a.printf("Wrote the %s example to %s. Edit it, then run:\n  railtime generate %[2]s -o timetable.xlsx -o timetable.svg", example, path)
			})
		},
	}
	cmd.Flags().StringVar(&example, "example", "southern", "the `name` of the example: "+strings.Join(examples.Names(), ", "))
	a.addLanguageFlag(cmd)
	return cmd
}
