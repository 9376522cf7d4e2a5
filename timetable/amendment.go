package timetable

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Amendments are the trains that differ between two timetables. Each list is by day and departure.
type Amendments struct {
	Added   []Amendment `json:"added"`
	Removed []Amendment `json:"removed"`
	// A Changed train has other stops, or another time at one of them.
	Changed []Amendment `json:"changed"`
	// A Reassigned train keeps its stops and times, but has another track, vehicle or number.
	Reassigned []Amendment `json:"reassigned"`
	// ByTime is true if the numbers were given afresh, so that trains are matched by pattern and time.
	ByTime bool `json:"by_time,omitempty"`
}

// An Amendment is one train that differs.
type Amendment struct {
	Train     string         `json:"train"`
	Day       plan.Day       `json:"day,omitempty"`
	Pattern   string         `json:"pattern,omitempty"`
	Direction plan.Direction `json:"direction,omitempty"`
	Empty     bool           `json:"empty,omitempty"`
	// OldTrain is set if it had another number.
	OldTrain string `json:"old_train,omitempty"`
	// Vehicle and OldVehicle are set if they differ.
	Vehicle    string `json:"vehicle,omitempty"`
	OldVehicle string `json:"old_vehicle,omitempty"`
	// Stops are those of both versions, in running order.
	Stops []AmendedStop `json:"stops"`
	// ShiftS is the most that a time moved. It is negative if that time is now earlier.
	ShiftS int `json:"shift_s,omitempty"`
	// Reason is set by a revision.
	Reason Reason `json:"reason,omitzero"`
}

// An AmendedStop is a stop as it was, and as it is. Old is nil for a stop that is added, and New for one that has gone.
type AmendedStop struct {
	Station string    `json:"station"`
	Old     *StopTime `json:"old,omitempty"`
	New     *StopTime `json:"new,omitempty"`
}

// A StopTime has the same time twice at the first stop and at the last.
type StopTime struct {
	Arrival   plan.Time `json:"arrival"`
	Departure plan.Time `json:"departure"`
	Track     int       `json:"track,omitempty"`
}

// IsChanged reports whether the stop is added, has gone, or has another time.
func (s AmendedStop) IsChanged() bool {
	return s.Old == nil || s.New == nil || s.Old.Arrival != s.New.Arrival || s.Old.Departure != s.New.Departure
}

// HasOtherTrack reports whether both versions give a track, and those differ.
func (s AmendedStop) HasOtherTrack() bool {
	return s.Old != nil && s.New != nil && s.Old.Track != s.New.Track && min(s.Old.Track, s.New.Track) > 0
}

// Diff lists how one timetable differs from an earlier one. Neither has to fit its plan, and nil has no trains.
func Diff(old, now *Timetable) Amendments {
	before := givenOf(cmp.Or(old, &Timetable{}).Trains)
	after := givenOf(cmp.Or(now, &Timetable{}).Trains)
	return amendmentsOf(planning.Diff(before, after))
}

// IsEmpty reports whether no train differs.
func (a Amendments) IsEmpty() bool {
	return len(a.Added)+len(a.Removed)+len(a.Changed)+len(a.Reassigned) == 0
}

func amendmentsOf(d planning.Difference) Amendments {
	convert := func(list []planning.Amendment) []Amendment {
		public := []Amendment{}
		for _, a := range list {
			public = append(public, amendmentOf(a))
		}
		return public
	}
	return Amendments{
		Added: convert(d.Added), Removed: convert(d.Removed), Changed: convert(d.Changed),
		Reassigned: convert(d.Reassigned), ByTime: d.IsByTime,
	}
}

func amendmentOf(given planning.Amendment) Amendment {
	train := given.Train()
	a := Amendment{
		Train: train.Number, Day: train.Day, Pattern: train.Pattern, Direction: train.Direction, Empty: train.Empty,
		Stops: mergeStops(stopTimes(given.Old), stopTimes(given.Now)),
		Reason: Reason{
			Kind: ReasonKind(given.Reason.Kind), Rule: Rule(given.Reason.Rule),
			From: given.Reason.From, To: given.Reason.To, Train: given.Reason.Train,
		},
	}
	if given.Old == nil || given.Now == nil {
		return a
	}
	if given.Old.Number != train.Number {
		a.OldTrain = given.Old.Number
	}
	if given.Old.Vehicle != train.Vehicle {
		a.Vehicle = train.Vehicle
		a.OldVehicle = given.Old.Vehicle
	}
	for _, stop := range a.Stops {
		if stop.Old == nil || stop.New == nil {
			continue
		}
		for _, shift := range []plan.Time{
			stop.New.Arrival - stop.Old.Arrival, stop.New.Departure - stop.Old.Departure,
		} {
			if int(max(shift, -shift)) > max(a.ShiftS, -a.ShiftS) {
				a.ShiftS = int(shift)
			}
		}
	}
	return a
}

