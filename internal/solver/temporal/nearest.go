package temporal

import "slices"

// Nearest moves events as near to their targets as some gaps let them be, earlier or later.
// It finds the least sum of the distances.
//
// That is the dual of a flow of least cost, and this is the out-of-kilter method (Fulkerson, 1961). An event that
// is off its target pulls towards it. The pull passes along tight gaps, until it meets a limit or an opposite pull.
// If it meets none, all the events that it reached move together.
type Nearest struct {
	events []nearEvent
	gaps   []gap
	search int
}

// An EventID is an event of a [Nearest].
type EventID int

type nearEvent struct {
	time, target     int
	hasTarget        bool
	earliest, latest int
	// push is the force of its gaps on it. It is positive where they hold it later.
	push int
	gaps []gapID

	reachedIn int // the last search that came here
	reachedBy gapID
}

type gapID int

const noGap gapID = -1

type gap struct {
	from, to EventID
	seconds  int
	force    int // only a tight gap has any
}

// A direction is -1 for earlier, and 1 for later.
type direction int

// Add adds an event. The times that are added must keep every gap and limit.
func (n *Nearest) Add(time int) EventID {
	const far = 1 << 30
	n.events = append(n.events, nearEvent{time: time, earliest: -far, latest: far})
	return EventID(len(n.events) - 1)
}

// Time is where an event now is.
func (n *Nearest) Time(e EventID) int { return n.events[e].time }

// Aim gives an event its target.
func (n *Nearest) Aim(e EventID, target int) {
	n.events[e].target = target
	n.events[e].hasTarget = true
}

// NotBefore keeps an event from moving to before a time.
func (n *Nearest) NotBefore(e EventID, time int) {
	event := &n.events[e]
	event.earliest = max(event.earliest, min(time, event.time))
}

// NotAfter keeps an event from moving to after a time.
func (n *Nearest) NotAfter(e EventID, time int) {
	event := &n.events[e]
	event.latest = min(event.latest, max(time, event.time))
}

// Keep holds one event at least so many seconds after another. If the two are nearer, they come no nearer still.
func (n *Nearest) Keep(from, to EventID, seconds int) {
	id := gapID(len(n.gaps))
	n.gaps = append(n.gaps, gap{from: from, to: to, seconds: min(seconds, n.Time(to)-n.Time(from))})
	n.events[from].gaps = append(n.events[from].gaps, id)
	n.events[to].gaps = append(n.events[to].gaps, id)
}

// Solve moves the events.
func (n *Nearest) Solve() {
	for e := range n.events {
		for _, way := range [...]direction{-1, 1} {
			for n.events[e].resistance(way) < 0 {
				n.pull(EventID(e), way)
			}
		}
	}
}

// resistance is how much more force it would take to move the event one way. Below 0 it moves by itself.
func (e *nearEvent) resistance(way direction) int {
	const firm = 1 << 30
	if e.roomTo(way) == 0 {
		return firm
	}
	own := 0
	if e.hasTarget {
		own = 1
		if e.toTarget(way) > 0 {
			own = -1
		}
	}
	return own - int(way)*e.push
}

func (e *nearEvent) toTarget(way direction) int { return int(way) * (e.target - e.time) }

func (e *nearEvent) roomTo(way direction) int {
	if way < 0 {
		return e.time - e.earliest
	}
	return e.latest - e.time
}

// pull either passes one unit of an event's pull to an event that resists it, or moves all that it reaches.
func (n *Nearest) pull(start EventID, way direction) {
	n.search++
	n.events[start].reachedIn = n.search
	n.events[start].reachedBy = noGap
	reached := []EventID{start}
	for next := 0; next < len(reached); next++ {
		e := reached[next]
		if n.events[e].resistance(way) > 0 {
			n.passForce(e, way)
			return
		}
		for _, id := range n.events[e].gaps {
			g := &n.gaps[id]
			other := g.other(e)
			isDragged := g.force > 0 || (g.closesWith(e, way) && n.slack(g) == 0)
			if isDragged && n.events[other].reachedIn != n.search {
				n.events[other].reachedIn = n.search
				n.events[other].reachedBy = id
				reached = append(reached, other)
			}
		}
	}
	seconds := n.roomFor(reached, way)
	for _, e := range reached {
		n.events[e].time += int(way) * seconds
	}
}

func (g *gap) other(e EventID) EventID { return g.from + g.to - e }

// closesWith reports whether the gap narrows when one of its events moves.
func (g *gap) closesWith(e EventID, way direction) bool { return (e == g.from) == (way > 0) }

func (n *Nearest) slack(g *gap) int { return n.Time(g.to) - n.Time(g.from) - g.seconds }

// passForce goes back along the last search, from the event that resists to the one that pulls.
func (n *Nearest) passForce(e EventID, way direction) {
	for n.events[e].reachedBy != noGap {
		g := &n.gaps[n.events[e].reachedBy]
		e = g.other(e)
		change := -1
		if g.closesWith(e, way) {
			change = 1
		}
		g.force += change
		n.events[g.to].push += change
		n.events[g.from].push -= change
	}
}

// roomFor is how far some events can move together before one meets its target, a limit, or another event.
func (n *Nearest) roomFor(moving []EventID, way direction) int {
	var distances []int
	for _, e := range moving {
		event := &n.events[e]
		distances = append(distances, event.roomTo(way))
		if event.hasTarget && event.toTarget(way) > 0 {
			distances = append(distances, event.toTarget(way))
		}
		for _, id := range event.gaps {
			g := &n.gaps[id]
			if g.closesWith(e, way) && n.events[g.other(e)].reachedIn != n.search {
				distances = append(distances, n.slack(g))
			}
		}
	}
	return slices.Min(distances)
}
