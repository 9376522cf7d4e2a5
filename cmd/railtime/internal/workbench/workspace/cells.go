package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Place is a cell of a table. Rows and columns count from 0.
type Place struct {
	Table string `json:"table"`
	Row   int    `json:"row"`
	// Column is ignored where whole rows are meant.
	Column int `json:"column"`
}

// A Block is cells to put into a table, from a place down and to the right.
type Block struct {
	Place
	Cells [][]string `json:"cells"`
}

// Rows are so many from a place down. A Count of 0 is one.
type Rows struct {
	Place
	Count int `json:"count"`
}

// sheetToEdit returns a copy of the book, and its sheet. An edit reaches no further than a spreadsheet's would.
func (w *work) sheetToEdit(at Place, rows, columns int) (*planbook.Book, *planbook.Sheet, error) {
	const spare, mostColumns = 100, 16_384
	if w.book == nil || w.book.Sheet(at.Table) == nil || at.Table == "" {
		return nil, nil, errors.New("there is no such table; add it first")
	}
	book := w.book.Clone()
	sheet := book.Sheet(at.Table)
	isBeyond := at.Row < 0 || at.Column < 0 || at.Row > len(sheet.Rows)+spare || at.Row+rows > table.MaxRows ||
		at.Column > mostColumns-columns || rows*(at.Column+columns) > table.MaxCells
	if isBeyond {
		return nil, nil, errors.New("that is beyond the table; use the next free row or column")
	}
	return book, sheet, nil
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

// SetCells types or pastes. A new id for a row follows through the other tables, and through the timetable.
func (session Session) SetCells(b Block) error {
	widest := 0
	for _, row := range b.Cells {
		widest = max(widest, len(row))
	}
	return session.change(func(w *work) error {
		book, sheet, err := w.sheetToEdit(b.Place, len(b.Cells), widest)
		if err != nil {
			return err
		}
		for r, row := range b.Cells {
			for c, text := range row {
				sheet.Set(b.Row+r, b.Column+c, text)
			}
		}
		renaming := planedit.RenamingBetween(w.book.Sheet(b.Table), sheet)
		if err := w.rename(renaming, session.say); err != nil {
			return err
		}
		renaming.ApplyToBook(book)
		oldIDs := planedit.IDs(w.book.Sheet(b.Table))
		// A cell that is cleared may be on its way to another name, so only a deleted row takes others with it.
		if len(planedit.IDs(sheet)) >= len(oldIDs) {
			planedit.Follow(book, b.Table, oldIDs)
		}
		if !renaming.IsEmpty() && slices.EqualFunc(sheet.Rows, w.book.Sheet(b.Table).Rows, haveSameCells) {
			return nil
		}
		return w.setEdited(book, session.say)
	})
}

func haveSameCells(one, other planbook.Row) bool { return slices.Equal(one.Cells, other.Cells) }

// rename gives the book, the timetable and the one that it is shown against the new ids. The timetable stays
// up to date if it was.
func (w *work) rename(renaming planedit.Renaming, say words.Printer) error {
	if renaming.IsEmpty() {
		return nil
	}
	book := w.book.Clone()
	renaming.ApplyToBook(book)
	stale := w.stale
	madeFor := w.madeFor.renamed(renaming)
	w.basis = w.basis.renamed(renaming)
	if w.table != nil {
		own := (&variant{book: w.tableBook, table: w.whole()}).renamed(renaming)
		w.table = renaming.AppliedTo(w.table)
		w.tableBook = own.book
		w.tableVersion = unnumbered
		if w.period != nil {
			w.period = renaming.AppliedTo(w.period)
		}
		w.onPlan(own.table.Plan)
		w.moved = nil
	}
	err := w.setEdited(book, say)
	w.stale = stale
	w.madeFor = madeFor
	return err
}

// renamed returns the variant itself if its plan cannot take the new ids.
func (v *variant) renamed(renaming planedit.Renaming) *variant {
	if v == nil {
		return nil
	}
	book := v.book.Clone()
	renaming.ApplyToBook(book)
	p, err := plan.ReadFS(book.FS())
	if err != nil {
		return v
	}
	table := renaming.AppliedTo(v.table)
	table.Plan = p
	return &variant{name: v.name, book: book, table: table}
}

// InsertRow puts an empty row above one.
func (session Session) InsertRow(at Place) error {
	return session.change(func(w *work) error {
		book, sheet, err := w.sheetToEdit(at, 1, 0)
		if err != nil {
			return err
		}
		sheet.Rows = slices.Insert(sheet.Rows, min(at.Row, len(sheet.Rows)), planbook.Row{})
		return w.setEdited(book, session.say)
	})
}

// DeleteRows takes some out, but never the header.
func (session Session) DeleteRows(rows Rows) error {
	return session.change(func(w *work) error {
		book, sheet, err := w.sheetToEdit(rows.Place, 0, 0)
		if err != nil {
			return err
		}
		header := sheet.Header()
		end := rows.Row + min(max(rows.Count, 1), len(sheet.Rows))
		for row := min(end, len(sheet.Rows)) - 1; row >= rows.Row; row-- {
			if row != header {
				sheet.Rows = slices.Delete(sheet.Rows, row, row+1)
			}
		}
		planedit.Follow(book, rows.Table, planedit.IDs(w.book.Sheet(rows.Table)))
		return w.setEdited(book, session.say)
	})
}

func headersFor(held string) (headers []string) {
	for _, column := range planbook.TableNamed(held).Columns {
		headers = append(headers, column.Name)
	}
	return headers
}

// AddTable adds an empty one, with all its columns.
func (session Session) AddTable(name string) error {
	return session.change(func(w *work) error {
		if w.book == nil || headersFor(name) == nil {
			return errors.New("a plan has no such table; choose one from the list")
		}
		book := w.book.Clone()
		book.Need(name, headersFor(name)...)
		return w.setEdited(book, session.say)
	})
}

// AddReadyType adds one of the ready train types, under an id that no other has.
func (session Session) AddReadyType(id string) error {
	return session.change(func(w *work) error {
		ready, err := planedit.ReadyTypeNamed(id)
		if err != nil || w.book == nil {
			return errors.Join(err, w.needPlan(session.say))
		}
		book := w.book.Clone()
		sheet := book.Need(planfiles.Trains, "id")
		for n := 2; slices.Contains(planedit.IDs(sheet), ready.ID); n++ {
			ready.ID = id + strconv.Itoa(n)
		}
		row := len(sheet.Rows)
		for _, cell := range [][2]string{
			{"id", ready.ID},
			{"max_speed_kmh", fmt.Sprint(ready.MaxSpeedKmh)},
			{"accel_ms2", fmt.Sprint(ready.AccelMS2)},
			{"brake_ms2", fmt.Sprint(ready.BrakeMS2)},
			{"length_m", fmt.Sprint(ready.LengthM)},
			{"class", string(ready.Class)},
		} {
			column := slices.IndexFunc(headersOf(sheet), func(header string) bool {
				return table.NameKey(header) == cell[0]
			})
			if column < 0 {
				column = len(headersOf(sheet))
				sheet.Set(sheet.Header(), column, cell[0])
			}
			sheet.Set(row, column, cell[1])
		}
		return w.setEdited(book, session.say)
	})
}
