package railway

import (
	"math"

	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/solver/model"
)

// A Leg lists the ways in which a service can run over one section. They differ in where the
// train last stood and next stands, but only holds at calls NearFrom to NearTo are close enough
// to matter.
type Leg struct {
	NearFrom, NearTo int
	// Runs is indexed by the stand behind and the stand ahead, each from the pattern's own
	// stop (0) to the nearest call.
	Runs [][]Run
}

// A Run is one way over a leg.
type Run struct {
	From, To int // the calls at which the train stands
	// Stairway is nil unless the section is signalled.
	Stairway *blocking.Stairway
	// LeadS is how long before its arrival the train needs its track at the next station.
	// TailS is how long after its departure it keeps the one behind.
	LeadS, TailS int
}

// Run returns the way over a leg for a train whose nearest stands are at two calls.
func (s *Service) Run(leg, from, to int) *Run {
	l := &s.Legs()[leg]
	return &l.Runs[max(from-l.NearFrom+1, 0)][max(l.NearTo-to+1, 0)]
}

// CanHold reports whether the train has a track to stand on at a call, and could start again.
func (s *Service) CanHold(call int) bool {
	if s.Calls[call].Stop {
		return true
	}
	if len(s.network.Plan.Tracks) > 0 && len(s.TracksAt(call, true)) == 0 {
		return false
	}
	stop := call + 1
	for !s.Calls[stop].Stop {
		stop++
	}
	_, err := s.hop(call, stop)
	return err == nil
}

// Legs returns the runs of every leg.
func (s *Service) Legs() []Leg {
	if s.legs != nil {
		return s.legs
	}
	for first, last := range topology.Hops(s.Stops()) {
		nearFrom := first + 1
		nearTo := first
		for leg := first; leg < last; leg++ {
			free := s.PhysicsS(leg, first, last)
			slows := func(from, to int) bool { return math.Abs(s.PhysicsS(leg, from, to)-free) > 1e-7 }
			for nearFrom < leg && (!s.CanHold(nearFrom) || !slows(nearFrom, last)) {
				nearFrom++
			}
			for nearTo+1 < last && (nearTo <= leg || slows(first, nearTo+1)) {
				nearTo++
			}
			s.legs = append(s.legs, s.newLeg(leg, Run{From: first, To: last}, nearFrom, max(nearTo, leg)))
		}
	}
	return s.legs
}

func (s *Service) newLeg(leg int, free Run, nearFrom, nearTo int) Leg {
	free.TailS = s.network.Stations[s.Calls[leg].Station].PlatformGapS
	runs := make([][]Run, leg-nearFrom+2)
	for row := range runs {
		runs[row] = make([]Run, nearTo-leg+1)
		for column := range runs[row] {
			run := free
			if row > 0 {
				run.From = nearFrom + row - 1
			}
			if column > 0 {
				run.To = nearTo - column + 1
			}
			runs[row][column] = run
		}
	}
	return Leg{nearFrom, nearTo, runs}
}

// A Use is how one train takes up a station track and the section beyond it.
type Use struct {
	LeadS, TailS int                // before the arrival and after the departure
	Stairway     *blocking.Stairway // of the section ahead, if that is signalled
}

// Uses returns the use at each call, for a train that stands at the marked ones.
func (s *Service) Uses(stands []bool) []Use {
	uses := make([]Use, len(stands))
	for i := range uses {
		uses[i].TailS = s.network.Stations[s.Calls[i].Station].PlatformGapS
	}
	if !s.network.Signalled {
		return uses
	}
	for from, to := range topology.Hops(stands) {
		for leg := from; leg < to; leg++ {
			run := s.Run(leg, from, to)
			uses[leg].TailS = run.TailS
			uses[leg].Stairway = run.Stairway
			uses[leg+1].LeadS = run.LeadS
		}
	}
	return uses
}

// HeadwayBehind is the checker's statement of headway, apart from the solver's. It returns the least gaps into and out
// of the section between two trains of one
// direction, the first of which takes leaderS over it.
func (s *Section) HeadwayBehind(leader, follower *blocking.Stairway, leaderS int) (enterS, leaveS int) {
	if leader == nil || follower == nil {
		return s.HeadwayS, s.HeadwayS
	}
	enterS, leaveS = blocking.Between(leader, follower).Behind(leaderS - leader.LeastS)
	return max(enterS, s.HeadwayS), max(leaveS, s.HeadwayS)
}

// Step is what generated times are rounded to.
func (n *Network) Step() model.Step { return model.Step(n.Settings.RoundingS) }

// UnderS is more than a leg may take between stands at two calls, or 0 if trains may crawl.
func (s *Service) UnderS(leg, from, to int) int {
	if crawlS := s.network.Settings.MaxCrawlS; crawlS != nil {
		return s.LegS(leg, from, to, WithAllowance) + *crawlS + s.network.Step().Spare() + 1
	}
	return 0
}

// KeptSlack is the share of its planned slack that a late train does not win back.
func (n *Network) KeptSlack() float64 {
	if n.Settings.RecoveryPct == nil {
		return 0
	}
	return 1 - float64(*n.Settings.RecoveryPct)/100
}
