package simulate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A turn is a train's place in the timetable's order over an element or a token.
type turn struct {
	time        plan.Time
	train, gate int
}

// resources lists a route's elements, and its token as a negative number.
func (w *world) resources(route int) []int {
	r := &w.Routes[route]
	resources := slices.Concat(r.Elements, r.Overlap)
	if r.Token != interlocking.None {
		resources = append(resources, -1-r.Token)
	}
	return resources
}

func (w *world) orderTurns() {
	for _, d := range w.drivers {
		for i, g := range d.gates {
			if g.kind == block {
				continue // trains cannot change places on the open line
			}
			time := d.Calls[g.call].Arrival
			if g.kind == departure {
				time = d.Calls[g.call].Departure
			}
			for _, resource := range w.resources(g.route) {
				own := turn{time, d.index, i}
				if g.kind == departure && w.isOwnTrackOf(d.Station(g.call+1), resource) {
					own.time = d.Calls[g.call+1].Arrival
				}
				w.turns[resource] = append(w.turns[resource], own)
			}
		}
	}
	for _, turns := range w.turns {
		slices.SortStableFunc(turns, w.compareTurns)
	}
}

// isOwnTrackOf reports whether a resource is an element of a station's own layout. A route from the station before
// may reach that far, and trains then take their turns there in the order in which they arrive.
func (w *world) isOwnTrackOf(station, resource int) bool {
	own := w.line.Trackwork
	return own != nil && resource >= 0 && resource < len(own.StationOf) && own.StationOf[resource] == station
}

// compareTurns settles a tie as the trains must: one arrives before another leaves into its
// section, and of two that leave together the first to arrive goes first.
func (w *world) compareTurns(a, b turn) int {
	arrives := func(t turn) plan.Time {
		d := w.drivers[t.train]
		if g := d.gates[t.gate]; g.kind == departure {
			return d.Calls[g.call+1].Arrival + 1
		}
		return t.time
	}
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(arrives(a), arrives(b)))
}

// breakGridlocks lets a train go out of turn where the one whose turn it is waits, in the end, for it.
func (w *world) breakGridlocks(about []*driver) {
	for _, d := range about {
		if d.asking == len(d.gates) || !d.gates[d.asking].cause.Turn || d.speedMS > 0 {
			continue
		}
		other := d
		for range about {
			other = other.waitsFor()
			if other == nil || other == d {
				break
			}
		}
		if other == d {
			d.gates[d.asking].outOfTurn = true
		}
	}
}

// waitsFor returns the train that keeps the next route from this one, or nil. One that is moving may yet clear the way.
func (d *driver) waitsFor() *driver {
	if d.asking == len(d.gates) || d.speedMS > 0 {
		return nil
	}
	cause := d.gates[d.asking].cause
	if cause == (Cause{}) || cause.Closed || cause.Train == interlocking.None {
		return nil
	}
	return d.drivers[cause.Train]
}

// mustFollow reports whether a turn fixes the order of two trains for good: it is for one platform,
// or into one section. Other turns only share a throat for a moment.
func (d *driver) mustFollow(g *gate, resource int, earlier turn) bool {
	other := d.drivers[earlier.train]
	theirs := &other.gates[earlier.gate]
	if g.kind == departure {
		return theirs.kind == departure && other.Service.Section(theirs.call) == d.Service.Section(g.call)
	}
	return resource == d.Standard.Platform(d.Station(g.call), d.Calls[g.call].Track)
}

// notItsTurn names a train that the timetable gives part of a route to first, or returns nil.
func (d *driver) notItsTurn(g *gate) *interlocking.Refusal {
	if g.kind == block {
		return nil
	}
	for _, resource := range slices.Backward(d.resources(g.route)) {
		turns := d.turns[resource]
		for d.drivers[turns[0].train].gates[turns[0].gate].granted {
			turns = turns[1:]
		}
		for d.turns[resource] = turns; g.outOfTurn && turns[0].train != d.index; turns = turns[1:] {
			if !d.drivers[turns[0].train].gates[turns[0].gate].granted && d.mustFollow(g, resource, turns[0]) {
				break
			}
		}
		if turns[0].train == d.index {
			continue
		}
		if resource < 0 {
			return &interlocking.Refusal{Element: interlocking.None, Token: -1 - resource, Train: turns[0].train}
		}
		return &interlocking.Refusal{Element: resource, Token: interlocking.None, Train: turns[0].train}
	}
	return nil
}

