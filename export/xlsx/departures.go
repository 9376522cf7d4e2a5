package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/trains"
)

// A departure is a train that passengers can board.
type departure struct {
	*run
	call, minute int
}

// writeDepartures gives each station a page or more, for its wall.
func (b *book) writeDepartures() {
	const mostListed = 100 // beyond which a list would take a third page
	rail, dayMinutes := b.resolved.Railway, int(trains.Day/60)
	byStation := make([][]departure, len(rail.Stations))
	for _, r := range b.runs {
		for call := range r.Last() {
			if minute := publicMinute(r, call); carriesPassengers(r) && r.GivenCall(call).Kind == trains.Stop {
				byStation[r.Station(call)] = append(byStation[r.Station(call)], departure{r, call, minute})
			}
		}
	}
	p := b.newPaper(b.say.T("Departures"), []float64{7, 8, 22, 52, 7, 10}, portrait)
	for station, list := range byStation {
		if list == nil {
			continue
		}
		p.newPage(b.say.F("Departures from %s", rail.Stations[station].Label()))
		if len(list) > mostListed {
			b.writeByHour(p, list)
			continue
		}
		if !b.resolved.Weekly() { // a train after midnight leaves every morning
			slices.SortStableFunc(list, func(a, b departure) int { return a.minute%dayMinutes - b.minute%dayMinutes })
		} else {
			slices.SortStableFunc(list, func(a, b departure) int { return a.minute - b.minute })
		}
		b.writeList(p, list)
	}
	if p.rows == 0 {
		p.banner(b.say.T("Departures"))
	}
	p.finish()
}

func (b *book) writeList(p *paper, list []departure) {
	style, columns := &b.style.print, 5
	if b.resolved.Weekly() {
		columns++
	}
	p.keep(0)
	p.heads(p.labels(b.say.T("Time"), b.say.T("Train"), b.say.T("To"), b.say.T("Calling at"), b.say.T("Track"), b.say.T("Days"))[:columns])
	for _, d := range list {
		days := slices.Clone(d.days)
		for i := range days {
			if d.minute >= int(trains.Day/60) && days[i] != 0 {
				days[i] = days[i]%7 + 1
			}
		}
		slices.Sort(days)
		p.row([]cell{
			b.publicTime(d.minute), text(d.Number, style.empty[1]), text(b.stationLabel(d.run, d.Last()), style.label[1]), text(b.callingAt(d), style.text),
			number(d.GivenCall(d.call).Track, style.empty[1]), text(b.days(days), style.name[1]),
		}[:columns]...)
	}
}

// callingAt names as many of the stops on the way as fit.
func (b *book) callingAt(d departure) string {
	const room = 58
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
		return group{b.stationLabel(d.run, d.Last()), d.Service.Label(), b.days(d.days)}
	}
	slices.SortStableFunc(list, func(x, y departure) int {
		one, other := groupOf(x), groupOf(y)
		return cmp.Or(cmp.Compare(one.to, other.to), cmp.Compare(one.pattern, other.pattern), slices.Compare(x.days, y.days), x.minute-y.minute)
	})
	style := &b.style.print
	for len(list) > 0 {
		first, rows := list[0], [][]cell{}
		for len(list) > 0 && groupOf(list[0]) == groupOf(first) {
			hour, minutes := list[0].minute/60, []string{}
			for ; len(list) > 0 && groupOf(list[0]) == groupOf(first) && list[0].minute/60 == hour && len(minutes) < 30; list = list[1:] {
				minutes = append(minutes, fmt.Sprintf("%02d", list[0].minute%60))
			}
			rows = append(rows, []cell{text(fmt.Sprintf("%02d", hour%24), style.head), text(strings.Join(minutes, "  "), style.text), text("", style.text), text("", style.text), text("", style.text), text("", style.text)})
		}
		p.keep(len(rows) + 1)
		p.heads([]cell{text(strings.TrimSuffix(b.say.F("To %s", groupOf(first).to)+" · "+b.callingAt(first)+" · "+groupOf(first).days, " · "), style.heading)})
		for _, row := range rows {
			p.row(row...)
		}
	}
}
