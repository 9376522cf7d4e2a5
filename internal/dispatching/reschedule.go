// Package dispatching reschedules in the railway's terms. It settles what the disruptions mean, states the trains
// for the solver, chooses what the solver does not (cancellations, short turns, vehicles and held connections),
// and turns the times that come back into a dispatcher's orders.
package dispatching

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Options steer [Reschedule]. Package timetable documents them.
type Options struct {
	Now                  *plan.Time
	Day                  plan.Day
	AtDestination        bool
	KeepOrder, ShortTurn bool
	MaxDelay, CancelCost *time.Duration
	HoldConnections      time.Duration
	Routes               []SetRoute
	Control              model.Control
}

// A SetRoute names a call whose track may no longer change.
type SetRoute struct {
	Train, Station string
	Visit          int
}

// A Deadlock says that the trains under way cannot all get past each other.
type Deadlock struct {
	Trains []string
	Proven bool
}

func (d *Deadlock) Error() string { return fmt.Sprintf("the trains %v are deadlocked", d.Trains) }

// Reschedule returns a valid timetable with the least lateness that it can find after some disruptions.
// Besides faults of the input, the error may be a [*Deadlock].
func Reschedule(
	ctx context.Context, source *trains.Source, disruptions []trains.Disruption, options Options,
) (*Result, error) {
	s, err := newSituation(source, disruptions, options)
	if err != nil {
		return nil, err
	}
	r := s.firstRescheduler()
	if options.ShortTurn && !options.KeepOrder {
		r = r.withFarParts()
	}
	var earlier *decision
	for {
		decided, err := r.decide(ctx, earlier)
		if err != nil {
			return nil, r.explainFailure(err)
		}
		result, err := r.result(decided)
		var disagreement *check.DisagreementError
		if !errors.As(err, &disagreement) || !disagreement.Conflict.IsOfOtherDays() {
			return result, err
		}
		// The delay has reached a train that was left out.
		wider := r.widened(decided.best)
		if wider == nil {
			return nil, r.errNeverRecovers(decided.best, err)
		}
		wider.widenings = r.widenings + 1
		r = wider
		earlier = &decided
	}
}

// A decision is the best outcome found, and what it is measured against.
type decision struct {
	best *outcome
	// plain uses no swap, short turn or wrong line. Its first answer is the one that keeps the order.
	plain *outcome
	// bound is a cost that no outcome can beat.
	bound int64
	// thinned are the trains that were cancelled to keep the rest within the greatest delay.
	thinned []trainIndex
}

// decide times the plain scheme, and then tries each means in turn on the best so far, so that none can make it
// worse. An earlier decision, if there is one, was made with fewer trains.
func (r *rescheduler) decide(ctx context.Context, earlier *decision) (d decision, err error) {
	control := r.options.Control
	if r.options.MaxDelay != nil {
		d.thinned = r.thin(ctx, control.Deadline)
	}
	s := r.plainScheme(d.thinned)
	maySwap := !r.options.KeepOrder && r.fleet != nil && r.fleet.isWhole
	mayTurnShort := !r.options.KeepOrder && r.options.ShortTurn && len(r.shortTurns(s)) > 0
	if maySwap || mayTurnShort {
		control = control.Share(2, 0, 0)
	}
	d.plain, d.best, err = r.search(ctx, s, earlier, control)
	if err != nil && r.fleet != nil && r.fleet.isWhole && ctx.Err() == nil {
		// The sidings may be at fault. The check then names the vehicle that has no room.
		r.fleet.isWhole = false
		maySwap = false
		d.plain, d.best, err = r.search(ctx, s, earlier, control)
	}
	if err != nil {
		return d, err
	}
	d.bound = d.best.answer.Bound
	d.best = r.steadied(ctx, d.plain.inKeptOrder(), d.best)

	limited, cancel := r.options.Control.Limit(ctx)
	defer cancel()
	if maySwap && r.fleet.hasChoice(d.best.scheme) {
		d.bound = dispatch.Floor(d.best.problem)
		d.best = r.ifWorthIt(d.best, r.fleet.swap(limited, d.best))
	}
	if mayTurnShort {
		d.bound = 0
		d.best = r.ifWorthIt(d.best, r.turnShort(limited, d.best))
	}
	if r.options.HoldConnections > 0 {
		d.best = r.holdConnections(ctx, d.best)
	}
	return d, nil
}

