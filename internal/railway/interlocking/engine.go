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
	Route    int  // that reserved it, or None
	Overlap  bool // it is reserved only as an overlap
	Failed   bool // its circuit cannot prove it clear
	Stuck    bool // its points cannot move, and are not detected in place
	Position int
}

// A Grant is a route that is set for a train, which has not yet passed its signal.
type Grant struct {
	Route, Train int
	CallOn       bool
}

var noGrant = Grant{Route: None, Train: None}

// A Rule is one of those that together keep trains safe.
type Rule int

// The rules.
const (
	NoRule        Rule = iota
	TrackIsFree        // a route takes no element that another train has
	OverlapIsHeld      // it takes the track beyond its end too
	PointsAreSet       // it moves its points, and its signal proves them
	PointsAreHeld      // points that are reserved or occupied do not move
	SignalReturns      // a signal goes back to danger behind a train
	RouteIsKept        // a route is not cancelled in the face of a train
	TailIsAwaited      // an element is released only once the whole train has left it
	TokenIsNeeded      // a train enters a section only with its one token
	numberOfRules
)

// An Engine is the state of a layout.
type Engine struct {
	*Layout
	States   []ElementState
	Grants   []Grant          // by signal; Route is None at rest
	Lamps    []Lamp           // by signal
	Overlaps []Grant          // the routes whose overlaps are still held
	Holders  []int            // by token: the train that has it, or the last of those that do, or None
	Headings []plan.Direction // by token: the way that its trains go, if others may follow

	// broken is a rule that it does not keep. Tests set it, to show that the safety search finds the accident.
	broken Rule
}

// NewEngine returns a layout at rest: all clear, and all points straight.
func NewEngine(layout *Layout) *Engine {
	return &Engine{
		Layout:   layout,
		States:   slices.Repeat([]ElementState{{Train: None, Route: None}}, len(layout.Elements)),
		Grants:   slices.Repeat([]Grant{noGrant}, len(layout.Signals)),
		Lamps:    make([]Lamp, len(layout.Signals)),
		Holders:  slices.Repeat([]int{None}, len(layout.Tokens)),
		Headings: make([]plan.Direction, len(layout.Tokens)),
	}
}

func (e *Engine) keeps(rule Rule) bool { return e.broken != rule }

// A Refusal says why a route was not granted: an element or a token, and the train that has it.
// Train is None for an element that has failed.
type Refusal struct {
	Element, Token, Train int
}

// Request sets a route for a train, or changes nothing and says why not.
func (e *Engine) Request(route, train int) *Refusal { return e.set(Grant{route, train, false}) }

// RequestCallOn is [Engine.Request] past a failure. The signal stays at danger, and shows its call-on light.
func (e *Engine) RequestCallOn(route, train int) *Refusal { return e.set(Grant{route, train, true}) }

// Refuses says why a route could not be set now, or returns nil. Another train counts before any failure.
func (e *Engine) Refuses(grant Grant) *Refusal {
	r := &e.Routes[grant.Route]
	// Line clear is given by handing out the token, which is in only while the section is empty.
	if r.Token != None && e.Holders[r.Token] != None && e.keeps(TokenIsNeeded) &&
		(r.Follows == "" || r.Follows != e.Headings[r.Token]) {
		return &Refusal{None, r.Token, e.Holders[r.Token]}
	}
	var failure *Refusal
	for _, list := range [...][]int{r.Elements, e.overlapOf(r)} {
		for _, element := range list {
			state := &e.States[element]
			if state.Status != Clear && state.Train != grant.Train && e.keeps(TrackIsFree) {
				return &Refusal{element, None, state.Train}
			}
			if state.Failed && !grant.CallOn {
				failure = &Refusal{element, None, None}
			}
		}
	}
	for _, setting := range r.Points {
		state := &e.States[setting.Element]
		mustMove := state.Position != setting.Position && !e.goesOnOver(setting.Element, grant)
		if mustMove && e.isLocked(setting.Element, grant.Train) {
			return &Refusal{setting.Element, None, state.Train}
		}
		if state.Stuck && (mustMove || !grant.CallOn) {
			failure = &Refusal{setting.Element, None, None}
		}
	}
	if r.Signal != None && e.Grants[r.Signal].Route != None {
		return &Refusal{r.Elements[r.Guarded], None, e.Grants[r.Signal].Train}
	}
	return failure
}

func (e *Engine) overlapOf(r *Route) []int {
	if !e.keeps(OverlapIsHeld) {
		return nil
	}
	return r.Overlap
}

// isLocked reports whether points must stay as they lie. A train's own overlap may swing to the way that it will take.
func (e *Engine) isLocked(points, train int) bool {
	state := &e.States[points]
	return state.Status != Clear && (!state.Overlap || state.Train != train) && e.keeps(PointsAreHeld)
}

// goesOnOver reports whether points in a route's overlap are already set for the same train's next route.
func (e *Engine) goesOnOver(points int, grant Grant) bool {
	r := &e.Routes[grant.Route]
	state := &e.States[points]
	return r.Next != None && state.Status == Reserved && !state.Overlap && state.Train == grant.Train &&
		slices.Contains(r.Overlap, points)
}

