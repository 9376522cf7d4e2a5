package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Clash says that the booked trains cannot all run. Package timetable documents its parts.
type Clash struct {
	Trains     []string
	Conflict   *check.Conflict
	ToleranceS int
}

func (c *Clash) Error() string { return fmt.Sprintf("the booked trains %v cannot all run", c.Trains) }

// explain finds a smallest set of booked trains that cannot run: one, or a pair that conflicts as
// booked, or else what is left when each in turn is dropped if the rest still clash.
func (b booker) explain(ctx context.Context, runs []bookedRun) *Clash {
	clashes := func(set []bookedRun) bool { return ctx.Err() == nil && b.time(ctx, set, dispatch.Booker.Fit) == nil }
	set := b.smallSet(runs, clashes)
	if set == nil {
		set = slices.Clone(runs)
		for drop := len(set) / 2; drop > 0; drop /= 2 {
			for i := len(set) - drop; i >= 0; i -= drop {
				if fewer := slices.Delete(slices.Clone(set), i, i+drop); len(fewer) > 0 && clashes(fewer) {
					set = fewer
				}
			}
		}
	}
	clash := &Clash{}
	for _, run := range set {
		clash.Trains = append(clash.Trains, railway.OnDay(run.day, run.Number))
	}
	if conflicts := b.asBooked(set); len(conflicts) > 0 {
		clash.Conflict = new(slices.MaxFunc(conflicts, func(a, b check.Conflict) int {
			return cmp.Compare(a.MissingS, b.MissingS)
		}))
	}
	const mostS = 7200
	clash.ToleranceS = sort.Search(mostS+1, func(toleranceS int) bool {
		eased := slices.Clone(set)
		for i := range eased {
			eased[i].terms.Tolerance = max(eased[i].ToleranceS, toleranceS)
		}
		return !clashes(eased)
	}) % (mostS + 1)
	return clash
}

func (b booker) smallSet(runs []bookedRun, clashes func([]bookedRun) bool) []bookedRun {
	for i := range runs {
		if clashes(runs[i : i+1]) {
			return runs[i : i+1]
		}
	}
	tried := map[[2]string]bool{}
	for _, conflict := range b.asBooked(runs) {
		pair := [2]string{conflict.Trains[0], conflict.Trains[len(conflict.Trains)-1]}
		both := slices.DeleteFunc(slices.Clone(runs), func(run bookedRun) bool {
			return (run.Number != pair[1] || run.day != conflict.Day) &&
				(run.Number != pair[0] ||
					(run.day != 0 && run.day != (conflict.Day+6-plan.Day(conflict.DaysApart))%7+1))
		})
		if !tried[pair] && len(both) == 2 && clashes(both) {
			return both
		}
		tried[pair] = true
	}
	return nil
}

// asBooked lists the conflicts that trains would have at their booked times, on the first free tracks.
func (b booker) asBooked(runs []bookedRun) []check.Conflict {
	source := trains.Source{Plan: b.rail.Plan}
	for _, run := range runs {
		given := trains.NewDraft(run.Service, run.Number, run.day).Given
		given.Calls = trains.CallsOf(run.Service, run.terms.Nominal(), plan.Time(shiftOf(run.day)))
		for i := range given.Calls {
			given.Calls[i].Track = 0
		}
		source.Trains = append(source.Trains, given)
	}
	resolved, err := trains.On(b.rail, source)
	if err != nil {
		return nil
	}
	trains.TakeFreeTracks(b.rail, append(resolved.Trains, resolved.Later()...))
	if resolved, err = trains.On(b.rail, source); err != nil {
		return nil
	}
	return check.All(resolved)
}
