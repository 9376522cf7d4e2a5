package dispatching

import (
	"cmp"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A rescheduler is a situation with the trains that may be changed.
type rescheduler struct {
	*situation
	// trains are the timetable's own, and then those of other days that the delay can reach.
	trains []trains.Train
	fleet  *fleet // nil unless the trains name their vehicles
	// mainParts holds, for each far part among the trains, the train that it is a copy of.
	mainParts map[trainIndex]trainIndex
	// widenings counts the results so far that ran into trains which had been left out.
	widenings int
}

// A trainIndex is an index into a rescheduler's trains. The solver's own index leaves out those that do not run.
type trainIndex int

const noTrain trainIndex = -1

// each yields the trains of a list that has one for each of a rescheduler's, with their indices.
func each(list []trains.Train) iter.Seq2[trainIndex, *trains.Train] {
	return func(yield func(trainIndex, *trains.Train) bool) {
		for t := range list {
			if !yield(trainIndex(t), &list[t]) {
				return
			}
		}
	}
}

func (r *rescheduler) hasStarted(t trainIndex) bool {
	train := &r.trains[t]
	return r.Runs(train) > 0 && train.Calls[0].Departure < r.now
}

// firstRescheduler takes in the trains of other days that are about while the disturbed trains run.
//
// Leaving a train out only relaxes the problem. So a result that is clear of those left out is as good as any
// with all of them, and a bound still holds.
func (s *situation) firstRescheduler() *rescheduler {
	r := &rescheduler{situation: s, trains: s.Listed()}
	r.fleet = newFleet(r)
	if !s.HasDaysAround() {
		return r
	}
	until := s.now
	for _, restriction := range s.Restrictions {
		if !restriction.Planned {
			until = max(until, restriction.During.End)
		}
	}
	r = cmp.Or(r.with(until), r)
	return cmp.Or(r.with(r.disturbedUntil()), r)
}

// disturbedUntil is when the last late train would end, if it had the line to itself.
func (r *rescheduler) disturbedUntil() plan.Time {
	if len(r.Unlisted(plan.Window{Start: r.now, End: r.now + trains.Day})) == 0 {
		return r.now
	}
	stated, _ := r.state(r.plainScheme(nil))
	until := r.now
	for t, path := range exact.Alone(stated) {
		if stated.Trains[t].Lateness(path) > 0 {
			until = max(until, plan.Time(path[len(path)-1].Depart))
		}
	}
	return until
}

// lastChange is the end of the last path that is not as planned, or 0.
func lastChange(stated problem.Problem, paths []model.Path) (until plan.Time) {
	for t, path := range paths {
		train := &stated.Trains[t]
		if !train.IsOnPlan(path) || !slices.Equal(path, train.Path) {
			until = max(until, plan.Time(path[len(path)-1].Depart))
		}
	}
	return until
}

// widened returns a rescheduler with the trains that an outcome may have run into, or nil if there are none.
func (r *rescheduler) widened(o *outcome) *rescheduler {
	if !r.HasDaysAround() {
		return nil
	}
	wider := r.with(lastChange(o.problem, o.answer.Paths))
	if wider == nil {
		wider = r.with(trains.Hours(r.trains).End)
	}
	return wider
}

// with returns a rescheduler that also has the other days' trains up to some time, or nil if that adds
// none. Where vehicles are named, a day is taken in whole, since a vehicle's duty is.
func (r *rescheduler) with(until plan.Time) *rescheduler {
	type identity struct {
		number string
		offset int
	}
	wider := &rescheduler{situation: r.situation, trains: slices.Clone(r.trains), mainParts: r.mainParts}
	isIn := map[identity]bool{}
	for _, train := range r.trains {
		isIn[identity{train.Number, train.DayOffset}] = true
	}
	add := func(train trains.Train) {
		id := identity{train.Number, train.DayOffset}
		if !isIn[id] && max(train.DayOffset, -train.DayOffset) <= trains.MostDaysAway {
			isIn[id] = true
			train.Visiting = false
			wider.trains = append(wider.trains, train)
		}
	}
	for _, train := range r.Unlisted(plan.Window{Start: r.earliestTrouble(), End: until}) {
		add(train)
	}
	isWhole := map[int]bool{0: true}
	for _, train := range wider.trains {
		if train.Vehicle != "" && !isWhole[train.DayOffset] {
			isWhole[train.DayOffset] = true
			for _, other := range r.DayAround(train.DayOffset) {
				add(other)
			}
		}
	}
	if len(wider.trains) == len(r.trains) {
		return nil
	}
	r.SetWorksFor(wider.trains)
	wider.fleet = newFleet(wider)
	return wider
}

// earliestTrouble is the time before which no train of another day can be reached.
func (r *rescheduler) earliestTrouble() plan.Time {
	earliest := trains.Hours(r.trains).Start
	for _, restriction := range r.Restrictions {
		if !restriction.Planned {
			earliest = min(earliest, restriction.During.Start)
		}
	}
	return max(earliest, r.now)
}

// errNeverRecovers explains a result that runs into trains which cannot be taken in.
func (r *rescheduler) errNeverRecovers(o *outcome, disagreement error) error {
	if lastChange(o.problem, o.answer.Paths) < trains.MostDaysAway*trains.Day {
		return disagreement
	}
	return railway.InputError(
		"the trains are still off their plan after %d days; cancel some, or give a greatest delay",
		trains.MostDaysAway)
}
