package timetable

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Objective says which arrivals count towards lateness.
type Objective string

// The objectives.
const (
	AtEveryStop   Objective = "stops" // every stop but the origin; the default
	AtDestination Objective = "destination"
)

// RescheduleOptions steer [Reschedule]. The zero value suits most uses.
type RescheduleOptions struct {
	// Now is when the disruptions become known. Nil is the earliest time that one of them names.
	Now *plan.Time
	// Day is when they happen, in a timetable of a week. A daily timetable is unfolded into a week
	// if it is set, so that the trains of the days around are rescheduled too.
	Day       plan.Day
	Objective Objective
	// KeepOrder gives the plain knock-on result, in which trains keep their order.
	KeepOrder bool
	// MaxDelay, if set, allows trains that have not started to be cancelled, to keep the rest within it.
	MaxDelay *time.Duration
	// ShortTurn lets a train that a closure blocks end early, and its vehicle take over an opposing train.
	// Each stop that this cancels counts as CancelCost of lateness. Nil is 30 minutes.
	ShortTurn  bool
	CancelCost *time.Duration
	// HoldConnections is the longest that a train may be held for a late one that it was planned to connect with.
	HoldConnections time.Duration
	// Seed, TimeLimit and Progress are as in [Options].
	Seed      uint64
	TimeLimit time.Duration
	Progress  func(Progress)
}

// Rescheduled is the result of [Reschedule].
// Its lateness is in seconds at each arrival that counts, times the pattern's weight.
type Rescheduled struct {
	Timetable *Timetable `json:"-"`
	Now       plan.Time  `json:"now"`
	LatenessS int64      `json:"lateness_s"`
	// PrimaryS is the part that the trains would have had with the line to themselves, and CancelledS
	// what the stops that short turns cancel count for. KnockOnS is the rest.
	PrimaryS   int64 `json:"primary_s"`
	KnockOnS   int64 `json:"knock_on_s"`
	CancelledS int64 `json:"cancelled_s"`
	// KeepOrderS is the lateness if the trains had kept their order.
	KeepOrderS int64 `json:"keep_order_s"`
	// No timetable with these trains has less lateness than BoundS. Optimal is true where this one meets it.
	BoundS  int64 `json:"bound_s"`
	Optimal bool  `json:"optimal"`
	// BackToPlan is the last moment at which any train is off its planned times, or Now if none is.
	BackToPlan plan.Time `json:"back_to_plan"`
	Changes    []Change  `json:"changes"`
	// Disruptions are those that were given, with their times settled.
	Disruptions Disruptions `json:"disruptions"`
	// Late and Orders are what [Timetable.Late] and [Timetable.Orders] return.
	Late   []Change `json:"late"`
	Orders []Change `json:"orders"`
	// Missed are the connections that were planned, and are now missed.
	Missed []MissedConnection `json:"missed"`
	// TerminusS sums how late the trains reach their termini, with no weights. KeepOrderTerminusS does so had they kept
	// their order.
	TerminusS          int64 `json:"terminus_s"`
	KeepOrderTerminusS int64 `json:"keep_order_terminus_s"`
	// Warnings name doubtful times, disruptions that touch no train, conflicts that are already past,
	// trains that could not be kept within MaxDelay, and the [Overruns].
	Warnings []string `json:"warnings"`
}

// A DeadlockError says that the trains under way cannot all get past each other, whatever is done now.
type DeadlockError struct {
	Trains []string `json:"trains"` // under way
	// Proven is false where the search gave up, so that there may still be a way.
	Proven bool `json:"proven"`
}

func (e *DeadlockError) Error() string {
	verdict := "no way was found for the trains under way to get past each other"
	if e.Proven {
		verdict = "the trains under way are deadlocked"
	}
	return fmt.Sprintf("%s (%s); give an earlier now, or cancel one at a station", verdict,
		strings.Join(e.Trains, ", "))
}

