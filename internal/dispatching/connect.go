package dispatching

import (
	"cmp"
	"context"
	"slices"

	"github.com/railtime/railtime/internal/trains"
)

// A hold keeps an onward train at a call until the passengers of a late feeder can reach it.
type hold struct {
	feeder, onward         trainIndex
	feederCall, onwardCall int
	leastS                 int
	// leaveBy is the first second at which the onward train would have been held too long.
	leaveBy int
}

// broken lists the connections that were planned, and are now missed.
func (r *rescheduler) broken(late *lateTrains) []trains.Transfer {
	if len(r.Railway.Plan.Connections) == 0 {
		return nil
	}
	everyTrain := late.WithOnward()
	wasPlanned := func(in trains.Transfer) bool {
		due := late.Planned(in.Train, in.Call).Start
		for _, train := range everyTrain {
			for call := range trains.StopsFor(in.Connection, trains.Leaving, train.Whole) {
				waitS := int(late.Planned(&train, call-train.Skipped).End - due)
				if waitS >= in.MinS && waitS <= in.MaxS {
					return true
				}
			}
		}
		return false
	}
	_, missed := late.Connections()
	return slices.DeleteFunc(missed, func(in trains.Transfer) bool { return !wasPlanned(in) })
}

// holdConnections keeps each onward train for its late feeder, if that makes it leave no more than the limit
// later than it otherwise would. A hold may delay another feeder, so it goes round a few times.
func (r *rescheduler) holdConnections(ctx context.Context, free *outcome) *outcome {
	const rounds = 4
	ctx = context.WithoutCancel(ctx)
	unheld := r.lateTrains(free)
	best := free
	with := func(holds ...hold) *outcome {
		s := best.clone()
		s.holds = append(s.holds, holds...)
		return r.try(ctx, s, best)
	}
	for range rounds {
		before := best
		holds := r.newHolds(best, unheld)
		if len(holds) == 0 {
			break
		}
		if all := with(holds...); all != nil {
			best = all
			continue
		}
		for _, one := range holds {
			best = cmp.Or(with(one), best)
		}
		if best == before {
			break
		}
	}
	if len(r.broken(r.lateTrains(best))) >= len(r.broken(unheld)) {
		return free
	}
	return best
}

// newHolds picks, for each broken connection, the onward train that it is least to hold.
func (r *rescheduler) newHolds(o *outcome, unheld *lateTrains) (holds []hold) {
	limitS := trains.Seconds(r.options.HoldConnections)
	late := r.lateTrains(o)
	for _, in := range r.broken(late) {
		readyAt := int(in.Train.Calls[in.Call].Arrival) + in.MinS
		best := hold{onward: noTrain, feeder: late.indexOf(in.Train), feederCall: in.Call, leastS: in.MinS}
		shortestS := limitS
		for out := range trains.Transfers(in.Connection, trains.Leaving, unheld.all) {
			leaves := int(out.Train.Calls[out.Call].Departure)
			if leaves >= int(r.now) && leaves < readyAt && readyAt-leaves <= shortestS {
				shortestS = readyAt - leaves
				best.onward = unheld.indexOf(out.Train)
				best.onwardCall = out.Call
				best.leaveBy = leaves + limitS + 1
			}
		}
		if best.onward != noTrain && !slices.Contains(o.holds, best) {
			holds = append(holds, best)
		}
	}
	return holds
}
