package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/solver/temporal"
)

// A Ripple spreads delays through a valid timetable in which every train keeps its order.
// It is built once, and is then safe for concurrent use.
type Ripple struct {
	rank  []int32 // by event: its place in time order
	train []int32 // by rank
	first []int   // each train's first call
	// The links out of the event of rank r are links[starts[r]:starts[r+1]].
	starts []int32
	links  []link
}

// A link passes on as much of a delay as its slack does not absorb.
type link struct {
	to, slack int32
	place     int32 // the section at which it passes to another train, or -1
}

// NewRipple prepares the trains of a dispatch, whose paths must be valid.
func NewRipple(d problem.Problem) *Ripple {
	d.Trains = slices.Clone(d.Trains)
	for t := range d.Trains {
		d.Trains[t].MayCrawl = true // a delay that nobody foresees cannot hold a train back beforehand
	}
	g := newGraph(&d, d.Pools(), temporal.Buffers{})
	paths := d.Given()
	s := g.newSolution(paths)
	g.follow(s, noCall)
	r := &Ripple{rank: make([]int32, len(s.order)), first: g.first, starts: []int32{0}}
	for rank, e := range s.order {
		r.rank[e] = int32(rank)
		r.train = append(r.train, int32(g.calls[callOf(int(e))].train))
	}
	for _, event := range s.order {
		e := int(event)
		g.Successors(e, func(next, time int) {
			place := -1
			if to := &g.calls[callOf(next)]; to.train != g.calls[callOf(e)].train {
				// A train kept from a station waits on the section before it.
				leg := min(max(to.index-(1-next%2), 0), len(paths[to.train])-2)
				place = d.Network.Rules(&d.Trains[to.train].Service.Legs[leg]).Section
			}
			slack := g.timeUnder(s, next) - g.timeUnder(s, e) - (time - g.Time[e])
			r.links = append(r.links, link{r.rank[next], int32(max(slack, 0)), int32(place)})
		})
		r.starts = append(r.starts, int32(len(r.links)))
	}
	return r
}

// A Spread is the lateness of every event in one trial. It can be reused, by one goroutine.
type Spread struct {
	*Ripple
	events []lateness
}

type lateness struct {
	seconds int32
	cause   int32 // the train whose own delay this goes back to
	place   int32 // where it last passed between trains, or -1
}

// NewSpread returns a trial with no delays.
func (r *Ripple) NewSpread() *Spread { return &Spread{r, make([]lateness, len(r.rank))} }

// Reset removes all delays.
func (s *Spread) Reset() { clear(s.events) }

// Delay makes a train leave a call late.
func (s *Spread) Delay(train, call, seconds int) {
	s.events[s.rank[departureOf(s.first[train]+call)]] = lateness{int32(seconds), int32(train), -1}
}

// Run passes the delays on, in time linear in the number of calls.
func (s *Spread) Run() {
	for rank := 0; rank < len(s.events); {
		here := s.events[rank]
		next := rank + 1
		if here.seconds > 0 {
			for _, l := range s.links[s.starts[rank]:s.starts[rank+1]] {
				if to := &s.events[l.to]; here.seconds-l.slack > to.seconds {
					*to = (lateness{here.seconds - l.slack, here.cause, here.place})
					if l.place >= 0 {
						to.place = l.place
					}
					next = min(next, int(l.to)) // only a tie in time points backwards
				}
			}
		}
		rank = next
	}
}

// Arrival returns how late a train reaches a call, the train whose delay caused that, and the
// section at which it was passed on. The section is -1 for a delay that stayed with its own train.
func (s *Spread) Arrival(train, call int) (seconds, cause, section int) {
	late := s.events[s.rank[arrivalOf(s.first[train]+call)]]
	return int(late.seconds), int(late.cause), int(late.place)
}