// Reschedule returns a valid timetable with the least weighted lateness that it can find after the
// disruptions. What happened before now stays as it was. Later conflicts in t itself are resolved too.
// Besides holding and reordering trains, it swaps the vehicles that they name, and uses the wrong line past a closed
// track.
//
// The result carries the planned times and these disruptions. To reschedule it again, give those that
// still hold. If ctx ends, the result is the best valid timetable so far.
// A bad disruption gives [plan.InputErrors], and a hopeless position a [*DeadlockError].
func Reschedule(
	ctx context.Context, t *Timetable, disruptions []Disruption, options RescheduleOptions,
) (*Rescheduled, error) {
	control := newControl(options.Seed, options.TimeLimit, options.Progress)
	if err := cmp.Or(checkTimeLimit(options.TimeLimit), options.check()); err != nil {
		return nil, err
	}
	d, err := newMending(t, disruptions, options)
	if err != nil {
		return nil, err
	}
	ctx = guard.Context(ctx)
	var cancelled []int
	if options.MaxDelay != nil {
		cancelled = d.thin(ctx, control.Deadline)
	}
	plain, best, bound, err := d.dispatch(ctx, d.plain(cancelled), control)
	if proven := errors.Is(err, exact.ErrDeadlock); proven || errors.Is(err, exact.ErrUndecided) {
		return nil, d.deadlock(proven)
	} else if err != nil {
		return nil, err
	}
	return d.result(t, plain, best, bound, cancelled)
}

// dispatch times the plain scheme, and then tries each means in turn on the best so far, so that none can make it
// worse.
func (d *mending) dispatch(
	ctx context.Context, s scheme, control model.Control,
) (plain, best *outcome, bound int64, err error) {
	means, cancel := control.Limit(ctx)
	defer cancel()
	problem, _ := d.problem(scheme{trains: s.trains, wrongLine: true})
	wrongLine := !d.options.KeepOrder && problem.TakesWrongLine()
	swaps := !d.options.KeepOrder && d.fleet != nil && d.fleet.whole
	shortTurns := !d.options.KeepOrder && d.options.ShortTurn && len(d.shortTurns(s)) > 0
	first := control
	if wrongLine || swaps || shortTurns {
		first = control.Share(2, 0, 0)
	}
	if plain, err = d.solve(ctx, s, nil, first); err != nil && d.fleet != nil && d.fleet.whole && ctx.Err() == nil {
		d.fleet.whole = false
		swaps = false // the sidings may be at fault, which the check then names
		plain, err = d.solve(ctx, s, nil, first)
	}
	if err != nil {
		return nil, nil, 0, err
	}
	best = plain
	bound = plain.answer.Bound
	if swaps {
		best = d.fleet.swap(means, best)
	}
	s = best.clone()
	if wrongLine {
		s.wrongLine = true
		bound = 0
		control.Report = nil
		tried, err := d.solve(ctx, s, nil, control)
		if err != nil {
			d.warnings = append(d.warnings, fmt.Sprintf("the wrong line is not used, since its search failed: %v", err))
		} else {
			bound = tried.answer.Bound
			if swaps {
				tried = d.fleet.swap(means, tried)
			}
			best = best.better(tried)
		}
	}
	if swaps {
		d.relaxLimits(&problem)
		bound = exact.Floor(problem)
	}
	if shortTurns {
		best = d.turnShort(means, best)
		bound = 0
	}
	if d.options.HoldConnections > 0 {
		best = d.holdConnections(ctx, best)
	}
	return plain, best, bound, nil
}

func (o RescheduleOptions) check() error {
	switch {
	case !slices.Contains([]Objective{"", AtEveryStop, AtDestination}, o.Objective):
		return railway.InputError("the objective %q is not known; use %s or %s", o.Objective, AtEveryStop,
			AtDestination)
	case o.MaxDelay != nil && (*o.MaxDelay < 0 || *o.MaxDelay > trains.LongestDelay):
		return railway.InputError("the greatest delay %v is out of range; give one such as 15m", *o.MaxDelay)
	case o.CancelCost != nil && (*o.CancelCost < 0 || *o.CancelCost > trains.LongestDelay):
		return railway.InputError("the cost %v of a cancelled stop is out of range; give one such as 30m",
			*o.CancelCost)
	case o.HoldConnections < 0 || o.HoldConnections > trains.LongestDelay:
		return railway.InputError("the hold %v for a connection is out of range; give one such as 5m",
			o.HoldConnections)
	}
	return checkNow(o.Now)
}

func (d *mending) deadlock(proven bool) error {
	err := &DeadlockError{Proven: proven}
	for _, train := range d.Trains {
		if runs := d.Runs(&train); runs > 0 && train.Calls[0].Arrival < d.now &&
			train.Calls[runs-1].Departure >= d.now {
			err.Trains = append(err.Trains, train.Number)
		}
	}
	return err
}
