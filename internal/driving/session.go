package driving

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/timetable"
)

// A Session is one run of a timetable. Its methods are safe for concurrent use.
type Session struct {
	// Warnings are known before anything moves.
	Warnings []string

	c         *controller
	to        connection
	replanner *replanner
	placing   []*duty.Leg
	stalls    []plannedStall
	// isOver is set once the trains have been stopped for good, and halt says why if that was too soon.
	isOver  bool
	halt    error
	closing sync.Once
}

type plannedStall struct {
	Stall
	loco int
}

// Prepare checks everything that can be checked with nothing moving, and opens the ports. The caller must Run or Close.
func Prepare(ctx context.Context, t *timetable.Timetable, options Options) (*Session, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	model, warnings, err := options.modelOf(t.Plan)
	if err != nil {
		return nil, err
	}
	for i := range model.Locos {
		if err := checkSpeeds(&model.Locos[i]); err != nil {
			return nil, err
		}
	}
	d, err := newDay(model, t, options)
	if err != nil {
		return nil, err
	}
	s := &Session{}
	if s.placing, err = d.placingMoves(); err != nil {
		return nil, err
	}
	for _, stall := range options.Stalls {
		loco, err := model.LocoOf(stall.Vehicle)
		if err != nil {
			return nil, err
		}
		s.stalls = append(s.stalls, plannedStall{stall, loco})
	}
	s.Warnings = slices.Concat(warnings, d.paceWarnings())
	if s.to, err = options.connect(ctx, model); err != nil {
		return nil, err
	}
	s.c = newController(model, s.to)
	s.c.isAttended = options.IsAttended
	d.c = s.c
	s.replanner = &replanner{
		day: d, keepsOrder: options.KeepOrder, isAwaited: options.IsFast, toldLateS: make([]float64, len(model.Locos)),
	}
	return s, nil
}

// paceWarnings name the leg that is furthest beyond its loco's top speed, and the one furthest below its slowest.
func (d *day) paceWarnings() (warnings []string) {

	var tightest, slackest *duty.Leg
	highestRate := math.Inf(1)
	lowestRate := 0.0
	for _, r := range d.records {
		leg := *r.leg
		leg.LayFrom(d.model, leg.From) // the timetable's own tracks always have their routes
		speeds := d.model.Locos[leg.Loco].Speeds
		runS := float64(leg.Arrives - leg.Departs)
		if rate := runS / (leg.LengthM/speeds.TopMS() + startAndStopS); rate < highestRate {
			highestRate = rate
			tightest = r.leg
		}
		if rate := runS / (leg.LengthM / speeds.SlowestMS()); rate > lowestRate {
			lowestRate = rate
			slackest = r.leg
		}
	}
	if d.rate > highestRate {
		warnings = append(warnings, fmt.Sprintf("at this rate train %s cannot keep its time to %s, even at top speed; "+
			"the highest rate that suits is %.0f", tightest.Train, d.callOf(tightest.Key,
			1).Station, math.Floor(highestRate)))
	}
	if d.rate < lowestRate {
		warnings = append(warnings, fmt.Sprintf("at this rate train %s is early at %s, even at its slowest; "+
			"the lowest rate that suits is %.0f", slackest.Train, d.callOf(slackest.Key,
			1).Station, math.Ceil(lowestRate)))
	}
	return warnings
}

// Run drives the day, and leaves every train stopped. The error is a [*Halt] if it had to stop them early, that of
// the context if it ended, and any other if nothing has moved.
func (s *Session) Run(ctx context.Context) (err error) {
	defer func() {
		s.Close()
		s.c.mutex.Lock()
		defer s.c.mutex.Unlock()
		s.isOver = true
		s.halt = err
	}()
	searches, cancel := context.WithCancel(ctx)
	defer cancel()
	return s.c.work(ctx, func() error {
		if err := s.place(ctx); err != nil {
			return err
		}
		if err := s.c.runUntil(ctx, s.startClock); err != nil {
			return err
		}
		return s.c.runUntil(ctx, func() (bool, error) {
			s.stall()
			return s.isDone(), s.replanner.tick(searches)
		})
	})
}

// Close closes the ports. Run does so by itself.
func (s *Session) Close() {
	s.closing.Do(func() { _ = s.to.close() }) // nothing is left to do with a port that will not close
}

func (s *Session) place(ctx context.Context) error {
	if s.placing != nil {
		_ = s.c.locked(func() error { // a note cannot fail
			s.c.note(func(say words.Printer) string {
				return say.T("The locos go to the platforms of their first trains. Then the clock starts.")
			})
			return nil
		})
	}
	if err := s.c.runMoves(ctx, s.placing, func() {}); err != nil {
		return err
	}
	return s.c.locked(func() error {
		d := s.replanner.day
		s.c.day = d
		for _, v := range s.c.vehicles {
			v.arrivedS = math.Inf(-1)
		}
		return d.assign(d.table)
	})
}

// startClock waits until the points for the first moves are set.
func (s *Session) startClock() (hasStarted bool, _ error) {
	for _, v := range s.c.vehicles {
		if slices.ContainsFunc(v.routesAhead(), func(route int) bool { return !s.c.isInPlace(route) }) {
			return false, nil
		}
	}
	s.c.day.startS = s.c.nowS
	return true, nil
}

func (s *Session) stall() {
	d := s.c.day
	s.stalls = slices.DeleteFunc(s.stalls, func(stall plannedStall) bool {
		hasBegun := stall.During.Start <= d.clock()
		if hasBegun {
			s.to.emulated.Stall(stall.loco, d.momentOf(stall.During.End)-s.c.nowS)
		}
		return hasBegun
	})
}

func (s *Session) isDone() bool {
	return len(s.c.order) == 0 && !slices.ContainsFunc(s.c.vehicles, func(v *vehicle) bool {
		return v.IsMoving() || (v.isByHand && v.isOffCourse)
	})
}
