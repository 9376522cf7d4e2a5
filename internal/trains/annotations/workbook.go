package annotations

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains/sheets"
)

// A carrier copies from an old workbook into a fresh one. It keeps the first error.
type carrier struct {
	old, fresh *excelize.File
	// styles holds the fresh workbook's style for each of the old one's that has been needed.
	styles map[int]int
	// copied is set once anything has been, and lost once anything has found no place.
	copied, lost bool
	err          error
}

func (c *carrier) try(err error) { c.err = cmp.Or(c.err, err) }

func openWorkbook(content []byte) (*excelize.File, error) {
	return excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: table.MaxUnzippedBytes})
}

// carryInWorkbook never calls a workbook whole if another program has saved it, since any cell may have been
// coloured or written in there.
func carryInWorkbook(rail *railway.Network, old, fresh []byte) (content []byte, whole bool, err error) {
	if sheets.IsAsWritten(old) {
		return fresh, true, nil
	}
	before := readCalls(rail, old)
	after := readCalls(rail, fresh)
	if before == nil || after == nil || !table.IsWorkbook(old) {
		return fresh, len(old) == 0, nil
	}
	c := &carrier{styles: map[int]int{}}
	c.old, err = openWorkbook(old)
	if err != nil {
		return nil, false, err
	}
	defer c.old.Close()
	c.fresh, err = openWorkbook(fresh)
	if err != nil {
		return nil, false, err
	}
	defer c.fresh.Close()

	c.copyNotes(before, after)
	for _, sheet := range c.old.GetSheetList() {
		switch {
		case sheet == before.sheet:
			c.copyComments(sheet, after.sheet, placeAmongCalls(before, after))
		case c.isGrid(sheet):
			c.copyComments(sheet, sheet, c.placeInGrid(sheet))
		case sheets.IsOurs(sheet):
			c.copyComments(sheet, sheet, func(cell) (cell, bool) { return cell{}, false })
		default:
			c.copySheet(sheet)
		}
	}
	whole = !c.lost && sheets.IsSealed(old)
	if c.err != nil || !c.copied {
		return fresh, whole, c.err
	}
	written, err := c.fresh.WriteToBuffer()
	if err != nil {
		return nil, false, err
	}
	content, err = sheets.SealAnnotated(written.Bytes())
	return content, whole, err
}

// A cell counts its column and row from 1.
type cell struct{ column, row int }

func (at cell) name() string {
	name, _ := excelize.CoordinatesToCellName(at.column, at.row) // a wrong one fails where it is used
	return name
}

// copyNotes puts the columns of notes to the right of the calls.
func (c *carrier) copyNotes(before, after *callTable) {
	rows := before.rowsIn(after)
	for i, column := range before.noteColumns {
		to := len(after.header.Cells) + i + 1
		c.copyWidth(before.sheet, column+1, after.sheet, to)
		for _, from := range slices.Sorted(maps.Keys(rows)) {
			c.copyValue(before.sheet, cell{column + 1, from}, after.sheet, cell{to, rows[from]})
		}
	}
	_, whole := before.notesByRowOf(after)
	c.lost = c.lost || !whole
}

// A placer finds where a cell of an old sheet is in the fresh one.
type placer func(cell) (now cell, found bool)

func placeAmongCalls(before, after *callTable) placer {
	rows := before.rowsIn(after)
	return func(was cell) (cell, bool) {
		column := columnOf(after.header, table.NameKey(cellOf(before.header, was.column-1)))
		if note := slices.Index(before.noteColumns, was.column-1); note >= 0 {
			column = len(after.header.Cells) + note
		}
		return cell{column + 1, rows[was.row]}, column >= 0 && rows[was.row] > 0
	}
}

func (c *carrier) copyComments(from, to string, place placer) {
	comments, err := c.old.GetComments(from)
	c.try(err)
	for _, comment := range comments {
		column, row, err := excelize.CellNameToCoordinates(comment.Cell)
		c.try(err)
		at, found := place(cell{column, row})
		if !found {
			c.lost = true
			continue
		}
		comment.Cell = at.name()
		c.try(c.fresh.AddComment(to, comment))
		c.copied = true
	}
}

// copySheet takes the values, formulas, formats and comments of one of the author's own sheets.
func (c *carrier) copySheet(name string) {
	rows, err := c.old.GetRows(name, excelize.Options{RawCellValue: true})
	if err != nil { // it is a chart
		c.lost = true
		return
	}
	_, err = c.fresh.NewSheet(name)
	c.try(err)
	c.copied = true
	width := 0
	for r, row := range rows {
		width = max(width, len(row))
		for column := range row {
			at := cell{column + 1, r + 1}
			c.copyValue(name, at, name, at)
			c.copyFormula(name, at)
		}
	}
	for column := range width {
		c.copyWidth(name, column+1, name, column+1)
	}
	merged, err := c.old.GetMergeCells(name, true)
	c.try(err)
	for _, area := range merged {
		c.try(c.fresh.MergeCell(name, area.GetStartAxis(), area.GetEndAxis()))
	}
	c.copyComments(name, name, func(at cell) (cell, bool) { return at, true })
}

func (c *carrier) copyValue(fromSheet string, from cell, toSheet string, to cell) {
	value, err := c.old.GetCellValue(fromSheet, from.name(), excelize.Options{RawCellValue: true})
	c.try(err)
	if value == "" {
		return
	}
	c.copied = true
	kind, err := c.old.GetCellType(fromSheet, from.name())
	c.try(err)
	switch kind {
	case excelize.CellTypeUnset, excelize.CellTypeNumber:
		c.try(c.fresh.SetCellDefault(toSheet, to.name(), value))
	case excelize.CellTypeBool:
		c.try(c.fresh.SetCellBool(toSheet, to.name(), value == "1"))
	default:
		c.try(c.fresh.SetCellStr(toSheet, to.name(), table.EscapeCell(value)))
	}
	style, err := c.old.GetCellStyle(fromSheet, from.name())
	c.try(err)
	c.try(c.fresh.SetCellStyle(toSheet, to.name(), to.name(), c.freshStyle(style)))
}

func (c *carrier) copyFormula(sheet string, at cell) {
	formula, err := c.old.GetCellFormula(sheet, at.name())
	c.try(err)
	if formula != "" {
		c.try(c.fresh.SetCellFormula(sheet, at.name(), formula))
		c.try(c.fresh.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	}
}

func (c *carrier) freshStyle(old int) int {
	if _, known := c.styles[old]; !known && old != 0 {
		style, err := c.old.GetStyle(old)
		c.try(err)
		c.styles[old], err = c.fresh.NewStyle(style)
		c.try(err)
	}
	return c.styles[old]
}

func (c *carrier) copyWidth(fromSheet string, from int, toSheet string, to int) {
	fromName, fromErr := excelize.ColumnNumberToName(from)
	toName, toErr := excelize.ColumnNumberToName(to)
	width, err := c.old.GetColWidth(fromSheet, fromName)
	c.try(errors.Join(fromErr, toErr, err, c.fresh.SetColWidth(toSheet, toName, toName, width)))
}
