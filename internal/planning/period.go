package planning

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A DatedCut is a cut that some dates have, and their usual day has not.
type DatedCut struct {
	Cut
	Dates []plan.Date
}

// A periodMaker gives each date of a period its trains. Each starts with its usual day, and is revised only if it
// asks for other trains, or if those do not fit its works or the dates around it.
type periodMaker struct {
	rail    *railway.Network
	options Options
	made    *Generated
	usual   trains.Source
	// old is the timetable that is being revised, or nil.
	old    *trains.Source
	berths []fleet.Berth

	rolls      trains.Rolls
	usualRolls map[plan.Day]*trains.Roll
	// days holds the dates that have left their usual day. One that has yet to be made has no roll.
	days map[plan.Date]madeDay
	// nights holds each roll as it is with its vehicles left on their berths until certain times.
	nights  map[string]*trains.Roll
	checked *check.Dates

	revisions map[string]revision
	// byAsk holds the days that were made for each thing that dates ask for.
	byAsk map[string][]madeDay
	// extras are the trains that the usual week lacks, by the request that first had them.
	extras   map[Request][]trains.Given
	numbered []trains.Given
}

type madeDay struct {
	roll *trains.Roll
	cuts []Cut
}

// addDates takes a result for the usual week, and adds the exceptions of the plan's period.
func addDates(ctx context.Context, made *Generated, old *trains.Source, options Options) error {
	rail := made.Timetable.Railway
	defer rail.ServeWholePlan()
	m := &periodMaker{
		rail: rail, options: Options{Seed: options.Seed}, made: made, old: old,
		usual: trains.Source{Plan: rail.Whole}, berths: berthsOf(made.Timetable),
		usualRolls: map[plan.Day]*trains.Roll{}, days: map[plan.Date]madeDay{}, nights: map[string]*trains.Roll{},
		revisions: map[string]revision{}, byAsk: map[string][]madeDay{}, extras: map[Request][]trains.Given{},
	}
	for _, train := range made.Timetable.Trains {
		m.usual.Trains = append(m.usual.Trains, *train.Given)
	}
	m.noteNumbers(m.usual.Trains)
	if old != nil {
		m.noteNumbers(old.Trains)
		for _, exception := range old.Exceptions {
			m.noteNumbers(exception.With)
		}
	}
	m.checked = check.NewDates(m.period())
	if err := m.makeSpecialDates(ctx); err != nil {
		return err
	}
	if err := m.clearNights(ctx); err != nil {
		return err
	}
	m.record()
	return nil
}

func (m *periodMaker) noteNumbers(list []trains.Given) {
	for _, train := range list {
		m.numbered = append(m.numbered, trains.Given{Number: train.Number})
	}
}

func (m *periodMaker) period() trains.Period {
	return trains.Period{Railway: m.rail, RollOn: m.joinedOn}
}

func (m *periodMaker) usualOn(date plan.Date) *trains.Roll {
	day := m.rail.Whole.RunsAs(date)
	if m.usualRolls[day] == nil {
		m.usualRolls[day], _ = m.rolls.Of(m.rail, m.usual.UsualOn(date)) // they have passed the check
	}
	return m.usualRolls[day]
}

func (m *periodMaker) rollOn(date plan.Date) *trains.Roll {
	if day, isOwn := m.days[date]; isOwn {
		return day.roll
	}
	return m.usualOn(date)
}

// joinedOn returns a date's trains with each vehicle on its berth until the next date that has work for it.
func (m *periodMaker) joinedOn(date plan.Date) *trains.Roll {
	roll := m.rollOn(date)
	if roll == nil || m.berths == nil {
		return roll
	}
	leaves := map[int]plan.Time{}
	for _, berth := range m.berths {
		if last := useOf(berth, roll).last; last >= 0 {
			leaves[last] = m.nextUse(berth, date)
		}
	}
	key := fmt.Sprintf("%p %v", roll, leaves)
	if m.nights[key] == nil {
		list := roll.Given()
		for train, time := range leaves {
			calls := slices.Clone(list[train].Calls)
			end := &calls[len(calls)-1]
			end.Departure = max(time, end.Arrival)
			list[train].Calls = calls
		}
		m.nights[key], _ = m.rolls.Of(m.rail, list) // a longer stay spoils no route
	}
	return m.nights[key]
}

