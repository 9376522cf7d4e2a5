// Package planning makes timetables in the railway's terms. It books the trains that have given times, states
// each day's demand for the solver, explains the cuts, and finds a path for an extra train.
package planning

import (
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Options steer [Generate]. Package timetable documents them.
type Options struct {
	Seed      uint64
	TimeLimit time.Duration
	Report    func(best, bound int64)
}

// Generated is a timetable that has passed the check, and its figures. Package timetable documents them.
type Generated struct {
	Timetable              *trains.Timetable
	Cuts                   []Cut
	Asked, Kept, Weight    int
	MostTrains, MostWeight int
	Optimal                bool
	Warnings               []string
	Booked, ShiftS         int
	Vehicles, EmptyRuns    int
	EmptyKm                float64
}

// Generate makes a timetable for a plan. Besides faults of the plan, the error may be a [*Clash].
func Generate(ctx context.Context, rail *railway.Network, options Options) (*Generated, error) {
	g := &generation{
		rail: rail,

		options:  options,
		services: map[*model.Service]*railway.Service{},
		slowed:   map[string]*model.Service{},
		made:     Generated{Optimal: true, Warnings: slices.Concat(rail.Warnings(), rail.BookingWarnings())},
	}
	if rail.CountsVehicles() {
		g.emptyServices = rail.AddEmptyRuns(rail.ServicesInUse())
	}
	g.model = rail.Model()
	if err := g.book(ctx); err != nil {
		return nil, err
	}
	if err := g.addDays(ctx); err != nil {
		return nil, err
	}
	resolved, err := trains.On(rail, trains.Source{Plan: rail.Plan, Trains: g.trains})
	if err != nil {
		return nil, err
	}
	conflicts := check.All(resolved)
	if len(conflicts) == 0 {
		g.made.Timetable = resolved
		g.made.Vehicles = len(resolved.Fleet())
		g.made.countEmptyRuns()
		return &g.made, nil
	}
	first := conflicts[0]
	if g.vehicleFaults > 0 && first.Rule.IsOfVehicles() { // the booked trains alone need more than there is
		return nil, &Clash{Trains: first.Trains, Conflict: &first, Attempt: resolved}
	}
	return nil, &check.DisagreementError{Conflict: first}
}

func (made *Generated) countEmptyRuns() {
	metres := 0.0
	for _, train := range made.Timetable.Trains {
		if train.Empty {
			made.EmptyRuns++
			metres += train.Service.LengthM()
		}
	}
	made.EmptyKm = math.Round(metres) / 1000
}

type generation struct {
	trains  []trains.Given
	rail    *railway.Network
	model   *railway.Model
	options Options
	made    Generated
	// days are those made so far. alone holds those that were solved with no other day in the way.
	days, alone []generatedDay
	booked      []bookedRun
	// services holds the railway's service for each of the solver's.
	services      map[*model.Service]*railway.Service
	slowed        map[string]*model.Service
	emptyServices map[railway.EmptyWay]*railway.Service
	week          week
	vehicleFaults int
}

// service finds the service of a pattern that validation has seen.
func (g *generation) service(pattern string, direction plan.Direction) *railway.Service {
	service, _ := g.rail.Service(pattern, direction)
	return service
}

func (g *generation) record(today *generatedDay) {
	made := &g.made
	result := today.result
	for _, run := range result.Runs {
		today.trains = append(today.trains, g.trainOf(run, today))
	}
	for i, r := range today.requests {
		service := g.service(r.Pattern, r.Direction)
		r.Kept = result.Kept[i]
		made.Asked += r.Asked
		made.Kept += r.Kept
		made.Weight += r.Kept * service.Weight
		if r.Kept < r.Asked {
			made.Cuts = append(made.Cuts, g.cut(r, service, result.Obstacles[i]))
		}
	}
	serviceOf := func(train trains.Given) *railway.Service { return g.service(train.Pattern, train.Direction) }
	day := inPlanOrder(today.trains, result.Runs)
	number(day, g.rail.Plan.Booked, serviceOf)
	g.trains = append(g.trains, day...)
	made.MostTrains += result.MostTrains
	made.MostWeight += result.MostWeight
	made.Optimal = made.Optimal && result.Optimal
	g.vehicleFaults += len(result.Faults)
}

func (g *generation) trainOf(run fleet.Run, today *generatedDay) trains.Given {
	service := g.services[run.Service]
	train := trains.NewDraft(service, "", today.day).Given
	train.Calls = trains.CallsOf(service, run.Path, 0)
	// A train that leaves at midnight has stood there since the day before, which a timetable writes as 00:00.
	train.Calls[0].Arrival = max(train.Calls[0].Arrival, 0)
	if run.IsBooked {
		train.Number = today.bookings[run.Owner].Number
	}
	if g.rail.CountsVehicles() {
		train.Vehicle = strconv.Itoa(run.Vehicle)
	}
	return train
}

// inPlanOrder lists the booked trains and then those of each request, which settles ties when they are numbered.
func inPlanOrder(list []trains.Given, runs []fleet.Run) (ordered []trains.Given) {
	order := make([]int, len(runs))
	for n := range order {
		order[n] = n
	}
	rank := func(n int) int {
		if runs[n].IsBooked {
			return runs[n].Owner - len(runs)
		}
		return runs[n].Owner
	}
	slices.SortStableFunc(order, func(a, b int) int { return rank(a) - rank(b) })
	for _, n := range order {
		ordered = append(ordered, list[n])
	}
	return ordered
}
