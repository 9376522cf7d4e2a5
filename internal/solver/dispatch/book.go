package dispatch

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A Booking is a train that must run, near some given times.
type Booking struct {
	Service   *model.Service
	Times     []int // each arrival and departure in turn, or -1
	Tolerance int
	Midnight  int        // that starts its day; nothing is earlier
	Step      model.Step // for the calls that have no given time
	Slow      []model.Slow
}

// Nominal is the path that keeps the given times. Spare time is spread over the legs before an
// arrival that is given, and is otherwise spent at the station.
func (b Booking) Nominal() model.Path {
	ideal := b.Service.Unhindered(0)
	least := make([]int, len(b.Times))
	times := slices.Clone(b.Times)
	for e := range least {
		least[e] = timeIn(ideal[callOf(e)], e)
	}
	from := slices.IndexFunc(times, func(time int) bool { return time >= 0 })
	for e := range from {
		times[e] = max(times[from]-least[from]+least[e], b.Midnight)
	}
	for e := from + 1; e < len(times); e++ {
		if times[e] < 0 {
			times[e] = times[from] + least[e] - least[from]
			continue
		}
		spare := times[e] - times[from] - (least[e] - least[from])
		for between := from + 1; between < e && (isArrival(e) || spare < 0); between++ {
			share := max(least[arrivalOf(callOf(between))]-least[from], 0)
			times[between] += int(int64(spare) * int64(share) / int64(max(least[e]-least[from], 1)))
		}
		from = e
	}
	for i, call := range b.Service.Calls {
		visit := &ideal[i]
		visit.Arrive = times[arrivalOf(i)]
		visit.Depart = times[departureOf(i)]
		if b.Times[arrivalOf(i)] < 0 && !call.Stop {
			visit.Arrive = visit.Depart
		}
		visit.Stands = call.Stop || (visit.Depart > visit.Arrive && call.CanHold)
		visit.Track = slices.Index(call.MayPass, true)
		if visit.Stands {
			visit.Track = slices.Index(call.MayStand, true)
		}
	}
	return ideal
}

// Shift sums how far a path is from the given times.
func (b Booking) Shift(path model.Path) (total int) {
	for e, given := range b.Times {
		if given >= 0 {
			total += model.Abs(timeIn(path[callOf(e)], e) - given)
		}
	}
	return total
}

func (b Booking) train(mayBeEarly bool) problem.Train {
	train := problem.Train{Trip: model.Trip{Service: b.Service, Path: b.Nominal()}, MayCrawl: true, Slow: b.Slow}
	early := 0
	if mayBeEarly {
		early = b.Tolerance
	}
	for i, visit := range train.Path {
		terms := problem.Terms{Planned: visit, Dwell: b.Service.Calls[i].Dwell, Step: b.Step}
		if given := b.Times[arrivalOf(i)]; given >= 0 {
			terms.Arrive = model.Interval{From: given - early, Until: given + b.Tolerance + 1}
			terms.Weight = 1
			terms.Step = 0
		}
		if given := b.Times[departureOf(i)]; given >= 0 {
			terms.NotBefore = given - early
			terms.LeaveBy = given + b.Tolerance + 1
			terms.LeaveWeight = 1
			terms.Step = 0
		} else if i == 0 {
			const headStart = 1800 // for a train whose origin has no time, to make room for holds
			terms.NotBefore = visit.Depart - headStart
		}
		if i == 0 && b.Times[0] < 0 && b.Times[1] >= 0 &&
			b.Times[1]-terms.Dwell < b.Midnight { // it has stood there since the day before
			terms.Dwell = 0
			terms.Arrive = model.Interval{From: b.Midnight, Until: b.Midnight + 1}
		}
		terms.Arrive.From = max(terms.Arrive.From, b.Midnight)
		train.Terms = append(train.Terms, terms)
	}
	return train
}

// A Booker times booked trains among some closures and other trains.
type Booker struct {
	problem.Problem // with the other trains, frozen
	Seed            uint64
}

// Fit returns any valid paths, or nil if it finds none.
func (b Booker) Fit(ctx context.Context, bookings []Booking) []model.Path {
	b.KeepOrder = true
	return b.solve(ctx, bookings, slices.Repeat([]bool{true}, len(bookings)))
}

// Best returns the valid paths with the least shift that it finds, or nil.
//
// The search can only count lateness. So it starts with no train early, or with all if it must, and then
// changes its mind for one train at a time, among those that moved and those that made another wait.
func (b Booker) Best(ctx context.Context, bookings []Booking) []model.Path {
	const mostCallsTried = 60_000
	early := make([]bool, len(bookings))
	calls := 0
	best := b.solve(ctx, bookings, early)
	if best == nil {
		early = slices.Repeat([]bool{true}, len(bookings))
		best = b.solve(ctx, bookings, early)
	}
	shift := func(paths []model.Path) (total int) {
		for t, path := range paths {
			total += bookings[t].Shift(path)
			calls += len(path)
		}
		return total
	}
	for t, least := 0, shift(best); t < len(best) && least > 0 && calls < mostCallsTried && ctx.Err() == nil; t++ {
		if bookings[t].Tolerance == 0 || !nearAShift(bookings, best, t) {
			continue
		}
		early[t] = !early[t]
		if tried := b.solve(ctx, bookings, early); tried != nil && shift(tried) < least {
			best = tried
			least = shift(tried)
		} else {
			early[t] = !early[t]
		}
	}
	return best
}

// nearAShift reports whether a train is off its times, or is at a station at about the time that one such is.
func nearAShift(bookings []Booking, paths []model.Path, t int) bool {
	const near = 900
	for other, path := range paths {
		for e, given := range bookings[other].Times {
			if given < 0 || timeIn(path[callOf(e)], e) == given {
				continue
			}
			for i, call := range bookings[t].Service.Calls {
				if call.Station == bookings[other].Service.Calls[callOf(e)].Station &&
					model.Abs(paths[t][i].Depart-given) < near {
					return true
				}
			}
		}
	}
	return false
}

func (b Booker) solve(ctx context.Context, bookings []Booking, early []bool) []model.Path {
	timed := b.Problem
	timed.Trains = nil
	timed.GiveUp = true
	for t, booking := range bookings {
		timed.Trains = append(timed.Trains, booking.train(early[t]))
	}
	timed.Trains = append(timed.Trains, b.Trains...)
	answer, err := Reschedule(ctx, timed, model.Control{Seed: b.Seed, Brief: true})
	if err != nil {
		return nil
	}
	return answer.Paths[:len(bookings)]
}

// A booking's events are its arrivals and departures in turn.

func arrivalOf(call int) int   { return 2 * call }
func departureOf(call int) int { return 2*call + 1 }
func callOf(event int) int     { return event / 2 }
func isArrival(event int) bool { return event%2 == 0 }

func timeIn(visit model.Visit, event int) int {
	if isArrival(event) {
		return visit.Arrive
	}
	return visit.Depart
}
