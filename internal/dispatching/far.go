package dispatching

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/trains"
)

// withFarParts returns a rescheduler that has a copy of each blocked train of today. A copy runs only in a scheme that
// gives it the calls which a short turn has taken from its main part.
func (r *rescheduler) withFarParts() *rescheduler {
	wider := &rescheduler{
		situation: r.situation, trains: slices.Clone(r.trains), mainParts: map[trainIndex]trainIndex{},
	}
	for _, blocked := range r.blocked(r.plainScheme(nil)) {
		main := &r.trains[blocked.train]
		given := *main.Given
		given.Number += trains.FarSuffix
		given.Vehicle = ""
		isTaken := slices.ContainsFunc(r.trains, func(other trains.Train) bool { return other.Number == given.Number })
		if main.DayOffset == 0 && !isTaken && r.MainPart(main) == nil {
			wider.mainParts[trainIndex(len(wider.trains))] = blocked.train
			wider.trains = append(wider.trains, trains.NewTrain(&given, main.Whole, main.Shift))
		}
	}
	wider.fleet = newFleet(wider)
	return wider
}

func (r *rescheduler) isFarPart(t trainIndex) bool {
	_, isFar := r.mainParts[t]
	return isFar
}

// farTurns pairs the lost start of one turned train with the lost end of an opposing one. The first then runs up to
// the closure from its origin, and turns back as the second.
func (r *rescheduler) farTurns(s scheme) []shortTurn {
	var blocked []blockedTrain
	mayEnd := map[trainIndex]bool{}
	mayStart := map[trainIndex]bool{}
	whole := s.clone()
	for _, own := range r.blocked(r.plainScheme(nil)) {
		for far, main := range r.mainParts {
			if main != own.train || !s.runs(main) {
				continue
			}
			whole.trains[far] = r.trains[far].Part(0, r.Runs(&r.trains[main]))
			mayEnd[far] = s.isTurned(main)
			mayStart[far] = !s.isTurned(main) && len(s.trains[main].Calls) < len(whole.trains[far].Calls)
			blocked = append(blocked, blockedTrain{far, own.leg, own.due})
		}
	}
	return r.pairTurns(whole, blocked, func(in, out trainIndex) bool { return mayEnd[in] && mayStart[out] })
}

// serveFarSide adds each pair of far parts for which there is a vehicle, if that lowers the cost.
func (r *rescheduler) serveFarSide(ctx context.Context, best *outcome) *outcome {
	const mostTried = 12
	turns := r.farTurns(best.scheme)
	for _, turn := range turns[:min(len(turns), mostTried)] {
		s := best.clone()
		s.trains[turn.ends] = r.trains[turn.ends]
		s.trains[turn.starts] = r.trains[turn.starts].Part(0, r.Runs(&r.trains[r.mainParts[turn.starts]]))
		s.turn(turn)
		if ctx.Err() == nil && r.findVehicles(s, best.scheme) {
			best = best.better(r.try(ctx, s, nil))
		}
	}
	return best
}
