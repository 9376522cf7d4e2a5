// Package timetable turns a plan into a conflict-free timetable, and mends one when trains run late.
//
//   - [Generate] makes a timetable, and thins the plan where it does not fit.
//   - [Revise] amends one for a changed plan, and [Diff] lists what differs.
//   - [Check] lists the conflicts in any timetable, ours or a published one.
//   - [Reschedule] answers delays and blockages with the least lateness that it can find.
//   - [Insert] finds a path for an extra train.
//   - [Timetable.OnDate] and [Timetable.Around] take one date out of a year.
//   - [Load] and [Read] bring a saved timetable back.
//
// No function changes its arguments, and all are safe for concurrent use. The same input and
// seed give the same result on any machine, unless a time limit or the context ends a search.
package timetable

import (
	"cmp"
	"slices"

	"github.com/tiendc/go-deepcopy"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// A Timetable is the trains of a plan's day or week. It holds all that an export needs.
type Timetable struct {
	Plan *plan.Plan
	// Trains are those of the usual day or week, where the plan has dates.
	// Exceptions then say how dates differ from it.
	Trains     []Train
	Exceptions []Exception
	// OtherDays are the trains of the days around a rescheduled one that no longer run as planned, such as
	// last night's. Each has a DayOffset, and the times of its own day. All other trains of those days keep their plan.
	OtherDays []Train
	// Cuts says what [Generate] left out, and why.
	Cuts []Cut
	// Rescheduled is true if every call carries its planned times.
	Rescheduled bool
	// Changes says what [Reschedule] did to each train, and why.
	Changes []Change
	// Withdrawn are the orders of the result before that no longer hold.
	Withdrawn []Change
	// Incidents are the disruptions that hold. [Reschedule] and [Timetable.Under] set them, and a workbook keeps them.
	Incidents []Incident
	// Neighbours are the trains of the days that [Timetable.On] left out. They are never written
	// or reported on, but no train may run into them.
	Neighbours []Train
}

// A Train is one run of a pattern. It has a call at every station on its way.
type Train struct {
	Number    string         `json:"number"` // unique within its day
	Pattern   string         `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Day       plan.Day       `json:"day,omitempty"`
	Calls     []Call         `json:"calls"`
	// Type is set in place of Pattern for a train that has a route of its own.
	Type string `json:"type,omitempty"`
	// Vehicle works it. It is set where the plan limits its vehicles or sidings.
	Vehicle string `json:"vehicle,omitempty"`
	// DayOffset is set for a train among OtherDays: -1 for the day before the timetable's own, and 1 for the day after.
	DayOffset int `json:"day_offset,omitempty"`
	// PlannedVehicle works it on the days around, if a rescheduling has given it another for today.
	PlannedVehicle string `json:"planned_vehicle,omitempty"`
	// Empty marks a run with no passengers, which only moves its vehicle. It has a Type, and no Pattern.
	Empty bool `json:"empty,omitempty"`
}

// A Call is a train at a station. At the origin the arrival is when the train takes its track,
// and at the terminus the departure is when it frees it.
type Call struct {
	Station   string    `json:"station"`
	Kind      CallKind  `json:"call"`
	Arrival   plan.Time `json:"arrival"`
	Departure plan.Time `json:"departure"`
	Track     int       `json:"track"` // from 1
	// LineTrack is the track of the section on which it leaves. 0 is the first of its direction.
	LineTrack int `json:"line_track,omitempty"`
	// The planned times are set in a rescheduled timetable only.
	PlannedArrival   plan.Time `json:"planned_arrival,omitempty"`
	PlannedDeparture plan.Time `json:"planned_departure,omitempty"`
	// The planned tracks are set where they differ, and the train's runs on the days around are near enough to matter.
	PlannedTrack     int `json:"planned_track,omitempty"`
	PlannedLineTrack int `json:"planned_line_track,omitempty"`
}

// CallKind is what a train does at a station.
type CallKind string

// The kinds of call.
const (
	Stop      CallKind = "stop"      // for passengers
	Pass      CallKind = "pass"      // without standing
	Hold      CallKind = "hold"      // it stands only to meet, or be overtaken by, another train
	Cancelled CallKind = "cancelled" // the train no longer gets there; only its first and last calls can be
)

// Running returns the calls that are not cancelled.
func (t Train) Running() []Call {
	calls := t.Calls[max(slices.IndexFunc(t.Calls, func(c Call) bool { return c.Kind != Cancelled }), 0):]
	if i := slices.IndexFunc(calls, func(c Call) bool { return c.Kind == Cancelled }); i >= 0 {
		return calls[:i]
	}
	return calls
}

// Train returns the train with a number, in any letter case, or nil. The day is 0 unless the timetable is one of a
// week.
// The pointer is into Trains, so a change through it changes the timetable.
func (t *Timetable) Train(number string, day plan.Day) *Train {
	for i, train := range cmp.Or(t, &Timetable{}).Trains {
		if train.Day == day && table.Key(train.Number) == table.Key(table.TrainNumber(number)) {
			return &t.Trains[i]
		}
	}
	return nil
}

// Clone returns a copy that shares nothing with the timetable, not even its plan.
func (t *Timetable) Clone() (clone *Timetable) {
	if t != nil {
		_ = deepcopy.Copy(&clone, &t) // it fails only between different types
	}
	return clone
}

// Days lists the days on which trains run, in order. A timetable of one day has only the zero Day.
func (t *Timetable) Days() []plan.Day {
	var days []plan.Day
	for _, train := range cmp.Or(t, &Timetable{}).Trains {
		if !slices.Contains(days, train.Day) {
			days = append(days, train.Day)
		}
	}
	if days == nil {
		return []plan.Day{0}
	}
	slices.Sort(days)
	return days
}

// On returns the part of the usual week whose trains belong to one day. It shares their calls,
// and keeps the other days' trains as its Neighbours.
func (t *Timetable) On(day plan.Day) *Timetable {
	if t == nil {
		return nil
	}
	part := *t
	part.Neighbours = nil
	part.Plan = t.Plan.Usual()
	part.Exceptions = nil
	for _, train := range slices.Concat(t.Neighbours, t.Trains) {
		if train.Day != day {
			part.Neighbours = append(part.Neighbours, train)
		}
	}
	part.Trains = slices.DeleteFunc(slices.Clone(t.Trains), func(train Train) bool { return train.Day != day })
	part.Cuts = slices.DeleteFunc(slices.Clone(t.Cuts), func(cut Cut) bool { return cut.Day != day })
	part.Changes = slices.DeleteFunc(slices.Clone(t.Changes), func(change Change) bool { return change.Day != day })
	part.Withdrawn = slices.DeleteFunc(slices.Clone(t.Withdrawn), func(change Change) bool { return change.Day != day })
	return &part
}

// Validate reports, as [plan.InputErrors], where the timetable does not fit its plan: an unknown
// pattern, a missing call, time that runs backwards. It does not look for conflicts: [Check] does.
func (t *Timetable) Validate() error {
	_, err := t.resolve()
	return err
}
