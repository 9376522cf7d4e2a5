package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/plan"
)

func (a *app) headwaysCommand() *cobra.Command {
	var direction plan.Direction
	cmd := a.planCommand("headways PLAN", "Show the least gap between each two patterns, beside the rule of thumb",
		"  railtime headways examples/highspeed --direction out",
		func(_ *cobra.Command, p *plan.Plan, _ []string) error {
			matrix, err := headway.Gaps(p)
			if err != nil {
				return err
			}
			a.warnAll(matrix.Warnings)
			matrix.Gaps = slices.DeleteFunc(matrix.Gaps, func(gap headway.Gap) bool { return !slices.Contains(direction.Each(), gap.Direction) })
			return a.report(matrix, exitDone, func() { a.printGaps(matrix.Gaps) })
		})
	directionFlag(cmd, &direction, "show only this `direction`: out or in")
	return cmd
}

func (a *app) printGaps(gaps []headway.Gap) {
	a.printf("Least seconds between departures, for neither train to lose time:")
	rows := [][]string{{"direction", "leader", "follower", "from", "least_s", "rule_of_thumb_s", "what binds"}}
	for _, gap := range gaps {
		rows = append(rows, []string{
			string(gap.Direction), gap.Leader, gap.Follower, gap.Station, strconv.Itoa(gap.LeastS), strconv.Itoa(gap.RuleOfThumbS),
			strings.TrimSuffix(gap.Rule+", "+gap.Place+", "+gap.Block, ", "),
		})
	}
	a.printTable(rows)
}
