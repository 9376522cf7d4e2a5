package solver

import "math"

// impossible is the cost of a way out that cannot be taken. A few can be added without overflow.
const impossible = math.MaxInt64 / 8

type action uint8

const (
	followOnSection action = iota // the leg out of call goes after that out of other
	followOnTrack                 // call arrives after other has left
	arriveAfter                   // call arrives after other has
	changePool                    // call goes to another pool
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
	// cost is the lateness that this adds to that train alone, so a lower bound on what it adds in all.
	cost  int64
	shift int
}

// options appends the ways out of a conflict, with their costs.
func (g *graph) options(list []option, k *conflict) []option {
	start, a, b := len(list), int(k.a), int(k.b)
	add := func(what action, call, other int) {
		list = append(list, option{action: what, call: call, other: other})
	}
	switch k.kind {
	case onSection:
		if g.time[departureOf(b)] < g.time[departureOf(a)] {
			a, b = b, a
		}
		if add(followOnSection, b, a); !g.past(departureOf(a)) || g.time[departureOf(a)] == g.time[departureOf(b)] {
			add(followOnSection, a, b)
		}
	case onArrival:
		add(arriveAfter, a, b)
		add(arriveAfter, b, a)
	case poolFull:
		crowd := g.crowd(a)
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
	case trackClosed:
		if add(arriveAt, a, g.TrackClosures[b].Until); g.otherPool(a) >= 0 {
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
func (g *graph) otherPool(c int) int {
	const bits = 31
	if g.past(arrivalOf(c)) || g.Trains[g.calls[c].train].frozen || g.at[c].pool >= bits {
		return -1
	}
	for p, pool := range g.pools[g.calls[c].station] {
		if p != g.at[c].pool && p < bits && g.at[c].barred>>p&1 == 0 && pool.takes(g.calls[c].way) {
			return p
		}
	}
	return -1
}

// A floor is a time before which an event cannot be.
type floor struct{ event, time int }

func (g *graph) estimate(o *option) {
	c, looked := o.call, 0
	g.floors = g.floors[:0]
	notBefore := func(event, time int) {
		if looked++; time > g.time[event] {
			g.floors, o.shift = append(g.floors, floor{event, time}), max(o.shift, time-g.time[event])
		}
	}
	switch o.action {
	case followOnSection, followOnTrack, arriveAfter:
		g.edgesOf(*o, func(from, to, gap int) { notBefore(to, g.time[from]+gap) })
	case runThrough:
		notBefore(arrivalOf(c), g.time[departureOf(c)])
	case stand:
		service := g.Trains[g.calls[c].train].Service
		arrive := g.time[departureOf(c-1)] + g.runOf(service, c-1, c).Seconds
		notBefore(arrivalOf(c), arrive)
		notBefore(arrivalOf(c+1), max(arrive, g.time[departureOf(c)])+g.runOf(service, c, c).Seconds)
	case enterAt:
		notBefore(departureOf(c), o.other)
	case arriveAt:
		notBefore(arrivalOf(c), o.other)
	case slowDown:
		if !g.past(arrivalOf(c + 1)) {
			notBefore(arrivalOf(c+1), g.time[departureOf(c)]+g.runOf(g.Trains[g.calls[c].train].Slow[o.other].Service, c, -1).Seconds)
		}
	case changePool:
	}
	g.steps += looked / 3
	o.cost = g.delayCost(g.floors)
}

// delayCost follows delays along one train until its slack has absorbed them. floors is in running order.
func (g *graph) delayCost(floors []floor) int64 {
	var cost int64
	for len(floors) > 0 {
		first, time := floors[0].event, -never
		e, end := first, arrivalOf(g.first[g.calls[first/2].train+1])
		for ; e < end; e++ {
			for len(floors) > 0 && floors[0].event == e {
				time, floors = max(time, floors[0].time), floors[1:]
			}
			if time <= g.time[e] {
				break
			}
			if time > g.latest[e] {
				return impossible
			}
			if call := &g.calls[e/2]; e%2 == 0 && time > call.due {
				cost += call.cost(time) - call.cost(g.time[e])
			}
			time += g.step[e]
		}
		g.steps += 1 + (e-first)/6
	}
	return cost
}

// apply takes a way out. After false the graph must be undone.
func (g *graph) apply(o option, cutoff int64) bool {
	c := o.call
	switch o.action {
	case followOnSection, followOnTrack, arriveAfter:
		possible := true
		g.edgesOf(o, func(from, to, gap int) {
			possible = possible && g.require(from, to, gap, cutoff)
			g.steps++
		})
		return possible
	case changePool:
		g.set(&g.at[c].barred, g.at[c].barred|1<<g.at[c].pool)
		g.set(&g.at[c].pool, g.otherPool(c))
		g.touch(arrivalOf(c))
		return true
	case runThrough:
		g.set(&g.at[c].hold, passing)
		g.touch(arrivalOf(c))
		return g.push(arrivalOf(c), g.time[departureOf(c)], departureOf(c), cutoff)
	case stand:
		first, last := g.legsAround(c)
		g.set(&g.at[c].hold, standing)
		g.touch(arrivalOf(c))
		return g.reload(first, last, true, cutoff)
	case enterAt:
		return g.push(departureOf(c), o.other, -1, cutoff)
	case arriveAt:
		return g.push(arrivalOf(c), o.other, -1, cutoff)
	default:
		t := g.calls[c].train
		g.set(&g.slow[t][o.other], 1)
		g.touch(departureOf(c))
		return g.reload(g.first[t], g.first[t+1]-2, false, cutoff)
	}
}

// exclude rules out an option that has been explored, where that is needed to keep the search
// from covering the same ground under a later one.
func (g *graph) exclude(o option, cutoff int64) bool {
	switch c := o.call; o.action {
	case changePool:
		g.set(&g.at[c].barred, math.MaxInt32)
	case followOnTrack:
		if len(g.pools[g.calls[c].station][g.at[c].pool].tracks) > 1 && g.longestLead == 0 {
			return g.require(arrivalOf(c), departureOf(o.other), 1-g.at[o.other].tail, cutoff)
		}
	default:
	}
	return true
}
