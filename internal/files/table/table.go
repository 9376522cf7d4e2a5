// Package table reads tables as people save them, from CSV or a workbook, and writes CSV
// that a spreadsheet opens safely. It is the one place that knows about encodings,
// separators and spellings of numbers and times. It knows nothing of railways.
//
// What is ambiguous is never guessed: it becomes a [Problem] that names the cell.
package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/text/suggest"
)

// Limits on input, far above real use. They keep a wrong file from taking all memory.
const (
	MaxFileBytes     = 64 << 20
	MaxUnzippedBytes = 256 << 20
	MaxRows          = 1_000_000
	MaxCells         = 6_000_000
	maxProblems      = 200
	headerWithin     = 50 // rows of title that may stand above the header
)

// A Problem is one fault in the input, and where it is. Row counts from 1; 0 means the whole table.
type Problem struct {
	File    string
	Sheet   string
	Row     int
	Column  string
	Message string
	Field   string
}

// Problems collects the faults of one reading.
type Problems struct {
	List []Problem
}

// Add records a problem, unless its cell already has one or the list is too long to read.
func (p *Problems) Add(problem Problem) {
	sameCell := func(old Problem) bool {
		old.Message = problem.Message
		return old == problem && old.Row > 0 && old.Column != ""
	}
	switch {
	case len(p.List) > maxProblems || slices.Contains(p.List, problem) || slices.ContainsFunc(p.List, sameCell):
	case len(p.List) == maxProblems:
		p.List = append(p.List, Problem{Message: "there are more errors; mend these first"})
	default:
		p.List = append(p.List, problem)
	}
}

// A Grid is the cells of a file or sheet, before any header is found.
type Grid struct {
	File  string
	Sheet string
	Lines []Line

	typed      bool // from a workbook, where numbers have one spelling
	semicolons bool
	sourceRows []int // in a transposed grid, the file's row for each column
}

// A Line is one row of a Grid that has something in it.
type Line struct {
	Number int
	Cells  []string
	column string // the heading in the file, of a line that was made from one cell
}

// A Schema names the columns of a table.
type Schema struct {
	Required []string
	Optional []string
	// Open tables have further columns that the caller interprets, such as one for each station.
	Open bool
}

func (s Schema) columns() []string { return slices.Concat(s.Required, s.Optional) }

// matches counts the cells that name a column of the schema.
func (s Schema) matches(cells []string) int {
	count := 0
	for _, name := range s.columns() {
		if slices.ContainsFunc(cells, func(cell string) bool { return NameKey(cell) == name }) {
			count++
		}
	}
	return count
}

// A Table is a Grid with its header found.
type Table struct {
	Rows []Row
	// Extra holds the headers of the columns that an open schema does not name, in order.
	Extra []string

	grid     *Grid
	header   int
	columns  map[string]int
	marks    decimalMarks
	problems *Problems
}

