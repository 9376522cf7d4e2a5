package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/working"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains/annotations"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// outputs are the -o flags of a command that writes a timetable, and the options of their formats.
type outputs struct {
	paths               []string
	workingLists        string
	revisedPlan, shared string
	platforms, vehicles string
	options             export.Options
}

func (a *app) addOutputs(cmd *cobra.Command, o *outputs) {
	cmd.Flags().StringArrayVarP(&o.paths, "output", "o", nil, "write this `FILE`: .xlsx, .csv, .svg, .html, .sml, .cpn, .xml, .zip or .pb; repeats")
	cmd.Flags().StringVar(&o.shared, "share", "", "write the plan with its timetable into this one .xlsx `FILE`")
	cmd.Flags().StringVar(&o.workingLists, "working-lists", "", "write each station's working list into this `DIR`")
	parsedFlag(cmd, &o.options.Diagram.Direction, plan.ParseDirection, "draw", "draw only this `direction` in the train graph: out, in or both")
	cmd.Flags().StringVar(&o.options.Diagram.Line, "line", "", "draw the train graph, and write the .xml file, along the line or the route of the pattern with this `ID` (default: the first line)")
	parsedFlag(cmd, &o.options.Date, table.ParseDate, "date", "the `date` of the trains in a .pb file (default: that of the updates read, or start_date)")
	parsedFlag(cmd, &o.options.Diagram.Hours, plan.ParseWindow, "hours", "draw only these `hours`, such as 07:00-09:00; a page opens on them")
	parsedFlag(cmd, &o.options.Workbook.Documents, parseDocuments, "sheets", "the workbook's sheets for paper: a `list` of working, public, departures and drivers, or all (default working,public)")
	cmd.Flags().StringVar(&o.platforms, "platform-chart", "", "draw the occupation of the line's platforms in this .svg `FILE`")
	cmd.Flags().StringVar(&o.vehicles, "vehicle-chart", "", "draw each vehicle's day in this .svg `FILE`")
	a.addCPNFlags(cmd, &o.options.CPN)
	cmd.PreRunE = func(_ *cobra.Command, args []string) error {
		for _, path := range o.paths {
			if err := export.CheckName(path); err != nil {
				return err
			}
		}
		a.warnOfUnused(cmd, o.needs()...)
		a.protect("plan", args[0])
		return a.checkNames(append(slices.Clone(o.paths), o.revisedPlan, o.shared, o.platforms, o.vehicles)...)
	}
}

func parseDocuments(text string) (documents []xlsx.Document, err error) {
	all := []xlsx.Document{xlsx.Working, xlsx.Public, xlsx.Departures, xlsx.Drivers}
	if text == "all" {
		return all, nil
	}
	for name := range strings.SplitSeq(text, ",") {
		document, err := table.ParseChoice(name, all...)
		if documents = append(documents, document); err != nil {
			return nil, err
		}
	}
	return documents, nil
}

func (a *app) addCPNFlags(cmd *cobra.Command, options *cpn.Options) {
	options.Warn = a.warn
	timeFlag(cmd, &options.Start, "cpn-start", "the `time` at which the CPN clock reads 0 (default: the hour of the first departure)")
	cmd.Flags().DurationVar(&options.Unit, "cpn-unit", 0, "one tick of the CPN clock, such as 1s (default 1m)")
	cmd.Flags().Func("class-speeds", "run the net as the existing models do, at these `km/h` for express, rapid and normal, such as 120,100,75", func(text string) (err error) {
		speeds := &options.ClassSpeeds
		parts := strings.Split(text, ",")
		for i, kmh := range []*float64{&speeds.ExpressKmh, &speeds.RapidKmh, &speeds.NormalKmh} {
			if len(parts) == 3 {
				*kmh, err = table.ParseFloat(parts[i])
			}
			if err != nil || *kmh <= 0 {
				return errors.New("give three speeds above 0, such as 120,100,75")
			}
		}
		return nil
	})
}

// write adds the timetable's files to the batch.
func (a *app) write(o *outputs, t *timetable.Timetable) error {
	o.options.Diagram.Language, o.options.Workbook.Language = a.language, a.language
	o.options.Period = a.period
	if a.date != 0 {
		o.options.Date = cmp.Or(o.options.Date, a.date.Midnight())
	}
	a.noteUsualWeek(o, t)
	chart := func(path string, draw func(io.Writer, *timetable.Timetable, diagram.Options) error) error {
		return writeChart(a, path, []*timetable.Timetable{t}, func(w io.Writer, t *timetable.Timetable) error { return draw(w, t, o.options.Diagram) })
	}
	if err := cmp.Or(chart(o.platforms, diagram.WritePlatforms), chart(o.vehicles, diagram.WriteVehicles)); err != nil {
		return err
	}
	if err := a.add(o.paths, func() (atomicfile.Files, error) { return a.timetableFiles(o, t) }); err != nil {
		return err
	}
	if err := a.addShared(o.shared, t); err != nil {
		return err
	}
	return a.add([]string{o.workingLists}, func() (atomicfile.Files, error) { return working.Files(o.workingLists, t) })
}

// noteUsualWeek names the outputs that have no room for dates.
func (a *app) noteUsualWeek(o *outputs, t *timetable.Timetable) {
	paths := slices.DeleteFunc(slices.Concat(o.paths, []string{o.workingLists, o.platforms, o.vehicles}),
		func(path string) bool {
			extension := strings.ToLower(filepath.Ext(path))
			return path == "" || slices.Contains([]string{".csv", ".xlsx", ".zip", ".pb"}, extension)
		})
	if t.IsDated() && len(paths) > 0 {
		a.note("note: only the usual week is in %s; for one date, export it with --day",
			strings.Join(paths, ", "))
	}
}

// timetableFiles keeps the author's notes in a timetable that replaces the one that it came from.
func (a *app) timetableFiles(o *outputs, t *timetable.Timetable) (atomicfile.Files, error) {
	files, err := export.Files(o.paths, t, o.options)
	at := slices.IndexFunc(o.paths, func(path string) bool { return sameFile(path, a.timetablePath) })
	if err != nil || at < 0 {
		return files, err
	}
	path := o.paths[at]
	old, err := table.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rail, err := railway.New(t.Plan)
	if err != nil {
		return nil, err
	}
	annotated, keptAs, err := annotations.Files(rail, path, old, files[path])
	maps.Copy(files, annotated)
	a.timetableKeptAs = keptAs
	return files, err
}

// writeChart draws the first of some results, if a file is named.
func writeChart[T any](a *app, path string, results []T, draw func(io.Writer, T) error) error {
	switch {
	case path == "":
		return nil
	case !strings.EqualFold(filepath.Ext(path), ".svg"):
		return fmt.Errorf("cannot draw a chart as %s; give a name that ends in .svg", path)
	case len(results) == 0:
		return fmt.Errorf("there is nothing to draw in %s; choose other patterns or the other direction", path)
	}
	return a.add([]string{path}, func() (atomicfile.Files, error) {
		content, err := atomicfile.Render(func(w io.Writer) error { return draw(w, results[0]) })
		return atomicfile.Files{path: content}, err
	})
}
