package workspace

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Trouble is new disruptions, and their day in a timetable of a week.
type Trouble struct {
	Disruptions timetable.Disruptions `json:"disruptions"`
	Day         plan.Day              `json:"day"`
	// Ends, if set, gives a new end to one of the closures or slow zones that hold.
	Ends *Ending `json:"ends"`

	// live is set if the trouble comes from a file of live updates.
	live *gtfs.Updates
}

// An Ending is when a closure or a slow zone ends. Of numbers it as [ShiftView] lists them.
type Ending struct {
	Of int       `json:"of"`
	At plan.Time `json:"at"`
}

// A proposal is the ways of answering some trouble, one of which is on show.
type proposal struct {
	answers []answer
	chosen  int
	// failed are the means that gave no answer.
	failed []answer
	// events are what is new, and day is theirs.
	events timetable.Disruptions
	day    plan.Day
	live   *gtfs.Updates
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
// accepted. The first valid answer is on show as soon as it is found, and better ones join it as they come.
func (session Session) Dispatch(trouble Trouble) error {
	return session.search(func(ctx context.Context, w work) (func(*Workspace), error) {
		if err := w.needTable(session.say); err != nil {
			return nil, err
		}
		var routes []timetable.SetRoute
		w.table = withDaysAround(w.table)
		if w.date != 0 && w.table.Days()[0] != 0 {
			trouble.Day = cmp.Or(trouble.Day, w.date.Day())
		}
		if trouble.live != nil {
			w.table = trouble.live.Timetable
			routes = trouble.live.Routes
		}
		known, events, err := w.admit(trouble)
		if err != nil {
			return nil, err
		}
		// What still holds is given again, and the rest is over.
		table := *w.table
		table.Incidents = nil
		answers := answersTo(&table, known.Disruptions)
		find := func(a *answer) {
			a.options.Now = &known.Now
			a.options.Day = known.Day
			a.options.Routes = routes
			a.result, a.err = timetable.Reschedule(ctx, &table, known.Disruptions, a.options)
		}
		show := func(ws *Workspace) {
			ws.propose(&proposal{events: events, day: known.Day, live: trouble.live}, answers)
		}
		const reordered, keptOrder = 0, 1
		find(&answers[keptOrder])
		if answers[keptOrder].err == nil {
			session.workspace.locked(show)
		}
		find(&answers[reordered])
		if answers[keptOrder].err != nil && answers[reordered].err != nil {
			return nil, answers[reordered].err
		}
		session.workspace.locked(show)
		if cancelling, worthIt := cancellingAfter(answers[reordered].result); worthIt {
			answers = append(answers, cancelling)
		}
		var searches sync.WaitGroup
		for i := keptOrder + 1; i < len(answers); i++ {
			searches.Go(func() { find(&answers[i]) })
		}
		searches.Wait()
		return show, nil
	})
}

// DispatchFile is [Session.Dispatch] for a table of disruptions, or a file of live updates. The clock goes to the
// time of the updates.
func (session Session) DispatchFile(name string, content []byte) error {
	w := session.workspace.current()
	if err := w.needTable(session.say); err != nil {
		return err
	}
	trouble := Trouble{Day: w.shiftCopy().Day}
	if !strings.EqualFold(path.Ext(name), ".pb") {
		var err error
		if trouble.Disruptions, err = timetable.ReadDisruptions(bytes.NewReader(content)); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return session.Dispatch(trouble)
	}
	live, err := gtfs.ReadUpdates(bytes.NewReader(content), withDaysAround(w.table))
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if len(live.Disruptions)+len(live.Added)+len(live.Routes) == 0 {
		return errors.New(session.say.F("%s changes no train. Updates that match none: %d.", name, len(live.Unmatched)))
	}
	return session.Dispatch(Trouble{Disruptions: live.Disruptions, Day: live.Day, live: live})
}

// admit returns all the disruptions that hold once some trouble is known, and those of them that are news.
func (w *work) admit(trouble Trouble) (known timetable.Incident, events timetable.Disruptions, err error) {
	given := slices.Clone(trouble.Disruptions)
	var replaced timetable.Disruption
	if ends := trouble.Ends; ends != nil {
		holding := w.restrictions()
		if ends.Of < 0 || ends.Of >= len(holding) {
			return known, nil, errors.New("there is no such closure; choose one from the list")
		}
		replaced = holding[ends.Of]
		given = append(given, editing.EndedAt(replaced, ends.At))
		trouble.Day = w.table.Incidents[len(w.table.Incidents)-1].Day
	}
	if len(given) == 0 && trouble.live == nil {
		return known, nil, errors.New("there is no disruption; give a delay or a closure")
	}
	var now *plan.Time
	if trouble.live != nil {
		now = &trouble.live.Now
	}
	if s := w.shiftCopy(); now == nil && s.Clock != nil && cmp.Or(s.Day, trouble.Day) == trouble.Day {
		now = new(*s.Clock)
		for _, disruption := range given { // what has been seen to happen moves the clock on
			if actual, isActual := disruption.(timetable.Actual); isActual && actual.DayOffset == 0 {
				*now = max(*now, actual.Departure+1)
			}
		}
	}
	under, _, err := w.table.Under(given, now, trouble.Day)
	if err != nil {
		return known, nil, err
	}
	known = under.Incidents[len(under.Incidents)-1]
	events = known.Disruptions
	holding := slices.DeleteFunc(editing.StillHolding(w.table, known.Day, known.Now),
		func(d timetable.Disruption) bool {
			return d == replaced || slices.ContainsFunc(events, func(event timetable.Disruption) bool {
				return editing.Replaces(event, d)
			})
		})
	known.Disruptions = slices.Concat(holding, events)
	return known, events, nil
}

// restrictions lists the closures and slow zones that have yet to end.
func (w *work) restrictions() timetable.Disruptions {
	if len(w.table.Incidents) == 0 {
		return nil
	}
	last := w.table.Incidents[len(w.table.Incidents)-1]
	now := *cmp.Or(w.shiftCopy().Clock, &last.Now)
	return slices.DeleteFunc(editing.StillHolding(w.table, last.Day, now), func(d timetable.Disruption) bool {
		return editing.EndedAt(d, now) == nil
	})
}

// propose shows those of some answers that have been searched for. The graph moves to the trouble only for the first.
func (ws *Workspace) propose(p *proposal, answers []answer) {
	for _, a := range answers {
		if a.err != nil {
			p.failed = append(p.failed, a)
		} else if a.result != nil {
			p.answers = append(p.answers, a)
		}
	}
	if ws.proposal == nil {
		ws.scene++
	}
	ws.proposal = p
	ws.choose(0)
}

func (ws *Workspace) locked(action func(*Workspace)) {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	action(ws)
}

func (ws *Workspace) choose(option int) {
	shown := *ws.proposal
	shown.chosen = option
	ws.proposal = &shown
	ws.notes = func(say words.Printer) []string {
		result := shown.answers[option].result
		said := slices.Clone(result.Warnings)
		if live := shown.live; live != nil {
			said = slices.Concat(live.Unmatched, live.Warnings, said)
			for _, difference := range live.Differences(result.Timetable) {
				said = append(said, difference.String())
			}
		}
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
		w.shift = w.shiftCopy()
		w.shift.accept(ws.proposal.events, ws.proposal.day, ws.proposal.result())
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

func (p *proposal) result() *timetable.Rescheduled { return p.answers[p.chosen].result }

func (p *proposal) shown() *timetable.Timetable { return p.result().Timetable }

// An Option sums up an answer, to be set beside the others.
type Option struct {
	Name   string `json:"name"`
	Chosen bool   `json:"chosen"`
	// LateOnTheWay counts the trains that are a minute late at any stop, and MinutesOnTheWay sums each at its worst.
	LateOnTheWay    int `json:"late_on_the_way"`
	MinutesOnTheWay int `json:"minutes_on_the_way"`
	// LateTrains and LateMinutes are at the termini.
	LateTrains  int `json:"late_trains"`
	LateMinutes int `json:"late_minutes"`
	LostStops   int `json:"lost_stops"`
	// Orders counts those that are new, changed or withdrawn.
	Orders int `json:"orders"`
}

func (p *proposal) options(say words.Printer) (options []Option) {
	const minuteS = 60
	minutes := func(seconds int) int { return (seconds + minuteS/2) / minuteS }
	for i, a := range p.answers {
		option := Option{
			Name: a.name(say), Chosen: i == p.chosen, LostStops: a.result.LostStops,
			LateTrains: len(a.result.Late), LateMinutes: minutes(int(a.result.TerminusS)),
		}
		onTheWayS := 0
		for _, late := range a.result.LateOnTheWay {
			onTheWayS += late.Seconds
			if late.Seconds >= minuteS {
				option.LateOnTheWay++
			}
		}
		option.MinutesOnTheWay = minutes(onTheWayS)
		for _, order := range a.result.Orders {
			if order.Status != timetable.OrderStands {
				option.Orders++
			}
		}
		options = append(options, option)
	}
	return options
}
