package xlsx

import (
	"cmp"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// A book is a workbook being written. It keeps the first error, and does nothing after one.
type book struct {
	file      *excelize.File
	timetable *timetable.Timetable
	resolved  *trains.Timetable
	roster    *roster.Roster
	runs      []*run
	// notes are the footnotes so far, in the order of their letters.
	notes []string
	say   words.Printer
	style styles
	err   error
}

func (b *book) try(err error) { b.err = cmp.Or(b.err, err) }

type cell = excelize.Cell

func text(value string, style int) cell {
	if value == "" {
		return cell{StyleID: style}
	}
	return cell{StyleID: style, Value: value}
}

func number[T int | float64](value T, style int) cell { return cell{StyleID: style, Value: value} }

// clock is a time as a spreadsheet holds it: a number of days. It is rounded up in the last digit that is kept,
// since a number just short of 24:06 would be shown as 24:05.
func clock(time plan.Time, style int) cell {
	const daySeconds = 24 * 3600
	days := float64(time) / daySeconds
	if time > daySeconds {
		const places = 1e13
		days = math.Ceil(days*places) / places
	}
	return number(days, style)
}

// widthOf is the width of a column that shows text whole.
func widthOf(text string) float64 { return min(2+1.1*float64(display.Letters(text)), 60) }

// A layout says how a sheet looks on screen and on paper.
type layout struct {
	widths []float64
	// The head rows and columns stay in view.
	headRows, headColumns int
	// A sheet that prints shrinks to the width of a page.
	prints, landscape bool
	hidden, locked    bool
}

// A sheet is written row by row, so that a large one never sits in memory as cells.
type sheet struct {
	*book
	stream   *excelize.StreamWriter
	rows     int
	heightPt float64 // of the next rows, if set
	values   []any
}

func (b *book) newSheet(name string, l layout) *sheet {
	s := &sheet{book: b}
	_, err := b.file.NewSheet(name)
	b.try(err)
	if b.setUpPrinting(name, l); l.hidden {
		b.hide(name)
	}
	if l.locked {
		b.try(b.file.ProtectSheet(name, &excelize.SheetProtectionOptions{SelectLockedCells: true, SelectUnlockedCells: true, FormatColumns: true, FormatRows: true}))
		b.try(b.file.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	}
	if b.err != nil {
		return s
	}
	if s.stream, b.err = b.file.NewStreamWriter(name); b.err != nil {
		return s
	}
	// excelize puts each new width in front of the others, and Excel wants them in order.
	for end := len(l.widths); end > 0; {
		first := end - 1
		for first > 0 && l.widths[first-1] == l.widths[first] {
			first--
		}
		b.try(s.stream.SetColWidth(first+1, end, l.widths[first]))
		end = first
	}
	if l.headRows > 0 {
		corner, err := excelize.CoordinatesToCellName(l.headColumns+1, l.headRows+1)
		b.try(err)
		pane := "bottomLeft"
		if l.headColumns > 0 {
			pane = "bottomRight"
		}
		b.try(s.stream.SetPanes(&excelize.Panes{Freeze: true, XSplit: l.headColumns, YSplit: l.headRows, TopLeftCell: corner, ActivePane: pane}))
	}
	return s
}

// hide marks a sheet in the workbook itself. The library's own call would first parse every sheet written so far.
func (b *book) hide(name string) {
	for i, sheet := range b.file.WorkBook.Sheets.Sheet {
		if sheet.Name == name {
			b.file.WorkBook.Sheets.Sheet[i].State = "hidden"
		}
	}
}

func (s *sheet) add(cells ...cell) {
	if s.rows++; s.err != nil {
		return
	}
	s.values = s.values[:0]
	for i := range cells {
		s.values = append(s.values, &cells[i])
	}
	s.try(s.stream.SetRow("A"+strconv.Itoa(s.rows), s.values, excelize.RowOpts{Height: s.heightPt}))
}

func (s *sheet) header(names ...string) {
	cells := make([]cell, len(names))
	for i, name := range names {
		cells[i] = text(name, s.style.header)
	}
	s.add(cells...)
}

func (s *sheet) heading(title string) {
	s.add()
	s.add(text(title, s.style.heading))
}

func (s *sheet) finish() {
	if s.err == nil {
		s.try(s.stream.Flush())
	}
}
