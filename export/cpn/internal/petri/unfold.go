package petri

import "slices"

const none = -1

// A step is one transition with its inscriptions worked out for one train. Guards on the train
// alone leave it one way through the net, so each train unfolds to a list of steps.
type step struct {
	call      int
	notBefore int // for the guard
	// The train's new token is stamped max(now+delay, until).
	delay, until int

	takes, gives int // a kind of track, as place × uses + use, or none
	queue        int // a place, or none
	joins        bool
	needs        Condition // of the queue that it joins; HeadsOut for nothing
	queueDelay   int
}

// departs reports whether the step takes the train out of a station.
func (s *step) departs() bool { return s.gives != none }

// A Player plays a net. It is safe for concurrent use.
type Player struct {
	net   *Net
	steps [][]step // by train
}

// NewPlayer unfolds a net.
func NewPlayer(net *Net) *Player {
	p := &Player{net: net, steps: make([][]step, len(net.Trains))}
	exits := make([][]*Transition, len(net.Places))
	for i := range net.Transitions {
		t := &net.Transitions[i]
		from := trainArc(t.In).Place
		exits[from] = append(exits[from], t)
	}
	for start, place := range net.Places {
		for _, t := range place.Trains {
			train := &net.Trains[t]
			for at := start; ; {
				next := slices.IndexFunc(exits[at], train.passes)
				if next < 0 {
					break
				}
				p.steps[t], at = append(p.steps[t], train.unfold(exits[at][next])), trainArc(exits[at][next].Out).Place
			}
		}
	}
	return p
}

func trainArc(arcs []Arc) Arc {
	return arcs[slices.IndexFunc(arcs, func(arc Arc) bool { return arc.Token == TheTrain })]
}

func (t *Train) callAt(station int) int {
	return max(station-t.Calls[0].Station, t.Calls[0].Station-station)
}

// passes reports whether the terms of a guard that depend on the train alone hold.
func (t *Train) passes(transition *Transition) bool {
	ends := t.Calls[len(t.Calls)-1].Station == transition.Station
	return !slices.ContainsFunc(transition.Guard, func(c Condition) bool {
		return c == HeadsOut && t.Number%2 == 0 || c == HeadsIn && t.Number%2 == 1 || c == EndsHere && !ends || c == GoesOn && ends
	})
}

func (t *Train) unfold(transition *Transition) step {
	s := step{call: t.callAt(transition.Station), takes: none, gives: none, queue: none}
	call := t.Calls[s.call]
	departure := 0
	if call.Stands {
		departure = call.Departure
	}
	for _, condition := range transition.Guard {
		switch condition {
		case DueIn:
			s.notBefore = t.DueIn
		case DueOut:
			s.notBefore = departure
		case RailEmpty, RailOwnWay:
			s.needs = condition
		default:
		}
	}
	for _, arc := range transition.In {
		if arc.Token == ItsTrack {
			s.takes = arc.Place*int(uses) + int(call.Track)
		}
	}
	for _, arc := range transition.Out {
		delay := [...]int{NoDelay: 0, Wait: call.Dwell, RunFrom: call.RunFrom, RunTo: call.RunTo}[arc.Delay]
		switch arc.Token {
		case TheTrain:
			if s.delay = delay; arc.Delay == Wait {
				s.until = departure
			}
		case ItsTrack:
			s.gives = arc.Place*int(uses) + int(call.Track)
		default:
			s.queue, s.joins, s.queueDelay = arc.Place, arc.Token == Joined, delay
		}
	}
	return s
}
