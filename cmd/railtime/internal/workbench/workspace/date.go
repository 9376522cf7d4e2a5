package workspace

import (
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// While one date of a period is open, the work's table is that date, and its period holds all the dates.
// An edit of the date goes into the period. A rescheduling does not, since it is no part of the plan for the year.

// whole returns the timetable that a file holds.
func (w *work) whole() *timetable.Timetable {
	if w.period != nil {
		return w.period
	}
	return w.table
}

// setWhole takes another timetable, and opens the same date in it if it can.
func (w *work) setWhole(whole *timetable.Timetable) {
	date := w.date
	w.period = nil
	w.date = 0
	w.table = nil
	w.setTable(whole)
	if date != 0 && whole.IsDated() {
		_ = w.openDate(date) // the usual week stays on show
	}
}

func (w *work) openDate(date plan.Date) error {
	whole := w.whole()
	view, day, err := whole.Around(date)
	if err != nil {
		return err
	}
	if day != 0 {
		view = view.On(day)
	}
	w.period = whole
	w.date = date
	w.table = view
	return nil
}

// keepPeriod is called before a table takes the place of the one on show.
func (w *work) keepPeriod(table *timetable.Timetable) {
	switch {
	case table.Rescheduled && w.period == nil && w.table.IsDated():
		w.period = w.table
	case !table.Rescheduled && w.date != 0:
		w.period = w.period.WithDate(w.date, table.Trains)
	}
}

// onPlan puts the timetable on another plan, if it fits.
func (w *work) onPlan(p *plan.Plan) (fits bool) {
	whole := *w.whole()
	whole.Plan = p
	if whole.Validate() != nil {
		return false
	}
	late := w.table
	hadPeriod := w.period != nil
	date := w.date
	w.table = &whole
	w.period = nil
	w.date = 0
	switch {
	case hadPeriod && late.Rescheduled:
		w.showRescheduled(late, date)
	case date != 0 && whole.IsDated():
		_ = w.openDate(date) // the usual week stays on show
	}
	return true
}

// showRescheduled puts a rescheduled day on show over the period. A date of 0 is the usual week.
func (w *work) showRescheduled(late *timetable.Timetable, date plan.Date) {
	whole := w.whole()
	own := *late
	own.Plan = whole.Plan
	view := own.Usual()
	if date != 0 {
		view, _, _ = own.Around(date)
	}
	if view != nil && view.Validate() == nil {
		w.period = whole
		w.date = date
		w.table = view
	}
}

// withDaysAround makes the open date's neighbours trains of the timetable again, so that they can be rescheduled too.
func withDaysAround(table *timetable.Timetable) *timetable.Timetable {
	week := *table.Usual()
	week.Trains = slices.Concat(table.Trains, table.Neighbours)
	week.Neighbours = nil
	return &week
}

// OpenDate shows one date of the period, or the usual week if the date is 0.
func (session Session) OpenDate(date plan.Date) error {
	return session.act(func(ws *Workspace) error {
		w := ws.work
		if err := w.needTable(session.say); err != nil {
			return err
		}
		wasRescheduled := w.table.Rescheduled && w.period != nil
		w.table = w.whole()
		w.period = nil
		w.date = 0
		w.moved = nil
		if date != 0 {
			if err := w.openDate(date); err != nil {
				return err
			}
		}
		ws.scene++
		if !wasRescheduled {
			ws.show(w, nil)
			return nil
		}
		w.setWhole(w.whole())
		ws.commit(w, func(say words.Printer) []string {
			return []string{say.T("The rescheduled day is closed. Undo brings it back.")}
		})
		return nil
	})
}

// against returns the timetable that the one on show is drawn over, or nil. A date is drawn over its usual day.
func (w *work) against() *timetable.Timetable {
	if w.date == 0 || w.table.Rescheduled {
		if w.basis == nil {
			return nil
		}
		return w.basis.table
	}
	before := w.period.Usual()
	if w.basis != nil {
		before = w.basis.table
	}
	old, err := before.OnDate(w.date)
	if err != nil {
		return nil
	}
	for i := range old.Trains {
		old.Trains[i].Day = w.table.Days()[0]
	}
	return old
}

func (w *work) needUsualWeek(say words.Printer) error {
	if w.period != nil {
		return errors.New(say.T("A pin holds on every date. Open the usual week, and pin the train there."))
	}
	return nil
}
