package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

type importReport struct {
	checkReport
	Stations    int      `json:"stations"`
	Patterns    int      `json:"patterns"`
	Assumptions []string `json:"assumptions"`
	// Doubts and Dropped are of a feed.
	Doubts  []gtfs.Doubt `json:"doubts,omitempty"`
	Dropped []string     `json:"dropped,omitempty"`
}

type importer struct {
	booked                  bool
	planPath, timetablePath string
	mapPath                 string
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
				flagNeed{[]string{"date", "route", "map"}, !isModel, "a GTFS feed"},
				flagNeed{[]string{"cpn-start"}, isModel, "the modelling tool's file"})
			if i.planPath == "" {
				return errors.New("there is nowhere to write the plan; name a folder or a workbook with -o")
			}
			a.protect("source", args[0])
			if err := a.checkNames(i.planPath, i.timetablePath, i.mapPath); err != nil {
				return err
			}
			return a.runImport(&i, args[0])
		},
	}
	cmd.Flags().StringVar(&i.mapPath, "map", "", "draw what was inferred from a feed in this .svg `FILE`")
	a.addSetFlag(cmd)
	cmd.Flags().StringVarP(&i.planPath, "output", "o", "", "write the plan to this `PATH`: a folder, or .xlsx")
	cmd.Flags().StringVar(&i.timetablePath, "timetable", "", "write the timetable to this `FILE`")
	cmd.Flags().Func("date", "the `date` to take from a feed, such as 2026-06-10, or a period as FIRST..LAST",
		i.setDates)
	cmd.Flags().StringSliceVar(&i.feed.Routes, "route", nil, "take only the route with this `ID` or name from a feed; repeats")
	cmd.Flags().BoolVar(&i.booked, "booked", false, "book the trains at their times, in place of a frequency table")
	timeFlag(cmd, &i.model.Start, "cpn-start", "the `time` of minute 0 in the modelling tool's file")
	return cmd
}

func (i *importer) setDates(text string) (err error) {
	i.feed.Date, i.feed.Until, err = table.ParsePeriod(text)
	return err
}

func (a *app) runImport(i *importer, source string) error {
	imported, err := i.read(source)
	if err != nil {
		return err
	}
	t := imported.Timetable
	if err := cmp.Or(a.applySets(t.Plan), a.applySets(imported.Booked)); err != nil {
		return err
	}
	check, err := a.checked(t)
	if err != nil {
		return err
	}
	if i.booked {
		t.Plan = imported.Booked
	}
	for _, doubt := range imported.Doubts {
		a.warn(doubt.Text)
	}
	a.warnOfConflicts(check.Conflicts)
	var out outputs
	if i.timetablePath != "" {
		out.paths = []string{i.timetablePath}
	}
	drawMap := func(w io.Writer, imported *gtfs.Imported) error { return imported.WriteMap(w, a.language) }
	if err := cmp.Or(a.addPlan(i.planPath, t.Plan), a.write(&out, t),
		writeChart(a, i.mapPath, []*gtfs.Imported{imported}, drawMap)); err != nil {
		return err
	}
	report := importReport{
		checkReport: check, Stations: len(t.Plan.Stations), Patterns: len(t.Plan.Patterns),
		Assumptions: imported.Assumptions, Doubts: imported.Doubts, Dropped: imported.Dropped,
	}
	return a.report(report, exitDone, func() {
		a.printf("Imported %s in %s over %s, assuming that:",
			count(len(bridge.SourceOf(t).Versions()), "train"), count(report.Patterns,
				"pattern"), count(report.Stations, "station"))
		printSome(a, a.stdout, "  ", imported.Assumptions)
		if len(imported.Dropped) > 0 {
			a.printf("The plan does not keep: %s.", strings.Join(imported.Dropped, "; "))
		}
	})
}

// read gives the modelling tool's file in the form of a feed's result.
func (i *importer) read(path string) (_ *gtfs.Imported, err error) {
	defer func() {
		faults, _ := errors.AsType[plan.InputErrors](err)
		for _, fault := range faults {
			fault.File = filepath.Join(path, fault.File)
		}
	}()
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; give a GTFS feed or the modelling tool's file", err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return gtfs.ReadFS(os.DirFS(path), i.feed)
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".zip":
		return gtfs.Read(file, i.feed)
	case ".xml":
		model, err := cpn.ReadToolFile(file, i.model)
		if err != nil {
			return nil, err
		}
		t := model.Timetable
		return &gtfs.Imported{Timetable: t, Booked: t.BookedPlan(), Assumptions: model.Assumptions}, nil
	}
	return nil, fmt.Errorf("cannot import %s; give a GTFS feed, as a folder or a .zip, "+
		"or the modelling tool's file that ends in .xml", path)
}
