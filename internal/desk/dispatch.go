package desk

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/railtime/railtime/internal/editing"
	"github.com/railtime/railtime/internal/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Trouble is new disruptions, and their day in a timetable of a week.
type Trouble struct {
	Disruptions timetable.Disruptions `json:"disruptions"`
	Day         plan.Day              `json:"day"`
}

// A proposal is the ways of answering some trouble, one of which is on show.
type proposal struct {
	answers []answer
	chosen  int
	// failed are the means that gave no answer.
	failed []answer
}

type answer struct {
	name    func(words.Printer) string
	options timetable.RescheduleOptions
	result  *timetable.Rescheduled
	err     error
}

// answersTo lists the means that could help. The first is what the command does by default.
func answersTo(table *timetable.Timetable, disruptions []timetable.Disruption) []answer {
	answers := []answer{
		{name: func(say words.Printer) string { return say.T("Reorder") }},
		{name: func(say words.Printer) string { return say.T("Keep the order") }, options: timetable.RescheduleOptions{KeepOrder: true}},
	}
	if slices.ContainsFunc(disruptions, func(d timetable.Disruption) bool { _, closes := d.(timetable.Closure); return closes }) {
		answers = append(answers, answer{name: func(say words.Printer) string { return say.T("Turn short") }, options: timetable.RescheduleOptions{ShortTurn: true}})
	}
	if len(table.Plan.Connections) > 0 {
		answers = append(answers, answer{name: func(say words.Printer) string { return say.T("Hold connections 5 min") }, options: timetable.RescheduleOptions{HoldConnections: 5 * time.Minute}})
	}
	return answers
}

// cancellingAfter is worth a search only if reordering leaves some train very late.
func cancellingAfter(reordered *timetable.Rescheduled) (_ answer, worthIt bool) {
	const most = 15 * time.Minute
	worthIt = reordered != nil && len(reordered.Late) > 0 && time.Duration(reordered.Late[0].Seconds)*time.Second > most
	return answer{name: func(say words.Printer) string { return say.T("Cancel if over 15 min") }, options: timetable.RescheduleOptions{MaxDelay: new(most)}}, worthIt
}

// Dispatch proposes answers to some trouble, on top of what still holds of the last. Nothing changes until one is accepted.
func (t Turn) Dispatch(trouble Trouble) error {
	return t.search(func(ctx context.Context, w work) (func(*Desk), error) {
		if err := w.needTable(t.say); err != nil {
			return nil, err
		}
		if len(trouble.Disruptions) == 0 {
			return nil, errors.New("there is no disruption; give a delay or a closure")
		}
		under, _, err := w.table.Under(trouble.Disruptions, nil, trouble.Day)
		if err != nil {
			return nil, err
		}
		known := under.Incidents[len(under.Incidents)-1]
		disruptions := append(editing.StillHolding(w.table, known.Day, known.Now), known.Disruptions...)
		answers := answersTo(w.table, disruptions)
		find := func(a *answer) {
			a.options.Now, a.options.Day = &known.Now, known.Day
			a.result, a.err = timetable.Reschedule(ctx, w.table, disruptions, a.options)
		}
		var searches sync.WaitGroup
		for i := range answers {
			searches.Go(func() { find(&answers[i]) })
		}
		searches.Wait()
		if cancelling, worthIt := cancellingAfter(answers[0].result); worthIt {
			find(&cancelling)
			answers = append(answers, cancelling)
		}
		return func(d *Desk) {
			d.proposal = &proposal{}
			for _, a := range answers {
				if a.err == nil {
					d.proposal.answers = append(d.proposal.answers, a)
				} else {
					d.proposal.failed = append(d.proposal.failed, a)
				}
			}
			d.scene++
			d.choose(0)
		}, answers[0].err
	})
}

func (d *Desk) choose(option int) {
	shown := *d.proposal
	shown.chosen = option
	d.proposal = &shown
	d.notes = func(say words.Printer) []string {
		said := slices.Clone(shown.answers[option].result.Warnings)
		for _, a := range shown.failed {
			said = append(said, say.F("%s gave no answer: %v", a.name(say), a.err))
		}
		return said
	}
	d.version++
}

func (t Turn) onProposal(action func(d *Desk)) error {
	return t.act(func(d *Desk) error {
		if d.proposal == nil {
			return errors.New("there is nothing to choose from; give a delay or a closure")
		}
		action(d)
		return nil
	})
}

// Choose puts another answer on show.
func (t Turn) Choose(option int) error {
	return t.onProposal(func(d *Desk) { d.choose(min(max(option, 0), len(d.proposal.answers)-1)) })
}

// Accept makes the answer on show the timetable.
func (t Turn) Accept() error {
	return t.onProposal(func(d *Desk) {
		w := d.work
		w.setTable(d.proposal.shown())
		d.commit(w, nil)
	})
}

// Dismiss drops the answers.
func (t Turn) Dismiss() error { return t.onProposal((*Desk).dismiss) }

func (d *Desk) dismiss() { d.proposal, d.notes, d.version = nil, nil, d.version+1 }

func (p *proposal) shown() *timetable.Timetable { return p.answers[p.chosen].result.Timetable }

// An Option sums up an answer, to be set beside the others.
type Option struct {
	Name        string `json:"name"`
	Chosen      bool   `json:"chosen"`
	LateTrains  int    `json:"late_trains"`
	LateMinutes int    `json:"late_minutes"` // at the termini, in all
	Orders      int    `json:"orders"`
	// CutShort counts the trains that lose any call.
	CutShort int `json:"cut_short"`
}

func (p *proposal) options(say words.Printer) (options []Option) {
	for i, a := range p.answers {
		option := Option{a.name(say), i == p.chosen, len(a.result.Late), int(a.result.TerminusS+30) / 60, len(a.result.Orders), 0}
		for _, train := range a.result.Timetable.Trains {
			if len(train.Running()) < len(train.Calls) {
				option.CutShort++
			}
		}
		options = append(options, option)
	}
	return options
}
