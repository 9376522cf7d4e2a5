// Package compare sets two timetables side by side: the trains that differ, and the figures of each.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/capacity"
	"github.com/railtime/railtime/timetable/roster"
	"github.com/railtime/railtime/timetable/stress"
)

// A Report is how a new timetable differs from an old one.
type Report struct {
	timetable.Amendments
	Old      Figures  `json:"old"`
	New      Figures  `json:"new"`
	Warnings []string `json:"warnings"`
}

// Figures sum up one timetable. Empty runs count only where they are named.
type Figures struct {
	Trains   int       `json:"trains"`
	Services []Service `json:"services"`
	// Workings is nil for a timetable that does not fit its plan.
	Workings *Workings `json:"workings"`
}

// A Service is the trains of one pattern in one direction.
type Service struct {
	Pattern      string         `json:"pattern"`
	Direction    plan.Direction `json:"direction"`
	Trains       int            `json:"trains"`
	MeanJourneyS int            `json:"mean_journey_s"`
	// LongestGapS is between two departures of one day from the origin.
	LongestGapS int `json:"longest_gap_s"`
}

// Workings are the figures that need the railway.
type Workings struct {
	TrainKm float64 `json:"train_km"`
	EmptyKm float64 `json:"empty_km"`
	// LostS is the time that trains lose to meets and to each other, against an empty line.
	LostS       int `json:"lost_s"`
	Connections int `json:"connections"`
	Vehicles    int `json:"vehicles"`
	// Fullest is nil if no train runs in any window.
	Fullest *capacity.Occupancy `json:"fullest"`
	// Within5Min is the share of trains that end no more than 5 minutes late, under the delays of [stress.Run].
	// A train meets the same delays in both timetables. It is nil if there is no train, or the trains deadlock.
	Within5Min *float64 `json:"within_5_min"`
}

// Timetables compares two. Each is measured on its own plan, and one that does not fit it gets fewer figures.
func Timetables(ctx context.Context, old, now *timetable.Timetable) (*Report, error) {
	if old == nil || now == nil {
		return nil, railway.InputError("there are not two timetables to compare; generate them, or load them")
	}
	ctx = guard.Context(ctx)
	r := &Report{Amendments: timetable.Diff(old, now), Warnings: []string{}}
	r.Old = r.measure(ctx, "old", withNewNumbers(old, r.Amendments))
	r.New = r.measure(ctx, "new", now)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r, nil
}

// withNewNumbers lets matched trains meet the same random delays, which go by a train's number.
// A booked train is known to its plan by its number, and so keeps that.
func withNewNumbers(old *timetable.Timetable, amendments timetable.Amendments) *timetable.Timetable {
	if !amendments.ByTime || old.Plan == nil || len(old.Plan.Booked) > 0 || old.Rescheduled {
		return old
	}
	renumbered := *old
	renumbered.Trains = slices.Clone(old.Trains)
	for _, a := range slices.Concat(amendments.Changed, amendments.Reassigned, amendments.Removed) {
		at := slices.IndexFunc(old.Trains, func(train timetable.Train) bool {
			return train.Number == cmp.Or(a.OldTrain, a.Train) && train.Day == a.Day
		})
		isRemoved := !slices.ContainsFunc(a.Stops, func(s timetable.AmendedStop) bool { return s.New != nil })
		if at >= 0 && isRemoved {
			renumbered.Trains[at].Number = "old " + a.Train
		} else if at >= 0 {
			renumbered.Trains[at].Number = a.Train
		}
	}
	return &renumbered
}

func (r *Report) measure(ctx context.Context, name string, t *timetable.Timetable) Figures {
	f := Figures{Services: servicesOf(t)}
	for _, train := range t.Trains {
		if !train.Empty && len(train.Running()) > 0 {
			f.Trains++
		}
	}
	conflicts, err := timetable.Check(t)
	if err == nil {
		f.Workings, err = workingsOf(ctx, t)
	}
	if err != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the %s timetable does not fit the plan, so some of its figures are missing; give its own plan too", name))
	} else if len(conflicts) > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"the %s timetable has %d conflicts under the plan; if it was made for another, give that too",
			name, len(conflicts)))
	}
	return f
}

func servicesOf(t *timetable.Timetable) []Service {
	type way struct {
		pattern   string
		direction plan.Direction
	}
	byWay := map[way][]timetable.Train{}
	for _, train := range t.Trains {
		if own := (way{cmp.Or(train.Pattern, train.Type), train.Direction}); !train.Empty && len(train.Running()) > 0 {
			byWay[own] = append(byWay[own], train)
		}
	}
	services := []Service{}
	for own, list := range byWay {
		departure := func(train timetable.Train) plan.Time { return train.Running()[0].Departure }
		slices.SortFunc(list, func(a, b timetable.Train) int {
			return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(departure(a), departure(b)))
		})
		s := Service{Pattern: own.pattern, Direction: own.direction, Trains: len(list)}
		totalS := 0
		for i, train := range list {
			calls := train.Running()
			totalS += int(calls[len(calls)-1].Arrival - departure(train))
			if i > 0 && list[i-1].Day == train.Day {
				s.LongestGapS = max(s.LongestGapS, int(departure(train)-departure(list[i-1])))
			}
		}
		s.MeanJourneyS = (totalS + len(list)/2) / len(list)
		services = append(services, s)
	}
	slices.SortFunc(services, byWayOfService)
	return services
}

func byWayOfService(a, b Service) int {
	return cmp.Or(cmp.Compare(a.Pattern, b.Pattern), railway.Way(a.Direction)-railway.Way(b.Direction))
}

func workingsOf(ctx context.Context, t *timetable.Timetable) (*Workings, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	w := &Workings{}
	var trainM, emptyM float64
	for _, train := range resolved.Running() {
		metres := train.Service.Calls[train.Last()].PositionM - train.Service.Calls[0].PositionM
		if train.Empty {
			emptyM += metres
		} else {
			trainM += metres
			w.LostS += train.LostS()
		}
	}
	w.TrainKm = math.Round(trainM) / 1000
	w.EmptyKm = math.Round(emptyM) / 1000
	w.Connections, _ = resolved.Connections()
	rostered, err := roster.Make(t)
	if err != nil {
		return nil, err
	}
	w.Vehicles = rostered.Fleet
	for _, day := range t.Days() {
		use, err := capacity.Measure(ctx, t.On(day))
		if err != nil {
			return nil, err
		}
		if use.Bottleneck != nil && (w.Fullest == nil || use.Bottleneck.Percent > w.Fullest.Percent) {
			w.Fullest = use.Bottleneck
		}
	}
	if trials, err := stress.Run(ctx, t, stress.Options{}); err == nil {
		w.Within5Min = &trials.Within5Min.Mean
	}
	return w, nil
}
