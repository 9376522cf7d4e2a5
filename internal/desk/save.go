package desk

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
)

// Save replaces the files that have changed, together or not at all.
func (t Turn) Save() error {
	return t.act(func(d *Desk) error {
		if d.disk.Plan == "" {
			return errors.New(t.say.T("This plan has no file. Download it instead."))
		}
		d.follow()
		tableFile, err := readIfThere(d.disk.Timetable)
		_, missing := os.Stat(d.disk.Plan)
		if d.origin != d.disk.origin || err != nil || tableFile != nil && !bytes.Equal(tableFile, d.disk.tableFile) || missing == nil && !d.disk.book.IsAt(d.disk.Plan) {
			return errors.New(t.say.T("Nothing was saved, because another program has changed the file. Download your version, or load the file."))
		}
		if d.disk.Timetable != "" && d.misfit() {
			return d.needFit(t.say)
		}
		files, err := d.changedFiles(t.say)
		if err == nil {
			err = atomicfile.Replace(files)
		}
		if err != nil {
			return fmt.Errorf("%s (%w)", t.say.T("Nothing was saved. If the file is open in Excel, close it and save again."), err)
		}
		return d.noteSaved(files)
	})
}

func (d *Desk) changedFiles(say words.Printer) (atomicfile.Files, error) {
	book := d.book.Clone()
	for _, saved := range d.disk.book.Sheets {
		if d.book.Folder != nil && saved.Table != "" && len(saved.Rows) > 0 { // one that was undone since is emptied
			book.Need(saved.Table, saved.Rows[saved.Header()].Cells...)
		}
	}
	files, planErr := book.Files(d.disk.Plan, say)
	maps.DeleteFunc(files, func(path string, content []byte) bool {
		old, err := readIfThere(path)
		return err == nil && old != nil && (!d.planUnsaved() || bytes.Equal(old, content))
	})
	if !d.tableUnsaved() || planErr != nil {
		return files, planErr
	}
	table, err := export.Files([]string{d.disk.Timetable}, d.table, export.Options{Workbook: xlsx.Options{Language: say.Tag()}})
	maps.Copy(files, table)
	return files, err
}

// noteSaved takes what was written as the files' contents. It does not read them again, which could take in a stranger's change unseen.
func (d *Desk) noteSaved(files atomicfile.Files) (err error) {
	if file := files[d.disk.Timetable]; file != nil {
		d.disk.tableFile, d.disk.tableVersion = file, d.tableVersion
		delete(files, d.disk.Timetable)
	}
	book := d.disk.book
	if workbook := files[d.disk.Plan]; workbook != nil {
		book, err = planbook.FromWorkbook(d.name, workbook)
	} else if len(files) > 0 {
		folder := maps.Clone(book.Folder)
		for path, content := range files {
			folder[filepath.Base(path)] = content
		}
		book, err = planbook.FromFolder(folder)
	}
	w := d.work
	if err == nil {
		w.setBook(book)
		d.disk.book, w.stale = book, d.stale
	}
	d.show(w, func(say words.Printer) []string { return []string{say.T("Saved.")} })
	return cmp.Or(err, d.unkept)
}
