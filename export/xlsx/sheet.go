package xlsx

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/display"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A book is a workbook being written. It keeps the first error, and does nothing after one.
type book struct {
	file      *excelize.File
	timetable *timetable.Timetable
	resolved  *trains.Timetable
	style     styles
	sheets    int
	err       error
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

// clock is a time as a spreadsheet holds it: a fraction of a day.
func clock(time plan.Time, style int) cell { return number(float64(time)/(24*3600), style) }

// widthOf is the width of a column that shows text whole.
func widthOf(text string) float64 { return min(2+1.1*float64(display.Letters(text)), 60) }

// A layout says how a sheet looks on screen and on paper.
type layout struct {
	widths []float64
	// The head rows and columns stay in view, and repeat on every page.
	headRows, headColumns int
	// The print shrinks to so many pages. Unset, it is one wide and as tall as need be.
	pagesWide, pagesTall int
	landscape, hidden    bool
}

// A sheet is written row by row, so that a large one never sits in memory as cells.
type sheet struct {
	*book
	stream *excelize.StreamWriter
	rows   int
	values []any
}

func (b *book) newSheet(name string, l layout) *sheet {
	s := &sheet{book: b}
	if b.sheets++; b.sheets == 1 {
		b.try(b.file.SetSheetName(b.file.GetSheetName(0), name))
	}
	_, err := b.file.NewSheet(name)
	b.try(err)
	if b.setUpPrinting(name, l); l.hidden {
		b.hide(name)
	}
	if b.err != nil {
		return s
	}
	if s.stream, b.err = b.file.NewStreamWriter(name); b.err != nil {
		return s
	}
	for first, last := 0, 0; first < len(l.widths); first = last {
		for last < len(l.widths) && l.widths[last] == l.widths[first] {
			last++
		}
		b.try(s.stream.SetColWidth(first+1, last, l.widths[first]))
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

func (b *book) setUpPrinting(name string, l layout) {
	const a4, marginInches = 9, 0.4
	orientation, pagesWide := "portrait", max(l.pagesWide, 1)
	if l.landscape {
		orientation = "landscape"
	}
	b.try(b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.try(b.file.SetPageLayout(name, &excelize.PageLayoutOptions{Size: new(a4), Orientation: &orientation, FitToWidth: &pagesWide, FitToHeight: &l.pagesTall}))
	b.try(b.file.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
		Left: new(marginInches), Right: new(marginInches), Top: new(marginInches), Bottom: new(1.8 * marginInches), Header: new(0.2), Footer: new(0.3),
	}))
	footer := "&L&A&RPage &P of &N"
	if l.headColumns > 0 {
		footer = "&L&A&C" + gridKey + "&RPage &P of &N"
	}
	b.try(b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: footer}))
	var titles []string
	quoted := name
	if strings.Contains(name, " ") {
		quoted = "'" + name + "'"
	}
	if l.headColumns > 0 {
		titles = append(titles, fmt.Sprintf("%s!$A:$%c", quoted, 'A'+l.headColumns-1))
	}
	if l.headRows > 0 {
		titles = append(titles, fmt.Sprintf("%s!$1:$%d", quoted, l.headRows))
		b.try(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: strings.Join(titles, ","), Scope: name}))
	}
}

func (s *sheet) add(cells ...cell) {
	if s.rows++; s.err != nil {
		return
	}
	s.values = s.values[:0]
	for _, c := range cells {
		s.values = append(s.values, c)
	}
	s.try(s.stream.SetRow(fmt.Sprint("A", s.rows), s.values))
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
