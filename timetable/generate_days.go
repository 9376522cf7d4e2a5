package timetable

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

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

type generatedDay struct {
	day    plan.Day
	demand generate.Demand
	result generate.Result
}

// graceAfterCancel is how long the days that are not yet laid out may take, once a search is broken off.
const graceAfterCancel = 400 * time.Millisecond

// addDays fits each day's trains around those of the days before it.
func (g *generation) addDays(ctx context.Context, days [][]Request) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	grace, end := context.WithCancel(context.WithoutCancel(ctx))
	defer end()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(graceAfterCancel, end) })()
	deadline := time.Now().Add(g.options.TimeLimit)
	for i, requests := range days {
		solve := func(demand generate.Demand) (generate.Result, error) {
			control := newControl(g.options.Seed, 0, g.options.Progress)
			if control.Grace = grace; g.options.TimeLimit > 0 {
				control.Deadline = time.Now().Add(time.Until(deadline) / time.Duration(len(days)-i))
			}
			return generate.Solve(ctx, demand, control)
		}
		today := generatedDay{day: requests[0].Day, demand: g.demandOf(requests)}
		// A day that tomorrow asks for again is made so that it can follow itself.
		tomorrow := days[(i+1)%len(days)]
		again := today.day == 0 || tomorrow[0].Day == today.day%7+1 && slices.Equal(g.demandOf(tomorrow).Requests, today.demand.Requests)
		if err := g.solveDay(&today, again && (today.day != 0 || g.rail.Settings.Repeats != plan.Once), solve); err != nil {
			return err
		}
		g.days = append(g.days, today)
		g.record(requests, today.result)
	}
	return nil
}

func (g *generation) demandOf(requests []Request) generate.Demand {
	demand := generate.Demand{Network: g.model.Network, MaxExtra: g.rail.Settings.MaxExtraS, Even: g.rail.Settings.Spacing == plan.Even}
	for _, r := range requests {
		service := g.model.Service(g.service(r.Pattern, r.Direction), railway.WithAllowance)
		demand.Requests = append(demand.Requests, generate.Request{Service: service, Start: int(r.Window.Start), End: int(r.Window.End), Count: r.Asked})
	}
	return demand
}

// solveDay gives a day the timetable of another that asks for the same, wherever that fits.
func (g *generation) solveDay(today *generatedDay, repeats bool, solve func(generate.Demand) (generate.Result, error)) (err error) {
	fixed := g.inTheWay(*today)
	same := slices.IndexFunc(g.alone, func(other generatedDay) bool { return slices.Equal(other.demand.Requests, today.demand.Requests) })
	if same < 0 && (repeats || len(fixed) == 0) {
		alone := *today
		if repeats {
			alone.demand.Period = int(trains.Day)
		}
		if alone.result, err = solve(alone.demand); err != nil {
			return err
		}
		same, g.alone = len(g.alone), append(g.alone, alone)
	}
	if same >= 0 && g.alone[same].fitsAmong(fixed) {
		today.result = g.alone[same].result
		return nil
	}
	today.demand.Fixed = fixed
	today.result, err = solve(today.demand)
	return err
}

func (d *generatedDay) trips(shift int) (trips []model.Trip) {
	for i, paths := range d.result.Paths {
		for _, path := range paths {
			trips = append(trips, model.Trip{Service: d.demand.Requests[i].Service, Path: path.Shifted(shift)})
		}
	}
	return trips
}

func (d *generatedDay) fitsAmong(others []model.Trip) bool {
	if len(others) == 0 {
		return true
	}
	vacancies := finder.NewVacancies(d.demand.Network, others, 0)
	return !slices.ContainsFunc(d.trips(0), func(trip model.Trip) bool { return !vacancies.Fits(trip) })
}

// inTheWay lists the trains of other days that are about during one day's hours.
func (g *generation) inTheWay(today generatedDay) (trips []model.Trip) {
	from, until := today.demand.Hours()
	for _, other := range g.days {
		shifts := []int{int(other.day-today.day) * int(trains.Day)}
		if g.rail.Settings.Repeats != plan.Once {
			shifts = append(shifts, shifts[0]+int(trains.Week))
		}
		for _, shift := range shifts {
			trips = append(trips, slices.DeleteFunc(other.trips(shift), func(trip model.Trip) bool {
				return trip.Path[len(trip.Path)-1].Depart <= from || trip.Path[0].Arrive >= until
			})...)
		}
	}
	return trips
}
