package planning

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Request is one cell of the plan's frequency table or one of its clock-face rows, for one direction and day.
type Request struct {
	Pattern     string
	Direction   plan.Direction
	Day         plan.Day
	Window      plan.Window
	Asked, Kept int
	EveryS      int
}

// onAnyDay is the same for the requests of one row, on each of its days.
func (r Request) onAnyDay() Request {
	r.Day = 0
	r.Kept = 0
	return r
}

// isWeekly is also true of a daily timetable that has been unfolded into a week.
func isWeekly(source *trains.Source) bool {
	namesNoDay := func(train trains.Given) bool { return train.Day == 0 }
	return source.Plan.Weekly() || (len(source.Trains) > 0 && !slices.ContainsFunc(source.Trains, namesNoDay))
}

// Requests lists what a timetable's plan asks for, each with the number of the trains that serve it.
func Requests(source *trains.Source) []Request {
	isBooked := map[string]bool{}
	for _, booked := range source.Plan.Booked {
		isBooked[booked.Number] = true
	}
	departures := map[Request][]plan.Time{}
	for _, train := range source.Trains {
		first, end := train.Running()
		if first == end || isBooked[train.Number] {
			continue
		}
		departure := train.Calls[0].Departure
		if source.Rescheduled {
			departure = train.Calls[0].PlannedDeparture
		}
		service := Request{Pattern: train.Pattern, Direction: train.Direction, Day: train.Day}
		departures[service] = append(departures[service], departure)
	}
	requests := requestsIn(source.Plan, isWeekly(source))
	for i, r := range requests {
		for _, departure := range departures[Request{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day}] {
			if r.Window.Contains(departure) {
				requests[i].Kept++
			}
		}
	}
	return requests
}

// requestsIn lists what a plan asks for, by day and then in the order of its table.
func requestsIn(p *plan.Plan, weekly bool) []Request {
	var requests []Request
	p = p.Usual()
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
