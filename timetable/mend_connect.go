package timetable

import (
	"context"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/trains"
)

// broken lists the connections that were planned, and are now missed.
func (d *mending) broken(late *trains.Timetable) []trains.Transfer {
	if len(d.Railway.Plan.Connections) == 0 {
		return nil
	}
	_, missed := unmade(late)
	return slices.DeleteFunc(missed, func(in trains.Transfer) bool {
		due := late.Planned(in.Train, in.Call).Start
		for _, train := range late.Trains {
			for call := range trains.StopsFor(in.Connection, 1, train.Whole) {
				if waitS := int(late.Planned(&train, call-train.Skipped).End - due); waitS >= in.MinS &&
					waitS <= in.MaxS {
					return false
				}
			}
		}
		return true
	})
}

// holdConnections keeps each onward train for its late feeder, if that makes it leave no more than the limit
// later than it otherwise would. A hold may delay another feeder, so it goes round a few times.
func (d *mending) holdConnections(ctx context.Context, free *outcome) *outcome {
	const rounds = 4
	unheld := d.resolve(free)
	best := free
	for range rounds {
		late := d.resolve(best)
		s := best.clone()
		for _, in := range d.broken(late) {
			ready := int(in.Train.Calls[in.Call].Arrival) + in.MinS
			least := trains.Seconds(d.options.HoldConnections)
			var held trains.CallOf
			for out := range trains.Transfers(in.Connection, 1, unheld.Trains) {
				if leaves := out.Train.Calls[out.Call].Departure; leaves >= d.now && int(leaves) < ready &&
					ready-int(leaves) <= least {
					held = out.Train.CallOf(out.Call)
					least = ready - int(leaves)
				}
			}
			if t := indexOf(unheld, held.Train); t >= 0 {
				held.Train = d.Trains[t].Given
				if ready > s.holds[held] {
					s.holds[held] = ready
					s.feeders[held] = indexOf(late, in.Train.Given)
				}
			}
		}
		if maps.Equal(s.holds, best.holds) {
			break
		}
		tried := d.try(context.WithoutCancel(ctx), s, best)
		if tried == nil {
			break
		}
		best = tried
	}
	if len(d.broken(d.resolve(best))) >= len(d.broken(unheld)) {
		return free
	}
	return best
}

func indexOf(t *trains.Timetable, given *trains.Given) int {
	return slices.IndexFunc(t.Trains, func(train trains.Train) bool { return train.Given == given })
}
