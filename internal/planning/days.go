package planning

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

type generatedDay struct {
	day      plan.Day
	requests []Request
	bookings []*railway.Booking
	demand   generate.Demand
	result   generate.Result
}

// graceAfterCancel is how long the days that are not yet laid out may take, once a search is broken off.
const graceAfterCancel = 400 * time.Millisecond

// addDays fits each day's trains around those of the days before it.
func (g *generation) addDays(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	grace, end := context.WithCancel(context.WithoutCancel(ctx))
	defer end()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(graceAfterCancel, end) })()
	deadline := time.Now().Add(g.options.TimeLimit)
	days := g.demands()
	for i, today := range days {
		solve := func(demand generate.Demand) (generate.Result, error) {
			control := model.Control{Seed: g.options.Seed, Report: g.options.Report, Grace: grace}
			if g.options.TimeLimit > 0 {
				control.Deadline = time.Now().Add(time.Until(deadline) / time.Duration(len(days)-i))
			}
			return generate.Solve(ctx, demand, control)
		}
		// A day that tomorrow asks for again is made so that it can follow itself.
		tomorrow := &days[(i+1)%len(days)]
		again := today.day == 0 || (tomorrow.day == today.day%7+1 && today.asksAs(tomorrow))
		standsAlone := today.day == 0 && g.rail.Settings.Repeats == plan.Once
		if err := g.solveDay(&today, again && !standsAlone, solve); err != nil {
			return err
		}
		g.days = append(g.days, today)
		g.record(&today)
	}
	return nil
}

func (d *generatedDay) asksAs(other *generatedDay) bool {
	return slices.Equal(d.demand.Requests, other.demand.Requests) && slices.Equal(d.bookings, other.bookings) &&
		slices.EqualFunc(d.demand.Fixed[:d.demand.Booked], other.demand.Fixed[:d.demand.Booked],
			func(a, b model.Trip) bool { return slices.Equal(a.Path, b.Path) })
}

// solveDay gives a day the timetable of another that asks for the same, wherever that fits.
func (g *generation) solveDay(
	today *generatedDay, repeats bool, solve func(generate.Demand) (generate.Result, error),
) (err error) {
	others := g.inTheWay(today)
	same := slices.IndexFunc(g.alone, func(other generatedDay) bool { return today.asksAs(&other) })
	if same < 0 && (repeats || len(others) == 0) {
		alone := *today
		if repeats {
			alone.demand.Period = int(trains.Day)
		}
		if alone.result, err = solve(alone.demand); err != nil {
			return err
		}
		same = len(g.alone)
		g.alone = append(g.alone, alone)
	}
	if same >= 0 && (today.day == 0 || g.alone[same].suits(today, others)) {
		today.result = g.alone[same].result
		return nil
	}
	today.demand.Fixed = append(today.demand.Fixed, others...)
	today.result, err = solve(today.demand)
	return err
}

// trips leaves out the booked trains.
func (d *generatedDay) trips(shift int) (trips []model.Trip) {
	for i, found := range d.result.Trains {
		for _, train := range found {
			trips = append(trips, model.Trip{Service: d.demand.Requests[i].Service, Path: train.Path.Shifted(shift)})
		}
	}
	return trips
}

// suits reports whether a day's trains could run on another, which has its own works and neighbours.
func (d *generatedDay) suits(today *generatedDay, others []model.Trip) bool {
	vacancies := finder.NewVacancies(d.demand.Network, others, 0)
	vacancies.Close(today.demand.Closures, today.demand.TrackClosures)
	return !slices.ContainsFunc(d.trips(0), func(trip model.Trip) bool { return !vacancies.Fits(trip) })
}

// inTheWay lists the trains of other days that are about during one day's hours: those made so far, and all the booked.
func (g *generation) inTheWay(today *generatedDay) (trips []model.Trip) {
	weeks := []int{0}
	if g.rail.Settings.Repeats != plan.Once {
		weeks = append(weeks, int(trains.Week), -int(trains.Week))
	}
	for _, week := range weeks {
		for _, other := range g.days {
			trips = append(trips, other.trips(shiftOf(other.day)-shiftOf(today.day)+week)...)
		}
		for _, run := range g.booked {
			if run.day != today.day {
				trips = append(trips, model.Trip{
					Service: run.terms.Service, Path: run.path.Shifted(week - shiftOf(today.day)),
				})
			}
		}
	}
	from, until := today.demand.Hours()
	return slices.DeleteFunc(trips, func(trip model.Trip) bool {
		return trip.Path[len(trip.Path)-1].Depart <= from || trip.Path[0].Arrive >= until
	})
}
