package driving

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/driving/tracking"
	"github.com/railtime/railtime/internal/text/words"
)

// A vehicle is a loco with its train. Its number is that of its loco, and the signal box knows it by the same.
type vehicle struct {
	*tracking.Tracker
	driver
	c      *controller
	number int
	loco   *equipment.Loco

	// legs are those that it has yet to end. hasLeft is set once it has started the first.
	legs    []*duty.Leg
	hasLeft bool
	// routed counts the legs at their head whose routes are all set.
	routed int
	// originM is the end of the platform from which its first leg starts.
	originM float64
	// enteredM is the end of the last element that the box knows it to have reached.
	enteredM  float64
	arrivedS  float64
	lastSeenM float64

	// throttle is the share of its top speed that a user asks for, while isByHand is set.
	throttle                 float64
	isByHand, isRoutedByHand bool
	// isOffCourse is set once a user has driven it away from its timetable.
	isOffCourse bool
	// probe is set while it runs at a speed that is being measured.
	probe *probe
}

func newVehicle(c *controller, number int) *vehicle {
	loco := &c.model.Locos[number]
	v := &vehicle{c: c, number: number, loco: loco, Tracker: tracking.New(c.model, loco), arrivedS: math.Inf(-1)}
	c.box.Place(number, loco.Start.Element) // a valid plan gives each loco its own
	c.box.Face(number, c.model.Track.MainSignalAt(loco.Start.Exit()))
	v.originM = v.End().ToM
	v.enteredM = v.End().ToM
	return v
}

func (v *vehicle) reckon() {
	wasStalled := v.IsStalled()
	v.Run(v.c.nowS, int(v.c.station.Driven(v.number).Speed))
	v.Sense(v.c.station.IsOccupied)
	if v.IsStalled() && !wasStalled && v.probe == nil {
		place := v.lastSeen()
		v.c.note(func(say words.Printer) string {
			return say.F("Vehicle %s has stalled on %s.", v.loco.Vehicle, place)
		})
	}
}

// tellBox passes on what is proven of the train. The estimate never frees track.
func (v *vehicle) tellBox() {
	for i, stretch := range v.Path {
		if stretch.ToM > v.enteredM && stretch.FromM <= v.ProvenM() {
			v.c.box.Advance(v.number, v.Path[i-1].Step, stretch.Step)
			v.enteredM = stretch.ToM
		}
	}
	for _, stretch := range v.Release(v.c.station.IsOccupied) {
		v.c.box.Vacate(v.number, stretch.Step)
	}
	if v.ProvenM() != v.lastSeenM {
		v.lastSeenM = v.ProvenM()
		v.c.progressS = v.c.nowS
	}
}

// place names the element that its front is thought to be on.
func (v *vehicle) place() string { return v.c.model.Elements[v.Front().Element].Name }

// lastSeen names the last element that its front is known to have reached.
func (v *vehicle) lastSeen() string {
	at := slices.IndexFunc(v.Path, func(stretch tracking.Stretch) bool { return stretch.ToM >= v.enteredM })
	return v.c.model.Elements[v.Path[at].Element].Name
}

// face turns a standing train to a signal on its element, and reports whether it now faces that way.
func (v *vehicle) face(signal int) bool {
	track := v.c.model.Track
	if track.MainSignalAt(v.End().Exit()) == signal {
		return true
	}
	if !v.CanTurn() || track.MainSignalAt(v.End().Turned().Exit()) != signal || !v.c.box.Face(v.number, signal) {
		return false
	}
	v.Turn()
	v.originM = v.End().ToM
	v.enteredM = v.End().ToM
	return true
}

// endsAt reports whether a leg would end on an element: its own platform, or another of the same station.
func (v *vehicle) endsAt(leg *duty.Leg, element int) bool {
	track := v.c.model.Track
	if !leg.IsTimed() {
		return element == leg.To
	}
	return track.Elements[element].IsPlatform() && track.StationOf[element] == leg.Link.To
}

// platformsAhead returns the stretches of its path on which its next legs end.
func (v *vehicle) platformsAhead() (ends []tracking.Stretch) {
	for _, stretch := range v.Path {
		if len(ends) < len(v.legs) && stretch.ToM > v.originM && v.endsAt(v.legs[len(ends)], stretch.Element) {
			ends = append(ends, stretch)
		}
	}
	return ends
}

// routesAhead lists the routes that are set for it beyond its path.
func (v *vehicle) routesAhead() (routes []int) {
	signal := v.c.model.Track.MainSignalAt(v.End().Exit())
	for signal != none && v.c.box.Grants[signal].Train == v.number {
		route := v.c.box.Grants[signal].Route
		if v.hasTaken(route) || slices.Contains(routes, route) {
			break
		}
		routes = append(routes, route)
		signal = v.c.model.Routes[route].Next
	}
	return routes
}

// hasTaken reports whether a route is part of its path.
func (v *vehicle) hasTaken(route int) bool {
	first := v.c.model.Track.Routes[route].Steps[0]
	return slices.ContainsFunc(v.Path, func(stretch tracking.Stretch) bool { return stretch.Step == first })
}

// isReady reports whether its next leg is due to start.
func (v *vehicle) isReady() bool { return len(v.legs) > 0 && v.readyS(0) <= v.c.nowS }

// readyS is when one of its first two legs may start. A late train keeps its dwell.
func (v *vehicle) readyS(index int) float64 {

	leg := v.legs[index]
	if !leg.IsTimed() {
		return math.Inf(-1)
	}
	arrivalS := v.arrivedS
	if index > 0 {
		arrivalS = v.forecastS()
	}
	day := v.c.day
	return day.departureS(leg, arrivalS+float64(leg.StandS)/day.rate-graceS)
}

// forecastS is the soonest that it can end its first leg, and no sooner than it is due.
func (v *vehicle) forecastS() float64 {
	leg := v.legs[0]
	startS := max(v.c.nowS, v.readyS(0))
	toGoM := leg.LengthM
	if v.hasLeft {
		startS = v.c.nowS
		toGoM -= max(v.FrontM()-v.originM, 0)
	}
	runS := max(toGoM, 0) / v.topMS()
	// A train that is nearly there has done most of its braking.
	return max(v.dueS(leg), startS+runS+min(startAndStopS, 2*runS))
}

// dueS is when a leg should end. One that belongs to no train should end as soon as it can.
func (v *vehicle) dueS(leg *duty.Leg) float64 {
	if !leg.IsTimed() {
		return math.Inf(-1)
	}
	return v.c.day.arrivalS(leg)
}

func (v *vehicle) leave() {
	v.hasLeft = true
	v.c.progressS = v.c.nowS
	if v.legs[0].IsTimed() {
		v.c.day.noteDeparture(v.legs[0], v.c.nowS)
	}
}

func (v *vehicle) arrive(platform tracking.Stretch, atS float64) {
	leg := v.legs[0]
	v.legs = v.legs[1:]
	v.hasLeft = false
	v.routed = max(v.routed-1, 0)
	v.originM = platform.ToM
	v.arrivedS = atS
	v.c.order = slices.DeleteFunc(v.c.order, func(other *duty.Leg) bool { return other == leg })
	if leg.IsTimed() {
		v.c.day.noteArrival(leg, atS)
	}
}
