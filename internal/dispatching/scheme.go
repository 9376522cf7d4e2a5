package dispatching

import (
	"context"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
)

// A scheme is what a dispatcher settles before the times: which trains run how far, with which vehicles,
// and by what means.
type scheme struct {
	// trains has only the calls that each is to make.
	trains []trains.Train
	// turnedFrom holds, for a train that starts on its way, the one that ends early to work it.
	turnedFrom map[trainIndex]trainIndex
	roster
	wrongLine bool
	holds     []hold
}

func (s scheme) clone() scheme {
	s.trains = slices.Clone(s.trains)
	s.turnedFrom = maps.Clone(s.turnedFrom)
	s.previous = slices.Clone(s.previous)
	s.keepsTrack = slices.Clone(s.keepsTrack)
	s.holds = slices.Clone(s.holds)
	return s
}

func (s scheme) runs(t trainIndex) bool { return len(s.trains[t].Calls) > 0 }

func (s scheme) isTurned(t trainIndex) bool {
	_, turned := s.turnedFrom[t]
	return turned
}

func (s scheme) turn(turn shortTurn) {
	starting := s.trains[turn.starts]
	s.trains[turn.starts] = starting.Part(turn.startsAt, len(starting.Calls))
	s.trains[turn.ends] = s.trains[turn.ends].Part(0, turn.endsAt+1)
	s.turnedFrom[turn.starts] = turn.ends
}

// plainScheme changes only what the cancellations make it, those of the disruptions and some others.
func (r *rescheduler) plainScheme(cancelled []trainIndex) scheme {
	s := scheme{turnedFrom: map[trainIndex]trainIndex{}}
	for t, train := range each(r.trains) {
		s.trains = append(s.trains, train.Part(0, r.Runs(train)))
		if slices.Contains(cancelled, t) || r.isFarPart(t) {
			s.trains[t].Calls = nil
		}
	}
	if r.fleet != nil {
		return r.fleet.repair(s)
	}
	return s
}

// An outcome is a scheme with its times.
type outcome struct {
	scheme
	problem     problem.Problem
	members     []trainIndex // by the solver's index
	answer      *dispatch.Answer
	startMethod dispatch.Method
	// cancelledS is what the stops that short turns leave out count for.
	cancelledS int64
}

func (o *outcome) cost() int64 { return o.answer.Cost + o.cancelledS }

// better takes another outcome only if there is one, and it costs less. Either may be nil.
func (o *outcome) better(other *outcome) *outcome {
	if other != nil && (o == nil || other.cost() < o.cost()) {
		return other
	}
	return o
}

// inKeptOrder returns the outcome with its first answer for its paths.
func (o outcome) inKeptOrder() *outcome {
	o.answer = &dispatch.Answer{Paths: o.answer.KeptOrder}
	return &o
}

// paths lists them by train, with nil for one that does not run.
func (o *outcome) paths() []model.Path {
	paths := make([]model.Path, len(o.trains))
	for id, t := range o.members {
		paths[t] = o.answer.Paths[id]
	}
	return paths
}

// solve times a scheme. It searches from the paths of another outcome, if there is one.
func (r *rescheduler) solve(ctx context.Context, s scheme, start *outcome, control model.Control) (*outcome, error) {
	return r.prepare(s, start).timed(ctx, control)
}

// try is a brief search, which gives nil for a scheme that it cannot time. Such a scheme is just not chosen.
func (r *rescheduler) try(ctx context.Context, s scheme, start *outcome) *outcome {
	timed, _ := r.timeBriefly(ctx, s, start)
	return timed
}

func (r *rescheduler) timeBriefly(ctx context.Context, s scheme, start *outcome) (*outcome, error) {
	o := r.prepare(s, start)
	o.problem.GiveUp = true
	return o.timed(ctx, model.Control{Seed: r.options.Control.Seed, Brief: true})
}

func (r *rescheduler) prepare(s scheme, start *outcome) *outcome {
	o := &outcome{scheme: s, cancelledS: r.cancelledS(s)}
	o.problem, o.members = r.state(s)
	r.relaxLimits(&o.problem)
	if start != nil {
		o.problem.Start = o.startFrom(start.paths())
		o.startMethod = start.answer.Method
	}
	return o
}

func (o *outcome) timed(ctx context.Context, control model.Control) (*outcome, error) {
	answer, err := dispatch.Reschedule(ctx, o.problem, control)
	if err != nil {
		return nil, err
	}
	if answer.Method == dispatch.KeepOrder || o.startMethod == dispatch.Annealing {
		answer.Method = o.startMethod // it found the order that this search began with
	}
	o.answer = answer
	return o, nil
}

// timedInOrder keeps the order of the outcome's start.
func (o *outcome) timedInOrder(ctx context.Context) (*outcome, error) {
	wasInOrder := o.problem.KeepOrder
	o.problem.KeepOrder = true
	defer func() { o.problem.KeepOrder = wasInOrder }()
	return o.timed(ctx, model.Control{})
}

// startFrom takes each train's earlier path, where it has one of the same calls. It puts each vehicle that keeps
// its track on the one that the problem has for it.
func (o *outcome) startFrom(earlier []model.Path) []model.Path {
	paths := o.problem.Given()
	for id, t := range o.members {
		if int(t) < len(earlier) && len(earlier[t]) == len(paths[id]) {
			paths[id] = earlier[t]
		}
	}
	for _, turn := range o.problem.Turnarounds {
		last := o.problem.LastCall(turn.From)
		if !turn.KeepsTrack || paths[turn.From][last].Track == paths[turn.To][0].Track {
			continue
		}
		track := o.problem.Trains[turn.To].Path[0].Track
		paths[turn.From] = slices.Clone(paths[turn.From])
		paths[turn.From][last].Track = track
		paths[turn.To] = slices.Clone(paths[turn.To])
		paths[turn.To][0].Track = track
	}
	return paths
}
