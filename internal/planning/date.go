package planning

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A company says which trains of the dates around stay as they are while a date is revised.
type company int

const (
	// ownRepeats has the date run again on the days before and after.
	ownRepeats company = iota
	allNeighbours
	bookedNeighbours
	noNeighbours
)

// A revision is what came of revising a date in one setting.
type revision struct {
	madeDay
	err error
}

// makeDate revises a date among its neighbours. If its booked trains cannot run so, the neighbours have to give way.
func (m *periodMaker) makeDate(ctx context.Context, date plan.Date, isInSpell bool) (err error) {
	companies := []company{allNeighbours, bookedNeighbours, noNeighbours}
	if isInSpell {
		companies = slices.Insert(companies, 0, ownRepeats)
	}
	for _, among := range companies {
		found := m.revised(ctx, date, among)
		if _, isClash := errors.AsType[*Clash](found.err); isClash {
			err = found.err
			continue
		}
		if found.err != nil {
			return found.err
		}
		m.days[date] = found.madeDay
		m.preferKnown(date)
		return nil
	}
	return err
}

// preferKnown gives a date the trains of another that asks for the same, if those fit and change no more.
func (m *periodMaker) preferKnown(date plan.Date) {
	own := m.days[date]
	ask := m.askOn(date)
	if slices.ContainsFunc(m.byAsk[ask], func(known madeDay) bool { return known.roll == own.roll }) {
		return
	}
	usual := m.usualOn(date).Given()
	changesOf := func(day madeDay) int { return len(DiffByNumber(usual, day.roll.Given()).Changed) }
	for _, known := range m.byAsk[ask] {
		m.days[date] = known
		if missingIn(known.cuts) <= missingIn(own.cuts) && changesOf(known) <= changesOf(own) &&
			m.checked.On(date) == nil {
			return
		}
	}
	m.days[date] = own
	m.byAsk[ask] = append(m.byAsk[ask], own)
}

func missingIn(cuts []Cut) (missing int) {
	for _, cut := range cuts {
		missing += cut.Asked - cut.Kept
	}
	return missing
}

// revised searches once for each setting, however many dates have it.
func (m *periodMaker) revised(ctx context.Context, date plan.Date, among company) revision {
	hours := m.hoursOf(date)
	key := fmt.Sprintf("%d %p %s", among, m.days[date].roll, m.askOn(date))
	if among != ownRepeats {
		key += m.period().Setting(date, hours)
	}
	if _, isKnown := m.revisions[key]; !isKnown {
		day, err := m.revise(ctx, date, among, hours)
		m.revisions[key] = revision{day, err}
	}
	return m.revisions[key]
}

// hoursOf bounds when a date's trains could be about.
func (m *periodMaker) hoursOf(date plan.Date) plan.Window {
	m.rail.ServeDate(date)
	g := newGeneration(m.rail, m.options, nil)
	hours := plan.Window{Start: trains.Latest}
	widen := func(from, until int) {
		hours = plan.Window{Start: min(hours.Start, plan.Time(from)), End: max(hours.End, plan.Time(until))}
	}
	for _, day := range g.demands() {
		widen(day.demand.Hours())
	}
	for _, booking := range m.rail.Bookings {
		given := slices.DeleteFunc(slices.Clone(booking.Times), func(t plan.Time) bool { return t == trains.Unknown })
		margin := booking.ToleranceS + m.rail.Settings.MaxExtraS
		if !booking.GivesTimeAt(0) || !booking.GivesTimeAt(len(booking.Service.Links)) {
			margin += int(trains.Day) / 2
		}
		widen(int(slices.Min(given))-margin, int(slices.Max(given))+margin)
	}
	return hours
}

