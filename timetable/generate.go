package timetable

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/model"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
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
	trains := 0
	for _, cut := range e.Cuts {
		trains += cut.Asked - cut.Kept
	}
	return fmt.Sprintf("no room was found for %d of the trains; ask for fewer, or allow cuts", trains)
}

// Generate makes a conflict-free timetable for a plan. Where the plan does not fit it keeps a
// train for as many requests as it can, then the most weight, and spreads those trains evenly.
//
// If ctx ends during the search, the result is the best valid timetable so far. If it ends
// before there is any, the error is that of ctx.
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
	days := byDay(requestsOf(p))
	for _, requests := range days {
		g.addDay(ctx, requests, options.TimeLimit/time.Duration(len(days)))
	}
	made := &g.made
	made.Timetable.Cuts = made.Cuts
	if made.Kept == 0 && made.Asked > 0 && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	trains, err := resolveOn(line, made.Timetable.Trains)
	if err != nil {
		return nil, err
	}
	if conflicts := check(line, trains); len(conflicts) > 0 {
		return nil, errDisagrees(conflicts[0])
	}
	if options.Strict && len(made.Cuts) > 0 {
		return nil, &CutError{made.Cuts}
	}
	return made, nil
}

func byDay(requests []Request) [][]Request {
	var days [][]Request
	for i, r := range requests {
		if i == 0 || r.Day != requests[i-1].Day {
			days = append(days, nil)
		}
		days[len(days)-1] = append(days[len(days)-1], r)
	}
	return days
}

type generation struct {
	line    *railway.Line
	model   *model.Model
	options Options
	made    Generated
	days    []generatedDay
}

type generatedDay struct {
	day    plan.Day
	demand solver.Demand
	result solver.Generated
}

// service finds the service of a pattern that validation has seen.
func (g *generation) service(pattern string, direction plan.Direction) *railway.Service {
	service, _ := g.line.Service(pattern, direction)
	return service
}

// addDay fits one day's trains around those of the days before it. A day that is the same
// problem as an earlier one gets the same timetable.
func (g *generation) addDay(ctx context.Context, requests []Request, limit time.Duration) {
	today := generatedDay{day: requests[0].Day, demand: solver.Demand{
		Line: g.model.Line, MaxExtra: g.line.Settings.MaxExtraS, Even: g.line.Settings.Spacing == plan.Even,
	}}
	for _, r := range requests {
		service := g.model.Service(g.service(r.Pattern, r.Direction), railway.WithAllowance)
		today.demand.Requests = append(today.demand.Requests, solver.Request{Service: service, Start: int(r.Window.Start), End: int(r.Window.End), Count: r.Asked})
	}
	today.demand.Fixed = g.inTheWay(today)
	if same := slices.IndexFunc(g.days, func(other generatedDay) bool {
		return len(today.demand.Fixed) == 0 && slices.Equal(other.demand.Requests, today.demand.Requests)
	}); same >= 0 {
		today.result = g.days[same].result
	} else {
		today.result = solver.Generate(ctx, today.demand, newControl(g.options.Seed, limit, g.options.Progress))
	}
	g.days = append(g.days, today)
	g.record(requests, today.result)
}

// inTheWay lists the trains of other days that are about during one day's hours.
func (g *generation) inTheWay(today generatedDay) []solver.Trip {
	from, until := today.demand.Hours()
	var trips []solver.Trip
	for _, other := range g.days {
		gap := int(other.day-today.day) * daySeconds
		for i, paths := range other.result.Paths {
			for _, path := range paths {
				for _, shift := range []int{gap, gap + weekSeconds} {
					if path[len(path)-1].Depart+shift > from && path[0].Arrive+shift < until {
						trips = append(trips, solver.Trip{Service: other.demand.Requests[i].Service, Path: path.Shifted(shift)})
					}
				}
			}
		}
	}
	return trips
}

func (g *generation) record(requests []Request, result solver.Generated) {
	made := &g.made
	var trains []Train
	for i, r := range requests {
		service := g.service(r.Pattern, r.Direction)
		for _, path := range result.Paths[i] {
			trains = append(trains, Train{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day, Calls: callsOf(g.line, service, path, 0)})
		}
		r.Kept = len(result.Paths[i])
		made.Asked, made.Kept, made.Weight = made.Asked+r.Asked, made.Kept+r.Kept, made.Weight+r.Kept*service.Weight
		if r.Kept < r.Asked {
			made.Cuts = append(made.Cuts, g.cut(r, service, result.Obstacles[i]))
		}
	}
	number(trains, func(t Train) *railway.Service { return g.service(t.Pattern, t.Direction) })
	made.Timetable.Trains = append(made.Timetable.Trains, trains...)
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
