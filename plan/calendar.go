package plan

import "slices"

// An Occasion is a row of the calendar: a name for some dates, such as a holiday or a season.
// A name may have several rows.
type Occasion struct {
	Name        string
	From, Until Date // both count; with no Until it is one day
	// RunsAs, if set, gives the dates the trains of that day of the week.
	RunsAs Day
}

// Dates narrow a row's days. The row holds on those of its days of the week that are within Only, if there are any,
// and not within Not. The zero value narrows nothing.
type Dates struct {
	Only, Not []Span
}

// A Span is the dates of a Name in the calendar, or else those From one Until another.
type Span struct {
	Name        string
	From, Until Date // both count; with no Until it is one day
}

func (s Span) holds(date Date) bool { return s.From <= date && date <= max(s.From, s.Until) }

func (o Occasion) span() Span { return Span{From: o.From, Until: o.Until} }

func (d Dates) isSet() bool { return len(d.Only)+len(d.Not) > 0 }

// A datedRow is the part of a row that says when it holds.
type datedRow struct {
	days  *[]Day
	dates *Dates
	// isOfTrains is false for works, which keep to the real day of the week on a holiday.
	isOfTrains bool
}

func (f *Frequency) when() datedRow   { return datedRow{&f.Days, &f.Dates, true} }
func (c *Clockface) when() datedRow   { return datedRow{&c.Days, &c.Dates, true} }
func (b *BookedTrain) when() datedRow { return datedRow{&b.Days, &b.Dates, true} }
func (w *Work) when() datedRow        { return datedRow{&w.Days, &w.Dates, false} }

func whenOf[T any](rows []T, when func(*T) datedRow) (list []datedRow) {
	for i := range rows {
		list = append(list, when(&rows[i]))
	}
	return list
}

func (p *Plan) datedRows() []datedRow {
	return slices.Concat(whenOf(p.Frequency, (*Frequency).when), whenOf(p.Clockface, (*Clockface).when),
		whenOf(p.Booked, (*BookedTrain).when), whenOf(p.Works, (*Work).when))
}

// Weekly reports whether any row of the usual week names its days, so that the days of that week differ.
func (p *Plan) Weekly() bool {
	return p != nil && slices.ContainsFunc(p.datedRows(), func(row datedRow) bool {
		return len(*row.days) > 0 && len(row.dates.Only) == 0
	})
}

// Dated reports whether the plan has a calendar, or any row that names dates.
func (p *Plan) Dated() bool {
	hasDates := func(row datedRow) bool { return row.dates.isSet() }
	return p != nil && (len(p.Calendar) > 0 || slices.ContainsFunc(p.datedRows(), hasDates))
}

// Period returns the settings start_date and end_date. Either is zero if it is not set.
func (p *Plan) Period() (first, last Date) {
	if p != nil {
		first, _ = ParseDate(p.Settings.StartDate) // validation reports one that cannot be read
		last, _ = ParseDate(p.Settings.EndDate)
	}
	return first, last
}

// RunsAs returns the day of the week whose trains a date gets: its own, unless the calendar gives it another.
func (p *Plan) RunsAs(date Date) Day {
	for i := 0; p != nil && i < len(p.Calendar); i++ {
		if o := p.Calendar[i]; o.RunsAs != 0 && o.span().holds(date) {
			return o.RunsAs
		}
	}
	return date.Day()
}

func (p *Plan) isWithin(spans []Span, date Date) bool {
	return slices.ContainsFunc(spans, func(s Span) bool {
		if s.Name == "" {
			return s.holds(date)
		}
		return slices.ContainsFunc(p.Calendar, func(o Occasion) bool {
			return o.Name == s.Name && o.span().holds(date)
		})
	})
}

func (p *Plan) holdsOn(row datedRow, date Date) bool {
	day := date.Day()
	if row.isOfTrains {
		day = p.RunsAs(date)
	}
	isItsDay := len(*row.days) == 0 || slices.Contains(*row.days, day)
	return isItsDay && (len(row.dates.Only) == 0 || p.isWithin(row.dates.Only, date)) &&
		!p.isWithin(row.dates.Not, date)
}

// keeping returns a plan with no dates, and with the rows that keep accepts. It may change their days.
func (p *Plan) keeping(keep func(datedRow) bool) *Plan {
	kept := *p
	kept.Calendar = nil
	kept.Frequency = rowsKept(p.Frequency, (*Frequency).when, keep)
	kept.Clockface = rowsKept(p.Clockface, (*Clockface).when, keep)
	kept.Booked = rowsKept(p.Booked, (*BookedTrain).when, keep)
	kept.Works = rowsKept(p.Works, (*Work).when, keep)
	return &kept
}

func rowsKept[T any](rows []T, when func(*T) datedRow, keep func(datedRow) bool) (kept []T) {
	for _, row := range rows {
		if own := when(&row); keep(own) {
			*own.dates = Dates{}
			kept = append(kept, row)
		}
	}
	return kept
}

// Usual returns the plan of the usual week: with no calendar, and without the rows that hold only on some dates.
// It shares every other table with p.
func (p *Plan) Usual() *Plan {
	if !p.Dated() {
		return p
	}
	return p.keeping(func(row datedRow) bool { return len(row.dates.Only) == 0 })
}

// On returns the plan of one date, as a plain day: the rows that hold on it, with no days or dates.
// It shares every other table with p.
func (p *Plan) On(date Date) *Plan {
	if p == nil {
		return nil
	}
	day := p.keeping(func(row datedRow) bool {
		holds := p.holdsOn(row, date)
		*row.days = nil
		return holds
	})
	day.Frequency = joinedByService(day.Frequency)
	day.Settings = p.Settings.orDefault()
	day.Settings.StartDate = date.String()
	day.Settings.EndDate = date.String()
	return day
}

// joinedByService gives each pattern and direction one row. A row for some dates may add trains to another's.
func joinedByService(rows []Frequency) []Frequency {
	var joined []Frequency
	isJoined := false
	for _, row := range rows {
		for _, direction := range row.Direction.Each() {
			at := slices.IndexFunc(joined, func(f Frequency) bool {
				return f.Pattern == row.Pattern && f.Direction == direction
			})
			if at < 0 {
				own := Frequency{Pattern: row.Pattern, Direction: direction, Trains: slices.Clone(row.Trains)}
				joined = append(joined, own)
				continue
			}
			isJoined = true
			for w := range min(len(row.Trains), len(joined[at].Trains)) {
				joined[at].Trains[w] += row.Trains[w]
			}
		}
	}
	if !isJoined {
		return rows
	}
	return joined
}

// NamesOf lists the names that the calendar has for a date.
func (p *Plan) NamesOf(date Date) (names []string) {
	for i := 0; p != nil && i < len(p.Calendar); i++ {
		if o := p.Calendar[i]; o.span().holds(date) && !slices.Contains(names, o.Name) {
			names = append(names, o.Name)
		}
	}
	return names
}
