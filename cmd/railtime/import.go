package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

type importReport struct {
	checkReport
	Stations    int      `json:"stations"`
	Patterns    int      `json:"patterns"`
	Assumptions []string `json:"assumptions"`
}

type importer struct {
	booked                  bool
	planPath, timetablePath string
	feed                    gtfs.ReadOptions
	model                   cpn.Options
}

func (a *app) importCommand() *cobra.Command {
	var i importer
	cmd := &cobra.Command{
		Use: "import SOURCE -o PLAN", Short: "Make a plan and its timetable from a GTFS feed (.zip, or a folder) or the modelling tool's file (.xml)", Args: namedArgs,
		Example: `  railtime import feed.zip --date 2026-06-10 -o line --timetable day.csv
  railtime import model.xml --cpn-start 14:00 -o line.xlsx --timetable day.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			isModel := strings.EqualFold(filepath.Ext(args[0]), ".xml")
			a.warnOfUnused(cmd,
				flagNeed{[]string{"date", "route"}, !isModel, "a GTFS feed"},
				flagNeed{[]string{"cpn-start"}, isModel, "the modelling tool's file"})
			if i.planPath == "" {
				return errors.New("there is nowhere to write the plan; name a folder or a workbook with -o")
			}
			a.protect("source", args[0])
			if err := a.checkNames(i.planPath, i.timetablePath); err != nil {
				return err
			}
			t, assumptions, err := i.read(args[0])
			if err != nil {
				return err
			}
			if err := a.applySets(t.Plan); err != nil {
				return err
			}
			if i.booked {
				t.Plan = t.BookedPlan()
			}
			check, err := a.checked(t)
			if err != nil {
				return err
			}
			a.warnOfConflicts(check.Conflicts)
			var out outputs
			if i.timetablePath != "" {
				out.paths = []string{i.timetablePath}
			}
			if err := cmp.Or(a.addPlan(i.planPath, t.Plan), a.write(&out, t)); err != nil {
				return err
			}
			return a.report(importReport{check, len(t.Plan.Stations), len(t.Plan.Patterns), assumptions}, exitDone, func() {
				a.printf("Imported %s in %s over %s, assuming that:", count(len(t.Trains), "train"), count(len(t.Plan.Patterns), "pattern"), count(len(t.Plan.Stations), "station"))
				printSome(a.stdout, "  ", assumptions)
			})
		},
	}
	a.addSetFlag(cmd)
	cmd.Flags().StringVarP(&i.planPath, "output", "o", "", "write the plan to this `PATH`: a folder, or .xlsx")
	cmd.Flags().StringVar(&i.timetablePath, "timetable", "", "write the timetable to this `FILE`")
	parsedFlag(cmd, &i.feed.Date, table.ParseDate, "date", "the `date` to take from a feed, such as 2026-06-10")
	cmd.Flags().StringSliceVar(&i.feed.Routes, "route", nil, "take only the route with this `ID` or name from a feed; repeats")
	cmd.Flags().BoolVar(&i.booked, "booked", false, "book the trains at their times, in place of a frequency table")
	timeFlag(cmd, &i.model.Start, "cpn-start", "the `time` of minute 0 in the modelling tool's file")
	return cmd
}

func (i *importer) read(path string) (t *timetable.Timetable, assumptions []string, err error) {
	defer func() {
		faults, _ := errors.AsType[plan.InputErrors](err)
		for _, fault := range faults {
			fault.File = filepath.Join(path, fault.File)
		}
	}()
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, fmt.Errorf("%w; give a GTFS feed or the modelling tool's file", err)
	}
	defer file.Close()
	feed := func(imported *gtfs.Imported, err error) (*timetable.Timetable, []string, error) {
		if err != nil {
			return nil, nil, err
		}
		return imported.Timetable, imported.Assumptions, nil
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return feed(gtfs.ReadFS(os.DirFS(path), i.feed))
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".zip":
		return feed(gtfs.Read(file, i.feed))
	case ".xml":
		imported, err := cpn.ReadToolFile(file, i.model)
		if err != nil {
			return nil, nil, err
		}
		return imported.Timetable, imported.Assumptions, nil
	}
	return nil, nil, fmt.Errorf("cannot import %s; give a GTFS feed, as a folder or a .zip, or the modelling tool's file that ends in .xml", path)
}
