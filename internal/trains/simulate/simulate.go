// Package simulate drives a timetable's trains through the standard layouts, a second at a time.
//
// A signaller asks for each route just before the driver needs it, and keeps trains in the
// timetable's order wherever they share track. A driver knows only the aspects that have come
// into sight, and always keeps the room to stop at the first signal not known to be clear.
package simulate

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Input is what to simulate.
type Input struct {
	Timetable *trains.Timetable
	Failures  []Failure
	// Trace, if set, asks for every change of the elements and signals that it picks by where they are drawn.
	Trace func(interlocking.Span) bool
}

// A Failure is a track circuit that cannot prove itself clear. A zero window is all day.
type Failure struct {
	Station, Circuit string
	During           plan.Window
}

// Result is what happened. Its times are on the clock of the timetable's first day.
type Result struct {
	Standard *interlocking.Standard
	// Trains are the timetable's own, and then those of other days that they can meet.
	Trains []*Train
	Stops  []Stop
	// Circuits and Aspects hold, for each element and signal that is traced, its changes in order of time.
	Circuits [][]ElementChange
	Aspects  [][]AspectChange
}

// A Train is one of the timetable's, with the times that it kept.
type Train struct {
	trains.Train
	// Arrivals and Departures are shorter than its calls if it got stuck.
	Arrivals, Departures []plan.Time
	// BroughtBy is the train that was to bring its vehicle, or nil.
	BroughtBy *Train
	losses    []Loss
}

// A Stop is a train standing where or when the timetable does not have it stand.
type Stop struct {
	Train       *Train
	From, Until plan.Time
	Stuck       bool // it never moved again
	Route       int  // that it waited for
	Cause
}

// A Cause is why a route was not set.
type Cause struct {
	interlocking.Refusal
	// Turn is set where the route was free, but the timetable gives it to Train first.
	Turn bool
	// Closed is set where a closure kept it.
	Closed bool
	// Stalled is set where the train cannot start again on the gradient.
	Stalled bool
}

// An ElementChange is an element taking a new state. Train indexes Result.Trains.
type ElementChange struct {
	Time   plan.Time
	Status interlocking.Status
	Train  int
}

// An AspectChange is a signal changing.
type AspectChange struct {
	Time   plan.Time
	Aspect interlocking.Aspect
}

type world struct {
	*interlocking.Engine
	*Result
	line *railway.Network
	now  plan.Time

	drivers  []*driver // by train
	turns    map[int][]turn
	releases []release // in order of time
	troubles
	lastMove plan.Time
	// The elements and signals that are traced.
	circuits, signals []int
	shared            map[curveKey]*motion.Curve
}

// A release is something that the interlocking lets go of, once it has proved that it can.
type release struct {
	time plan.Time
	do   func()
}

// Run simulates until every train is through, or none can move.
func Run(ctx context.Context, input Input) (*Result, error) {
	line := input.Timetable.Railway
	standard := interlocking.NewStandard(line)
	w := &world{
		Engine: interlocking.NewEngine(&standard.Layout), Result: &Result{Standard: standard}, line: line,
		turns: map[int][]turn{}, shared: map[curveKey]*motion.Curve{},
	}
	w.chooseTraced(input.Trace)
	if err := w.addTroubles(input); err != nil {
		return nil, err
	}
	running := w.running()
	for i, train := range running {
		d, err := w.newDriver(i, train)
		if err != nil {
			return nil, err
		}
		w.drivers = append(w.drivers, d)
		w.Trains = append(w.Trains, d.Train)
	}
	for _, turn := range trains.Turnarounds(running) {
		from := w.drivers[turn.From]
		to := w.drivers[turn.To]
		to.vehicle = from
		to.BroughtBy = from.Train
		from.handsOver = turn.KeepsTrack
	}
	w.orderTurns()
	return w.Result, w.run(ctx)
}

func (w *world) run(ctx context.Context) error {
	// Nothing is left to wait for this long after the last movement, departure time and disruption.
	patience := plan.Time(60 + w.line.Settings.ReleaseS + w.line.Settings.SettingS + w.line.Settings.SightingS)
	waiting := slices.Clone(w.drivers)
	slices.SortStableFunc(waiting, func(a, b *driver) int { return cmp.Compare(a.startsAt(), b.startsAt()) })
	var about []*driver
	w.now = -trains.Latest
	w.lastMove = w.now
	w.lastTrouble = max(w.lastTrouble, w.now)
	for len(about)+len(waiting) > 0 && ctx.Err() == nil {
		if len(about) == 0 && len(w.releases) == 0 {
			w.now = max(w.now, waiting[0].startsAt())
		}
		for ; len(waiting) > 0 && waiting[0].startsAt() <= w.now; waiting = waiting[1:] {
			about = append(about, waiting[0])
			w.lastMove = w.now
		}
		for ; len(w.releases) > 0 && w.releases[0].time <= w.now; w.releases = w.releases[1:] {
			w.releases[0].do()
		}
		w.applyFailures()
		w.breakGridlocks(about)
		for _, d := range about {
			d.askForRoutes()
		}
		for _, d := range about {
			d.drive()
		}
		w.record()
		about = slices.DeleteFunc(about, func(d *driver) bool { return d.through })
		w.now++
		if len(waiting) == 0 && w.now > max(w.lastMove, w.lastTrouble)+patience {
			break
		}
	}
	for _, release := range w.releases {
		release.do()
	}
	w.record()
	for _, d := range about {
		d.endStop(true)
	}
	slices.SortStableFunc(w.Stops, func(a, b Stop) int { return cmp.Compare(a.From, b.From) })
	return ctx.Err()
}

func (w *world) release(do func()) {
	w.releases = append(w.releases, release{w.now + plan.Time(w.line.Settings.ReleaseS), do})
}

func (w *world) chooseTraced(picks func(interlocking.Span) bool) {
	if picks == nil {
		return
	}
	w.Circuits = make([][]ElementChange, len(w.States))
	w.Aspects = make([][]AspectChange, len(w.Signals))
	for e, element := range w.Elements {
		if picks(element.Drawn) {
			w.circuits = append(w.circuits, e)
		}
	}
	for s, signal := range w.Signals {
		if picks(signal.Drawn) && signal.Kind != interlocking.Cab {
			w.signals = append(w.signals, s)
		}
	}
}

func (w *world) record() {
	for _, e := range w.circuits {
		changes := w.Circuits[e]
		state := &w.States[e]
		if changes == nil || changes[len(changes)-1].Status != state.Status ||
			changes[len(changes)-1].Train != state.Train {
			w.Circuits[e] = append(changes, ElementChange{w.now, state.Status, state.Train})
		}
	}
	for _, s := range w.signals {
		changes := w.Aspects[s]
		aspect := w.Aspect(s)
		if changes == nil || changes[len(changes)-1].Aspect != aspect {
			w.Aspects[s] = append(changes, AspectChange{w.now, aspect})
		}
	}
}
