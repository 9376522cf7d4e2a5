package desk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/table"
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
	book                  *planbook.Book
	tableFile             []byte
	tableVersion          int
	planWatch, tableWatch watch
}

// Open reads the files, and then takes up any work on them that was never saved. Searches end with ctx.
// A plan may have faults, unless there is a timetable to read with it. The caller closes the desk.
func Open(ctx context.Context, paths Paths) (*Desk, error) {
	extension := strings.ToLower(filepath.Ext(paths.Timetable))
	if paths.Timetable != "" && extension != ".csv" && extension != ".xlsx" {
		return nil, fmt.Errorf("cannot keep a timetable in %s; give a name that ends in .csv or .xlsx", paths.Timetable)
	}
	paths.sweep()
	d := &Desk{ctx: ctx, disk: disk{Paths: paths}, drafts: newDraftStore(paths)}
	planErr := d.openPlan()
	tableErr := d.openTable()

	// A draft makes up for files that have gone, or that a crash has left half saved.
	restored := d.recover()
	if planErr != nil && !restored.plan {
		return nil, errors.Join(planErr, d.Close())
	}
	if tableErr != nil && !restored.table {
		return nil, errors.Join(tableErr, d.Close())
	}
	return d, nil
}

// Close leaves any unsaved work for the next desk on the same files.
func (d *Desk) Close() error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.drafts.release()
}

// sweep removes what a crash during Save has left.
func (p Paths) sweep() {
	for _, path := range []string{p.Plan, p.Timetable} {
		if path != "" {
			atomicfile.Sweep(filepath.Dir(atomicfile.Target(path)))
		}
	}
	atomicfile.Sweep(p.Plan)
	atomicfile.Sweep(p.Drafts)
}

func (d *Desk) openPlan() error {
	if d.disk.Plan == "" {
		return nil
	}
	d.name = filepath.Base(atomicfile.Target(d.disk.Plan))
	d.disk.planWatch.mayHaveChanged(d.disk.Plan)
	d.disk.book = &planbook.Book{}
	book, err := planbook.Open(d.disk.Plan)
	if err != nil {
		return fmt.Errorf("cannot open the plan: %w", err)
	}
	if !book.HasTables() {
		return fmt.Errorf("%s has none of a plan's tables; give a plan, or nothing to start from an example", d.disk.Plan)
	}
	d.disk.book = book
	d.setBook(book)
	return nil
}

func (d *Desk) openTable() (err error) {
	if d.disk.Timetable == "" {
		return nil
	}
	d.disk.tableWatch.mayHaveChanged(d.disk.Timetable)
	d.disk.tableFile, err = readIfThere(d.disk.Timetable)
	if err == nil && d.disk.tableFile != nil {
		err = d.readTable(d.disk.Timetable, d.disk.tableFile)
	}
	d.tableVersion = 0
	return err
}

func readIfThere(path string) ([]byte, error) {
	content, err := table.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return content, err
}

// readTable names the file in any error.
func (w *work) readTable(name string, file []byte) error {
	if w.plan == nil {
		return fmt.Errorf("cannot open %s: its plan must be mended first: %w", name, w.faults)
	}
	read, err := timetable.Read(w.plan, bytes.NewReader(file))
	if err != nil {
		faults := faultsOf(err)
		for _, fault := range faults {
			fault.File = name
		}
		return faults
	}
	w.setTable(read)
	w.stale = false
	return nil
}

func (d *Desk) planEdited() bool { return d.book != d.disk.book }

func (d *Desk) tableEdited() bool { return d.table != nil && d.tableVersion != d.disk.tableVersion }

// planUnsaved is also true if the plan's file has gone.
func (d *Desk) planUnsaved() bool { return d.planEdited() || d.disk.planWatch.missing }

// tableUnsaved is also true if the timetable's file has gone. It is false if no file was named.
func (d *Desk) tableUnsaved() bool {
	return d.disk.Timetable != "" && d.table != nil && (d.tableEdited() || d.disk.tableWatch.missing)
}
