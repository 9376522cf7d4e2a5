package interlocking

import (
	"encoding/binary"
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

// SearchedTrains is how many trains the safety search moves at once.
const SearchedTrains = 2

// A journey is where a train of the search starts, and the routes that may be set for it.
type journey struct {
	// It comes in over an entry, or else starts at the signal of its first route.
	entry  int
	routes []int
}

// Where a train of the search is.
type whereabouts byte

const (
	notYet whereabouts = iota
	coming             // in the section before the layout
	onLayout
	going // in the section beyond it
	gone
)

// A walker is a train of the search. Its steps are where it really is, whatever the box believes.
type walker struct {
	whereabouts
	front, rear trackplan.Step
	// cannotStop is set once its signal has been put back in its face.
	cannotStop bool
	// section is the token of the section that it is in, or has been let into.
	section int
}

func (w *walker) isOn(element int) bool {
	return w.whereabouts == onLayout && (w.front.Element == element || w.rear.Element == element)
}

// A scene is the part of a layout that some journeys use. The box is at rest everywhere else.
type scene struct {
	*Box
	journeys []journey
	walkers  []walker

	routes, elements, signals, tokens []int
	// usedBy marks, for each element, which of the scene's routes have it.
	usedBy []uint32
	// skipsAlike lets a train run in one move over elements that the same routes use, since they are locked alike.
	skipsAlike bool
}

func newScene(own *Own, broken Rule) *scene {
	s := &scene{Box: NewBox(own), usedBy: make([]uint32, len(own.Elements))}
	s.broken = broken
	s.know(SearchedTrains - 1)
	return s
}

// stage sets the scene for some journeys, with no train on it yet.
func (s *scene) stage(journeys []journey) {
	for _, element := range s.elements {
		s.States[element] = ElementState{Train: None, Route: None}
		s.usedBy[element] = 0
	}
	for _, signal := range s.signals {
		s.Grants[signal] = noGrant
	}
	for token := range s.Holders {
		s.Holders[token] = None
	}
	for train := range s.Trains {
		s.Trains[train] = Approach{Signal: None}
	}
	s.Overlaps = s.Overlaps[:0]
	s.journeys = journeys
	s.walkers = slices.Repeat([]walker{{section: None}}, len(journeys))
	s.routes = nil
	s.elements = nil
	s.signals = nil
	s.tokens = nil
	for _, j := range journeys {
		s.include(j)
	}
	s.skipsAlike = len(journeys) > 1
}

func addOnce(list []int, item int) []int {
	if item == None || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

func (s *scene) include(j journey) {
	const bitsEach = 3
	mark := func(bit int, elements ...int) {
		for _, element := range elements {
			s.elements = addOnce(s.elements, element)
			s.usedBy[element] |= 1 << bit
		}
	}
	if j.entry != None {
		mark(31, elementsOver(s.Own.Track.Entries[j.entry].Steps)...)
		s.tokens = addOnce(s.tokens, s.Own.TokenAt(j.entry))
	}
	for _, route := range j.routes {
		r := &s.Routes[route]
		s.routes = addOnce(s.routes, route)
		s.signals = addOnce(s.signals, r.Signal)
		s.tokens = addOnce(s.tokens, r.Token)
		bit := bitsEach * slices.Index(s.routes, route)
		mark(bit, r.Elements...)
		mark(bit+1, r.Overlap...)
		mark(bit+2, s.Own.Track.Signals[r.Signal].At.Element)
	}
}

// A packer writes numbers that are small, and may be negative.
type packer []byte

func (p packer) put(numbers ...int) packer {
	for _, number := range numbers {
		p = binary.AppendVarint(p, int64(number))
	}
	return p
}

type unpacker struct{ rest []byte }

func (u *unpacker) next() int {
	number, size := binary.Varint(u.rest)
	u.rest = u.rest[size:]
	return int(number)
}

func bit(isSet bool) int {
	if isSet {
		return 1
	}
	return 0
}

// pack appends the state. Free points count as straight, since any route that takes them sets them.
func (s *scene) pack(p packer) packer {
	for _, element := range s.elements {
		state := &s.States[element]
		if state.Status == Clear {
			p = append(p, 0)
			continue
		}
		p = p.put(int(state.Status)<<2|state.Position<<1|bit(state.Overlap), state.Train, state.Route)
	}
	for _, signal := range s.signals {
		p = p.put(s.Grants[signal].Route, s.Grants[signal].Train)
	}
	for _, token := range s.tokens {
		p = p.put(s.Holders[token])
	}
	slices.SortFunc(s.Overlaps, func(a, b Grant) int { return a.Route - b.Route })
	p = p.put(len(s.Overlaps))
	for _, held := range s.Overlaps {
		p = p.put(held.Route, held.Train)
	}
	for t, w := range s.walkers {
		p = p.put(int(w.whereabouts)<<2|bit(w.cannotStop)<<1|bit(s.Trains[t].IsRunning), w.section, s.Trains[t].Signal)
		for _, step := range [...]trackplan.Step{w.front, w.rear} {
			p = p.put(step.Element<<4 | int(step.In)<<2 | int(step.Out))
		}
	}
	return p
}

func (s *scene) unpack(packed []byte) {
	u := unpacker{packed}
	for _, element := range s.elements {
		state := ElementState{Train: None, Route: None}
		if bits := u.next(); bits != 0 {
			state = ElementState{Status: Status(bits >> 2), Position: bits >> 1 & 1, Overlap: bits&1 == 1}
			state.Train = u.next()
			state.Route = u.next()
		}
		s.States[element] = state
	}
	for _, signal := range s.signals {
		s.Grants[signal] = Grant{Route: u.next(), Train: u.next()}
	}
	for _, token := range s.tokens {
		s.Holders[token] = u.next()
	}
	s.Overlaps = s.Overlaps[:0]
	for range u.next() {
		s.Overlaps = append(s.Overlaps, Grant{Route: u.next(), Train: u.next()})
	}
	for t := range s.walkers {
		w := &s.walkers[t]
		bits := u.next()
		w.whereabouts = whereabouts(bits >> 2)
		w.cannotStop = bits>>1&1 == 1
		w.section = u.next()
		s.Trains[t] = Approach{Signal: u.next(), IsRunning: bits&1 == 1}
		for _, step := range [...]*trackplan.Step{&w.front, &w.rear} {
			bits := u.next()
			*step = trackplan.Step{Element: bits >> 4, In: trackplan.End(bits >> 2 & 3), Out: trackplan.End(bits & 3)}
		}
	}
}
