package timetable

import (
	"context"
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Options steer [Generate]. The zero value suits most plans.
type Options struct {
	// Strict refuses to cut: a plan that does not fit gives a [*CutError].
	Strict bool
	// Seed picks one of many equally good searches.
	Seed uint64
	// TimeLimit, if set, lets the search go on for that long in place of its fixed number of steps.
	TimeLimit time.Duration
	// Progress, if set, is called now and then, from the caller's goroutine.
	Progress func(Progress)
}

// Generated is the result of [Generate].
type Generated struct {
	Timetable *Timetable `json:"-"`
	Cuts      []Cut      `json:"cuts"`
	// Asked and Kept count trains. Weight sums the pattern weights of those kept.
	Asked  int `json:"asked"`
	Kept   int `json:"kept"`
	Weight int `json:"weight"`
	// No valid timetable keeps more than MostTrains, or more weight than MostWeight.
	MostTrains int `json:"most_trains"`
	MostWeight int `json:"most_weight"`
	// Optimal is true where it is proven that none serves more requests or keeps more weight.
	Optimal  bool     `json:"optimal"`
	Warnings []string `json:"warnings"`
}

// A CutError is the answer under [Options.Strict] when the search cannot fit every train.
type CutError struct {
	Cuts []Cut
}

func (e *CutError) Error() string {
	missing := 0
	for _, cut := range e.Cuts {
		missing += cut.Asked - cut.Kept
	}
	return fmt.Sprintf("no room was found for %d of the trains; ask for fewer, or allow cuts", missing)
}

// Generate makes a conflict-free timetable for a plan. Where the plan does not fit it keeps a
// train for as many requests as it can, then the most weight, and spreads those trains evenly.
//
// If ctx ends during the search, the result is the best valid timetable so far. If it ends
// too soon for every day to be laid out within a moment, the error is that of ctx.
func Generate(ctx context.Context, p *plan.Plan, options Options) (*Generated, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	if err := checkTimeLimit(options.TimeLimit); err != nil {
		return nil, err
	}
	g := &generation{
		rail: rail, model: rail.Model(), options: options,
		made: Generated{Timetable: &Timetable{Plan: p}, Cuts: []Cut{}, Optimal: true, Warnings: append([]string{}, rail.Warnings()...)},
	}
	if err := g.addDays(guard.Context(ctx), byDay(requestsOf(p, p.Weekly()))); err != nil {
		return nil, err
	}
	made := &g.made
	made.Timetable.Cuts = made.Cuts
	resolved, err := made.Timetable.on(rail)
	if err != nil {
		return nil, err
	}
	if conflicts := check(resolved); len(conflicts) > 0 {
		return nil, errDisagrees(conflicts[0])
	}
	if options.Strict && len(made.Cuts) > 0 {
		return nil, &CutError{made.Cuts}
	}
	return made, nil
}

type generation struct {
	rail    *railway.Network
	model   *railway.Model
	options Options
	made    Generated
	// days are those made so far. alone holds those that were solved with no other day in the way.
	days, alone []generatedDay
}

// service finds the service of a pattern that validation has seen.
func (g *generation) service(pattern string, direction plan.Direction) *railway.Service {
	service, _ := g.rail.Service(pattern, direction)
	return service
}

func (g *generation) record(requests []Request, result generate.Result) {
	made := &g.made
	var day []Train
	for i, r := range requests {
		service := g.service(r.Pattern, r.Direction)
		for _, path := range result.Paths[i] {
			day = append(day, Train{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day, Calls: callsOf(trains.CallsOf(service, path, 0))})
		}
		r.Kept = len(result.Paths[i])
		made.Asked, made.Kept, made.Weight = made.Asked+r.Asked, made.Kept+r.Kept, made.Weight+r.Kept*service.Weight
		if r.Kept < r.Asked {
			made.Cuts = append(made.Cuts, g.cut(r, service, result.Obstacles[i]))
		}
	}
	number(day, func(t Train) *railway.Service { return g.service(t.Pattern, t.Direction) })
	made.Timetable.Trains = append(made.Timetable.Trains, day...)
	made.MostTrains, made.MostWeight = made.MostTrains+result.MostTrains, made.MostWeight+result.MostWeight
	made.Optimal = made.Optimal && result.Optimal
}

func (g *generation) cut(r Request, service *railway.Service, obstacle finder.Obstacle) Cut {
	station := &g.rail.Stations[service.Calls[obstacle.Call].Station]
	switch obstacle.Rule {
	case finder.HeadwayRule:
		return Cut{r, RuleHeadway, g.rail.Sections[service.Section(obstacle.Call)].Name}
	case finder.BlockRule:
		return Cut{r, RuleBlock, g.rail.Sections[service.Section(obstacle.Call)].Name}
	case finder.SingleTrackRule:
		return Cut{r, RuleSingleTrack, g.rail.Sections[service.Section(obstacle.Call)].Name}
	case finder.TrackRule:
		return Cut{r, RuleTrack, station.ID}
	case finder.MoveRule:
		return Cut{r, moveRule(station, railway.MoveOf(obstacle.Own), railway.MoveOf(obstacle.Other)), station.ID}
	default:
		return Cut{r, RuleSpacing, station.ID}
	}
}

// moveRule names the rule that keeps two moves furthest apart, in either order.
func moveRule(station *railway.Station, one, other railway.Move) Rule {
	rule, longest := RuleArrivalGap, 0
	for _, pair := range [][2]railway.Move{{one, other}, {other, one}} {
		arrivalS, junctionS := station.GapS(pair[0], pair[1])
		if arrivalS > longest {
			rule, longest = RuleArrivalGap, arrivalS
		}
		if junctionS > longest {
			rule, longest = RuleJunction, junctionS
			if _, given := station.Separations[pair]; given {
				rule = RuleSeparation
			}
		}
	}
	return rule
}
