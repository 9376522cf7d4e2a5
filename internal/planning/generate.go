// Package planning makes timetables in the railway's terms. It books the trains that have given times, states
// each day's demand for the solver, explains the cuts, and finds a path for an extra train.
package planning

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/generate"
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
	// The figures above are of the usual week. These say how the dates differ from it.
	Exceptions []trains.Exception
	DatedCuts  []DatedCut
}

// Generate makes a timetable for a plan. Besides faults of the plan, the error may be a [*Clash].
func Generate(ctx context.Context, rail *railway.Network, options Options) (*Generated, error) {
	serveUsualWeek(rail)
	g := newGeneration(rail, options, nil)
	if err := g.run(ctx); err != nil {
		return nil, err
	}
	if rail.Whole.Dated() {
		return &g.made, addDates(ctx, &g.made, nil, options)
	}
	return &g.made, nil
}

func serveUsualWeek(rail *railway.Network) {
	if !rail.Whole.Dated() {
		return
	}
	if rail.CountsVehicles() {
		rail.AddEmptyRuns(rail.ServicesInUse()) // the signals must suit those of every date
	}
	rail.ServeUsualWeek()
}

func newGeneration(rail *railway.Network, options Options, old *earlier) *generation {
	g := &generation{
		rail:        rail,
		options:     options,
		earlier:     old,
		services:    map[*model.Service]*railway.Service{},
		slowed:      map[string]*model.Service{},
		served:      map[Request]*served{},
		hasNoBerths: map[int]bool{},
		made:        Generated{Warnings: slices.Concat(rail.Warnings(), rail.BookingWarnings())},
	}
	if rail.CountsVehicles() {
		g.emptyServices = rail.AddEmptyRuns(rail.ServicesInUse())
	}
	g.model = rail.Model()
	return g
}

// run fills in what is made.
func (g *generation) run(ctx context.Context) error {
	if err := g.book(ctx); err != nil {
		return err
	}
	if err := g.addDaysAlike(ctx); err != nil {
		return err
	}
	g.made.Optimal = true
	g.number()
	for _, day := range g.days {
		g.record(&day)
	}
	return g.check()
}

func (g *generation) check() error {
	resolved, err := trains.On(g.rail, trains.Source{Plan: g.rail.Plan, Trains: g.trains})
	if err != nil {
		return err
	}
	if !g.rail.CountsVehicles() {
		g.made.Warnings = append(g.made.Warnings, resolved.FollowBlocks()...)
	}
	conflicts := check.All(resolved)
	if g.around != nil && g.vehicleFaults == 0 {
		// The nights are not joined yet. The check of the whole period judges the vehicles.
		conflicts = slices.DeleteFunc(conflicts, func(c check.Conflict) bool { return c.Rule.IsOfVehicles() })
	}
	if len(conflicts) == 0 {
		g.made.take(resolved)
		return nil
	}
	first := conflicts[0]
	if g.vehicleFaults > 0 && first.Rule.IsOfVehicles() { // the booked trains alone need more than there is
		return &Clash{Trains: first.Trains, Conflict: &first, Attempt: resolved}
	}
	return &check.DisagreementError{Conflict: first}
}

// take makes a timetable the result, and counts its vehicles and empty runs.
func (made *Generated) take(resolved *trains.Timetable) {
	made.Timetable = resolved
	made.Vehicles = len(resolved.Fleet())
	made.EmptyRuns = 0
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
	hasNoBerths   map[int]bool // by station
	vehicleFaults int

	// around is nil unless the day is one date of a period.
	around *surroundings

	// earlier is the timetable that is being revised, or nil.
	earlier *earlier
	// mayGrow holds the requests for which a revision may move other trains, to gain one.
	mayGrow          map[Request]bool
	seeksConnections bool
	trialSteps       int
	// served holds what each request got on the first day that had it. Its keys name no day.
	served map[Request]*served
}

// service finds the service of a pattern that validation has seen.
func (g *generation) service(pattern string, direction plan.Direction) *railway.Service {
	service, _ := g.rail.Service(pattern, direction)
	return service
}

func (g *generation) record(today *generatedDay) {
	made := &g.made
	result := today.result
	for i, r := range today.requests {
		service := g.service(r.Pattern, r.Direction)
		obstacle := result.Obstacles[i]
		if first := g.served[r.onAnyDay()]; obstacle == (generate.Obstacle{}) && first != nil {
			obstacle = first.obstacle // it is as short as on that day, and for the same reason
		}
		r.Kept = result.Kept[i]
		made.Asked += r.Asked
		made.Kept += r.Kept
		made.Weight += r.Kept * service.Weight
		if r.Kept < r.Asked {
			made.Cuts = append(made.Cuts, g.cut(r, service, obstacle))
		}
	}
	for _, n := range today.inOrder() {
		g.trains = append(g.trains, today.trains[n])
	}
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

// inOrder lists a day's runs by departure. Ties go to outward trains, then to the booked, and then by request.
func (d *generatedDay) inOrder() []int {
	runs := d.result.Runs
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
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(byDeparture(&d.trains[a], &d.trains[b]), rank(a)-rank(b))
	})
	return order
}

func byDeparture(a, b *trains.Given) int {
	return cmp.Or(int(a.Calls[0].Departure-b.Calls[0].Departure), railway.Way(a.Direction)-railway.Way(b.Direction))
}
