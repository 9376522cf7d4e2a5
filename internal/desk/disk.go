package desk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/table"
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
	content, err := table.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return content, err
}

func (w *work) readTable(file []byte) error {
	if w.plan == nil {
		return fmt.Errorf("its plan must be mended first: %w", w.faults)
	}
	read, err := timetable.Read(w.plan, bytes.NewReader(file))
	if err == nil {
		w.setTable(read)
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
