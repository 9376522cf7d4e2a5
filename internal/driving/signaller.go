package driving

import (
	"slices"

	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
)

// settingLeadS is how long before a departure its route is set. Each set of points takes a sixth of a second.
const settingLeadS = 3.0

// signal sets the next route that the vehicle needs, once that is due and in turn.
func (v *vehicle) signal() {
	v.countRouted()
	if v.isByHand {
		v.faceWaitingRoute()
	}
	if v.routed >= min(len(v.legs), 2) || v.readyS(v.routed) > v.c.nowS+settingLeadS {
		return
	}
	// A train that is to stop gets no further route until it is in, since it may yet stall and block the others.
	if v.routed == 1 && v.legs[0].Stops && v.ProvenM() < v.originM+v.legs[0].LengthM-v.lengthOf(v.legs[0].To) {
		return
	}
	leg := v.legs[v.routed]
	isAtOrigin := v.routed == 0 && !v.hasLeft
	if (isAtOrigin && !v.face(leg.Leaves)) || v.isRoutedByHand {
		return
	}
	limit := v.c.box.LimitOf(v.number)
	next := slices.IndexFunc(leg.Routes, func(route int) bool { return v.c.model.Routes[route].Signal == limit })
	if next >= 0 && v.c.isInTurn(leg) {
		v.c.box.Set(leg.Routes[next]) // it is asked for again in the next tick if the track is not free
	}
}

// lengthOf is a little over the length of an element, which allows for rounding in a sum of lengths.
func (v *vehicle) lengthOf(element int) float64 {
	return v.c.model.Track.Elements[element].LengthM + 1e-6
}

// countRouted also follows a route that a user has set, where that is another way to the same station.
func (v *vehicle) countRouted() {
	v.routed = len(v.platformsAhead())
	for _, route := range v.routesAhead() {
		if v.routed == len(v.legs) || !v.leadsOn(route, v.legs[v.routed]) {
			return
		}
		if v.c.model.Track.Routes[route].End().Element == v.legs[v.routed].To {
			v.routed++
		}
	}
}

// given counts the legs at the head of its list that have any of their routes.
func (v *vehicle) given() int {
	if v.routed == len(v.legs) {
		return v.routed
	}
	limit := v.c.box.LimitOf(v.number)
	isUnderWay := v.routed == 0 && v.hasLeft
	isPartlySet := slices.ContainsFunc(v.legs[v.routed].Routes[1:], func(route int) bool {
		return v.c.model.Routes[route].Signal == limit
	})
	if isUnderWay || isPartlySet {
		return v.routed + 1
	}
	return v.routed
}

// faceWaitingRoute turns a standing train round if a user has set a route from the signal behind it.
func (v *vehicle) faceWaitingRoute() {
	behind := v.c.model.Track.MainSignalAt(v.End().Turned().Exit())
	if behind != none && v.c.box.Grants[behind].Route != none && !v.hasLeft {
		v.face(behind)
	}
}

// isInTurn reports whether each leg that is to have some of the same track first has its routes.
func (c *controller) isInTurn(leg *duty.Leg) bool {
	for _, other := range c.order[:slices.Index(c.order, leg)] {
		owner := c.vehicles[other.Loco]
		if other.Loco != leg.Loco && !slices.Contains(owner.legs[:owner.routed], other) && other.Crosses(leg) {
			return false
		}
	}
	return true
}

// takeRoute adds the next route to the vehicle's path, once its points lie right and the train may go.
// From then on the route cannot be cancelled.
func (v *vehicle) takeRoute() {
	ahead := v.routesAhead()
	if len(ahead) == 0 || v.isLost || !v.c.isInPlace(ahead[0]) || (v.isByHand && v.throttle == 0) {
		return
	}
	taken := len(v.platformsAhead())
	switch {
	case taken == len(v.legs) || !v.leadsOn(ahead[0], v.legs[taken]):
		if !v.isByHand || taken > 0 {
			return
		}
		v.goOffCourse()
	case taken > 0:
		// It runs through a station only if it would not be held there.
		if taken > 1 || v.legs[0].Stops || v.readyS(1) > v.forecastS() {
			return
		}
	case !v.hasLeft:
		if !v.isReady() {
			return
		}
		v.leave()
	}
	v.Extend(v.c.model.Track.Routes[ahead[0]].Steps)
	v.driver = driver{}
}

// leadsOn reports whether a route is part of some way to the station at the end of a leg. If that is not the leg's own
// way, the leg is diverted.
func (v *vehicle) leadsOn(route int, leg *duty.Leg) bool {
	if slices.Contains(leg.Routes, route) {
		return true
	}
	onward := v.wayOn(route, leg)
	if onward == nil {
		return false
	}
	leg.GoOnBy(v.c.model, onward)
	leg.To = v.c.model.Track.Routes[onward[len(onward)-1]].End().Element
	v.c.day.hasChanged = true
	return true
}

// wayOn returns routes that start with a given one and end at a leg's station, on its own platform if they can.
func (v *vehicle) wayOn(route int, leg *duty.Leg) []int {
	track := v.c.model.Track
	first := &track.Routes[route]
	if end := first.End().Element; track.Elements[end].IsPlatform() {
		if !v.endsAt(leg, end) || !v.canGoOnFrom(leg, end) {
			return nil
		}
		return []int{route}
	}
	chains := track.ChainsFrom(first.To)
	for _, platform := range slices.Concat([]int{leg.To}, track.Platforms[leg.Link.To]) {
		if platform == none || !v.canGoOnFrom(leg, platform) {
			continue
		}
		if onward := chains[track.PlatformEnd(platform, leg.Link.Enters.Other())]; onward != nil {
			return append([]int{route}, onward...)
		}
	}
	return nil
}

// canGoOnFrom reports whether the leg after a given one could start on a platform.
func (v *vehicle) canGoOnFrom(leg *duty.Leg, platform int) bool {
	after := slices.Index(v.legs, leg) + 1
	if after == len(v.legs) {
		return true
	}
	next := *v.legs[after]
	return next.LayFrom(v.c.model, platform)
}

func (v *vehicle) goOffCourse() {
	if len(v.legs) > 0 {
		v.c.note(func(say words.Printer) string { return say.F("Vehicle %s has left its timetable.", v.loco.Vehicle) })
	}
	v.isOffCourse = true
	v.legs = nil
	v.hasLeft = false
	v.routed = 0
	v.c.order = slices.DeleteFunc(v.c.order, func(leg *duty.Leg) bool { return leg.Loco == v.number })
}

// throwPoints brings the points of every route to where the interlocking has them.
func (c *controller) throwPoints() {
	for _, element := range c.model.Worked {
		if c.box.States[element].Status != interlocking.Clear {
			c.station.Throw(c.outputOf(element))
		}
	}
}

func (c *controller) outputOf(points int) (address uint16, straight bool) {
	element := &c.model.Track.Elements[points]
	isStraight := c.box.States[points].Position == interlocking.Straight
	return uint16(element.Address), isStraight != element.Inverted
}

// liesAsSet is true of any element that has no points to work.
func (c *controller) liesAsSet(element int) bool {
	return c.model.Track.Elements[element].Address == 0 || c.station.Lies(c.outputOf(element))
}

func (c *controller) isInPlace(route int) bool {
	return !slices.ContainsFunc(c.model.Routes[route].Elements, func(element int) bool { return !c.liesAsSet(element) })
}
