package dispatching

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
)

const defaultCancelCost = 30 * time.Minute

// A shortTurn ends one train at a call, and starts an opposing one from there.
type shortTurn struct {
	ends, starts     trainIndex
	endsAt, startsAt int
}

// A blockedTrain would have to wait for a closure, if it had the line to itself.
type blockedTrain struct {
	train trainIndex
	leg   int
	due   int // when it is planned to enter
}

// cancelledS is what the stops that a scheme's short turns leave out count for.
func (r *rescheduler) cancelledS(s scheme) (total int64) {
	eachS := int64(trains.Seconds(*cmp.Or(r.options.CancelCost, new(defaultCancelCost))))
	for starts, ends := range s.turnedFrom {
		for _, t := range []trainIndex{starts, ends} {
			whole := &r.trains[t]
			part := &s.trains[t]
			for i, call := range whole.Calls[:r.Runs(whole)] {
				inPart := whole.Skipped + i - part.Skipped
				isMade := 0 <= inPart && inPart <= part.Last()
				switch {
				case call.Kind != trains.Stop:
				case r.isFarPart(t) && isMade: // its main part has paid for the stop
					total -= eachS * int64(whole.Service.Weight)
				case !r.isFarPart(t) && !isMade:
					total += eachS * int64(whole.Service.Weight)
				}
			}
		}
	}
	return total
}

// turnShort turns the first so many trains that a closure blocks, for a few such numbers, and keeps the best.
func (r *rescheduler) turnShort(ctx context.Context, best *outcome) *outcome {
	const mostTried = 6
	base := best.scheme
	turns := r.shortTurns(base)
	var turned *outcome
	step := (len(turns) + mostTried - 1) / mostTried
	for count := len(turns); count > 0 && ctx.Err() == nil; count -= step {
		s := base.clone()
		for _, turn := range turns[:count] {
			s.turn(turn)
		}
		// Far parts can win back about half of the stops.
		if r.cancelledS(s) < 2*best.cost() && r.findVehicles(s, base) {
			turned = turned.better(r.try(ctx, s, nil))
		}
	}
	if turned == nil {
		return best
	}
	return best.better(r.serveFarSide(ctx, turned))
}

// findVehicles hands out the vehicles for a scheme with short turns, and reports whether it is as workable as its base.
func (r *rescheduler) findVehicles(s, base scheme) bool {
	f := r.fleet
	if f == nil {
		return true
	}
	return f.isWhole && f.handOut(s, model.Never) && (f.hasRoom(s) || !f.hasRoom(base))
}

// shortTurns pairs the blocked trains in the order in which they reach the closure. Each ends at the last station
// before it where it can reverse, and takes over the first opposing train that it is about in time for.
func (r *rescheduler) shortTurns(s scheme) []shortTurn {
	return r.pairTurns(s, r.blocked(s), func(trainIndex, trainIndex) bool { return true })
}

func (r *rescheduler) pairTurns(
	s scheme, blocked []blockedTrain, mayPair func(in, out trainIndex) bool,
) (turns []shortTurn) {
	const worthWaitingS = 600
	isTaken := map[trainIndex]bool{}
	for _, in := range blocked {
		ending := &s.trains[in.train]
		for at := in.leg; at > 0 && !isTaken[in.train] && ending.Calls[at].Departure >= r.now; at-- {
			readyAt := int(ending.Calls[at].Arrival) + r.Railway.Stations[ending.Station(at)].TurnS
			for _, out := range blocked {
				starting := &s.trains[out.train]
				startsAt := r.takesOverAt(ending, at, starting, out.leg)
				if isTaken[out.train] || startsAt < 0 || !mayPair(in.train, out.train) ||
					readyAt > int(starting.Calls[startsAt].Departure)+worthWaitingS {
					continue
				}
				turns = append(turns, shortTurn{ends: in.train, endsAt: at, starts: out.train, startsAt: startsAt})
				isTaken[in.train] = true
				isTaken[out.train] = true
				break
			}
		}
	}
	return turns
}

// takesOverAt returns the call beyond a blocked leg at which a train could take the vehicle of one that ends, or -1.
func (r *rescheduler) takesOverAt(in *trains.Train, end int, out *trains.Train, leg int) int {
	if in.Calls[end].Kind != trains.Stop || out.Calls[0].Arrival < r.now {
		return -1
	}
	for call := leg + 1; call < out.Last(); call++ {
		turnsBack := out.Service.Links[call] == in.Service.Links[end-1].Reversed()
		if !turnsBack || !out.Service.Calls[call].Stop || depotAt(in, end) != depotAt(out, call) {
			continue
		}
		ended := in.Part(0, end+1)
		started := out.Part(call, len(out.Calls))
		if r.sharedTrack(&ended, &started) > 0 {
			return call
		}
	}
	return -1
}

func (r *rescheduler) blocked(s scheme) (blocked []blockedTrain) {
	stated, members := r.state(scheme{trains: s.trains})
	for id, path := range exact.Alone(stated) {
		trip := model.Trip{Service: stated.Trains[id].Service, Path: path}
		for leg := range len(path) - 1 {
			due := stated.Trains[id].Terms[leg].Planned.Depart
			waitsFor := func(c model.Closure) bool {
				return c.Lane == trip.Lane(leg) && path[leg].Depart == c.Until && due < c.Until
			}
			if slices.ContainsFunc(stated.Closures, waitsFor) {
				blocked = append(blocked, blockedTrain{members[id], leg, due})
				break
			}
		}
	}
	slices.SortStableFunc(blocked, func(a, b blockedTrain) int { return a.due - b.due })
	return blocked
}
