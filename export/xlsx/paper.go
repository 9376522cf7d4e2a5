package xlsx

import (
	"fmt"
	"math"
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
	footerPt, rowPt         = 23, 13.2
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
	columns, pageRows, used, breaks int
	// head is written again at the top of a page.
	head [][]cell
}

// A page is one way to use A4.
type page struct{ acrossPt, downPt float64 }

var landscape, portrait = page{longSidePt, shortSidePt}, page{shortSidePt, longSidePt}

// rows counts those that fit, once some columns have been shrunk to the page's width.
func (p page) rows(widths []float64) int {
	const safety = 0.96 // fonts differ from machine to machine
	return int((p.downPt - footerPt) * safety * max(widthPt(widths...)/p.acrossPt, 1) / rowPt)
}

// A tableSize is how many trains a table has, and about how many rows a block of them takes.
type tableSize struct{ trains, rows int }

// fit chooses the page, and the trains across it, that take the fewest pages with print that is still easy to read.
func fit(head, each []float64, tables []tableSize) (best page, across int) {
	const leastScale, titleRows = 0.7, 4
	fewest := math.MaxInt
	for _, p := range []page{landscape, portrait} {
		least := max(int((p.acrossPt-widthPt(head...))/widthPt(each...)), 1) // which fill the page at full size
		for n := least; n == least || widthPt(head...)+float64(n)*widthPt(each...) <= p.acrossPt/leastScale; n++ {
			pages, used, room := 1, titleRows, p.rows(slices.Concat(head, slices.Repeat(each, n)))
			for _, t := range tables {
				for range (t.trains + n - 1) / n {
					if turns(used, t.rows, room) {
						pages, used = pages+1, -1
					}
					pages, used = pages+(used+t.rows)/room, (used+t.rows)%room+1
				}
			}
			if pages < fewest {
				fewest, best, across = pages, p, n
			}
		}
	}
	return best, across
}

// turns reports whether so many rows start a new page. They are split only where that would leave most of this one empty.
func turns(used, rows, room int) bool {
	return used+rows >= room && used > room/4 && (rows < room || used > room/2)
}

func (b *book) newPaper(name string, widths []float64, on page) *paper {
	s := b.newSheet(name, layout{widths: widths, landscape: on == landscape, prints: true, locked: true})
	s.heightPt = rowPt
	return &paper{sheet: s, columns: len(widths), pageRows: on.rows(widths)}
}

// title starts a document with what it is, when it holds, and what its marks mean.
func (p *paper) title(what, key string) {
	p.banner(what + ": " + p.resolved.Railway.Name(p.say))
	p.row(text(key, p.style.note))
}

func (p *paper) banner(title string) {
	p.heightPt = 2 * rowPt
	row := make([]cell, max(p.columns, 2))
	row[0], row[len(row)-1] = text(title, p.style.title), text(" ", 0) // so that the print takes in every column, and so has its scale
	p.row(row...)
	p.heightPt, p.used = rowPt, p.used+1
	p.row(text(p.validity(), p.style.print.plain))
}

// newPage starts one that stands alone, under a title of its own.
func (p *paper) newPage(title string) {
	if p.head = nil; p.rows > 0 {
		p.turn()
	}
	p.banner(title)
}

// keep starts a new page unless so many rows fit on this one.
func (p *paper) keep(rows int) {
	if p.head = nil; turns(p.used, rows, p.pageRows) {
		p.turn()
	} else {
		p.row()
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

func (b *book) labels(names ...string) (row []cell) {
	for _, name := range names {
		row = append(row, text(name, b.style.print.head))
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
