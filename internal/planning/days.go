package planning

import (
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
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
	// These have one for each of the result's runs.
	trains   []trains.Given
	lineages []*lineage
	// formers holds, by request, the trains that an earlier timetable had for it.
	formers [][]ancestor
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
	solver := func(daysLeft int) daySolver {
		return func(day *generatedDay) error {
			control := model.Control{Seed: g.options.Seed, Report: g.options.Report, Grace: grace}
			if g.options.TimeLimit > 0 {
				control.Deadline = time.Now().Add(time.Until(deadline) / time.Duration(daysLeft))
			}
			return g.solveWithHistory(ctx, day, control)
		}
	}
	if len(days) > 0 && days[0].day != 0 && days[0].demand.Fleet.IsShortOfRoom() {
		if err := g.solveLead(days, solver(min(len(days), 3))); err != nil {
			return err
		}
	}
	for i := range days {
		today := &days[i]
		// A day that tomorrow asks for again is made so that it can follow itself.
		tomorrow := &days[(i+1)%len(days)]
		again := today.day == 0 || (tomorrow.day == today.day%7+1 && today.asksAs(tomorrow))
		standsAlone := today.day == 0 && !g.rail.Repeats()
		if err := g.solveDay(today, days[i:], again && !standsAlone, solver(len(days)-i)); err != nil {
			return err
		}
		g.week.note(today.result, []plan.Day{today.day})
		for _, run := range today.result.Runs {
			today.trains = append(today.trains, g.trainOf(run, today))
		}
		g.days = append(g.days, *today)
	}
	g.joinNights()
	return nil
}

// A daySolver fills in a day's result.
type daySolver func(*generatedDay) error

func (d *generatedDay) asksAs(other *generatedDay) bool {
	booked := len(d.bookings)
	return slices.Equal(d.demand.Requests, other.demand.Requests) && slices.Equal(d.bookings, other.bookings) &&
		slices.EqualFunc(d.formers, other.formers, sameAncestors) &&
		slices.EqualFunc(d.demand.Fixed[:booked], other.demand.Fixed[:booked],
			func(a, b model.Trip) bool { return slices.Equal(a.Path, b.Path) })
}

// alike lists those of some days that ask for the same as this one.
func (d *generatedDay) alike(days []generatedDay) (alike []plan.Day) {
	for i := range days {
		if d.asksAs(&days[i]) {
			alike = append(alike, days[i].day)
		}
	}
	return alike
}

// solveLead makes the busiest day of a week as if it ran every day. Its nights on station tracks become the berths.
func (g *generation) solveLead(days []generatedDay, solve daySolver) error {
	lead := *leadOf(days)
	lead.demand.Period = int(trains.Day)
	if err := solve(&lead); err != nil {
		return err
	}
	for _, night := range lead.result.Nights {
		if !g.hasNoBerths[night.Station] {
			g.week.berths = append(g.week.berths, night.Berth)
		}
	}
	if len(g.week.berths) < len(lead.result.Nights) {
		clear(g.served) // these trains counted on a berth that they cannot have
		return nil
	}
	lead.result = withoutNights(lead.result)
	g.week.note(lead.result, lead.alike(days))
	g.alone = append(g.alone, lead)
	return nil
}

// solveDay gives a day the timetable of another that asks for the same, wherever that fits.
func (g *generation) solveDay(today *generatedDay, left []generatedDay, repeats bool, solve daySolver) error {
	others := g.inTheWay(today)
	g.around.bind(&today.demand)
	same := slices.IndexFunc(g.alone, func(other generatedDay) bool { return today.asksAs(&other) })
	if same < 0 && (repeats || len(others) == 0) {
		alone := *today
		if repeats {
			alone.demand.Period = int(trains.Day)
		}
		g.week.bind(&alone.demand, today.alike(left))
		if err := solve(&alone); err != nil {
			return err
		}
		g.week.note(alone.result, today.alike(left))
		same = len(g.alone)
		g.alone = append(g.alone, alone)
	}
	g.week.bind(&today.demand, []plan.Day{today.day})
	if same >= 0 && (today.day == 0 || g.alone[same].suits(today, others)) {
		today.result = g.alone[same].result
		today.lineages = g.alone[same].lineages
		return nil
	}
	today.demand.Fixed = append(today.demand.Fixed, others...)
	return solve(today)
}

// trips leaves out the booked trains.
func (d *generatedDay) trips(shift int) (trips []model.Trip) {
	for _, run := range d.result.Runs {
		if !run.IsBooked {
			trips = append(trips, model.Trip{Service: run.Service, Path: run.Path.Shifted(shift)})
		}
	}
	return trips
}

// suits reports whether a day's trains could run on another, which has its own works and neighbours.
func (d *generatedDay) suits(today *generatedDay, others []model.Trip) bool {
	vacancies := finder.NewVacancies(d.demand.Network, others, 0)
	vacancies.Close(today.demand.Closures, today.demand.TrackClosures)
	return !slices.ContainsFunc(d.trips(0), func(trip model.Trip) bool {
		if trip.Service.Weight == 0 { // an empty run, whose service has the slow zones of its own day
			trip.Service = today.emptyServiceLike(trip.Service)
		}
		return !vacancies.Fits(trip) || trip.TooFastFor() != nil
	})
}

func (d *generatedDay) emptyServiceLike(other *model.Service) *model.Service {
	way := fleet.Way{Stock: other.Stock, From: other.Calls[0].Station, To: other.Calls[len(other.Calls)-1].Station}
	return d.demand.Fleet.EmptyRuns[way].Service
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
	trips = append(trips, g.around.trips(g, today.demand.Closures, today.demand.TrackClosures)...)
	from, until := today.demand.Hours()
	return slices.DeleteFunc(trips, func(trip model.Trip) bool {
		return trip.Path[len(trip.Path)-1].Depart <= from || trip.Path[0].Arrive >= until
	})
}
