package timetable

import (
	"context"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
)

// A scheme is what a dispatcher settles before the times: which trains run how far, with which vehicles, and by what
// means.
type scheme struct {
	// trains has only the calls that each is to make.
	trains []trains.Train
	// turned holds, for a train that starts late, the one that ends early to work it.
	turned map[int]int
	working
	wrongLine bool
	// holds are departures that wait for a connection, on the shared clock.
	holds map[trains.CallOf]int
	// feeders are the trains that those wait for.
	feeders map[trains.CallOf]int
}

func (s scheme) clone() scheme {
	s.trains = slices.Clone(s.trains)
	s.turned = maps.Clone(s.turned)
	s.holds = maps.Clone(s.holds)
	s.from = slices.Clone(s.from)
	s.stays = slices.Clone(s.stays)
	s.feeders = maps.Clone(s.feeders)
	return s
}

// An outcome is a scheme with its times.
type outcome struct {
	scheme
	problem exact.Problem
	members []int // the train of each that the problem holds
	answer  *exact.Answer
	// cancelledS is what the stops that short turns leave out count for.
	cancelledS int64
}

func (o *outcome) cost() int64 { return o.answer.Cost + o.cancelledS }

// better takes another outcome only if there is one, and it costs less.
func (o *outcome) better(other *outcome) *outcome {
	if other != nil && other.cost() < o.cost() {
		return other
	}
	return o
}

// paths lists them by train, with nil for one that does not run.
func (o *outcome) paths() []model.Path {
	paths := make([]model.Path, len(o.trains))
	for i, t := range o.members {
		paths[t] = o.answer.Paths[i]
	}
	return paths
}

// plain is the scheme that changes only what the cancellations make it.
func (d *mending) plain(leftOut []int) scheme {
	s := scheme{turned: map[int]int{}, holds: map[trains.CallOf]int{}, feeders: map[trains.CallOf]int{}}
	for t, train := range d.Trains {
		s.trains = append(s.trains, train.Part(0, d.Runs(&train)))
		if slices.Contains(leftOut, t) {
			s.trains[t].Calls = nil
		}
	}
	if d.fleet != nil {
		return d.fleet.repair(s)
	}
	return s
}

// solve times a scheme. It searches from another outcome with the same trains, if there is one.
func (d *mending) solve(ctx context.Context, s scheme, from *outcome, control model.Control) (*outcome, error) {
	o := &outcome{scheme: s, cancelledS: d.cancelledS(s)}
	o.problem, o.members = d.problem(s)
	d.relaxLimits(&o.problem)
	o.problem.GiveUp = control.Brief
	if from != nil {
		o.problem.Start = startFrom(o.problem, from.answer.Paths)
	}
	var err error
	if o.answer, err = exact.Reschedule(ctx, o.problem, control); err != nil {
		return nil, err
	}
	return o, nil
}

// try is a brief search, which gives nil for a scheme that it cannot time.
func (d *mending) try(ctx context.Context, s scheme, from *outcome) *outcome {
	o, _ := d.solve(ctx, s, from, model.Control{Seed: d.options.Seed, Brief: true})
	return o
}

// startFrom puts each vehicle that stays on the track that the problem has for it.
func startFrom(problem exact.Problem, paths []model.Path) []model.Path {
	paths = slices.Clone(paths)
	for _, turn := range problem.Turns {
		if last := len(paths[turn.From]) - 1; turn.Stays && paths[turn.From][last].Track != paths[turn.To][0].Track {
			paths[turn.From], paths[turn.To] = slices.Clone(paths[turn.From]), slices.Clone(paths[turn.To])
			paths[turn.From][last].Track, paths[turn.To][0].Track = problem.Trains[turn.To].Path[0].Track,
				problem.Trains[turn.To].Path[0].Track
		}
	}
	return paths
}

// problem states a scheme for the solver, and returns the index of each train that it holds.
func (d *mending) problem(s scheme) (problem exact.Problem, members []int) {
	problem = exact.Problem{
		Network:   d.model.Network,
		Now:       int(d.now),
		KeepOrder: d.options.KeepOrder,
		WrongLine: s.wrongLine,
	}
	problem.Closures, problem.TrackClosures = d.model.Closures(d.Restrictions)
	index := make([]int, len(s.trains))
	for t := range s.trains {
		index[t] = len(members)
		if len(s.trains[t].Calls) > 0 {
			problem.Trains = append(problem.Trains, d.solverTrain(s, t))
			members = append(members, t)
		}
	}
	for _, t := range members {
		if turn, takesOver := d.turnInto(s, t); takesOver {
			in := problem.Trains[index[turn.From]].Path
			if track := d.sharedTrack(&s.trains[turn.From], &s.trains[t]); turn.Stays && track > 0 {
				in[len(in)-1].Track = track - 1
				problem.Trains[index[t]].Path[0].Track = track - 1
			}
			turn.From = index[turn.From]
			turn.To = index[t]
			problem.Turns = append(problem.Turns, turn)
		}
	}
	if s.from != nil {
		problem.Yards = d.fleet.yards(s, index)
	}
	return problem, members
}

