package cpn

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// VerifyOptions steer [Verify].
type VerifyOptions struct {
	Options
	// MaxStates limits the markings at which a firing order is chosen. Zero is 200,000.
	MaxStates int
	// Sweep, if set, also tries every delay up to this long at every stop of every train.
	Sweep time.Duration
}

// A Verdict is the answer of [Verify].
type Verdict string

// The verdicts.
const (
	Safe       Verdict = "safe" // every train gets through, in every firing order
	Deadlocked Verdict = "deadlock"
	Undecided  Verdict = "undecided" // the search hit its limit first
)

// A Verification is what playing the net came to.
type Verification struct {
	Verdict Verdict `json:"verdict"`
	States  int     `json:"states"`
	// The clock reads 0 at Start, and ticks every UnitS.
	Start    plan.Time `json:"start"`
	UnitS    int       `json:"unit_s"`
	Trains   []Played  `json:"trains"`
	Deadlock *Deadlock `json:"deadlock,omitempty"`
	// Sweep is set if one was asked for and the timetable itself is safe.
	Sweep *Sweep `json:"sweep,omitempty"`
}

// Played is one train in the net.
type Played struct {
	Train string `json:"train"`
	// Through is true if it reached its terminus. LateS is its worst lateness at any stand.
	Through    bool        `json:"through"`
	LateS      int         `json:"late_s"`
	Departures []Departure `json:"departures"`
}

// A Departure is a train leaving a station at which it stands, in ticks of the clock.
// Earliest and Latest differ where the firing order matters.
type Departure struct {
	Station  string `json:"station"`
	Planned  int    `json:"planned"`
	Earliest int    `json:"earliest"`
	Latest   int    `json:"latest"`
}

// A Deadlock is a set of trains that each wait for what others of them hold.
type Deadlock struct {
	// Time counts from the timetable's first day.
	Time  plan.Time `json:"time"`
	Tick  int       `json:"tick"`
	Cycle []Stuck   `json:"cycle"`
	// FromTick is set where the timetable itself keeps every rule. The deadlock then comes of
	// events that share a tick of the clock, and so may fire in the wrong order.
	FromTick bool `json:"from_tick,omitempty"`
	// Remedy is nil where no one hold of up to six hours was found to prevent it.
	Remedy *Remedy `json:"remedy,omitempty"`
}

// Stuck is one train of a [Deadlock], on its way From one station To the next.
type Stuck struct {
	Train string `json:"train"`
	From  string `json:"from"`
	To    string `json:"to"`
	// OnRail is true if it holds the rail between them, and false if it holds a track of From.
	OnRail bool     `json:"on_rail"`
	For    []string `json:"for"` // the trains in its way
}

// String says what the train holds and waits for.
func (s Stuck) String() string {
	if s.OnRail {
		return fmt.Sprintf("%s holds the rail from %s, and waits to enter %s, held by %s", s.Train, s.From, s.To, strings.Join(s.For, " and "))
	}
	return fmt.Sprintf("%s holds a track of %s, and waits for the rail to %s, held by %s", s.Train, s.From, s.To, strings.Join(s.For, " and "))
}

// Verify plays the net that [WriteModel] writes, in every firing order that matters, together with
// the trains of other days that the timetable can meet.
// Trains in it are first come, first served, and none leaves before its time.
// If ctx ends first, the verdict is [Undecided].
func Verify(ctx context.Context, t *timetable.Timetable, options VerifyOptions) (*Verification, error) {
	if options.MaxStates < 0 || options.Sweep < 0 || options.Sweep > 24*time.Hour {
		return nil, railway.InputError("the state limit or the sweep is out of range; give a limit above 0, and a sweep of up to 24h")
	}
	options.MaxStates = cmp.Or(options.MaxStates, 200_000)
	if !options.byClass() {
		options.Warn = nil // the only warning is of speeds that go by number
	}
	s, err := newSchedule(t, options.Options)
	if err != nil {
		return nil, err
	}
	ctx, start := guard.Context(ctx), s.start
	s.addVisitors()
	net, err := s.net()
	if err != nil {
		return nil, err
	}
	player := petri.NewPlayer(net)
	outcome := player.Play(ctx, options.MaxStates)
	v := &Verification{Verdict: Safe, States: outcome.States, Start: start, UnitS: s.unitS, Trains: []Played{}}
	for i, times := range outcome.Departures[:len(s.trains)] {
		if played := s.played(s.trains[i], times); i < s.own || played.LateS > 0 {
			v.Trains = append(v.Trains, played)
		}
	}
	switch {
	case outcome.Deadlock != nil:
		v.Verdict, v.Deadlock = Deadlocked, s.deadlock(outcome.Deadlock)
		v.Deadlock.Remedy = s.remedy(ctx, player, outcome, options.MaxStates)
		conflicts, err := timetable.Check(t)
		v.Deadlock.FromTick = err == nil && len(conflicts) == 0 && !options.byClass()
	case outcome.Undecided:
		v.Verdict = Undecided
	case options.Sweep > 0:
		v.Sweep = s.sweep(ctx, player, options)
	}
	return v, nil
}

func (s *schedule) played(t train, times [][2]int) Played {
	played := Played{Train: t.Name(), Through: len(times) == len(t.Calls), Departures: []Departure{}}
	for i, time := range times {
		if call := t.Calls[i]; call.Kind != trains.Pass {
			planned := s.ticksUp(call.Departure)
			played.Departures = append(played.Departures, Departure{call.Station, planned - s.leadIn, time[0] - s.leadIn, time[1] - s.leadIn})
			played.LateS = max(played.LateS, (time[1]-planned)*s.unitS)
		}
	}
	return played
}

func (s *schedule) deadlock(found *petri.Deadlock) *Deadlock {
	d := &Deadlock{Time: s.start + plan.Time(found.Time*s.unitS), Tick: found.Time - s.leadIn}
	for _, stuck := range found.Stuck {
		t, from := s.trains[stuck.Train], stuck.Call
		if stuck.OnRail {
			from--
		}
		own := Stuck{Train: t.Name(), From: t.Calls[from].Station, To: t.Calls[from+1].Station, OnRail: stuck.OnRail}
		for _, other := range stuck.For {
			own.For = append(own.For, s.trains[other].Name())
		}
		d.Cycle = append(d.Cycle, own)
	}
	return d
}
