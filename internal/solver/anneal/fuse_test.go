package anneal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestHeaviestClosureEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		weights, forces := make([]int64, 7), make([][]int32, 7)
		for node := range weights {
			weights[node] = random.Int64N(21) - 10
			for range random.IntN(3) {
				forces[node] = append(forces[node], random.Int32N(7))
			}
		}
		weigh := func(has func(node int) bool) (total int64) {
			for node, weight := range weights {
				if has(node) && slices.ContainsFunc(forces[node], func(other int32) bool { return !has(int(other)) }) {
					return -1
				} else if has(node) {
					total += weight
				}
			}
			return total
		}
		var most int64
		for set := range 1 << len(weights) {
			most = max(most, weigh(func(node int) bool { return set>>node&1 == 1 }))
		}
		found := heaviestClosure(weights, forces)
		require.Equal(t, most, weigh(func(node int) bool { return found[node] }))
	}
}

func TestAFusionIsValidAndOftenBeatsBothParents(t *testing.T) {
	beatsBoth := 0
	for seed := range uint64(100) {
		l := flatten(randomLine(rand.New(rand.NewPCG(seed, 0))))
		m := newMover(l, seed, 0)
		start := m.begin(t.Context(), Start{}, 10, math.MaxInt)
		var parents [2]*Solution
		for i := range parents {
			m.load(start.starts)
			for range 4 {
				m.move(300)
			}
			parents[i] = m.snapshot()
		}
		fused := l.better(parents[0], parents[1])
		require.True(t, m.load(fused.starts))
		for _, start := range fused.starts { // if two claims overlapped, timing them afresh would push one later
			require.LessOrEqual(t, m.events[start.event].key.time(), start.key.time())
		}
		require.LessOrEqual(t, m.cost, fused.Cost)
		if fused.Cost < min(parents[0].Cost, parents[1].Cost) {
			beatsBoth++
		}
	}
	require.Greater(t, beatsBoth, 3)
}
