package planbook

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

// A sheetPatch leads from a sheet of a workbook as it was read to the sheet as it is now.
type sheetPatch struct {
	name   string
	read   Sheet
	now    *Sheet
	checks columnChecks
}

// patch writes the workbook that was read, with only the cells that have changed.
// Its formats, comments and formulas stay.
func (b *Book) patch(w io.Writer) error {
	var patches []sheetPatch
	for i := range b.Sheets {
		s := &b.Sheets[i]
		if read, unchanged := b.asRead(s); !unchanged {
			patches = append(patches, sheetPatch{name: s.Name, read: read, now: s})
		}
	}
	if patches == nil {
		_, err := w.Write(b.Workbook)
		return err
	}
	return patchWorkbook(w, b.Workbook, func(*excelize.File) []sheetPatch { return patches })
}

// patchAlone is patch for a folder's table that is a workbook of its own.
func (b *Book) patchAlone(w io.Writer, s *Sheet) error {
	return patchWorkbook(w, b.Folder[s.Name], func(file *excelize.File) []sheetPatch {
		names := file.GetSheetList()
		at := slices.IndexFunc(names, func(name string) bool { return planfiles.TableIn(name) == s.Table })
		read, _ := b.asRead(s)
		return []sheetPatch{{name: names[max(at, 0)], read: read, now: s}}
	})
}

func patchWorkbook(w io.Writer, data []byte, patchesFor func(*excelize.File) []sheetPatch) (err error) {
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: table.MaxUnzippedBytes})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	patches := patchesFor(file)

	// Moving one row makes excelize parse every sheet, so all that is changed as text comes first.
	if err := anchorListsOnHeaders(file); err != nil {
		return err
	}
	for i := range patches {
		if err := patches[i].prepare(file); err != nil {
			return err
		}
	}
	for _, patch := range patches {
		if err := errors.Join(patch.moveRows(file), patch.setCells(file)); err != nil {
			return err
		}
	}
	// The saved results of formulas may now be stale.
	if err := file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}); err != nil {
		return err
	}
	return file.Write(w)
}

func (p *sheetPatch) prepare(file *excelize.File) (err error) {
	rows := rowMapOf(p.read, p.now)
	header := p.read.Header() + 1
	if rows(header+1) != rows(header)+1 {
		p.checks, err = stretchOverHeader(file, p.name, header)
	}
	return errors.Join(err, moveComments(file, p.name, rows))
}

func (p *sheetPatch) moveRows(file *excelize.File) error {
	_, err := file.NewSheet(p.name)
	errs := []error{err}
	rows := rowMapOf(p.read, p.now)
	lastKept := 0
	for was := len(p.read.Rows); was > 0; was-- {
		if rows(was) == 0 {
			errs = append(errs, file.RemoveRow(p.name, was))
		}
		lastKept = max(lastKept, rows(was))
	}
	for r, row := range p.now.Rows[:lastKept] {
		if row.Was == 0 {
			errs = append(errs, file.InsertRows(p.name, r+1, 1))
		}
	}
	return errors.Join(append(errs, p.checks.takeOffHeader(file, rows(p.read.Header()+1)))...)
}

func (p *sheetPatch) setCells(file *excelize.File) error {
	var errs []error
	kinds := p.now.kinds()
	for r, row := range p.now.Rows {
		var old Row
		if row.Was > 0 {
			old = p.read.Rows[row.Was-1]
		}
		for c := range max(len(row.Cells), len(old.Cells)) {
			if row.Cell(c) == old.Cell(c) {
				continue
			}
			at, _ := excelize.CoordinatesToCellName(c+1, r+1) // a wrong one fails below
			if formula, _ := file.GetCellFormula(p.name, at); formula == "" || !row.IsTotal() {
				errs = append(errs, setCell(file, p.name, at, row.Cell(c), kinds(r, c)))
			}
		}
	}
	return errors.Join(errs...)
}

// IsTotal reports whether a row sums those above it.
func (r Row) IsTotal() bool { return slices.ContainsFunc(r.Cells, table.IsTotal) }

// kinds returns what describes each cell of a sheet. Above the first row of data that is nothing.
func (s *Sheet) kinds() func(row, column int) Column {
	if len(s.Rows) == 0 {
		return func(int, int) Column { return Column{} }
	}
	described := TableNamed(s.Table)
	header := s.Header()
	columns := make([]Column, len(s.Rows[header].Cells))
	key := -1
	for c, cell := range s.Rows[header].Cells {
		columns[c] = described.Column(cell)
		if columns[c].Name == "key" {
			key = c
		}
	}
	return func(row, column int) Column {
		switch {
		case row <= header || column >= len(columns):
			return Column{}
		case columns[column].Name == "value":
			return Setting(s.Rows[row].Cell(key))
		}
		return columns[column]
	}
}

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

func setCell(file *excelize.File, sheet, at, text string, kind Column) error {
	if text == "" || (kind.IsNumber() && plainNumber.MatchString(text)) {
		return file.SetCellDefault(sheet, at, text)
	}
	return file.SetCellStr(sheet, at, table.EscapeCell(text))
}
