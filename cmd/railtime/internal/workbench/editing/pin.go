package editing

import (
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Pinned returns the plan with a train booked at the times of its stops, and no longer asked for besides.
func Pinned(t *timetable.Timetable, index int) (*plan.Plan, error) {
	_, train, err := withOwnTrain(t, index, 0)
	if err != nil {
		return nil, err
	}
	if train.Empty {
		return nil, errors.New("an empty run follows from the trains that its vehicle works; pin those instead")
	}
	alone := (&timetable.Timetable{Plan: t.Plan, Trains: []timetable.Train{*train}}).BookedPlan().Booked
	if len(alone) == 0 {
		return nil, errors.New("a cancelled train cannot be pinned; pick one that runs")
	}
	booking := alone[0]
	p := *t.Plan
	p.Booked = slices.Clone(p.Booked)
	if at := bookingOf(&p, train); at >= 0 {
		p.Booked[at].Calls = booking.Calls
		p.Booked[at].ToleranceS = 0
		return &p, nil
	}
	// The booking names its day only if another day has a booking of the same number.
	if !slices.ContainsFunc(p.Booked, func(b plan.BookedTrain) bool { return b.Number == train.Number }) {
		booking.Number = train.Number
	}

	from, wasAskedFor := slotOf(t, train)
	if wasAskedFor {
		booking.Dates = datesOfRow(&p, from.request)
	}
	p.Booked = append(p.Booked, booking)
	switch {
	case !wasAskedFor:
	case from.request.EveryS > 0:
		p.Clockface = withoutSlot(p.Clockface, from)
	default:
		p.Frequency = withOneFewer(p.Frequency, from.request, slices.Index(p.Windows, from.window))
	}
	return &p, nil
}

// datesOfRow returns the dates that narrow the row of the usual week that has a request.
func datesOfRow(p *plan.Plan, r timetable.Request) plan.Dates {
	for _, row := range p.Clockface {
		if row.Pattern == r.Pattern && row.Window == r.Window &&
			(share{row.Direction, row.Days, row.Dates}).split(r) != nil {
			return row.Dates
		}
	}
	for _, row := range p.Frequency {
		if row.Pattern == r.Pattern && (share{row.Direction, row.Days, row.Dates}).split(r) != nil {
			return row.Dates
		}
	}
	return plan.Dates{}
}

// bookingOf returns the index of a train's booking, or -1.
func bookingOf(p *plan.Plan, train *timetable.Train) int {
	return slices.IndexFunc(p.Booked, func(b plan.BookedTrain) bool {
		hasNumber := b.Number == train.Number || b.Number == railway.OnDay(train.Day, train.Number)
		return hasNumber && (len(b.Days) == 0 || slices.Contains(b.Days, train.Day))
	})
}

// A share is some of the directions and days of a row.
type share struct {
	direction plan.Direction
	days      []plan.Day
	dates     plan.Dates
}

// split parts a row into a request's own share, which comes first, and the rest. It is nil if the request is not of the
// row.
func (s share) split(r timetable.Request) []share {
	days := railway.DaysOf(s.days, r.Day != 0)
	if !slices.Contains(s.direction.Each(), r.Direction) || !slices.Contains(days, r.Day) || len(s.dates.Only) > 0 {
		return nil
	}
	shares := []share{{direction: r.Direction, days: s.days}}
	if len(days) > 1 {
		shares = []share{
			{direction: r.Direction, days: []plan.Day{r.Day}},
			{direction: r.Direction, days: slices.DeleteFunc(slices.Clone(days),
				func(day plan.Day) bool { return day == r.Day })},
		}
	}
	for _, direction := range s.direction.Each() {
		if direction != r.Direction {
			shares = append(shares, share{direction: direction, days: s.days})
		}
	}
	return shares
}

func withOneFewer(rows []plan.Frequency, r timetable.Request, window int) []plan.Frequency {
	for at, row := range rows {
		shares := (share{row.Direction, row.Days, row.Dates}).split(r)
		if row.Pattern == r.Pattern && shares != nil && row.Trains[window] > 0 {
			var parts []plan.Frequency
			for _, s := range shares {
				parts = append(parts, plan.Frequency{
					Pattern:   row.Pattern,
					Direction: s.direction,
					Days:      s.days,
					Dates:     row.Dates,
					Trains:    slices.Clone(row.Trains),
				})
			}
			parts[0].Trains[window]--
			return slices.Concat(rows[:at], parts, rows[at+1:])
		}
	}
	return rows
}

// withoutSlot ends a clock-face row before one of its intervals, and starts it again after.
func withoutSlot(rows []plan.Clockface, gone slot) []plan.Clockface {
	r := gone.request
	for at, row := range rows {
		shares := (share{row.Direction, row.Days, row.Dates}).split(r)
		if row.Pattern != r.Pattern || row.Window != r.Window || shares == nil {
			continue
		}
		var parts []plan.Clockface
		for i, s := range shares {
			windows := []plan.Window{r.Window}
			if i == 0 {
				windows = []plan.Window{
					{Start: r.Window.Start, End: gone.window.Start},
					{Start: gone.window.End, End: r.Window.End},
				}
			}
			for _, window := range windows {
				row.Direction = s.direction
				row.Days = s.days
				row.Window = window
				if window.End > window.Start {
					parts = append(parts, row)
				}
			}
		}
		return slices.Concat(rows[:at], parts, rows[at+1:])
	}
	return rows
}
