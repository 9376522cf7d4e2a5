package workspace

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Generate revises the timetable for the plan, or makes the first one.
// It searches for so many seconds if that is not 0.
func (session Session) Generate(seconds int) error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		return session.generate(ctx, w, seconds, w.table != nil && len(w.whole().Trains)+len(w.whole().Exceptions) > 0)
	})
}

// GenerateAfresh makes a timetable with no regard for the one on show.
func (session Session) GenerateAfresh(seconds int) error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		return session.generate(ctx, w, seconds, false)
	})
}

// MakeRoom pins the train that was moved last, and moves the fewest others around it.
func (session Session) MakeRoom() error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		if w.moved == nil {
			return nil, errors.New(session.say.T("Move a train first."))
		}
		if err := w.needUsualWeek(session.say); err != nil {
			return nil, err
		}
		pin := func(table *timetable.Timetable) (*plan.Plan, error) { return editing.Pinned(table, w.moved.train) }
		before := w.moved.before
		if err := w.editPlan(pin, session.say); err != nil {
			return nil, err
		}
		if w.basis == nil {
			w.basis = before
		}
		return session.generate(ctx, w, 0, true)
	})
}

// A move is the last edit by hand, with the work from before it.
type move struct {
	train  int
	before *variant
}

func (session Session) generate(ctx context.Context, w work, seconds int, revises bool) (func(*Workspace), error) {
	if err := w.needPlan(session.say); err != nil {
		return nil, err
	}
	options := timetable.Options{TimeLimit: time.Duration(seconds) * time.Second, Progress: session.workspace.report}
	made, err := w.search(ctx, options, revises)
	if clash, ok := errors.AsType[*timetable.ClashError](err); ok && clash.Attempt != nil && !revises {
		return w.showing(clash.Attempt, func(say words.Printer) []string {
			return []string{say.T("The booked trains do not fit. This is the best attempt."), say.Again(clash.Error())}
		}), nil
	}
	if cut, ok := errors.AsType[*timetable.CutError](err); ok && !revises {
		return w.showing(&timetable.Timetable{Plan: w.plan, Cuts: cut.Cuts}, func(say words.Printer) []string {
			return []string{say.T("No train can run."), cut.Cuts[0].In(say.Tag())}
		}), nil
	}
	if err != nil {
		return nil, err
	}
	if !revises {
		w.basis = nil
		w.reasons = nil
	} else if w.basis == nil && !made.IsEmpty() {
		w.basis = w.asMade()
	}
	w.reasons = slices.Concat(made.Added, made.Removed, made.Changed, w.reasons)
	return w.showing(made.Timetable, func(say words.Printer) []string { return notesOn(made, revises, say) }), nil
}

// search returns a fresh timetable as a revision that has no amendments.
func (w *work) search(ctx context.Context, options timetable.Options, revises bool) (*timetable.Revised, error) {
	if revises {
		return timetable.Revise(ctx, w.plan, w.whole(), options)
	}
	made, err := timetable.Generate(ctx, w.plan, options)
	if err != nil {
		return nil, err
	}
	return &timetable.Revised{Generated: *made}, nil
}

func notesOn(made *timetable.Revised, isRevised bool, say words.Printer) (said []string) {
	said = append(said, say.F("Kept %d of %d trains, with no conflicts.", made.Kept+made.Booked,
		made.Asked+made.Booked))
	if isRevised {
		said = append(said, say.F("Added: %d. Removed: %d. Changed: %d.",
			len(made.Added), len(made.Removed), len(made.Changed)))
	}
	if made.FreshKeeps > 0 {
		said = append(said, say.F("Starting afresh would keep %d.", made.FreshKeeps+made.Booked))
	}
	if len(made.Missed) > 0 {
		said = append(said, say.F("Connections missed: %d", len(made.Missed)))
	}
	if len(made.SpecialDays) > 0 {
		said = append(said, say.F("Kinds of special day: %d. The calendar shows them.", len(made.SpecialDays)))
	}
	for _, cut := range made.DatedCuts {
		said = append(said, cut.In(say.Tag()))
	}
	return append(said, made.Warnings...)
}

// showing returns the end of a search that has made a timetable for the present plan.
func (w work) showing(made *timetable.Timetable, notes func(words.Printer) []string) func(*Workspace) {
	return func(ws *Workspace) {
		if w.table == nil || w.misfit() {
			ws.scene++
		}
		w.stale = false
		w.setWhole(made)
		ws.commit(w, notes)
	}
}
