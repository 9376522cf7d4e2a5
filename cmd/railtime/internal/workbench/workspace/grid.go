package workspace

import (
	"errors"
	"slices"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
)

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
	describe := describerOf(sheet)
	for r, row := range sheet.Rows {
		cells := append([]string{}, row.Cells...)
		for c := 0; r >= grid.Header && c < len(cells); c++ {
			cells[c] = shownAs(cells[c], r == grid.Header, describe(r, c), say)
		}
		grid.Rows = append(grid.Rows, cells)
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
		grid.Spare = append(grid.Spare, planedit.IDs(w.book.Sheet(planfiles.Stations))...)
	}
	taken := map[string]bool{}
	for _, header := range headersOf(sheet) {
		taken[table.NameKey(header)] = true
	}
	grid.Spare = slices.DeleteFunc(grid.Spare, func(header string) bool { return taken[table.NameKey(header)] })
	for i, header := range grid.Spare {
		grid.Spare[i] = shownAs(header, true, described.Column(header), say)
	}
	return grid, nil
}

// describerOf returns what describes a cell of a sheet. The value of a setting goes by the key beside it.
func describerOf(sheet *planbook.Sheet) func(row, column int) planbook.Column {
	header := sheet.Header()
	columns := map[int]planbook.Column{}
	key := -1
	for c, heading := range headersOf(sheet) {
		columns[c] = planbook.TableNamed(sheet.Table).Column(heading)
		if columns[c].Name == "key" {
			key = c
		}
	}
	return func(row, column int) planbook.Column {
		if columns[column].Name == "value" && row > header {
			return planbook.Setting(sheet.Rows[row].Cell(key))
		}
		return columns[column]
	}
}

// shownAs says one of railtime's own words in the user's language, which is read back just as well.
// A user's own text stays as it is.
func shownAs(cell string, isHeader bool, column planbook.Column, say words.Printer) string {
	switch {
	case (isHeader && cell == column.Name) || (!isHeader && column.Name == "key"):
		return say.Name(cell)
	case !isHeader && slices.Contains(column.Choices, cell):
		return say.Choice(cell)
	}
	return cell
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
	guide := Guide{Name: c.Name, Help: strings.TrimSuffix(say.T(c.Help)+". "+c.Allowed(say), ". ")}
	for _, choice := range c.Choices {
		guide.Choices = append(guide.Choices, say.Choice(choice))
	}
	if c.Of != "" {
		guide.Choices = planedit.IDs(w.book.Sheet(c.Of))
	}
	if c.Name == "key" {
		for _, setting := range planbook.Settings() {
			guide.Choices = append(guide.Choices, say.Name(setting.Name))
		}
	}
	return guide
}
