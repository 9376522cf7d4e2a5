package temporal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/temporal"
)

// longestPaths is Bellman and Ford's algorithm from scratch. It returns nil for a cycle that gains time.
func longestPaths(events int, edges [][3]int) []int {
	times := make([]int, events)
	for range events + 1 {
		before := slices.Clone(times)
		for _, e := range edges {
			times[e[1]] = max(times[e[1]], times[e[0]]+e[2])
		}
		if slices.Equal(before, times) {
			return times
		}
	}
	return nil
}

func TestTimesAndCostAgreeWithBellmanFord(t *testing.T) {
	const events = 8
	random, refused := rand.New(rand.NewPCG(1, 1)), 0
	for range 200 {
		g := temporal.New(slices.Repeat([]int{1}, events), temporal.Buffers{})
		g.Penalties[0] = temporal.Penalty{Due: 5, Weight: 3, Limit: temporal.Never}
		var edges [][3]int
		for range 20 {
			from, mark := random.IntN(events), g.Mark()
			edge := [3]int{from, (from + 1 + random.IntN(events-1)) % events, random.IntN(30) - 15}
			possible := g.Require(edge[0], edge[1], edge[2], math.MaxInt64)
			require.Equal(t, longestPaths(events, append(edges, edge)) != nil, possible)
			if possible {
				edges = append(edges, edge)
			} else {
				g.Undo(mark)
				refused++
			}
			require.Equal(t, longestPaths(events, edges), g.Time)
			require.EqualValues(t, 3*max(g.Time[0]-5, 0), g.Cost)
		}
	}
	require.Greater(t, refused, 100)
}
