package planbook

import (
	"io"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/table"
)

// AsSaved returns the book as it would be read again after saving. In a workbook that is more than the
// cells as they were typed: formulas are worked out again, and formats and merged cells have their say.
func (b *Book) AsSaved() (*Book, error) {
	saved := b.Clone()
	saved.Read = slices.Clone(b.Read)
	var err error
	if b.Workbook != nil {
		saved, err = b.workbookAsSaved()
	} else {
		err = saved.saveTablesInWorkbooks()
	}
	if err != nil {
		return nil, err
	}
	saved.keepEmptyEnds(b)
	return saved, nil
}

func (b *Book) workbookAsSaved() (*Book, error) {
	content, err := atomicfile.Render(b.patch)
	if err != nil {
		return nil, err
	}
	return FromWorkbook("", content)
}

// saveTablesInWorkbooks is for the tables of a folder that are workbooks of their own.
func (b *Book) saveTablesInWorkbooks() error {
	b.Folder = maps.Clone(b.Folder)
	for i := range b.Sheets {
		s := &b.Sheets[i]
		if _, unchanged := b.asRead(s); unchanged || !table.IsWorkbook(b.Folder[s.Name]) {
			continue
		}
		content, err := atomicfile.Render(func(w io.Writer) error { return b.patchAlone(w, s) })
		if err != nil {
			return err
		}
		alone, err := FromFolder(map[string][]byte{s.Name: content})
		if err != nil {
			return err
		}
		b.Folder[s.Name] = content
		b.Read = slices.DeleteFunc(b.Read, func(read Sheet) bool { return read.Name == s.Name })
		b.Read = append(b.Read, alone.Read[0])
		s.Rows = slices.Clone(alone.Sheets[0].Rows)
	}
	return nil
}

// keepEmptyEnds puts back the empty rows at the end of each sheet. No file holds them, but the author
// may be about to fill them in.
func (b *Book) keepEmptyEnds(typed *Book) {
	for i := range b.Sheets {
		s := &b.Sheets[i]
		for _, original := range typed.Sheets {
			if original.Name == s.Name && len(original.Rows) > len(s.Rows) {
				s.Rows = slices.Concat(s.Rows, make([]Row, len(original.Rows)-len(s.Rows)))
			}
		}
	}
}

// SameCells reports whether two books have the same tables, cell for cell.
func (b *Book) SameCells(other *Book) bool {
	for _, described := range Tables() {
		if !slices.EqualFunc(b.filledRows(described.Name), other.filledRows(described.Name), sameCells) {
			return false
		}
	}
	return true
}

func sameCells(one, other Row) bool { return slices.Equal(one.Cells, other.Cells) }

// filledRows returns a table's rows down to the last that has something in it.
func (b *Book) filledRows(held string) []Row {
	s := b.Sheet(held)
	if s == nil {
		return nil
	}
	return withoutEmptyEnd(s.Rows)
}

func withoutEmptyEnd(rows []Row) []Row {
	for len(rows) > 0 && len(rows[len(rows)-1].Cells) == 0 {
		rows = rows[:len(rows)-1]
	}
	return rows
}

// HasTables reports whether the book has any of a plan's tables.
func (b *Book) HasTables() bool {
	return slices.ContainsFunc(b.Sheets, func(s Sheet) bool { return s.Table != "" })
}
