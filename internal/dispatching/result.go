package dispatching

import (
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Result is a rescheduled timetable that has passed the check, and its figures. Package timetable documents them.
type Result struct {
	Timetable trains.Source
	Incident  trains.Incident
	Changes   []Change
	Withdrawn []Change
	LostStops int
	Missed    []trains.Transfer
	Method    dispatch.Method
	Relaxed   []dispatch.Relaxation

	LatenessS, PrimaryS, KnockOnS, CancelledS int64
	KeepOrderS, BoundS                        int64
	TerminusS, KeepOrderTerminusS             int64
	Optimal                                   bool
	BackToPlan                                plan.Time

	Warnings []string
	// Past are the conflicts before now. Unworkable are those of vehicles, where no roster keeps every rule.
	Past, Unworkable []check.Conflict
}

func (r *rescheduler) result(d decision) (*Result, error) {
	best := d.best
	late := r.lateTrains(best)
	result := &Result{Incident: r.incident, Timetable: trains.Source{Plan: r.Railway.Plan, Rescheduled: true}}
	for _, train := range late.Listed() {
		result.Timetable.Add(*train.Given)
	}
	if len(r.incident.Disruptions) > 0 {
		result.Timetable.Incidents = []trains.Incident{r.incident}
	}
	if err := r.recheck(result); err != nil {
		return nil, err
	}

	alone := best.alone()
	ownS := best.problem.Lateness(best.answer.Paths)
	result.LatenessS = ownS + best.cancelledS
	result.CancelledS = best.cancelledS
	result.PrimaryS = min(best.problem.Lateness(alone), ownS)
	result.KnockOnS = ownS - result.PrimaryS
	result.KeepOrderS = d.plain.problem.Lateness(d.plain.answer.KeptOrder)
	result.TerminusS = terminusS(best.problem, best.answer.Paths)
	result.KeepOrderTerminusS = terminusS(d.plain.problem, d.plain.answer.KeptOrder)
	if best.answer.Cost <= ownS { // otherwise the bound counts seconds beyond the limit, which are not lateness
		result.BoundS = d.bound
		result.Optimal = best.cost() <= d.bound
	}
	result.Method = best.answer.Method
	if result.Method == dispatch.Annealing {
		result.Relaxed = dispatch.Relaxations(&best.problem)
	}
	result.Missed = r.broken(late)
	for _, change := range r.changes(best, late, alone) {
		if change.Status == Withdrawn {
			result.Withdrawn = append(result.Withdrawn, change)
		} else {
			result.Changes = append(result.Changes, change)
		}
	}
	result.LostStops = late.LostStops()
	result.BackToPlan = r.backToPlan(late)
	result.Warnings = slices.Concat(r.Railway.Warnings(), r.warnings, r.warnOfVehicles(d, late),
		r.warnOfLimit(late), r.warnOfBraking(late), r.warnOfCrawling(result.Changes))
	return result, nil
}

// recheck passes the result through the checker, as it will be read back.
func (r *rescheduler) recheck(result *Result) error {
	late, err := trains.On(r.Railway, result.Timetable)
	if err != nil {
		return err
	}
	for _, conflict := range check.All(late) {
		switch {
		case conflict.Time+r.shiftOf(conflict.Day, conflict.DayOffset) < r.now:
			result.Past = append(result.Past, conflict)
		case conflict.Rule.IsOfVehicles():
			result.Unworkable = append(result.Unworkable, conflict)
		default:
			return &check.DisagreementError{Conflict: conflict}
		}
	}
	return nil
}

// shiftOf turns a time of some train's own day into one of the shared clock.
func (r *rescheduler) shiftOf(day plan.Day, offset int) plan.Time {
	return r.ShiftOf(day) + plan.Time(offset)*trains.Day
}

func terminusS(stated problem.Problem, paths []model.Path) (total int64) {
	for t, path := range paths {
		last := len(path) - 1
		total += int64(max(path[last].Arrive-stated.Trains[t].Terms[last].Planned.Arrive, 0))
	}
	return total
}

// alone returns the path that each late train would have had with the line to itself. The others keep theirs.
func (o *outcome) alone() []model.Path {
	var late []problem.TrainID
	for t, path := range o.answer.Paths {
		if o.problem.Trains[t].Lateness(path) > 0 {
			late = append(late, problem.TrainID(t))
		}
	}
	part := o.problem.Only(late)
	part.Start = nil
	return problem.Replace(o.answer.Paths, late, exact.Alone(*part))
}

// backToPlan is the last moment at which any train is off its planned times, or now.
func (r *rescheduler) backToPlan(late *lateTrains) plan.Time {
	last := r.now
	for _, train := range each(late.all) {
		for i, call := range train.Calls {
			planned := late.Planned(train, i)
			if call.Departure != planned.End {
				last = max(last, call.Departure)
			} else if call.Arrival != planned.Start {
				last = max(last, call.Arrival)
			}
		}
	}
	return last
}
