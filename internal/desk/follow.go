package desk

import (
	"bytes"
	"errors"
	"io/fs"

	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
)

// follow takes in a file that has changed, unless there are unsaved changes to it here.
func (d *Desk) follow() {
	planWasMissing := d.disk.planWatch.missing
	tableWasMissing := d.disk.tableWatch.missing
	version := d.version
	if d.disk.Plan != "" && d.disk.planWatch.mayHaveChanged(d.disk.Plan) {
		d.followPlan()
	}
	if d.disk.Timetable != "" && d.disk.tableWatch.mayHaveChanged(d.disk.Timetable) {
		d.followTable()
	}
	if planWasMissing != d.disk.planWatch.missing || tableWasMissing != d.disk.tableWatch.missing {
		d.version++
	}
	if d.version != version {
		d.unkept = d.keep(nil)
	}
}

// followPlan leaves a plan that cannot be read for a later look: a spreadsheet may be half way through saving it.
func (d *Desk) followPlan() {
	if d.disk.book.IsAt(d.disk.Plan) {
		return
	}
	book, err := planbook.Open(d.disk.Plan)
	if _, cannotOpen := errors.AsType[*fs.PathError](err); cannotOpen {
		d.disk.planWatch.forget()
	}
	if err != nil {
		return
	}
	edited := d.planEdited()
	d.disk.book = book
	d.disk.plan++
	d.version++
	if !edited {
		d.commit(d.withPlanFile(d.work), func(say words.Printer) []string {
			return []string{say.T("The plan's file has changed, and was read again.")}
		})
	}
}

func (d *Desk) followTable() {
	file, err := readIfThere(d.disk.Timetable)
	if err != nil {
		d.disk.tableWatch.forget()
		return
	}
	if file == nil || bytes.Equal(file, d.disk.tableFile) {
		return
	}
	edited := d.tableEdited()
	d.disk.tableFile = file
	d.disk.tableVersion = unnumbered
	d.disk.table++
	d.version++
	if edited {
		return
	}
	w := d.work
	if err := d.takeTableFile(&w); err != nil {
		d.notes = func(words.Printer) []string { return []string{err.Error()} }
		return
	}
	d.commit(w, func(say words.Printer) []string {
		return []string{say.T("The timetable's file has changed, and was read again.")}
	})
}

func (d *Desk) withPlanFile(w work) work {
	w.setBook(d.disk.book)
	w.origin.plan = d.disk.plan
	return w
}

func (d *Desk) takeTableFile(w *work) error {
	if err := w.readTable(d.disk.Timetable, d.disk.tableFile); err != nil {
		return err
	}
	w.origin.table = d.disk.table
	w.tableVersion = d.version + 1
	d.disk.tableVersion = w.tableVersion
	return nil
}

// Reload takes the files that have changed outside, in place of the work on them here. Undo brings that back.
func (t Turn) Reload() error {
	return t.change(func(w *work) error {
		d := t.desk
		if w.origin.plan != d.disk.plan {
			*w = d.withPlanFile(*w)
		}
		if w.origin.table != d.disk.table {
			return d.takeTableFile(w)
		}
		return nil
	})
}
