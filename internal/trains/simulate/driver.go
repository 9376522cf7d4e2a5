package simulate

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// cautionMS is the speed of a train that has been called on: 25 km/h.
const cautionMS = 25 / 3.6

type driver struct {
	*world
	*Train
	index     int
	gates     []gate
	pieces    []piece
	notBefore []plan.Time // by call
	clearM    []float64   // by leg: where it has left the throat behind
	// vehicle is the train that brings its vehicle, if any. handsOver is set if its own keeps the track for the next.
	vehicle   *driver
	handsOver bool
	slowedBy  Loss // what last kept it below its curve

	asking int // the first gate that is not granted
	known  int // the first gate that the driver does not know to be clear
	front  int // the first piece not yet entered
	rear   int // the first piece not yet left

	progress
	standing bool // at a call
	readyAt  plan.Time
	through  bool
	stop     *Stop // the unplanned one that it is making
}

func (w *world) newDriver(index int, train trains.Train) (*driver, error) {
	d := &driver{readyAt: -trains.Latest, world: w, Train: &Train{Train: train}, index: index}
	for call := range train.Calls {
		d.notBefore = append(d.notBefore, d.leavesAt(call))
		w.lastTrouble = max(w.lastTrouble, d.notBefore[call])
	}
	d.atM = train.Service.Calls[0].PositionM
	if err := d.prepare(); err != nil {
		return nil, err
	}
	return d, d.layPath()
}

// nextStand is the call at which the train stands, or next will.
func (d *driver) nextStand() int {
	call := len(d.Departures)
	for d.Calls[call].Kind == trains.Pass {
		call++
	}
	return call
}

// lateBy is how late the train is now, as far as can be told.
func (d *driver) lateBy() plan.Time {
	call := len(d.Departures)
	if call == 0 || d.standing {
		return max(d.now, d.readyAt) - d.Calls[call].Departure
	}
	return max(d.Departures[call-1]-d.Calls[call-1].Departure, d.now-d.Calls[call].Arrival)
}

func (d *driver) hasVehicle() bool { return d.vehicle == nil || d.vehicle.through }

// startsAt is when the train wants its first track.
func (d *driver) startsAt() plan.Time {
	if d.vehicle != nil && d.vehicle.handsOver {
		return d.vehicle.Calls[d.vehicle.Last()].Arrival
	}
	return d.Calls[0].Arrival
}

// dueOnTrack is when a wait for the first track starts to count. A vehicle that is there already waits only for
// its own route to be released, which matters to nobody until it should leave.
func (d *driver) dueOnTrack() plan.Time {
	if d.vehicle != nil && d.vehicle.handsOver {
		return d.Calls[0].Departure
	}
	return d.Calls[0].Arrival
}

func (d *driver) drive() {
	if len(d.Arrivals) == 0 {
		if !d.hasVehicle() {
			d.lose(Loss{Kind: NoVehicle}, float64(min(max(d.now-d.Calls[0].Arrival, 0), 1)))
			return
		} else if !d.gates[0].granted {
			if d.now >= d.dueOnTrack() {
				d.waitFor(&d.gates[0])
			}
			return
		}
		d.endStop(false)
		d.known = 1
		d.occupy()
		d.arrive(d.now)
	}
	d.look()
	if (d.standing && !d.leave()) || d.stalls() {
		return
	}
	limitM := math.Inf(1)
	if d.known < len(d.gates) {
		limitM = d.gates[d.known].atM
	}
	if !d.advance(limitM) {
		g := &d.gates[min(d.known, len(d.gates)-1)]
		if d.stop == nil && g.kind == departure && g.call > 0 { // it was to pass, and is now in
			d.freeOverlap(g.call)
		}
		d.waitFor(g)
		return
	}
	d.endStop(false)
	d.lastMove = d.now
	d.occupy()
	d.passStations()
}

// shows is the aspect of a gate's signal, for this train.
func (d *driver) shows(g *gate) interlocking.Aspect {
	if g.granted && d.now >= g.setAt {
		return d.Aspect(d.Routes[g.route].Signal)
	}
	return interlocking.Red
}

func (d *driver) inSight(atM float64) bool { return atM >= d.atM && atM-d.atM <= railway.SightingM }

// look reads the signals that are in sight.
func (d *driver) look() {
	// A circuit that fails puts its signal back, and the driver stops if there is still room.
	brakingM := d.speedMS * d.speedMS / (2 * d.brakeMS2())
	for i := d.known - 1; i > 0 && d.gates[i].atM-d.atM >= brakingM; i-- {
		if g := &d.gates[i]; d.inSight(g.atM) && d.shows(g) == interlocking.Red {
			d.known = i
		}
	}
	for d.known < len(d.gates) && d.seesClear(d.known) {
		d.known++
	}
	if d.known == len(d.gates) {
		return
	}
	if g := &d.gates[d.known]; g.granted && d.now >= g.setAt && d.speedMS == 0 && d.inSight(g.atM) {
		d.Grants[d.Routes[g.route].Signal].CallOn = true
		g.callOn = true
		g.cause = Cause{
			Refusal: interlocking.Refusal{
				Element: d.failedOn(g.route),
				Token:   interlocking.None,
				Train:   interlocking.None,
			},
		}
	}
}

