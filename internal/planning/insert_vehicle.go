package planning

import (
	"context"
	"iter"
	"reflect"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// firstWorkable returns the best train that a vehicle can work, with any empty runs that it needs.
func (in *insertion) firstWorkable(
	ctx context.Context, best model.Path, sameDay []trains.Given,
) ([]trains.Train, model.Path) {
	for path := range in.pathsFrom(best) {
		if ctx.Err() != nil {
			break
		}
		runs := []trains.Train{in.along(path)}
		if len(in.findVehicle(runs)) == 0 {
			return runs, path
		}
		runs = in.withEmptyRuns(path, newNumberer(append(slices.Clip(sameDay), in.given), in.Railway.Plan.Booked))
		if runs != nil && len(in.findVehicle(runs)) == 0 {
			return runs, path
		}
	}
	return nil, nil
}

// pathsFrom yields the best path, and then the best of each part of the window, by the time that they lose.
func (in *insertion) pathsFrom(best model.Path) iter.Seq[model.Path] {
	const mostParts, shortestPart = 120, 60
	return func(yield func(model.Path) bool) {
		if !yield(best) {
			return
		}
		length := max((in.window.End-in.window.Start)/mostParts, shortestPart)
		var paths []model.Path
		part := *in
		for start := in.window.Start; start < in.window.End; start += length {
			part.window = plan.Window{Start: start, End: min(start+length, in.window.End)}
			if path := part.bestPath(); path != nil {
				paths = append(paths, path)
			}
		}
		slices.SortStableFunc(paths, func(a, b model.Path) int { return a.Journey() - b.Journey() })
		slices.Values(paths)(yield)
	}
}

// findVehicle gives some new runs one vehicle that breaks no more rules, if the other trains name theirs: one of
// the day's, or else a new one. If there is none, it returns the rules that a new one would break.
func (in *insertion) findVehicle(runs []trains.Train) []check.Conflict {
	day := slices.DeleteFunc(in.Running(), func(other trains.Train) bool { return other.Shift != 0 })
	var vehicles []string
	for _, duty := range trains.Duties(day) {
		vehicles = append(vehicles, duty[0].Vehicle)
	}
	if vehicles == nil {
		return nil
	}
	fresh := 1
	for slices.Contains(vehicles, strconv.Itoa(fresh)) {
		fresh++
	}
	before := check.Vehicles(in.Timetable)
	with := *in.Timetable
	with.Trains = slices.Concat(in.Trains, runs)
	var broken []check.Conflict
	for _, vehicle := range append(vehicles, strconv.Itoa(fresh)) {
		for _, run := range runs {
			run.Vehicle = vehicle
		}
		broken = check.Vehicles(&with)
		if len(broken) <= len(before) {
			return nil
		}
	}
	return slices.DeleteFunc(broken, func(c check.Conflict) bool {
		return slices.ContainsFunc(before, func(old check.Conflict) bool { return reflect.DeepEqual(old, c) })
	})
}

// withEmptyRuns returns the new train among the empty runs that bring it a vehicle from a depot and take
// the vehicle back. It is nil if the plan has no empty runs, or there is no path for them.
func (in *insertion) withEmptyRuns(path model.Path, numbers *numberer) (runs []trains.Train) {
	if !in.Railway.Settings.EmptyRuns {
		return nil
	}
	g := &generation{rail: in.Railway, services: map[*model.Service]*railway.Service{}}
	g.emptyServices = in.Railway.AddEmptyRuns([]*railway.Service{in.service})
	g.model = in.Railway.Model()
	rules := g.fleetRules()
	rules.EmptyRuns = g.emptyRuns(in.Restrictions)
	rules.Period = int(trains.Day)
	rules.Week = &fleet.Week{Days: make([]fleet.Stabling, 1), Own: []int{0}} // it has no berth, so needs a siding

	reach := plan.Time(rules.Reach(in.maxExtraS))
	hours := plan.Window{Start: plan.Time(path.Departure()) - reach, End: plan.Time(path.Departure()) + reach}
	wider := newInsertion(in.Timetable, in.service, hours, in.maxExtraS)
	pools := g.model.Network.Pools(func(int, int) bool { return true })
	room := finder.Finder{Occupancy: finder.NewOccupancy(g.model.Network, pools), MaxExtra: in.maxExtraS}
	room.Close(g.model.Closures(in.Restrictions))
	for _, trip := range trains.Trips(g.model, wider.others) {
		room.Add(model.InPools(trip, pools))
	}
	own := model.InPools(model.Trip{Service: g.model.Service(in.service, railway.WithAllowance), Path: path}, pools)
	room.Add(own)
	yard := fleet.NewYard(&rules, g.model.Network, &room, int(hours.End))
	roster, _ := yard.Finish(slices.Values([]fleet.Train{{Trip: own}}), false)
	if len(roster.Faults) > 0 {
		return nil
	}
	for _, run := range roster.Runs {
		service := in.service
		given := in.given
		if run.IsEmpty {
			service = g.services[run.Service]
			given = trains.NewDraft(service, numbers.forEmptyRun(service.Direction), in.given.Day).Given
		}
		train := in.trainOf(given, service, run.Path)
		if len(wider.conflictsOf(train)) > 0 {
			return nil
		}
		runs = append(runs, train)
	}
	return runs
}
