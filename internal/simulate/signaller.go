package simulate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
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
				w.turns[resource] = append(w.turns[resource], turn{time, d.index, i})
			}
		}
	}
	for _, turns := range w.turns {
		slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.time, b.time) })
	}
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
		if d.turns[resource] = turns; turns[0].train == d.index {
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
	if standsAt := d.nextStand(); g.call > standsAt || g.call == standsAt && g.kind != arrival && g.kind != berth {
		if !d.standing || d.now < d.readyAt-settingS-plan.Time(settings.SightingS) {
			return false
		}
	} else if g.kind == departure && d.now < d.notBefore[g.call]-settingS {
		return false
	}
	return g.kind == berth || g.toldAtM-d.atM <= railway.SightingM+max(d.speedMS, d.plannedMS)*float64(settingS)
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
		g.granted, g.setAt, d.lastMove = true, d.now+plan.Time(d.line.Settings.SettingS), d.now
	}
}

func (d *driver) request(g *gate) *Cause {
	if d.closed(g) {
		return &Cause{Closed: true}
	}
	// A train is called on past a failure only once it has stopped at the signal.
	g.callOn = g.kind == berth || d.speedMS == 0 && g.atM-d.atM < 1
	refusal := d.Refuses(interlocking.Grant{Route: g.route, Train: d.index})
	if refusal != nil && (refusal.Train != interlocking.None || !g.callOn) {
		return &Cause{Refusal: *refusal}
	}
	if turn := d.notItsTurn(g); turn != nil {
		return &Cause{Refusal: *turn, Turn: true}
	}
	if g.callOn = refusal != nil; g.callOn {
		g.cause, refusal = Cause{Refusal: *refusal}, d.RequestCallOn(g.route, d.index)
	} else {
		refusal = d.Request(g.route, d.index)
	}
	if refusal != nil {
		return &Cause{Refusal: *refusal}
	}
	return nil
}
