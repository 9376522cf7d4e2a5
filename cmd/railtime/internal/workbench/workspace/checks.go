package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/capacity"
	"github.com/railtime/railtime/timetable/replay"
	"github.com/railtime/railtime/timetable/roster"
	"github.com/railtime/railtime/timetable/stress"
)

// A Question names a check, and its day in a timetable of a week.
type Question struct {
	Check string   `json:"check"`
	Day   plan.Day `json:"day"`
}

// A Verdict is the answer of a check. The times of its findings count from the question's day.
type Verdict struct {
	Text     string         `json:"text"`
	Good     bool           `json:"good"`
	Findings []drawing.Mark `json:"findings"`
}

type checker func(context.Context, *timetable.Timetable, words.Printer) (*Verdict, error)

// Check runs one of deadlocks, replay, capacity, stress and vehicles.
func (session Session) Check(q Question) (verdict *Verdict, err error) {
	check := map[string]checker{
		"deadlocks": deadlocks, "replay": replayed, "capacity": occupancy, "stress": stressed, "vehicles": vehicles,
	}[q.Check]
	if check == nil {
		return nil, errors.New("there is no such check; choose one from the list")
	}
	err = session.search(func(ctx context.Context, w work) (_ func(*Workspace), err error) {
		if err = w.needTable(session.say); err == nil {
			verdict, err = check(ctx, on(w.table, q.Day), session.say)
		}
		return nil, err
	})
	return verdict, err
}

func on(table *timetable.Timetable, day plan.Day) *timetable.Timetable {
	if day == 0 {
		return table.Usual()
	}
	return table.On(day)
}

// namer returns what puts stations' names in place of their ids.
func namer(table *timetable.Timetable) func(place string) string {
	rail, _ := railway.New(table.Plan) // the check that came first has refused a bad one
	return func(place string) string { return labelled.Place(rail, place) }
}

func (v *Verdict) add(from, until plan.Time, train, text string) {
	v.Findings = append(v.Findings, drawing.Mark{From: int(from), Until: int(until), Train: train, Text: text})
}

// addTrain leads to a train's whole run, or nowhere if there is none of that number.
func (v *Verdict) addTrain(table *timetable.Timetable, number, text string, say words.Printer) {
	if train := table.Train(number, table.Days()[0]); train != nil {
		v.add(train.Calls[0].Departure, train.Calls[len(train.Calls)-1].Arrival, say.OnDay(train.Day, number), text)
	} else {
		v.add(0, 0, "", text)
	}
}

// deadlocks plays by the second, since events that share a minute could fire in the wrong order.
func deadlocks(ctx context.Context, table *timetable.Timetable, say words.Printer) (*Verdict, error) {
	played, err := cpn.Verify(ctx, table, cpn.VerifyOptions{Options: cpn.Options{Unit: time.Second}})
	switch {
	case err != nil:
		return nil, err
	case played.Verdict == cpn.Safe:
		return &Verdict{Text: say.T("No deadlock: every train gets through, in every order."), Good: true}, nil
	case played.Deadlock == nil:
		return &Verdict{Text: say.T("Undecided: the search ended first.")}, nil
	}
	v := &Verdict{Text: say.F("Deadlock at %v", played.Deadlock.Time)}
	at := played.Deadlock.Time
	name := namer(table)
	for _, stuck := range played.Deadlock.Cycle {
		v.add(at, at, stuck.Train, say.F("%s, from %s to %s, waits for %s", stuck.Train, name(stuck.From),
			name(stuck.To), strings.Join(stuck.For, ", ")))
	}
	if r := played.Deadlock.Remedy; r != nil {
		v.add(at, at, r.Train,
			say.F("To prevent it, hold %s at %s for %s", r.Train, name(r.Station), say.Span(r.HoldS)))
	}
	return v, nil
}

func replayed(ctx context.Context, table *timetable.Timetable, say words.Printer) (*Verdict, error) {
	report, err := replay.Run(ctx, table, replay.Options{Language: say.Tag()})
	if err != nil {
		return nil, err
	}
	v := &Verdict{drawing.Verdict(say, report), report.Workable, drawing.Findings(say, report)}
	if !report.Workable && len(report.ShortGaps) > 0 {
		v.Findings = slices.Insert(v.Findings, 0, drawing.Mark{
			Text: say.T("The plan's gaps are shorter than the signals need. Set gaps to layout, and generate again."),
		})
	}
	return v, nil
}

func occupancy(ctx context.Context, table *timetable.Timetable, say words.Printer) (*Verdict, error) {
	const listed = 30
	report, err := capacity.Measure(ctx, table)
	if err != nil || report.Bottleneck == nil {
		return &Verdict{Text: say.F("%d trains", 0), Good: true}, err
	}
	v := &Verdict{
		Text: say.F("The fullest section is taken %d%% of the time", int(report.Bottleneck.Percent+0.5)),
		Good: report.Bottleneck.Percent <= 100,
	}
	name := namer(table)
	slices.SortStableFunc(report.Occupancy, func(a, b capacity.Occupancy) int {
		return cmp.Compare(b.Percent, a.Percent)
	})
	for _, o := range report.Occupancy[:min(len(report.Occupancy), listed)] {
		v.add(o.Window.Start, o.Window.End, "",
			fmt.Sprintf("%.0f%% · %s · %v · %s", o.Percent, name(o.Section), o.Window, say.F("%d trains", o.Trains)))
	}
	for _, room := range report.Room {
		if room.More > 0 {
			v.add(room.Window.Start, room.Window.End, "", say.F("%v has room for %d more of %s %s", room.Window,
				room.More, room.Pattern, say.T(string(room.Direction))))
		}
	}
	return v, nil
}

func stressed(ctx context.Context, table *timetable.Timetable, say words.Printer) (*Verdict, error) {
	report, err := stress.Run(ctx, table, stress.Options{})
	if err != nil {
		return nil, err
	}
	v := &Verdict{
		Text: say.F("Under everyday delays, %d%% of trains end within 5 minutes", int(100*report.Within5Min.Mean+0.5)),
		Good: true,
	}
	for _, warning := range report.Warnings {
		v.add(0, 0, "", warning)
	}
	name := namer(table)
	for _, worst := range slices.Concat(report.WorstTrains, report.WorstSections) {
		v.addTrain(table, worst.Name,
			say.F("%s passes on %s a day", name(worst.Name), say.Span(int(worst.KnockOnS+0.5))), say)
	}
	return v, nil
}

func vehicles(_ context.Context, table *timetable.Timetable, say words.Printer) (*Verdict, error) {
	made, err := roster.Make(table)
	if err != nil {
		return nil, err
	}
	v := &Verdict{Text: say.F("Vehicles needed: %d", made.Fleet), Good: true}
	for _, vehicle := range made.Vehicles {
		var numbers []string
		for _, trip := range vehicle.Trips {
			numbers = append(numbers, trip.Train)
		}
		v.addTrain(table, numbers[0],
			fmt.Sprintf("%s %d: %s", vehicle.TrainType, vehicle.Number, strings.Join(numbers, " → ")), say)
	}
	for _, spare := range made.Spares {
		v.add(0, 0, "", spare.In(say.Tag()))
	}
	for _, run := range made.EmptyRuns {
		v.add(0, 0, "", run.In(say.Tag()))
	}
	return v, nil
}
