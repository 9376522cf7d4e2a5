package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Clash says that the booked trains cannot all run. Package timetable documents its parts.
type Clash struct {
	Trains      []string
	Conflict    *check.Conflict
	ToleranceS  int
	IsUndecided bool
	Attempt     *trains.Timetable
	Dates       []plan.Date
}

func (c *Clash) Error() string { return fmt.Sprintf("the booked trains %v cannot all run", c.Trains) }

// mostToleranceS is the widest that is offered as a remedy.
const mostToleranceS = 7200

// A clashSearch looks for a smallest set of booked trains that cannot run.
type clashSearch struct {
	booker
	callsLeft int
}

// explain says why some booked trains could not be timed, and shows how near they came.
func (b booker) explain(ctx context.Context, runs []bookedRun, failure error) *Clash {
	const budgetCalls = 400_000
	s := &clashSearch{b, budgetCalls}
	attempt, conflicts := b.bestAttempt(ctx, runs)
	clash := &Clash{Trains: []string{}, Attempt: attempt}
	set := s.smallSet(ctx, runs, conflicts)
	if set == nil && errors.Is(failure, exact.ErrDeadlock) {
		set = runs
	}
	if set == nil {
		clash.IsUndecided = true
		clash.Conflict = worstOf(conflicts)
		if clash.Conflict != nil {
			clash.Trains = clash.Conflict.Trains
		}
		return clash
	}
	set = s.shrink(ctx, set)
	for _, run := range set {
		clash.Trains = append(clash.Trains, railway.OnDay(run.day, run.Number))
	}
	_, conflicts = b.along(set, nil)
	clash.Conflict = worstOf(conflicts)
	clash.ToleranceS = sort.Search(mostToleranceS+1, func(toleranceS int) bool {
		_, err := b.time(ctx, eased(set, toleranceS), dispatch.Booker.Fit)
		return err == nil
	}) % (mostToleranceS + 1)
	return clash
}

func worstOf(conflicts []check.Conflict) *check.Conflict {
	if len(conflicts) == 0 {
		return nil
	}
	return new(slices.MaxFunc(conflicts, func(a, b check.Conflict) int { return cmp.Compare(a.MissingS, b.MissingS) }))
}

func eased(runs []bookedRun, toleranceS int) []bookedRun {
	runs = slices.Clone(runs)
	for i := range runs {
		runs[i].terms.Tolerance = max(runs[i].ToleranceS, toleranceS)
	}
	return runs
}

// clashes is true only where that is proven.
func (s *clashSearch) clashes(ctx context.Context, set []bookedRun) bool {
	if s.callsLeft < 0 || ctx.Err() != nil {
		return false
	}
	for _, run := range set {
		s.callsLeft -= len(run.Service.Calls)
	}
	_, err := s.time(ctx, set, dispatch.Booker.Fit)
	return errors.Is(err, exact.ErrDeadlock)
}

// smallSet tries each train alone, then each pair that is in conflict, and then ever more of the trains around those.
func (s *clashSearch) smallSet(ctx context.Context, runs []bookedRun, conflicts []check.Conflict) []bookedRun {
	for i := range runs {
		if s.clashes(ctx, runs[i:i+1]) {
			return runs[i : i+1]
		}
	}
	for _, around := range []int{0, 4, 16, 64} {
		tried := map[string]bool{}
		for _, conflict := range conflicts {
			if s.callsLeft < 0 {
				return nil
			}
			chosen := s.near(runs, conflict, around)
			key := fmt.Sprint(chosen)
			var set []bookedRun
			for _, i := range chosen {
				set = append(set, runs[i])
			}
			if !tried[key] && s.clashes(ctx, set) {
				return set
			}
			tried[key] = true
		}
	}
	return nil
}

