package xlsx

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

func (b *book) writeSummary() {
	t := b.timetable
	requests := t.Requests()
	patternWidth := 14.0
	for _, pattern := range t.Plan.Patterns {
		patternWidth = max(patternWidth, widthOf(pattern.ID))
	}
	s := b.newSheet(sheets.Summary, layout{widths: []float64{19, patternWidth, 11, 9, 9, 52}})
	s.add(text(b.resolved.Railway.Name(b.say), b.style.title))
	asked, kept := 0, 0
	for _, r := range requests {
		asked, kept = asked+r.Asked, kept+min(r.Kept, r.Asked)
	}
	s.add(text(b.say.F("%d trains. The plan asks for %d, and %d of those run.", len(t.Trains), asked, kept), 0))
	s.add(text(b.validity(), 0))
	s.add(text(b.say.T("Edit times in Calls or in the sheets by direction, where (time) passes, time* is held, and struck out is cancelled."), b.style.note))
	s.add(text(b.say.T("Only the locked sheets are set to print. Export again to bring them up to date."), b.style.note))
	b.summariseDelay(s)

	if len(t.Cuts) > 0 {
		s.heading(b.say.T("Cuts"))
		s.header(b.say.T("Window"), b.say.T("Pattern"), b.say.T("Direction"), b.say.T("Asked"), b.say.T("Kept"), b.say.T("What binds"))
		for _, cut := range t.Cuts {
			s.add(append(b.requestCells(cut.Request), text(cut.ReasonIn(b.say.Tag()), 0))...)
		}
	}
	s.heading(b.say.T("Trains by window"))
	s.header(b.say.T("Window"), b.say.T("Pattern"), b.say.T("Direction"), b.say.T("Asked"), b.say.T("Kept"))
	slices.SortStableFunc(requests, func(a, b timetable.Request) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Window.Start, b.Window.Start))
	})
	for _, r := range requests {
		s.add(b.requestCells(r)...)
	}
	s.heading(b.say.T("Settings"))
	for key, value := range t.Plan.Settings.All {
		if n, err := strconv.Atoi(value); err == nil {
			s.add(text(key, 0), number(n, b.style.left))
		} else {
			s.add(text(key, 0), text(value, 0))
		}
	}
	s.finish()
}

// summariseDelay says what went wrong, and which trains it makes late.
func (b *book) summariseDelay(s *sheet) {
	const mostLate = 20
	for _, incident := range b.timetable.Incidents {
		s.heading(b.say.F("Disruptions, known at %s", b.say.OnDay(incident.Day, incident.Now.String())))
		for _, line := range timetable.Disruptions(incident.Disruptions).Lines(b.say.Tag()) {
			s.add(text(line, 0))
		}
	}
	late := b.timetable.Late()
	if len(late) == 0 {
		return
	}
	s.heading(b.say.T("Late at the terminus"))
	for _, change := range late[:min(len(late), mostLate)] {
		change = labelled.Change(b.resolved.Railway, change)
		s.add(text(change.In(b.say.Tag())+": "+change.WhyIn(b.say.Tag()), 0))
	}
	if len(late) > mostLate {
		s.add(text(b.say.F("and %d more, in Changes", len(late)-mostLate), 0))
	}
}

func (b *book) requestCells(r timetable.Request) []cell {
	keptStyle := b.style.centred
	if r.Kept < r.Asked {
		keptStyle = b.style.short
	}
	return []cell{
		text(b.say.OnDay(r.Day, r.Window.String()), b.style.centred), text(r.Pattern, b.style.centred),
		text(b.say.T(string(r.Direction)), b.style.centred), number(r.Asked, b.style.centred), number(r.Kept, keptStyle),
	}
}
