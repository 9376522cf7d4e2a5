package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
)

// Revised is a generated timetable, with how it differs from the one before.
type Revised struct {
	*Generated
	Difference
	// FreshKeeps is the number of trains that a fresh timetable keeps, if that is more.
	FreshKeeps int
}

// Revise makes the timetable for a plan that is nearest to an earlier one.
//
// It first keeps what it can, and adds what fits beside that. If that leaves trains or connections out, a fresh
// timetable shows where more are to be had. Only for those does it go on to move other trains. So a plan
// that was thinned before is not reshuffled each time for a train that no search finds.
func Revise(ctx context.Context, rail *railway.Network, source *trains.Source, options Options) (*Revised, error) {
	serveUsualWeek(rail)
	old := newEarlier(rail, source)
	warnings, err := old.judge()
	if err != nil {
		return nil, err
	}
	best, fresh, err := reviseNearest(ctx, old, options, nil, func(first *generation, wasValid bool) bool {
		return first.leavesOut() || (wasValid && first.addsTo(old) && first.isHardToFill())
	})
	if err != nil {
		return nil, err
	}
	revised := &Revised{Generated: &best.made}
	revised.Warnings = append(revised.Warnings, warnings...)
	var now []*trains.Given
	for _, train := range best.made.Timetable.Trains {
		now = append(now, train.Given)
	}
	before := pointersTo(old.trains)
	revised.Difference = differenceOf(before, now, pairByNumber(before, now))
	best.explain(&revised.Difference, old)
	if fresh.made.Kept > best.made.Kept {
		revised.FreshKeeps = fresh.made.Kept
	}
	if rail.Whole.Dated() {
		return revised, addDates(ctx, revised.Generated, source, options)
	}
	return revised, nil
}

// reviseNearest also returns a fresh timetable, if the first revision calls for one. Otherwise fresh is that revision.
func reviseNearest(
	ctx context.Context, old *earlier, options Options, around *surroundings,
	callsForFresh func(first *generation, wasValid bool) bool,
) (best, fresh *generation, err error) {
	quick := options
	quick.TimeLimit = 0
	best = newGeneration(old.rail, quick, old)
	best.around = around
	if err := best.run(ctx); err != nil {
		return nil, nil, err
	}
	wasValid := best.wasValid()
	fresh = best
	if callsForFresh(best, wasValid) {
		fresh = newGeneration(old.rail, quick, nil)
		fresh.around = around
		if fresh.run(ctx) != nil {
			fresh = best // the revision stands without it
		}
	}
	if wasValid && fresh != best && around == nil && old.hasTimesOf(fresh) {
		best = fresh
	} else if further := best.beyond(fresh, options); further != nil && further.run(ctx) == nil && further.beats(best) {
		best = further
	}
	if wasValid && !best.addsTo(old) {
		best.restore(old)
	}
	return best, fresh, nil
}

// judge refuses a timetable of another railway, and warns of one that has little to do with the plan.
func (e *earlier) judge() (warnings []string, err error) {
	isKnown := map[string]bool{}
	known := 0
	belonging := 0
	for i := range e.trains {
		train := &e.trains[i]
		for _, call := range train.Calls {
			if _, isSeen := isKnown[call.Station]; !isSeen {
				_, err := e.rail.Station(call.Station)
				isKnown[call.Station] = err == nil
				if err == nil {
					known++
				}
			}
		}
		if train.Empty || e.rail.Booking(train.Number) != nil || e.serviceOf(train) != nil {
			belonging++
		}
	}
	if 2*known < len(isKnown) && 2*belonging < len(e.trains) {
		return nil, railway.InputError("the old timetable seems to belong to another plan: "+
			"this one has only %d of its %d stations; give a timetable of this railway, or start afresh",
			known, len(isKnown))
	}
	if 2*belonging < len(e.trains) {
		warnings = append(warnings, fmt.Sprintf(
			"only %d of the old timetable's %d trains have a pattern or a booking here; "+
				"check that it belongs to this plan",
			belonging, len(e.trains)))
	}
	return warnings, nil
}

// leavesOut reports whether any train or connection is missing.
func (g *generation) leavesOut() bool {
	_, missed := g.made.Timetable.Connections()
	return len(g.made.Cuts) > 0 || len(missed) > 0
}

// isHardToFill reports whether a fresh search may miss a train that a revision simply adds. Only a fresh timetable
// can then tell whether the plan has changed at all. For a large plan with no vehicles it is not worth the wait.
func (g *generation) isHardToFill() bool {
	const manyTrains = 150
	return g.rail.CountsVehicles() || g.made.Kept < manyTrains
}