// stopTimes puts each time in New.
func stopTimes(train *trains.Given) (stops []AmendedStop) {
	if train == nil {
		return nil
	}
	for _, call := range train.Stops() {
		stops = append(stops, AmendedStop{Station: call.Station, New: &StopTime{
			call.Arrival, call.Departure, call.Track,
		}})
	}
	if stops != nil {
		stops[0].New.Arrival = stops[0].New.Departure
		last := stops[len(stops)-1].New
		last.Departure = last.Arrival
	}
	return stops
}

func mergeStops(old, now []AmendedStop) []AmendedStop {
	merged := []AmendedStop{}
	for _, was := range old {
		at := slices.IndexFunc(now, func(stop AmendedStop) bool { return stop.Station == was.Station })
		stop := AmendedStop{Station: was.Station, Old: was.New}
		if at >= 0 {
			merged = append(merged, now[:at]...)
			stop.New = now[at].New
			now = now[at+1:]
		}
		merged = append(merged, stop)
	}
	return append(merged, now...)
}

// String says the amendment in one line.
func (a Amendment) String() string { return a.In(language.English) }

// In is [Amendment.String] in English or Thai.
func (a Amendment) In(tag language.Tag) string {
	p := words.In(tag)
	line := p.Numbered(p.OnDay(a.Day, a.Train)) + " " + a.WhatIn(tag)
	if a.Reason.Kind == "" {
		return line
	}
	return line + ": " + a.Reason.In(tag)
}

// WhatIn says what differs, in English or Thai. It names neither the train nor the reason.
func (a Amendment) WhatIn(tag language.Tag) string {
	p := words.In(tag)
	if len(a.Stops) == 0 {
		return p.T("no longer runs")
	}
	first := a.Stops[0]
	last := a.Stops[len(a.Stops)-1]
	switch {
	case !slices.ContainsFunc(a.Stops, func(s AmendedStop) bool { return s.Old != nil }):
		return p.F("is new, from %s at %v to %s", first.Station, first.New.Departure, last.Station)
	case !slices.ContainsFunc(a.Stops, func(s AmendedStop) bool { return s.New != nil }):
		return p.F("no longer runs, from %s at %v to %s", first.Station, first.Old.Departure, last.Station)
	}
	var parts []string
	isTimeSaid := false
	for i, stop := range a.Stops {
		switch {
		case stop.Old == nil:
			parts = append(parts, p.F("now stops at %s", stop.Station))
		case stop.New == nil:
			parts = append(parts, p.F("no longer stops at %s", stop.Station))
		case stop.IsChanged() && (!isTimeSaid || i == len(a.Stops)-1):
			isTimeSaid = true
			parts = append(parts, stop.describe(p, i == 0))
		}
	}
	return strings.Join(append(parts, a.reassignments(p, parts == nil)...), "; ")
}

func (s AmendedStop) describe(p words.Printer, isFirst bool) string {
	if s.Old.Arrival != s.New.Arrival && !isFirst {
		return p.F("reaches %s at %v, not %v", s.Station, s.New.Arrival, s.Old.Arrival)
	}
	return p.F("leaves %s at %v, not %v", s.Station, s.New.Departure, s.Old.Departure)
}

// reassignments names the tracks only if asked, since a train that has changed has its whole table printed anyway.
func (a Amendment) reassignments(p words.Printer, withTracks bool) (parts []string) {
	if a.OldTrain != "" {
		parts = append(parts, p.F("was train %s", a.OldTrain))
	}
	for _, stop := range a.Stops {
		if withTracks && stop.HasOtherTrack() {
			parts = append(parts, p.F("uses track %d at %s, not %d", stop.New.Track, stop.Station, stop.Old.Track))
		}
	}
	if a.Vehicle != "" && a.OldVehicle != "" {
		parts = append(parts, p.F("has vehicle %s, not %s", a.Vehicle, a.OldVehicle))
	}
	return parts
}
