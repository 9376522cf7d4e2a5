package planedit

import (
	"bytes"
	"slices"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

// HoldsTimetable reports whether a plan was read from a workbook that has its timetable too.
func HoldsTimetable(book *planbook.Book) bool {
	return book != nil && book.Workbook != nil && book.Named(sheets.Calls) != nil
}

// WithTimetable returns a plan's book with the sheets that hold a timetable. All that its author typed is kept.
func WithTimetable(book *planbook.Book, t *timetable.Timetable) (*planbook.Book, error) {
	var content bytes.Buffer
	if err := xlsx.WriteWithPlan(&content, t, xlsx.Options{}); err != nil {
		return nil, err
	}
	plain, err := planbook.FromWorkbook("timetable", content.Bytes())
	if err != nil {
		return nil, err
	}
	shared := book.Clone()
	for _, name := range []string{sheets.Calls, sheets.Disruptions} {
		fresh := plain.Named(name)
		switch old := shared.Named(name); {
		case old != nil && fresh != nil:
			old.Rows = withNotesOf(old, fresh)
		case old != nil:
			old.Rows = slices.Clip(old.Rows[:min(len(old.Rows), 1)])
		case fresh != nil:
			shared.Sheets = append(shared.Sheets, planbook.Sheet{Name: name, Rows: asNew(fresh.Rows)})
		}
	}
	return shared, nil
}

// withNotesOf returns fresh rows, with the columns of notes that the old sheet had for the same trains and stations.
func withNotesOf(old, fresh *planbook.Sheet) []planbook.Row {
	own := planbook.Sheet{Rows: asNew(fresh.Rows)}
	if len(old.Rows) == 0 {
		return own.Rows
	}
	keyOf := func(s *planbook.Sheet, row planbook.Row) (key [4]string) {
		for i, header := range []string{"train", "station", "day", "version"} {
			key[i] = row.Cell(slices.Index(s.Rows[0].Cells, header))
		}
		return key
	}
	oldRows := map[[4]string]planbook.Row{}
	for _, row := range old.Rows {
		oldRows[keyOf(old, row)] = row
	}
	for column, header := range old.Rows[0].Cells {
		if !table.IsNote(header) || slices.Contains(fresh.Rows[0].Cells, header) {
			continue
		}
		added := len(own.Rows[0].Cells)
		own.Set(0, added, header)
		for r, row := range fresh.Rows[1:] {
			own.Set(r+1, added, oldRows[keyOf(fresh, row)].Cell(column))
		}
	}
	return own.Rows
}
