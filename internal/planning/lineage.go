package planning

import (
	"context"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A lineage is one train through revisions and through the days of a week. A new one has no number yet.
type lineage struct{ number string }

// An ancestor is a train of an earlier timetable or of another day, which a day should keep.
type ancestor struct {
	*trains.Given
	*lineage
	vehicle int
}

func sameAncestors(a, b []ancestor) bool {
	return slices.EqualFunc(a, b, func(one, other ancestor) bool {
		return one.lineage == other.lineage && !IsChanged(one.Given, other.Given)
	})
}

// served is what a request got on one day, and should get on its other days too.
type served struct {
	trains []ancestor
	// formers are those that it had on that day, in an earlier timetable.
	formers  []ancestor
	obstacle generate.Obstacle
}

// solveWithHistory solves a day as a revision, if the earlier timetable or another day has trains for it.
func (g *generation) solveWithHistory(ctx context.Context, day *generatedDay, control model.Control) (err error) {
	demand := day.demand
	demand.SeeksConnections = g.earlier == nil || g.seeksConnections
	demand.TrialSteps = g.trialSteps
	ancestors := slices.Clone(day.formers)
	histories := make([]generate.History, len(day.requests))
	for i, r := range day.requests {
		histories[i].MayGrow = g.earlier == nil || g.mayGrow[r]
		first := g.served[r.onAnyDay()]
		if first != nil && (ancestors[i] == nil || sameAncestors(ancestors[i], first.formers)) {
			ancestors[i] = first.trains
			histories[i] = generate.History{IsFixed: true}
		}
		for _, own := range ancestors[i] {
			histories[i].Formers = append(histories[i].Formers, formerOf(own, g.service(r.Pattern, r.Direction)))
		}
		if g.earlier != nil || histories[i].IsFixed {
			demand.Histories = histories
		}
	}
	if day.result, err = generate.Solve(ctx, demand, control); err != nil {
		return err
	}
	day.lineages = nil
	for n, run := range day.result.Runs {
		own := &lineage{}
		if former := day.result.FormerOf[n]; former != model.Unpaired {
			own = ancestors[run.Owner][former].lineage
		}
		day.lineages = append(day.lineages, own)
	}
	for i, list := range g.trainsByRequest(day) {
		if key := day.requests[i].onAnyDay(); g.served[key] == nil {
			g.served[key] = &served{trains: list, formers: day.formers[i], obstacle: day.result.Obstacles[i]}
		}
	}
	return nil
}

func (g *generation) trainsByRequest(day *generatedDay) [][]ancestor {
	lists := make([][]ancestor, len(day.requests))
	for n, run := range day.result.Runs {
		if !run.IsBooked && !run.IsEmpty {
			lists[run.Owner] = append(lists[run.Owner], ancestor{
				Given: new(g.trainOf(run, day)), lineage: day.lineages[n],
			})
		}
	}
	return lists
}

// addDaysAlike makes the days so that each row has the same trains on all of its own. Where one day's works or
// booked trains move a train, the week is made again with that train where it had to go.
func (g *generation) addDaysAlike(ctx context.Context) error {
	const mostPasses = 4
	for pass := 1; ; pass++ {
		g.days = nil
		g.alone = nil
		g.week = week{}
		if err := g.addDays(ctx); err != nil {
			return err
		}
		if g.giveUpBerths() {
			continue
		}
		// Two rows that moved each other would change places for ever, if both changes were always shared.
		differing := g.shareChanges(pass > 1)
		if differing == nil {
			return nil
		}
		if pass >= mostPasses || ctx.Err() != nil {
			g.made.Warnings = append(g.made.Warnings, differing...)
			return nil
		}
	}
}

// shareChanges makes the last day that had to move a row's trains the model for the others. It names those rows.
// With firstOnly it takes the changes of the first such day, and no others.
func (g *generation) shareChanges(firstOnly bool) (warnings []string) {
	moved := map[Request][]ancestor{}
	for d := range g.days {
		day := &g.days[d]
		shares := !firstOnly || len(moved) == 0
		for i, list := range g.trainsByRequest(day) {
			r := day.requests[i]
			first := g.served[r.onAnyDay()]
			isShared := day.formers[i] == nil || sameAncestors(day.formers[i], first.formers)
			if !isShared || len(list) != len(first.trains) || sameAncestors(list, first.trains) {
				continue
			}
			if shares {
				moved[r.onAnyDay()] = list
			}
			warnings = append(warnings,
				fmt.Sprintf("%s %s %s: no times were found that suit all its days, so they differ",
					railway.OnDay(r.Day, r.Window.String()), r.Pattern, r.Direction))
		}
	}
	for key, list := range moved {
		g.served[key].trains = list
	}
	return warnings
}

// formerOf states an ancestor for the solver, on the route that its service now has.
func formerOf(train ancestor, service *railway.Service) generate.Former {
	former := generate.Former{Vehicle: train.vehicle, Departure: int(departureOn(train.Given, service))}
	stops := train.Stops()
	shared := sharedStops(stops, service)
	former.HasOtherStops = len(shared) != len(stops) || len(shared) != len(stopsOf(service))
	for _, stop := range shared {
		if stop.old > 0 && stop.call > 0 {
			former.Times = append(former.Times, generate.Timed{Call: stop.call, Time: int(stops[stop.old].Arrival)})
		}
		if stop.old < len(stops)-1 && stop.call < len(service.Links) {
			leaves := generate.Timed{Call: stop.call, Leaves: true, Time: int(stops[stop.old].Departure)}
			former.Times = append(former.Times, leaves)
		}
	}
	rail := service.Railway()
	isAt := func(call trains.Call, due railway.Call) bool { return call.Station == rail.Stations[due.Station].ID }
	if !former.HasOtherStops && slices.EqualFunc(train.Calls, service.Calls, isAt) {
		resolved := trains.NewTrain(train.Given, service, 0)
		former.Path = withPlainEnds(resolved.Trip(rail.Model()).Path, rail.Model().Service(service,
			railway.WithAllowance))
	}
	return former
}

// withPlainEnds takes out the time for which a vehicle waits on its track, which is planned again.
func withPlainEnds(path model.Path, service *model.Service) model.Path {
	last := len(path) - 1
	path[0].Arrive = path[0].Depart - service.Calls[0].Dwell
	path[last].Depart = path[last].Arrive + service.Calls[last].Dwell
	return path
}

func stopsOf(service *railway.Service) (calls []int) {
	for i, call := range service.Calls {
		if call.Stop {
			calls = append(calls, i)
		}
	}
	return calls
}

// A sharedStop is one of an old train's stops, and the call at which a service stops there too.
type sharedStop struct{ old, call int }

func sharedStops(stops []trains.Call, service *railway.Service) (shared []sharedStop) {
	ahead := stopsOf(service)
	for old, stop := range stops {
		at := slices.IndexFunc(ahead, func(call int) bool {
			return service.Railway().Stations[service.Calls[call].Station].ID == stop.Station
		})
		if at >= 0 {
			shared = append(shared, sharedStop{old, ahead[at]})
			ahead = ahead[at+1:]
		}
	}
	return shared
}

// departureOn is when an old train would leave the origin that its service now has.
func departureOn(train *trains.Given, service *railway.Service) plan.Time {
	stops := train.Stops()
	shared := sharedStops(stops, service)
	if shared == nil {
		return train.Calls[0].Departure
	}
	first := shared[0]
	if first.call == 0 {
		return stops[first.old].Departure
	}
	ideal := service.Railway().Model().Service(service, railway.WithAllowance).Unhindered(0)
	return stops[first.old].Departure - plan.Time(ideal[first.call].Depart)
}
