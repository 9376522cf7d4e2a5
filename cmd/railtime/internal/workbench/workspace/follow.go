package workspace

import (
	"bytes"
	"errors"
	"io/fs"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/text/words"
)

// follow takes in a file that has changed, unless there are unsaved changes to it here.
func (ws *Workspace) follow() {
	planWasMissing := ws.disk.planWatch.missing
	tableWasMissing := ws.disk.tableWatch.missing
	version := ws.version
	if ws.disk.Plan != "" && ws.disk.planWatch.mayHaveChanged(ws.disk.Plan) {
		ws.followPlan()
	}
	if ws.disk.Timetable != "" && ws.disk.tableWatch.mayHaveChanged(ws.disk.Timetable) {
		ws.followTable()
	}
	if planWasMissing != ws.disk.planWatch.missing || tableWasMissing != ws.disk.tableWatch.missing {
		ws.version++
	}
	if ws.version != version {
		ws.unkept = ws.keep(nil)
	}
}

// followPlan leaves a plan that cannot be read for a later look: a spreadsheet may be half way through saving it.
func (ws *Workspace) followPlan() {
	if ws.disk.book.IsAt(ws.disk.Plan) {
		return
	}
	book, err := planbook.Open(ws.disk.Plan)
	if _, cannotOpen := errors.AsType[*fs.PathError](err); cannotOpen {
		ws.disk.planWatch.forget()
	}
	if err != nil {
		return
	}
	edited := ws.planEdited()
	ws.disk.book = book
	ws.disk.plan++
	ws.version++
	if !edited {
		ws.commit(ws.withPlanFile(ws.work), func(say words.Printer) []string {
			return []string{say.T("The plan's file has changed, and was read again.")}
		})
	}
}

func (ws *Workspace) followTable() {
	file, err := readIfThere(ws.disk.Timetable)
	if err != nil {
		ws.disk.tableWatch.forget()
		return
	}
	if file == nil || bytes.Equal(file, ws.disk.tableFile) {
		return
	}
	edited := ws.tableEdited()
	ws.disk.tableFile = file
	ws.disk.tableVersion = unnumbered
	ws.disk.table++
	ws.version++
	if edited {
		return
	}
	w := ws.work
	if err := ws.takeTableFile(&w); err != nil {
		ws.notes = func(words.Printer) []string { return []string{err.Error()} }
		return
	}
	ws.commit(w, func(say words.Printer) []string {
		return []string{say.T("The timetable's file has changed, and was read again.")}
	})
}

func (ws *Workspace) withPlanFile(w work) work {
	w.setBook(ws.disk.book)
	w.origin.plan = ws.disk.plan
	// A timetable there that cannot be read leaves the one on show, which is then marked as out of date.
	if ws.disk.isShared() && w.readSharedTable() == nil {
		w.tableVersion = ws.version + 1
		ws.disk.tableVersion = w.tableVersion
	}
	return w
}

func (ws *Workspace) takeTableFile(w *work) error {
	if err := w.readTable(ws.disk.Timetable, ws.disk.tableFile); err != nil {
		return err
	}
	w.origin.table = ws.disk.table
	w.tableVersion = ws.version + 1
	ws.disk.tableVersion = w.tableVersion
	return nil
}

// Reload takes the files that have changed outside, in place of the work on them here. Undo brings that back.
func (session Session) Reload() error {
	return session.change(func(w *work) error {
		ws := session.workspace
		if w.origin.plan != ws.disk.plan {
			*w = ws.withPlanFile(*w)
		}
		if w.origin.table != ws.disk.table {
			return ws.takeTableFile(w)
		}
		return nil
	})
}
