package timetable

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
type shortTurn struct{ ends, endsAt, starts, startsAt int }

// A blockedTrain would have to wait for a closure, if it had the line to itself.
type blockedTrain struct {
	train, leg int
	due        int // when it is planned to enter
}

// cancelledS is what the stops that a scheme's short turns leave out count for.
func (d *mending) cancelledS(s scheme) (total int64) {
	each := int64(trains.Seconds(*cmp.Or(d.options.CancelCost, new(defaultCancelCost))))
	for starts, ends := range s.turned {
		for _, t := range []int{starts, ends} {
			whole := &d.Trains[t]
			part := &s.trains[t]
			for i, call := range whole.Calls[:d.Runs(whole)] {
				if at := whole.Skipped + i - part.Skipped; call.Kind == trains.Stop && (at < 0 || at > part.Last()) {
					total += each * int64(whole.Service.Weight)
				}
			}
		}
	}
	return total
}

// turnShort turns the first so many trains that a closure blocks, for a few such numbers, and keeps the best.
func (d *mending) turnShort(ctx context.Context, best *outcome) *outcome {
	const mostTried = 6
	base := best.scheme
	turns := d.shortTurns(best.scheme)
	try := func(count int) *outcome {
		s := base.clone()
		for _, turn := range turns[:count] {
			s.trains[turn.ends] = s.trains[turn.ends].Part(0, turn.endsAt+1)
			s.trains[turn.starts], s.turned[turn.starts] = s.trains[turn.starts].Part(turn.startsAt,
				len(s.trains[turn.starts].Calls)), turn.ends
		}
		if ctx.Err() != nil || d.cancelledS(s) >= best.cost() {
			return nil
		}
		if f := d.fleet; f != nil && (!f.whole || !f.handOut(s, model.Never) || (!f.hasRoom(s) && f.hasRoom(base))) {
			return nil
		}
		return d.try(ctx, s, nil)
	}
	for count, step := len(turns), (len(turns)+mostTried-1)/mostTried; count > 0; count -= step {
		best = best.better(try(count))
	}
	return best
}

// shortTurns pairs the blocked trains in the order in which they reach the closure. Each ends at the
// last station before it where it can reverse, and takes over the first opposing train that it is about in time for.
func (d *mending) shortTurns(s scheme) (turns []shortTurn) {
	const worthWaitingS = 600
	blocked := d.blocked(s)
	taken := map[int]bool{}
	for _, in := range blocked {
		for at := in.leg; at > 0 && !taken[in.train] && s.trains[in.train].Calls[at].Departure >= d.now; at-- {
			for _, out := range blocked {
				turn := shortTurn{
					in.train,
					at,
					out.train,
					d.takesOverAt(&s.trains[in.train], at, &s.trains[out.train], out.leg),
				}
				if taken[out.train] || turn.startsAt < 0 {
					continue
				}
				if ready := int(s.trains[in.train].Calls[at].Arrival) + d.Railway.Stations[s.trains[in.train].Station(
					at)].TurnS; ready <= int(s.trains[out.train].Calls[turn.startsAt].Departure)+worthWaitingS {
					turns = append(turns, turn)
					taken[in.train] = true
					taken[out.train] = true
					break
				}
			}
		}
	}
	return turns
}

// takesOverAt returns the call beyond a blocked leg at which a train could take the vehicle of one that ends, or -1.
func (d *mending) takesOverAt(in *trains.Train, end int, out *trains.Train, leg int) int {
	if in.Calls[end].Kind != trains.Stop || out.Calls[0].Arrival < d.now {
		return -1
	}
	for call := leg + 1; call < out.Last(); call++ {
		turnsBack := out.Service.Links[call] == in.Service.Links[end-1].Reversed()
		if turnsBack && out.Service.Calls[call].Stop && depotAt(in, end) == depotAt(out, call) &&
			d.sharedTrack(new(in.Part(0, end+1)), new(out.Part(call, len(out.Calls)))) > 0 {
			return call
		}
	}
	return -1
}

func (d *mending) blocked(s scheme) (blocked []blockedTrain) {
	problem, members := d.problem(scheme{trains: s.trains})
	for i, path := range exact.Alone(problem) {
		trip := model.Trip{Service: problem.Trains[i].Service, Path: path}
		for leg := range len(path) - 1 {
			due := problem.Trains[i].Terms[leg].Planned.Depart
			if slices.ContainsFunc(problem.Closures, func(c model.Closure) bool {
				return c.Lane == trip.Lane(leg) && path[leg].Depart == c.Until && due < c.Until
			}) {
				blocked = append(blocked, blockedTrain{members[i], leg, due})
				break
			}
		}
	}
	slices.SortStableFunc(blocked, func(a, b blockedTrain) int { return a.due - b.due })
	return blocked
}
