package xlsx

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

const noStop = -1

// An entry is a column of the public timetable: a train, or the words that stand for a regular spell of them.
type entry struct {
	leg
	// minutes holds its time at each row of the grid, or noStop.
	minutes []int
	first   int // of those
	spell   string
	marks   string
}

// publicMinute rounds so that nobody misses the train: a departure down, and the last arrival up.
func publicMinute(r *run, call int) int {
	if call == r.Last() {
		return int(r.GivenCall(call).Arrival+59) / 60
	}
	return int(r.GivenCall(call).Departure) / 60
}

// carriesPassengers leaves out a train of another day too, which passengers would take for one of today's.
func carriesPassengers(r *run) bool {
	return r.Service.Train.Class != plan.Freight && !r.Empty && r.DayOffset == 0
}

func (b *book) publicEntries(grid sheets.Grid) (entries []entry) {
	for _, l := range b.legsAlong(grid) {
		e, stops := entry{leg: l, minutes: slices.Repeat([]int{noStop}, len(grid.Stations)), first: noStop}, 0
		for call := l.Call; call < l.Call+l.Calls; call++ {
			if row := l.Row + call - l.Call; l.GivenCall(call).Kind == trains.Stop {
				if e.minutes[row], stops = publicMinute(l.run, call), stops+1; e.first == noStop {
					e.first = e.minutes[row]
				}
			}
		}
		if carriesPassengers(l.run) && stops > 0 {
			e.marks = b.marks(l.run, 0)
			entries = append(entries, e)
		}
	}
	return entries
}

// follows reports whether a train is another one so many minutes later, to within some slack.
func (e *entry) follows(other *entry, minutes, slack int) bool {
	runsAlike := e.Service == other.Service && slices.Equal(e.days, other.days) && e.marks == other.marks
	return runsAlike && slices.EqualFunc(e.minutes, other.minutes, func(own, theirs int) bool {
		return own == noStop && theirs == noStop || own != noStop && theirs != noStop && max(own-theirs-minutes, theirs+minutes-own) <= slack
	})
}

// exactSpell finds the cycle of trains that the longest run of entries repeats, from the first. It returns how many repeat it.
func exactSpell(entries []entry) (cycle, repeats, minutes int) {
	const longestCycle, longestMinutes = 16, 120
	for k := 1; k <= longestCycle && k < len(entries); k++ {
		n, every := 0, entries[k].first-entries[0].first
		for every > 0 && every <= longestMinutes && k+n < len(entries) && entries[k+n].follows(&entries[n], every, 0) {
			n++
		}
		if n = n / k * k; n-k > repeats-cycle {
			cycle, repeats, minutes = k, n, every
		}
	}
	return cycle, repeats, minutes
}

// frequentSpell counts the trains that follow the first so often, and so nearly evenly, that passengers need no times.
func frequentSpell(entries []entry) (repeats, least, most int) {
	const longestMinutes = 10
	least = longestMinutes
	for ; repeats+1 < len(entries); repeats++ {
		gap := entries[repeats+1].first - entries[repeats].first
		if gap < 1 || gap > longestMinutes || max(most, gap)-min(least, gap) > 1 || !entries[repeats+1].follows(&entries[repeats], gap, 1) {
			break
		}
		least, most = min(least, gap), max(most, gap)
	}
	return repeats, least, most
}

// withSpells keeps the first and the last trains of each regular spell, and puts words for those between.
func (b *book) withSpells(entries []entry) (kept []entry) {
	const leastHidden = 2
	for len(entries) > 0 {
		cycle, repeats, minutes := exactSpell(entries)
		words := b.say.F("then every %d minutes until", minutes)
		if cycle > 1 {
			words = b.say.F("then these %d trains every %d minutes until", cycle, minutes)
		}
		if often, least, most := frequentSpell(entries); often > repeats {
			if cycle, repeats, words = 1, often, b.say.F("then every %d to %d minutes until", least, most); least == most {
				words = b.say.F("then every %d minutes until", least)
			}
		}
		if repeats-cycle < leastHidden {
			kept, entries = append(kept, entries[0]), entries[1:]
			continue
		}
		kept, entries = append(append(kept, entries[:cycle]...), entry{spell: words}), entries[repeats:]
	}
	return kept
}

func (b *book) writePublic() {
	_, nameWidth := b.stationLabels()
	grids := sheets.Grids(b.resolved.Railway)
	head := []float64{min(nameWidth, 28)}
	each := []float64{7}
	entries, sizes := make([][]entry, len(grids)), make([]tableSize, len(grids))
	for i, grid := range grids {
		entries[i] = b.withSpells(b.publicEntries(grid))
		sizes[i] = tableSize{len(entries[i]), len(grid.Stations) + 2}
		if slices.ContainsFunc(entries[i], func(e entry) bool { return e.spell == "" && b.publicClass(e.leg) != "" }) {
			sizes[i].rows++
			each[0] = max(each[0], 8)
		}
		if slices.ContainsFunc(entries[i], func(e entry) bool { return e.spell == "" && b.publicName(e.leg) != "" }) {
			sizes[i].rows += 2
			each[0] = 9
		}
		if slices.ContainsFunc(entries[i], func(e entry) bool { return e.spell == "" && e.Calls <= e.Last() }) {
			const throughRows = 4 // for where trains come from and go to, whose names need a wider column
			sizes[i].rows += throughRows
			each[0] = 9
		}
	}
	on, across := fit(head, each, bannerRows+1, sizes)
	p := b.newPaper(sheets.Public, slices.Concat(head, slices.Repeat(each, across)), on)
	p.title(b.say.T("Train times"), b.say.T("Times are departures, and at a train's last stop its arrival. | does not stop."))
	for i, grid := range grids {
		for _, block := range blocksOf(entries[i], across) {
			b.writePublicBlock(p, grid, block)
		}
	}
	p.finish()
}

