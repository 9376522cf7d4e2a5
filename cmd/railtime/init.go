package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// blankFlags answer the questions of init --blank beforehand.
type blankFlags struct {
	isAsked                          bool
	name, stations, track, trainType string
}

func (a *app) initCommand() *cobra.Command {
	var example string
	var blank blankFlags
	cmd := &cobra.Command{
		Use: "init PATH", Short: "Write a plan to start from, as a folder of CSV or a workbook", Args: namedArgs,
		Example: `  railtime init myline.xlsx --blank
  railtime init myline.xlsx --blank --name "My line" --stations stations.csv --track single
  railtime init myline --example metro`,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := args[0]
		a.warnOfUnused(cmd, flagNeed{[]string{"name", "stations", "track", "train"}, blank.isAsked, "--blank"})
		if entries, err := os.ReadDir(path); len(entries) > 0 || err != nil && !os.IsNotExist(err) {
			return fmt.Errorf("%s is already there; give a new name, or an empty folder", path)
		}
		if blank.isAsked {
			return a.writeBlank(cmd, blank, path)
		}
		p, err := examples.Plan(example)
		if err != nil {
			return err
		}
		return a.writeStart(path, planedit.ToStartFrom(p), func() {
			a.printf("Wrote the %s example to %s.", example, path)
		})
	}
	flags := cmd.Flags()
	flags.StringVar(&example, "example", "southern", "the `name` of the example: "+strings.Join(examples.Names(), ", "))
	flags.BoolVar(&blank.isAsked, "blank", false,
		"start a line of your own; it asks for what the next flags do not give")
	flags.StringVar(&blank.name, "name", "", "the line's `name`")
	flags.StringVar(&blank.stations, "stations", "", "a `FILE` with a station's name and kilometre on each row")
	flags.StringVar(&blank.track, "track", "", "the `kind` of line: single or double")
	flags.StringVar(&blank.trainType, "train", "",
		"a ready train `type`: railcar (the default), commuter, express, metro, highspeed or freight")
	cmd.MarkFlagsMutuallyExclusive("blank", "example")
	return cmd
}

func (a *app) writeStart(path string, p *plan.Plan, sayWhat func()) error {
	if err := a.addNewPlan(path, p); err != nil {
		return err
	}
	return a.report(map[string]string{"plan": path}, exitDone, func() {
		a.names = nil // this says it
		sayWhat()
		a.printf("Edit it, then run:\n  railtime generate %s -o timetable.xlsx -o timetable.svg", path)
	})
}

func (a *app) writeBlank(cmd *cobra.Command, given blankFlags, path string) error {
	line, err := a.askForLine(bufio.NewScanner(cmd.InOrStdin()), given)
	if err != nil {
		return err
	}
	line.Name = cmp.Or(line.Name, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	p, err := planedit.Blank(line, a.say())
	if err != nil {
		return err
	}
	return a.writeStart(path, p, func() {
		a.printf("Wrote a plan with %s to %s.", count(len(p.Stations), "station"), path)
		a.printf("%s: %s.", p.Trains[0].ID, planedit.ReadyType{TrainType: p.Trains[0]}.Assumptions(a.say()))
	})
}

// askForLine takes an empty answer for the default.
func (a *app) askForLine(answers *bufio.Scanner, given blankFlags) (line planedit.Line, err error) {
	nextLine := func() string {
		answers.Scan()
		return strings.TrimSpace(answers.Text())
	}
	line = planedit.Line{Name: given.name, TrainType: given.trainType}
	if line.Name == "" {
		a.note("What is the name of the line?")
		line.Name = nextLine()
	}
	if given.stations != "" {
		line.Stations, err = stationsIn(given.stations)
	} else {
		a.note("Paste the stations, each with its name and its kilometre. End with an empty line.")
		for row := nextLine(); row != ""; row = nextLine() {
			line.Stations += row + "\n"
		}
	}
	if line.Stations == "" && err == nil {
		a.warn("no station was given, so the plan has A and B, 10 km apart")
		line.Stations = "A 0\nB 10"
	}
	if given.track == "" && err == nil {
		a.note("Is the line single or double track? Press Enter for double.")
		given.track = cmp.Or(nextLine(), "double")
	}
	if err != nil {
		return line, err
	}
	track, err := table.ParseChoice(given.track, "single", "double")
	line.IsSingle = track == "single"
	return line, err
}

// stationsIn reads a CSV file or a workbook, and returns its rows as a spreadsheet would copy them.
func stationsIn(path string) (rows string, _ error) {
	content, err := table.ReadFile(path)
	if err != nil {
		return "", err
	}
	var problems table.Problems
	grid := table.Read(path, "stations", content, table.Schema{}, &problems)
	if grid == nil || len(grid.Lines) == 0 {
		return "", errors.New(path + " has no stations that can be read; give a CSV file or a workbook")
	}
	for _, line := range grid.Lines {
		rows += strings.Join(line.Cells, "\t") + "\n"
	}
	return rows, nil
}
