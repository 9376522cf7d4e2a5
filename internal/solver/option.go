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
		add(slowDown, a, b)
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

// sectionGaps returns what the leg out of call owes that out of other. A train that is already
// in the section owes only its exit.
func (g *graph) sectionGaps(call, other int) spacing {
	gaps := g.section(call).spacing(g.passage(other), g.passage(call))
	if g.past(departureOf(call)) && g.past(departureOf(other)) {
		gaps.enter, gaps.clear = -never, -never
	}
	return gaps
}

func (g *graph) estimate(o *option) {
	c := o.call
	// The option makes event no earlier than time, and the next one no earlier than then.
	event, time, then := arrivalOf(c), -never, -never
	switch o.action {
	case followOnSection:
		leader, gaps := g.passage(o.other), g.sectionGaps(c, o.other)
		event, time, then = departureOf(c), max(leader.enter+gaps.enter, leader.leave+gaps.clear), leader.leave+gaps.leave
	case followOnTrack:
		time = g.stay(o.other).until + g.at[c].lead
	case arriveAfter:
		time = g.time[arrivalOf(o.other)] + g.Line.Stations[g.calls[c].station].ArrivalGap
	case runThrough:
		time = g.time[departureOf(c)]
	case stand:
		service := g.Trains[g.calls[c].train].Service
		event, time = departureOf(c), g.time[departureOf(c-1)]+g.runOf(service, c-1, c).Seconds
		then = max(time, g.time[event]) + g.runOf(service, c, c).Seconds
	case enterAt:
		event, time = departureOf(c), o.other
	case arriveAt:
		time = o.other
	case slowDown:
		if event = departureOf(c); !g.past(event + 1) {
			then = g.time[event] + g.runOf(g.Trains[g.calls[c].train].Slow[o.other].Service, c, -1).Seconds
		}
	case changePool:
	}
	o.shift = max(time-g.time[event], then-g.time[event+1], 0)
	o.cost = g.delayCost(event, time, then)
}

// delayCost follows a delay along one train until its slack has absorbed it.
func (g *graph) delayCost(event, time, then int) int64 {
	var cost int64
	end := arrivalOf(g.first[g.calls[event/2].train+1])
	e := event
	for ; e < end && (time > g.time[e] || e == event); e++ {
		if time = max(time, g.time[e]); time > g.latest[e] {
			return impossible
		}
		if call := &g.calls[e/2]; e%2 == 0 && time > call.due {
			cost += call.cost(time) - call.cost(g.time[e])
		}
		if time == g.time[e] && e == event {
			time = then
		} else {
			time = max(time+g.step[e], then)
		}
		then = -never
	}
	g.steps += 1 + (e-event)/8
	return cost
}

// apply takes a way out. After false the graph must be undone.
func (g *graph) apply(o option, cutoff int64) bool {
	c := o.call
	switch o.action {
	case followOnSection:
		possible := true
		g.sectionEdges(c, o.other, func(from, to, gap int) { possible = possible && g.require(from, to, gap, cutoff) })
		return possible
	case followOnTrack:
		return g.require(departureOf(o.other), arrivalOf(c), g.at[o.other].tail+g.at[c].lead, cutoff)
	case arriveAfter:
		return g.require(arrivalOf(o.other), arrivalOf(c), g.Line.Stations[g.calls[c].station].ArrivalGap, cutoff)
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

// sectionEdges yields the edges that put the leg out of call behind that out of leader,
// less those that the others imply.
func (g *graph) sectionEdges(call, leader int, add func(from, to, gap int)) {
	gaps := g.sectionGaps(call, leader)
	if gaps.clear > -never {
		add(arrivalOf(leader+1), departureOf(call), gaps.clear)
	}
	if gaps.enter > -never && gaps.enter > gaps.clear {
		add(departureOf(leader), departureOf(call), gaps.enter)
	}
	if gaps.leave > -never && gaps.leave > gaps.clear {
		add(arrivalOf(leader+1), arrivalOf(call+1), gaps.leave)
	}
}
