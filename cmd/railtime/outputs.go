package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/working"
	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// outputs are the -o flags of a command that writes a timetable, and the options of their formats.
type outputs struct {
	paths        []string
	workingLists string
	options      export.Options
}

func (a *app) addOutputs(cmd *cobra.Command, o *outputs) {
	cmd.Flags().StringArrayVarP(&o.paths, "output", "o", nil, "write this `FILE`: .xlsx, .csv, .svg, .html, .sml, .cpn, .xml or .zip; repeats")
	cmd.Flags().StringVar(&o.workingLists, "working-lists", "", "write each station's working list into this `DIR`")
	parsedFlag(cmd, &o.options.Diagram.Direction, plan.ParseDirection, "draw", "draw only this `direction` in the train graph: out, in or both")
	a.addCPNFlags(cmd, &o.options.CPN)
	cmd.PreRunE = func(_ *cobra.Command, args []string) error {
		for _, path := range o.paths {
			if err := errors.Join(export.CheckName(path), keepsPlan(path, args[0])); err != nil {
				return err
			}
		}
		return nil
	}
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

func sameFile(one, other string) bool {
	first, firstErr := os.Stat(one)
	second, secondErr := os.Stat(other)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// keepsPlan refuses an output that would replace the plan, or pass for one of its tables.
func keepsPlan(path, planPath string) error {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".csv"), ".xlsx")
	isTable := slices.Contains(strings.Fields("stations sections trains patterns frequency settings times profile traction"), name)
	if sameFile(path, planPath) || isTable && sameFile(filepath.Dir(path), planPath) {
		return fmt.Errorf("%s is part of the plan; give the output another name", path)
	}
	return nil
}

func (o *outputs) write(t *timetable.Timetable) error {
	err := export.WriteFiles(o.paths, t, o.options)
	if err == nil && o.workingLists != "" {
		_, err = working.WriteDir(o.workingLists, t)
	}
	return err
}

func (o *outputs) written() []string { return append(slices.Clone(o.paths), o.workingLists) }

// writeChart draws the first of some results, if a file is named.
func writeChart[T any](path string, results []T, draw func(io.Writer, T) error) error {
	switch {
	case path == "":
		return nil
	case !strings.EqualFold(filepath.Ext(path), ".svg"):
		return fmt.Errorf("cannot draw a chart as %s; give a name that ends in .svg", path)
	case len(results) == 0:
		return fmt.Errorf("there is nothing to draw in %s; choose other patterns or the other direction", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return draw(w, results[0]) })
}

func (a *app) printWritten(paths ...string) {
	if paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" }); len(paths) > 0 {
		a.printf("Wrote %s.", strings.Join(paths, ", "))
	}
}
