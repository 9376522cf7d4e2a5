package main

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/plan"
)

func (a *app) headwaysCommand() *cobra.Command {
	var (
		direction               plan.Direction
		leader, follower, chart string
	)
	cmd := a.planCommand("headways PLAN", "Show the least gap between each two patterns, beside the rule of thumb",
		"  railtime headways examples/highspeed --direction out\n  railtime headways examples/hills --leader local --follower express -o stairway.svg",
		func(_ *cobra.Command, p *plan.Plan, _ []string) error {
			matrix, err := headway.Gaps(p)
			if err := cmp.Or(err, knownPattern(p, leader), knownPattern(p, follower)); err != nil {
				return err
			}
			a.warnAll(matrix.Warnings)
			matrix.Gaps = slices.DeleteFunc(matrix.Gaps, func(gap headway.Gap) bool {
				return !slices.Contains(direction.Each(), gap.Direction) || gap.Leader != cmp.Or(leader, gap.Leader) || gap.Follower != cmp.Or(follower, gap.Follower)
			})
			if err := writeChart(a, chart, matrix.Gaps, func(w io.Writer, first headway.Gap) error { return diagram.WriteStairway(w, p, first) }); err != nil {
				return err
			}
			return a.report(matrix, exitDone, func() { a.printGaps(matrix.Gaps) })
		})
	cmd.Flags().StringVarP(&chart, "output", "o", "", "draw the first pair's blocking times in this .svg `FILE`")
	cmd.Flags().StringVar(&leader, "leader", "", "show only pairs with this `pattern` ahead")
	cmd.Flags().StringVar(&follower, "follower", "", "show only pairs with this `pattern` behind")
	parsedFlag(cmd, &direction, plan.ParseDirection, "direction", "show only this `direction`: out or in")
	return cmd
}

func (a *app) printGaps(gaps []headway.Gap) {
	a.printf("Least seconds between departures, for neither train to lose time:")
	rows := [][]string{{"direction", "leader", "follower", "from", "least_s", "rule_of_thumb_s", "what binds"}}
	for _, gap := range gaps {
		rows = append(rows, []string{
			string(gap.Direction), gap.Leader, strings.TrimSpace(gap.Follower + " " + string(gap.FollowerDirection)), gap.Station, strconv.Itoa(gap.LeastS), strconv.Itoa(gap.RuleOfThumbS),
			strings.TrimSuffix(gap.Rule+", "+gap.Place+", "+gap.Block, ", "),
		})
	}
	a.printTable(rows)
}
