package workspace

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/internal/text/words"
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
		{
			name:    func(say words.Printer) string { return say.T("Keep the order") },
			options: timetable.RescheduleOptions{KeepOrder: true},
		},
	}
	if slices.ContainsFunc(disruptions, func(d timetable.Disruption) bool {
		_, closes := d.(timetable.Closure)
		return closes
	}) {
		answers = append(answers, answer{
			name:    func(say words.Printer) string { return say.T("Turn short") },
			options: timetable.RescheduleOptions{ShortTurn: true},
		})
	}
	if len(table.Plan.Connections) > 0 {
		answers = append(answers, answer{
			name:    func(say words.Printer) string { return say.T("Hold connections 5 min") },
			options: timetable.RescheduleOptions{HoldConnections: 5 * time.Minute},
		})
	}
	return answers
}

// cancellingAfter is worth a search only if reordering leaves some train very late.
func cancellingAfter(reordered *timetable.Rescheduled) (_ answer, worthIt bool) {
	const most = 15 * time.Minute
	worthIt = reordered != nil && len(reordered.Late) > 0 && time.Duration(reordered.Late[0].Seconds)*time.Second > most
	return answer{
		name:    func(say words.Printer) string { return say.T("Cancel if over 15 min") },
		options: timetable.RescheduleOptions{MaxDelay: new(most)},
	}, worthIt
}

// Dispatch proposes answers to some trouble, on top of what still holds of the last. Nothing changes until one is
// accepted.
func (session Session) Dispatch(trouble Trouble) error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		if err := w.needTable(session.say); err != nil {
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
			a.options.Now = &known.Now
			a.options.Day = known.Day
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
		return func(ws *Workspace) {
			ws.proposal = &proposal{}
			for _, a := range answers {
				if a.err == nil {
					ws.proposal.answers = append(ws.proposal.answers, a)
				} else {
					ws.proposal.failed = append(ws.proposal.failed, a)
				}
			}
			ws.scene++
			ws.choose(0)
		}, answers[0].err
	})
}

func (ws *Workspace) choose(option int) {
	shown := *ws.proposal
	shown.chosen = option
	ws.proposal = &shown
	ws.notes = func(say words.Printer) []string {
		said := slices.Clone(shown.answers[option].result.Warnings)
		for _, a := range shown.failed {
			said = append(said, say.F("%s gave no answer: %v", a.name(say), a.err))
		}
		return said
	}
	ws.version++
}

func (session Session) onProposal(action func(ws *Workspace)) error {
	return session.act(func(ws *Workspace) error {
		if ws.proposal == nil {
			return errors.New("there is nothing to choose from; give a delay or a closure")
		}
		action(ws)
		return nil
	})
}

// Choose puts another answer on show.
func (session Session) Choose(option int) error {
	return session.onProposal(func(ws *Workspace) { ws.choose(min(max(option, 0), len(ws.proposal.answers)-1)) })
}

// Accept makes the answer on show the timetable.
func (session Session) Accept() error {
	return session.onProposal(func(ws *Workspace) {
		w := ws.work
		w.setTable(ws.proposal.shown())
		ws.commit(w, nil)
	})
}

// Dismiss drops the answers.
func (session Session) Dismiss() error { return session.onProposal((*Workspace).dismiss) }

func (ws *Workspace) dismiss() {
	ws.proposal = nil
	ws.notes = nil
	ws.version++
}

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
		option := Option{
			a.name(say),
			i == p.chosen,
			len(a.result.Late),
			int(a.result.TerminusS+30) / 60,
			len(a.result.Orders),
			0,
		}
		for _, train := range slices.Concat(a.result.Timetable.Trains, a.result.Timetable.OtherDays) {
			if len(train.Running()) < len(train.Calls) {
				option.CutShort++
			}
		}
		options = append(options, option)
	}
	return options
}
