package planbook

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/text/words"
)

const (
	guideSheet = "Guide"
	// spareRows below a table are checked too.
	spareRows = 500
)

// A teacher writes a workbook, and keeps the first error.
type teacher struct {
	*excelize.File
	sheets        []Sheet
	say           words.Printer
	header, title int
	err           error
}

func (t *teacher) try(err error) { t.err = cmp.Or(t.err, err) }

func (t *teacher) style(style excelize.Style) int {
	style.Font.Family = "Calibri"
	style.Font.Size = cmp.Or(style.Font.Size, 11)
	id, err := t.NewStyle(&style)
	t.try(err)
	return id
}

// Teach writes a workbook with a guide to the tables, a note on each header, and a check on each cell.
func Teach(w io.Writer, sheets []Sheet, say words.Printer) (err error) {
	t := &teacher{File: excelize.NewFile(), sheets: sheets, say: say}
	defer func() { err = errors.Join(err, t.Close()) }()
	t.header = t.style(excelize.Style{
		Font: &excelize.Font{Bold: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DCE6F2"}},
	})
	t.title = t.style(excelize.Style{Font: &excelize.Font{Bold: true, Size: 15}})
	t.writeGuide()
	for _, s := range sheets {
		if s.Table == planfiles.Settings {
			s = t.explained(s)
		}
		t.writeSheet(&s)
	}
	if t.err != nil {
		return t.err
	}
	return t.Write(w)
}

func (t *teacher) nameOf(s *Sheet) string { return t.say.Name(cmp.Or(s.Table, s.Name)) }

// bothNames adds the English name, which the errors and the manual use, to one that is translated.
func (t *teacher) bothNames(name string) string {
	if own := t.say.Name(name); own != name {
		return own + " (" + name + ")"
	}
	return name
}

func (t *teacher) writeGuide() {
	name := t.say.T(guideSheet)
	row := 0
	t.try(t.SetSheetName(t.GetSheetName(0), name))
	t.try(errors.Join(t.SetColWidth(name, "A", "A", 40), t.SetColWidth(name, "B", "B", 74),
		t.SetColWidth(name, "C", "C", 36)))
	t.try(errors.Join(t.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		t.SetPageLayout(name, &excelize.PageLayoutOptions{Size: new(9), FitToWidth: new(1), FitToHeight: new(0)})))
	add := func(style int, cells ...string) {
		row++
		t.try(t.SetSheetRow(name, fmt.Sprint("A", row), &cells))
		t.try(t.SetCellStyle(name, fmt.Sprint("A", row), fmt.Sprint("C", row), style))
	}
	add(t.title, t.say.T("A plan for railtime"))
	add(0,
		t.say.T(
			"Fill in the stations, the trains, the patterns and the frequency. The other tables are optional: "+
				"add a sheet of that name."))
	add(0, t.say.T("Point at a header to read its note. Columns marked * are needed, and the rest may be left out."))
	add(0, t.say.T("Your own sheets are left alone, and so are columns headed notes, or starting with #."))
	add(0, t.say.T("Then open the file in the workbench, or run: railtime generate PLAN.xlsx -o timetable.xlsx"))
	for _, described := range Tables() {
		add(0)
		add(t.header, t.bothNames(described.Name), t.say.T(described.Help), "")
		if at := slices.IndexFunc(t.sheets, func(s Sheet) bool { return s.Table == described.Name }); at >= 0 {
			t.try(t.SetCellHyperLink(name, fmt.Sprint("A", row), "'"+t.nameOf(&t.sheets[at])+"'!A1", "Location"))
		}
		columns := append(slices.Clone(described.Columns), described.Rest)
		if described.Name == planfiles.Settings {
			columns = slices.Concat(columns, Settings())
		}
		for _, c := range columns {
			if label := "  " + t.bothNames(cmp.Or(c.Name, "…")); c.Required {
				add(0, label+" *", t.say.T(c.Help), c.Allowed(t.say))
			} else if c.Help != "" {
				add(0, label, t.say.T(c.Help), c.Allowed(t.say))
			}
		}
	}
}

// Allowed says what the column's cells may hold, or is empty if that is any text.
func (c Column) Allowed(say words.Printer) string {
	plain := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	switch {
	case c.Choices != nil:
		var choices []string
		for _, choice := range c.Choices {
			choices = append(choices, say.Choice(choice))
		}
		return strings.Join(choices, ", ")
	case c.Of != "":
		return say.F("An id from the table %s", say.Name(c.Of))
	case c.Whole:
		return say.F("A whole number from %s to %s", plain(c.Min), plain(c.Max))
	case c.IsNumber():
		return say.F("A number from %s to %s", plain(c.Min), plain(c.Max))
	}
	return ""
}

// explained adds a column of notes to a table of settings that has none.
func (t *teacher) explained(s Sheet) Sheet {
	if len(s.Rows) == 0 || len(s.Rows[0].Cells) != 2 || table.NameKey(s.Rows[0].Cells[0]) != "key" {
		return s
	}
	s.Rows = slices.Clone(s.Rows)
	for r, row := range s.Rows {
		s.Set(r, 2, t.say.T(Setting(row.Cell(0)).Help))
	}
	s.Set(0, 2, t.say.T("notes"))
	return s
}

func (t *teacher) writeSheet(s *Sheet) {
	name := t.nameOf(s)
	described := TableNamed(s.Table)
	kinds := s.kinds()
	header := s.Header()
	_, err := t.NewSheet(name)
	t.try(err)
	if len(s.Rows) == 0 {
		return
	}
	var widths []int
	for r, row := range s.Rows {
		for c, text := range row.Cells {
			if r == header {
				text = cmp.Or(t.say.Name(described.Column(text).Name), text)
			}
			at, _ := excelize.CoordinatesToCellName(c+1, r+1) // a wrong one fails below
			widths = append(widths, make([]int, max(c+1-len(widths), 0))...)
			if r >= header {
				widths[c] = max(widths[c], display.Letters(text))
			}
			if text != "" {
				t.try(setCell(t.File, name, at, text, kinds(r, c)))
			}
		}
	}
	for c, width := range widths {
		letters, _ := excelize.ColumnNumberToName(c + 1)
		t.try(t.SetColWidth(name, letters, letters, float64(min(max(width, 6)+3, 70))))
		t.guideColumn(s, c, letters, kinds)
	}
	t.try(t.SetRowStyle(name, header+1, header+1, t.header))
	t.try(t.SetPanes(name, &excelize.Panes{
		Freeze:      true,
		XSplit:      1,
		YSplit:      header + 1,
		TopLeftCell: fmt.Sprint("B", header+2),
		ActivePane:  "bottomRight",
	}))
}

func (t *teacher) guideColumn(s *Sheet, c int, letters string, kinds func(row, column int) Column) {
	const mostNotes = 60
	name := t.nameOf(s)
	header := s.Header()
	column := TableNamed(s.Table).Column(s.Rows[header].Cell(c))
	if column.Help != "" && c < mostNotes {
		note := strings.TrimSpace(strings.Join([]string{column.Name, t.say.T(column.Help), column.Allowed(t.say)},
			"\n"))
		t.try(t.AddComment(name, excelize.Comment{
			Cell:   fmt.Sprint(letters, header+1),
			Author: "railtime",
			Text:   note,
			Width:  280,
			Height: 110,
		}))
	}
	switch column.Name {
	case "key":
		return
	case "value":
		for r := header + 1; r < len(s.Rows); r++ {
			t.check(name, fmt.Sprint(letters, r+1), kinds(r, c))
		}
	default:
		t.check(name, fmt.Sprintf("%s%d:%[1]s%[3]d", letters, header+2, len(s.Rows)+spareRows), column)
	}
}

// check gives some cells a drop-down or a range.
func (t *teacher) check(sheet, cells string, c Column) {
	rule := excelize.NewDataValidation(true)
	rule.Sqref = cells
	switch ids := t.idsOf(c.Of); {
	case c.Choices != nil:
		choices := slices.Clone(c.Choices)
		for _, choice := range c.Choices {
			if own := t.say.Choice(choice); own != choice {
				choices = append(choices, own)
			}
		}
		t.try(rule.SetDropList(choices))
	case ids != "":
		rule.SetSqrefDropList(ids)
	case c.Whole:
		t.try(rule.SetRange(c.Min, c.Max, excelize.DataValidationTypeWhole, excelize.DataValidationOperatorBetween))
	case c.IsNumber():
		t.try(rule.SetRange(c.Min, c.Max, excelize.DataValidationTypeDecimal, excelize.DataValidationOperatorBetween))
	default:
		return
	}
	rule.SetError(excelize.DataValidationErrorStyleStop, "railtime", c.Allowed(t.say))
	t.try(t.AddDataValidation(sheet, rule))
}

// idsOf is a formula for the ids that a table has, however many that comes to be. It counts from the
// header, since a spreadsheet moves a reference with its row, and spoils it when the row is deleted.
func (t *teacher) idsOf(held string) string {
	for i := range t.sheets {
		if s := &t.sheets[i]; held != "" && s.Table == held && len(s.Rows) > 0 &&
			table.NameKey(s.Rows[0].Cell(0)) == "id" {
			return fmt.Sprintf("OFFSET('%[1]s'!$A$1,1,0,MAX(COUNTA('%[1]s'!$A:$A)-1,1),1)", t.nameOf(s))
		}
	}
	return ""
}
