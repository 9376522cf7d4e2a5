package xlsx

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// writeWorking writes every line and direction in blocks of trains, each with a column of times and one of notes.
func (b *book) writeWorking() {
	_, nameWidth := b.stationLabels()
	head := []float64{min(nameWidth, 22), 6, 4.2}
	pair := []float64{8.8, 5}
	if b.stepS() > 1 {
		pair[0] = 7.8
	}
	grids := sheets.Grids(b.resolved.Railway)
	legs, sizes := make([][]leg, len(grids)), make([]tableSize, len(grids))
	for i, grid := range grids {
		const sampled = 12
		legs[i] = b.legsAlong(grid)
		sample := legs[i][:min(len(legs[i]), sampled)]
		sizes[i] = tableSize{len(legs[i]), len(b.workingHeads(grid, sample)) + len(b.workingBody(grid, sample)) + len(b.workingFeet(sample))}
	}
	key := b.say.T("Italic: passes. *: stands only for another train. Beside a time: its track, and × meets, > overtakes, < is overtaken by.")
	if b.timetable.Rescheduled {
		key += " " + b.say.T("Bold on a shade: changed.")
	}
	notes := append([]string{key}, b.troubles()...)
	on, across := fit(head, pair, bannerRows+len(notes), sizes)
	p := b.newPaper(sheets.Working, slices.Concat(head, slices.Repeat(pair, across)), on)
	p.title(b.say.T("Working timetable"), notes...)
	for i, grid := range grids {
		for _, block := range blocksOf(legs[i], across) {
			heads, body := b.workingHeads(grid, block), slices.Concat(b.workingBody(grid, block), b.workingFeet(block))
			var notes []string
			for _, l := range block {
				notes = append(notes, b.footnotes(l.run, 0)...)
			}
			body = append(body, p.legend(notes)...)
			p.keep(p.heightOf(heads...) + p.heightOf(body...))
			p.heads(heads...)
			for _, row := range body {
				p.row(row...)
			}
		}
	}
	p.finish()
}

// across is a row with a label, and a text over the two columns of each train. It is nil if no train has one.
func (b *book) across(label string, style int, block []leg, value func(leg) string) []cell {
	row, filled := []cell{text(label, b.style.print.label[1]), text("", b.style.print.name[1]), text("", b.style.print.name[1])}, false
	for _, l := range block {
		row, filled = append(row, text(value(l), style), text("", style)), filled || value(l) != ""
	}
	if !filled {
		return nil
	}
	return row
}

func withoutEmpty(rows ...[]cell) [][]cell {
	return slices.DeleteFunc(rows, func(row []cell) bool { return row == nil })
}

func (b *book) workingHeads(grid sheets.Grid, block []leg) [][]cell {
	numbers := b.across("", b.style.print.pairHead, block, b.numberAndClass)
	copy(numbers, b.labels(b.say.T("Train"), b.say.T("km"), ""))
	return withoutEmpty(
		[]cell{text(b.gridTitle(grid), b.style.print.heading)}, numbers,
		b.across(b.say.T("Pattern"), b.style.print.pair, block, func(l leg) string { return l.Service.LabelIn(b.say) }),
		b.across(b.say.T("Days"), b.style.print.pair, block, func(l leg) string { return b.daysOf(l.run) }),
		b.across(b.say.T("Notes"), b.style.print.pair, block, func(l leg) string { return b.marks(l.run, 0) }),
		b.across(b.say.T("From"), b.style.print.pair, block, b.comesFrom))
}

// numberAndClass heads a train's column. It leaves the class out where the pattern's name, just below, says it.
func (b *book) numberAndClass(l leg) string {
	class := b.publicClass(l)
	if strings.HasPrefix(strings.ToLower(l.Pattern), strings.ToLower(class)) {
		return l.Number
	}
	return l.Number + " " + class
}

func (b *book) comesFrom(l leg) string {
	if l.Call == 0 {
		return ""
	}
	return b.stationLabel(l.run, 0)
}

func (b *book) goesTo(l leg) string {
	if l.Call+l.Calls > l.Last() {
		return ""
	}
	return b.stationLabel(l.run, l.Last())
}

func (b *book) workingFeet(block []leg) [][]cell {
	rows := [][]cell{b.across(b.say.T("To"), b.style.print.pair, block, b.goesTo)}
	for n := 0; n == 0 || rows[len(rows)-1] != nil; n++ {
		rows = append(rows, b.across(b.say.T("Connects with"), b.style.print.pair, block, func(l leg) string {
			return b.connection(l, n)
		}))
	}
	return withoutEmpty(append(rows,
		b.across(b.say.T("Vehicle"), b.style.print.pair, block, func(l leg) string { return l.vehicle }),
		b.across(b.say.T("Its next train"), b.style.print.pair, block, func(l leg) string { return l.next }))...)
}

