package interlocking

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

// An Act is one thing that the signaller or a train does. Of is a route, a signal, a token or an element.
type Act struct {
	Kind      ActKind
	Train, Of int
}

// An ActKind says what is done, and what Of is.
type ActKind int

// The acts.
const (
	SetsRoute    ActKind = iota
	CancelsRoute         // from the signal Of
	ThrowsPoints
	AsksToken
	ReturnsToken
	// The others are a train's. Of is an element.
	LeavesNeighbour
	Appears
	Enters
	Clears
	Stops
	Reverses
	ReachesNeighbour
)

// An Accident is a state that must never be reached. Of is an element, a signal or a token.
type Accident struct {
	Kind AccidentKind
	Of   int
}

// An AccidentKind says what happened, and what Of is.
type AccidentKind int

// The accidents.
const (
	NoAccident AccidentKind = iota
	Collision
	PointsMovedUnderTrain
	PointsBurst
	ClearOverOccupied // the signal Of
	ClearOverUnset    // likewise
	TwoInSection      // that of the token Of
)

// choices lists every act that might be possible in the scene. [scene.do] finds out which are.
func (s *scene) choices() (acts []Act) {
	for _, route := range s.routes {
		acts = append(acts, Act{SetsRoute, None, route})
	}
	for _, signal := range s.signals {
		acts = append(acts, Act{CancelsRoute, None, signal})
	}
	for _, token := range s.tokens {
		acts = append(acts, Act{AsksToken, None, token}, Act{ReturnsToken, None, token})
	}
	for train := range s.walkers {
		for _, kind := range []ActKind{Enters, Stops, Reverses, ThrowsPoints} {
			acts = append(acts, Act{kind, train, None})
		}
	}
	return acts
}

// do carries out an act if it is possible, and returns what was done. If it is not, nothing has changed.
func (s *scene) do(act Act) (done Act, accident Accident, isPossible bool) {
	switch act.Kind {
	case SetsRoute:
		accident, isPossible = s.watchPoints(func() bool { return s.setRoute(act.Of) })
	case CancelsRoute:
		accident, isPossible = s.watchPoints(func() bool { return s.cancelRoute(act.Of) })
	case AsksToken:
		isPossible = s.AskToken(act.Of) == nil
	case ReturnsToken:
		isPossible = s.PutTokenBack(act.Of) == nil
	case ThrowsPoints: // those under a train, since no others can matter
		act.Of = s.walkers[act.Train].rear.Element
		isPoints := s.walkers[act.Train].isOn(act.Of) && s.Own.Track.Elements[act.Of].Kind == trackplan.Points
		if isPoints {
			accident, isPossible = s.watchPoints(func() bool { return s.Throw(act.Of) == nil })
		}
	case Stops:
		act.Of = s.walkers[act.Train].front.Element
		isPossible = s.stop(act.Train)
	case Reverses:
		act.Of = s.walkers[act.Train].front.Element
		isPossible = s.reverse(act.Train)
	default:
		return s.moveOn(act.Train)
	}
	if isPossible && accident.Kind == NoAccident {
		accident = s.danger()
	}
	return act, accident, isPossible
}

func (s *scene) setRoute(route int) bool {
	return s.Grants[s.Routes[route].Signal].Route == None && s.Set(route) == nil
}

func (s *scene) cancelRoute(signal int) bool {
	if s.Grants[signal].Route == None {
		return false
	}
	wasClear := s.Aspect(signal).Proceed()
	if s.Withdraw(signal) != nil {
		return false
	}
	for t := range s.walkers {
		w := &s.walkers[t]
		isAtSignal := w.whereabouts == onLayout && s.Own.Track.MainSignalAt(w.front.Exit()) == signal
		w.cannotStop = w.cannotStop || (wasClear && isAtSignal && s.Trains[t].IsRunning)
	}
	return true
}

// watchPoints does something, and sees whether any points under a train move.
func (s *scene) watchPoints(act func() bool) (Accident, bool) {
	var under, before [2 * SearchedTrains]int
	count := 0
	for _, w := range s.walkers {
		if w.whereabouts == onLayout {
			under[count] = w.front.Element
			under[count+1] = w.rear.Element
			count += 2
		}
	}
	for i, element := range under[:count] {
		before[i] = s.States[element].Position
	}
	isPossible := act()
	for i, element := range under[:count] {
		if s.States[element].Position != before[i] {
			return Accident{PointsMovedUnderTrain, element}, true
		}
	}
	return Accident{}, isPossible
}

func (s *scene) stop(train int) bool {
	w := &s.walkers[train]
	isAtSignal := w.whereabouts == onLayout && s.Own.Track.MainSignalAt(w.front.Exit()) != None
	if !isAtSignal || !s.Trains[train].IsRunning || w.cannotStop {
		return false
	}
	s.Stand(train)
	return true
}

func (s *scene) reverse(train int) bool {
	w := &s.walkers[train]
	if w.whereabouts != onLayout || w.front != w.rear {
		return false
	}
	turned := w.front.Turned()
	signal := s.Own.Track.MainSignalAt(turned.Exit())
	_, goesOn := s.Own.Track.Beyond(w.front.Exit())
	isAtRest := !s.Trains[train].IsRunning || (!goesOn && w.section == None)
	if !isAtRest || !slices.Contains(s.signals, signal) || !s.Face(train, signal) {
		return false
	}
	s.Stand(train)
	w.front = turned
	w.rear = turned
	return true
}

