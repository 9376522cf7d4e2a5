package trains

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

// Find returns a train of one day of a week, or of a day so many days from that of a daily timetable.
func (t *Timetable) Find(number string, day plan.Day, offset int) (*Train, error) {
	if offset != 0 && t.Period() == Week && max(offset, -offset) <= 3 {
		return t.Find(number, plan.Day(model.Modulo(int(day-plan.Monday)+offset, 7))+plan.Monday, 0)
	}
	if offset != 0 && (!t.HasDaysAround() || max(offset, -offset) > MostDaysAway) {
		return nil, fmt.Errorf("the timetable has no trains %d days away; leave day_offset empty", offset)
	}
	var numbers []string
	key := table.Key(number)
	for i := range t.Trains {
		train := &t.Trains[i]
		if train.Day != day {
			continue
		}
		if train.Number != number && table.Key(train.Number) != key {
			numbers = append(numbers, train.Number)
			continue
		}
		if offset == 0 {
			return train, nil
		}
		// A train of another day is listed from the moment that something is said of it.
		if t.otherDays(train.Number, offset) == nil {
			t.OtherDays = append(slices.Clip(t.OtherDays), t.plannedOn(train, offset))
		}
		return t.otherDays(train.Number, offset), nil
	}
	return nil, fmt.Errorf("there is no train %q; %s", number, suggest.Remedy(number, numbers))
}

// Locate finds the train and the call that a disruption names, which may be a cancelled call.
// With no station it is the train's first running call.
//
// A route may come to a station more than once. Unless the disruption names its visit, a stop is meant rather
// than a pass. Of those it is the nearest to any time that is given, or else the first still to be left at now.
func (t *Timetable) Locate(d Disruption, day plan.Day, now plan.Time) (train *Train, call int, err error) {
	train, err = t.Find(d.Train, day, d.DayOffset)
	if err != nil || d.Station == "" {
		return train, 0, err
	}
	calls, err := t.callsMeant(train, d)
	if err != nil {
		return nil, 0, err
	}
	if given := max(d.Times[0], d.Times[1]); given > 0 {
		awayS := func(call int) int { return model.Abs(int(t.Planned(train, call).End - train.Shift - given)) }
		return train, slices.MinFunc(calls, func(a, b int) int { return awayS(a) - awayS(b) }), nil
	}
	for len(calls) > 1 && train.GivenCall(calls[0]).Departure+plan.Time(train.DayOffset)*Day < now {
		calls = calls[1:]
	}
	return train, calls[0], nil
}

// callsMeant lists the calls that a disruption's station and visit could mean, counted from the first that runs.
func (t *Timetable) callsMeant(train *Train, d Disruption) ([]int, error) {
	station, err := t.Railway.Station(d.Station)
	if err != nil {
		return nil, err
	}
	id := t.Railway.Stations[station].ID
	var visits, stops []int
	for call := range train.Whole.CallsAt(station) {
		visits = append(visits, call-train.Skipped)
		if due := train.Whole.Calls[call]; due.Stop || due.Skips {
			stops = append(stops, call-train.Skipped)
		}
	}
	switch {
	case visits == nil:
		return nil, fmt.Errorf("train %s does not reach %s; name a station from %s", train.Number, id, train.route())
	case d.Visit < 0 || d.Visit > len(visits):
		return nil, fmt.Errorf("train %s has no visit %d to %s; give one from 1 to %d",
			train.Number, d.Visit, id, len(visits))
	case d.Visit > 0:
		return visits[d.Visit-1 : d.Visit], nil
	case stops != nil:
		return stops, nil
	}
	return visits, nil
}

// Visit says which of the train's visits to its station a call is, from 1. It is 0 if there is only one.
func (t *Train) Visit(call int) int { return t.Whole.Visit(t.Skipped + call) }
