package model

import (
	"slices"
	"sort"
)

// A Crawler is a trip that takes longer over some leg than it need. Its time is better spent
// standing at a station, wherever other trains leave room for that. No stop is reached later.
type Crawler struct {
	Trip
	// Pace is the time that a leg may take without counting as a crawl.
	Pace func(leg int) int
	// Fits reports whether the path is valid, after a change to calls first to last.
	Fits func(first, last int) bool
	// OtherTracks, if set, lists those on which the train may be held in place of its own.
	OtherTracks func(call int) []int
}

// Slack is the time by which a leg takes longer than its pace.
func (c *Crawler) Slack(leg int) int {
	return c.Path[leg+1].Arrive - c.Path[leg].Depart - c.Pace(leg)
}

// Crawls reports whether any leg has slack.
func (c *Crawler) Crawls() bool {
	for leg := range len(c.Path) - 1 {
		if c.Slack(leg) > c.Service.Step.Spare() {
			return true
		}
	}
	return false
}

// shift moves a call by as much of seconds as fits: later for a departure, earlier for an arrival.
func (c *Crawler) shift(call, seconds int) {
	visit := &c.Path[call]
	old := c.Path[call]
	step := max(int(c.Service.Step.If(visit.Stands)), 1)
	by := func(n int) bool {
		*visit = old
		n *= step
		if seconds < 0 {
			n = -n
		}
		if n > 0 || !visit.Stands {
			visit.Depart += n
		}
		if n < 0 || !visit.Stands {
			visit.Arrive += n
		}
		return n == 0 || c.Fits(max(call-1, 0), min(call+1, len(c.Path)-1))
	}
	if steps := Abs(seconds) / step; !by(steps) && !by(sort.Search(steps, func(n int) bool { return !by(n + 1) })) {
		by(0)
	}
}

// stand moves slack back to the station before it, and what is left on to the one after.
// The first departure stays, unless it is free to move.
func (c *Crawler) stand(firstMovable int) {
	for leg := len(c.Path) - 2; leg >= firstMovable; leg-- {
		if slack := c.Slack(leg); slack > 0 {
			c.shift(leg, slack)
		}
	}
	for leg := range len(c.Path) - 1 {
		if slack := c.Slack(leg); slack > 0 {
			c.shift(leg+1, -slack)
		}
	}
}

// hold stops the train at a station that it would crawl through, if the time to the next stand
// pays for braking and starting again.
func (c *Crawler) hold(call int) {
	first := call - 1
	last := call + 1
	for !c.Path[first].Stands {
		first--
	}
	for !c.Path[last].Stands {
		last++
	}
	old := slices.Clone(c.Path[first : last+1])
	c.Path[call].Stands = true
	// Where crawling is limited, a hold is wanted even before a leg on which the train makes up time.
	pace := func(leg int) int {
		if c.Run(leg).Under == 0 {
			return c.Pace(leg)
		}
		tookS := old[leg+1-first].Arrive - old[leg-first].Depart
		return min(c.Pace(leg), max(tookS, c.Run(leg).Seconds))
	}
	for at := first + 1; at <= call; at++ {
		c.Path[at].Arrive = c.Path[at-1].Depart + pace(at-1)
		c.Path[at].Depart = c.Path[at].Arrive
	}
	arrive := c.Service.Step.Up(c.Path[call].Arrive)
	for at := last - 1; at >= call; at-- {
		c.Path[at].Depart = c.Path[at+1].Arrive - pace(at)
		c.Path[at].Arrive = c.Path[at].Depart
	}
	c.Path[call].Depart = c.Service.Step.Down(c.Path[call].Depart)
	c.Path[call].Arrive = arrive
	if c.Path[call].Depart <= arrive || !c.fitsOnSomeTrack(call, first, last) {
		copy(c.Path[first:], old)
	}
}

// fitsOnSomeTrack leaves a held train on the first track that fits, starting with its own.
func (c *Crawler) fitsOnSomeTrack(call, first, last int) bool {
	if c.Fits(first, last) {
		return true
	}
	if c.OtherTracks == nil || c.Run(call).Under == 0 {
		return false
	}
	for _, track := range c.OtherTracks(call) {
		c.Path[call].Track = track
		if c.Fits(first, last) {
			return true
		}
	}
	return false
}

// pass lets the train run through a station where it is held for no time.
func (c *Crawler) pass(call int) {
	c.Path[call].Stands = false
	if !c.Fits(0, len(c.Path)-1) {
		c.Path[call].Stands = true
	}
}

// Tidy turns what slack it can into standing, and leaves the departures before firstMovable alone.
func (c *Crawler) Tidy(firstMovable int) {
	for call := 1; call < len(c.Path)-1; call++ {
		if visit := c.Path[call]; visit.Stands && visit.Arrive == visit.Depart && !c.Service.Calls[call].Stop {
			c.pass(call)
		}
	}
	c.stand(firstMovable)
	for call := 1; call < len(c.Path)-1 && c.Crawls(); call++ {
		if !c.Path[call].Stands && c.Service.Calls[call].CanHold {
			c.hold(call)
		}
	}
}
