package dispatch

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// A Booker times booked trains among some closures and other trains.
type Booker struct {
	problem.Problem // with the other trains, frozen
	Seed            uint64
}

// Fit returns any valid paths. The error is [exact.ErrDeadlock] if there are none, [exact.ErrUndecided] if
// it gave up, or that of ctx.
func (b Booker) Fit(ctx context.Context, bookings []Booking) ([]model.Path, error) {
	b.KeepOrder = true
	return b.solve(ctx, hurried(bookings), slices.Repeat([]bool{true}, len(bookings)))
}

// Quick is [Booker.Fit] with the least shift that the first order allows.
func (b Booker) Quick(ctx context.Context, bookings []Booking) ([]model.Path, error) {
	b.KeepOrder = true
	paths, err := b.solve(ctx, bookings, make([]bool, len(bookings)))
	if err != nil {
		return nil, err
	}
	return b.retime(bookings, paths), nil
}

func hurried(bookings []Booking) []Booking {
	bookings = slices.Clone(bookings)
	for t := range bookings {
		bookings[t].IsHurried = true
	}
	return bookings
}

// Best returns the valid paths with the least shift that it finds. Its errors are those of [Booker.Fit].
func (b Booker) Best(ctx context.Context, bookings []Booking) ([]model.Path, error) {
	s := &shiftSearch{Booker: b, bookings: bookings}
	s.tryTolerances(ctx)
	if s.best == nil {
		s.bookings = hurried(bookings)
		paths, err := b.Fit(ctx, bookings)
		if err != nil {
			return nil, err
		}
		s.offer(paths, slices.Repeat([]bool{true}, len(bookings)))
	}
	s.tryEachEarly(ctx)
	return s.best, nil
}

// A shiftSearch tries ways of ordering booked trains, and times each for the least shift.
// The solver counts only lateness, so each way says which trains may be early.
type shiftSearch struct {
	Booker
	bookings []Booking
	best     []model.Path
	early    []bool // under which the best was found
	least    int
	calls    int // that have been timed so far
}

// mostCallsTimed is the budget of a shiftSearch.
const mostCallsTimed = 60_000

func (s *shiftSearch) goesOn(ctx context.Context) bool {
	return ctx.Err() == nil && (s.best == nil || (s.least > 0 && s.calls < mostCallsTimed))
}

func (s *shiftSearch) try(ctx context.Context, bookings []Booking, early []bool) {
	for _, booking := range bookings {
		s.calls += len(booking.Service.Calls)
	}
	if paths, err := s.solve(ctx, bookings, early); err == nil {
		s.offer(paths, early)
	}
}

func (s *shiftSearch) offer(paths []model.Path, early []bool) {
	paths = s.retime(s.bookings, paths)
	shift := 0
	for t, path := range paths {
		shift += s.bookings[t].Shift(path)
	}
	if s.best == nil || shift < s.least {
		s.best = paths
		s.least = shift
		s.early = early
	}
}

// tryTolerances orders the trains under narrow tolerances first, which are the same whatever the plan allows.
// So a wider tolerance only adds to the orders that are tried.
func (s *shiftSearch) tryTolerances(ctx context.Context) {
	const narrowest = 60
	widest := 0
	for _, booking := range s.bookings {
		widest = max(widest, booking.Tolerance)
	}
	for limit := narrowest; ; limit *= 2 {
		narrowed := slices.Clone(s.bookings)
		for t := range narrowed {
			wholeDwell := slices.MaxFunc(narrowed[t].Service.Calls, func(a, b model.Call) int {
				return a.Dwell - b.Dwell
			})
			narrowed[t].Tolerance = min(narrowed[t].Tolerance, max(limit, wholeDwell.Dwell))
		}
		for _, mayBeEarly := range [...]bool{false, true} {
			if s.goesOn(ctx) {
				s.try(ctx, narrowed, slices.Repeat([]bool{mayBeEarly}, len(narrowed)))
			}
		}
		if limit >= widest {
			return
		}
	}
}

// tryEachEarly changes its mind for one train at a time, among those that moved and those that made another wait.
func (s *shiftSearch) tryEachEarly(ctx context.Context) {
	for t := 0; t < len(s.bookings) && s.goesOn(ctx); t++ {
		if s.bookings[t].Tolerance > 0 && nearAShift(s.bookings, s.best, t) {
			early := slices.Clone(s.early)
			early[t] = !early[t]
			s.try(ctx, s.bookings, early)
		}
	}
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

func (b Booker) solve(ctx context.Context, bookings []Booking, early []bool) ([]model.Path, error) {
	timed := b.Problem
	timed.Trains = nil
	timed.GiveUp = true
	for t, booking := range bookings {
		timed.Trains = append(timed.Trains, booking.train(early[t]))
	}
	timed.Trains = append(timed.Trains, b.Trains...)
	answer, err := Reschedule(ctx, timed, model.Control{Seed: b.Seed, Brief: true})
	if err != nil {
		return nil, err
	}
	return answer.Paths[:len(bookings)], nil
}
