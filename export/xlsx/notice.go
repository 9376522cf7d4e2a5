package xlsx

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A noticed train is an amendment, once for all the days on which it is the same.
type noticed struct {
	timetable.Amendment
	days []plan.Day
}

func (b *book) noticed(amendments []timetable.Amendment) (list []noticed) {
	for _, a := range amendments {
		day := a.Day
		a.Day = 0
		a = labelled.Amendment(b.resolved.Railway, a)
		at := slices.IndexFunc(list, func(n noticed) bool {
			return n.Train == a.Train && reflect.DeepEqual(n.Amendment, a)
		})
		if at < 0 {
			at = len(list)
			list = append(list, noticed{Amendment: a})
		}
		list[at].days = append(list[at].days, day)
	}
	return list
}

var noticeWidths = []float64{30, 13, 13, 13, 13, 12}

func (b *book) writeNotice(amendments timetable.Amendments) {
	p := b.newPaper("Amendment notice", noticeWidths, portrait)
	p.title(b.say.T("Amendment notice"))
	b.writeAmendments(p, amendments)
	p.finish()
}

// writeAmendments prints only what staff must do differently. A new vehicle alone is the roster's business.
func (b *book) writeAmendments(p *paper, amendments timetable.Amendments) {
	removed := b.noticed(amendments.Removed)
	added := b.noticed(amendments.Added)
	changed := b.noticed(amendments.Changed)
	reassigned := slices.DeleteFunc(b.noticed(amendments.Reassigned), func(n noticed) bool {
		return n.OldTrain == "" && !slices.ContainsFunc(n.Stops, timetable.AmendedStop.HasOtherTrack)
	})
	p.line(b.say.F("Withdrawn: %d. New: %d. Changed: %d. All other trains keep their times.",
		len(removed), len(added), len(changed)), b.style.print.key)
	b.writeSentences(p, b.say.T("Trains that no longer run"), removed)
	b.writeTables(p, b.say.T("New trains"), added)
	b.writeTables(p, b.say.T("Changed trains. A stop that is not shown is as before."), changed)
	b.writeSentences(p, b.say.T("The same times, with another track or number"), reassigned)
}

func (b *book) writeSentences(p *paper, heading string, list []noticed) {
	if list == nil {
		return
	}
	p.keep(2)
	p.heads([]cell{text(heading, b.style.print.heading)})
	for _, n := range list {
		n.Vehicle = ""
		p.line(strings.TrimSpace(b.days(n.days)+" "+n.In(b.say.Tag())), b.style.print.key)
	}
}

func (b *book) writeTables(p *paper, heading string, list []noticed) {
	style := &b.style.print
	columns := b.labels(b.say.T("Station"), b.say.T("Old arrival"), b.say.T("Old departure"),
		b.say.T("New arrival"), b.say.T("New departure"), b.say.T("Track"))
	for i, n := range list {
		rows := b.noticeRows(n)
		p.keep(len(rows) + 4)
		if i == 0 {
			p.row(text(heading, style.heading))
		}
		p.line(b.noticeTitle(n), style.bold)
		if reason := n.Reason.In(b.say.Tag()); reason != "" {
			p.line(b.say.F("Why: %s", reason), style.key)
		}
		p.heads(columns)
		for _, row := range rows {
			p.row(row...)
		}
	}
}

func (b *book) noticeTitle(n noticed) string {
	running := slices.DeleteFunc(slices.Clone(n.Stops), func(s timetable.AmendedStop) bool { return s.New == nil })
	if len(running) == 0 {
		return n.In(b.say.Tag())
	}
	parts := []string{
		b.say.F("Train %s: %s to %s", n.Train, running[0].Station, running[len(running)-1].Station),
		n.Pattern, b.days(n.days),
	}
	if n.Empty {
		parts[1] = b.say.T("empty run")
	}
	if n.OldTrain != "" {
		parts = append(parts, b.say.F("was train %s", n.OldTrain))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

func (b *book) noticeRows(n noticed) (rows [][]cell) {
	style := &b.style.print
	for i, stop := range n.Stops {
		if !stop.IsChanged() && !stop.HasOtherTrack() {
			continue
		}
		old := cmp.Or(stop.Old, &timetable.StopTime{Arrival: trains.Unknown, Departure: trains.Unknown})
		now := cmp.Or(stop.New, &timetable.StopTime{Arrival: trains.Unknown, Departure: trains.Unknown})
		times := []plan.Time{old.Arrival, old.Departure, now.Arrival, now.Departure}
		row := []cell{text(stop.Station, style.label[1])}
		for column, time := range times {
			isArrival := column%2 == 0
			isNeedless := (isArrival && i == 0) || (!isArrival && i == len(n.Stops)-1)
			switch {
			case isNeedless:
				row = append(row, text("", style.empty[1]))
			case time == trains.Unknown && column >= 2:
				row = append(row, text(b.say.T("no stop"), style.empty[1]))
			case time == trains.Unknown:
				row = append(row, text("–", style.empty[1]))
			default:
				row = append(row, b.noticeTime(time, column >= 2 && time != times[column-2]))
			}
		}
		track := trackCell(stop.New, style.empty[1])
		if stop.HasOtherTrack() {
			track = text(b.say.F("%d, not %d", now.Track, old.Track), style.empty[1])
		}
		rows = append(rows, append(row, track))
	}
	return rows
}

func (b *book) noticeTime(time plan.Time, isChanged bool) cell {
	look := timeLook{format: "hh:mm:ss", ruled: true, changed: isChanged}
	if b.resolved.Railway.Settings.RoundingS >= 60 && time%60 == 0 {
		look.format = "hh:mm"
	}
	return clock(time, b.timeStyle(look))
}
