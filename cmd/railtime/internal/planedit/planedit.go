// Package planedit carries a change of a plan over to the tables as their author typed them.
package planedit

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// BookOf returns the tables that saving a plan would give.
func BookOf(p *plan.Plan) (*planbook.Book, error) {
	saved, err := p.Files(filepath.Join(os.DevNull, "plan")) // where no old files can be
	files := map[string][]byte{}
	for path, content := range saved {
		files[filepath.Base(path)] = content
	}
	if err != nil {
		return nil, err
	}
	return planbook.FromFolder(files)
}

// Revise returns a book that holds another plan, and differs only in the cells that must. A table that is laid out
// in a way of its own is written afresh, and the old one kept beside it.
func Revise(book *planbook.Book, revised *plan.Plan) (*planbook.Book, error) {
	before, err := tablesOf(book)
	if err != nil {
		return nil, err
	}
	after, err := BookOf(revised)
	if err != nil {
		return nil, err
	}
	changed := changedTables(before, after)
	if merged := mergedInto(book, before, after); merged != nil {
		return merged, nil
	}
	fresh := book.Clone()
	for _, held := range changed {
		if old := fresh.Sheet(held); old != nil {
			fresh.Sheets = append(fresh.Sheets, planbook.Sheet{Name: freeName(fresh, held), Rows: asNew(old.Rows)})
		}
		if sheet := fresh.Need(held); after.Sheet(held) != nil {
			sheet.Rows = asNew(after.Sheet(held).Rows)
		} else {
			sheet.Rows = asNew(before.Sheet(held).Rows[:1])
		}
	}
	return fresh.AsSaved()
}

// mergedInto changes the cells of a book that lead from one set of tables to another. It returns nil if
// that does not give the other set. A formula may carry a change on to a cell that should stay as it is,
// so such a cell is put right in the next round.
func mergedInto(book, before, after *planbook.Book) *planbook.Book {
	const mostRounds = 5
	for range mostRounds {
		merged := book.Clone()
		for _, held := range changedTables(before, after) {
			merge(merged.Need(held), recordsOf(before.Sheet(held)), recordsOf(after.Sheet(held)))
		}
		var err error
		book, err = merged.AsSaved()
		if err != nil {
			return nil
		}
		before, err = tablesOf(book)
		if err != nil {
			return nil
		}
		if changedTables(before, after) == nil {
			return book
		}
	}
	return nil
}

func freeName(book *planbook.Book, held string) string {
	for n := 1; ; n++ {
		name := held + planbook.Earlier + strconv.Itoa(n)
		taken := slices.ContainsFunc(book.Sheets, func(s planbook.Sheet) bool { return s.Name == name })
		if !taken && book.Folder[name+".csv"] == nil {
			return name
		}
	}
}

func asNew(rows []planbook.Row) (fresh []planbook.Row) {
	for _, row := range rows {
		fresh = append(fresh, planbook.Row{Cells: row.Cells})
	}
	return fresh
}

func tablesOf(book *planbook.Book) (*planbook.Book, error) {
	p, err := plan.ReadFS(book.FS())
	if err != nil {
		return nil, err
	}
	return BookOf(p)
}

func changedTables(before, after *planbook.Book) (changed []string) {
	for _, t := range planbook.Tables() {
		if !slices.EqualFunc(recordsOf(before.Sheet(t.Name)).rows, recordsOf(after.Sheet(t.Name)).rows, maps.Equal) {
			changed = append(changed, t.Name)
		}
	}
	return changed
}

// records are a table as it is saved: its headers, and each row's cells that are not empty by those.
type records struct {
	headers []string
	rows    []map[string]string
}

func recordsOf(s *planbook.Sheet) (r records) {
	if s == nil {
		return r
	}
	r.headers = s.Rows[0].Cells
	for _, row := range s.Rows[1:] {
		record := map[string]string{}
		for c, cell := range row.Cells {
			if cell != "" {
				record[r.headers[c]] = cell
			}
		}
		r.rows = append(r.rows, record)
	}
	return r
}

// SameHeader allows for how people spell a column, a station or a window.
func SameHeader(typed, saved string) bool {
	window, typedErr := plan.ParseWindow(typed)
	other, savedErr := plan.ParseWindow(saved)
	if typedErr == nil && savedErr == nil {
		return (window.Start-other.Start)%plan.At(24, 0) == 0
	}
	return table.NameKey(typed) == saved || table.UnspacedKey(typed) == table.UnspacedKey(saved)
}

// ToStartFrom returns an example with times that could be issued: rounded to half a minute, unless trains are so close
// that it would cost capacity.
func ToStartFrom(example *plan.Plan) *plan.Plan {
	p := *example
	roundingS := 30
	if p.Settings.MinHeadwayS <= 120 {
		roundingS = 5
	}
	p.Settings.RoundingS = cmp.Or(p.Settings.RoundingS, roundingS)
	return &p
}
