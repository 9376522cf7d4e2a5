package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
)

// A Place is a cell of a table. Rows and columns count from 0.
type Place struct {
	Table  string `json:"table"`
	Row    int    `json:"row"`
	Column int    `json:"column"`
}

// A Block is cells to put into a table, from a place down and to the right.
type Block struct {
	Place
	Cells [][]string `json:"cells"`
}

// editSheet changes a table, which reaches no further than a spreadsheet's would.
func (session Session) editSheet(at Place, rows, columns int, edit func(*planbook.Sheet)) error {
	const spare, mostColumns = 100, 16_384
	return session.change(func(w *work) error {
		if w.book == nil || w.book.Sheet(at.Table) == nil || at.Table == "" {
			return errors.New("there is no such table; add it first")
		}
		book := w.book.Clone()
		sheet := book.Sheet(at.Table)
		if at.Row < 0 || at.Column < 0 || at.Row > len(sheet.Rows)+spare || at.Row+rows > table.MaxRows ||
			at.Column > mostColumns-columns ||
			rows*(at.Column+columns) > table.MaxCells {
			return errors.New("that is beyond the table; use the next free row or column")
		}
		edit(sheet)
		return w.setEdited(book, session.say)
	})
}

// setEdited shows a book as Save would leave it, with its formulas worked out.
func (w *work) setEdited(book *planbook.Book, say words.Printer) error {
	saved, err := book.AsSaved()
	if err != nil {
		return fmt.Errorf("%s (%w)",
			say.T("The change was not made, since the workbook could not be read after it."), err)
	}
	w.setBook(saved)
	return nil
}

// SetCells types or pastes.
func (session Session) SetCells(b Block) error {
	widest := 0
	for _, row := range b.Cells {
		widest = max(widest, len(row))
	}
	return session.editSheet(b.Place, len(b.Cells), widest, func(s *planbook.Sheet) {
		for r, row := range b.Cells {
			for c, text := range row {
				s.Set(b.Row+r, b.Column+c, text)
			}
		}
	})
}

// InsertRow puts an empty row above one.
func (session Session) InsertRow(at Place) error {
	return session.editSheet(at, 1, 0, func(s *planbook.Sheet) {
		s.Rows = slices.Insert(s.Rows, min(at.Row, len(s.Rows)), planbook.Row{})
	})
}

// DeleteRow takes one out, but never the header.
func (session Session) DeleteRow(at Place) error {
	return session.editSheet(at, 0, 0, func(s *planbook.Sheet) {
		if at.Row < len(s.Rows) && at.Row != s.Header() {
			s.Rows = slices.Delete(s.Rows, at.Row, at.Row+1)
		}
	})
}

// AddTable adds an empty one, with all its columns.
func (session Session) AddTable(name string) error {
	return session.change(func(w *work) error {
		var headers []string
		for _, column := range planbook.TableNamed(name).Columns {
			headers = append(headers, column.Name)
		}
		if w.book == nil || headers == nil {
			return errors.New("a plan has no such table; choose one from the list")
		}
		book := w.book.Clone()
		book.Need(name, headers...)
		return w.setEdited(book, session.say)
	})
}

// A Fault is at its Place. A Row or Column of -1 is all of them.
type Fault struct {
	Place
	Text string `json:"text"`
}

func (w *work) placedFaults() (faults []Fault) {
	for _, fault := range w.faults {
		placed := Fault{Place{"", fault.Row - 1, -1}, fault.Message}
		for i := range w.book.Sheets {
			if s := &w.book.Sheets[i]; s.Table != "" && len(s.Rows) > 0 &&
				(w.book.FileOf(s) == fault.File || s.Table == fault.Sheet) {
				placed.Table = s.Table
				placed.Column = slices.IndexFunc(s.Rows[s.Header()].Cells, func(header string) bool {
					return fault.Column != "" && planedit.SameHeader(header, fault.Column)
				})
			}
		}
		if placed.Table == "" {
			placed.Text = fault.Error()
		} else if placed.Column < 0 && fault.Column != "" {
			placed.Text = fault.Column + ": " + fault.Message
		}
		faults = append(faults, placed)
	}
	return faults
}

