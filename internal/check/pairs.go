package check

import (
	"cmp"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

func (c *checker) addClaims(train *trains.Train) {
	for i, use := range train.Service.Uses(train.Stands()) {
		station := train.Station(i)
		arrival := int(train.Calls[i].Arrival)
		departure := int(train.Calls[i].Departure)
		track := [2]int{station, train.Calls[i].Track}
		keepsGaps := c.rail.Stations[station].LongestGapS() > 0
		c.tracks[track] = append(c.tracks[track], claim{
			train: train, call: i, from: arrival - use.LeadS, until: departure + use.TailS,
		})
		if i > 0 && keepsGaps {
			c.moves[station] = append(c.moves[station], claim{train: train, call: i, from: arrival, until: arrival})
		}
		if i == train.Last() {
			break
		}
		if keepsGaps {
			c.moves[station] = append(c.moves[station], claim{
				train: train, call: i, from: departure, until: departure, leaves: true,
			})
		}
		section := [2]int{train.Service.Section(i), train.LineTrack(i)}
		c.sections[section] = append(c.sections[section], claim{
			train:     train,
			call:      i,
			from:      departure,
			until:     int(train.Calls[i+1].Arrival),
			onSection: true,
			stairway:  use.Stairway,
		})
	}
}

// checkPairs applies the rules between two trains. A train that comes back keeps no gap from itself.
func (c *checker) checkPairs() {
	for s := range c.rail.Sections {
		for track := range c.rail.Sections[s].Uses {
			c.checkSection(&c.rail.Sections[s], inOrder(c.sections[[2]int{s, track + 1}]))
		}
	}
	for s := range c.rail.Stations {
		for track := range c.rail.Stations[s].Uses {
			c.checkTrack(inOrder(c.tracks[[2]int{s, track + 1}]))
		}
		c.checkMoves(&c.rail.Stations[s], inOrder(c.moves[s]))
	}
}

func inOrder(claims []claim) []claim {
	slices.SortStableFunc(claims, func(a, b claim) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.until, b.until))
	})
	return claims
}

// near yields each claim with the later ones of other trains that start within its reach.
func (c *checker) near(claims []claim, outOfReach func(claim) int) iter.Seq2[claim, claim] {
	return func(yield func(first, second claim) bool) {
		for i, first := range claims {
			limit := outOfReach(first)
			for _, second := range claims[i+1:] {
				if second.from >= limit || c.full() {
					break
				}
				if first.train != second.train && !yield(first, second) {
					return
				}
			}
		}
	}
}

func (c *checker) checkSection(section *railway.Section, claims []claim) {
	for first, second := range c.near(claims, func(first claim) int {
		if first.stairway != nil { // an hour is longer than any approach to a signal
			return 2*first.until - first.from + max(section.HeadwayS, section.ClearanceS) + 3600
		}
		return first.until + max(section.HeadwayS, section.ClearanceS)
	}) {
		entry := plan.Time(second.from)
		exit := plan.Time(second.until)
		exclusive := true
		rule := RuleSingleTrack
		if first.train.Service.Over(first.call) == second.train.Service.Over(second.call) {
			exclusive = section.Absolute
			rule = RuleBlock
			enterS, leaveS := section.HeadwayBehind(first.stairway, second.stairway, first.until-first.from)
			missingIn := first.from + enterS - second.from
			missingOut := first.until + leaveS - second.until
			if missingIn > 0 {
				c.report(RuleHeadway, second, entry, max(missingIn, missingOut), first)
			} else if missingOut > 0 {
				c.report(RuleHeadway, second, exit, missingOut, first)
			}
		}
		if missing := first.until + section.ClearanceS - second.from; exclusive && missing > 0 {
			c.report(rule, second, entry, missing, first)
		}
	}
}

func (c *checker) checkTrack(claims []claim) {
	for first, second := range c.near(claims, func(first claim) int { return first.until }) {
		if arrival := second.train.Calls[second.call].Arrival; !first.train.SameVehicle(second.train) ||
			arrival < first.train.Calls[first.call].Departure {
			c.report(RuleTrack, second, arrival, first.until-second.from, first)
		}
	}
}

func (c *checker) checkMoves(station *railway.Station, claims []claim) {
	longest := station.LongestGapS()
	for first, second := range c.near(claims, func(first claim) int { return first.from + longest }) {
		rule, gapS := gapBehind(station, first, second)
		if gapS == 0 && first.from == second.from { // in one second, either may count as first
			first, second = second, first
			rule, gapS = gapBehind(station, first, second)
		}
		if missing := first.from + gapS - second.from; missing > 0 {
			c.report(rule, second, plan.Time(second.from), missing, first)
		}
	}
}

// gapBehind returns the rule that keeps one move furthest behind another.
func gapBehind(station *railway.Station, first, second claim) (rule Rule, gapS int) {
	outward := func(move claim) topology.Link {
		if move.leaves {
			return move.train.Service.Links[move.call]
		}
		return move.train.Service.Links[move.call-1].Reversed()
	}
	one := outward(first)
	other := outward(second)
	if one.Leaves == other.Leaves && one.Section != other.Section {
		rule = RuleJunction
		gapS = station.JunctionS
	}
	if givenS, given := station.Separations[[2]railway.Move{
		station.Move(one.To, first.leaves), station.Move(other.To, second.leaves),
	}]; given {
		rule = RuleSeparation
		gapS = givenS
	}
	if !first.leaves && !second.leaves && one.Leaves != other.Leaves && station.ArrivalGapS > gapS {
		rule = RuleArrivalGap
		gapS = station.ArrivalGapS
	}
	return rule, gapS
}
