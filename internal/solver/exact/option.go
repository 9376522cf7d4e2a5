package exact

import (
	"math"

	"github.com/railtime/railtime/internal/solver/model"
)

// impossible is the cost of a way out that cannot be taken. A few can be added without overflow.
const impossible = math.MaxInt64 / 8

type action uint8

const (
	followOnSection action = iota // the leg out of call goes after that out of other
	followOnTrack                 // call arrives after other has left
	moveAfter                     // event goes after other, an event too
	shuntAfter                    // likewise, with no gap
	changePool                    // call goes to another pool
	changeLane                    // the leg out of call goes to another lane
	runThrough
	stand
	enterAt  // the leg out of call starts no sooner than other, a time
	arriveAt // likewise for the arrival
	slowDown // for the train's zone other
)

// An option is one way out of a conflict. Between them, a conflict's options leave out no
// valid timetable. Each delays only the train of its call directly.
type option struct {
	action      action
	call, other int
	event       int // for moveAfter and shuntAfter
	// cost is the lateness that this adds to that train alone, so a lower bound on what it adds in all.
	cost  int64
	shift int
}

// An optionFinder lists the ways out of a conflict, prices them and applies them.
type optionFinder struct{ *graph }

func (g *graph) waysOut() optionFinder { return optionFinder{g} }

// options appends the ways out of a conflict, with their costs.
func (g optionFinder) options(list []option, k *conflict) []option {
	start := len(list)
	a := int(k.a)
	b := int(k.b)
	add := func(what action, call, other int) {
		list = append(list, option{action: what, call: call, other: other})
	}
	sidestep := func(c int) {
		if g.otherLane(c) >= 0 {
			add(changeLane, c, 0)
		}
	}
	switch k.kind {
	case onSection:
		if g.Time[departureOf(b)] < g.Time[departureOf(a)] {
			a, b = b, a
		}
		add(followOnSection, b, a)
		if !g.past(departureOf(a)) || g.Time[departureOf(a)] == g.Time[departureOf(b)] {
			add(followOnSection, a, b)
		}
		sidestep(b)
		sidestep(a)
	case onMove:
		list = append(list, option{action: moveAfter, call: callOf(a), event: a, other: b},
			option{action: moveAfter, call: callOf(b), event: b, other: a})
	case cannotStand:
		if g.otherPool(a) >= 0 {
			add(changePool, a, 0)
		}
	case poolFull:
		crowd := g.clashes().crowd(a)
		for _, later := range crowd {
			if g.otherPool(int(later)) >= 0 {
				add(changePool, int(later), 0)
			}
			for _, earlier := range crowd {
				if later != earlier {
					add(followOnTrack, int(later), int(earlier))
				}
			}
		}
	case unpaidHold:
		add(runThrough, a, 0)
		add(stand, a, 0)
	case closed:
		add(enterAt, a, g.Closures[b].Until)
		sidestep(a)
	case wrongLine:
		sidestep(a)
		for _, closure := range g.Closures {
			if closure.Lane == g.calls[a].leg.Lanes[0] && closure.From >= g.Time[arrivalOf(a+1)] {
				add(arriveAt, a+1, closure.From+1)
			}
		}
	case sidingsFull:
		list = g.sidings().sidingsOptions(list, k)
	case trackClosed:
		add(arriveAt, a, g.TrackClosures[b].Until)
		if g.otherPool(a) >= 0 {
			add(changePool, a, 0)
		}
	case tooFast:
		if g.Trains[g.calls[a].train].Slow[b].Service != nil {
			add(slowDown, a, b)
		}
		add(enterAt, a, g.Trains[g.calls[a].train].Slow[b].Until)
	}
	for i := start; i < len(list); i++ {
		g.estimate(&list[i])
	}
	return list
}

// otherPool returns a pool that a call could move to, or -1.
func (g optionFinder) otherPool(c int) int {
	const bits = 31
	twin := g.calls[c].twin - 1
	if g.past(arrivalOf(c)) || g.Trains[g.calls[c].train].Frozen || g.at[c].pool >= bits ||
		(twin >= 0 && g.past(arrivalOf(twin))) {
		return -1
	}
	for p, pool := range g.pools[g.calls[c].station] {
		if p != g.at[c].pool && p < bits && g.at[c].barred>>p&1 == 0 &&
			g.calls[c].Takes(pool, g.at[c].hold == standing) &&
			(twin < 0 || g.calls[twin].Takes(pool, true)) {
			return p
		}
	}
	return -1
}

// otherLane returns another of its lanes that the leg out of a call could take, or -1.
func (g optionFinder) otherLane(c int) int {
	if g.calls[c].soleLane != model.NoLane || g.past(departureOf(c)) || g.Trains[g.calls[c].train].Frozen {
		return -1
	}
	for choice := range g.calls[c].lanes {
		if choice != g.at[c].choice && g.at[c].barredLanes>>choice&1 == 0 &&
			(choice < len(g.calls[c].leg.Lanes) || g.ownLaneClosed(c)) {
			return choice
		}
	}
	return -1
}

// A floor is a time before which an event cannot be.
type floor struct{ event, time int }