// nextUse is when a later date takes over a berth's vehicle, on the clock of this one.
func (m *periodMaker) nextUse(berth fleet.Berth, date plan.Date) plan.Time {
	for days := plan.Time(1); days < trains.Latest/trains.Day; days++ {
		roll := m.rollOn(date + plan.Date(days))
		if roll == nil {
			return days*trains.Day + plan.Time(berth.Handover)
		}
		if first := useOf(berth, roll).first; first >= 0 {
			return days*trains.Day + roll.Trains[first].Calls[0].Arrival
		}
	}
	return trains.Day + plan.Time(berth.Handover) // the check then asks for a siding
}

// askOn is the same for two dates that ask for the same trains, under the same works.
func (m *periodMaker) askOn(date plan.Date) string {
	return fmt.Sprintf("%p %p %s", m.usualOn(date), m.oldExceptionOn(date), rowsOf(m.rail.Whole.On(date)))
}

func (m *periodMaker) oldExceptionOn(date plan.Date) *trains.Exception {
	if m.old == nil {
		return nil
	}
	return m.old.ExceptionOn(date)
}

func rowsOf(day *plan.Plan) string { return fmt.Sprint(trainRowsOf(day), day.Works) }

func trainRowsOf(day *plan.Plan) string {
	var booked []string
	for _, train := range day.Booked {
		booked = append(booked, train.Number)
	}
	return fmt.Sprintf("%v %q", requestsIn(day, false), booked)
}

// usualPlanOn returns the plain day that a date would be, if nothing had dates.
func (m *periodMaker) usualPlanOn(date plan.Date) *plan.Plan {
	toUsualDay := plan.Date(m.rail.Whole.RunsAs(date) - date.Day())
	return m.rail.Whole.Usual().On(date + toUsualDay)
}

func (m *periodMaker) asksForUsualTrains(date plan.Date) bool {
	return trainRowsOf(m.rail.Whole.On(date)) == trainRowsOf(m.usualPlanOn(date))
}

// makeSpecialDates revises the dates whose own rows call for it. Those with the fewest works come first, so that
// a seasonal train gets its times on a clear line.
func (m *periodMaker) makeSpecialDates(ctx context.Context) error {
	var special []plan.Date
	asks := map[plan.Date]string{}
	works := map[plan.Date]int{}
	for _, date := range m.period().Dates() {
		own := m.rail.Whole.On(date)
		if rowsOf(own) != rowsOf(m.usualPlanOn(date)) {
			special = append(special, date)
			asks[date] = m.askOn(date)
			works[date] = len(own.Works)
		}
	}
	isHit := func(c check.Conflict) bool { return c.Rule == check.RuleClosure || c.Rule == check.RuleSlow }
	special = slices.DeleteFunc(special, func(date plan.Date) bool {
		return m.asksForUsualTrains(date) && !m.gainsRoom(date) && !slices.ContainsFunc(m.checked.On(date), isHit)
	})
	for _, date := range special {
		m.days[date] = madeDay{}
	}
	slices.SortStableFunc(special, func(a, b plan.Date) int { return works[a] - works[b] })
	for _, date := range special {
		// Dates that follow each other and ask for the same are made so that each can follow itself.
		_, isNextSpecial := m.days[date+1]
		isInSpell := isNextSpecial && asks[date+1] == asks[date]
		if err := m.makeDate(ctx, date, isInSpell); err != nil {
			return m.withDates(err, date)
		}
	}
	return nil
}

