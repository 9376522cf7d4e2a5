package interlocking

import (
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Status is the state of an element.
type Status int

// The states.
const (
	Clear Status = iota
	Reserved
	Occupied
)

// An ElementState is all that the engine knows of an element.
type ElementState struct {
	Status   Status
	Train    int  // that has it, unless it is clear
	Overlap  bool // it is reserved only as an overlap
	Failed   bool // its circuit cannot prove it clear
	Position int
}

// A Grant is a route that is set for a train, which has not yet passed its signal.
type Grant struct {
	Route, Train int
	CallOn       bool
}

// An Engine is the state of a layout.
type Engine struct {
	*Layout
	States   []ElementState
	Grants   []Grant          // by signal; Route is None at rest
	Holders  []int            // by token: the train that has it, or the last of those that do, or None
	Headings []plan.Direction // by token: the way that its trains go, if others may follow
}

// NewEngine returns a layout at rest: all clear, and all points straight.
func NewEngine(layout *Layout) *Engine {
	return &Engine{
		Layout:   layout,
		States:   slices.Repeat([]ElementState{{Train: None}}, len(layout.Elements)),
		Grants:   slices.Repeat([]Grant{{Route: None, Train: None}}, len(layout.Signals)),
		Holders:  slices.Repeat([]int{None}, len(layout.Tokens)),
		Headings: make([]plan.Direction, len(layout.Tokens)),
	}
}

// A Refusal says why a route was not granted: an element or a token, and the train that has it.
// Train is None for a failed circuit.
type Refusal struct {
	Element, Token, Train int
}

// Request sets a route for a train, or changes nothing and says why not.
func (e *Engine) Request(route, train int) *Refusal { return e.set(Grant{route, train, false}) }

// RequestCallOn is [Engine.Request] past a failed circuit. The signal stays at danger, and shows its call-on light.
func (e *Engine) RequestCallOn(route, train int) *Refusal { return e.set(Grant{route, train, true}) }

// Refuses says why a route could not be set now, or returns nil.
func (e *Engine) Refuses(grant Grant) *Refusal {
	r := &e.Routes[grant.Route]
	// Line clear is given by handing out the token, which is in only while the section is empty.
	if r.Token != None && e.Holders[r.Token] != None && (r.Follows == "" || r.Follows != e.Headings[r.Token]) {
		return &Refusal{None, r.Token, e.Holders[r.Token]}
	}
	var failure *Refusal
	for _, list := range [][]int{r.Elements, r.Overlap} {
		for _, element := range list {
			if state := e.States[element]; state.Status != Clear && state.Train != grant.Train {
				return &Refusal{element, None, state.Train}
			} else if state.Failed && !grant.CallOn {
				failure = &Refusal{element, None, None}
			}
		}
	}
	for _, setting := range r.Points {
		if state := e.States[setting.Element]; state.Status != Clear && state.Position != setting.Position {
			return &Refusal{setting.Element, None, state.Train}
		}
	}
	if r.Signal != None && e.Grants[r.Signal].Route != None {
		return &Refusal{r.Elements[r.Guarded], None, e.Grants[r.Signal].Train}
	}
	return failure
}

func (e *Engine) set(grant Grant) *Refusal {
	if refusal := e.Refuses(grant); refusal != nil {
		return refusal
	}
	r := &e.Routes[grant.Route]
	for _, setting := range r.Points {
		e.States[setting.Element].Position = setting.Position
	}
	for _, element := range r.Overlap {
		if state := &e.States[element]; state.Status == Clear {
			state.Status = Reserved
			state.Train = grant.Train
			state.Overlap = true
		}
	}
	for _, element := range r.Elements {
		state := &e.States[element]
		state.Status = max(state.Status, Reserved)
		state.Train = grant.Train
		state.Overlap = false
	}
	if r.Token != None {
		e.Headings[r.Token] = r.Follows
		e.Holders[r.Token] = grant.Train
	}
	if r.Signal != None {
		e.Grants[r.Signal] = grant
	}
	return nil
}

// Cancel takes back a route. It refuses while a train is approaching or on it, since the driver
// may have seen the signal clear. A token that trains share is not taken back.
func (e *Engine) Cancel(route int) bool {
	r := &e.Routes[route]
	if r.Signal == None || e.Grants[r.Signal].Route != route || (r.Token != None && r.Follows != "") {
		return false
	}
	train := e.Grants[r.Signal].Train
	if slices.ContainsFunc(r.Elements, func(element int) bool { return e.States[element].Status == Occupied }) {
		return false
	}
	// Elements that are also the overlap of the train's arrival go back to being that.
	var stillNeeded []int
	for _, other := range e.Routes {
		if last := e.States[other.Elements[len(other.Elements)-1]]; last.Train == train &&
			!slices.Contains(r.Elements, other.Elements[len(other.Elements)-1]) {
			stillNeeded = append(stillNeeded, other.Overlap...)
		}
	}
	for _, element := range r.Elements {
		e.States[element].Overlap = true
		if !slices.Contains(stillNeeded, element) {
			e.free(element)
		}
	}
	e.freeOverlap(r, train)
	e.Grants[r.Signal] = (Grant{None, None, false})
	if r.Token != None {
		e.Holders[r.Token] = None
	}
	return true
}

func (e *Engine) free(element int) {
	state := &e.States[element]
	state.Status = Clear
	state.Train = None
	state.Overlap = false
}

func (e *Engine) freeOverlap(r *Route, train int) {
	for _, element := range r.Overlap {
		if state := e.States[element]; state.Overlap && state.Train == train {
			e.free(element)
		}
	}
}

// Enter records the front of a train on an element. The signal of its route there goes back to danger.
func (e *Engine) Enter(element, train, route int) {
	state := &e.States[element]
	state.Status = Occupied
	state.Train = train
	state.Overlap = false
	if route == None {
		return
	}
	if r := &e.Routes[route]; r.Signal != None && r.Elements[r.Guarded] == element &&
		e.Grants[r.Signal].Train == train {
		e.Grants[r.Signal] = Grant{None, None, false}
	}
}

// Leave releases an element behind a train.
func (e *Engine) Leave(element, train int) {
	if e.States[element].Train == train {
		e.free(element)
	}
}

// Arrive releases the overlap of a train that has come to a stand at the end of its route.
func (e *Engine) Arrive(route, train int) { e.freeOverlap(&e.Routes[route], train) }

// ReturnToken takes a token back from a train that is wholly out of its section.
func (e *Engine) ReturnToken(token, train int) {
	if e.Holders[token] == train {
		e.Holders[token] = None
	}
}

// Aspect returns what a signal shows.
func (e *Engine) Aspect(signal int) Aspect {
	s := &e.Signals[signal]
	grant := e.Grants[signal]
	if s.Kind == Warner {
		if home := e.Aspect(s.Home); home == Yellow || home == Green {
			return Green
		}
		return Yellow
	}
	switch {
	case grant.Route == None:
		return Red
	case grant.CallOn:
		return CallOn
	case !e.proved(grant):
		return Red
	case e.Routes[grant.Route].Diverging:
		return Junction
	case s.Kind == Starter || (e.Routes[grant.Route].Next == None && s.Kind != Home):
		return Green
	}
	next, goesOn := e.onward(grant)
	if !goesOn {
		return Yellow
	}
	_, goesOn = e.onward(next)
	if !goesOn && s.Kind == FourAspect {
		return DoubleYellow
	}
	return Green
}

// onward returns the grant at the end of a route, and whether that lets the same train go on.
func (e *Engine) onward(grant Grant) (next Grant, goesOn bool) {
	signal := e.Routes[grant.Route].Next
	if signal == None {
		return next, false
	}
	return e.Grants[signal], e.proved(e.Grants[signal]) && e.Grants[signal].Train == grant.Train
}

// proved reports whether every circuit beyond a grant's signal still shows clear.
func (e *Engine) proved(grant Grant) bool {
	if grant.Route == None || grant.CallOn {
		return false
	}
	r := &e.Routes[grant.Route]
	unsafe := func(element int) bool { return e.States[element].Failed || e.States[element].Status != Reserved }
	return !slices.ContainsFunc(r.Elements[r.Guarded:], unsafe) && !slices.ContainsFunc(r.Overlap, unsafe)
}
