package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/timetable"
)

func (b *book) writeSummary() {
	t := b.timetable
	requests := t.Requests()
	patternWidth := 14.0
	for _, pattern := range t.Plan.Patterns {
		patternWidth = max(patternWidth, widthOf(pattern.ID))
	}
	s := b.newSheet("Summary", layout{widths: []float64{19, patternWidth, 11, 9, 9, 52}})
	s.add(text(b.resolved.Railway.Name(), b.style.title))
	asked, kept := 0, 0
	for _, r := range requests {
		asked, kept = asked+r.Asked, kept+min(r.Kept, r.Asked)
	}
	s.add(text(fmt.Sprintf("%d trains. The plan asks for %d, and %d of those run.", len(t.Trains), asked, kept), 0))
	grids := "Outbound and Inbound"
	if len(t.Plan.Lines) > 1 {
		grids = "the sheets of each line"
	}
	s.add(text("In "+grids+": "+gridKey+".", b.style.note))

	if len(t.Cuts) > 0 {
		s.heading("Cuts")
		s.header("Window", "Pattern", "Direction", "Asked", "Kept", "What binds")
		for _, cut := range t.Cuts {
			s.add(append(b.requestCells(cut.Request), text(cut.Reason(), 0))...)
		}
	}
	s.heading("Trains by window")
	s.header("Window", "Pattern", "Direction", "Asked", "Kept")
	slices.SortStableFunc(requests, func(a, b timetable.Request) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Window.Start, b.Window.Start))
	})
	for _, r := range requests {
		s.add(b.requestCells(r)...)
	}
	s.heading("Settings")
	for key, value := range t.Plan.Settings.All {
		if n, err := strconv.Atoi(value); err == nil {
			s.add(text(key, 0), number(n, b.style.left))
		} else {
			s.add(text(key, 0), text(value, 0))
		}
	}
	s.finish()
}

func (b *book) requestCells(r timetable.Request) []cell {
	keptStyle := b.style.centred
	if r.Kept < r.Asked {
		keptStyle = b.style.short
	}
	return []cell{
		text(railway.OnDay(r.Day, r.Window.String()), b.style.centred), text(r.Pattern, b.style.centred),
		text(string(r.Direction), b.style.centred), number(r.Asked, b.style.centred), number(r.Kept, keptStyle),
	}
}
