package interlocking

import "slices"

// A Lamp says which of a signal's lamps have failed.
type Lamp struct {
	Proceed  bool // it can show nothing but danger, and its call-on light
	Junction bool // it cannot clear for a route that diverges
}

// Aspect returns what a signal shows.
func (e *Engine) Aspect(signal int) Aspect {
	s := &e.Signals[signal]
	grant := e.Grants[signal]
	if s.Kind == Warner {
		return e.warning(signal)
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

func (e *Engine) warning(warner int) Aspect {
	home := e.Signals[warner].Home
	if home == None || e.Lamps[warner].Proceed {
		return Yellow
	}
	if aspect := e.Aspect(home); aspect == Yellow || aspect == Green {
		return Green
	}
	return Yellow
}

// onward returns the grant at the end of a route, and whether that lets the same train go on.
func (e *Engine) onward(grant Grant) (next Grant, goesOn bool) {
	signal := e.Routes[grant.Route].Next
	if signal == None {
		return next, false
	}
	return e.Grants[signal], e.proved(e.Grants[signal]) && e.Grants[signal].Train == grant.Train
}

// proved reports whether the track beyond a grant's signal is still reserved for its train, with nothing failed.
func (e *Engine) proved(grant Grant) bool {
	if grant.Route == None || grant.CallOn || e.IsDark(grant.Route) {
		return false
	}
	r := &e.Routes[grant.Route]
	isUnsafe := func(element int) bool {
		state := &e.States[element]
		isEntered := state.Status == Occupied && e.keeps(SignalReturns)
		return state.Failed || state.Stuck || isEntered || state.Train != grant.Train
	}
	if slices.ContainsFunc(r.Elements[r.Guarded:], isUnsafe) {
		return false
	}
	return !slices.ContainsFunc(e.overlapOf(r), isUnsafe)
}

// IsDark reports whether a lamp that a route's signal needs for it has failed.
func (e *Engine) IsDark(route int) bool {
	r := &e.Routes[route]
	lamp := e.Lamps[r.Signal]
	return lamp.Proceed || (lamp.Junction && r.Diverging)
}
