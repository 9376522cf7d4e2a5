package cpn

import (
	"context"
	"fmt"
	"slices"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/internal/trains"
)

// A Remedy is the shortest hold of one of a deadlock's trains that keeps them all out of it.
type Remedy struct {
	Train   string `json:"train"`
	Station string `json:"station"`
	// HoldS is how much later it leaves there than it did on its way into the deadlock.
	HoldS int `json:"hold_s"`
}

// String says the remedy as an order.
func (r Remedy) String() string {
	return fmt.Sprintf("hold %s at %s for %s", r.Train, r.Station, trains.Words(r.HoldS))
}

// remedy tries each train at the last few stations that it left, a minute longer each time, and after an hour by longer steps.
func (s *schedule) remedy(ctx context.Context, player *petri.Player, outcome petri.Outcome, mostStates int, given ...petri.Holdup) *Remedy {
	const stationsBack, fineS, longestS = 3, 3600, 6 * 3600
	var holds []petri.Holdup
	for _, stuck := range outcome.Deadlock.Stuck {
		for call := stuck.Call - 1; call >= max(stuck.Call-stationsBack, 0); call-- {
			holds = append(holds, petri.Holdup{Train: stuck.Train, Call: call, Until: outcome.Departures[stuck.Train][call][0]})
		}
	}
	involved := func(other petri.Stuck) bool {
		return slices.ContainsFunc(outcome.Deadlock.Stuck, func(own petri.Stuck) bool { return own.Train == other.Train })
	}
	for holdS := 60; holdS <= longestS && ctx.Err() == nil; holdS += 60 + 840*min(holdS/fineS, 1) {
		for _, hold := range holds {
			hold.Until += s.ticks(holdS)
			tried := player.Play(ctx, mostStates, append(slices.Clip(given), hold)...)
			// The net stops at its first deadlock, so only a later one shows that this one has gone.
			if d := tried.Deadlock; !tried.Undecided && (d == nil || d.Time >= outcome.Deadlock.Time && !slices.ContainsFunc(d.Stuck, involved)) {
				t := &s.trains[hold.Train]
				return &Remedy{t.Name(), t.Calls[hold.Call].Station, s.ticks(holdS) * s.unitS}
			}
		}
	}
	return nil
}
