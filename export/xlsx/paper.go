package xlsx

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A4 within its margins, and the height of a row, in points.
const (
	longSidePt, shortSidePt = 784, 537
	footerPt, rowPt         = 24, 14.5
)

// widthPt is the width of some columns on paper.
func widthPt(widths ...float64) (total float64) {
	for _, width := range widths {
		total += 5.25*width + 3.75
	}
	return total
}

// A paper is a sheet that chooses its own page breaks. It is locked, since an edit to it would not be read.
type paper struct {
	*sheet
	pageRows, used, breaks int
	// head is written again at the top of a page.
	head [][]cell
}

func (b *book) newPaper(name string, widths []float64, landscape bool) *paper {
	const safety = 0.96 // fonts differ from machine to machine
	across, down := float64(shortSidePt), float64(longSidePt)
	if landscape {
		across, down = down, across
	}
	s := b.newSheet(name, layout{widths: widths, landscape: landscape, prints: true, locked: true})
	s.heightPt = rowPt
	return &paper{sheet: s, pageRows: int((down - footerPt) * safety * max(widthPt(widths...)/across, 1) / rowPt)}
}

// title starts a document with what it is, when it holds, and what its marks mean.
func (p *paper) title(what, key string) {
	p.banner(what + ": " + p.resolved.Railway.Name(p.say))
	p.row(text(key, p.style.note))
}

func (p *paper) banner(title string) {
	p.heightPt = 2 * rowPt
	p.row(text(title, p.style.title))
	p.heightPt, p.used = rowPt, p.used+1
	p.row(text(p.validity(), p.style.print.plain))
}

// keep starts a new page unless so many rows fit on this one. What is longer than a page starts wherever half a page is left.
func (p *paper) keep(rows int) {
	if p.head = nil; p.used+rows < p.pageRows || rows >= p.pageRows && p.used < p.pageRows/2 {
		p.row()
	} else {
		p.turn()
	}
}

func (p *paper) turn() {
	const mostBreaks = 1000 // Excel takes no more
	if p.used, p.breaks = 0, p.breaks+1; p.breaks <= mostBreaks && p.err == nil {
		p.try(p.stream.InsertPageBreak(fmt.Sprint("A", p.rows+1)))
	}
}

func (p *paper) row(cells ...cell) {
	if p.used >= p.pageRows {
		p.turn()
		for _, head := range p.head {
			p.row(head...)
		}
	}
	p.used++
	p.add(cells...)
}

// heads writes rows that each later page of the same table repeats.
func (p *paper) heads(rows ...[]cell) {
	for _, row := range rows {
		p.row(row...)
	}
	p.head = rows
}

func (p *paper) labels(names ...string) (row []cell) {
	for _, name := range names {
		row = append(row, text(name, p.style.print.head))
	}
	return row
}

func (p *paper) merge(column, fromRow, toRow int) {
	from, err := excelize.CoordinatesToCellName(column, fromRow)
	to, _ := excelize.CoordinatesToCellName(column, toRow)
	if p.try(err); p.err == nil && toRow > fromRow {
		p.try(p.stream.MergeCell(from, to))
	}
}

// validity says who runs the timetable, between which dates, and on which days.
func (b *book) validity() string {
	settings, parts := b.resolved.Railway.Settings, []string{}
	start, startErr := time.Parse(time.DateOnly, settings.StartDate)
	end, endErr := time.Parse(time.DateOnly, settings.EndDate)
	if settings.AgencyName != "" {
		parts = append(parts, settings.AgencyName)
	}
	switch {
	case b.timetable.Rescheduled:
		parts = append(parts, b.say.T("Rescheduled, for one day only"))
	case startErr == nil && endErr == nil:
		parts = append(parts, b.say.F("Valid from %s to %s", b.say.Date(start), b.say.Date(end)))
	case startErr == nil:
		parts = append(parts, b.say.F("Valid from %s until further notice", b.say.Date(start)))
	case endErr == nil:
		parts = append(parts, b.say.F("Valid until %s", b.say.Date(end)))
	default:
		parts = append(parts, b.say.T("Valid until further notice"))
	}
	if b.resolved.Weekly() {
		parts = append(parts, b.days(b.timetable.Days()))
	} else if b.resolved.Period() == trains.Day {
		parts = append(parts, b.say.T("daily"))
	}
	return strings.Join(parts, " · ")
}

// days writes some days of the week, in order, as "mon-fri sun".
func (b *book) days(days []plan.Day) string {
	if len(days) == 7 {
		return b.say.T("daily")
	}
	var parts []string
	for i, day := range days {
		switch before, after := slices.Contains(days, day-1), slices.Contains(days, day+1); {
		case !before:
			parts = append(parts, b.say.T(day.String()))
		case !after && i > 0:
			parts[len(parts)-1] += "–" + b.say.T(day.String())
		}
	}
	return strings.Join(parts, " ")
}

// blocksOf cuts columns into as few blocks as will hold them, all about as wide.
func blocksOf[T any](columns []T, most int) (blocks [][]T) {
	for left := (len(columns) + most - 1) / most; left > 0; left-- {
		width := (len(columns) + left - 1) / left
		blocks, columns = append(blocks, columns[:width]), columns[width:]
	}
	return blocks
}
