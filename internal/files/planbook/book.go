// Package planbook holds a plan as its author typed it, with every note, column and sheet of their own, so that
// it can be changed and saved with nothing lost. It also writes the workbook that teaches.
package planbook

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
)

// A Book is the sheets of a workbook or the tables of a folder, and what they were read from.
type Book struct {
	Sheets []Sheet
	// Read holds the sheets as they were in Workbook, or in the Folder's files.
	Read     []Sheet
	Workbook []byte
	Folder   map[string][]byte
}

// A Sheet is cells of text. Its rows are never changed in place, so that copies can share them.
type Sheet struct {
	Name string
	// Table is the one of a plan that it holds, or empty for a sheet of the author's own.
	Table string
	Rows  []Row
}

// A Row knows its number in the sheet as that was read, or 0 if it is new.
type Row struct {
	Cells []string
	Was   int
}

// Cell is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column >= 0 && column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

func firstOf(problems *table.Problems) error {
	if len(problems.List) == 0 {
		return nil
	}
	p := problems.List[0]
	return errors.New(strings.TrimSpace(p.File+" "+p.Sheet) + ": " + p.Message)
}

// FromWorkbook reads the sheets of an xlsx file. One of the author's own that cannot be read is still kept in it.
func FromWorkbook(name string, data []byte) (*Book, error) {
	var problems table.Problems
	workbook := table.OpenWorkbook(name, data, &problems)
	if workbook == nil {
		return nil, firstOf(&problems)
	}
	defer workbook.Close()
	b := &Book{Workbook: data}
	for _, name := range workbook.Sheets() {
		held := planfiles.TableIn(name)
		outranked := planfiles.InThai(name) &&
			slices.ContainsFunc(workbook.Sheets(), func(other string) bool { return table.Key(other) == held })
		if slices.Contains(planfiles.Tables(), held) && !outranked {
			b.add(name, held, workbook.Grid(name, &problems))
		} else if !words.Is(name, guideSheet) {
			b.add(name, "", workbook.Grid(name, &table.Problems{}))
		}
	}
	return b, firstOf(&problems)
}

// FromFolder reads the tables among some files, by their names.
func FromFolder(files map[string][]byte) (*Book, error) {
	var problems table.Problems
	b := &Book{Folder: files}
	for _, described := range Tables() {
		for _, name := range slices.Sorted(maps.Keys(files)) {
			if planfiles.TableOf(name) == described.Name {
				b.add(name, described.Name,
					table.Read(name, described.Name, files[name], described.schema(), &problems))
			}
		}
	}
	return b, firstOf(&problems)
}

func (t Table) schema() (schema table.Schema) {
	for _, c := range t.Columns {
		schema.Optional = append(schema.Optional, c.Name)
	}
	return schema
}

func (b *Book) add(name, held string, grid *table.Grid) {
	if grid == nil {
		return
	}
	if planfiles.InThai(name) && !TableNamed(held).schema().HeadsAny(grid) {
		held = ""
	}
	sheet := Sheet{Name: name, Table: held}
	for _, line := range grid.Lines {
		for len(sheet.Rows) < line.Number-1 {
			sheet.Rows = append(sheet.Rows, Row{Was: len(sheet.Rows) + 1})
		}
		sheet.Rows = append(sheet.Rows, Row{line.Cells, len(sheet.Rows) + 1})
	}
	b.Sheets = append(b.Sheets, sheet)
	b.Read = append(b.Read, sheet)
}

// Clone returns a book that can be changed on its own.
func (b *Book) Clone() *Book {
	clone := *b
	clone.Sheets = slices.Clone(b.Sheets)
	for i := range clone.Sheets {
		clone.Sheets[i].Rows = slices.Clone(clone.Sheets[i].Rows)
	}
	return &clone
}

// Sheet returns the one that holds a table, or nil.
func (b *Book) Sheet(held string) *Sheet {
	if at := slices.IndexFunc(b.Sheets, func(s Sheet) bool { return s.Table == held }); at >= 0 {
		return &b.Sheets[at]
	}
	return nil
}

// Named returns one of the author's own sheets, or nil.
func (b *Book) Named(name string) *Sheet {
	isIt := func(s Sheet) bool { return s.Table == "" && strings.EqualFold(s.Name, name) }
	if at := slices.IndexFunc(b.Sheets, isIt); at >= 0 {
		return &b.Sheets[at]
	}
	return nil
}