func (m *periodMaker) revise(ctx context.Context, date plan.Date, among company, hours plan.Window) (madeDay, error) {
	around := &surroundings{berths: m.berths, numbered: m.numbered, vehicles: m.vehiclesAround(date, among)}
	if among == allNeighbours || among == bookedNeighbours {
		around.neighbours = slices.DeleteFunc(m.period().Neighbours(date, hours), func(train trains.Train) bool {
			return among == bookedNeighbours && m.rail.Booking(train.Number) == nil
		})
	}
	m.rail.ServeDate(date)
	if among == ownRepeats {
		m.rail.ServeEveryDayAs(date)
	}
	old := newEarlier(m.rail, &trains.Source{Plan: m.rail.Plan, Trains: m.formersOn(date)})
	old.fitting.SetNeighbours(around.neighbours)
	_, missedBefore := old.fitting.Connections()
	best, _, err := reviseNearest(ctx, old, m.options, around, func(first *generation, _ bool) bool {
		_, missed := first.made.Timetable.Connections()
		return len(m.newCuts(date, first.made.Cuts)) > 0 || len(missed) > len(missedBefore)
	})
	if err != nil {
		return madeDay{}, err
	}
	var list []trains.Given
	for _, train := range best.made.Timetable.Trains {
		list = append(list, *train.Given)
	}
	m.noteExtras(date, list)
	roll, err := m.rolls.Of(m.rail, list)
	return madeDay{roll: roll, cuts: best.made.Cuts}, err
}

// formersOn returns the trains from which a date starts: its own so far, or else its usual day's, with the changes
// that the old timetable had on it and the extra trains that other dates have for the same rows.
func (m *periodMaker) formersOn(date plan.Date) []trains.Given {
	if own := m.days[date].roll; own != nil {
		return own.Given()
	}
	formers := m.oldExceptionOn(date).AppliedTo(m.usualOn(date).Given())
	for _, r := range Requests(&trains.Source{Plan: m.rail.Plan, Trains: formers}) {
		missing := r.Asked - r.Kept
		for _, extra := range m.extras[r.onAnyDay()] {
			isThere := slices.ContainsFunc(formers, func(train trains.Given) bool {
				return train.Number == extra.Number
			})
			if missing > 0 && !isThere {
				formers = append(formers, extra)
				missing--
			}
		}
	}
	return formers
}

func (m *periodMaker) noteExtras(date plan.Date, list []trains.Given) {
	m.noteNumbers(list)
	isUsual := map[string]bool{}
	for _, train := range m.usualOn(date).Trains {
		isUsual[train.Number] = true
	}
	for _, r := range requestsIn(m.rail.Plan, false) {
		if m.extras[r] != nil {
			continue
		}
		for _, train := range list {
			serves := train.Pattern == r.Pattern && train.Direction == r.Direction &&
				r.Window.Contains(train.Calls[0].Departure)
			if serves && !isUsual[train.Number] && m.rail.Booking(train.Number) == nil {
				m.extras[r] = append(m.extras[r], train)
			}
		}
	}
}

// vehiclesAround lays out the days with which a date shares the fleet: first the dates around it, and then every
// other kind of day. Empty days keep those apart that do not follow each other.
func (m *periodMaker) vehiclesAround(date plan.Date, among company) (week fleet.Week) {
	const daysAround = 2
	if !m.rail.CountsVehicles() {
		return week
	}
	for days := plan.Date(-daysAround); days <= daysAround; days++ {
		var roll *trains.Roll
		if days == 0 || among == ownRepeats {
			week.Own = append(week.Own, len(week.Days))
		} else if among == allNeighbours {
			roll = m.rollOn(date + days)
		}
		week.Days = append(week.Days, stablingOf(m.rail, roll, m.berths))
	}
	gap := make([]fleet.Stabling, daysAround)
	week.Days = append(week.Days, gap...)
	isListed := map[[2]*trains.Roll]bool{}
	for _, other := range m.period().Dates() {
		pair := [2]*trains.Roll{m.rollOn(other - 1), m.rollOn(other)}
		if other != date && other != date+1 && !isListed[pair] && m.rail.Settings.EmptyRuns {
			isListed[pair] = true
			week.Days = append(week.Days, stablingOf(m.rail, pair[0], m.berths), stablingOf(m.rail, pair[1], m.berths))
			week.Days = append(week.Days, gap...)
		}
	}
	return week
}
