package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An Extra is a train to find a path for. Package timetable documents its parts.
type Extra struct {
	Pattern   string
	Direction plan.Direction
	Between   plan.Window
	Day       plan.Day
	Number    string
}

// Inserted is the result of [Insert].
type Inserted struct {
	Train     trains.Given
	EmptyRuns []trains.Given
	ExtraS    int
	Warnings  []string
}

// Blocked says that there is no free path.
type Blocked struct {
	Trains    []string
	Departure plan.Time
	Conflicts []check.Conflict
	MaxExtraS int
	FreeAt    plan.Time
}

func (b *Blocked) Error() string { return fmt.Sprintf("the best path is blocked by %v", b.Trains) }

// Insert finds the best free path for one more train. With none, the error is a [*Blocked].
func Insert(ctx context.Context, t *trains.Timetable, extra Extra) (*Inserted, error) {
	service, err := extra.service(t)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	inserted := &Inserted{}
	t = t.SeenFrom(extra.Day)
	window, doubt := t.ReadClock(extra.Between)
	if doubt != "" {
		inserted.Warnings = append(inserted.Warnings, doubt)
	}
	var sameDay []trains.Given
	for _, train := range t.Trains {
		if train.Day == extra.Day {
			sameDay = append(sameDay, *train.Given)
		}
	}
	in := newInsertion(t, service, window, t.Railway.Settings.MaxExtraS)

	in.given = trains.Given{
		Number:    cmp.Or(extra.Number, newNumberer(sameDay, t.Railway.Plan.Booked).free(service)),
		Pattern:   service.Pattern,
		Direction: service.Direction,
		Day:       extra.Day,
	}
	path := in.bestPath()
	if path == nil {
		blocked := in.blocked()
		in.offerSlowerPath(blocked)
		return nil, blocked
	}
	train := in.along(path)
	if conflicts := in.conflictsOf(train); len(conflicts) > 0 {
		return nil, &check.DisagreementError{Conflict: conflicts[0]}
	}
	runs, path := in.firstWorkable(ctx, path, sameDay)
	if runs == nil {
		conflicts := in.findVehicle([]trains.Train{train})
		return nil, cmp.Or(ctx.Err(), error(&Blocked{
			Trains: []string{}, Departure: train.Calls[0].Departure, Conflicts: conflicts,
		}))
	}
	inserted.ExtraS = in.extraS(path)
	for _, run := range runs {
		if run.Empty {
			inserted.EmptyRuns = append(inserted.EmptyRuns, *run.Given)
		} else {
			inserted.Train = *run.Given
		}
	}
	return inserted, nil
}

func (in *insertion) extraS(path model.Path) int {
	unhindered := in.Railway.Model().Service(in.service, railway.WithAllowance).Unhindered(0)
	return path.Journey() - unhindered.Journey()
}

// offerSlowerPath looks for a path that is free but for max_extra_s.
func (in *insertion) offerSlowerPath(blocked *Blocked) {
	for _, moreS := range []int{1800, 4 * 3600} {
		path := newInsertion(in.Timetable, in.service, in.window, in.maxExtraS+moreS).bestPath()
		if path != nil {
			blocked.FreeAt = plan.Time(path.Departure())
			blocked.MaxExtraS = in.extraS(path)
			return
		}
	}
}

// An insertion is a train to be added, and the others that are about at its time.
type insertion struct {
	*trains.Timetable
	given     trains.Given
	service   *railway.Service
	window    plan.Window
	others    []trains.Train
	maxExtraS int
}

