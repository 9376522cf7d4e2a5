package planbook

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/table"
)

// patch writes the workbook that was read, with only the cells that have changed. Its formats, comments and formulas stay.
func (b *Book) patch(w io.Writer) error {
	return patchWorkbook(w, b.Workbook, func(file *excelize.File) (err error) {
		for i := range b.Sheets {
			if read, unchanged := b.asRead(&b.Sheets[i]); !unchanged {
				err = errors.Join(err, patchSheet(file, b.Sheets[i].Name, read, &b.Sheets[i]))
			}
		}
		return err
	})
}

// patchAlone is patch for a folder's table that is a workbook of its own.
func (b *Book) patchAlone(w io.Writer, s *Sheet) error {
	return patchWorkbook(w, b.Folder[s.Name], func(file *excelize.File) error {
		names := file.GetSheetList()
		read, _ := b.asRead(s)
		return patchSheet(file, names[max(slices.IndexFunc(names, func(name string) bool { return planfiles.TableIn(name) == s.Table }), 0)], read, s)
	})
}

func patchWorkbook(w io.Writer, data []byte, change func(*excelize.File) error) (err error) {
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: table.MaxUnzippedBytes})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	// The saved results of formulas may now be stale.
	if err := errors.Join(change(file), file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})); err != nil {
		return err
	}
	return file.Write(w)
}

func patchSheet(file *excelize.File, name string, read Sheet, s *Sheet) error {
	_, err := file.NewSheet(name)
	errs, kept, last := []error{err}, map[int]bool{}, -1
	for r, row := range s.Rows {
		if kept[row.Was] = true; row.Was > 0 {
			last = r
		}
	}
	for was := len(read.Rows); was > 0; was-- {
		if !kept[was] {
			errs = append(errs, file.RemoveRow(name, was))
		}
	}
	kinds := s.kinds()
	for r, row := range s.Rows {
		var old Row
		if row.Was > 0 {
			old = read.Rows[row.Was-1]
		} else if r < last {
			errs = append(errs, file.InsertRows(name, r+1, 1))
		}
		for c := range max(len(row.Cells), len(old.Cells)) {
			if row.Cell(c) == old.Cell(c) {
				continue
			}
			at, _ := excelize.CoordinatesToCellName(c+1, r+1) // a wrong one fails below
			if formula, _ := file.GetCellFormula(name, at); formula == "" || !row.IsTotal() {
				errs = append(errs, setCell(file, name, at, row.Cell(c), kinds(r, c)))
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
	described, header := TableNamed(s.Table), s.Header()
	columns, key := make([]Column, len(s.Rows[header].Cells)), -1
	for c, cell := range s.Rows[header].Cells {
		if columns[c] = described.Column(cell); columns[c].Name == "key" {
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
	if text == "" || kind.IsNumber() && plainNumber.MatchString(text) {
		return file.SetCellDefault(sheet, at, text)
	}
	return file.SetCellStr(sheet, at, table.EscapeCell(text))
}
