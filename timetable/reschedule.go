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
	"github.com/railtime/railtime/internal/solver/dispatch"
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
	// PrimaryS is the part that the trains would have had with the line to themselves. KnockOnS is the rest.
	PrimaryS int64 `json:"primary_s"`
	KnockOnS int64 `json:"knock_on_s"`
	// KeepOrderS is the lateness if the trains had kept their order.
	KeepOrderS int64 `json:"keep_order_s"`
	// No timetable with these trains has less lateness than BoundS. Optimal is true where this one meets it.
	BoundS  int64 `json:"bound_s"`
	Optimal bool  `json:"optimal"`
	// BackToPlan is the last moment at which any train is off its planned times, or Now if none is.
	BackToPlan plan.Time `json:"back_to_plan"`
	Changes    []Change  `json:"changes"`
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
	return fmt.Sprintf("%s (%s); give an earlier now, or cancel one at a station", verdict, strings.Join(e.Trains, ", "))
}

// Reschedule returns a valid timetable with the least weighted lateness that it can find after the
// disruptions. What happened before now stays as it was. Later conflicts in t itself are resolved too.
//
// The result carries the planned times and these disruptions. To reschedule it again, give those that
// still hold. If ctx ends, the result is the best valid timetable so far.
// A bad disruption gives [plan.InputErrors], and a hopeless position a [*DeadlockError].
func Reschedule(ctx context.Context, t *Timetable, disruptions []Disruption, options RescheduleOptions) (*Rescheduled, error) {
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
	problem, members := d.problem(cancelled)
	d.relaxLimits(&problem)
	answer, err := dispatch.Reschedule(ctx, problem, control)
	if proven := errors.Is(err, dispatch.ErrDeadlock); proven || errors.Is(err, dispatch.ErrUndecided) {
		return nil, d.deadlock(proven)
	} else if err != nil {
		return nil, err
	}
	return d.result(t, problem, members, answer)
}

func (o RescheduleOptions) check() error {
	switch {
	case !slices.Contains([]Objective{"", AtEveryStop, AtDestination}, o.Objective):
		return railway.InputError("the objective %q is not known; use %s or %s", o.Objective, AtEveryStop, AtDestination)
	case o.MaxDelay != nil && (*o.MaxDelay < 0 || *o.MaxDelay > trains.LongestDelay):
		return railway.InputError("the greatest delay %v is out of range; give one such as 15m", *o.MaxDelay)
	}
	return checkNow(o.Now)
}

func (d *mending) deadlock(proven bool) error {
	err := &DeadlockError{Proven: proven}
	for _, train := range d.Trains {
		if runs := d.runs(&train); runs > 0 && train.Calls[0].Arrival < d.now && train.Calls[runs-1].Departure >= d.now {
			err.Trains = append(err.Trains, train.Number)
		}
	}
	return err
}

func latenessOf(train dispatch.Train, path model.Path) (total int64) {
	for i, terms := range train.Terms {
		total += int64(terms.Weight) * int64(max(path[i].Arrive-terms.Planned.Arrive, 0))
	}
	return total
}

func lateness(problem dispatch.Problem, paths []model.Path) (total int64) {
	for t, path := range paths {
		total += latenessOf(problem.Trains[t], path)
	}
	return total
}

// primary is the lateness that the late trains would have had with the line to themselves.
func primary(problem dispatch.Problem, paths []model.Path) int64 {
	alone := problem
	alone.Trains = nil
	for t, train := range problem.Trains {
		if latenessOf(train, paths[t]) > 0 {
			alone.Trains = append(alone.Trains, train)
		}
	}
	return lateness(alone, dispatch.Alone(alone))
}