// near lists the trains of a conflict, and so many more that come to its stations at about its time.
func (s *clashSearch) near(runs []bookedRun, conflict check.Conflict, more int) (chosen []int) {
	pair := [2]string{conflict.Trains[0], conflict.Trains[len(conflict.Trains)-1]}
	otherDay := (conflict.Day+6-plan.Day(conflict.DaysApart))%7 + 1
	var own model.Trip
	for i, run := range runs {
		isLater := run.Number == pair[1] && run.day == conflict.Day
		if isLater {
			own = model.Trip{Service: run.terms.Service, Path: run.nominal}
		}
		if isLater || (run.Number == pair[0] && (run.day == 0 || run.day == otherDay)) {
			chosen = append(chosen, i)
		}
	}
	if more == 0 || own.Path == nil {
		return chosen
	}
	time := int(conflict.Time) + shiftOf(conflict.Day)
	call := min(sort.Search(len(own.Path), func(i int) bool { return own.Path[i].Depart >= time }), len(own.Path)-1)
	apart := slices.Repeat([]int{model.Never}, len(runs))
	var others []int
	for i, run := range runs {
		for k, at := range run.terms.Service.Calls {
			if at.Station == own.Service.Calls[call].Station {
				apart[i] = min(apart[i], max(run.nominal[k].Arrive-time, time-run.nominal[k].Depart))
			}
		}
		if apart[i] < model.Never && !slices.Contains(chosen, i) {
			others = append(others, i)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return apart[a] - apart[b] })
	chosen = append(chosen, others[:min(more, len(others))]...)
	slices.Sort(chosen)
	return chosen
}

// shrink drops trains from a set for as long as the rest still clash.
func (s *clashSearch) shrink(ctx context.Context, set []bookedRun) []bookedRun {
	for drop := len(set) / 2; drop > 0; drop /= 2 {
		for i := len(set) - drop; i >= 0; i -= drop {
			fewer := slices.Delete(slices.Clone(set), i, i+drop)
			if len(fewer) > 0 && s.clashes(ctx, fewer) {
				set = fewer
			}
		}
	}
	return set
}

// bestAttempt keeps every train within its tolerance, with as few conflicts as it can. It times the trains with
// no limit, and puts those that then stray too far back at their booked times.
func (b booker) bestAttempt(ctx context.Context, runs []bookedRun) (*trains.Timetable, []check.Conflict) {
	asBooked, conflicts := b.along(runs, nil)
	var terms []dispatch.Booking
	for _, run := range eased(runs, mostToleranceS) {
		terms = append(terms, run.terms)
	}
	paths, err := b.Quick(ctx, terms)
	if err != nil {
		return asBooked, conflicts
	}
	for i, run := range runs {
		if !run.terms.Allows(paths[i]) {
			paths[i] = nil
		}
	}
	if moved, fewer := b.along(runs, paths); moved != nil && len(fewer) < len(conflicts) {
		return moved, fewer
	}
	return asBooked, conflicts
}

// along returns the trains on some paths, with their conflicts. One with no path has its booked times, and
// the first free tracks.
func (b booker) along(runs []bookedRun, paths []model.Path) (*trains.Timetable, []check.Conflict) {
	source := trains.Source{Plan: b.rail.Plan}
	for i, run := range runs {
		given := trains.NewDraft(run.Service, run.Number, run.day).Given
		midnight := plan.Time(shiftOf(run.day))
		if paths != nil && paths[i] != nil {
			given.Calls = trains.CallsOf(run.Service, paths[i], midnight)
		} else {
			given.Calls = trains.CallsOf(run.Service, run.nominal, midnight)
			for call := range given.Calls {
				given.Calls[call].Track = run.Tracks[call]
			}
		}
		source.Trains = append(source.Trains, given)
	}
	resolved, err := trains.On(b.rail, source)
	if err != nil {
		return nil, nil
	}
	trains.TakeFreeTracks(b.rail, append(resolved.Trains, resolved.Later()...))
	if resolved, err = trains.On(b.rail, source); err != nil {
		return nil, nil
	}
	return resolved, check.All(resolved)
}
