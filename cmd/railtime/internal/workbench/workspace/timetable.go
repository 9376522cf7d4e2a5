package workspace

import (
	"cmp"
	"context"
	"errors"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// editPlan carries a change of the timetable's plan over to the book.
func (session Session) editPlan(edit planEdit) error {
	return session.change(func(w *work) error { return w.editPlan(edit, session.say) })
}

type planEdit func(*timetable.Timetable) (*plan.Plan, error)

func (w *work) editPlan(edit planEdit, say words.Printer) error {
	if err := w.needFit(say); err != nil {
		return err
	}
	edited, err := edit(w.whole())
	if err == nil {
		err = edited.Validate()
	}
	if err != nil {
		return err
	}
	book, err := planedit.Revise(w.book, edited)
	if err == nil {
		w.setBook(book)
	}
	return err
}

// Remedy changes the plan as one of the cuts advises.
func (session Session) Remedy(cut int) error {
	return session.editPlan(func(table *timetable.Timetable) (*plan.Plan, error) {
		if cut < 0 || cut >= len(table.Cuts) {
			return nil, errors.New("there is no such cut; choose one from the list")
		}
		return table.Cuts[cut].Remedy.Apply(table.Plan)
	})
}

// Pin books a train at its times.
func (session Session) Pin(train int) error {
	pin := func(table *timetable.Timetable) (*plan.Plan, error) { return editing.Pinned(table, train) }
	return session.change(func(w *work) error {
		if err := w.needUsualWeek(session.say); err != nil {
			return err
		}
		return w.editPlan(pin, session.say)
	})
}

type tableEdit func(*timetable.Timetable) (*timetable.Timetable, error)

func (session Session) editTable(edit tableEdit) error {
	return session.change(func(w *work) error { return w.editTable(edit, session.say) })
}

func (w *work) editTable(edit tableEdit, say words.Printer) error {
	if err := w.needTable(say); err != nil {
		return err
	}
	edited, err := edit(w.table)
	if err == nil {
		err = edited.Validate()
	}
	if err == nil {
		w.setTable(edited)
	}
	return err
}

// Move shifts a train, or its times from one on.
func (session Session) Move(m editing.Move) error {
	return session.change(func(w *work) error {
		if err := w.needTable(session.say); err != nil {
			return err
		}
		moved := &move{train: m.Train, before: w.asMade()}
		if w.moved != nil {
			moved.before = w.moved.before
		}
		err := w.editTable(func(table *timetable.Timetable) (*timetable.Timetable, error) {
			return editing.Moved(table, m)
		}, session.say)
		w.moved = moved
		return err
	})
}

// A Preview is what a move would lead to.
type Preview struct {
	ShiftsS   []int          `json:"shifts_s"` // of each of the train's times
	Conflicts []drawing.Mark `json:"conflicts"`
}

// Preview changes nothing.
func (session Session) Preview(m editing.Move) (*Preview, error) {
	table := session.workspace.current().table
	moved, err := editing.Moved(table, m)
	if err != nil {
		return nil, err
	}
	marks, err := drawing.ConflictMarks(moved.Usual(), drawing.Options{Language: session.say.Tag()})
	return &Preview{editing.Shifts(table.Trains[m.Train], moved.Trains[m.Train]), marks}, err
}

// A TrackChoice puts one of a train's calls on a track.
type TrackChoice struct {
	Train int `json:"train"`
	Call  int `json:"call"`
	Track int `json:"track"`
}

// SetTrack changes a call's track.
func (session Session) SetTrack(c TrackChoice) error {
	return session.editTable(func(table *timetable.Timetable) (*timetable.Timetable, error) {
		return editing.OnTrack(table, c.Train, c.Call, c.Track)
	})
}

// Delete takes a train out.
func (session Session) Delete(train int) error {
	return session.editTable(func(table *timetable.Timetable) (*timetable.Timetable, error) {
		return editing.Without(table, train)
	})
}

// An Extra is a train to find a path for, which leaves between two times as they were typed.
type Extra struct {
	Pattern   string         `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Day       plan.Day       `json:"day"`
	From      string         `json:"from"`
	Until     string         `json:"until"`
}

// Add finds a free path for one more train.
func (session Session) Add(e Extra) error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		between, err := plan.ParseWindow(e.From + "-" + e.Until)
		if err := cmp.Or(w.needTable(session.say), err); err != nil {
			return nil, err
		}
		added, err := timetable.Insert(ctx, w.table, timetable.Extra{
			Pattern: e.Pattern, Direction: e.Direction, Between: between, Day: e.Day,
		})
		return func(ws *Workspace) {
			w.setTable(added.Timetable)
			ws.commit(w, func(say words.Printer) []string {
				return append(
					[]string{
						say.F("Added %s, which leaves at %v.", added.Train.Number, added.Train.Calls[0].Departure),
					},
					added.Warnings...)
			})
		}, err
	})
}