// A Grid is a table to edit.
type Grid struct {
	Help    string     `json:"help"`
	Header  int        `json:"header"`
	Rows    [][]string `json:"rows"`
	Columns []Guide    `json:"columns"`
	// Values guides each row's value, in the table of settings.
	Values []Guide `json:"values"`
	// Spare are the headers that it could also have.
	Spare []string `json:"spare"`
}

// A Guide says what some cells may hold.
type Guide struct {
	Name    string   `json:"name"`
	Help    string   `json:"help"`
	Choices []string `json:"choices"`
	// Ticks is set for a column of stops. It says for each row whether it stops there, or null if the cell says
	// neither.
	Ticks []*bool `json:"ticks"`
}

// Grid returns a table with what is known of its columns.
func (ws *Workspace) Grid(name string, say words.Printer) (*Grid, error) {
	w := ws.current()
	if w.book == nil || w.book.Sheet(name) == nil {
		return nil, errors.New("there is no such table; add it first")
	}
	sheet := w.book.Sheet(name)
	described := planbook.TableNamed(name)
	grid := &Grid{Help: say.T(described.Help), Header: sheet.Header(), Rows: [][]string{}}
	for _, row := range sheet.Rows {
		grid.Rows = append(grid.Rows, append([]string{}, row.Cells...))
	}
	for c, header := range headersOf(sheet) {
		column := described.Column(header)
		guide := w.guide(column, say)
		for _, row := range sheet.Rows {
			if name == planfiles.Patterns && column.Name == "" && column.Help != "" {
				guide.Ticks = append(guide.Ticks, tick(row.Cell(c)))
			}
			if column.Name == "key" {
				grid.Values = append(grid.Values, w.guide(planbook.Setting(row.Cell(c)), say))
			}
		}
		grid.Columns = append(grid.Columns, guide)
	}
	for _, column := range described.Columns {
		grid.Spare = append(grid.Spare, column.Name)
	}
	if name == planfiles.Patterns {
		grid.Spare = append(grid.Spare, w.ids(planfiles.Stations)...)
	}
	taken := map[string]bool{}
	for _, header := range headersOf(sheet) {
		taken[table.NameKey(header)] = true
	}
	grid.Spare = slices.DeleteFunc(grid.Spare, func(header string) bool { return taken[table.NameKey(header)] })
	return grid, nil
}

func tick(cell string) *bool {
	if stops, err := table.ParseFlag(cell); err == nil || cell == "" {
		return &stops
	}
	return nil
}

func headersOf(s *planbook.Sheet) []string {
	if s == nil || len(s.Rows) == 0 {
		return nil
	}
	return s.Rows[s.Header()].Cells
}

func (w *work) guide(c planbook.Column, say words.Printer) Guide {
	guide := Guide{Name: c.Name, Help: strings.TrimSuffix(say.T(c.Help)+". "+c.Allowed(say), ". "), Choices: c.Choices}
	if c.Of != "" {
		guide.Choices = w.ids(c.Of)
	}
	if c.Name == "key" {
		for _, setting := range planbook.Settings() {
			guide.Choices = append(guide.Choices, setting.Name)
		}
	}
	return guide
}

// ids are those that a table has as it is typed, faults or not.
func (w *work) ids(held string) (ids []string) {
	sheet := w.book.Sheet(held)
	if at := slices.IndexFunc(headersOf(sheet), func(header string) bool {
		return table.NameKey(header) == "id"
	}); at >= 0 {
		for _, row := range sheet.Rows[sheet.Header()+1:] {
			if row.Cell(at) != "" {
				ids = append(ids, row.Cell(at))
			}
		}
	}
	return ids
}
