package temporal_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/temporal"
)

func TestNearestEqualsBruteForce(t *testing.T) {
	const events, seconds, withTarget = 5, 6, 4
	type gap struct{ from, to, seconds int }
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var nearest temporal.Nearest
		var times, targets [events]int
		for e := range times {
			times[e] = random.IntN(seconds)
			targets[e] = random.IntN(seconds+2) - 1
			id := nearest.Add(times[e])
			nearest.NotBefore(id, 0)
			nearest.NotAfter(id, seconds-1)
			if e < withTarget {
				nearest.Aim(id, targets[e])
			}
		}
		var gaps []gap
		for range random.IntN(9) {
			g := gap{from: random.IntN(events), to: random.IntN(events)}
			g.seconds = times[g.to] - times[g.from] - random.IntN(3)
			gaps = append(gaps, g)
			nearest.Keep(temporal.EventID(g.from), temporal.EventID(g.to), g.seconds)
		}
		cost := func(times [events]int) (total int) {
			for _, g := range gaps {
				if times[g.to]-times[g.from] < g.seconds {
					return model.Never
				}
			}
			for e := range withTarget {
				total += model.Abs(times[e] - targets[e])
			}
			return total
		}
		least := model.Never
		for code := range seconds * seconds * seconds * seconds * seconds {
			for e := range times {
				times[e] = code % seconds
				code /= seconds
			}
			least = min(least, cost(times))
		}
		nearest.Solve()
		for e := range times {
			times[e] = nearest.Time(temporal.EventID(e))
		}
		require.Equal(t, least, cost(times))
	}
}
