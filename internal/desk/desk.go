// Package desk is a planner's work in progress: a plan as it is typed, its timetable, and the way back to each
// earlier state of both. It knows nothing of HTTP, and is safe for concurrent use.
package desk

import (
	"context"
	"errors"
	"sync"

	"github.com/railtime/railtime/internal/planbook"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const mostUndone = 200

// work is one state of the desk. What it points to never changes, so states share it.
type work struct {
	name   string
	book   *planbook.Book
	plan   *plan.Plan // nil while the book has faults
	faults plan.InputErrors

	table *timetable.Timetable
	// tableBook holds the table's plan. It lags behind book while the table does not fit that.
	tableBook *planbook.Book
	// tableVersion tells whether the trains have changed since they were saved.
	tableVersion int
	// stale is set if the plan has changed since the table was made.
	stale bool
	// origin says which contents of the files this work descends from.
	origin origin
}

// notes are what the last action had to say, in any language.
type notes func(words.Printer) []string

// A Desk holds the work, and the files that it came from.
type Desk struct {
	mutex sync.Mutex
	ctx   context.Context
	work
	undone, done []work
	disk         disk
	drafts       *draftStore
	// version counts every change, and scene those after which the graph should open afresh.
	version, scene int
	notes          notes
	unkept         error
	job            *job
	proposal       *proposal
}

// A Turn is the right to act on the desk as someone last saw it.
type Turn struct {
	desk *Desk
	seen int
	say  words.Printer
}

// At returns the turn of someone who has seen a version.
func (d *Desk) At(version int, say words.Printer) Turn { return Turn{d, version, say} }

// act runs an action under the lock, unless the desk has moved on.
func (t Turn) act(action func(d *Desk) error) error {
	d := t.desk
	d.mutex.Lock()
	defer d.mutex.Unlock()
	switch {
	case d.job != nil:
		return errors.New(t.say.T("A search is running. Wait for it, or stop it."))
	case t.seen != d.version:
		return errors.New(t.say.T("The work has just changed elsewhere. Look at it, and try again."))
	}
	return action(d)
}

// change makes the work that an edit returns the current one.
func (t Turn) change(edit func(w *work) error) error {
	return t.act(func(d *Desk) error {
		w := d.work
		err := edit(&w)
		if err == nil {
			d.commit(w, nil)
		}
		return err
	})
}

func (d *Desk) commit(w work, said notes) {
	if w.tableVersion == unnumbered {
		w.tableVersion = d.version + 1
	}
	if d.book != nil {
		d.done, d.undone = append(d.done[max(len(d.done)-mostUndone+1, 0):], d.work), nil
	}
	d.show(w, said)
}

func (d *Desk) show(w work, said notes) {
	d.work, d.notes, d.proposal = w, said, nil
	d.version++
	d.unkept = d.keep(nil)
}

// Undo goes back one change, or drops the answers that are on show.
func (t Turn) Undo() error {
	return t.act(func(d *Desk) error {
		if d.proposal != nil {
			d.dismiss()
			return nil
		}
		return d.step(&d.done, &d.undone)
	})
}

// Redo takes back an Undo.
func (t Turn) Redo() error { return t.act(func(d *Desk) error { return d.step(&d.undone, &d.done) }) }

func (d *Desk) step(from, to *[]work) error {
	if last := len(*from) - 1; last >= 0 {
		w := (*from)[last]
		*from, *to = (*from)[:last], append(*to, d.work)
		d.show(w, nil)
	}
	return nil
}

// setBook reads the plan, and puts the timetable on it if it fits.
func (w *work) setBook(book *planbook.Book) {
	var err error
	w.book, w.stale = book, w.table != nil
	w.plan, err = plan.ReadFS(book.FS())
	if w.faults = faultsOf(err); w.table != nil && w.plan != nil {
		table := *w.table
		if table.Plan = w.plan; table.Validate() == nil {
			w.table, w.tableBook = &table, book
		}
	}
}

func faultsOf(err error) plan.InputErrors {
	faults, isInput := errors.AsType[plan.InputErrors](err)
	if err != nil && !isInput {
		return plan.InputErrors{{Message: err.Error()}}
	}
	return faults
}

// unnumbered marks a table whose version is that of the commit to come.
const unnumbered = -1

func (w *work) setTable(table *timetable.Timetable) {
	if w.table, w.tableVersion = table, unnumbered; table.Plan == w.plan {
		w.tableBook = w.book
	}
}

func (w *work) misfit() bool { return w.table != nil && w.tableBook != w.book }

func (w *work) needPlan(say words.Printer) error {
	if w.plan == nil {
		return errors.New(say.T("The plan has errors. Mend the marked cells first."))
	}
	return nil
}

func (w *work) needTable(say words.Printer) error {
	if w.table == nil {
		return errors.New(say.T("There is no timetable yet. Generate one."))
	}
	return nil
}

func (w *work) needFit(say words.Printer) error {
	if w.misfit() {
		return errors.New(say.T("The timetable does not fit the plan as it now is. Generate again, or undo."))
	}
	return w.needTable(say)
}
