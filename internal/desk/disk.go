package desk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/timetable"
)

// Paths are all that a desk may touch. Any may be empty, and the Timetable need not exist yet.
type Paths struct {
	Plan, Timetable string
	// Drafts is a folder in which unsaved work is kept.
	Drafts string
}

// An origin counts the times that another program has changed each file. Work may be saved only over its own origin.
type origin struct{ plan, table int }

// disk is the files, as they were last read or written.
type disk struct {
	Paths
	origin
	book         *planbook.Book
	tableFile    []byte
	tableVersion int
	draft        string
}

// Open reads the files, and then takes up any work on them that was never saved. Searches end with ctx.
// A plan may have faults, unless there is a timetable to read with it.
func Open(ctx context.Context, paths Paths) (d *Desk, err error) {
	d = &Desk{ctx: ctx, disk: disk{Paths: paths}}
	if paths.Plan != "" {
		if d.disk.book, err = planbook.Open(paths.Plan); err != nil {
			return nil, fmt.Errorf("cannot open the plan: %w", err)
		}
		d.name = filepath.Base(atomicfile.Target(paths.Plan))
		if d.setBook(d.disk.book); !slices.ContainsFunc(d.book.Sheets, func(s planbook.Sheet) bool { return s.Table != "" }) {
			return nil, fmt.Errorf("%s has none of a plan's tables; give a plan, or nothing to start from an example", paths.Plan)
		}
	}
	if paths.Timetable != "" {
		if !slices.Contains([]string{".csv", ".xlsx"}, strings.ToLower(filepath.Ext(paths.Timetable))) {
			return nil, fmt.Errorf("cannot keep a timetable in %s; give a name that ends in .csv or .xlsx", paths.Timetable)
		}
		if d.disk.tableFile, err = readIfThere(paths.Timetable); err == nil && d.disk.tableFile != nil {
			err = d.readTable(d.disk.tableFile)
		}
		if d.tableVersion = 0; err != nil {
			return nil, fmt.Errorf("cannot open %s: %w", paths.Timetable, err)
		}
	}
	d.recover()
	return d, nil
}

func readIfThere(path string) ([]byte, error) {
	content, err := planbook.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return content, err
}

func (w *work) readTable(file []byte) error {
	if w.plan == nil {
		return fmt.Errorf("its plan must be mended first: %w", w.faults)
	}
	table, err := timetable.Read(w.plan, bytes.NewReader(file))
	if err == nil {
		w.setTable(table)
		w.stale = false
	}
	return err
}

func (d *Desk) planUnsaved() bool { return d.book != d.disk.book }

func (d *Desk) tableUnsaved() bool {
	return d.disk.Timetable != "" && d.table != nil && d.tableVersion != d.disk.tableVersion
}

// follow takes in a file that has changed, unless there are unsaved changes to it here.
// One that cannot be read is left for the next look: a spreadsheet may be half way through saving it.
func (d *Desk) follow() {
	if d.disk.Plan != "" && !d.disk.book.IsAt(d.disk.Plan) {
		if book, err := planbook.Open(d.disk.Plan); err == nil {
			unsaved := d.planUnsaved()
			d.disk.book, d.disk.plan, d.version = book, d.disk.plan+1, d.version+1
			if !unsaved {
				d.commit(d.withPlanFile(d.work), func(say words.Printer) []string {
					return []string{say.T("The plan's file has changed, and was read again.")}
				})
			}
		}
	}
	if file, err := readIfThere(d.disk.Timetable); err == nil && file != nil && !bytes.Equal(file, d.disk.tableFile) {
		unsaved, w := d.tableUnsaved(), d.work
		d.disk.tableFile, d.disk.table, d.disk.tableVersion, d.version = file, d.disk.table+1, unnumbered, d.version+1
		if !unsaved && d.takeTableFile(&w) == nil {
			d.commit(w, func(say words.Printer) []string {
				return []string{say.T("The timetable's file has changed, and was read again.")}
			})
		}
	}
}

func (d *Desk) withPlanFile(w work) work {
	w.setBook(d.disk.book)
	w.origin.plan = d.disk.plan
	return w
}

func (d *Desk) takeTableFile(w *work) error {
	err := w.readTable(d.disk.tableFile)
	if err == nil {
		w.origin.table, w.tableVersion, d.disk.tableVersion = d.disk.table, d.version+1, d.version+1
	}
	return err
}

// Reload takes the files that have changed outside, in place of the work on them here. Undo brings that back.
func (t Turn) Reload() error {
	return t.change(func(w *work) error {
		if d := t.desk; w.origin.plan != d.disk.plan {
			*w = d.withPlanFile(*w)
		}
		if w.origin.table != t.desk.disk.table {
			return t.desk.takeTableFile(w)
		}
		return nil
	})
}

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