// Need returns the sheet that holds a table, and adds one with some headers if there is none.
func (b *Book) Need(held string, headers ...string) *Sheet {
	if b.Sheet(held) == nil {
		b.Sheets = append(b.Sheets, Sheet{Name: held, Table: held, Rows: []Row{{Cells: headers}}})
	}
	return b.Sheet(held)
}

// Header returns the row that names the most of the table's columns.
func (s *Sheet) Header() (row int) {
	described := TableNamed(s.Table)
	best := 0
	for i, own := range s.Rows[:min(len(s.Rows), 50)] {
		named := 0
		for _, cell := range own.Cells {
			named += min(len(described.Column(cell).Name), 1)
		}
		if named > best {
			row = i
			best = named
		}
	}
	return row
}

// Set changes a cell, and grows the sheet to hold it.
func (s *Sheet) Set(row, column int, text string) {
	for len(s.Rows) <= row {
		s.Rows = append(s.Rows, Row{})
	}
	cells := make([]string, max(len(s.Rows[row].Cells), column+1))
	copy(cells, s.Rows[row].Cells)
	for cells[column] = strings.TrimSpace(text); len(cells) > 0 && cells[len(cells)-1] == ""; {
		cells = cells[:len(cells)-1]
	}
	s.Rows[row].Cells = cells
}

func (b *Book) asRead(s *Sheet) (read Sheet, unchanged bool) {
	at := slices.IndexFunc(b.Read, func(read Sheet) bool { return read.Name == s.Name })
	if at < 0 {
		return read, false
	}
	read = b.Read[at]
	inPlace := func(own, was Row) bool { return own.Was == was.Was && sameCells(own, was) }
	return read, slices.EqualFunc(withoutEmptyEnd(s.Rows), read.Rows, inPlace)
}

// FileOf is the name of a sheet's file in a folder.
func (b *Book) FileOf(s *Sheet) string {
	if b.Folder[s.Name] != nil {
		return s.Name
	}
	return cmp.Or(s.Table, strings.Map(func(r rune) rune {
		if strings.ContainsRune(`<>:"/\|?*`, r) {
			return '_'
		}
		return r
	}, s.Name)) + ".csv"
}

func (s *Sheet) csv() []byte {
	rows := make([][]string, len(s.Rows))
	for i, row := range s.Rows {
		rows[i] = row.Cells
	}
	var file bytes.Buffer
	_ = table.WriteCSV(&file, rows) // a buffer takes everything
	return file.Bytes()
}

// FS is the tables as a folder, in which each line is the row of the same number.
func (b *Book) FS() fs.FS {
	files := fstest.MapFS{}
	for _, s := range b.Clone().Sheets {
		for r, row := range s.Rows {
			for c, cell := range row.Cells {
				if strings.ContainsAny(cell, "\r\n") {
					s.Set(r, c, strings.Join(strings.Fields(cell), " "))
				}
			}
		}
		if slices.ContainsFunc(s.Rows, func(row Row) bool { return len(row.Cells) > 0 }) {
			files[b.FileOf(&s)] = &fstest.MapFile{Data: s.csv()}
		}
	}
	return files
}

// Files returns what saving the book to a workbook or a folder would write. What has not changed stays as it was read.
func (b *Book) Files(path string, say words.Printer) (atomicfile.Files, error) {
	if strings.EqualFold(filepath.Ext(path), ".xlsx") {
		content, err := atomicfile.Render(func(w io.Writer) error {
			if b.Workbook != nil {
				return b.patch(w)
			}
			return Teach(w, b.Sheets, say)
		})
		return atomicfile.Files{path: content}, err
	}
	files := atomicfile.Files{}
	for name, content := range b.Folder {
		files[filepath.Join(path, name)] = content
	}
	for i := range b.Sheets {
		s := &b.Sheets[i]
		original := b.Folder[s.Name]
		file := filepath.Join(path, b.FileOf(s))
		var err error
		switch _, unchanged := b.asRead(s); {
		case unchanged && original != nil:
		case table.IsWorkbook(original):
			files[file], err = atomicfile.Render(func(w io.Writer) error { return b.patchAlone(w, s) })
		case len(s.Rows) > 0:
			files[file] = s.csv()
		}
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", file, err)
		}
	}
	return files, nil
}
