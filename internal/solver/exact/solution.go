package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A solution is a path for every train of a graph. It is never changed once made.
type solution struct {
	paths []model.Path // with tracks, not pools
	cost  int64
	order []int32 // its events by time
}

func (s *solution) visit(call *callNode) *model.Visit { return &s.paths[call.train][call.index] }

func (g *graph) timeUnder(s *solution, event int) int {
	return timeIn(*s.visit(&g.calls[callOf(event)]), event)
}

func timeIn(visit model.Visit, event int) int {
	if isArrival(event) {
		return visit.Arrive
	}
	return visit.Depart
}

// newSolution orders the events of some paths. Of two trains that enter a section together,
// the one that leaves first comes first.
func (g *graph) newSolution(paths []model.Path) *solution {
	const eventBits, runBits, timeOffset = 21, 19, 1 << 22
	s := &solution{paths: paths, order: make([]int32, len(g.Time))}
	keys := make([]uint64, len(g.Time))
	for c := range g.calls {
		call := &g.calls[c]
		visit := s.visit(call)
		run := 0
		if call.leg != nil {
			run = min(max(paths[call.train][call.index+1].Arrive-visit.Depart, 0), 1<<runBits-1)
		}
		keys[arrivalOf(c)] = uint64(visit.Arrive+timeOffset)<<(runBits+eventBits) | uint64(arrivalOf(c))
		keys[departureOf(c)] = (uint64(visit.Depart+timeOffset)<<runBits|uint64(run))<<eventBits | uint64(
			departureOf(c))
		s.cost += g.Penalties[arrivalOf(c)].At(visit.Arrive) + g.Penalties[departureOf(c)].At(visit.Depart)
	}
	slices.Sort(keys)
	for i, key := range keys {
		s.order[i] = int32(key & (1<<eventBits - 1))
	}
	g.Steps += 2 * len(keys)
	return s
}

// pathOf returns a train's present times, with pools for tracks.
func (g *graph) pathOf(t int) model.Path {
	path := make(model.Path, g.first[t+1]-g.first[t])
	for i := range path {
		c := g.first[t] + i
		path[i] = model.Visit{
			Arrive: g.Time[arrivalOf(c)],
			Depart: g.Time[departureOf(c)],
			Track:  g.at[c].pool,
			Stands: g.at[c].hold == standing,
			Choice: uint8(g.at[c].choice),
		}
	}
	return path
}

// snapshot records the graph's times, which must be free of conflicts. Trains keep the tracks
// that they had where they can, and those that have not changed come first.
func (g *graph) snapshot() *solution {
	trips := make([]model.Trip, len(g.Trains))
	paths := make([]model.Path, len(g.Trains))
	unchanged := make([]bool, len(g.Trains))
	for t, train := range g.Trains {
		paths[t] = g.pathOf(t)
		trips[t] = model.Trip{Service: train.Service, Path: paths[t]}
		unchanged[t] = slices.EqualFunc(paths[t], train.Path, model.SameTimes)
	}
	model.AssignTracks(g.Network, g.pools, trips, g.TracksKept(), 0,
		func(t, call int, _ model.Pool) (track, strength int) {
			switch was := g.Trains[t].Path[call]; {
			case was.Arrive < g.Now:
				return was.Track, model.Pinned
			case unchanged[t]:
				return was.Track, 3
			default:
				return was.Track, 1
			}
		})
	return g.newSolution(paths)
}