// moveOn makes a train's next move. Its driver obeys the signals, and nothing else.
func (s *scene) moveOn(train int) (done Act, accident Accident, isPossible bool) {
	w := &s.walkers[train]
	done = Act{Train: train}
	switch w.whereabouts {
	case notYet, coming:
		done, isPossible = s.bringOn(train)
	case going:
		done.Kind = ReachesNeighbour
		s.Remove(train)
		*w = walker{whereabouts: gone, section: None}
		isPossible = true
	case onLayout:
		return s.run(train)
	case gone:
	}
	if isPossible {
		accident = s.danger()
	}
	return done, accident, isPossible
}

func (s *scene) bringOn(train int) (Act, bool) {
	w := &s.walkers[train]
	j := s.journeys[train]
	var first trackplan.Step
	switch {
	case j.entry == None:
		signal := s.Routes[j.routes[0]].Signal
		at := s.Own.Track.Signals[signal].At
		first = trackplan.Step{Element: at.Element, In: s.Own.Track.Elements[at.Element].Exits(at.End)[0], Out: at.End}
		if s.Place(train, at.Element) != nil {
			return Act{}, false
		}
		s.Face(train, signal)
	case w.whereabouts == notYet:
		if s.Send(train, j.entry) != nil {
			return Act{}, false
		}
		w.whereabouts = coming
		w.section = s.Own.TokenAt(j.entry)
		return Act{LeavesNeighbour, train, s.Own.Track.Entries[j.entry].Edge.Element}, true
	default:
		if s.Admit(train, j.entry) != nil {
			return Act{}, false
		}
		first = s.Own.Track.Entries[j.entry].Steps[0]
	}
	w.whereabouts = onLayout
	w.front = first
	w.rear = first
	return Act{Appears, train, first.Element}, true
}

// run moves a train's front or its rear by one element, and on over those that are locked alike.
func (s *scene) run(train int) (done Act, accident Accident, isPossible bool) {
	w := &s.walkers[train]
	for {
		act, burst, moved := s.inch(train)
		if !moved {
			return done, accident, isPossible
		}
		done = act
		isPossible = true
		accident = s.danger()
		if burst {
			accident = Accident{PointsBurst, act.Of}
		}
		if accident.Kind != NoAccident || !s.skipsAlike || w.whereabouts != onLayout {
			return done, accident, true
		}
		other := w.rear.Element
		if w.front == w.rear {
			other = s.Own.Track.Elements[other].Neighbours[w.front.Out]
		}
		if other == None || s.usedBy[other] != s.usedBy[w.front.Element] {
			return done, accident, true
		}
	}
}

// inch makes the smallest move of a train that is on the layout.
func (s *scene) inch(train int) (done Act, bursts, moved bool) {
	w := &s.walkers[train]
	if w.front != w.rear {
		done = Act{Clears, train, w.rear.Element}
		s.Vacate(train, w.rear)
		if entry := s.journeys[train].entry; entry != None && w.section == s.Own.TokenAt(entry) &&
			s.Own.Track.MainSignalAt(w.rear.Exit()) == s.Own.Track.Entries[entry].Signal {
			w.section = None
		}
		w.rear = w.front
		return done, false, true
	}
	signal := s.Own.Track.MainSignalAt(w.front.Exit())
	if signal != None && !w.cannotStop && s.Aspect(signal) == Red {
		return done, false, false
	}
	next, bursts, goesOn := s.Own.Follow(s.States, w.front.Exit())
	if !goesOn || s.usedBy[next.Element] == 0 {
		done = Act{Clears, train, w.front.Element}
		s.Vacate(train, w.front)
		*w = walker{whereabouts: going, section: w.section}
		return done, false, true
	}
	if signal != None && s.Grants[signal].Route != None && s.Routes[s.Grants[signal].Route].Token != None {
		w.section = s.Routes[s.Grants[signal].Route].Token
	}
	s.Advance(train, w.front, next)
	w.cannotStop = false
	w.front = next
	return Act{Enters, train, next.Element}, bursts, true
}

// danger looks at the trains and the signals as they really are.
func (s *scene) danger() Accident {
	for t, w := range s.walkers {
		for _, other := range s.walkers[:t] {
			if w.whereabouts == onLayout && other.isOn(w.front.Element) {
				return Accident{Collision, w.front.Element}
			}
			if w.whereabouts == onLayout && other.isOn(w.rear.Element) {
				return Accident{Collision, w.rear.Element}
			}
			if w.section != None && w.section == other.section {
				return Accident{TwoInSection, w.section}
			}
		}
	}
	for _, signal := range s.signals {
		if kind := s.dangerBeyond(signal); kind != NoAccident {
			return Accident{kind, signal}
		}
	}
	return Accident{}
}

func (s *scene) dangerBeyond(signal int) AccidentKind {
	if s.Grants[signal].Route == None {
		return NoAccident
	}
	route := &s.Own.Track.Routes[s.Grants[signal].Route]
	found := NoAccident
	for i, steps := range [...][]trackplan.Step{route.Steps, route.Overlap} {
		for _, step := range steps {
			isPoints := s.Own.Track.Elements[step.Element].Kind == trackplan.Points
			if i == 0 && isPoints && step.TakesBranch() != (s.States[step.Element].Position == Branch) {
				found = ClearOverUnset
			}
			for t := range s.walkers {
				if s.walkers[t].isOn(step.Element) {
					found = ClearOverOccupied
				}
			}
		}
	}
	if found == NoAccident || !s.Aspect(signal).Proceed() {
		return NoAccident
	}
	return found
}