func (g optionFinder) estimate(o *option) {
	c := o.call
	looked := 0
	g.floors = g.floors[:0]
	notBefore := func(event, time int) {
		looked++
		if time > g.Time[event] {
			g.floors = append(g.floors, floor{event, time})
			o.shift = max(o.shift, time-g.Time[event])
		}
	}
	switch o.action {
	case followOnSection, followOnTrack, moveAfter, shuntAfter:
		g.orders().edgesOf(*o, func(from, to, gap int) { notBefore(to, g.Time[from]+gap) })
	case runThrough:
		notBefore(arrivalOf(c), g.Time[departureOf(c)])
	case stand:
		service := g.Trains[g.calls[c].train].Service
		arrive := g.Time[departureOf(c-1)] + g.runOf(service, c-1, c).Seconds
		notBefore(arrivalOf(c), arrive)
		notBefore(arrivalOf(c+1), max(arrive, g.Time[departureOf(c)])+g.runOf(service, c, c).Seconds)
	case enterAt:
		notBefore(departureOf(c), o.other)
	case arriveAt:
		notBefore(arrivalOf(c), o.other)
	case slowDown:
		if !g.past(arrivalOf(c + 1)) {
			notBefore(arrivalOf(c+1),
				g.Time[departureOf(c)]+g.runOf(g.Trains[g.calls[c].train].Slow[o.other].Service, c, -1).Seconds)
		}
	case changePool, changeLane:
	}
	g.Steps += looked / 3
	o.cost = g.delayCost(g.floors)
}

// delayCost follows delays along one train until its slack has absorbed them. floors is in running order.
func (g optionFinder) delayCost(floors []floor) int64 {
	var cost int64
	for len(floors) > 0 {
		first := floors[0].event
		time := -model.Never
		e := first
		end := arrivalOf(g.first[g.calls[callOf(first)].train+1])
		for ; e < end; e++ {
			for len(floors) > 0 && floors[0].event == e {
				time = max(time, floors[0].time)
				floors = floors[1:]
			}
			if time <= g.Time[e] {
				break
			}
			if time > g.Latest[e] {
				return impossible
			}
			if penalty := &g.Penalties[e]; time > penalty.Due {
				cost += penalty.At(time) - penalty.At(g.Time[e])
			}
			time += g.Step[e]
		}
		g.Steps += 1 + (e-first)/6
	}
	return cost
}

// apply takes a way out. After false the graph must be undone.
func (g optionFinder) apply(o option, cutoff int64) bool {
	c := o.call
	switch o.action {
	case followOnSection, followOnTrack, moveAfter, shuntAfter:
		possible := true
		g.orders().edgesOf(o, func(from, to, gap int) {
			possible = possible && g.Require(from, to, gap, cutoff)
			g.Steps++
		})
		return possible
	case changePool:
		pool := g.otherPool(c)
		for _, c := range g.withTwin(c) {
			g.Set(&g.at[c].barred, g.at[c].barred|1<<g.at[c].pool)
			g.Set(&g.at[c].pool, pool)
			g.Touch(arrivalOf(c))
		}
		return true
	case changeLane:
		g.Set(&g.at[c].barredLanes, g.at[c].barredLanes|1<<g.at[c].choice)
		g.Set(&g.at[c].choice, g.otherLane(c))
		g.Touch(departureOf(c))
		return true
	case runThrough:
		g.setHold(c, passing)
		g.Touch(arrivalOf(c))
		return g.Push(arrivalOf(c), g.Time[departureOf(c)], departureOf(c), cutoff)
	case stand:
		first, last := g.legsAround(c)
		g.setHold(c, standing)
		g.Touch(arrivalOf(c))
		step := g.Trains[g.calls[c].train].Terms[g.calls[c].index].Step
		return g.reload(first, last, true, cutoff) &&
			g.Push(arrivalOf(c), step.Up(g.Time[arrivalOf(c)]), -1, cutoff) &&
			g.Push(departureOf(c), step.Up(g.Time[departureOf(c)]), -1, cutoff)
	case enterAt:
		return g.Push(departureOf(c), o.other, -1, cutoff)
	case arriveAt:
		return g.Push(arrivalOf(c), o.other, -1, cutoff)
	default:
		t := g.calls[c].train
		g.Set(&g.slow[t][o.other], 1)
		g.Touch(departureOf(c))
		return g.reload(g.first[t], g.first[t+1]-2, false, cutoff)
	}
}

// exclude rules out an option that has been explored, where that is needed to keep the search
// from covering the same ground under a later one.
func (g optionFinder) exclude(o option, cutoff int64) bool {
	switch c := o.call; o.action {
	case changePool:
		for _, c := range g.withTwin(c) {
			g.Set(&g.at[c].barred, math.MaxInt32)
		}
	case changeLane:
		g.Set(&g.at[c].barredLanes, math.MaxInt32)
	case followOnTrack:
		if len(g.pools[g.calls[c].station][g.at[c].pool].Tracks) > 1 && g.longestLead == 0 {
			return g.Require(arrivalOf(c), departureOf(o.other), 1-g.at[o.other].tail, cutoff)
		}
	default:
	}
	return true
}
