package xlsx

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The exceptions of a run are the dates on which it is not as printed.
type exceptions struct {
	not, also, only, otherTimes []plan.Date
}

// addDates gives each run its exceptions, and adds a run for each train that the usual week lacks.
func (b *book) addDates() {
	if !b.timetable.IsDated() || b.timetable.Rescheduled {
		return
	}
	p := b.timetable.Plan
	first, last := p.Period()
	runsOn := map[string]map[plan.Date]*trains.Given{}
	var numbers []string
	for _, version := range bridge.SourceOf(b.timetable).Versions() {
		if runsOn[version.Number] == nil {
			runsOn[version.Number] = map[plan.Date]*trains.Given{}
			numbers = append(numbers, version.Number)
		}
		if first == 0 {
			continue // a plan with no period has no dates to note
		}
		for _, date := range version.DatesIn(p) {
			runsOn[version.Number][date] = &version.Given
		}
	}
	byNumber := map[string][]*run{}
	for _, r := range b.runs {
		byNumber[r.Number] = append(byNumber[r.Number], r)
	}
	for _, number := range numbers {
		if byNumber[number] == nil {
			b.addDatedRun(runsOn[number])
		}
		for date := first; byNumber[number] != nil && first > 0 && date <= last; date++ {
			noteDate(byNumber[number], date, runsOn[number][date])
		}
	}
	slices.SortStableFunc(b.runs, func(a, b *run) int { return cmp.Compare(a.leavesAt(0), b.leavesAt(0)) })
}

func (r *run) isPrintedFor(date plan.Date) bool {
	return slices.Contains(r.days, 0) || slices.Contains(r.days, date.Day())
}

// noteDate compares the runs of one number with the train that has it on a date, which may be nil.
func noteDate(runs []*run, date plan.Date, train *trains.Given) {
	printed := slices.IndexFunc(runs, func(r *run) bool { return r.isPrintedFor(date) })
	alike := slices.IndexFunc(runs, func(r *run) bool { return train != nil && !planning.IsChanged(r.Given, train) })
	switch {
	case printed >= 0 && train != nil && !planning.IsChanged(runs[printed].Given, train):
	case printed >= 0 && train != nil && alike < 0:
		runs[printed].otherTimes = append(runs[printed].otherTimes, date)
	default:
		if printed >= 0 {
			runs[printed].not = append(runs[printed].not, date)
		}
		if train != nil {
			own := runs[max(alike, 0)]
			own.also = append(own.also, date)
			if alike < 0 {
				own.otherTimes = append(own.otherTimes, date)
			}
		}
	}
}

// addDatedRun prints a train that runs only on some dates, with the times that it has on most of them.
func (b *book) addDatedRun(runsOn map[plan.Date]*trains.Given) {
	own := &run{others: map[int][]other{}}
	counts := map[*trains.Given]int{}
	for date, train := range runsOn {
		own.only = append(own.only, date)
		counts[train]++
	}
	slices.Sort(own.only)
	var usual *trains.Given
	for _, date := range own.only {
		own.days = append(own.days, date.Day())
		if counts[runsOn[date]] > counts[usual] {
			usual = runsOn[date]
		}
	}
	if usual == nil {
		return
	}
	for _, date := range own.only {
		if planning.IsChanged(usual, runsOn[date]) {
			own.otherTimes = append(own.otherTimes, date)
		}
	}
	slices.Sort(own.days)
	own.days = slices.Compact(own.days)
	isOtherDay := func(date plan.Date) bool { return !own.isPrintedFor(date) }
	if len(dates.Spans(own.only, isOtherDay)) == len(dates.Spans(own.only, nil)) {
		own.days = []plan.Day{0} // its footnote says it all
	}
	own.Train = &trains.Fitting(b.resolved.Railway, []trains.Given{*usual}).Trains[0]
	own.vehicle = usual.Vehicle
	b.runs = append(b.runs, own)
}

// footnotes says a run's exceptions, a sentence each, as they are at a station that it reaches so many days later.
func (b *book) footnotes(r *run, daysOn int) (notes []string) {
	// A span runs on over the days of the week on which the train never runs.
	isOtherDay := func(date plan.Date) bool { return !r.isPrintedFor(date) }
	say := func(list []plan.Date, doesNotMatter func(plan.Date) bool) string {
		spans := dates.Spans(list, doesNotMatter)
		for i := range spans {
			spans[i].From += plan.Date(daysOn)
			spans[i].Until += plan.Date(daysOn)
		}
		return dates.Say(b.say, spans)
	}
	if r.only != nil {
		notes = append(notes, b.say.F("Only %s", say(r.only, isOtherDay)))
	}
	if r.not != nil {
		notes = append(notes, b.say.F("Not %s", say(r.not, isOtherDay)))
	}
	if r.also != nil {
		notes = append(notes, b.say.F("Also %s", say(r.also, nil)))
	}
	if r.otherTimes != nil {
		notes = append(notes, b.say.F("Other times %s: see the amendment notice", say(r.otherTimes, isOtherDay)))
	}
	return notes
}

// marks returns the letters of a run's footnotes. One sentence has one letter throughout the workbook.
func (b *book) marks(r *run, daysOn int) string {
	var marks []string
	for _, note := range b.footnotes(r, daysOn) {
		marks = append(marks, b.markOf(note))
	}
	return strings.Join(marks, " ")
}

func (b *book) markOf(note string) string {
	letters := strings.Fields(b.say.T("a b c d e f g h j k m n p q r s t u v w y z"))
	at := slices.Index(b.notes, note)
	if at < 0 {
		at = len(b.notes)
		b.notes = append(b.notes, note)
	}
	if at < len(letters) {
		return letters[at]
	}
	return letters[at%len(letters)] + strconv.Itoa(at/len(letters)+1)
}

// legend returns the rows that explain some footnotes, each once.
func (p *paper) legend(notes []string) (rows [][]cell) {
	for _, note := range notes {
		p.markOf(note)
	}
	for _, note := range p.notes {
		if slices.Contains(notes, note) {
			row := slices.Repeat([]cell{text("", p.style.print.key)}, len(p.widths))
			row[0].Value = p.markOf(note) + "  " + note
			rows = append(rows, row)
		}
	}
	return rows
}

// writeNotices gives each spell of works or holidays a page or more.
func (b *book) writeNotices() {
	special := slices.DeleteFunc(b.timetable.SpecialDays(), func(day timetable.SpecialDay) bool {
		return day.IsEmpty() && day.Works == nil
	})
	if len(special) == 0 {
		return
	}
	p := b.newPaper(sheets.Notices, noticeWidths, portrait)
	for _, day := range special {
		p.head = nil
		if p.lastRow() > 0 {
			p.turn()
		}
		p.line(strings.TrimSuffix(b.say.T("Amendment notice")+": "+day.TitleIn(b.say.Tag()), ": "), b.style.print.title)
		p.line(dates.Say(b.say, dates.Spans(day.Dates, nil)), b.style.print.bold)
		for _, work := range day.Works {
			p.line(b.worksLine(work), b.style.print.key)
		}
		b.writeAmendments(p, day.Amendments)
	}
	p.finish()
}
