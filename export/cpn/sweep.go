package cpn

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Sweep lists the single delays that would deadlock first-come, first-served working.
type Sweep struct {
	// Delays were tried StepS apart: a minute, rounded up to whole ticks.
	StepS int    `json:"step_s"`
	Risks []Risk `json:"risks"`
	// Undecided counts the delays for which the search hit its limit.
	Undecided int `json:"undecided"`
}

// A Risk is a range of delays to one departure that all end in a deadlock of the same trains.
type Risk struct {
	Train   string `json:"train"`
	Station string `json:"station"`
	FromS   int    `json:"from_s"`
	ToS     int    `json:"to_s"`
	// Deadlock is the one that the shortest of them leads to.
	Deadlock *Deadlock `json:"deadlock"`
}

// waysMeet reports whether opposing trains share anything. If not, each train waits only for
// those ahead of it, and the first of them can always move.
func (s *schedule) waysMeet() bool {
	return !s.rail.IsRow() || slices.ContainsFunc(s.rail.Sections, func(s railway.Section) bool { return s.Single || s.Reversible }) ||
		slices.ContainsFunc(s.rail.Stations, func(s railway.Station) bool { return slices.Contains(s.Uses, plan.Both) })
}

func (s *schedule) sweep(ctx context.Context, player *petri.Player, options VerifyOptions) *Sweep {
	sweep := &Sweep{StepS: s.ticks(60) * s.unitS, Risks: []Risk{}}
	if !s.waysMeet() {
		return sweep
	}
	parts := make([]Sweep, s.own)
	var next atomic.Int64
	var workers sync.WaitGroup
	const mostWorkers = 4 // each may take its whole limit of memory
	for range min(runtime.GOMAXPROCS(0), mostWorkers) {
		workers.Go(func() {
			for t := int(next.Add(1)) - 1; t < len(parts); t = int(next.Add(1)) - 1 {
				parts[t] = s.sweepTrain(ctx, player, t, sweep.StepS, options)
			}
		})
	}
	workers.Wait()
	for _, part := range parts {
		sweep.Risks, sweep.Undecided = append(sweep.Risks, part.Risks...), sweep.Undecided+part.Undecided
	}
	return sweep
}

func (s *schedule) sweepTrain(ctx context.Context, player *petri.Player, t, stepS int, options VerifyOptions) (sweep Sweep) {
	for i, call := range s.trains[t].Calls {
		var last *Risk
		for delayS := stepS; call.Kind == trains.Stop && time.Duration(delayS)*time.Second <= options.Sweep; delayS += stepS {
			outcome, holdup := petri.Outcome{Undecided: true}, petri.Holdup{Train: t, Call: i, Until: s.ticksUp(call.Departure) + delayS/s.unitS}
			if ctx.Err() == nil {
				outcome = player.Play(ctx, options.MaxStates, holdup)
			}
			if outcome.Undecided {
				sweep.Undecided++
			}
			if outcome.Deadlock == nil {
				last = nil
				continue
			}
			if deadlock := s.deadlock(outcome.Deadlock); last == nil || !slices.Equal(last.Deadlock.Trains(), deadlock.Trains()) {
				deadlock.Remedy = s.remedy(ctx, player, outcome, options.MaxStates, holdup)
				sweep.Risks = append(sweep.Risks, Risk{Train: s.trains[t].Name(), Station: call.Station, FromS: delayS, Deadlock: deadlock})
				last = &sweep.Risks[len(sweep.Risks)-1]
			}
			last.ToS = delayS
		}
	}
	return sweep
}

// Trains lists the trains of the deadlock, sorted.
func (d *Deadlock) Trains() []string {
	var trains []string
	for _, stuck := range d.Cycle {
		trains = append(trains, stuck.Train)
	}
	slices.Sort(trains)
	return trains
}
