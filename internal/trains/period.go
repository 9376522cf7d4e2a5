package trains

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Roll is the trains that leave on a date, resolved. Dates that have the same trains share one, so that work
// grows with the kinds of day and not with the dates.
type Roll struct {
	Trains []Train
	Hours  plan.Window
}

// NewRoll resolves the trains of a date, which name no day.
func NewRoll(rail *railway.Network, list []Given) (*Roll, error) {
	resolved, err := On(rail, Source{Plan: rail.Plan, Trains: list})
	if err != nil {
		return nil, err
	}
	return &Roll{Trains: resolved.Trains, Hours: Hours(resolved.Trains)}, nil
}

// Given returns the trains by their ids.
func (r *Roll) Given() (list []Given) {
	for _, train := range r.Trains {
		list = append(list, *train.Given)
	}
	return list
}

// Later returns the trains as those of a date so many days later.
func (r *Roll) Later(days int) (later []Train) {
	for _, train := range r.Trains {
		given := *train.Given
		given.DayOffset = days
		later = append(later, NewTrain(&given, train.Whole, plan.Time(days)*Day))
	}
	return later
}

// A Period is a timetable date by date.
type Period struct {
	Railway *railway.Network
	// RollOn answers for the dates outside the period too. It returns nil for trains that are not known.
	RollOn func(plan.Date) *Roll
}

// PeriodOf validates a timetable that has dates, and resolves it.
func PeriodOf(source *Source) (Period, error) {
	usual, err := Of(source)
	if err != nil {
		return Period{}, err
	}
	type kind struct {
		day       plan.Day
		exception *Exception
		eve       plan.Date
	}
	rail := usual.Railway
	byKind := map[kind]*Roll{}
	byDate := map[plan.Date]*Roll{}
	var rolls Rolls
	rollOn := func(date plan.Date) *Roll {
		if byDate[date] != nil {
			return byDate[date]
		}
		own := kind{day: source.Plan.RunsAs(date), exception: source.ExceptionOn(date)}
		if source.isEve(date) {
			own.eve = date
		}
		if byKind[own] == nil {
			byKind[own], _ = rolls.Of(rail, source.TrainsOn(date)) // every train has been validated
		}
		byDate[date] = byKind[own]
		return byDate[date]
	}
	return Period{Railway: rail, RollOn: rollOn}, nil
}

// Rolls hands out one roll for each set of trains.
type Rolls []*Roll

// Of returns the roll that has some trains, in any order.
func (all *Rolls) Of(rail *railway.Network, list []Given) (*Roll, error) {
	list = slices.SortedStableFunc(slices.Values(list), InOrder)
	for _, roll := range *all {
		if slices.EqualFunc(roll.Trains, list, func(a Train, b Given) bool { return AreAlike(*a.Given, b) }) {
			return roll, nil
		}
	}
	roll, err := NewRoll(rail, list)
	if err == nil {
		*all = append(*all, roll)
	}
	return roll, err
}

// Dates lists those of the plan's period.
func (p Period) Dates() (dates []plan.Date) {
	first, last := p.Railway.Whole.Period()
	for date := first; first > 0 && date <= last; date++ {
		dates = append(dates, date)
	}
	return dates
}

// DaysAbout lists the days before and after a date whose trains are about during some of its hours.
// Vehicles always go on from one date to the next.
func (p Period) DaysAbout(date plan.Date, hours plan.Window) (offsets []int) {
	const farthest = int(Latest / Day)
	reach := plan.Time(p.Railway.ReachS())
	for days := -farthest; days <= farthest; days++ {
		roll := p.RollOn(date + plan.Date(days))
		if days == 0 || roll == nil || len(roll.Trains) == 0 {
			continue
		}
		shift := plan.Time(days) * Day
		overlaps := roll.Hours.Start+shift < hours.End+reach && hours.Start < roll.Hours.End+shift+reach
		if overlaps || (days*days == 1 && roll.Trains[0].Vehicle != "") {
			offsets = append(offsets, days)
		}
	}
	return offsets
}

// Neighbours returns the trains of [Period.DaysAbout], on the date's clock.
func (p Period) Neighbours(date plan.Date, hours plan.Window) (neighbours []Train) {
	for _, days := range p.DaysAbout(date, hours) {
		neighbours = append(neighbours, p.RollOn(date+plan.Date(days)).Later(days)...)
	}
	return neighbours
}

// Setting is the same for two dates that have the same works and the same neighbours during some hours.
// It leaves the railway serving the date.
func (p Period) Setting(date plan.Date, hours plan.Window) string {
	p.Railway.ServeDate(date)
	var key strings.Builder
	for _, days := range p.DaysAbout(date, hours) {
		fmt.Fprintf(&key, "%d:%p ", days, p.RollOn(date+plan.Date(days)))
	}
	fmt.Fprint(&key, p.Railway.Works(0, hours))
	return key.String()
}

// On returns a date's trains among their neighbours. It leaves the railway serving the date.
func (p Period) On(date plan.Date) *Timetable {
	p.Railway.ServeDate(date)
	roll := p.RollOn(date)
	t := &Timetable{Railway: p.Railway, Trains: roll.Trains}
	t.SetNeighbours(p.Neighbours(date, roll.Hours))
	_ = t.placeIncidents() // it has none, and only takes its works
	return t
}

// SetNeighbours gives a date the trains of the dates around it.
func (t *Timetable) SetNeighbours(neighbours []Train) { t.neighbours = neighbours }
