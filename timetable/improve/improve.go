// Package improve finds what would help a timetable most: a track, a doubled section, a vehicle or a siding.
//
// Each is measured by a search of the plan with that one change, against searches of the same length without it.
// A search is a matter of chance, so a gain counts only if it is beyond what chance gave those.
package improve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Options steer [Rank]. The zero value tries everything.
type Options struct {
	Seed uint64
	// Stations, if set, keeps to the changes at those stations and on their sections, and to vehicles.
	Stations []string
	// Progress, if set, is called after each search, from the caller's goroutine.
	Progress func(done, total int)
}

// A Report ranks the changes that help.
type Report struct {
	// Gains go by trains, and then by journey time saved.
	Gains []Gain `json:"gains"`
	// Tried counts the changes, those that gained nothing too.
	Tried int `json:"tried"`
	// Chance alone gives up to NoiseTrains more trains, or saves up to NoiseS.
	NoiseTrains int `json:"noise_trains"`
	NoiseS      int `json:"noise_s"`
	// Warnings name the changes that could not be tried.
	Warnings []string `json:"warnings"`
}

// A Gain is what one change gives. A figure that is within the noise is 0.
type Gain struct {
	Change timetable.Remedy `json:"change"`
	Trains int              `json:"trains"`
	// SavedS is over all trains. Where trains are gained it is over as many as there were.
	SavedS int `json:"saved_s"`
}

// The searches of one ranking share a budget of steps, within limits for each.
const (
	allSteps              = 400_000_000
	leastSteps, mostSteps = 1_000_000, 8_000_000
	// A small timetable needs fewer.
	stepsPerCall = 4000
	// The timetable is first searched for settlingRuns, so that little is left for any search to find.
	settlingRuns, controlRuns = 12, 8
	settlingFactor            = 6 // those searches are so many times as long
	// The best few are searched a second time, since one of many may just have been lucky.
	mostConfirmed = 10
)

type experiment struct {
	Options
	plan        *plan.Plan
	start       *trains.Source
	steps       int
	done, total int
	// controls are the searches with no change, by seed.
	controls []*planning.Trial
	report   Report
}

// Rank tries one more track at each station, a second track on each single section, one more vehicle of each type
// and one more siding at each station. It leaves out what no train would use, and what has no limit.
func Rank(ctx context.Context, t *timetable.Timetable, options Options) (*Report, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	ctx = guard.Context(ctx)
	changes, err := candidates(resolved.Railway, options.Stations)
	if err != nil {
		return nil, err
	}
	e := &experiment{Options: options, plan: t.Plan, start: bridge.SourceOf(t)}
	e.report = Report{Gains: []Gain{}, Warnings: []string{}}
	e.total = settlingRuns + controlRuns + len(changes) + min(len(changes), mostConfirmed)
	e.steps = min(max(allSteps/e.total, leastSteps), mostSteps)
	calls := 0
	for _, train := range t.Trains {
		calls += len(train.Calls)
	}
	e.steps = min(e.steps, stepsPerCall*max(calls, 10))
	if err := e.measureNoise(ctx); err != nil {
		return nil, err
	}
	for _, change := range changes {
		gain, err := e.measure(ctx, change, 0)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			e.report.Warnings = append(e.report.Warnings, fmt.Sprintf("%v could not be tried: %v", change, err))
			continue
		}
		e.report.Tried++
		e.report.Gains = append(e.report.Gains, gain)
	}
	if err := e.confirm(ctx); err != nil {
		return nil, err
	}
	return &e.report, nil
}

func (e *experiment) search(ctx context.Context, p *plan.Plan, run uint64, steps int) (*planning.Trial, error) {
	defer func() {
		e.done++
		if e.Progress != nil {
			e.Progress(e.done, e.total)
		}
	}()
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	trial, err := planning.Try(ctx, rail, e.start, e.Seed+run, steps)
	if _, clashes := errors.AsType[*planning.Clash](err); clashes {
		return nil, railway.InputError("the booked trains cannot all run; generate says why")
	}
	return trial, err
}

func (e *experiment) measureNoise(ctx context.Context) error {
	for run := range uint64(settlingRuns) {
		settled, err := e.search(ctx, e.plan, controlRuns+run, settlingFactor*e.steps)
		if err != nil {
			return err
		}
		e.start = settled.Source
	}
	for run := range uint64(controlRuns) {
		control, err := e.search(ctx, e.plan, run, e.steps)
		if err != nil {
			return err
		}
		e.controls = append(e.controls, control)
	}
	// Many changes are tried, and the luckiest of those goes further than the luckiest of a few controls.
	const margin, leastNoiseS = 2, 60
	e.report.NoiseS = leastNoiseS
	for _, one := range e.controls {
		for _, other := range e.controls {
			e.report.NoiseTrains = max(e.report.NoiseTrains, one.Kept-other.Kept)
			e.report.NoiseS = max(e.report.NoiseS, margin*savedS(one, other))
		}
	}
	return nil
}

func savedS(trial, control *planning.Trial) int {
	return control.LostS - int(int64(trial.LostS)*int64(control.Kept)/int64(max(trial.Kept, 1)))
}

func (e *experiment) measure(ctx context.Context, change timetable.Remedy, run uint64) (Gain, error) {
	gain := Gain{Change: change}
	changed, err := change.Apply(e.plan)
	if err != nil {
		return gain, err
	}
	trial, err := e.search(ctx, changed, run, e.steps)
	control := e.controls[run]
	if err != nil || trial.Weight < control.Weight {
		return gain, err
	}
	if more := trial.Kept - control.Kept; more > e.report.NoiseTrains {
		gain.Trains = more
	}
	if saved := savedS(trial, control); saved > e.report.NoiseS {
		gain.SavedS = saved
	}
	return gain, nil
}

func (e *experiment) rank() {
	e.report.Gains = slices.DeleteFunc(e.report.Gains, func(g Gain) bool { return g.Trains+g.SavedS == 0 })
	slices.SortStableFunc(e.report.Gains, func(a, b Gain) int { return cmp.Or(b.Trains-a.Trains, b.SavedS-a.SavedS) })
}

// confirm gives each of the best changes the lesser gain of two searches.
func (e *experiment) confirm(ctx context.Context) error {
	e.rank()
	best := e.report.Gains[:min(len(e.report.Gains), mostConfirmed)]
	e.total = e.done + len(best)
	for i, first := range best {
		second, err := e.measure(ctx, first.Change, 1)
		if err != nil {
			return err
		}
		best[i].Trains = min(first.Trains, second.Trains)
		best[i].SavedS = min(first.SavedS, second.SavedS)
	}
	e.rank()
	return nil
}