func (d *mending) result(given *Timetable, problem dispatch.Problem, members []int, answer *dispatch.Answer) (*Rescheduled, error) {
	late := &Timetable{Plan: given.Plan, Cuts: slices.Clone(given.Cuts), Rescheduled: true}
	if len(d.incident.Disruptions) > 0 {
		late.Incidents = []Incident{d.incident}
	}
	paths := make([]model.Path, len(d.Trains))
	for i, t := range members {
		paths[t] = answer.Paths[i]
	}
	for t := range d.Trains {
		late.Trains = append(late.Trains, d.newTrain(&d.Trains[t], paths[t]))
	}
	r := &Rescheduled{
		Timetable: late, Now: d.now, LatenessS: lateness(problem, answer.Paths), KeepOrderS: lateness(problem, answer.KeptOrder),
		Optimal: answer.Cost <= answer.Bound, Warnings: append(append([]string{}, d.Railway.Warnings()...), d.warnings...),
	}
	r.PrimaryS = min(primary(problem, answer.Paths), r.LatenessS)
	if r.KnockOnS, r.BoundS = r.LatenessS-r.PrimaryS, answer.Bound; answer.Cost > r.LatenessS {
		r.BoundS, r.Optimal = 0, false // the bound counts seconds beyond the limit, which are not lateness
	}
	if err := d.recheck(r); err != nil {
		return nil, err
	}
	d.warnOfBraking(r)
	late.Changes = d.changes(late, members, answer.Waits)
	r.Changes, r.BackToPlan = late.Changes, d.backToPlan(late)
	return r, nil
}

// newTrain returns a train with its new path, and the calls beyond that cancelled.
func (d *mending) newTrain(old *trains.Train, path model.Path) Train {
	given := *old.Given
	given.Calls = append(trains.CallsOf(old.Service, path, old.Shift), given.Calls[len(path):]...)
	for i := range given.Calls {
		call, planned := &given.Calls[i], d.Planned(old, i)
		call.PlannedArrival, call.PlannedDeparture = planned.Start-old.Shift, planned.End-old.Shift
		switch {
		case i >= len(path):
			call.Kind, call.Arrival, call.Departure = trains.Cancelled, call.PlannedArrival, call.PlannedDeparture
		case old.Calls[i].Departure < d.now:
			call.Kind, call.Track, call.LineTrack = old.Calls[i].Kind, old.Calls[i].Track, old.Calls[i].LineTrack
		case old.Calls[i].Arrival < d.now:
			call.Track = old.Calls[i].Track
		}
	}
	return trainOf(&given)
}

// warnOfBraking names a train that must lose more time, before a station that it is about to pass, than its brakes allow.
func (d *mending) warnOfBraking(r *Rescheduled) {
	for t := range d.Trains {
		old := &d.Trains[t]
		motion, moving := old.MotionAt(d.now)
		if !moving || !old.TooNear(motion, motion.Leg+1) {
			continue
		}
		next := motion.Leg + 1
		call := r.Timetable.Trains[t].Calls[next]
		if _, delayed := d.Delays[trains.CallOf{Train: old.Given, Call: next}]; !delayed && float64(call.Arrival+old.Shift-d.now) > old.LatestS(motion, next)+1 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s is too near %s to stop short of it, yet must not pass before %v; stop it at once, and reschedule from where it stands",
				old.Name(), call.Station, call.Arrival))
		}
	}
}

// recheck passes the result through the checker. Conflicts that are past become warnings.
func (d *mending) recheck(r *Rescheduled) error {
	late, err := r.Timetable.on(d.Railway)
	if err != nil {
		return err
	}
	r.Warnings = append(r.Warnings, overruns(late)...)
	for _, conflict := range check(late) {
		switch {
		case conflict.Time+d.ShiftOf(conflict.Day) < d.now:
			r.Warnings = append(r.Warnings, "already past: "+conflict.String())
		case conflict.Rule.ofVehicles():
			r.Warnings = append(r.Warnings, "each vehicle keeps its trains, so some must be changed by hand: "+conflict.String())
		default:
			return errDisagrees(conflict)
		}
	}
	for _, train := range r.Timetable.Trains {
		if late := greatestDelayS(train); d.options.MaxDelay != nil && late > trains.Seconds(*d.options.MaxDelay) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s is %s late, and no cancellation was found that keeps it within %v", railway.OnDay(train.Day, train.Number), words(late), *d.options.MaxDelay))
		}
	}
	return nil
}

func (d *mending) backToPlan(late *Timetable) plan.Time {
	last := d.now
	for t, train := range late.Trains {
		for _, call := range train.Running() {
			if call.Departure != call.PlannedDeparture {
				last = max(last, call.Departure+d.Trains[t].Shift)
			} else if call.Arrival != call.PlannedArrival {
				last = max(last, call.Arrival+d.Trains[t].Shift)
			}
		}
	}
	return last
}