// connection is the nth that a leg makes, or empty.
func (b *book) connection(l leg, n int) string {
	for call := l.Call + 1; call < l.Call+l.Calls; call++ {
		for _, o := range l.others[call] {
			if o.relation != connectsWith {
				continue
			}
			if n--; n < 0 {
				return o.number + " " + b.stationLabel(l.run, call)
			}
		}
	}
	return ""
}

// workingBody gives a station a row of arrivals only where a train of the block ends, waits or meets another.
func (b *book) workingBody(grid sheets.Grid, block []leg) (rows [][]cell) {
	const briefS = 60
	style := &b.style.print
	for row, station := range grid.Stations {
		served, twice := false, false
		for _, l := range block {
			if at, there := l.CallAt(row); there {
				call := l.GivenCall(at)
				served, twice = true, twice || at == l.Last() || marks(l.others[at]) != "" || at > 0 && (call.Kind == trains.Hold || call.Departure-call.Arrival >= briefS)
			}
		}
		if !served {
			continue
		}
		name, km := b.resolved.Railway.Stations[station].Label(), grid.Km[row]
		upper := []cell{text(name, style.label[0]), number(km, style.km[0]), text(b.say.T(sheets.ArrivalRow), style.name[0])}
		lower := []cell{text("", style.label[1]), text("", style.name[1]), text(b.say.T(sheets.DepartureRow), style.name[1])}
		for _, l := range block {
			arrival, track, departure, others := b.workingCells(l, row)
			if !twice {
				others = track
			}
			upper, lower = append(upper, arrival, text(track, style.note[0])), append(lower, departure, text(others, style.note[1]))
		}
		if twice {
			rows = append(rows, upper)
		} else {
			lower[0].Value, lower[1] = name, number(km, style.km[1])
		}
		rows = append(rows, lower)
	}
	return rows
}

func (b *book) workingCells(l leg, row int) (arrival cell, track string, departure cell, others string) {
	arrival, departure = text("", b.style.print.empty[0]), text("", b.style.print.empty[1])
	at, there := l.CallAt(row)
	if !there {
		return arrival, "", departure, ""
	}
	call := l.GivenCall(at)
	if at > 0 && call.Kind != trains.Pass {
		arrival = b.printed(call, 0, false)
	}
	if at < l.Last() {
		departure = b.printed(call, 1, true)
	}
	if len(b.resolved.Railway.Stations[l.Station(at)].TracksFor(l.Service.Calls[at].Heading)) > 1 {
		track = fmt.Sprint(call.Track)
	}
	return arrival, track, departure, marks(l.others[at])
}

func marks(others []other) string {
	var list []string
	for _, o := range others {
		if o.relation != connectsWith {
			list = append(list, [...]string{meets: "×", overtakes: ">", overtakenBy: "<"}[o.relation]+o.number)
		}
	}
	return strings.Join(list, " ")
}

// stepS is what staff's times are printed to: half a minute if the plan rounds to those, and otherwise the second.
// Rescheduling does not round.
func (b *book) stepS() plan.Time {
	roundingS := b.resolved.Railway.Settings.RoundingS
	if roundingS > 0 && roundingS%30 == 0 && !b.timetable.Rescheduled {
		return 30
	}
	return 1
}

// printed is a call's arrival (0) or departure (1), as staff read it.
func (b *book) printed(call *trains.Call, event int, ruled bool) cell {
	time, planned := [2]plan.Time{call.Arrival, call.Departure}[event], [2]plan.Time{call.PlannedArrival, call.PlannedDeparture}[event]
	look := timeLook{ruled: ruled, passes: call.Kind == trains.Pass, changed: b.timetable.Rescheduled && time != planned, format: "hh:mm:ss"}
	// A booked train may stand at a time that is off the rounding, and rounding that would send it out early.
	if b.stepS() > 1 && (look.passes || time%b.stepS() == 0) {
		time -= time % b.stepS()
		look.format = [2]string{"hh:mm_½", `hh:mm"½"`}[time%60/30]
	}
	if call.Kind == trains.Hold && event == 0 {
		look.format += `"*"`
	}
	return clock(time, b.timeStyle(look))
}
