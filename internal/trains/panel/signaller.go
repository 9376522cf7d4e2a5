package panel

import (
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// settingLeadS is how long before a departure the panel sets its route.
const settingLeadS = 15

// signalTrains does a signaller's work for a second. It keeps the timetable's order and tracks.
func (p *Panel) signalTrains() {
	for token, holder := range p.Holders {
		if holder == interlocking.Signaller {
			p.PutTokenBack(token)
		}
	}
	for _, t := range p.Trains {
		if t.Whereabouts == OnLayout && t.leg < len(t.legs) {
			t.callOnIfHeld()
			t.setNextRoute()
		}
	}
}

func (t *Train) callOnIfHeld() {
	approach := t.Box.Trains[t.number]
	if approach.Signal == none || approach.IsRunning {
		return
	}
	if route := t.Grants[approach.Signal].Route; route != none && t.Aspect(approach.Signal) == interlocking.Red {
		t.CallOn(route)
	}
}

func (t *Train) setNextRoute() {
	l, signal := t.nextNeed()
	if l == nil || signal == none || !t.isInTurn(l.claim) {
		return
	}
	routes := t.routesFor(l, signal)
	if routes == nil {
		return
	}
	token := t.Routes[routes[0]].Token
	if token != none && t.AskToken(token) != nil {
		return
	}
	objection := t.Set(routes[0])
	hasFailed := objection != nil &&
		(objection.Kind == interlocking.CircuitFailed || objection.Kind == interlocking.PointsFailed)
	if hasFailed && !t.Box.Trains[t.number].IsRunning {
		objection = t.CallOn(routes[0])
	}
	if objection != nil && token != none {
		t.PutTokenBack(token)
	}
	l.claim.isMet = l.claim.isMet || (objection == nil && len(routes) == 1)
}

// nextNeed returns the leg for which the train next needs a route, and the signal from which. The leg is nil if it
// needs none yet.
func (t *Train) nextNeed() (*leg, int) {
	l := &t.legs[t.leg]
	signal := t.LimitOf(t.number)
	if approach := t.Box.Trains[t.number]; !t.hasLeft && !approach.IsRunning {
		if t.Now < t.readyAt-settingLeadS {
			return nil, none
		}
		start := t.Own.Track.MainSignalAt(t.Own.Track.PlatformEnd(t.Front().Element, l.link.Leaves))
		if start == none || !t.Face(t.number, start) {
			return nil, none
		}
		signal = t.LimitOf(t.number)
	}
	if signal == none {
		return nil, none
	}
	at := t.Own.Track.Signals[signal].At.Element
	if !t.Own.Track.Elements[at].IsPlatform() || t.Own.Track.StationOf[at] != l.link.To {
		return l, signal
	}
	l.claim.isMet = true
	if l.stops || t.leg+1 == len(t.legs) {
		return nil, none
	}
	return &t.legs[t.leg+1], signal
}

// routesFor leads to the timetable's track, or to another of that station if a route set by hand has ruled that out.
func (t *Train) routesFor(l *leg, signal int) []int {
	chains := t.Own.Track.ChainsFrom(signal)
	routes := chains[t.plannedEnd(l)]
	if l.endsOutside {
		return routes
	}
	for _, platform := range t.Own.Track.Platforms[l.link.To] {
		if routes == nil && platform != trackplan.None {
			routes = chains[t.Own.Track.PlatformEnd(platform, l.link.Enters.Other())]
		}
	}
	return routes
}