// gainsRoom reports whether a date lacks some works that cost its usual day a train.
func (m *periodMaker) gainsRoom(date plan.Date) bool {
	own := m.rail.Whole.On(date).Works
	isLifted := func(work plan.Work) bool {
		return !slices.ContainsFunc(own, func(other plan.Work) bool { return fmt.Sprint(other) == fmt.Sprint(work) })
	}
	return len(m.usualCutsOn(date)) > 0 && slices.ContainsFunc(m.usualPlanOn(date).Works, isLifted)
}

// clearNights revises any date that has a conflict left. A date that is not its usual self gives way first.
func (m *periodMaker) clearNights(ctx context.Context) error {
	const mostPasses = 4
	for range mostPasses {
		isClear := true
		for _, isUnusual := range []bool{true, false} {
			for _, date := range m.period().Dates() {
				_, isOwn := m.days[date]
				if isUnusual != (isOwn || m.rail.Whole.RunsAs(date) != date.Day()) || m.checked.On(date) == nil {
					continue
				}
				isClear = false
				if err := m.makeDate(ctx, date, false); err != nil {
					return m.withDates(err, date)
				}
			}
		}
		if isClear {
			break
		}
	}
	if conflicts := m.checked.All(); conflicts != nil {
		first := conflicts[0]
		return &Clash{Trains: first.Trains, Conflict: &first, Dates: first.Dates, IsUndecided: true}
	}
	return nil
}

// withDates makes a clash name all the dates that ask for what this one does.
func (m *periodMaker) withDates(err error, date plan.Date) error {
	if clash, isClash := errors.AsType[*Clash](err); isClash {
		own := rowsOf(m.rail.Whole.On(date))
		clash.Attempt = nil
		clash.Dates = []plan.Date{date}
		if own != rowsOf(m.usualPlanOn(date)) {
			clash.Dates = slices.DeleteFunc(m.period().Dates(), func(other plan.Date) bool {
				return rowsOf(m.rail.Whole.On(other)) != own
			})
		}
	}
	return err
}

func (m *periodMaker) usualCutsOn(date plan.Date) (cuts []Cut) {
	for _, cut := range m.made.Cuts {
		if cut.Day == 0 || cut.Day == m.rail.Whole.RunsAs(date) {
			cut.Day = 0
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// newCuts leaves out those that a date's usual day has too.
func (m *periodMaker) newCuts(date plan.Date, cuts []Cut) []Cut {
	usual := m.usualCutsOn(date)
	return slices.DeleteFunc(slices.Clone(cuts), func(cut Cut) bool {
		return slices.ContainsFunc(usual, func(known Cut) bool {
			return known.onAnyDay() == cut.onAnyDay() && known.Kept <= cut.Kept
		})
	})
}

func (m *periodMaker) record() {
	byDate := map[plan.Date][]trains.Given{}
	for _, date := range m.period().Dates() {
		if roll := m.joinedOn(date); roll != m.usualOn(date) {
			byDate[date] = roll.Given()
		}
		for _, cut := range m.newCuts(date, m.days[date].cuts) {
			at := slices.IndexFunc(m.made.DatedCuts, func(known DatedCut) bool { return known.Request == cut.Request })
			if at < 0 {
				at = len(m.made.DatedCuts)
				m.made.DatedCuts = append(m.made.DatedCuts, DatedCut{Cut: cut})
			}
			m.made.DatedCuts[at].Dates = append(m.made.DatedCuts[at].Dates, date)
		}
	}
	m.usual.SetDates(byDate)
	m.made.Exceptions = m.usual.Exceptions
	m.made.Optimal = m.made.Optimal && m.made.DatedCuts == nil
	vehicles, _ := m.checked.Fleet()
	m.made.Vehicles = max(m.made.Vehicles, len(vehicles))
	m.made.Warnings = append(m.made.Warnings, m.rail.DateWarnings()...)
}
