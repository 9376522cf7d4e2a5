// Package editing makes a planner's changes by hand: to a timetable's trains, and to the plan behind them.
// No function changes its arguments, and a result shares with them all that stays the same.
package editing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Move shifts one of a train's times, and all its later ones. Events count its arrivals and departures in turn, from
// 0.
type Move struct {
	Train int `json:"train"`
	Event int `json:"event"`
	ByS   int `json:"by_s"`
}

// withOwnTrain returns a timetable in which one train can be changed. The reasons for a rescheduling no longer hold in
// it.
func withOwnTrain(t *timetable.Timetable, train, call int) (*timetable.Timetable, *timetable.Train, error) {
	if t != nil && t.Rescheduled && train >= len(t.Trains) {
		return nil, nil, errors.New("that train is of another day, and cannot be edited here; give it a delay instead")
	}
	if t == nil || train < 0 || train >= len(t.Trains) || call < 0 || call >= len(t.Trains[train].Calls) {
		return nil, nil, errors.New("there is no such train or call; pick one on the graph")
	}
	edited := *t
	edited.Trains = slices.Clone(t.Trains)
	edited.Changes = nil
	own := &edited.Trains[train]
	own.Calls = slices.Clone(own.Calls)
	return &edited, own, nil
}

func timesOf(train *timetable.Train) (times []*plan.Time) {
	for i := range train.Calls {
		times = append(times, &train.Calls[i].Arrival, &train.Calls[i].Departure)
	}
	return times
}

// Moved goes in steps of the plan's rounding, and stops short of the time before. The first departure moves the whole
// train.
// A pass whose departure moves becomes a hold, with the time that braking and starting take.
func Moved(t *timetable.Timetable, m Move) (*timetable.Timetable, error) {
	edited, train, err := withOwnTrain(t, m.Train, m.Event>>1)
	if err != nil {
		return nil, err
	}
	times := timesOf(train)
	step := max(t.Plan.Settings.RoundingS, 1)
	if m.Event <= 1 {
		m.Event = 0
	}
	var earliest plan.Time
	if m.Event > 0 {
		earliest = *times[m.Event-1] + plan.Time(1-m.Event%2) // a leg takes some time
	}
	byS := min(max(m.ByS, min(int(earliest-*times[m.Event]), 0)), int(trains.Latest-*times[len(times)-1]))
	shift(times[m.Event:], byS/step*step)
	switch call := &train.Calls[m.Event/2]; {
	case call.Kind == timetable.Hold && call.Arrival == call.Departure:
		call.Kind = timetable.Pass
	case call.Kind == timetable.Pass && call.Arrival < call.Departure:
		call.Kind = timetable.Hold
		return edited, allowForStanding(edited, m.Train, step)
	}
	return edited, nil
}

func shift(times []*plan.Time, byS int) {
	for _, time := range times {
		*time += plan.Time(byS)
	}
}

// allowForStanding lengthens the legs of a train that are now too short.
func allowForStanding(t *timetable.Timetable, index, step int) error {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return err
	}
	running := &resolved.Trains[index]
	times := timesOf(&t.Trains[index])[2*running.Skipped:]
	for leg, leastS := range running.Service.LegsS(running.Stands(), railway.FlatOut) {
		if missingS := leastS - int(*times[2*leg+2]-*times[2*leg+1]); missingS > 0 {
			shift(times[2*leg+2:], (missingS+step-1)/step*step)
		}
	}
	return nil
}

// Shifts says how far each time of a train is from that of another with the same calls.
func Shifts(was, is timetable.Train) (shiftsS []int) {
	before := timesOf(&was)
	for i, time := range timesOf(&is) {
		shiftsS = append(shiftsS, int(*time-*before[i]))
	}
	return shiftsS
}

// OnTrack puts a call on another of its station's tracks.
func OnTrack(t *timetable.Timetable, train, call, track int) (*timetable.Timetable, error) {
	edited, own, err := withOwnTrain(t, train, call)
	if err != nil {
		return nil, err
	}
	own.Calls[call].Track = track
	for _, station := range t.Plan.Stations {
		if tracks := len(station.TrackUses()); station.ID == own.Calls[call].Station && (track < 1 || track > tracks) {
			return nil, fmt.Errorf("%s has no track %d; give one from 1 to %d", station.Label(), track, tracks)
		}
	}
	return edited, nil
}

// Without takes a train out.
func Without(t *timetable.Timetable, train int) (*timetable.Timetable, error) {
	edited, _, err := withOwnTrain(t, train, 0)
	if err != nil {
		return nil, err
	}
	edited.Trains = slices.Delete(edited.Trains, train, train+1)
	return edited, nil
}
