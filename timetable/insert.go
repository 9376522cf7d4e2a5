package timetable

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/model"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/plan"
)

// An Extra is a train for [Insert] to find a path for.
type Extra struct {
	Pattern   string
	Direction plan.Direction
	Between   plan.Window // it leaves its origin in this
	Day       plan.Day    // in a timetable of a week
	Number    string      // empty takes the next free number of its class
}

// Inserted is the result of [Insert].
type Inserted struct {
	Timetable *Timetable `json:"-"`
	Train     Train      `json:"train"`
	// ExtraS is how much longer it takes than on an empty line.
	ExtraS int `json:"extra_s"`
}

// A BlockedError says that there is no free path.
type BlockedError struct {
	// Trains are those in the way of the unhindered path that fewest block, which leaves at Departure.
	Trains    []string   `json:"trains"`
	Departure plan.Time  `json:"departure"`
	Conflicts []Conflict `json:"conflicts"`
}

func (e *BlockedError) Error() string {
	if len(e.Trains) == 0 {
		return "there is no free path in that window; widen it"
	}
	return fmt.Sprintf("there is no free path; the best, at %v, is blocked by %s. Widen the window, or raise max_extra_s", e.Departure, strings.Join(e.Trains, ", "))
}

// Insert adds one train and moves no other. Of the free paths that lose no more than max_extra_s
// it takes the one that loses least, and of those the earliest. With none, the error is a [*BlockedError].
func Insert(ctx context.Context, t *Timetable, extra Extra) (*Inserted, error) {
	line, trains, err := t.resolve()
	if err != nil {
		return nil, err
	}
	service, err := extra.service(t, line)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	m := model.New(line)
	var others []solver.Trip
	for i := range trains {
		if train := &trains[i]; len(train.running) > 0 {
			train.shift = shiftFrom(extra.Day, train.Day)
			others = append(others, solver.Trip{Service: m.Service(train.service, railway.FlatOut), Path: train.path(line)})
		}
	}
	numbers := newNumberer(t.On(extra.Day).Trains)
	train := Train{Number: extra.Number, Pattern: service.Pattern, Direction: service.Direction, Day: extra.Day}
	if train.Number == "" {
		if train.Number = numbers.inClass(service); train.Number == "" {
			train.Number = numbers.aboveAll(service.Direction)
		}
	}
	own := m.Service(service, railway.WithAllowance)
	path := solver.NewVacancies(m.Line, others, line.Settings.MaxExtraS).Best(own, int(extra.Between.Start), int(extra.Between.End)-1)
	if path == nil {
		return nil, blocked(line, trains, train, service, extra.Between)
	}
	train.Calls = callsOf(line, service, path, 0)
	for i := range train.Calls {
		if call := &train.Calls[i]; t.Rescheduled {
			call.PlannedArrival, call.PlannedDeparture = call.Arrival, call.Departure
		}
	}
	with := *t
	with.Trains = append(slices.Clone(t.Trains), train)
	if trains, err = resolveOn(line, with.Trains); err != nil {
		return nil, err
	}
	if conflicts := conflictsOf(line, trains, train); len(conflicts) > 0 {
		return nil, errDisagrees(conflicts[0])
	}
	arrivals, _ := service.Unhindered()
	return &Inserted{&with, train, path[len(path)-1].Arrive - path[0].Depart - arrivals[len(arrivals)-1]}, nil
}

func (e Extra) service(t *Timetable, line *railway.Line) (*railway.Service, error) {
	if err := checkDay(t, e.Day); err != nil {
		return nil, err
	}
	service, err := line.Service(e.Pattern, e.Direction)
	if err = cmp.Or(err, serviceErr(service), checkWindow(e.Between)); err != nil {
		return nil, railway.InputError("%v", err)
	}
	if slices.ContainsFunc(t.Trains, func(train Train) bool { return train.Number == e.Number && train.Day == e.Day }) {
		return nil, railway.InputError("there is already a train %s; give another number, or none", e.Number)
	}
	for _, call := range service.Calls {
		if station := &line.Stations[call.Station]; len(station.TracksFor(e.Direction)) == 0 {
			return nil, railway.InputError("%s has no track for trains going %s; give it one", station.ID, e.Direction)
		}
	}
	return service, nil
}

// conflictsOf returns the conflicts that one train, the last, has with others.
func conflictsOf(line *railway.Line, trains []resolved, own Train) []Conflict {
	const margin = 3 * 3600 // only trains about at the same time need be checked
	from, until := int(own.Calls[0].Arrival)-margin, int(own.Calls[len(own.Calls)-1].Departure)+margin
	var near []resolved
	for _, train := range trains {
		train.shift = shiftFrom(own.Day, train.Day)
		if n := len(train.running); n > 0 && train.arrival(0) < until && train.departure(n-1) > from {
			near = append(near, train)
		}
	}
	return slices.DeleteFunc(check(line, near), func(c Conflict) bool { return !slices.Contains(c.Trains, own.Number) })
}

// blocked tries the unhindered path across the window, and reports the one that fewest trains block.
func blocked(line *railway.Line, trains []resolved, train Train, service *railway.Service, window plan.Window) error {
	const tries = 30
	arrivals, departures := service.Unhindered()
	var best *BlockedError
	for try := range plan.Time(tries) {
		start := max(window.Start+(window.End-window.Start)*try/tries, plan.Time(-arrivals[0]))
		path := make(solver.Path, len(arrivals))
		for i := range path {
			path[i] = solver.Visit{Arrive: int(start) + arrivals[i], Depart: int(start) + departures[i], Track: -1, Stands: service.Calls[i].Stop}
		}
		train.Calls = callsOf(line, service, path, 0)
		with := append(slices.Clone(trains), resolved{Train: &train, service: service, running: train.Calls, stands: service.Stops()})
		takeFreeTracks(line, with)
		found := &BlockedError{Trains: []string{}, Departure: start, Conflicts: conflictsOf(line, with, train)}
		for _, conflict := range found.Conflicts {
			for _, number := range conflict.Trains {
				if number != train.Number && !slices.Contains(found.Trains, number) {
					found.Trains = append(found.Trains, number)
				}
			}
		}
		if best == nil || len(found.Trains) < len(best.Trains) {
			best = found
		}
	}
	return best
}
