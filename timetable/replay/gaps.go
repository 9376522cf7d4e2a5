package replay

import (
	"fmt"

	"github.com/railtime/railtime/internal/railway"
)

// A Gap is a setting that is too small at one station or section. The setting gaps = layout raises them all.
type Gap struct {
	// Setting is clearance_s, platform_gap_s or arrival_gap_s. It is block, with no seconds, for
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
	return gaps
}
