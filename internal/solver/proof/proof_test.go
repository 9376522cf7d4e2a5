package proof_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/proof"
	"github.com/railtime/railtime/internal/testkit"
)

// randomTrain takes one resource, then one of two others, and then a last one.
func randomTrain(t *rapid.T, resources int) []anneal.Operation {
	draw := func(most int) int { return rapid.IntRange(0, most).Draw(t, "number") }
	use := func(next ...int) anneal.Operation {
		return anneal.Operation{
			Earliest: draw(20), Duration: draw(10), Next: next,
			Uses:      []anneal.Use{{Resource: draw(resources - 1), Release: draw(2)}},
			Penalties: []anneal.Penalty{{Due: draw(30), Weight: draw(2), Once: draw(5)}},
		}
	}
	end := anneal.Operation{Penalties: []anneal.Penalty{{Due: draw(30), Weight: 1 + draw(2)}}}
	return []anneal.Operation{use(1, 2), use(3), use(3), use(4), end}
}

// A position is a train in the brute force: its operation, and when it may leave that.
type position struct{ op, readyAt int }

// leastCost tries every order of events, each as early as it can be. freeAt is by train, and then by resource.
func leastCost(p *anneal.Problem, trains []position, freeAt [][]int, now int) int64 {
	least := int64(math.MaxInt64 / 2)
	isOver := true
	for t, at := range trains {
		nexts := []int{0}
		if at.op >= 0 {
			nexts = p.Trains[t][at.op].Next
		}
		for _, next := range nexts {
			isOver = false
			operation := p.Trains[t][next]
			start := max(now, at.readyAt, operation.Earliest)
			for other := range trains {
				if other != t && operation.Uses != nil {
					start = max(start, freeAt[other][operation.Uses[0].Resource])
				}
			}
			if start < math.MaxInt32 {
				least = min(least, costAfter(p, trains, freeAt, t, next, start))
			}
		}
	}
	if isOver {
		return 0
	}
	return least
}

func costAfter(p *anneal.Problem, trains []position, freeAt [][]int, t, op, start int) (cost int64) {
	operation := p.Trains[t][op]
	trains = slices.Clone(trains)
	freeAt = slices.Clone(freeAt)
	freeAt[t] = slices.Clone(freeAt[t])
	if left := trains[t].op; left >= 0 {
		use := p.Trains[t][left].Uses[0]
		freeAt[t][use.Resource] = max(freeAt[t][p.Resources+use.Resource], start+use.Release)
		freeAt[t][p.Resources+use.Resource] = freeAt[t][use.Resource] // kept for when the train takes it again
	}
	for _, use := range operation.Uses {
		freeAt[t][use.Resource] = math.MaxInt32
	}
	trains[t] = position{op, start + operation.Duration}
	if penalty := operation.Penalties[0]; start >= penalty.Due {
		cost = int64((start-penalty.Due)*penalty.Weight + penalty.Once)
	}
	return cost + leastCost(p, trains, freeAt, start)
}

func TestTheProvenCostEqualsBruteForce(t *testing.T) {
	testkit.Property(t, 60, func(t *rapid.T) {
		p := &anneal.Problem{Resources: rapid.IntRange(2, 4).Draw(t, "resources")}
		var trains []position
		var freeAt [][]int
		for range rapid.IntRange(2, 3).Draw(t, "trains") {
			p.Trains = append(p.Trains, randomTrain(t, p.Resources))
			trains = append(trains, position{op: -1})
			freeAt = append(freeAt, make([]int, 2*p.Resources))
		}
		result := proof.Search(t.Context(), p, math.MaxInt32, math.MaxInt32)
		require.True(t, result.IsProven)
		require.Equal(t, leastCost(p, trains, freeAt, 0), result.Cost)
	})
}
