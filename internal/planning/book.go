package planning

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A bookedRun is a booked train on one day. Its times are on the clock of the plan's first day.
type bookedRun struct {
	*railway.Booking
	day   plan.Day
	terms dispatch.Booking
	// nominal has the booked times, and path those that the train was given.
	nominal, path model.Path
}

func shiftOf(day plan.Day) int { return int(max(day-plan.Monday, 0)) * int(trains.Day) }

// A booker times the booked trains of a whole plan.
type booker struct {
	dispatch.Booker
	rail   *railway.Network
	works  []railway.Restriction
	period int
	// neighbours are the trains of the dates around.
	neighbours []model.Trip
}

func (g *generation) book(ctx context.Context) error {
	if len(g.rail.Bookings) == 0 {
		return nil
	}
	weekly := g.rail.Plan.Weekly()
	b := booker{Booker: dispatch.Booker{Seed: g.options.Seed}, rail: g.rail, period: int(trains.Day)}
	b.works = g.rail.Works(railway.DaysOf(nil, weekly)[0], plan.Window{End: 2 * trains.Week})
	if weekly {
		b.period = int(trains.Week)
	}
	b.Network = g.model.Network
	b.WrongLine = true
	b.Closures, b.TrackClosures = g.model.Closures(b.works)
	b.neighbours = g.around.trips(g, b.Closures, b.TrackClosures)
	for _, trip := range b.neighbours {
		b.Trains = append(b.Trains, problem.Freeze(trip))
		b.Now = -int(trains.Latest) // a train of the day before is not past
	}
	b.Trains = slices.Clip(b.Trains)
	if g.around != nil {
		b.TrackClosures = slices.Concat(b.TrackClosures, closuresOf(g.around.berths))
	}
	for i, booking := range g.rail.Bookings {
		for _, day := range railway.DaysOf(booking.Days, weekly) {
			terms := dispatch.Booking{
				Service:   g.model.Service(booking.Service, railway.FlatOut),
				Tolerance: booking.ToleranceS,
				Midnight:  shiftOf(day),
				Step:      g.rail.Step(),
			}
			terms.Slow = g.model.SlowZones(booking.Service, len(booking.Service.Links), b.works)
			for call, track := range booking.Tracks {
				if track > 0 {
					terms.Service = terms.Service.ConfinedTo(call, track-1)
				}
			}
			g.services[terms.Service] = booking.Service
			for _, time := range booking.Times {
				if time != trains.Unknown {
					time += plan.Time(shiftOf(day))
				}
				terms.Times = append(terms.Times, int(time))
			}
			run := bookedRun{Booking: &g.rail.Bookings[i], day: day, terms: terms, nominal: terms.Nominal()}
			g.booked = append(g.booked, run)
		}
	}
	paths, isRevised := b.revise(ctx, g.booked, g.earlier)
	var err error
	if !isRevised {
		paths, err = b.time(ctx, g.booked, dispatch.Booker.Best)
	}
	if err != nil {
		clash := b.explain(ctx, g.booked, err)
		return cmp.Or(ctx.Err(), error(clash))
	}
	for i := range g.booked {
		g.booked[i].path = paths[i]
		g.made.Booked++
		g.made.ShiftS += g.booked[i].terms.Shift(paths[i])
	}
	return nil
}

type bookingSearch func(dispatch.Booker, context.Context, []dispatch.Booking) ([]model.Path, error)

// time finds paths that are clear of their own repeats too. Where the first ones are not, the trains
// at one end of the day keep theirs, and the rest are timed again around those and their repeats.
func (b booker) time(ctx context.Context, runs []bookedRun, search bookingSearch) ([]model.Path, error) {
	terms := make([]dispatch.Booking, len(runs))
	for i, run := range runs {
		terms[i] = run.terms
	}
	paths, err := search(b.Booker, ctx, terms)
	if err != nil || b.clearOfRepeats(terms, paths) {
		return paths, err
	}
	first := model.Never
	last := 0
	for i, path := range paths {
		first = min(first, path[0].Arrive-terms[i].Tolerance)
		last = max(last, path[len(path)-1].Depart+terms[i].Tolerance)
	}
	for _, shift := range []int{b.period, -b.period} {
		again := b.Booker
		rest := []dispatch.Booking{}
		owners := []int{}
		for i, path := range paths {
			if reach := b.rail.ReachS(); path[0].Arrive+shift < last+reach &&
				path[len(path)-1].Depart+shift > first-reach {
				again.Trains = append(again.Trains, problem.Freeze(model.Trip{Service: terms[i].Service, Path: path}),
					problem.Freeze(model.Trip{Service: terms[i].Service, Path: path.Shifted(shift)}))
			} else {
				rest = append(rest, terms[i])
				owners = append(owners, i)
			}
		}
		again.Now = -int(trains.Week) // a repeat of the day before is not past
		retimed := slices.Clone(paths)
		around, err := search(again, ctx, rest)
		if err != nil {
			continue
		}
		for i, path := range around {
			retimed[owners[i]] = path
		}
		if b.clearOfRepeats(terms, retimed) {
			return retimed, nil
		}
	}
	return nil, exact.ErrDeadlock
}

func (b booker) clearOfRepeats(terms []dispatch.Booking, paths []model.Path) bool {
	end := 0
	for _, path := range paths {
		end = max(end, path.Span().Until+b.rail.ReachS())
	}
	var repeats []model.Trip
	for i := 0; i < len(paths) && b.rail.Repeats(); i++ {
		for shift := b.period; paths[i].Span().From+shift < end; shift += b.period {
			repeats = append(repeats, model.Trip{Service: terms[i].Service, Path: paths[i].Shifted(shift)})
		}
	}
	vacancies := finder.NewVacancies(b.Network, repeats, 0)
	for i, path := range paths {
		if !vacancies.Fits(model.Trip{Service: terms[i].Service, Path: path}) {
			return false
		}
	}
	return true
}
