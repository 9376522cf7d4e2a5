package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

type runtimesReport struct {
	Journeys []headway.Journey      `json:"journeys"`
	Stations []string               `json:"stations"`
	NonStopS map[string][][]float64 `json:"non_stop_s,omitempty"` // by train type
}

// widestTable is the most stations for which the non-stop table is shown without being asked for.
const widestTable = 12

func (a *app) runtimesCommand() *cobra.Command {
	var (
		pattern, chart string
		direction      plan.Direction
		nonStop        bool
	)
	cmd := a.planCommand("runtimes PLAN", "Show each pattern's running times, and the station-to-station table",
		"  railtime runtimes examples/highspeed --pattern P0\n  railtime runtimes examples/hills --pattern express -o speed.svg",
		func(_ *cobra.Command, p *plan.Plan, _ []string) error {
			journeys, err := headway.RunningTimes(p)
			if err != nil {
				return err
			}
			if err := knownPattern(p, pattern); err != nil {
				return err
			}
			report := runtimesReport{NonStopS: map[string][][]float64{}, Journeys: slices.DeleteFunc(journeys, func(j headway.Journey) bool {
				return pattern != "" && j.Pattern != pattern || !slices.Contains(direction.Each(), j.Direction)
			})}
			for _, station := range p.Stations {
				report.Stations = append(report.Stations, station.ID)
			}
			for _, train := range p.Trains {
				if !nonStop && len(p.Stations) > widestTable {
					break
				}
				if report.NonStopS[train.ID], err = headway.NonStop(p, train.ID); err != nil {
					return err
				}
			}
			if err := writeChart(a, chart, report.Journeys, func(w io.Writer, first headway.Journey) error {
				return diagram.WriteSpeedChart(w, p, first.Pattern, first.Direction)
			}); err != nil {
				return err
			}
			return a.report(report, exitDone, func() { a.printRuntimes(p, report) })
		})
	cmd.Flags().StringVarP(&chart, "output", "o", "", "draw the first journey's speed over distance in this .svg `FILE`")
	cmd.Flags().StringVar(&pattern, "pattern", "", "show only the pattern with this `ID`")
	parsedFlag(cmd, &direction, plan.ParseDirection, "direction", "show only this `direction`: out or in")
	cmd.Flags().BoolVar(&nonStop, "non-stop", false, fmt.Sprintf("show the station-to-station table for more than %d stations too", widestTable))
	return cmd
}

func knownPattern(p *plan.Plan, id string) error {
	var ids []string
	for _, pattern := range p.Patterns {
		ids = append(ids, pattern.ID)
	}
	if id != "" && !slices.Contains(ids, id) {
		return fmt.Errorf("there is no pattern %q; %s", id, suggest.Remedy(id, ids))
	}
	return nil
}

func (a *app) printRuntimes(p *plan.Plan, report runtimesReport) {
	for _, journey := range report.Journeys {
		a.printf("%s %s: %s", journey.Pattern, journey.Direction, duration(journey.TotalS))
		rows := [][]string{{"from", "to", "km", "physics_s", "planned_s", "then"}}
		for _, leg := range journey.Legs {
			then := fmt.Sprintf("passes; a hold costs %d s", leg.HoldS)
			if leg.Stops {
				then = fmt.Sprintf("stops %d s", leg.DwellS)
			}
			rows = append(rows, []string{leg.From, leg.To, fmt.Sprintf("%.2f", leg.Km), fmt.Sprintf("%.1f", leg.PhysicsS), strconv.Itoa(leg.PlannedS), then})
		}
		a.printTable(rows)
	}
	for _, train := range p.Trains {
		if report.NonStopS[train.ID] == nil {
			continue
		}
		a.printf("%s, seconds non-stop from row to column:", train.ID)
		rows := [][]string{append([]string{""}, report.Stations...)}
		for from, times := range report.NonStopS[train.ID] {
			row := []string{report.Stations[from]}
			for _, seconds := range times {
				if row = append(row, fmt.Sprintf("%.1f", seconds)); seconds < 0 {
					row[len(row)-1] = "stalls"
				}
			}
			rows = append(rows, row)
		}
		a.printTable(rows)
	}
}
