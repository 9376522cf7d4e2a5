package workspace

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/timetable"
)

// Paths are all that a workspace may touch. Any may be empty, and the Timetable need not exist yet.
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
// A plan may have faults, unless there is a timetable to read with it. The caller closes the workspace.
func Open(ctx context.Context, paths Paths) (*Workspace, error) {
	extension := strings.ToLower(filepath.Ext(paths.Timetable))
	if paths.Timetable != "" && extension != ".csv" && extension != ".xlsx" {
		return nil, fmt.Errorf("cannot keep a timetable in %s; give a name that ends in .csv or .xlsx", paths.Timetable)
	}
	paths.sweep()
	ws := &Workspace{ctx: ctx, disk: disk{Paths: paths}, drafts: newDraftStore(paths)}
	planErr := ws.openPlan()
	tableErr := ws.openTable()

	// A draft makes up for files that have gone, or that a crash has left half saved.
	restored := ws.recover()
	if planErr != nil && !restored.plan {
		return nil, errors.Join(planErr, ws.Close())
	}
	if tableErr != nil && !restored.table {
		return nil, errors.Join(tableErr, ws.Close())
	}
	return ws, nil
}

// Close leaves any unsaved work for the next workspace on the same files.
func (ws *Workspace) Close() error {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	ws.endRun()
	return ws.drafts.release()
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

func (ws *Workspace) openPlan() error {
	if ws.disk.Plan == "" {
		return nil
	}
	ws.name = filepath.Base(atomicfile.Target(ws.disk.Plan))
	ws.disk.planWatch.mayHaveChanged(ws.disk.Plan)
	ws.disk.book = &planbook.Book{}
	book, err := planbook.Open(ws.disk.Plan)
	if err != nil {
		return fmt.Errorf("cannot open the plan: %w", err)
	}
	if !book.HasTables() {
		return fmt.Errorf("%s has none of a plan's tables; give a plan, or nothing to start from an example",
			ws.disk.Plan)
	}
	ws.disk.book = book
	ws.setBook(book)
	return nil
}

func (ws *Workspace) openTable() (err error) {
	if ws.disk.Timetable == "" {
		err = ws.readSharedTable()
		ws.tableVersion = 0
		return err
	}
	ws.disk.tableWatch.mayHaveChanged(ws.disk.Timetable)
	ws.disk.tableFile, err = readIfThere(ws.disk.Timetable)
	if err == nil && ws.disk.tableFile != nil {
		err = ws.readTable(ws.disk.Timetable, ws.disk.tableFile)
	}
	if err == nil && ws.table != nil {
		err = ws.readShift(ws.disk.Timetable, ws.disk.tableFile)
	}
	ws.tableVersion = 0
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
	w.setWhole(read)
	w.stale = false
	return nil
}

// planEdited reports whether the plan's file lacks some of the work.
func (ws *Workspace) planEdited() bool {
	return ws.book != ws.disk.book || (ws.disk.isShared() && ws.tableEdited())
}

func (ws *Workspace) tableEdited() bool {
	return ws.table != nil && ws.tableVersion != ws.disk.tableVersion
}

// planUnsaved is also true if the plan's file has gone.
func (ws *Workspace) planUnsaved() bool { return ws.planEdited() || ws.disk.planWatch.missing }

// tableUnsaved is also true if the timetable's file has gone. It is false if no file was named.
func (ws *Workspace) tableUnsaved() bool {
	return ws.disk.Timetable != "" && ws.table != nil && (ws.tableEdited() || ws.disk.tableWatch.missing)
}
