package workspace

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Calendar is the months of a timetable's period.
type Calendar struct {
	Months []Month `json:"months"`
	// Kinds say how each kind of special day differs from the usual week.
	Kinds []string `json:"kinds"`
}

// A Month starts after so many Blanks, in a week that starts on Monday.
type Month struct {
	Name   string         `json:"name"`
	Blanks int            `json:"blanks"`
	Dates  []CalendarDate `json:"dates"`
}

// A CalendarDate has a Kind from 1 if it is special.
type CalendarDate struct {
	Date        plan.Date `json:"date"`
	Name        string    `json:"name"`
	Kind        int       `json:"kind"`
	HasConflict bool      `json:"has_conflict"`
}

// Calendar has no months if the plan has no dates.
func (ws *Workspace) Calendar(say words.Printer) (*Calendar, error) {
	w := ws.current()
	calendar := &Calendar{Months: []Month{}, Kinds: []string{}}
	whole := w.whole()
	if !whole.IsDated() {
		return calendar, nil
	}
	conflicts, err := timetable.Check(whole)
	hasConflict := map[plan.Date]bool{}
	for _, conflict := range conflicts {
		for _, date := range conflict.Dates {
			hasConflict[date] = true
		}
	}
	kindOf := map[plan.Date]int{}
	for _, special := range whole.SpecialDays() {
		calendar.Kinds = append(calendar.Kinds, special.In(say.Tag()))
		for _, date := range special.Dates {
			kindOf[date] = len(calendar.Kinds)
		}
	}
	first, last := whole.Plan.Period()
	for date := first; first > 0 && date <= last; date++ {
		year, month, day := date.Midnight().Date()
		if day == 1 || date == first {
			name := say.ShortMonth(month) + " " + say.Year(year)
			calendar.Months = append(calendar.Months, Month{Name: name, Blanks: int(date.Day() - plan.Monday)})
		}
		own := &calendar.Months[len(calendar.Months)-1]
		own.Dates = append(own.Dates, CalendarDate{date, nameOfDate(date, say), kindOf[date], hasConflict[date]})
	}
	return calendar, err
}

func nameOfDate(date plan.Date, say words.Printer) string {
	if date == 0 {
		return ""
	}
	return say.OnDay(date.Day(), say.Date(date.Midnight()))
}

// NewWorks close a section, or slow it if they have a speed. Times are as they were typed.
type NewWorks struct {
	Station   string         `json:"station"`
	ToStation string         `json:"to_station"`
	Direction plan.Direction `json:"direction"`
	From      string         `json:"from"`
	Until     string         `json:"until"`
	SpeedKmh  float64        `json:"speed_kmh"`
	First     plan.Date      `json:"first"`
	Last      plan.Date      `json:"last"`
	Days      []plan.Day     `json:"days"`
}

// AddWorks adds a row to the plan's works. A plan with no period gets the year that starts in their month.
func (session Session) AddWorks(given NewWorks) error {
	return session.editPlan(func(table *timetable.Timetable) (*plan.Plan, error) {
		during, err := plan.ParseWindow(given.From + "-" + given.Until)
		if err != nil {
			return nil, err
		}
		if given.First == 0 || len(given.Days) == 0 {
			return nil, errors.New(session.say.T("Choose the dates of the works, and at least one day of the week."))
		}
		work := plan.Work{
			Kind: plan.LineClosed, Station: given.Station, ToStation: given.ToStation, Direction: given.Direction,
			During: during, SpeedKmh: given.SpeedKmh,
			Dates: plan.Dates{Only: []plan.Span{{From: given.First, Until: given.Last}}},
		}
		if given.SpeedKmh > 0 {
			work.Kind = plan.SlowZone
		}
		if len(given.Days) < int(plan.Sunday) {
			work.Days = given.Days
		}
		p := *table.Plan
		p.Works = append(slices.Clip(p.Works), work)
		p.Settings = cmp.Or(p.Settings, plan.DefaultSettings())
		year, month, _ := given.First.Midnight().Date()
		p.Settings.StartDate = cmp.Or(p.Settings.StartDate, plan.DateOf(year, month, 1).String())
		start, _ := p.Period()
		p.Settings.EndDate = cmp.Or(p.Settings.EndDate, start.Midnight().AddDate(1, 0, -1).Format(time.DateOnly))
		return &p, nil
	})
}
