package workspace

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/compare"
	"github.com/railtime/railtime/timetable/improve"
)

// A variant is a plan and its timetable, as they once were. The one from before a revision has no name.
type variant struct {
	name  string
	book  *planbook.Book
	table *timetable.Timetable
}

// asMade returns the timetable on the plan that it was made for. Its old figures would be wrong on a later one.
func (w *work) asMade() *variant {
	table := *w.whole()
	if w.madeFor == nil {
		return &variant{book: w.tableBook, table: &table}
	}
	table.Plan = w.madeFor.table.Plan
	return &variant{book: w.madeFor.book, table: &table}
}

func (w *work) variantNamed(name string, say words.Printer) (*variant, error) {
	at := slices.IndexFunc(w.variants, func(v *variant) bool { return v.name == name })
	if at < 0 {
		return nil, errors.New(say.T("There is no such variant. Choose one from the list."))
	}
	return w.variants[at], nil
}

// KeepVariant keeps the plan and the timetable under a name.
func (session Session) KeepVariant(name string) error {
	const longestName = 60
	name = strings.TrimSpace(name)
	return session.change(func(w *work) error {
		if err := w.needFit(session.say); err != nil {
			return err
		}
		if _, err := w.variantNamed(name, session.say); err == nil || name == "" || len([]rune(name)) > longestName {
			return errors.New(session.say.T("Give the variant a short name that no other has."))
		}
		w.variants = append(slices.Clip(w.variants), &variant{name, w.tableBook, w.whole()})
		return nil
	})
}

// DropVariant forgets one.
func (session Session) DropVariant(name string) error {
	return session.change(func(w *work) error {
		dropped, err := w.variantNamed(name, session.say)
		w.variants = slices.DeleteFunc(slices.Clone(w.variants), func(v *variant) bool { return v == dropped })
		if w.basis == dropped {
			w.basis = nil
		}
		return err
	})
}

// OpenVariant goes back to one. Undo returns to the present work.
func (session Session) OpenVariant(name string) error {
	return session.change(func(w *work) error {
		chosen, err := w.variantNamed(name, session.say)
		if err != nil {
			return err
		}
		w.setWhole(chosen.table)
		w.setBook(chosen.book)
		w.stale = false
		w.basis = nil
		return nil
	})
}

// CompareWith shows the timetable against a variant.
func (session Session) CompareWith(name string) error {
	return session.change(func(w *work) (err error) {
		w.basis, err = w.variantNamed(name, session.say)
		return err
	})
}

// AcceptChanges stops showing the timetable against an earlier one.
func (session Session) AcceptChanges() error {
	return session.change(func(w *work) error {
		w.basis = nil
		w.reasons = nil
		return nil
	})
}

// withReasons gives each amendment the reason that a revision had for it, if any had.
func (w *work) withReasons(amendments timetable.Amendments) timetable.Amendments {
	for _, list := range [][]timetable.Amendment{amendments.Added, amendments.Removed, amendments.Changed} {
		for i, a := range list {
			at := slices.IndexFunc(w.reasons, func(r timetable.Amendment) bool {
				return r.Train == a.Train && r.Day == a.Day
			})
			if at >= 0 && !amendments.ByTime {
				list[i].Reason = w.reasons[at].Reason
			}
		}
	}
	return amendments
}

func (w *work) comparison(ctx context.Context, say words.Printer) (*compare.Report, error) {
	old := w.against()
	if old == nil {
		return nil, errors.New(say.T("There is nothing to compare with. Revise the timetable, or choose a variant."))
	}
	report, err := compare.Timetables(ctx, old.Usual(), w.table.Usual())
	if err == nil {
		report.Amendments = w.withReasons(report.Amendments)
	}
	return report, err
}

// Figures sets the timetable beside the one that it is shown against.
func (ws *Workspace) Figures(ctx context.Context, say words.Printer) ([]compare.Row, error) {
	w := ws.current()
	report, err := w.comparison(ctx, say)
	return report.Rows(say.Tag()), err
}

func (w *work) notice(ctx context.Context, say words.Printer) ([]byte, error) {
	report, err := w.comparison(ctx, say)
	if err != nil {
		return nil, err
	}
	return atomicfile.Render(func(out io.Writer) error {
		return xlsx.WriteComparison(out, w.table, report, xlsx.Options{Language: say.Tag()})
	})
}

// A Help is a change that would gain trains, or save time.
type Help struct {
	Change timetable.Remedy `json:"change"`
	Text   string           `json:"text"`
}

// FindHelp ranks the changes that would help the timetable.
func (session Session) FindHelp(struct{}) (helps []Help, err error) {
	say := session.say
	err = session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		if err := w.needFit(say); err != nil {
			return nil, err
		}
		report, err := improve.Rank(ctx, w.whole().Usual(), improve.Options{Progress: session.workspace.count})
		if err != nil {
			return nil, err
		}
		name := namer(w.table)
		helps = []Help{}
		for _, gain := range report.Gains {
			named := gain.Change
			for _, place := range []*string{&named.TrackAt, &named.SidingAt, &named.DoubleFrom, &named.DoubleTo} {
				*place = name(*place)
			}
			text := say.F("%s: %d more trains, and %s saved", named.In(say.Tag()), gain.Trains, say.Span(gain.SavedS))
			helps = append(helps, Help{gain.Change, text})
		}
		return nil, nil
	})
	return helps, err
}

// ApplyHelp makes one of those changes to the plan.
func (session Session) ApplyHelp(change timetable.Remedy) error {
	return session.editPlan(func(table *timetable.Timetable) (*plan.Plan, error) { return change.Apply(table.Plan) })
}