// turnInto says how a train gets its vehicle from another, if it does. Where vehicles have no names
// the rules cannot tell that it is the same one, so the two keep the platform gap.
func (d *mending) turnInto(s scheme, t int) (turn exact.Turn, takesOver bool) {
	turn.Seconds = s.trains[t].TurnS()
	if s.from != nil && s.from[t] >= 0 {
		turn.From = s.from[t]
		turn.Stays = s.stays[t]
		return turn, turn.From < len(s.trains)
	}
	turn.From, takesOver = s.turned[t]
	turn.Stays = true
	turn.Handover = d.Railway.Stations[s.trains[t].Station(0)].PlatformGapS
	return turn, takesOver
}

// sharedTrack returns a track on which one train can end and another start, or 0. It prefers the ones that they have.
func (d *mending) sharedTrack(in, out *trains.Train) int {
	end := in.Calls[in.Last()]
	start := out.Calls[0]
	if start.Arrival < d.now {
		return start.Track
	}
	tracks := slices.Concat([]int{end.Track, start.Track}, in.Service.TracksAt(in.Last(), true))
	if end.Arrival < d.now {
		tracks = tracks[:1]
	}
	for _, track := range tracks {
		if slices.Contains(out.Service.TracksAt(0, true), track) &&
			slices.Contains(in.Service.TracksAt(in.Last(), true), track) {
			return track
		}
	}
	return 0
}

func (d *mending) solverTrain(s scheme, t int) exact.Train {
	train := &s.trains[t]
	last := train.Last()
	now := int(d.now)
	own := exact.Train{
		Trip:     train.Trip(d.model),
		Terms:    make([]exact.Terms, last+1),
		MayCrawl: d.Railway.Booking(train.Number) != nil,
	}
	own.Path[last].Stands = true
	own.Slow = slices.DeleteFunc(d.model.SlowZones(train.Service, last, d.Restrictions), func(zone model.Slow) bool {
		return own.Path[zone.Leg+1].Arrive < now || (zone.Service == nil && own.Path[zone.Leg].Depart < now)
	})
	motion, moving := d.Trains[t].MotionAt(d.now)
	for i := range own.Path {
		visit := &own.Path[i]
		terms := &own.Terms[i]
		stops := train.Service.Calls[i].Stop || i == last
		visit.Stands = visit.Stands || (visit.Depart > visit.Arrive && visit.Depart >= now)
		if !stops && !own.Service.Calls[i].CanHold {
			visit.Stands = false
		}
		*terms = exact.Terms{Planned: d.plannedVisit(train, i, *visit), Dwell: train.DwellS(i, last), NotBefore: now}
		// A vehicle may leave its terminus for other work sooner than planned.
		if delay, delayed := d.Delays[train.CallOf(i)]; delayed || (stops && (i < last || train.Vehicle == "")) {
			terms.NotBefore = max(terms.Planned.Depart+delay, s.holds[train.CallOf(i)])
		} else if !stops {
			terms.NoHold = moving && !visit.Stands && d.Trains[t].TooNear(motion, i)
		}
		if arrival, forecast := d.Arrivals[train.CallOf(i)]; forecast {
			terms.Arrive.From = int(arrival + train.Shift)
		}
		if i > 0 && (i == last || (stops && d.options.Objective != AtDestination)) {
			terms.Weight = train.Service.Weight
		}
		if i > 0 && stops && d.options.MaxDelay != nil {
			terms.Limit = terms.Planned.Arrive + trains.Seconds(*d.options.MaxDelay)
		}
	}
	return own
}

func (d *mending) plannedVisit(train *trains.Train, i int, given model.Visit) model.Visit {
	due := d.Planned(train, i)
	call := train.Service.Calls[i]
	planned := model.Visit{Arrive: int(due.Start), Depart: int(due.End), Track: given.Track, Choice: given.Choice}
	if call.Skips {
		planned.Arrive = planned.Depart
	}
	unchanged := planned.Arrive == given.Arrive && planned.Depart == given.Depart
	planned.Stands = call.Stop || i == train.Last() || planned.Depart > planned.Arrive || (unchanged && given.Stands)
	return planned
}
