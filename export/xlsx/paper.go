package xlsx

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/text/display"
)

// A paper is a sheet that chooses its own page breaks. It is locked, since an edit to it would not be read.
type paper struct {
	*sheet
	widths []float64
	// pageRows is the room on a page and used how much of it is taken, both in rows of one line.
	pageRows, used, breaks int
	// page holds the rows of the page in hand. They are written once it is known how to fill it.
	page []paperRow
	// head is written again at the top of a page.
	head [][]cell
}

type paperRow struct {
	cells []cell
	lines int
}

func (b *book) newPaper(name string, widths []float64, on page) *paper {
	s := b.newSheet(b.say.T(name), layout{widths: widths, landscape: on == landscape, prints: true, locked: true})
	return &paper{sheet: s, widths: widths, pageRows: on.rows(widths)}
}

// bannerRows is the room that a banner takes.
const bannerRows = 3

// title starts a document with what it is, when it holds, and some notes.
func (p *paper) title(what string, notes ...string) {
	p.banner(what + ": " + p.resolved.Railway.Name(p.say))
	for _, note := range notes {
		p.line(note, p.style.print.key)
	}
}

func (p *paper) banner(title string) {
	p.line(title, p.style.print.title)
	facts := p.validity()
	if name := p.resolved.Railway.Settings.Name; !strings.HasSuffix(title, name) {
		facts = name + " · " + facts
	}
	p.line(facts, p.style.print.key)
}

// line writes text across the whole page, and wraps it.
func (p *paper) line(words string, style int) {
	row := slices.Repeat([]cell{text("", style)}, len(p.widths))
	row[0].Value = words
	p.row(row...)
}

// newPage starts one that stands alone, under a title of its own.
func (p *paper) newPage(title string) {
	p.head = nil
	if p.lastRow() > 0 {
		p.turn()
	}
	p.banner(title)
}

// keep starts a new page unless so many rows fit on this one.
func (p *paper) keep(rows int) {
	p.head = nil
	if startsPage(p.used, rows, p.pageRows) {
		p.turn()
	} else {
		p.row()
	}
}

// lastRow is the number of the last row so far, from 1.
func (p *paper) lastRow() int { return p.rows + len(p.page) }

func (p *paper) turn() {
	const mostBreaks = 1000 // Excel takes no more
	p.breaks++
	p.writePage()
	if p.breaks <= mostBreaks && p.err == nil {
		p.try(p.stream.InsertPageBreak(fmt.Sprint("A", p.rows+1)))
	}
}

// writePage spaces the rows out to fill the page, as far as they still read as one table.
func (p *paper) writePage() {
	const mostStretch = 1.8
	const pixelPt = 0.75 // Excel would round a height to these
	stretch := min(float64(p.pageRows)/float64(max(p.used, 1)), mostStretch)
	for _, row := range p.page {
		p.heightPt = math.Floor(rowPt*stretch*float64(row.lines)/pixelPt) * pixelPt
		p.add(row.cells...)
	}
	p.page = p.page[:0]
	p.used = 0
}

func (p *paper) finish() {
	p.writePage()
	p.sheet.finish()
}

func (p *paper) row(cells ...cell) {
	lines := p.linesOf(cells)
	if p.used+lines > p.pageRows && p.used > 0 {
		p.turn()
		for _, head := range p.head {
			p.place(head, p.linesOf(head))
		}
	}
	p.place(cells, lines)
}

func (p *paper) place(cells []cell, lines int) {
	p.page = append(p.page, paperRow{cells, lines})
	p.used += lines
	for first, last := range p.spans(cells) {
		p.merge(first+1, p.lastRow(), last+1, p.lastRow())
	}
}

// spans yields the columns that each text in a wrapping style is set over, counted from 0.
func (p *paper) spans(cells []cell) iter.Seq2[int, int] {
	return func(yield func(first, last int) bool) {
		for first := 0; first < len(cells); first++ {
			wraps, isWrapping := p.style.print.wrapping[cells[first].StyleID]
			if !isWrapping {
				continue
			}
			last := min(first+wraps.columns, len(cells)) - 1
			if !yield(first, last) {
				return
			}
			first = last
		}
	}
}

// linesOf is how many lines a row needs for its longest text.
func (p *paper) linesOf(cells []cell) int {
	const letterWidthInPoints = 0.5 // of a type's size
	lines := 1
	for first, last := range p.spans(cells) {
		words, _ := cells[first].Value.(string)
		sizePt := p.style.print.wrapping[cells[first].StyleID].sizePt
		neededPt := float64(display.Letters(words)) * letterWidthInPoints * sizePt
		wrapped := math.Ceil(neededPt / widthPt(p.widths[first:last+1]...))
		lines = max(lines, int(wrapped*math.Ceil(sizePt/rowPt)))
	}
	return lines
}

// heightOf is the room that some rows need.
func (p *paper) heightOf(rows ...[]cell) (lines int) {
	for _, row := range rows {
		lines += p.linesOf(row)
	}
	return lines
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

// merge counts columns and rows from 1.
func (p *paper) merge(left, top, right, bottom int) {
	from, fromErr := excelize.CoordinatesToCellName(left, top)
	to, toErr := excelize.CoordinatesToCellName(right, bottom)
	p.try(errors.Join(fromErr, toErr))
	if p.err == nil && from != to {
		p.try(p.stream.MergeCell(from, to))
	}
}
