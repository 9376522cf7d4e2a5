package dispatching

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
)

// lateTrains are the trains as an outcome has them run.
type lateTrains struct {
	// The timetable lists a train of another day only if it differs from its plan.
	*trains.Timetable
	// all has one for each of the rescheduler's trains.
	all []trains.Train
}

func (r *rescheduler) lateTrains(o *outcome) *lateTrains {
	timetable := *r.Timetable
	timetable.Rescheduled = true
	timetable.Trains = nil
	timetable.OtherDays = nil
	late := &lateTrains{Timetable: &timetable}
	paths := o.paths()
	var befores []*trains.Given
	for t, old := range each(r.trains) {
		given := r.retimed(old, &o.trains[t], paths[t])
		if r.fleet != nil && o.runs(t) {
			given.Vehicle = r.fleet.vehicleOf(o.scheme, t)
		}
		train := trains.NewTrain(given, old.Whole, old.Shift)
		late.all = append(late.all, train)
		if r.isFarPart(t) && !o.runs(t) {
			continue
		}
		if train.DayOffset == 0 {
			late.Trains = append(late.Trains, train)
			befores = append(befores, old.Given)
		} else if r.DiffersFromPlan(given) {
			late.OtherDays = append(late.OtherDays, train)
		}
	}
	slices.SortStableFunc(late.OtherDays, func(a, b trains.Train) int { return a.DayOffset - b.DayOffset })

	for t := range late.Trains {
		late.NotePlan(&late.Trains[t], befores[t])
	}
	return late
}

func (l *lateTrains) indexOf(train *trains.Train) trainIndex {
	return trainIndex(slices.IndexFunc(l.all, func(other trains.Train) bool { return other.Given == train.Given }))
}

// retimed returns a train with a new path for part of it, and its other calls cancelled.
func (r *rescheduler) retimed(old, part *trains.Train, path model.Path) *trains.Given {
	given := r.WithPlannedTimes(old)
	running := trains.CallsOf(part.Service, path, old.Shift)
	for n := range given.Calls {
		call := &given.Calls[n]
		i := n - part.Skipped
		if i < 0 || i >= len(path) {
			call.Kind = trains.Cancelled
			call.Arrival = call.PlannedArrival
			call.Departure = call.PlannedDeparture
			continue
		}
		if call.Arrival+old.Shift >= r.now {
			call.Track = running[i].Track
		}
		if call.Departure+old.Shift >= r.now {
			call.Kind = running[i].Kind
			call.LineTrack = running[i].LineTrack
		}
		call.Arrival = running[i].Arrival
		call.Departure = running[i].Departure
	}
	return &given
}