func (b *book) writePublicBlock(p *paper, grid sheets.Grid, block []entry) {
	style := &b.style.print
	line := func(label cell, style int, value func(leg) string) []cell {
		row, filled := []cell{label}, false
		for _, e := range block {
			if row = append(row, text("", style)); e.spell == "" && value(e.leg) != "" {
				row[len(row)-1].Value, filled = value(e.leg), true
			}
		}
		if !filled {
			return nil
		}
		return row
	}
	heads := withoutEmpty([]cell{text(b.gridTitle(grid), style.heading)},
		line(text(b.say.T("Train"), style.head), style.head, func(l leg) string { return l.Number }),
		line(text(b.say.T("Name"), style.label[1]), style.single, b.publicName),
		line(text(b.say.T("Class"), style.label[1]), style.single, b.publicClass),
		line(text(b.say.T("Days"), style.label[1]), style.single, func(l leg) string { return b.days(l.days) }),
		line(text(b.say.T("Notes"), style.label[1]), style.single, func(l leg) string { return b.marks(l.run, 0) }),
		line(text(b.say.T("From"), style.label[1]), style.single, b.comesFrom))
	feet := withoutEmpty(line(text(b.say.T("To"), style.label[1]), style.single, b.goesTo))
	var notes []string
	for _, e := range block {
		if e.spell == "" {
			notes = append(notes, b.footnotes(e.run, 0)...)
		}
	}
	feet = append(feet, p.legend(notes)...)
	var rows []int
	for row := range grid.Stations {
		if slices.ContainsFunc(block, func(e entry) bool { return e.spell == "" && e.minutes[row] != noStop }) {
			rows = append(rows, row)
		}
	}
	for _, e := range block { // the words of a spell need room, in three lines, however few the stations
		const lettersToARow = 6
		rows = append(rows, slices.Repeat([]int{noStop}, max(display.Letters(e.spell)/lettersToARow-len(rows), 0))...)
	}
	p.keep(p.heightOf(heads...) + len(rows) + p.heightOf(feet...))
	p.heads(heads...)
	for len(rows) > 0 { // a page at a time, since the words of a spell run down all its rows
		page := rows[:min(len(rows), max(cmp.Or(p.pageRows-p.used, p.pageRows-p.heightOf(heads...)), 1))]
		for i, row := range page {
			p.row(b.publicRow(grid, block, row, i == 0)...)
		}
		for column, e := range block {
			if e.spell != "" {
				p.merge(column+2, p.lastRow()-len(page)+1, column+2, p.lastRow())
			}
		}
		rows = rows[len(page):]
	}
	for _, row := range feet {
		p.row(row...)
	}
}

// publicClass is empty where the plan gives no train a class.
func (b *book) publicClass(l leg) string {
	hasClass := func(t plan.TrainType) bool { return t.Class != "" }
	if l.Empty || !slices.ContainsFunc(b.timetable.Plan.Trains, hasClass) {
		return ""
	}
	return map[plan.Class]string{
		plan.Express: b.say.T("Express"), plan.Rapid: b.say.T("Rapid"),
		plan.Normal: b.say.T("Ordinary"), plan.Freight: b.say.T("Freight"),
	}[cmp.Or(l.Service.Train.Class, plan.Normal)]
}

// publicName is what the plan calls a train's pattern for passengers. It may be empty.
func (b *book) publicName(l leg) string {
	for _, pattern := range b.timetable.Plan.Patterns {
		if pattern.ID == l.Pattern {
			return pattern.Name
		}
	}
	return ""
}

func (b *book) publicRow(grid sheets.Grid, block []entry, row int, top bool) []cell {
	style := &b.style.print
	cells := []cell{text("", style.label[1])}
	if row != noStop {
		cells[0].Value = b.resolved.Railway.Stations[grid.Stations[row]].Label()
	}
	for _, e := range block {
		switch _, passes := e.CallAt(row); {
		case e.spell != "" && top:
			cells = append(cells, text(e.spell, style.spell))
		case e.spell != "":
			cells = append(cells, text("", style.spell))
		case row != noStop && e.minutes[row] != noStop:
			cells = append(cells, b.publicTime(e.minutes[row]))
		case passes:
			cells = append(cells, text("|", style.empty[1]))
		default:
			cells = append(cells, text("", style.empty[1]))
		}
	}
	return cells
}

func (b *book) publicTime(minute int) cell {
	return clock(plan.Time(60*minute), b.timeStyle(timeLook{format: "hh:mm", ruled: true}))
}