func (e *Engine) set(grant Grant) *Refusal {
	if refusal := e.Refuses(grant); refusal != nil {
		return refusal
	}
	r := &e.Routes[grant.Route]
	for _, setting := range r.Points {
		if !e.goesOnOver(setting.Element, grant) && e.keeps(PointsAreSet) {
			e.States[setting.Element].Position = setting.Position
		}
	}
	if e.overlapOf(r) != nil {
		e.Overlaps = append(e.Overlaps, Grant{Route: grant.Route, Train: grant.Train})
		e.reserveOverlap(grant)
	}
	for i, element := range r.Elements {
		state := &e.States[element]
		if i < r.Guarded && state.Status != Clear && !state.Overlap {
			continue // the approach stays with the route that brings the train
		}
		state.Status = max(state.Status, Reserved)
		state.Train = grant.Train
		state.Route = grant.Route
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

// reserveOverlap takes the elements of a route's overlap that are clear.
func (e *Engine) reserveOverlap(held Grant) {
	r := &e.Routes[held.Route]
	for _, element := range r.Overlap {
		state := &e.States[element]
		if state.Status != Clear {
			continue
		}
		state.Status = Reserved
		state.Train = held.Train
		state.Route = held.Route
		state.Overlap = true
		for _, setting := range r.Points {
			if setting.Element == element && !state.Stuck && e.keeps(PointsAreSet) {
				state.Position = setting.Position
			}
		}
	}
}

// Cancel takes back a route. It refuses while a train is approaching or on it, since the driver
// may have seen the signal clear. A token that trains share is not taken back.
func (e *Engine) Cancel(route int) bool {
	r := &e.Routes[route]
	if r.Signal == None || e.Grants[r.Signal].Route != route || (r.Token != None && r.Follows != "") {
		return false
	}
	if slices.ContainsFunc(r.Elements, func(element int) bool { return e.States[element].Status == Occupied }) {
		return false
	}
	e.withdraw(route)
	return true
}

// withdraw frees a route that is granted. What is also the overlap of the train's route before goes back to being that.
func (e *Engine) withdraw(route int) {
	r := &e.Routes[route]
	train := e.Grants[r.Signal].Train
	for _, element := range r.Elements {
		if state := &e.States[element]; state.Status == Reserved && state.Route == route {
			e.free(element)
		}
	}
	e.Arrive(route, train)
	e.reserveOverlapsOf(train)
	e.Grants[r.Signal] = noGrant
	if r.Token != None {
		e.Holders[r.Token] = None
	}
}

func (e *Engine) reserveOverlapsOf(train int) {
	for _, held := range e.Overlaps {
		if held.Train == train {
			e.reserveOverlap(held)
		}
	}
}

func (e *Engine) free(element int) {
	state := &e.States[element]
	state.Status = Clear
	state.Train = None
	state.Route = None
	state.Overlap = false
}

// Enter records the front of a train on an element. The signal of its route there goes back to danger,
// and the train needs the overlap beyond that signal no more.
func (e *Engine) Enter(element, train, route int) {
	state := &e.States[element]
	state.Status = Occupied
	state.Train = train
	state.Overlap = false
	if route == None {
		return
	}
	r := &e.Routes[route]
	if r.Signal == None || r.Elements[r.Guarded] != element || e.Grants[r.Signal].Train != train {
		return
	}
	if e.keeps(SignalReturns) {
		e.Grants[r.Signal] = noGrant
	}
	e.arriveAt(r.Signal, train)
}

// arriveAt releases a train's overlap beyond a signal, if it holds one.
func (e *Engine) arriveAt(signal, train int) {
	for _, held := range e.Overlaps {
		if held.Train == train && e.Routes[held.Route].Next == signal {
			e.Arrive(held.Route, train)
			return
		}
	}
}

// Leave releases an element behind a train.
func (e *Engine) Leave(element, train int) {
	if e.States[element].Train == train {
		e.free(element)
	}
}

// Arrive releases the overlap of a train that has come to a stand at the end of its route.
func (e *Engine) Arrive(route, train int) {
	at := slices.Index(e.Overlaps, Grant{Route: route, Train: train})
	if at < 0 {
		return
	}
	e.Overlaps = slices.Delete(e.Overlaps, at, at+1)
	for _, element := range e.Routes[route].Overlap {
		if state := &e.States[element]; state.Overlap && state.Train == train && !e.isInOverlapOf(train, element) {
			e.free(element)
		}
	}
}

// isInOverlapOf reports whether an element is in any overlap that a train holds. Those of short routes share elements.
func (e *Engine) isInOverlapOf(train, element int) bool {
	return slices.ContainsFunc(e.Overlaps, func(held Grant) bool {
		return held.Train == train && slices.Contains(e.Routes[held.Route].Overlap, element)
	})
}

// ReturnToken takes a token back from a train that is wholly out of its section.
func (e *Engine) ReturnToken(token, train int) {
	if e.Holders[token] == train {
		e.Holders[token] = None
	}
}
