package timetable

import (
	"context"
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/model"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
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
	line, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	if err := checkTimeLimit(options.TimeLimit); err != nil {
		return nil, err
	}
	g := &generation{
		line: line, model: model.New(line), options: options,
		made: Generated{Timetable: &Timetable{Plan: p}, Cuts: []Cut{}, Optimal: true, Warnings: append([]string{}, line.Warnings()...)},
	}
	if err := g.addDays(guard.Context(ctx), byDay(requestsOf(p, p.Weekly()))); err != nil {
		return nil, err
	}
	made := &g.made
	made.Timetable.Cuts = made.Cuts
	resolved, err := made.Timetable.on(line)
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
	line    *railway.Line
	model   *model.Model
	options Options
	made    Generated
	// days are those made so far. alone holds those that were solved with no other day in the way.
	days, alone []generatedDay
}

// service finds the service of a pattern that validation has seen.
func (g *generation) service(pattern string, direction plan.Direction) *railway.Service {
	service, _ := g.line.Service(pattern, direction)
	return service
}

func (g *generation) record(requests []Request, result solver.Generated) {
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

func (g *generation) cut(r Request, service *railway.Service, obstacle solver.Obstacle) Cut {
	switch obstacle.Rule {
	case solver.HeadwayRule:
		return Cut{r, RuleHeadway, g.line.Sections[obstacle.Place].Name}
	case solver.BlockRule:
		return Cut{r, RuleBlock, g.line.Sections[obstacle.Place].Name}
	case solver.SingleTrackRule:
		return Cut{r, RuleSingleTrack, g.line.Sections[obstacle.Place].Name}
	case solver.TrackRule:
		return Cut{r, RuleTrack, g.line.Stations[obstacle.Place].ID}
	case solver.ArrivalGapRule:
		return Cut{r, RuleArrivalGap, g.line.Stations[obstacle.Place].ID}
	default:
		return Cut{r, RuleSpacing, g.line.Stations[service.Calls[0].Station].ID}
	}
}
