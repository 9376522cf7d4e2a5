package exact

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A claimIndex lists the claims on one lane or station by their earliest possible start. None ends
// more than reach after that, so the claims near a time are found without reading them all.
type claimIndex struct {
	starts []int
	calls  []int32
	reach  int
}

type claimIndexes struct {
	lanes, stations []claimIndex // lanes by their Group
	crowded         []bool       // by station: it has more trains than some pool has tracks
	stationStamp    []uint32
	poolStamp       []uint32 // by call: its poolFull conflict is already listed
	overlapping     []int32
	longestLead     int
	alone           bool // trains do not see each other
}

// near returns the calls whose claims may reach into a span of time.
func (s *claimIndex) near(from, until int) []int32 {
	return s.calls[model.FirstAfter(s.starts, from-s.reach-1):model.FirstAfter(s.starts, until)]
}

func (g *graph) laneIndexOf(c int) *claimIndex { return &g.lanes[g.Network.Lanes[g.lane(c)].Group] }

func (g *graph) indexClaims() {
	g.lanes = make([]claimIndex, len(g.Network.Lanes))
	g.stations = make([]claimIndex, len(g.Network.Stations))
	g.crowded = make([]bool, len(g.stations))
	g.stationStamp = make([]uint32, len(g.stations))
	g.poolStamp = make([]uint32, len(g.calls))
	for c, call := range g.calls {
		g.stations[call.station].calls = append(g.stations[call.station].calls, int32(c))
		for choice := range call.lanes {
			if claimIndex := &g.lanes[g.Network.Lanes[call.leg.Lane(choice)].Group]; len(claimIndex.calls) == 0 ||
				claimIndex.calls[len(claimIndex.calls)-1] != int32(c) {
				claimIndex.calls = append(claimIndex.calls, int32(c))
			}
		}
	}
	arrange := func(s *claimIndex, event func(int) int) {
		slices.SortStableFunc(s.calls, func(a, b int32) int {
			return cmp.Compare(g.root[event(int(a))], g.root[event(int(b))])
		})
		s.starts = make([]int, len(s.calls))
		for i, c := range s.calls {
			s.starts[i] = g.root[event(int(c))]
		}
	}
	for lane := range g.lanes {
		arrange(&g.lanes[lane], departureOf)
	}
	for s := range g.stations {
		arrange(&g.stations[s], arrivalOf)
		g.crowded[s] = slices.ContainsFunc(g.pools[s], func(p model.Pool) bool {
			return len(p.Tracks) < len(g.stations[s].calls)
		})
	}
	for _, train := range g.Trains {
		for _, leg := range train.Service.Legs {
			for _, row := range leg.Runs {
				for _, run := range row {
					g.longestLead = max(g.longestLead, run.Lead)
				}
			}
		}
	}
}

// touchAll makes the next search for conflicts start afresh, with those of the calls that pass.
func (g *graph) touchAll(include func(call int) bool) {
	g.ForgetMoves()
	for _, list := range [][]claimIndex{g.lanes, g.stations} {
		for i := range list {
			list[i].reach = 0
		}
	}
	for c := range g.calls {
		g.extendReach(c)
		if include(c) {
			g.Touch(arrivalOf(c))
			g.Touch(departureOf(c))
		}
	}
	g.Steps += len(g.calls) / 2
}

func everyCall(int) bool { return true }

func (g *graph) extendReach(c int) {
	call := &g.calls[c]
	station := &g.stations[call.station]
	station.reach = max(station.reach, g.stay(c).Until-g.root[arrivalOf(c)])
	if call.leg != nil {
		own := g.passage(c)
		lane := g.laneIndexOf(c)
		lane.reach = max(lane.reach, own.Leave+g.rules(c).Reach(own.Leave-own.Enter)-g.root[departureOf(c)])
	}
}
