package plan

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/text/words"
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
	hadElements := slices.ContainsFunc(old, func(file os.DirEntry) bool {
		return planfiles.TableOf(file.Name()) == planfiles.Elements
	})
	for _, l := range layouts() {
		if isTrackworkTable(l.name) && !p.hasTrackwork() && !hadElements {
			continue // a file of that name is the author's own
		}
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

// WriteWorkbook writes the plan as xlsx: a guide, and then a sheet for each table, with notes, drop-downs and range checks.
func (p *Plan) WriteWorkbook(w io.Writer) error {
	if err := cmp.Or(p.Validate(), guard.Writer(w)); err != nil {
		return err
	}
	var sheets []planbook.Sheet
	for _, l := range layouts() {
		sheet := planbook.Sheet{Name: l.name, Table: l.name}
		for _, row := range l.sheet(p) {
			sheet.Rows = append(sheet.Rows, planbook.Row{Cells: ids(row, func(c cell) string { return c.text })})
		}
		if sheet.Rows != nil {
			sheets = append(sheets, sheet)
		}
	}
	return planbook.Teach(w, sheets, words.Printer{})
}
