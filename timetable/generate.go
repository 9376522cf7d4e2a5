package timetable

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Options steer [Generate]. The zero value suits most plans.
type Options struct {
	// Strict refuses to cut: a plan that does not fit gives a [*CutError].
	Strict bool
	// Seed picks one of many equally good searches.
	Seed uint64
	// TimeLimit, if set, lets the search go on for that long in place of its fixed number of steps.
	TimeLimit time.Duration
	// Progress, if set, is called now and then, from the caller's goroutine.
	Progress func(Progress)
}

// Generated is the result of [Generate].
type Generated struct {
	Timetable *Timetable `json:"-"`
	Cuts      []Cut      `json:"cuts"`
	// Asked and Kept count trains. Weight sums the pattern weights of those kept.
	Asked  int `json:"asked"`
	Kept   int `json:"kept"`
	Weight int `json:"weight"`
	// No valid timetable keeps more than MostTrains, or more weight than MostWeight.
	MostTrains int `json:"most_trains"`
	MostWeight int `json:"most_weight"`
	// Optimal is true where it is proven that none serves more requests or keeps more weight.
	Optimal  bool     `json:"optimal"`
	Warnings []string `json:"warnings"`
	// Booked counts the booked trains, which are not among those above. ShiftS sums how far their times moved.
	Booked int `json:"booked,omitempty"`
	ShiftS int `json:"shift_s,omitempty"`
	// Connections counts those that are made.
	Connections int                `json:"connections,omitempty"`
	Missed      []MissedConnection `json:"missed_connections,omitempty"`
	// Vehicles is the most that any day needs, where the plan limits them.
	Vehicles int `json:"vehicles,omitempty"`
}

// A CutError is the answer under [Options.Strict] when the search cannot fit every train.
type CutError struct {
	Cuts []Cut
}

func (e *CutError) Error() string {
	missing := 0
	for _, cut := range e.Cuts {
		missing += cut.Asked - cut.Kept
	}
	return fmt.Sprintf("no room was found for %d of the trains; ask for fewer, or allow cuts", missing)
}

// Generate makes a conflict-free timetable for a plan. Where the plan does not fit it keeps every
// booked train, then a train for as many requests as it can, then the most weight, and then the most connections.
// If the booked trains cannot all run, the error is a [*ClashError].
//
// If ctx ends during the search, the result is the best valid timetable so far. If it ends
// too soon for every day to be laid out within a moment, the error is that of ctx.
func Generate(ctx context.Context, p *plan.Plan, options Options) (*Generated, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	if err := checkTimeLimit(options.TimeLimit); err != nil {
		return nil, err
	}
	g := &generation{
		rail:     rail,
		model:    rail.Model(),
		options:  options,
		services: map[*model.Service]*railway.Service{},
		slowed:   map[string]*model.Service{},
		made: Generated{
			Timetable: &Timetable{Plan: p},
			Cuts:      []Cut{},
			Optimal:   true,
			Warnings:  append([]string{}, rail.Warnings()...),
		},
	}
	g.made.Warnings = append(g.made.Warnings, rail.BookingWarnings()...)
	ctx = guard.Context(ctx)
	if err := g.book(ctx); err != nil {
		return nil, err
	}
	if err := g.addDays(ctx); err != nil {
		return nil, err
	}
	made := &g.made
	made.Timetable.Cuts = made.Cuts
	resolved, err := made.Timetable.on(rail)
	if err != nil {
		return nil, err
	}
	if conflicts := checkAll(resolved); len(conflicts) > 0 && g.vehicleFaults > 0 && conflicts[0].Rule.ofVehicles() {
		return nil, &ClashError{Trains: conflicts[0].Trains, Conflict: &conflicts[0]}
	} else if len(conflicts) > 0 {
		return nil, errDisagrees(conflicts[0])
	}
	made.Connections, made.Missed = connections(resolved)
	if options.Strict && len(made.Cuts) > 0 {
		return nil, &CutError{made.Cuts}
	}
	return made, nil
}

type generation struct {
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
	var day []Train
	add := func(number string, service *railway.Service, found generate.Train) {
		train := Train{
			Number:    number,
			Pattern:   service.Pattern,
			Type:      trains.TypeOf(service),
			Direction: service.Direction,
			Day:       today.day,
			Calls:     callsOf(trains.CallsOf(service, found.Path, 0)),
		}
		if g.rail.CountsVehicles() {
			train.Vehicle = strconv.Itoa(found.Vehicle)
			made.Vehicles = max(made.Vehicles, found.Vehicle)
		}
		day = append(day, train)
	}
	for i, booking := range today.bookings {
		add(booking.Number, booking.Service, result.Booked[i])
	}
	for i, r := range today.requests {
		service := g.service(r.Pattern, r.Direction)
		for _, found := range result.Trains[i] {
			add("", service, found)
		}
		r.Kept = len(result.Trains[i])
		made.Asked += r.Asked
		made.Kept += r.Kept
		made.Weight += r.Kept * service.Weight
		if r.Kept < r.Asked {
			made.Cuts = append(made.Cuts, g.cut(r, service, result.Obstacles[i]))
		}
	}
	number(day, g.rail.Plan.Booked, func(t Train) *railway.Service { return g.service(t.Pattern, t.Direction) })
	made.Timetable.Trains = append(made.Timetable.Trains, day...)
	made.MostTrains += result.MostTrains
	made.MostWeight += result.MostWeight
	made.Optimal = made.Optimal && result.Optimal
	g.vehicleFaults += result.Faults
}
