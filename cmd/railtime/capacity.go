package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/capacity"
)

func (a *app) capacityCommand() *cobra.Command {
	return a.timetableCommand("capacity PLAN TIMETABLE", "Show how full each section is (UIC 406), and how many more trains would fit",
		"  railtime capacity examples/southern timetable.xlsx",
		func(cmd *cobra.Command, t *timetable.Timetable, _ []string) error {
			report, err := capacity.Measure(cmd.Context(), a.chosenDay(t))
			if err != nil {
				return err
			}
			return a.report(report, exitDone, func() { a.printCapacity(windowsOf(report), report) })
		})
}

// A windowTable has a column for each window, and takes its cells row by row.
type windowTable [][]string

func newWindowTable(windows []plan.Window) windowTable {
	header := []string{"from"}
	for _, window := range windows {
		header = append(header, window.Start.String()[:len("00:00")])
	}
	return windowTable{header}
}

func (t *windowTable) add(row, cell string) {
	if last := (*t)[len(*t)-1]; len(last) == len((*t)[0]) {
		*t = append(*t, []string{row})
	}
	(*t)[len(*t)-1] = append((*t)[len(*t)-1], cell)
}

func (a *app) printCapacity(windows []plan.Window, report *capacity.Report) {
	occupancy, room := newWindowTable(windows), newWindowTable(windows)
	for _, o := range report.Occupancy {
		name := fmt.Sprint(o.Section, " ", a.say().T(string(o.Direction)))
		if o.Track > 0 {
			name += fmt.Sprint(", track ", o.Track)
		}
		occupancy.add(name, fmt.Sprintf("%.0f%%", o.Percent))
	}
	for _, r := range report.Room {
		room.add(fmt.Sprint(r.Pattern, " ", a.say().T(string(r.Direction))), strconv.Itoa(r.More))
	}
	a.printf("Occupancy, with the trains pushed together:")
	a.printTable(occupancy)
	if b := report.Bottleneck; b != nil {
		a.printf("The bottleneck is %s (%s) in %v: %s take %.0f%% of the time.", b.Section, b.Direction, b.Window, count(b.Trains, "train"), b.Percent)
	}
	a.printf("More trains that would fit, one pattern at a time:")
	a.printTable(room)
}

func windowsOf(report *capacity.Report) (windows []plan.Window) {
	for _, o := range report.Occupancy {
		if slices.Contains(windows, o.Window) {
			break
		}
		windows = append(windows, o.Window)
	}
	return windows
}
