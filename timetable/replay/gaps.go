package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Gap is a setting that is too small at one station or section. The setting gaps = layout raises them all.
type Gap struct {
	// Setting is clearance_s, min_headway_s, platform_gap_s, arrival_gap_s, junction_gap_s or separation. It is block, with no seconds, for
	// single track on which the plan lets trains follow: its one token does not.
	Setting string `json:"setting"`
	Place   string `json:"place"`
	PlanS   int    `json:"plan_s"`
	NeededS int    `json:"needed_s"`
}

// String says the gap in one line.
func (g Gap) String() string {
	if g.Setting == "block" {
		return fmt.Sprintf("block: %s has one token, so it needs absolute", g.Place)
	}
	return fmt.Sprintf("%s: %s needs %d s, not %d", g.Setting, g.Place, g.NeededS, g.PlanS)
}

func shortGaps(rail *railway.Network) []Gap {
	needs, gaps := rail.Needs(), []Gap{}
	add := func(gap Gap) {
		if gap.PlanS < gap.NeededS {
			gaps = append(gaps, gap)
		}
	}
	for i, section := range rail.Sections {
		if add(Gap{"clearance_s", section.Name, section.ClearanceS, needs.ClearanceS[i]}); section.Single && !section.Absolute {
			gaps = append(gaps, Gap{Setting: "block", Place: section.Name})
		}
	}
	for i, station := range rail.Stations {
		add(Gap{"platform_gap_s", station.ID, station.PlatformGapS, needs.PlatformGapS[i]})
	}
	for i, station := range rail.Stations {
		add(Gap{"arrival_gap_s", station.ID, station.ArrivalGapS, needs.ArrivalGapS[i]})
	}
	for i, section := range rail.Sections {
		add(Gap{"min_headway_s", section.Name, section.HeadwayS, needs.HeadwayS[i]})
	}
	for i := range rail.Stations {
		add(Gap{"junction_gap_s", rail.Stations[i].ID, rail.Stations[i].JunctionS, needs.JunctionS[i]})
		for _, gap := range separations(rail, &rail.Stations[i], needs.Separations[i]) {
			add(gap)
		}
	}
	return gaps
}

func separations(rail *railway.Network, station *railway.Station, needs map[[2]railway.Move]int) (gaps []Gap) {
	move := func(m railway.Move) plan.Move {
		return plan.Move{Neighbour: rail.Stations[station.Links[m.Link].To].ID, Leaves: m.Leaves}
	}
	for pair, neededS := range needs {
		gap := Gap{"separation", fmt.Sprintf("%s, %v and then %v", station.ID, move(pair[0]), move(pair[1])), station.Separations[pair], neededS}
		if pair[0].Link != pair[1].Link && station.Links[pair[0].Link].Leaves == station.Links[pair[1].Link].Leaves {
			gap.PlanS = max(gap.PlanS, station.JunctionS)
		}
		gaps = append(gaps, gap)
	}
	slices.SortFunc(gaps, func(a, b Gap) int { return strings.Compare(a.Place, b.Place) })
	return gaps
}
