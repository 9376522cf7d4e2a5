package railway

import (
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// Needs are the gaps at which no train meets a signal at caution because of another.
type Needs struct {
	ClearanceS, HeadwayS                 []int // by section; 0 where that rule keeps no trains apart
	PlatformGapS, ArrivalGapS, JunctionS []int // by station
	// Separations holds, by station, those that the other gaps do not cover.
	Separations []map[[2]Move]int
}

// A claim is how long before a move a train needs its route, and how long afterwards it still has the throat.
type claim struct{ beforeS, afterS float64 }

// Needs derives the gaps from the standard layouts, for the slowest way that any pattern runs.
// A route must be set before the driver sights the first signal that tells of it.
func (n *Network) Needs() Needs {
	stations := len(n.Stations)
	sections := len(n.Sections)
	needs := Needs{
		make([]int, sections),
		make([]int, sections),
		make([]int, stations),
		make([]int, stations),
		make([]int, stations),
		make([]map[[2]Move]int, stations),
	}
	claims := make([]map[Move]claim, stations)
	own := make([]ownClaims, stations)
	spacings := n.Spacings()
	for i := range claims {
		claims[i] = map[Move]claim{}
		own[i] = ownClaims{map[Move]elementClaims{}, map[Move]elementClaims{}}
	}
	widen := func(station, neighbour int, leaves bool, by claim) {
		move := n.Stations[station].Move(neighbour, leaves)
		claims[station][move] = claim{
			max(claims[station][move].beforeS, by.beforeS),
			max(claims[station][move].afterS, by.afterS),
		}
	}
	for _, s := range n.Services {
		if s.Err != nil {
			continue
		}
		timer := &legTimer{Service: s, spacings: spacings, curves: map[[2]int]*motion.Curve{}}
		for leg, link := range s.Links {
			leaving := timer.leaving(leg)
			arriving := timer.arriving(leg)
			section := &n.Sections[link.Section]
			widen(link.From, link.To, true, leaving)
			widen(link.To, link.From, false, arriving)
			timer.claimOwn(leg, own)
			if section.OneTrain() || slices.Contains(section.Uses, plan.Both) {
				needs.ClearanceS[link.Section] = max(needs.ClearanceS[link.Section], n.handoverS(leaving.beforeS))
			}
			if spacings[link].BlocksM != nil {
				needs.HeadwayS[link.Section] = max(needs.HeadwayS[link.Section], n.handoverS(timer.followingS(leg)))
			}
		}
	}
	for station := range n.Stations {
		if n.HasOwnLayout(station) {
			n.addOwnNeeds(&needs, station, own[station], longestAfterS(claims[station]))
		} else {
			n.addStationNeeds(&needs, station, claims[station])
		}
	}
	return needs
}

func longestAfterS(claims map[Move]claim) (seconds float64) {
	for _, own := range claims {
		seconds = max(seconds, own.afterS)
	}
	return seconds
}

// handoverS adds the time to release one route and set the next.
func (n *Network) handoverS(seconds float64) int {
	return n.Settings.ReleaseS + n.Settings.SettingS + RoundUp(seconds)
}

func (n *Network) addStationNeeds(needs *Needs, station int, claims map[Move]claim) {
	at := &n.Stations[station]
	arriveS := 0.0
	for move, own := range claims {
		if !move.Leaves {
			arriveS = max(arriveS, own.beforeS)
		}
	}
	needs.PlatformGapS[station] = n.handoverS(longestAfterS(claims) + arriveS)
	if n.OnSingleTrack(station) {
		needs.ArrivalGapS[station] = n.handoverS(arriveS)
	}
	gaps := map[[2]Move]int{}
	var junction []int // the gaps between moves that the junction rule covers
	for first, before := range claims {
		for second, after := range claims {
			pair := [2]Move{first, second}
			if n.clash(station, first, second) {
				gaps[pair] = n.handoverS(before.afterS + after.beforeS)
			}
			if first.Link != second.Link && at.Links[first.Link].Leaves == at.Links[second.Link].Leaves {
				junction = append(junction, gaps[pair])
			}
		}
	}
	needs.Separations[station] = gaps
	if junction != nil {
		needs.JunctionS[station] = slices.Min(junction)
	}
}

// clash reports whether two moves can want the same circuit, where no rule of sections or the arrival gap keeps them
// apart.
func (n *Network) clash(station int, one, other Move) bool {
	at := &n.Stations[station]
	link := at.Links[one.Link]
	otherLink := at.Links[other.Link]
	switch {
	case link.Leaves != otherLink.Leaves: // an arrival's overlap takes in a single throat beyond
		return (one.Leaves && !other.Leaves && n.SingleThroat(station, link.Leaves)) ||
			(other.Leaves && !one.Leaves && n.SingleThroat(station, otherLink.Leaves))
	case n.SingleThroat(station, link.Leaves):
		return one.Link != other.Link
	case one.Leaves == other.Leaves:
		return one.Link != other.Link || len(n.Sections[link.Section].Uses) > 2
	}
	return n.HasCrossover(station) || Crosses(one, other)
}

// A legTimer finds the longest that a service takes over stretches of its route.
type legTimer struct {
	*Service
	spacings map[topology.Link]*Spacing
	curves   map[[2]int]*motion.Curve
}

// over is the time between two places, on the run between two stands. It allows for any slow zone among the works.
func (t *legTimer) over(from, to int, startM, endM float64) float64 {
	curve, known := t.curves[[2]int{from, to}]
	if !known {
		curve, _ = t.Curve(from, to)
		t.curves[[2]int{from, to}] = curve
	}
	if curve == nil { // it could not start there, and so is never held there
		return 0
	}
	seconds := 0.0
	for leg := from; leg < to; leg++ {
		enterM := max(startM, t.Calls[leg].PositionM)
		leaveM := min(endM, t.Calls[leg+1].PositionM)
		if enterM < leaveM {
			slower := float64(t.LegS(leg, from, to, WithAllowance)) / t.PhysicsS(leg, from, to)
			ownS := (curve.At(leaveM).TimeS - curve.At(enterM).TimeS) * slower
			limitedS := (leaveM - enterM) * t.slowestSPerM(leg)
			seconds += max(ownS, limitedS) + min(ownS, limitedS)/2 // it still brakes and starts
		}
	}
	return seconds
}

func (t *legTimer) slowestSPerM(leg int) (pace float64) {
	for _, w := range t.network.Whole.Works {
		if w.Kind != plan.SlowZone {
			continue
		}
		places, _ := t.network.between(w.Station, w.ToStation, Restriction{}) // validation has seen it
		if slices.ContainsFunc(places, func(r Restriction) bool { return r.Section == t.Section(leg) }) {
			pace = max(pace, 3.6/w.SpeedKmh)
		}
	}
	return pace
}

// longest takes the worst of the stations at which the train could last have stood, for a run that ends at a stand.
func (t *legTimer) longest(leg, to int, startM, endM float64) (seconds float64) {
	for from := leg; ; from-- {
		seconds = max(seconds, t.over(from, to, startM, endM))
		if t.Calls[from].Stop || t.Calls[from].PositionM <= startM {
			return seconds
		}
	}
}

// sightedM is where a driver must know of a signal: on sighting the one that tells of it, and in time to brake.
func (t *legTimer) sightedM(leg int, toldM, atM float64) float64 {
	return t.Calls[leg].PositionM + min(toldM-SightingM, atM-BrakingM(&t.Train))
}

func (t *legTimer) arriving(leg int) claim {
	s := t.spacings[t.Links[leg]]
	toldM := s.ToldM(len(s.BlocksM), t.network.Sections[t.Section(leg)].Signalling)
	return claim{beforeS: t.longest(leg, leg+1, t.sightedM(leg, toldM, s.HomeM), t.Calls[leg+1].PositionM)}
}

func (t *legTimer) leaving(leg int) claim {
	atM := t.Calls[leg].PositionM
	own := claim{
		float64(t.network.Settings.SightingS),
		t.over(leg, leg+1, atM, atM+t.spacings[t.Links[leg]].ThroatM+t.Train.LengthM),
	}
	if !t.Calls[leg].Stop {
		s := t.spacings[t.Links[leg-1]]
		own.beforeS = max(own.beforeS, t.longest(leg-1, leg+1, t.sightedM(leg-1, s.HomeM, s.LengthM), atM))
	}
	return own
}

// followingS is the longest that a train has any block of a leg, or the way into the next station.
func (t *legTimer) followingS(leg int) float64 {
	s := t.spacings[t.Links[leg]]
	atM := t.Calls[leg].PositionM
	endsM := append(slices.Clone(s.BlocksM[1:]), s.HomeM)
	seconds := max(t.arriving(leg).beforeS,
		t.leaving(leg).beforeS+t.over(leg, leg+1, atM, atM+endsM[0]+t.Train.LengthM))
	for block := 1; block < len(s.BlocksM); block++ {
		toldM := s.ToldM(block, t.network.Sections[t.Section(leg)].Signalling)
		seconds = max(seconds,
			t.longest(leg, leg+1, t.sightedM(leg, toldM, s.BlocksM[block]), atM+endsM[block]+t.Train.LengthM))
	}
	return seconds
}

// raiseGaps gives every station and section at least what its layout needs.
// Single track has one token, so trains do not follow each other onto it. Nor do they where there is one block only.
func (n *Network) raiseGaps() {
	for link, spacing := range n.Spacings() {
		if len(spacing.BlocksM) <= 1 && (!spacing.HasOwnBlocks || n.Sections[link.Section].Single) {
			n.Sections[link.Section].Absolute = true
		}
	}
	needs := n.Needs()
	for i := range n.Sections {
		s := &n.Sections[i]
		s.ClearanceS = max(s.ClearanceS, needs.ClearanceS[i])
		s.HeadwayS = max(s.HeadwayS, needs.HeadwayS[i])
	}
	for i := range n.Stations {
		s := &n.Stations[i]
		s.PlatformGapS = max(s.PlatformGapS, needs.PlatformGapS[i])
		s.ArrivalGapS = max(s.ArrivalGapS, needs.ArrivalGapS[i])
		s.raiseSeparations(needs.Separations[i])
		s.JunctionS = max(s.JunctionS, needs.JunctionS[i])
	}
}
