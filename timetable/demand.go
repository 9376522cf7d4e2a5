package timetable

import (
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/plan"
)

// A Request is one cell of the plan's frequency table or one of its clock-face rows, for one direction and day.
type Request struct {
	Pattern   string         `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Day       plan.Day       `json:"day,omitempty"`
	Window    plan.Window    `json:"window"`
	Asked     int            `json:"asked"`
	Kept      int            `json:"kept"`
	// EveryS is the interval of a clock-face row.
	EveryS int `json:"every_s,omitempty"`
}

// Requests lists what the plan asks for, each with the number of the timetable's trains that
// serve it. A rescheduled train counts where it was planned, unless it is wholly cancelled.
// A booked train serves none.
func (t *Timetable) Requests() []Request {
	if t == nil || t.Plan == nil {
		return nil
	}
	var requests []Request
	for _, request := range planning.Requests(t.source()) {
		requests = append(requests, Request(request))
	}
	return requests
}

// RevisedPlan returns the plan with its frequencies lowered to the trains that were kept.
// It shares every other table with the timetable's plan.
func (t *Timetable) RevisedPlan() *plan.Plan {
	if t == nil || t.Plan == nil {
		return nil
	}
	return planning.RevisedPlan(t.source())
}

// BookedPlan returns the plan with the timetable's running trains booked at the times of their stops,
// in place of all that it asked for. It shares every other table with the timetable's plan.
func (t *Timetable) BookedPlan() *plan.Plan {
	if t == nil || t.Plan == nil {
		return nil
	}
	return planning.BookedPlan(t.source())
}
