package petri

import (
	"cmp"
	"slices"
)

const none = -1

// A step is one transition with its inscriptions worked out for one train. Guards on the train
// alone leave it one way through the net, so each token unfolds to a list of steps.
type step struct {
	train, call int
	ends        bool // the call
	notBefore   int  // for the guard
	// The new token is stamped max(now+delay, until).
	delay, until int

	takes, gives int // a kind of track, or none
	queue        int // a rail, or none
	joins        bool
	needs        Condition // of the queue that it joins; HeadsOut for nothing
	towards      int       // the station for which it is on the rail, or none for a closure
	queueDelay   int
}

// departs reports whether the step frees a track.
func (s *step) departs() bool { return s.gives != none }

// A Player plays a net. It is safe for concurrent use.
type Player struct {
	net *Net
	// steps are by token, which has the index of the first train that its vehicle works.
	steps   [][]step
	tokenOf []int // by train
	entries []int // the tokens by stamp

	numbers map[[2]int]int // of each place's rail, or of each kind of its tracks
	tracks  []int32        // free at the start, by kind
	rails   int
}

// NewPlayer unfolds a net.
func NewPlayer(net *Net) *Player {
	p := &Player{net: net, steps: make([][]step, len(net.Trains)), tokenOf: make([]int, len(net.Trains)), numbers: map[[2]int]int{}}
	p.numberResources()
	exits := make([][]*Transition, len(net.Places))
	for i := range net.Transitions {
		t := &net.Transitions[i]
		exits[t.In[0].Place] = append(exits[t.In[0].Place], t)
	}
	for start, place := range net.Places {
		for _, t := range place.Trains {
			p.steps[t], p.entries = p.follow(t, start, exits), append(p.entries, t)
		}
	}
	slices.SortFunc(p.entries, func(a, b int) int { return cmp.Or(net.Trains[a].Stamp-net.Trains[b].Stamp, a-b) })
	return p
}

func (p *Player) numberResources() {
	for i, place := range p.net.Places {
		if place.Colour == QueueColour {
			p.numbers[[2]int{i}], p.rails = p.rails, p.rails+1
		}
		for _, kind := range place.Tracks {
			key := [2]int{i, int(kind)}
			if _, known := p.numbers[key]; !known {
				p.numbers[key], p.tracks = len(p.tracks), append(p.tracks, 0)
			}
			p.tracks[p.numbers[key]]++
		}
	}
}

// follow lists the steps of a token. The first arc into a transition and the first out of it carry that.
func (p *Player) follow(token, place int, exits [][]*Transition) (steps []step) {
	for t, call := token, 0; ; {
		train := &p.net.Trains[t]
		next := slices.IndexFunc(exits[place], func(exit *Transition) bool { return train.passes(exit, call) })
		if p.tokenOf[t] = token; next < 0 {
			return steps
		}
		transition := exits[place][next]
		steps, place = append(steps, p.unfold(t, call, transition)), transition.Out[0].Place
		switch transition.Out[0].Token {
		case Onward:
			call++
		case ItsNextTrain:
			t, call = train.Turn.Next, 0
		default:
		}
	}
}

// passes reports whether the terms of a guard that depend on the token alone hold.
func (t *Train) passes(transition *Transition, call int) bool {
	ends := call == len(t.Calls)-1
	return !slices.ContainsFunc(transition.Guard, func(c Condition) bool {
		switch c {
		case HeadsOut, HeadsIn:
			return (t.Number%2 == 0) != (c == HeadsIn)
		case EndsHere:
			return !ends || t.Turn != nil
		case TurnsHere, StaysHere:
			return !ends || t.Turn == nil || t.Turn.Stays != (c == StaysHere)
		case GoesOn:
			return ends
		case TakesLane:
			return t.Calls[call].Lane != transition.Lane
		case IsHere:
			return t.Calls[call].Station != transition.Station
		default:
			return false
		}
	})
}

func (p *Player) unfold(t, k int, transition *Transition) step {
	train := &p.net.Trains[t]
	s, call := step{train: t, call: k, takes: none, gives: none, queue: none, towards: none}, train.Calls[k]
	departure := 0
	if call.Stands {
		departure = call.Departure
	}
	for _, condition := range transition.Guard {
		switch condition {
		case DueIn:
			s.notBefore = train.DueIn
		case DueOut:
			s.notBefore, s.ends = departure, true
		case RailEmpty, RailOwnWay:
			s.needs = condition
		case TakesLane:
			s.towards = transition.Lane.To
		case IsHere:
			s.towards = transition.Station
		case HeadsOut, HeadsIn:
			s.towards = int(condition)
		default:
		}
	}
	if slices.ContainsFunc(transition.In, func(arc Arc) bool { return arc.Token == ItsTrack }) {
		s.takes = p.numbers[[2]int{transition.In[len(transition.In)-1].Place, int(call.Track)}]
	}
	for i, arc := range transition.Out {
		delay, until := 0, 0
		switch arc.Delay {
		case Wait:
			delay, until = call.Dwell, departure
		case RunFrom:
			delay = call.RunFrom
		case RunTo:
			delay = call.RunTo
		case Layover:
			delay, until = train.Turn.Layover, p.net.Trains[train.Turn.Next].Stamp
		case NoDelay:
		}
		switch {
		case i == 0:
			s.delay, s.until = delay, until
		case arc.Token == ItsTrack:
			s.gives = p.numbers[[2]int{arc.Place, int(call.Track)}]
		case arc.Token != TheTrain:
			s.queue, s.joins, s.queueDelay = p.numbers[[2]int{arc.Place}], arc.Token != TheQueue, delay
		}
	}
	return s
}
