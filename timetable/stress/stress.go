// Package stress measures how well a timetable absorbs everyday delays, by Monte Carlo trials.
//
// In each trial some trains leave one stop late, and every train keeps its order, its tracks and its vehicle.
// The figures are therefore those of the timetable itself, with no help from a dispatcher.
package stress

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/timetable"
)

// Options set the trials. A zero field takes its default.
type Options struct {
	Runs int // 1000
	Seed uint64
	// Share is the chance that a train is delayed in a trial: 0.2. Its delay strikes at one of
	// its stops, all equally likely, and is exponential with the mean MeanDelay: 3 minutes.
	Share     float64
	MeanDelay time.Duration
}

const mostRuns = 1_000_000

// Run makes the trials on all cores. The result does not depend on how many there are.
// A timetable with conflicts is first mended with its trains in order, and the report warns of that.
func Run(ctx context.Context, t *timetable.Timetable, options Options) (*Report, error) {
	options.Runs, options.Share, options.MeanDelay = cmp.Or(options.Runs, 1000), cmp.Or(options.Share, 0.2), cmp.Or(options.MeanDelay, 3*time.Minute)
	switch chance := options.Share > 0 && options.Share <= 1; {
	case options.Runs < 1 || options.Runs > mostRuns:
		return nil, railway.InputError("%d runs are out of range; give from 1 to %d", options.Runs, mostRuns)
	case !chance:
		return nil, railway.InputError("the share %v is out of range; give one above 0, up to 1", options.Share)
	case options.MeanDelay < 0 || options.MeanDelay > 12*time.Hour:
		return nil, railway.InputError("the mean delay %v is out of range; give one such as 3m", options.MeanDelay)
	}
	ctx = guard.Context(ctx)
	e, err := newExperiment(ctx, t, options)
	if err != nil {
		return nil, err
	}
	runs := make([]run, options.Runs)
	blames := make([]blame, runtime.GOMAXPROCS(0))
	var workers sync.WaitGroup
	for w := range blames {
		workers.Go(func() {
			blames[w] = blame{make([]int64, len(e.trains)), make([]int64, len(e.rail.Sections))}
			spread := e.ripple.NewSpread()
			for n := w; n < len(runs) && ctx.Err() == nil; n += len(blames) {
				runs[n] = e.trial(n, spread, blames[w])
			}
		})
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e.report(runs, blames), nil
}

type experiment struct {
	Options
	rail     *railway.Network
	trains   []trains.Train // the timetable's own, and then those of the days around
	own      int
	starts   [][]int  // by train: the calls at which a delay can strike
	keys     []uint64 // by train: what its delays are drawn from
	ripple   *exact.Ripple
	warnings []string
}

func newExperiment(ctx context.Context, t *timetable.Timetable, options Options) (*experiment, error) {
	e := &experiment{Options: options, warnings: []string{}}
	conflicts, err := timetable.Check(t)
	if err != nil {
		return nil, err
	}
	if len(conflicts) > 0 {
		mended, err := timetable.Reschedule(ctx, t, nil, timetable.RescheduleOptions{KeepOrder: true, Day: t.Days()[0]})
		if err != nil {
			return nil, err
		}
		if days := t.Days(); len(days) == 1 {
			mended.Timetable = mended.Timetable.On(days[0])
		}
		t, e.warnings = mended.Timetable, append(e.warnings, fmt.Sprintf("the timetable has %d conflicts, so the trials start from it as mended", len(conflicts)))
	}
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	e.rail, e.trains = resolved.Railway, resolved.Running()
	e.own, e.trains = len(e.trains), append(e.trains, resolved.Beside()...)
	if e.own == 0 {
		return nil, railway.InputError("the timetable has no trains to stress")
	}
	m := e.rail.Model()
	stated := problem.Problem{
		Network: m.Network, Now: min(int(trains.Hours(e.trains).Start), 0), Turnarounds: trains.Turnarounds(e.trains),
	}
	for _, train := range e.trains {
		own := problem.Train{Trip: train.Trip(m)}
		var starts []int
		for i, visit := range own.Path {
			own.Terms = append(own.Terms, problem.Terms{
				Planned: visit, Dwell: train.DwellS(i, train.Last()), NotBefore: stated.Now,
			})
			if train.Calls[i].Kind == trains.Stop && i < train.Last() {
				starts = append(starts, i)
			}
		}
		if share := e.rail.KeptSlack(); share > 0 {
			own.KeepSlack(share, 0)
		}
		stated.Trains, e.starts = append(stated.Trains, own), append(e.starts, starts)
		e.keys = append(e.keys, keyOf(&train))
	}
	e.ripple = exact.NewRipple(stated)
	return e, nil
}

// keyOf goes by a train's name, so that it meets the same delays in every version of a timetable.
func keyOf(train *trains.Train) uint64 {
	sum := sha256.Sum256([]byte(train.Name()))
	return binary.LittleEndian.Uint64(sum[:])
}

// goldenStep spreads the numbers of the trials over all bits of a seed.
const goldenStep = 0x9e3779b97f4a7c15

// A run is what one trial came to, over all trains at their termini.
type run struct {
	within3, within5 int
	ownS, knockOnS   int64
}

// blame sums knock-on delay by the train that caused it and the section that passed it on.
// The sums are whole numbers, so the order in which workers add them does not matter.
type blame struct{ trains, sections []int64 }

func (e *experiment) trial(n int, spread *exact.Spread, blamed blame) run {
	source := &rand.PCG{}
	delayed := distuv.Bernoulli{P: e.Share, Src: source}
	delay := distuv.Exponential{Rate: 1 / e.MeanDelay.Seconds(), Src: source}
	place := rand.New(source)
	spread.Reset()
	for t, starts := range e.starts {
		source.Seed(e.Seed^e.keys[t], uint64(n)*goldenStep)
		if delayed.Rand() == 1 {
			spread.Delay(t, starts[place.IntN(len(starts))], int(delay.Rand()+0.5))
		}
	}
	spread.Run()
	var result run
	for t, train := range e.trains[:e.own] {
		seconds, cause, section := spread.Arrival(t, len(train.Calls)-1)
		if seconds <= 180 {
			result.within3++
		}
		if seconds <= 300 {
			result.within5++
		}
		if seconds == 0 || cause == t {
			result.ownS += int64(seconds)
			continue
		}
		result.knockOnS += int64(seconds)
		blamed.trains[cause] += int64(seconds)
		blamed.sections[section] += int64(seconds)
	}
	return result
}
