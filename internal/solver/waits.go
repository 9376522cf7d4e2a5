package solver

import (
	"slices"
	"sort"
)

// A crawler is a trip that takes longer over some leg than it need. Its time is better spent
// standing at a station, wherever other trains leave room for that. No stop is reached later.
type crawler struct {
	Trip
	// pace is the time that a leg may take without counting as a crawl.
	pace func(leg int) int
	// fits reports whether the path is valid, after a change to calls first to last.
	fits func(first, last int) bool
}

func (c *crawler) slack(leg int) int {
	return c.Path[leg+1].Arrive - c.Path[leg].Depart - c.pace(leg)
}

func (c *crawler) crawls() bool {
	for leg := range len(c.Path) - 1 {
		if c.slack(leg) > 0 {
			return true
		}
	}
	return false
}

// shift moves a call by as much of seconds as fits: later for a departure, earlier for an arrival.
func (c *crawler) shift(call, seconds int) {
	visit, old := &c.Path[call], c.Path[call]
	by := func(n int) bool {
		*visit = old
		if seconds < 0 {
			n = -n
		}
		if n > 0 || !visit.Stands {
			visit.Depart += n
		}
		if n < 0 || !visit.Stands {
			visit.Arrive += n
		}
		return n == 0 || c.fits(max(call-1, 0), min(call+1, len(c.Path)-1))
	}
	if !by(abs(seconds)) && !by(sort.Search(abs(seconds), func(n int) bool { return !by(n + 1) })) {
		by(0)
	}
}

// stand moves slack back to the station before it, and what is left on to the one after.
// The first departure stays, unless it is free to move.
func (c *crawler) stand(firstMovable int) {
	for leg := len(c.Path) - 2; leg >= firstMovable; leg-- {
		if slack := c.slack(leg); slack > 0 {
			c.shift(leg, slack)
		}
	}
	for leg := range len(c.Path) - 1 {
		if slack := c.slack(leg); slack > 0 {
			c.shift(leg+1, -slack)
		}
	}
}

// hold stops the train at a station that it would crawl through, if the time to the next stand
// pays for braking and starting again.
func (c *crawler) hold(call int) {
	first, last := call-1, call+1
	for !c.Path[first].Stands {
		first--
	}
	for !c.Path[last].Stands {
		last++
	}
	old := slices.Clone(c.Path[first : last+1])
	c.Path[call].Stands = true
	for at := first + 1; at <= call; at++ {
		c.Path[at].Arrive = c.Path[at-1].Depart + c.pace(at-1)
		c.Path[at].Depart = c.Path[at].Arrive
	}
	arrive := c.Path[call].Arrive
	for at := last - 1; at >= call; at-- {
		c.Path[at].Depart = c.Path[at+1].Arrive - c.pace(at)
		c.Path[at].Arrive = c.Path[at].Depart
	}
	if c.Path[call].Arrive = arrive; c.Path[call].Depart <= arrive || !c.fits(first, last) {
		copy(c.Path[first:], old)
	}
}

// pass lets the train run through a station where it is held for no time.
func (c *crawler) pass(call int) {
	if c.Path[call].Stands = false; !c.fits(0, len(c.Path)-1) {
		c.Path[call].Stands = true
	}
}

func (c *crawler) tidy(firstMovable int) {
	for call := 1; call < len(c.Path)-1; call++ {
		if visit := c.Path[call]; visit.Stands && visit.Arrive == visit.Depart && !c.Service.Calls[call].Stop {
			c.pass(call)
		}
	}
	c.stand(firstMovable)
	for call := 1; call < len(c.Path)-1 && c.crawls(); call++ {
		if !c.Path[call].Stands && c.Service.Calls[call].CanHold {
			c.hold(call)
		}
	}
}

// waitAtStations takes the crawling out of a trip that is in the occupancy.
func (o *occupancy) waitAtStations(trip Trip) {
	c := crawler{Trip: trip}
	c.pace = func(leg int) int { return trip.run(leg).Seconds }
	c.fits = func(first, last int) bool {
		for leg := first; leg < last; leg++ {
			if c.slack(leg) < 0 || c.slack(leg) > 0 && o.line.Sections[trip.Service.section(leg)].Signals[trip.Service.Way] != nil {
				return false
			}
		}
		return o.fits(trip, first, last)
	}
	if c.crawls() {
		o.remove(trip)
		c.tidy(1)
		o.add(trip)
	}
}