// wasValid reports whether the earlier timetable keeps every rule of generation as it stands.
func (g *generation) wasValid() bool {
	old := g.earlier
	asked := 0
	for _, day := range g.days {
		asked += len(day.bookings)
		for _, formers := range day.formers {
			asked += len(formers)
		}
		if !day.result.IsAsBefore {
			return false
		}
	}
	for _, train := range old.trains {
		if train.Empty {
			asked++
		}
		if (train.Vehicle != "") != g.rail.CountsVehicles() {
			return false
		}
	}
	days := railway.DaysOf(nil, g.rail.Plan.Weekly())
	return asked == len(old.trains) && len(old.fitting.Trains) == len(old.trains) &&
		len(check.OffBookings(old.fitting, days))+len(check.OffRounding(old.fitting))+len(check.All(old.fitting)) == 0
}

// hasTimesOf reports whether a fresh timetable is the earlier one over again. Then the plan has not changed.
func (e *earlier) hasTimesOf(fresh *generation) bool {
	d := Diff(e.trains, fresh.trains)
	return len(d.Added)+len(d.Removed)+len(d.Changed) == 0
}

// A standing ranks timetables by what they keep.
type standing struct{ formers, served, weight, connections int }

func (s standing) beats(other standing) bool {
	return cmp.Or(s.formers-other.formers, s.served-other.served, s.weight-other.weight,
		s.connections-other.connections) > 0
}

func (e *earlier) standingOf(t *trains.Timetable) (s standing) {
	source := &trains.Source{Plan: e.rail.Plan}
	for _, train := range t.Trains {
		source.Trains = append(source.Trains, *train.Given)
		s.weight += train.Service.Weight
		if e.numbered(train.Number, train.Day) != nil {
			s.formers += train.Service.Weight
		}
	}
	for _, r := range Requests(source) {
		s.served += min(r.Kept, 1)
	}
	s.connections = t.ConnectionWeight()
	return s
}

func (g *generation) beats(other *generation) bool {
	own := g.earlier.standingOf(g.made.Timetable)
	theirs := g.earlier.standingOf(other.made.Timetable)
	if own != theirs {
		return own.beats(theirs)
	}
	return g.changedWeight() < other.changedWeight()
}

func (g *generation) changedWeight() (weight int) {
	for _, train := range g.made.Timetable.Trains {
		if old := g.earlier.numbered(train.Number, train.Day); old != nil && IsChanged(old, train.Given) {
			weight += train.Service.Weight
		}
	}
	return weight
}

func (g *generation) addsTo(old *earlier) bool {
	return g.earlier != nil && old.standingOf(g.made.Timetable).beats(old.standingOf(old.fitting))
}

// beyond returns a revision that may move trains wherever a fresh timetable has more than this one, or nil.
// Under a time limit it may do so everywhere.
func (g *generation) beyond(fresh *generation, options Options) *generation {
	further := newGeneration(g.rail, options, g.earlier)
	further.around = g.around
	further.mayGrow = map[Request]bool{}
	for d, day := range g.days {
		for i, r := range day.requests {
			if options.TimeLimit > 0 || fresh.days[d].result.Kept[i] > day.result.Kept[i] {
				further.mayGrow[r] = true
			}
		}
	}
	further.seeksConnections = fresh.made.Timetable.ConnectionWeight() > g.made.Timetable.ConnectionWeight()
	if len(further.mayGrow) == 0 && !further.seeksConnections {
		return nil
	}
	return further
}

// restore makes the earlier timetable the result, with its own tracks, vehicles and empty runs.
func (g *generation) restore(old *earlier) {
	made := &g.made
	made.take(old.fitting)
	found := made.Cuts
	made.Cuts = nil
	made.Kept = 0
	made.Weight = 0
	for _, r := range Requests(&trains.Source{Plan: g.rail.Plan, Trains: old.trains}) {
		service := g.service(r.Pattern, r.Direction)
		made.Kept += r.Kept
		made.Weight += r.Kept * service.Weight
		if r.Kept == r.Asked {
			continue
		}
		// The search had other trains than these only if it could not find their vehicles.
		cut := Cut{Rule: check.RuleFleet, Place: g.rail.Stations[service.Calls[0].Station].ID}
		if at := slices.IndexFunc(found, func(c Cut) bool { return c.Request == r }); at >= 0 {
			cut = found[at]
		}
		cut.Request = r
		made.Cuts = append(made.Cuts, cut)
	}
}