// seesClear reports whether a gate's own signal, or the one that tells of it, lets the driver count on it.
func (d *driver) seesClear(gate int) bool {
	g := &d.gates[gate]
	aspect := d.shows(g)
	switch {
	case d.inSight(g.atM):
		return aspect != interlocking.Red
	case !aspect.Proceed():
		return false
	case g.inCab && g.atM-d.atM <= d.cabM():
		return true
	}
	before := &d.gates[gate-1]
	return !g.untold && !before.callOn && (d.inSight(g.toldAtM) || (before.atM > g.toldAtM && d.inSight(before.atM)))
}

func (w *world) failedOn(route int) int {
	elements := slices.Concat(w.Routes[route].Elements, w.Routes[route].Overlap)
	return elements[max(slices.IndexFunc(elements, func(e int) bool { return w.States[e].Failed }), 0)]
}

// calledOn reports whether the train is within a route that it entered at caution.
func (d *driver) calledOn() bool {
	for i := d.known - 1; i > 0; i-- {
		if d.gates[i].atM <= d.atM {
			return d.gates[i].callOn && (d.gates[i].kind == arrival || d.pieces[d.front-1].route == d.gates[i].route)
		}
	}
	return false
}

func (d *driver) arrive(time plan.Time) {
	call := len(d.Arrivals)
	dwellS := d.Service.Calls[call].DwellS
	// A published stop may be shorter than the plan's dwell, and is then taken at its word.
	dwell := min(plan.Time(dwellS), d.Calls[call].Departure-d.Calls[call].Arrival)
	d.Arrivals = append(d.Arrivals, time)
	d.standing = true
	d.readyAt = max(time+dwell, d.notBefore[call])
	if d.notBefore[call] > d.Calls[call].Departure && d.Calls[call].Kind != trains.Pass {
		d.lose(Loss{Kind: OwnDelay, Call: call}, float64(d.readyAt-max(time+dwell, d.Calls[call].Departure)))
	}
	if v := d.vehicle; call == 0 && v != nil {
		turnS := min(plan.Time(d.TurnS()), d.Calls[0].Departure-v.Calls[v.Last()].Arrival)
		d.lose(Loss{Kind: NoVehicle}, float64(max(v.Arrivals[v.Last()]+turnS-d.readyAt, 0)))
		d.readyAt = max(d.readyAt, v.Arrivals[v.Last()]+turnS)
	}
	if call == d.Last() && d.handsOver {
		d.readyAt = time
	}
	d.lastTrouble = max(d.lastTrouble, d.readyAt)
	if call > 0 {
		d.freeOverlap(call)
	}
}

func (d *driver) freeOverlap(call int) {
	course := d.course(call - 1)
	route := course[len(course)-1].Route
	d.release(func() { d.Arrive(route, d.index) })
}

// leave ends a stand if it is time and the starter is clear, and reports whether the train moves off.
func (d *driver) leave() bool {
	call := len(d.Departures)
	switch {
	case d.now < d.readyAt:
		return false
	case call == d.Last():
		d.Departures = append(d.Departures, max(d.now, d.Calls[call].Departure))
		d.through = true
		d.vacate()
		return false
	case d.known < len(d.gates) && d.gates[d.known].kind == departure && d.gates[d.known].call == call:
		d.waitFor(&d.gates[d.known])
		return false
	}
	d.Departures = append(d.Departures, d.now)
	d.standing = false
	if d.now <= d.Calls[call].Departure {
		d.losses = nil
	}
	d.startHop(call)
	return true
}

func (d *driver) passStations() {
	for call := len(d.Arrivals); call <= d.Last() && d.atM >= d.Service.Calls[call].PositionM; call++ {
		if d.Calls[call].Kind != trains.Pass {
			d.speedMS = 0
			d.arrive(d.now + 1)
			return
		}
		if d.atM == d.Service.Calls[call].PositionM && d.speedMS == 0 {
			return // stopped at the starter: it has not left yet
		}
		d.Arrivals = append(d.Arrivals, d.now+1)
		d.Departures = append(d.Departures, d.now+1)
	}
}

// occupy tells the interlocking what the train has entered and left.
func (d *driver) occupy() {
	for ; d.front < len(d.pieces) && d.pieces[d.front].fromM < d.atM; d.front++ {
		d.Enter(d.pieces[d.front].element, d.index, d.pieces[d.front].route)
	}
	d.vacate()
}

func (d *driver) vacate() {
	for ; d.rear < d.front && (d.through || (d.pieces[d.rear].clearM <= d.atM && d.rear+1 < d.front)); d.rear++ {
		left := d.pieces[d.rear]
		if left.moving {
			d.Leave(left.element, d.index)
			continue
		}
		d.release(func() {
			d.Leave(left.element, d.index)
			if left.token != interlocking.None {
				d.ReturnToken(left.token, d.index)
			}
		})
	}
}

func (d *driver) waitFor(g *gate) {
	d.lose(d.lossAt(g), 1)
	if d.stop == nil {
		d.stop = &Stop{Train: d.Train, From: d.now, Route: g.route, Cause: g.cause}
	}
	d.stop.Until = d.now + 1
	if !g.granted {
		d.stop.Cause = g.cause
	}
}

// endStop reports a stop that something refused. Waiting only for one's own delay is no news.
func (d *driver) endStop(stuck bool) {
	if d.stop != nil && (stuck || d.stop.Cause != Cause{}) {
		d.stop.Stuck = stuck
		d.Stops = append(d.Stops, *d.stop)
	}
	d.stop = nil
}
