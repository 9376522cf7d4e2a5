package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/table"
)

// Save writes the plan as one workbook if path ends in .xlsx, and otherwise as a folder of CSV
// files. In a folder it replaces the tables of any plan already there, and leaves other files.
func (p *Plan) Save(path string) error {
	files, err := p.Files(path)
	if err != nil {
		return err
	}
	return atomicfile.Replace(files)
}

// Files returns what [Plan.Save] would write, by path, and writes nothing.
func (p *Plan) Files(path string) (map[string][]byte, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".xlsx":
		content, err := atomicfile.Render(p.WriteWorkbook)
		return atomicfile.Files{path: content}, err
	case ".csv", ".xls":
		return nil, fmt.Errorf("cannot write a plan as %s; give a folder, or a name that ends in .xlsx", path)
	}
	old, _ := os.ReadDir(path) // a folder that cannot be read fails when it is written
	files := atomicfile.Files{}
	for _, l := range layouts() {
		name, sheet := l.name+".csv", l.sheet(p)
		for _, file := range old {
			if planfiles.TableOf(file.Name()) != l.name {
				continue
			}
			if !strings.EqualFold(file.Name(), name) {
				return nil, fmt.Errorf("cannot write the plan beside %s, which holds a table too; move it, or give another folder", filepath.Join(path, file.Name()))
			}
			if name = file.Name(); sheet == nil {
				sheet = [][]cell{rowOfHeaders(l.schema.Required)} // or the old rows would be read as part of this plan
			}
		}
		if sheet != nil {
			content, err := atomicfile.Render(func(w io.Writer) error { return writeCSV(w, sheet) })
			if files[filepath.Join(path, name)] = content; err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

func writeCSV(w io.Writer, sheet [][]cell) error {
	rows := make([][]string, len(sheet))
	for i, row := range sheet {
		rows[i] = ids(row, func(c cell) string { return c.text })
	}
	return table.WriteCSV(w, rows)
}

// WriteWorkbook writes the plan as xlsx, one sheet a table.
func (p *Plan) WriteWorkbook(w io.Writer) (err error) {
	if err := cmp.Or(p.Validate(), guard.Writer(w)); err != nil {
		return err
	}
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if err := book.SetSheetName(book.GetSheetName(0), planfiles.Stations); err != nil {
		return err
	}
	for _, l := range layouts() {
		if sheet := l.sheet(p); sheet != nil {
			if err := writeSheet(book, l.name, sheet, bold); err != nil {
				return err
			}
		}
	}
	return book.Write(w)
}

func writeSheet(book *excelize.File, name string, sheet [][]cell, bold int) error {
	_, err := book.NewSheet(name)
	errs := []error{err, book.SetRowStyle(name, 1, 1, bold)}
	for c := range sheet[0] {
		column, err := excelize.ColumnNumberToName(c + 1)
		errs = append(errs, err)
		width := 6
		for r, row := range sheet {
			width = max(width, utf8.RuneCountInString(row[c].text))
			at := column + strconv.Itoa(r+1)
			if row[c].isNumber {
				errs = append(errs, book.SetCellDefault(name, at, row[c].text))
			} else if row[c].text != "" {
				errs = append(errs, book.SetCellStr(name, at, table.EscapeCell(row[c].text)))
			}
		}
		errs = append(errs, book.SetColWidth(name, column, column, float64(width+3)))
	}
	panes := &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}
	return errors.Join(append(errs, book.SetPanes(name, panes))...)
}