// needs reports whether a route must be asked for now, to be set before the driver looks for it.
func (d *driver) needs(g *gate) bool {
	settings := &d.line.Settings
	// A second more on each count allows for the step of the clock.
	settingS := plan.Time(settings.SettingS + 1)
	if g.kind == berth {
		return d.hasVehicle()
	}
	reachM := max(d.speedMS, d.plannedMS) * float64(settingS)
	if near := g.toldAtM-d.atM <= railway.SightingM+reachM || (g.inCab && g.atM-d.atM <= d.cabM()+reachM); !near {
		return false
	}
	if g.kind == departure && d.now < d.notBefore[g.call]-settingS-plan.Time(settings.SightingS) {
		return false
	}
	if d.isFarTooEarlyFor(g) {
		return false
	}
	for call := len(d.Departures); call < g.call || (call == g.call && g.kind != arrival); call++ {
		if d.Calls[call].Kind != trains.Pass && !d.aboutToLeave(call, settingS+plan.Time(settings.SightingS)) {
			return false
		}
	}
	return true
}

// isFarTooEarlyFor keeps a train that crawls at the home signal of an own layout, whose throat other trains may share.
func (d *driver) isFarTooEarlyFor(g *gate) bool {
	const crawlS = 60
	if g.kind != arrival || !d.line.HasOwnLayout(d.Station(g.call)) {
		return false
	}
	leg := g.call - 1
	settings := &d.line.Settings
	neededS := plan.Time(d.Service.LegS(leg, leg, g.call,
		railway.WithAllowance) + settings.SettingS + settings.SightingS)
	leaves := d.Calls[leg].Departure
	arrives := d.Calls[g.call].Arrival
	return arrives-leaves > neededS+crawlS && d.now < arrives-neededS && d.slowMS(leg, leaves) == 0
}

// aboutToLeave reports whether the train will be ready to leave a stand within so long. One that reverses must first be
// in.
func (d *driver) aboutToLeave(call int, within plan.Time) bool {
	here := d.standing && call == len(d.Departures)
	switch {
	case d.Service.Calls[call].Heading == plan.Both && call > 0 &&
		(!here || d.now <= d.Arrivals[call]+plan.Time(d.line.Settings.ReleaseS)):
		return false
	case here:
		return d.now >= d.readyAt-within
	}
	return d.now >= max(d.notBefore[call], d.Calls[call].Departure+max(d.lateBy(), 0))-within
}

func (d *driver) askForRoutes() {
	for ; d.asking < len(d.gates); d.asking++ {
		g := &d.gates[d.asking]
		if !d.needs(g) {
			return
		}
		if refusal := d.request(g); refusal != nil {
			g.cause = *refusal
			return
		}
		g.granted = true
		g.setAt = d.now + plan.Time(d.line.Settings.SettingS)
		d.lastMove = d.now
		if g.moving {
			g.setAt = d.now
		}
	}
}

func (d *driver) request(g *gate) *Cause {
	if d.closed(g) {
		return &Cause{Closed: true}
	}
	// A train is called on past a failure only once it has stopped at the signal.
	g.callOn = g.kind == berth || (d.speedMS == 0 && g.atM-d.atM < 1)
	refusal := d.Refuses(interlocking.Grant{Route: g.route, Train: d.index})
	if refusal != nil && (refusal.Train != interlocking.None || !g.callOn) {
		return &Cause{Refusal: *refusal}
	}
	if turn := d.notItsTurn(g); turn != nil {
		return &Cause{Refusal: *turn, Turn: true}
	}
	g.callOn = refusal != nil
	if g.callOn {
		g.cause = Cause{Refusal: *refusal}
		refusal = d.RequestCallOn(g.route, d.index)
	} else {
		refusal = d.Request(g.route, d.index)
	}
	if refusal != nil {
		return &Cause{Refusal: *refusal}
	}
	return nil
}
