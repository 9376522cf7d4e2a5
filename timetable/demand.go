package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Request is one cell of the plan's frequency table, for one direction and day.
type Request struct {
	Pattern   string         `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Day       plan.Day       `json:"day,omitempty"`
	Window    plan.Window    `json:"window"`
	Asked     int            `json:"asked"`
	Kept      int            `json:"kept"`
}

// A Cut is a request that kept fewer trains than it asked for.
type Cut struct {
	Request
	// Rule and Place are what one more train would most often run into.
	// Place is a station, or a section written as its two stations with a hyphen.
	Rule  Rule   `json:"rule"`
	Place string `json:"place"`
}

// Reason says what binds.
func (c Cut) Reason() string {
	switch c.Rule {
	case RuleSpacing:
		return fmt.Sprintf("spacing from %s: one more would fit, but not at even intervals", c.Place)
	case RuleTrack, RuleArrivalGap, RuleJunction, RuleSeparation:
		return fmt.Sprintf("%s at %s", c.Rule, c.Place)
	default:
		return fmt.Sprintf("%s on %s", c.Rule, c.Place)
	}
}

// String says the cut in one line.
func (c Cut) String() string {
	return fmt.Sprintf("%s %s %s: kept %d of %d (%s)", railway.OnDay(c.Day, c.Window.String()), c.Pattern, c.Direction, c.Kept, c.Asked, c.Reason())
}

// daysOf lists the days on which a frequency applies.
func daysOf(f plan.Frequency, weekly bool) []plan.Day {
	if len(f.Days) > 0 {
		return f.Days
	}
	if !weekly {
		return []plan.Day{0}
	}
	return []plan.Day{plan.Monday, plan.Tuesday, plan.Wednesday, plan.Thursday, plan.Friday, plan.Saturday, plan.Sunday}
}

// weekly is also true of a daily timetable that has been unfolded into a week.
func (t *Timetable) weekly() bool { return t.Plan.Weekly() || t.Days()[0] != 0 }

// requestsOf lists what a plan asks for, by day and then in the order of its table.
func requestsOf(p *plan.Plan, weekly bool) []Request {
	var requests []Request
	for _, f := range p.Frequency {
		for _, day := range daysOf(f, weekly) {
			for _, direction := range f.Direction.Each() {
				for w, count := range f.Trains[:min(len(f.Trains), len(p.Windows))] {
					if count > 0 {
						requests = append(requests, Request{Pattern: f.Pattern, Direction: direction, Day: day, Window: p.Windows[w], Asked: count})
					}
				}
			}
		}
	}
	slices.SortStableFunc(requests, func(a, b Request) int { return cmp.Compare(a.Day, b.Day) })
	return requests
}

// Requests lists what the plan asks for, each with the number of the timetable's trains that
// serve it. A rescheduled train counts where it was planned, unless it is wholly cancelled.
func (t *Timetable) Requests() []Request {
	if t == nil || t.Plan == nil {
		return nil
	}
	kept := map[Request]int{}
	for _, train := range t.Trains {
		if len(train.Running()) == 0 {
			continue
		}
		departure := train.Calls[0].Departure
		if t.Rescheduled {
			departure = train.Calls[0].PlannedDeparture
		}
		if w := slices.IndexFunc(t.Plan.Windows, func(w plan.Window) bool { return w.Contains(departure) }); w >= 0 {
			kept[Request{Pattern: train.Pattern, Direction: train.Direction, Day: train.Day, Window: t.Plan.Windows[w]}]++
		}
	}
	requests := requestsOf(t.Plan, t.weekly())
	for i, r := range requests {
		r.Asked = 0
		requests[i].Kept = kept[r]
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
		kept[Request{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day, Window: r.Window}] = min(r.Kept, r.Asked)
	}
	revised := *t.Plan
	revised.Frequency = nil
	for _, f := range t.Plan.Frequency {
		var rows []plan.Frequency
		for _, day := range daysOf(f, t.weekly()) {
			var ways []plan.Frequency
			for _, direction := range f.Direction.Each() {
				row := plan.Frequency{Pattern: f.Pattern, Direction: direction}
				for _, window := range t.Plan.Windows {
					row.Trains = append(row.Trains, kept[Request{Pattern: f.Pattern, Direction: direction, Day: day, Window: window}])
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
			same, rows = len(rows), append(rows, way)
		}
		if day != 0 {
			rows[same].Days = append(rows[same].Days, day)
		}
	}
	return rows
}
