package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// A departure is a train that passengers can board.
type departure struct {
	*run
	call int
	// The minute and the days are those at this station, so a train that has passed midnight is in the next morning.
	minute int
	days   []plan.Day
	to     string
	daysOn int
}

func (b *book) departureOf(r *run, call int) departure {
	const dayMinutes = int(trains.Day / 60)
	d := departure{run: r, call: call, minute: publicMinute(r, call)}
	daysOn := plan.Day(d.minute / dayMinutes)
	if b.resolved.Period() != 0 || b.resolved.Weekly() { // a day that stands alone keeps its night at the end
		d.minute %= dayMinutes
	}
	d.daysOn = int(daysOn)
	for _, day := range r.days {
		if day != 0 {
			day = (day-plan.Monday+daysOn)%7 + plan.Monday
		}
		d.days = append(d.days, day)
	}
	slices.Sort(d.days)
	return d
}

// departuresByStation lists them in order of time.
func (b *book) departuresByStation() [][]departure {
	byStation := make([][]departure, len(b.resolved.Railway.Stations))
	for _, r := range b.runs {
		for call := range r.Last() {
			if carriesPassengers(r) && r.GivenCall(call).Kind == trains.Stop {
				byStation[r.Station(call)] = append(byStation[r.Station(call)], b.departureOf(r, call))
			}
		}
	}
	for _, list := range byStation {
		var ways [][]int
		for _, d := range list {
			way := d.wayAhead(d.call)
			if !slices.ContainsFunc(ways, func(known []int) bool { return slices.Equal(known, way) }) {
				ways = append(ways, way)
			}
		}
		for i, d := range list {
			list[i].to = b.destination(d.run, d.call, ways)
		}
		slices.SortStableFunc(list, func(a, b departure) int { return a.minute - b.minute })
	}
	return byStation
}

// writeDepartures gives each station a page or more, for its wall.
func (b *book) writeDepartures() {
	const mostListed = 90 // beyond which a list would take a third page
	widths := []float64{8, 8, 28, 52, 8}
	if b.resolved.Weekly() || b.timetable.IsDated() {
		widths = append(widths, 12)
	}
	p := b.newPaper(sheets.Departures, widths, portrait)
	for station, list := range b.departuresByStation() {
		if list == nil {
			continue
		}
		p.newPage(b.say.F("Departures from %s", b.resolved.Railway.Stations[station].Label()))
		if len(list) > mostListed {
			b.writeByHour(p, list)
		} else {
			b.writeList(p, list)
		}
		var notes []string
		for _, d := range list {
			notes = append(notes, b.footnotes(d.run, d.daysOn)...)
		}
		for _, row := range p.legend(notes) {
			p.row(row...)
		}
	}
	if p.lastRow() == 0 {
		p.banner(b.say.T("Departures"))
	}
	p.finish()
}

func (b *book) writeList(p *paper, list []departure) {
	style := &b.style.print
	say := b.say
	heads := p.labels(say.T("Time"), say.T("Train"), say.T("To"), say.T("Calling at"), say.T("Track"), say.T("Days"))
	p.keep(0)
	p.heads(heads[:len(p.widths)])
	for _, d := range list {
		row := []cell{
			b.publicTime(d.minute), text(d.Number, style.empty[1]), text(b.withName(d.to, d), style.remark),
			text(b.callingAt(d), style.remark), number(d.GivenCall(d.call).Track, style.empty[1]),
			text(b.daysAndMarks(d), style.single),
		}
		p.row(row[:len(p.widths)]...)
	}
}

func (b *book) daysAndMarks(d departure) string {
	return strings.TrimSpace(b.days(d.days) + " " + b.marks(d.run, d.daysOn))
}

func (b *book) withName(words string, d departure) string {
	own := leg{run: d.run}
	if name := strings.TrimSpace(b.publicClass(own) + " " + b.publicName(own)); name != "" {
		return words + " (" + name + ")"
	}
	return words
}

// callingAt names as many of the stops on the way as fit.
func (b *book) callingAt(d departure) string {
	const room = 50
	var stops []string
	for call := d.call + 1; call < d.Last(); call++ {
		if d.GivenCall(call).Kind == trains.Stop {
			stops = append(stops, b.stationLabel(d.run, call))
		}
	}
	switch {
	case stops == nil:
		return b.say.T("no stop on the way")
	case len(stops) == d.Last()-d.call-1 && len(stops) > 1:
		return b.say.T("all stations")
	}
	shown := len(stops)
	for shown > 1 && widthOf(strings.Join(stops[:shown], ", ")) > room-12*float64(min(len(stops)-shown, 1)) {
		shown--
	}
	if shown < len(stops) {
		return b.say.F("%s, and %d more", strings.Join(stops[:shown], ", "), len(stops)-shown)
	}
	return strings.Join(stops, ", ")
}

// writeByHour is for a busy station: a table for each service, with the minutes of each hour.
func (b *book) writeByHour(p *paper, list []departure) {
	type group struct{ to, pattern, days string }
	groupOf := func(d departure) group {
		return group{b.withName(d.to, d), d.Service.Label(), b.daysAndMarks(d)}
	}
	slices.SortStableFunc(list, func(x, y departure) int {
		one, other := groupOf(x), groupOf(y)
		return cmp.Or(cmp.Compare(one.to, other.to), cmp.Compare(one.pattern, other.pattern),
			slices.Compare(x.days, y.days), cmp.Compare(one.days, other.days), x.minute-y.minute)
	})
	style := &b.style.print
	for len(list) > 0 {
		first, rows := list[0], [][]cell{}
		for len(list) > 0 && groupOf(list[0]) == groupOf(first) {
			hour, minutes := list[0].minute/60, []string{}
			for ; len(list) > 0 && groupOf(list[0]) == groupOf(first) && list[0].minute/60 == hour &&
				len(minutes) < 24; list = list[1:] {
				minutes = append(minutes, fmt.Sprintf("%02d", list[0].minute%60))
			}
			row := slices.Repeat([]cell{text("", style.text)}, len(p.widths))
			row[0] = text(fmt.Sprintf("%02d", hour%24), style.head)
			row[1].Value = strings.Join(minutes, "  ")
			rows = append(rows, row)
		}
		p.keep(len(rows) + 1)
		p.heads([]cell{text(strings.TrimSuffix(b.say.F("To %s", groupOf(first).to)+" · "+b.callingAt(first)+" · "+groupOf(first).days, " · "), style.heading)})
		for _, row := range rows {
			p.row(row...)
		}
	}
}
