package planning

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
)

// A rebooking times the booked trains of a revision. Each keeps its old path if it can, and the rest go
// where they move the fewest other trains.
type rebooking struct {
	booker
	runs []bookedRun
	// paths is nil for a run that has yet to be timed.
	paths []model.Path
	// others are the old trains that are not booked, the heaviest first.
	others []model.Trip
}

// revise reports false if all the booked trains must be timed afresh.
func (b booker) revise(ctx context.Context, runs []bookedRun, old *earlier) ([]model.Path, bool) {
	if old == nil {
		return nil, false
	}
	r := &rebooking{booker: b, runs: runs, paths: make([]model.Path, len(runs))}
	r.keepOldPaths(old)
	isTimed := r.timeTheRest(ctx)
	for _, isNear := range []func(model.Trip, []model.Trip) bool{r.clashesWith, r.isAboutWith} {
		if !isTimed && r.releaseNear(ctx, isNear) {
			isTimed = r.timeTheRest(ctx)
		}
	}
	if !isTimed {
		return nil, false
	}
	terms := make([]dispatch.Booking, len(runs))
	for i, run := range runs {
		terms[i] = run.terms
	}
	return r.paths, b.clearOfRepeats(terms, r.paths)
}

func (r *rebooking) vacancies(others []model.Trip) *finder.Vacancies {
	vacancies := finder.NewVacancies(r.Network, slices.Concat(others, r.neighbours), 0)
	vacancies.Close(r.Closures, r.TrackClosures)
	return vacancies
}

func (r *rebooking) keepOldPaths(old *earlier) {
	index := map[dayAndNumber]int{}
	for i, run := range r.runs {
		index[dayAndNumber{run.day, run.Number}] = i
	}
	vacancies := r.vacancies(nil)
	for n := range old.fitting.Trains {
		train := &old.fitting.Trains[n]
		trip := train.Trip(r.rail.Model())
		trip.Path = trip.Path.Shifted(shiftOf(train.Day) - int(train.Shift))
		plain := withPlainEnds(slices.Clone(trip.Path), trip.Service)
		i, isBooked := index[dayAndNumber{train.Day, train.Number}]
		if !isBooked {
			r.others = append(r.others, model.Trip{Service: trip.Service, Path: plain})
			continue
		}
		run := &r.runs[i]
		last := len(plain) - 1
		if run.Times[0] == trains.Unknown {
			trip.Path[0].Arrive = max(plain[0].Arrive, shiftOf(run.day))
		}
		if run.Times[len(run.Times)-1] == trains.Unknown {
			trip.Path[last].Depart = max(plain[last].Depart, r.roundedAtEnd(run, plain[last].Depart))
		}
		if run.Service == train.Service && run.terms.Allows(trip.Path) && keepsOwnRules(old.fitting, n) &&
			vacancies.Take(model.Trip{Service: run.terms.Service, Path: trip.Path}) {
			r.paths[i] = trip.Path
		}
	}
	slices.SortStableFunc(r.others, func(a, b model.Trip) int { return b.Service.Weight - a.Service.Weight })
}

func (r *rebooking) roundedAtEnd(run *bookedRun, time int) int {
	return run.terms.Step.If(!run.GivesTimeAt(len(run.Service.Links))).Up(time)
}

func keepsOwnRules(t *trains.Timetable, train int) bool {
	alone := *t
	alone.Trains = t.Trains[train : train+1]
	return len(check.Among(t, alone.Trains, nil)) == 0 && len(check.OffRounding(&alone)) == 0
}

// split returns the runs that have no path yet, and the trips of those that have.
func (r *rebooking) split() (untimed []bookedRun, timed []model.Trip) {
	for i, run := range r.runs {
		if r.paths[i] == nil {
			untimed = append(untimed, run)
		} else {
			timed = append(timed, model.Trip{Service: run.terms.Service, Path: r.paths[i]})
		}
	}
	return untimed, timed
}