// search makes the one full search of a scheme, in which the wrong line is an alternative wherever it is open.
// If it is, or if there is an earlier decision, brief searches come first, and the full one starts from their best.
func (r *rescheduler) search(
	ctx context.Context, s scheme, earlier *decision, control model.Control,
) (plain, best *outcome, err error) {
	open := s
	open.wrongLine = true
	stated, _ := r.state(open)
	open.wrongLine = stated.TakesWrongLine()
	// The trains that are newly taken in keep their order with the late ones as those now run.
	var keptOrder *outcome
	if earlier != nil {
		keptOrder = earlier.plain.inKeptOrder()
	}
	if r.options.KeepOrder || (!open.wrongLine && earlier == nil) {
		best, err = r.solve(ctx, s, keptOrder, control)
		return best, best, err
	}
	var start *outcome
	if earlier == nil {
		plain, start, err = r.startWithWrongLine(ctx, s, open)
	} else {
		plain, start, err = r.startFromEarlier(ctx, r.prepare(s, keptOrder), open, earlier.best)
	}
	if err != nil {
		return nil, nil, err
	}
	if earlier != nil {
		// Mostly the trains that are newly taken in cost little, and a second full search would find the same again.
		isNearlyAsGood := 20*start.cost() <= 21*earlier.best.cost()
		if isNearlyAsGood || r.widenings > 1 {
			start.answer.Bound = earlier.bound
			if r.options.MaxDelay != nil { // other trains may have been cancelled
				start.answer.Bound = dispatch.Floor(stated)
			}
			return plain, start, nil
		}
	}
	best, err = r.solve(ctx, open, start, control)
	if err != nil && ctx.Err() != nil {
		start.answer.Bound = 0 // it holds only for the alternatives that the brief search had
		return plain, start, nil
	}
	return plain, best, err
}

func (r *rescheduler) startWithWrongLine(ctx context.Context, s, open scheme) (plain, start *outcome, err error) {
	plain, err = r.solve(ctx, s, nil, model.Control{Seed: r.options.Control.Seed, Brief: true})
	if err != nil {
		return nil, nil, err
	}
	return plain, plain.better(r.try(ctx, open, nil)), nil
}

// startFromEarlier times two orders among the trains that are newly taken in: the timetable's own, and the best so
// far. It searches on from there only if those trains have cost something.
func (r *rescheduler) startFromEarlier(
	ctx context.Context, kept *outcome, open scheme, earlier *outcome,
) (plain, start *outcome, err error) {
	found := r.prepare(open, earlier)
	found.problem.GiveUp = true
	var searches sync.WaitGroup
	searches.Go(func() { start, _ = found.timedInOrder(ctx) }) // if that order fails, the other will do
	plain, err = kept.timedInOrder(ctx)
	searches.Wait()
	if err != nil {
		return nil, nil, err
	}
	start = plain.better(start)
	if start.cost() > earlier.cost() {
		start = start.better(r.try(ctx, open, start))
	}
	return plain, start, nil
}

// explainFailure names the trains under way, if the solver found no way for them.
func (r *rescheduler) explainFailure(err error) error {
	proven := errors.Is(err, exact.ErrDeadlock)
	if !proven && !errors.Is(err, exact.ErrUndecided) {
		return err
	}
	deadlock := &Deadlock{Proven: proven}
	for _, train := range r.trains {
		runs := r.Runs(&train)
		if runs > 0 && train.Calls[0].Arrival < r.now && train.Calls[runs-1].Departure >= r.now {
			deadlock.Trains = append(deadlock.Trains, words.Printer{}.DaysOn(train.DayOffset, train.Number))
		}
	}
	return deadlock
}