// Open finds the header of a grid. It returns nil where the table cannot be read at all.
func Open(grid *Grid, schema Schema, problems *Problems) *Table {
	t := &Table{grid: grid, columns: map[string]int{}, problems: problems}
	t.marks.semicolons = grid.semicolons
	at := schema.findHeader(grid.Lines)
	if at < 0 {
		t.Fail("", "no header row was found; it needs the columns %s", strings.Join(schema.Required, ", "))
		return nil
	}
	header := grid.Lines[at]
	t.header = header.Number
	if !t.nameColumns(header.Cells, schema) {
		return nil
	}
	for _, line := range grid.Lines[at+1:] {
		if slices.Equal(line.Cells, header.Cells) {
			continue // repeated for a printed page, or merged over two rows
		}
		row := Row{t, line}
		for i, cell := range line.Cells {
			if cell != "" && (i >= len(header.Cells) || header.Cells[i] == "") {
				row.Fail(fmt.Sprint(i+1),
					"%q stands under no header; name the column, or quote a value that holds the separator", cell)
			}
			t.marks.observe(cell, grid.typed)
		}
		t.Rows = append(t.Rows, row)
	}
	if t.endsInTotals() {
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
	return t
}

// IsTotal reports whether a cell heads a row or a column of sums.
func IsTotal(text string) bool {
	return slices.Contains([]string{"total", "totals", "grand_total", "sum", "รวม", "รวมทั้งหมด", "รวมทั้งสิ้น"},
		ColumnKey(text))
}

// endsInTotals reports whether the last row is headed as a total, and really holds only the sums of those above.
func (t *Table) endsInTotals() bool {
	if len(t.Rows) < 2 || !slices.ContainsFunc(t.Rows[len(t.Rows)-1].line.Cells, IsTotal) {
		return false
	}
	for i, cell := range t.Rows[len(t.Rows)-1].line.Cells {
		if cell == "" || IsTotal(cell) {
			continue
		}
		left, err := t.marks.parseFloat(cell)
		for _, row := range t.Rows[:len(t.Rows)-1] {
			if i < len(row.line.Cells) {
				value, _ := t.marks.parseFloat(row.line.Cells[i]) // what is no number adds nothing
				left -= value
			}
		}
		if err != nil || math.Abs(left) > 1e-6 {
			return false
		}
	}
	return true
}

func (s Schema) findHeader(lines []Line) int {
	at := -1
	best := 0
	for i, line := range lines[:min(len(lines), headerWithin)] {
		count := s.matches(line.Cells)
		// A header merged over two rows repeats its names, and the lower row has the detail.
		if count > best || (count == best && count > 0 && at == i-1 && count >= len(s.Required)) {
			at = i
			best = count
		}
	}
	return at
}

func (t *Table) nameColumns(headers []string, schema Schema) bool {
	known := schema.columns()
	for i, header := range headers {
		name := NameKey(header)
		switch {
		case header == "":
			continue
		case slices.Contains(known, name):
		case schema.Open:
			name = header
		case IsNote(header):
			continue
		default:
			t.Fail(header, "this column is not known; %s", suggest.Remedy(name, known))
			continue
		}
		if _, twice := t.columns[name]; twice {
			t.Fail(header, "this column appears twice; remove or rename one")
			continue
		}
		t.columns[name] = i
		if !slices.Contains(known, name) {
			t.Extra = append(t.Extra, header)
		}
	}
	complete := true
	for _, name := range schema.Required {
		if !t.Has(name) {
			t.Fail("", "the column %s is missing; add it to the header", name)
			complete = false
		}
	}
	return complete
}

// IsNote reports whether a header marks a column of remarks or totals, which no reader interprets.
func IsNote(header string) bool {
	notes := []string{"note", "notes", "comment", "comments", "remark", "remarks", "หมายเหตุ"}
	return strings.HasPrefix(header, "#") || IsTotal(header) || slices.Contains(notes, ColumnKey(header))
}

// Has reports whether the table has a column.
func (t *Table) Has(column string) bool {
	_, ok := t.columns[column]
	return ok
}

// Fail records a problem in the header.
func (t *Table) Fail(column, format string, args ...any) {
	t.fail(t.header, column, fmt.Sprintf(format, args...))
}

func (t *Table) fail(line int, column, message string) {
	if rows := t.grid.sourceRows; rows != nil {
		row := 0
		if i, ok := t.columns[column]; ok {
			// Columns that the caller split from the first one share its row.
			row = rows[max(i-max(len(t.grid.Lines[0].Cells)-len(rows), 0), 0)]
		}
		line, column = row, fmt.Sprint(line)
	}
	t.problems.Add(Problem{File: t.grid.File, Sheet: t.grid.Sheet, Row: line, Column: column, Message: message})
}

// Fail records a problem with the grid as a whole.
func (g *Grid) Fail(problems *Problems, err error) {
	problems.Add(Problem{File: g.File, Sheet: g.Sheet, Message: err.Error()})
}

// add keeps a line unless it is blank, and refuses to grow past the limits.
func (g *Grid) add(number int, cells []string, total *int) error {
	for i, cell := range cells {
		cells[i] = trim(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) == 0 {
		return nil
	}
	if cap(cells) > 2*len(cells) {
		cells = slices.Clone(cells)
	}
	*total += len(cells)
	if *total > MaxCells || len(g.Lines) > MaxRows {
		return fmt.Errorf("the table is past the limit of %d rows or %d cells; split it", MaxRows, MaxCells)
	}
	g.Lines = append(g.Lines, Line{Number: number, Cells: cells})
	return nil
}
