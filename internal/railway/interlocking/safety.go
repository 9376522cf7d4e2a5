package interlocking

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/railtime/railtime/internal/railway"
)

// mostSceneStates bounds the memory of the search, since it keeps the states of only one scene for each core.
const mostSceneStates = 500_000

// A Proof is the result of the safety search.
type Proof struct {
	// IsComplete is false if the search was stopped, or met a scene that is too large, before it found an accident.
	IsComplete bool
	// Accident is of the kind NoAccident if it found none. Otherwise Acts are a shortest sequence that leads to it.
	Accident Accident
	Acts     []Act
	States   int
}

// Prove searches for an accident that a signaller could cause with the box, among drivers who obey the signals.
//
// What a train can do depends only on the routes around it. So the search takes every journey of up to two
// routes in a row, alone and then with each other train that has a route over the same track. In each such scene it
// visits every state that any order of settings, cancellations, tokens and moves can reach.
func Prove(ctx context.Context, own *Own) Proof { return prove(ctx, own, NoRule) }

func prove(ctx context.Context, own *Own, broken Rule) Proof {
	short := own.shortJourneys()
	rivalsOf := own.rivalsAmong(short)
	results := make([]Proof, len(short))
	var next atomic.Int64
	// Once one accident is known, only a sequence that is no longer matters.
	var mostActs atomic.Int64
	mostActs.Store(mostSceneStates)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			s := newScene(own, broken)
			for i := next.Add(1) - 1; i < int64(len(short)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				results[i] = s.searchFrom(ctx, short[i], rivalsOf, int(mostActs.Load()))
				if acts := int64(len(results[i].Acts)); acts > 0 && acts < mostActs.Load() {
					mostActs.Store(acts)
				}
			}
		})
	}
	workers.Wait()
	proof := Proof{IsComplete: true}
	for _, result := range results {
		proof.add(result)
	}
	proof.IsComplete = proof.IsComplete || proof.Acts != nil
	return proof
}

// add takes in the result of a part of the search. Of two sequences that are as short, it keeps the earlier.
func (p *Proof) add(part Proof) {
	p.States += part.States
	p.IsComplete = p.IsComplete && part.IsComplete
	if part.Acts != nil && (p.Acts == nil || len(part.Acts) < len(p.Acts)) {
		p.Accident = part.Accident
		p.Acts = part.Acts
	}
}

// searchFrom searches each scene whose first train starts with a short journey.
func (s *scene) searchFrom(ctx context.Context, start journey, rivalsOf func(journey) []journey, mostActs int) Proof {
	proof := Proof{IsComplete: true}
	for _, long := range s.Own.continuations(start) {
		proof.add(s.search(ctx, []journey{long}, mostActs))
		for _, rival := range rivalsOf(long) {
			if ctx.Err() != nil {
				proof.IsComplete = false
				return proof
			}
			if proof.Acts != nil {
				mostActs = len(proof.Acts)
			}
			proof.add(s.search(ctx, []journey{long, rival}, mostActs))
		}
	}
	return proof
}

// shortJourneys has one for each route, and one for each way in that no signal guards.
func (o *Own) shortJourneys() (journeys []journey) {
	for e, entry := range o.Track.Entries {
		if entry.Signal == None {
			journeys = append(journeys, journey{entry: e})
		}
	}
	for r, route := range o.Track.Routes {
		entry := slices.IndexFunc(o.Track.Entries, func(e railway.Entry) bool { return e.Signal == route.From })
		journeys = append(journeys, journey{entry, []int{r}})
	}
	return journeys
}

// continuations adds to a short journey each route that goes on, or back the way that the train came.
func (o *Own) continuations(start journey) (journeys []journey) {
	for _, first := range start.routes {
		route := &o.Track.Routes[first]
		last := route.Steps[len(route.Steps)-1]
		back := o.Track.MainSignalAt(last.Turned().Exit())
		for _, signal := range []int{route.To, back} {
			if signal == None {
				continue
			}
			for _, second := range o.Track.Signals[signal].Routes {
				journeys = append(journeys, journey{start.entry, []int{first, second}})
			}
		}
	}
	if journeys == nil {
		return []journey{start}
	}
	return journeys
}

// resourcesOf lists the elements of a journey, and after them its tokens.
func (o *Own) resourcesOf(j journey) (resources []int) {
	addToken := func(token int) {
		if token != None {
			resources = append(resources, len(o.Elements)+token)
		}
	}
	if j.entry != None {
		resources = elementsOver(o.Track.Entries[j.entry].Steps)
		addToken(o.TokenAt(j.entry))
	}
	for _, route := range j.routes {
		r := &o.Routes[route]
		resources = slices.Concat(resources, r.Elements, r.Overlap, []int{o.Track.Signals[r.Signal].At.Element})
		addToken(r.Token)
	}
	return resources
}

// rivalsAmong returns what finds the short journeys that share an element or a token with another.
func (o *Own) rivalsAmong(short []journey) func(journey) []journey {
	users := make([][]int, len(o.Elements)+len(o.Tokens))
	for i, j := range short {
		for _, resource := range o.resourcesOf(j) {
			users[resource] = append(users[resource], i)
		}
	}
	return func(j journey) (rivals []journey) {
		var all []int
		for _, resource := range o.resourcesOf(j) {
			all = append(all, users[resource]...)
		}
		slices.Sort(all)
		for _, rival := range slices.Compact(all) {
			rivals = append(rivals, short[rival])
		}
		return rivals
	}
}

// search finds the shortest way to an accident in one scene, if there is one of at most so many acts.
func (s *scene) search(ctx context.Context, journeys []journey, mostActs int) Proof {
	s.stage(journeys)
	proof := s.explore(ctx, mostActs)
	if proof.Acts != nil && s.skipsAlike {
		s.stage(journeys)
		s.skipsAlike = false // each act is now a single step, so that sequences can be compared and followed
		proof = s.explore(ctx, mostActs)
	}
	return proof
}

// A visit is a state, and how it was first reached.
type visit struct {
	packed       string
	before, acts int
	act          Act
}

// explore goes breadth first.
func (s *scene) explore(ctx context.Context, mostActs int) Proof {
	const statesBetweenLooks = 4096
	choices := s.choices()
	visits := []visit{{packed: string(s.pack(nil)), before: None}}
	isSeen := map[string]bool{visits[0].packed: true}
	var present, changed packer
	for at := 0; at < len(visits) && visits[at].acts < mostActs; at++ {
		if len(visits) > mostSceneStates || (at%statesBetweenLooks == 0 && ctx.Err() != nil) {
			return Proof{States: len(visits)}
		}
		present = append(present[:0], visits[at].packed...)
		s.unpack(present)
		for _, choice := range choices {
			act, accident, isPossible := s.do(choice)
			if !isPossible {
				continue
			}
			reached := visit{before: at, acts: visits[at].acts + 1, act: act}
			if accident.Kind != NoAccident {
				return Proof{IsComplete: true, Accident: accident, Acts: actsTo(reached, visits), States: len(visits)}
			}
			changed = s.pack(changed[:0])
			if !isSeen[string(changed)] {
				reached.packed = string(changed)
				isSeen[reached.packed] = true
				visits = append(visits, reached)
			}
			s.unpack(present)
		}
	}
	return Proof{IsComplete: true, States: len(visits)}
}

func actsTo(last visit, visits []visit) (acts []Act) {
	for ; last.before != None; last = visits[last.before] {
		acts = append(acts, last.act)
	}
	slices.Reverse(acts)
	return acts
}
