package timetable

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

func latenessOf(train exact.Train, path model.Path) (total int64) {
	for i, terms := range train.Terms {
		total += int64(terms.Weight) * int64(max(path[i].Arrive-terms.Planned.Arrive, 0))
	}
	return total
}

func lateness(problem exact.Problem, paths []model.Path) (total int64) {
	for t, path := range paths {
		total += latenessOf(problem.Trains[t], path)
	}
	return total
}

func terminusS(problem exact.Problem, paths []model.Path) (total int64) {
	for t, path := range paths {
		total += int64(max(path[len(path)-1].Arrive-problem.Trains[t].Terms[len(path)-1].Planned.Arrive, 0))
	}
	return total
}

// alone returns the path that each late train would have had with the line to itself. The others keep theirs.
func (o *outcome) alone() []model.Path {
	late := o.problem
	paths := slices.Clone(o.answer.Paths)
	late.Trains = nil
	late.Start = nil
	var which []int
	for i, train := range o.problem.Trains {
		if latenessOf(train, paths[i]) > 0 {
			late.Trains = append(late.Trains, train)
			which = append(which, i)
		}
	}
	for n, path := range exact.Alone(late) {
		paths[which[n]] = path
	}
	return paths
}

func (d *mending) result(given *Timetable, plain, best *outcome, bound int64, leftOut []int) (*Rescheduled, error) {
	late := &Timetable{Plan: given.Plan, Cuts: slices.Clone(given.Cuts), Rescheduled: true}
	resolved := d.resolve(best)
	alone := best.alone()
	if len(d.incident.Disruptions) > 0 {
		late.Incidents = []Incident{d.incident}
	}
	for _, train := range resolved.Trains {
		late.Trains = append(late.Trains, trainOf(train.Given))
	}
	ownS := lateness(best.problem, best.answer.Paths)
	r := &Rescheduled{
		Timetable:          late,
		Now:                d.now,
		Disruptions:        d.incident.Disruptions,
		Missed:             []MissedConnection{},
		LatenessS:          ownS + best.cancelledS,
		CancelledS:         best.cancelledS,
		PrimaryS:           min(lateness(best.problem, alone), ownS),
		KeepOrderS:         lateness(plain.problem, plain.answer.KeptOrder),
		BoundS:             bound,
		Optimal:            best.cost() <= bound,
		TerminusS:          terminusS(best.problem, best.answer.Paths),
		KeepOrderTerminusS: terminusS(plain.problem, plain.answer.KeptOrder),
		Warnings:           slices.Concat(d.Railway.Warnings(), d.warnings, d.warnOfVehicles(best, leftOut, resolved)),
	}
	r.KnockOnS = ownS - r.PrimaryS
	if best.answer.Cost > ownS {
		r.BoundS = 0
		r.Optimal = false // the bound counts seconds beyond the limit, which are not lateness
	}
	if err := d.recheck(r); err != nil {
		return nil, err
	}
	for _, in := range d.broken(resolved) {
		r.Missed = append(r.Missed, missedBy(in))
	}
	d.warnOfBraking(r)
	late.Changes = d.changes(best, resolved, alone)
	r.Changes = late.Changes
	r.Late = late.Late()
	r.Orders = late.Orders()
	r.BackToPlan = d.backToPlan(late)
	r.Warnings = append([]string{}, r.Warnings...)
	return r, nil
}

// resolve returns the timetable that an outcome makes.
func (d *mending) resolve(o *outcome) *trains.Timetable {
	late := *d.Timetable
	late.Trains = nil
	late.Rescheduled = true
	for t, path := range o.paths() {
		given := d.newTrain(&d.Trains[t], &o.trains[t], path)
		if d.fleet != nil && path != nil {
			given.Vehicle = d.fleet.vehicleOf(o.scheme, t)
		}
		late.Trains = append(late.Trains, trains.NewTrain(given, d.Trains[t].Whole, d.Trains[t].Shift))
	}
	return &late
}

// newTrain returns a train with a new path for part of it, and its other calls cancelled.
func (d *mending) newTrain(old, part *trains.Train, path model.Path) *trains.Given {
	given := *old.Given
	running := trains.CallsOf(part.Service, path, old.Shift)
	given.Calls = slices.Clone(given.Calls)
	for n := range given.Calls {
		call := &given.Calls[n]
		i := n - part.Skipped
		planned := d.Planned(old, n-old.Skipped)
		switch was := *call; {
		case i < 0 || i >= len(path):
			call.Kind = trains.Cancelled
			call.Arrival = planned.Start - old.Shift
			call.Departure = planned.End - old.Shift
		case was.Departure+old.Shift < d.now:
			call.Arrival = running[i].Arrival
			call.Departure = running[i].Departure
		case was.Arrival+old.Shift < d.now:
			*call = running[i]
			call.Track = was.Track
		default:
			*call = running[i]
		}
		call.PlannedArrival = planned.Start - old.Shift
		call.PlannedDeparture = planned.End - old.Shift
	}
	return &given
}

// warnOfBraking names a train that must lose more time, before a station that it is about to pass, than its brakes
// allow.
func (d *mending) warnOfBraking(r *Rescheduled) {
	for t := range d.Trains {
		old := &d.Trains[t]
		motion, moving := old.MotionAt(d.now)
		if !moving || !old.TooNear(motion, motion.Leg+1) {
			continue
		}
		next := motion.Leg + 1
		call := r.Timetable.Trains[t].Calls[old.Skipped+next]
		if _, delayed := d.Delays[old.CallOf(next)]; !delayed && call.Kind != Cancelled &&
			float64(call.Arrival+old.Shift-d.now) > old.LatestS(motion, next)+1 {
			r.Warnings = append(r.Warnings,
				fmt.Sprintf(
					"%s is too near %s to stop short of it, yet must not pass before %v; stop it at once, and reschedule from where it stands", old.Name(), call.Station, call.Arrival))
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
	for _, conflict := range checkAll(late) {
		switch {
		case conflict.Time+d.ShiftOf(conflict.Day) < d.now:
			r.Warnings = append(r.Warnings, "already past: "+conflict.String())
		case conflict.Rule.ofVehicles():
			r.Warnings = append(r.Warnings,
				"no working of the vehicles was found that keeps every rule, so one must be moved by hand: "+
					conflict.String())
		default:
			return errDisagrees(conflict)
		}
	}
	for _, train := range r.Timetable.Trains {
		if late := greatestDelayS(train); d.options.MaxDelay != nil && late > trains.Seconds(*d.options.MaxDelay) {
			r.Warnings = append(r.Warnings,
				fmt.Sprintf("%s is %s late, and no cancellation was found that keeps it within %v",
					railway.OnDay(train.Day, train.Number), trains.Words(late), *d.options.MaxDelay))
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
