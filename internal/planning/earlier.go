package planning

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An earlier timetable is one that is being revised. Its methods also take nil, which has no trains.
type earlier struct {
	rail *railway.Network
	// trains have the plan's days: each of a week's, or none.
	trains []trains.Given
	// fitting resolves those whose route and stops are still as the plan says.
	fitting  *trains.Timetable
	byName   map[dayAndNumber]*trains.Given
	lineages map[[3]string]*lineage
	vehicles map[string]int
}

type dayAndNumber struct {
	day    plan.Day
	number string
}

func newEarlier(rail *railway.Network, source *trains.Source) *earlier {
	e := &earlier{
		rail:     rail,
		trains:   OnDaysOf(rail.Plan.Weekly(), trains.AsFirstPlanned(source)),
		byName:   map[dayAndNumber]*trains.Given{},
		lineages: map[[3]string]*lineage{},
		vehicles: map[string]int{"": 0},
	}
	e.fitting = trains.Fitting(rail, e.trains)
	for i := range e.trains {
		train := &e.trains[i]
		e.byName[dayAndNumber{train.Day, train.Number}] = train
		if _, isKnown := e.vehicles[train.Vehicle]; !isKnown {
			e.vehicles[train.Vehicle] = len(e.vehicles)
		}
	}
	return e
}

// OnDaysOf gives a week the trains of a daily timetable on every day. For one day it takes a week's busiest.
func OnDaysOf(isWeekly bool, list []trains.Given) (fitted []trains.Given) {
	counts := map[plan.Day]int{}
	busiest := plan.Day(0)
	for _, train := range list {
		counts[train.Day]++
		if counts[train.Day] > counts[busiest] {
			busiest = train.Day
		}
	}
	for _, day := range railway.DaysOf(nil, isWeekly) {
		for _, train := range list {
			runsThen := train.Day == day || train.Day == 0 || (!isWeekly && train.Day == busiest)
			if runsThen && len(train.Calls) > 1 {
				train.Day = day
				fitted = append(fitted, train)
			}
		}
	}
	return fitted
}

func (e *earlier) numbered(number string, day plan.Day) *trains.Given {
	if e == nil {
		return nil
	}
	return e.byName[dayAndNumber{day, number}]
}

func (e *earlier) vehicleOf(train *trains.Given) int {
	if train == nil {
		return 0
	}
	return e.vehicles[train.Vehicle]
}

func (e *earlier) lineageOf(train *trains.Given) *lineage {
	key := [3]string{train.Number, train.Pattern, string(train.Direction)}
	if e.lineages[key] == nil {
		e.lineages[key] = &lineage{train.Number}
	}
	return e.lineages[key]
}

// serviceOf returns the pattern's service that an old train belongs to, or nil. If its own pattern has gone,
// that is a new pattern with the very same stops.
func (e *earlier) serviceOf(train *trains.Given) *railway.Service {
	if train.Empty || e.rail.Booking(train.Number) != nil {
		return nil
	}
	stops := train.Stops()
	var best *railway.Service
	most := 1
	_, err := e.rail.Service(train.Pattern, plan.Out)
	for _, service := range e.rail.PatternServices() {
		if err == nil && service.Pattern != train.Pattern {
			continue
		}
		shared := len(sharedStops(stops, service))
		if err != nil {
			hasSameStops := shared == len(stops) && shared == len(stopsOf(service))
			isNew := !slices.ContainsFunc(e.trains, func(t trains.Given) bool { return t.Pattern == service.Pattern })
			if hasSameStops && (isNew || train.Pattern == "") && service.AskedFor() {
				return service
			}
		} else if shared > most || (shared == most && service.Direction == train.Direction) {
			best = service
			most = shared
		}
	}
	return best
}

// formersOf shares a day's old trains among its requests, by when they leave. One that its own window no longer
// asks for goes to a window nearby that lacks one.
func (e *earlier) formersOf(requests []Request, day plan.Day) [][]ancestor {
	const farthest = 1800
	formers := make([][]ancestor, len(requests))
	if e == nil {
		return formers
	}
	type candidate struct {
		ancestor
		service *railway.Service
		leaves  plan.Time
		request int
	}
	distance := func(c candidate, r Request) plan.Time {
		if r.Pattern != c.service.Pattern || r.Direction != c.service.Direction {
			return trains.Latest
		}
		return max(r.Window.Start-c.leaves, c.leaves-r.Window.End+1, 0)
	}
	var candidates []candidate
	counts := map[int]int{}
	for i := range e.trains {
		train := &e.trains[i]
		if train.Day != day {
			continue
		}
		if service := e.serviceOf(train); service != nil {
			c := candidate{
				ancestor{train, e.lineageOf(train), e.vehicleOf(train)}, service, departureOn(train, service), 0,
			}
			c.request = slices.IndexFunc(requests, func(r Request) bool { return distance(c, r) == 0 })
			counts[c.request]++
			candidates = append(candidates, c)
		}
	}
	for i, r := range requests {
		for counts[i] < r.Asked {
			nearest := -1
			for n, c := range candidates {
				isSpare := c.request < 0 || counts[c.request] > requests[c.request].Asked
				if isSpare && distance(c, r) <= farthest &&
					(nearest < 0 || distance(c, r) < distance(candidates[nearest], r)) {
					nearest = n
				}
			}
			if nearest < 0 {
				break
			}
			counts[candidates[nearest].request]--
			candidates[nearest].request = i
			counts[i]++
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.leaves, b.leaves) })
	for _, c := range candidates {
		if c.request >= 0 {
			formers[c.request] = append(formers[c.request], c.ancestor)
		}
	}
	return formers
}
