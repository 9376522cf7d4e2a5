package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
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

// weekly is also true of a daily timetable that has been unfolded into a week.
func (t *Timetable) weekly() bool { return t.Plan.Weekly() || t.Days()[0] != 0 }

// requestsOf lists what a plan asks for, by day and then in the order of its table.
func requestsOf(p *plan.Plan, weekly bool) []Request {
	var requests []Request
	for _, f := range p.Frequency {
		for _, day := range railway.DaysOf(f.Days, weekly) {
			for _, direction := range f.Direction.Each() {
				for w, count := range f.Trains[:min(len(f.Trains), len(p.Windows))] {
					if count > 0 {
						requests = append(requests, Request{
							Pattern:   f.Pattern,
							Direction: direction,
							Day:       day,
							Window:    p.Windows[w],
							Asked:     count,
						})
					}
				}
			}
		}
	}
	for _, c := range p.Clockface {
		for _, day := range railway.DaysOf(c.Days, weekly) {
			for _, direction := range c.Direction.Each() {
				if count := (int(c.Window.End-firstOf(c)) + c.EveryS - 1) / max(c.EveryS, 1); count > 0 {
					requests = append(requests, Request{
						Pattern:   c.Pattern,
						Direction: direction,
						Day:       day,
						Window:    c.Window,
						Asked:     count,
						EveryS:    c.EveryS,
					})
				}
			}
		}
	}
	slices.SortStableFunc(requests, func(a, b Request) int { return cmp.Compare(a.Day, b.Day) })
	return requests
}

// firstOf is the earliest that a clock-face row's first train can leave.
func firstOf(c plan.Clockface) plan.Time {
	if c.Minute == nil || c.EveryS <= 0 {
		return c.Window.Start
	}
	return c.Window.Start + plan.Time(model.Modulo(60**c.Minute-int(c.Window.Start), c.EveryS))
}

// Requests lists what the plan asks for, each with the number of the timetable's trains that
// serve it. A rescheduled train counts where it was planned, unless it is wholly cancelled.
// A booked train serves none.
func (t *Timetable) Requests() []Request {
	if t == nil || t.Plan == nil {
		return nil
	}
	departures := map[Request][]plan.Time{}
	booked := map[string]bool{}
	for _, b := range t.Plan.Booked {
		booked[b.Number] = true
	}
	for _, train := range t.Trains {
		if len(train.Running()) == 0 || booked[train.Number] {
			continue
		}
		departure := train.Calls[0].Departure
		service := Request{Pattern: train.Pattern, Direction: train.Direction, Day: train.Day}
		if t.Rescheduled {
			departure = train.Calls[0].PlannedDeparture
		}
		departures[service] = append(departures[service], departure)
	}
	requests := requestsOf(t.Plan, t.weekly())
	for i, r := range requests {
		for _, departure := range departures[Request{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day}] {
			if r.Window.Contains(departure) {
				requests[i].Kept++
			}
		}
	}
	return requests
}

// RevisedPlan returns the plan with its frequencies lowered to the trains that were kept.
// It shares every other table with the timetable's plan.
func (t *Timetable) RevisedPlan() *plan.Plan {
	if t == nil || t.Plan == nil {
		return nil
	}
	kept := map[Request]int{}
	for _, r := range t.Requests() {
		kept[Request{
			Pattern: r.Pattern, Direction: r.Direction, Day: r.Day, Window: r.Window, EveryS: r.EveryS,
		}] = min(r.Kept, r.Asked)
	}
	revised := *t.Plan
	revised.Frequency = nil
	for _, f := range t.Plan.Frequency {
		var rows []plan.Frequency
		for _, day := range railway.DaysOf(f.Days, t.weekly()) {
			var ways []plan.Frequency
			for _, direction := range f.Direction.Each() {
				row := plan.Frequency{Pattern: f.Pattern, Direction: direction}
				for _, window := range t.Plan.Windows {
					row.Trains = append(row.Trains,
						kept[Request{Pattern: f.Pattern, Direction: direction, Day: day, Window: window}])
				}
				ways = append(ways, row)
			}
			if len(ways) == 2 && slices.Equal(ways[0].Trains, ways[1].Trains) {
				ways[0].Direction, ways = plan.Both, ways[:1]
			}
			rows = addDay(rows, ways, day)
		}
		revised.Frequency = append(revised.Frequency, rows...)
	}
	return &revised
}

// addDay adds a day to the rows that have the same numbers, or as rows of its own.
func addDay(rows, ways []plan.Frequency, day plan.Day) []plan.Frequency {
	for _, way := range ways {
		same := slices.IndexFunc(rows, func(row plan.Frequency) bool {
			return row.Direction == way.Direction && slices.Equal(row.Trains, way.Trains)
		})
		if same < 0 {
			same = len(rows)
			rows = append(rows, way)
		}
		if day != 0 {
			rows[same].Days = append(rows[same].Days, day)
		}
	}
	return rows
}

// BookedPlan returns the plan with the timetable's running trains booked at the times of their stops,
// in place of all that it asked for. It shares every other table with the timetable's plan.
func (t *Timetable) BookedPlan() *plan.Plan {
	if t == nil || t.Plan == nil {
		return nil
	}
	booked := *t.Plan
	booked.Windows = nil
	booked.Frequency = nil
	booked.Clockface = nil
	booked.Booked = nil
	for _, train := range t.Trains {
		own := plan.BookedTrain{
			Number:    railway.OnDay(train.Day, train.Number),
			Pattern:   train.Pattern,
			Direction: train.Direction,
			Type:      train.Type,
		}
		if train.Day != 0 {
			own.Days = []plan.Day{train.Day}
		}
		for _, call := range train.Running() {
			if call.Kind == Stop {
				own.Calls = append(own.Calls, plan.BookedCall{
					Station: call.Station, Arrival: &call.Arrival, Departure: &call.Departure,
				})
			} else if train.Pattern == "" {
				own.Calls = append(own.Calls, plan.BookedCall{Station: call.Station, Pass: true})
			}
		}
		if len(own.Calls) > 0 {
			booked.Booked = append(booked.Booked, own)
		}
	}
	return &booked
}