func newInsertion(t *trains.Timetable, service *railway.Service, window plan.Window, maxExtraS int) *insertion {
	arrivals, departures := service.Unhindered()
	hours := plan.Window{
		Start: window.Start + plan.Time(arrivals[0]),
		End:   window.End + plan.Time(departures[len(departures)-1]+maxExtraS),
	}
	reach := plan.Time(t.Railway.ReachS())
	others := slices.Concat(t.Running(), t.Around(hours), t.MetOnOtherDays(hours))
	others = slices.DeleteFunc(others, func(train trains.Train) bool {
		return train.Span().Start > hours.End+reach || train.Span().End < hours.Start-reach
	})
	for i := range others {
		others[i].Visiting = true // their own conflicts are no concern here
	}
	t.Restrictions = append(
		slices.DeleteFunc(t.Restrictions, func(r railway.Restriction) bool { return r.Planned }),
		t.Railway.Works(t.Origin, plan.Window{Start: hours.Start, End: hours.End + trains.Day})...)
	for i := range t.Restrictions {
		t.Restrictions[i].KnownAt = 0 // a new train cannot be there already
	}
	return &insertion{Timetable: t, service: service, window: window, others: others, maxExtraS: maxExtraS}
}

func (in *insertion) bestPath() model.Path {
	m := in.Railway.Model()
	vacancies := finder.NewVacancies(m.Network, trains.Trips(m, in.others), in.maxExtraS)
	vacancies.Close(m.Closures(in.Restrictions))
	zones := m.SlowZones(in.service, len(in.service.Calls)-1, in.Restrictions)
	return vacancies.Best(m.Service(in.service, railway.WithAllowance), zones, int(in.window.Start),
		int(in.window.End)-1)
}

func (in *insertion) along(path model.Path) trains.Train {
	return in.trainOf(in.given, in.service, path)
}

func (in *insertion) trainOf(given trains.Given, service *railway.Service, path model.Path) trains.Train {
	given.Calls = trains.CallsOf(service, path, 0)
	for i := range given.Calls {
		if call := &given.Calls[i]; in.Rescheduled {
			call.PlannedArrival = call.Arrival
			call.PlannedDeparture = call.Departure
		}
	}
	return trains.NewTrain(&given, service, 0)
}

func (in *insertion) conflictsOf(train trains.Train) []check.Conflict {
	return check.Among(in.Timetable, []trains.Train{train}, in.others)
}

func (e Extra) service(t *trains.Timetable) (*railway.Service, error) {
	rail := t.Railway
	if err := t.CheckDay(e.Day); err != nil {
		return nil, err
	}
	service, err := rail.Service(e.Pattern, e.Direction)
	if err = cmp.Or(err, railway.ServiceErr(service), trains.CheckWindow(e.Between)); err != nil {
		return nil, railway.InputError("%v", err)
	}
	hasNumber := func(train trains.Train) bool { return train.Number == e.Number && train.Day == e.Day }
	if slices.ContainsFunc(t.Trains, hasNumber) {
		return nil, railway.InputError("there is already a train %s; give another number, or none", e.Number)
	}
	for i, call := range service.Calls {
		if len(service.TracksAt(i, call.Stop)) == 0 {
			return nil, railway.InputError("%s has no track for trains of pattern %s going %s; give it one",
				rail.Stations[call.Station].ID, service.Pattern, e.Direction)
		}
	}
	return service, nil
}

// blocked tries the unhindered path across the window, and reports the one that fewest trains block.
func (in *insertion) blocked() *Blocked {
	const tries = 30
	arrivals, departures := in.service.Unhindered()
	var best *Blocked
	for try := range plan.Time(tries) {
		start := max(in.window.Start+(in.window.End-in.window.Start)*try/tries, plan.Time(-arrivals[0]))
		path := make(model.Path, len(arrivals))
		for i := range path {
			path[i] = model.Visit{
				Arrive: int(start) + arrivals[i],
				Depart: int(start) + departures[i],
				Track:  -1,
				Stands: in.service.Calls[i].Stop,
			}
		}
		train := in.along(path)
		trains.TakeFreeTracks(in.Railway, append(slices.Clone(in.others), train))
		found := &Blocked{Trains: []string{}, Departure: start, Conflicts: in.conflictsOf(train)}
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
