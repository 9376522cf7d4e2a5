// Package workspace is a planner's work in progress: a plan as it is typed, its timetable, and the way back to each
// earlier state of both. It knows nothing of HTTP, and is safe for concurrent use.
package workspace

import (
	"context"
	"errors"
	"sync"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const mostUndone = 200

// work is one state of the workspace. What it points to never changes, so states share it.
type work struct {
	name   string
	book   *planbook.Book
	plan   *plan.Plan // nil while the book has faults
	faults plan.InputErrors

	table *timetable.Timetable
	// period is set while the table is only one date of it, or its usual week rescheduled. Then date is 0.
	period *timetable.Timetable
	date   plan.Date
	// tableBook holds the table's plan. It lags behind book while the table does not fit that.
	tableBook *planbook.Book
	// tableVersion tells whether the trains have changed since they were saved.
	tableVersion int
	// stale is set if the plan has changed since the table was made.
	stale bool
	// origin says which contents of the files this work descends from.
	origin origin

	// madeFor has the plan from before the changes that have made the table stale.
	madeFor  *variant
	variants []*variant
	// basis is what the table is shown against, or nil. reasons are those of the revisions since, the latest first.
	basis   *variant
	reasons []timetable.Amendment
	// moved is set while the table's last change is a move by hand.
	moved *move
	// shift is nil until the table has been on the dispatcher's desk.
	shift *shift
	// feed is the import that the work started from, or nil.
	feed *gtfs.Imported
}

// notes are what the last action had to say, in any language.
type notes func(words.Printer) []string

// A Workspace holds the work, and the files that it came from.
type Workspace struct {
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
	lesson         *lesson
	// run is the model railway that the panel shows in place of a lesson, or nil.
	run *liveRun
}

// A Session is the right to act on the workspace as someone last saw it.
type Session struct {
	workspace *Workspace
	seen      int
	say       words.Printer
}

// At returns the turn of someone who has seen a version.
func (ws *Workspace) At(version int, say words.Printer) Session { return Session{ws, version, say} }

// act runs an action under the lock, unless the workspace has moved on.
func (session Session) act(action func(ws *Workspace) error) error {
	ws := session.workspace
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	switch {
	case ws.job != nil:
		return errors.New(session.say.T("A search is running. Wait for it, or stop it."))
	case session.seen != ws.version:
		return errors.New(session.say.T("The work has just changed elsewhere. Look at it, and try again."))
	}
	return action(ws)
}

// change makes the work that an edit returns the current one.
func (session Session) change(edit func(w *work) error) error {
	return session.act(func(ws *Workspace) error {
		w := ws.work
		err := edit(&w)
		if err == nil {
			ws.commit(w, nil)
		}
		return err
	})
}

func (ws *Workspace) commit(w work, said notes) {
	if w.tableVersion == unnumbered {
		w.tableVersion = ws.version + 1
	}
	if ws.book != nil {
		ws.done = append(ws.done[max(len(ws.done)-mostUndone+1, 0):], ws.work)
		ws.undone = nil
	}
	ws.show(w, said)
}

func (ws *Workspace) show(w work, said notes) {
	ws.work = w
	ws.notes = said
	ws.proposal = nil
	ws.version++
	ws.unkept = ws.keep(nil)
}

// Undo goes back one change, or drops the answers that are on show.
func (session Session) Undo() error {
	return session.act(func(ws *Workspace) error {
		if ws.proposal != nil {
			ws.dismiss()
			return nil
		}
		return ws.step(&ws.done, &ws.undone)
	})
}

// Redo takes back an Undo.
func (session Session) Redo() error {
	return session.act(func(ws *Workspace) error { return ws.step(&ws.undone, &ws.done) })
}

func (ws *Workspace) step(from, to *[]work) error {
	if last := len(*from) - 1; last >= 0 {
		w := (*from)[last]
		*from, *to = (*from)[:last], append(*to, ws.work)
		ws.show(w, nil)
	}
	return nil
}

// setBook reads the plan, and puts the timetable on it if it fits.
func (w *work) setBook(book *planbook.Book) {
	var err error
	if w.table != nil && !w.stale {
		w.madeFor = &variant{book: w.tableBook, table: w.whole()}
	}
	w.book = book
	w.stale = w.table != nil
	w.plan, err = plan.ReadFS(book.FS())
	w.faults = faultsOf(err)
	if w.table != nil && w.plan != nil && w.onPlan(w.plan) {
		w.tableBook = book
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
	w.keepPeriod(table)
	w.table = table
	w.tableVersion = unnumbered
	w.moved = nil
	if !table.Rescheduled && w.shift != nil { // the orders and the clock were of another timetable
		w.shift = &shift{Log: w.shift.Log}
	}
	if !w.stale {
		w.madeFor = nil
	}
	if table.Plan == w.plan {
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
