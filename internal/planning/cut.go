package planning

import (
	"strconv"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/plan"
)

// A Cut is a request that kept fewer trains than it asked for. Package timetable documents its parts.
type Cut struct {
	Request
	Rule   check.Rule
	Place  string
	Remedy Remedy
	// Against is a pattern, or the number of a booked train that has none.
	Against string
}

// A Remedy is one change to a plan.
type Remedy struct {
	Setting, Value      string
	TrackAt             string
	Direction           plan.Direction
	SidingAt, VehicleOf string
}

func (g *generation) remedy(found generate.Remedy) Remedy {
	switch found.Kind {
	case generate.NoRemedy:
		return Remedy{}
	case generate.Uneven:
		return Remedy{Setting: "spacing", Value: string(plan.Dense)}
	case generate.RunEmpty:
		return Remedy{Setting: "empty_runs", Value: "yes"}
	case generate.OneMoreVehicle:
		return Remedy{VehicleOf: g.rail.Plan.Trains[found.Place].ID}
	case generate.OneMoreSiding:
		return Remedy{SidingAt: g.rail.Stations[found.Place].ID}
	case generate.OneMoreTrack:
		return Remedy{
			TrackAt:   g.rail.Stations[found.Place].ID,
			Direction: g.rail.Stations[found.Place].Uses[found.Value],
		}
	default:
		return Remedy{Value: strconv.Itoa(found.Value), Setting: map[generate.RemedyKind]string{
			generate.LongerJourneys: "max_extra_s", generate.ShorterHeadway: "min_headway_s",
			generate.ShorterPlatformGap: "platform_gap_s", generate.ShorterClearance: "clearance_s",
		}[found.Kind]}
	}
}

func (g *generation) cut(r Request, service *railway.Service, obstacle generate.Obstacle) Cut {
	station := &g.rail.Stations[service.Calls[obstacle.Call].Station]
	cut := Cut{Request: r, Rule: check.RuleSpacing, Place: station.ID, Remedy: g.remedy(obstacle.Remedy)}
	shortage := obstacle.Shortage
	onSection := map[finder.Rule]check.Rule{
		finder.HeadwayRule:     check.RuleHeadway,
		finder.BlockRule:       check.RuleBlock,
		finder.SingleTrackRule: check.RuleSingleTrack,
		finder.ClosureRule:     check.RuleClosure,
	}
	switch {
	case cut.Remedy.SidingAt != "":
		cut.Rule = check.RuleSidings
		cut.Place = cut.Remedy.SidingAt
	case cut.Remedy.VehicleOf == "" && shortage != nil && shortage.IsOfRoom:
		cut.Rule = check.RuleSidings
		cut.Place = g.rail.Stations[shortage.Station].ID
	case cut.Remedy.VehicleOf != "" || shortage != nil:
		cut.Rule = check.RuleFleet
		cut.Place = g.rail.Stations[service.Calls[0].Station].ID
	case onSection[obstacle.Rule] != "":
		cut.Rule = onSection[obstacle.Rule]
		cut.Place = g.rail.Sections[service.Section(obstacle.Call)].Name
	case obstacle.Rule == finder.TrackRule:
		cut.Rule = check.RuleTrack
	case obstacle.Rule == finder.MoveRule:
		cut.Rule = moveRule(station, railway.MoveOf(obstacle.Own), railway.MoveOf(obstacle.Other))
	}
	if !cut.Rule.IsOfVehicles() && obstacle.Against != nil {
		cut.Against = g.nameOf(obstacle.Against)
	}
	return cut
}

// nameOf is empty for an empty run of another day.
func (g *generation) nameOf(service *model.Service) string {
	if pattern := g.services[service].Pattern; pattern != "" {
		return pattern
	}
	for _, run := range g.booked {
		if run.terms.Service == service {
			return run.Number
		}
	}
	return ""
}

// moveRule names the rule that keeps two moves furthest apart, in either order.
func moveRule(station *railway.Station, one, other railway.Move) check.Rule {
	rule := check.RuleArrivalGap
	longest := 0
	for _, pair := range [][2]railway.Move{{one, other}, {other, one}} {
		arrivalS, junctionS := station.GapS(pair[0], pair[1])
		if arrivalS > longest {
			rule = check.RuleArrivalGap
			longest = arrivalS
		}
		if junctionS > longest {
			rule = check.RuleJunction
			longest = junctionS
			if _, given := station.Separations[pair]; given {
				rule = check.RuleSeparation
			}
		}
	}
	return rule
}