// around times some runs among trips that stay as they are. It returns nil if they do not fit.
func (r *rebooking) around(
	ctx context.Context, runs []bookedRun, trips []model.Trip, search bookingSearch,
) (timed []model.Trip) {
	among := r.booker
	for _, trip := range trips {
		isNear := func(run bookedRun) bool { return r.reachOf(run).Overlaps(trip.Path.Span()) }
		if slices.ContainsFunc(runs, isNear) {
			among.Trains = append(among.Trains, problem.Freeze(trip))
		}
	}
	paths, err := among.time(ctx, runs, search)
	for i := 0; err == nil && i < len(runs); i++ {
		timed = append(timed, model.Trip{Service: runs[i].terms.Service, Path: paths[i]})
	}
	return timed
}

// reachOf is generous, since a booked train with few given times may be held for long.
func (r *rebooking) reachOf(run bookedRun) model.Interval {
	const longestHold = 4 * 3600
	margin := run.ToleranceS + r.rail.ReachS() + longestHold
	return model.Interval{From: run.nominal.Span().From - margin, Until: run.nominal.Span().Until + margin}
}

// timeTheRest spares as many old trains as it can, taking those that are in the way one by one.
func (r *rebooking) timeTheRest(ctx context.Context) bool {
	const mostTried = 12
	untimed, fixed := r.split()
	if untimed == nil {
		return true
	}
	best := r.around(ctx, untimed, fixed, dispatch.Booker.Best)
	if best == nil {
		return false
	}
	valid := r.vacancies(fixed)
	beside := r.vacancies(best)
	spared := slices.Clone(fixed)
	var inTheWay []model.Trip
	for _, trip := range r.others {
		switch {
		case !valid.Take(trip):
		case beside.Fits(trip):
			spared = append(spared, trip)
		default:
			inTheWay = append(inTheWay, trip)
		}
	}
	for _, trip := range inTheWay[:min(len(inTheWay), mostTried)] {
		found := r.around(ctx, untimed, append(slices.Clip(spared), trip), dispatch.Booker.Quick)
		if found != nil && r.isWithinLimits(untimed, found) {
			best = found
			spared = append(spared, trip)
		}
	}
	if !r.areClear(best, fixed) {
		return false
	}
	for i := range r.paths {
		if r.paths[i] == nil {
			r.paths[i] = best[0].Path
			best = best[1:]
		}
	}
	return true
}

// isWithinLimits stops a train with few given times from being held for long, only to spare another.
func (r *rebooking) isWithinLimits(runs []bookedRun, trips []model.Trip) bool {
	for i, run := range runs {
		if trips[i].Path.Journey() > run.nominal.Journey()+2*run.ToleranceS+r.rail.Settings.MaxExtraS {
			return false
		}
	}
	return true
}

func (r *rebooking) areClear(trips, others []model.Trip) bool {
	vacancies := r.vacancies(others)
	return !slices.ContainsFunc(trips, func(trip model.Trip) bool { return !vacancies.Fits(trip) })
}

func (r *rebooking) clashesWith(kept model.Trip, wanted []model.Trip) bool {
	return !r.areClear([]model.Trip{kept}, wanted)
}

func (r *rebooking) isAboutWith(kept model.Trip, wanted []model.Trip) bool {
	return slices.ContainsFunc(wanted, func(trip model.Trip) bool {
		return trip.Path.Span().Overlaps(kept.Path.Span())
	})
}

// releaseNear takes the paths from the kept trains that are near the untimed ones, and reports whether any was.
func (r *rebooking) releaseNear(ctx context.Context, isNear func(model.Trip, []model.Trip) bool) (released bool) {
	untimed, _ := r.split()
	wanted := r.around(ctx, untimed, nil, dispatch.Booker.Quick)
	for i, path := range r.paths {
		if path != nil && isNear(model.Trip{Service: r.runs[i].terms.Service, Path: path}, wanted) {
			r.paths[i] = nil
			released = true
		}
	}
	return released
}
