package anneal

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomLine has trains both ways over five sections, with two tracks
// between each two and a penalty on every operation.
func randomLine(random *rand.Rand) *Problem {
	p := &Problem{Resources: 15}
	for train := range 6 {
		operations := []Operation{{Earliest: random.IntN(600), Next: []int{1}}}
		for step := range 5 {
			place, n := []int{step, 4 - step}[train%2], len(operations)
			on := func(resource, seconds int, next ...int) Operation {
				uses := []Use{{Resource: resource, Release: random.IntN(3) * 10, Momentary: seconds == 0 && random.IntN(4) == 0}}
				return Operation{
					Duration: seconds, Uses: uses, Next: next,
					Penalties: []Penalty{{Due: random.IntN(900), Weight: random.IntN(3), Once: random.IntN(5)}},
				}
			}
			loop := 5 + 2*((place+5-train%2)%5)
			operations = append(operations, on(place, 50+random.IntN(100), n+1, n+2), on(loop, 0, n+3), on(loop+1, 0, n+3))
		}
		p.Trains = append(p.Trains, append(operations, Operation{}))
	}
	return p
}

func TestMovesKeepTimesAndCostAsIfWorkedOutAfresh(t *testing.T) {
	bettered := 0
	for seed := range uint64(20) {
		l := flatten(randomLine(rand.New(rand.NewPCG(seed, 0))))
		m, fresh := newMover(l, seed, 0), newSchedule(l)
		first := m.begin(t.Context(), Start{}, 10, math.MaxInt)
		require.NotNil(t, first)
		for range 200 {
			if m.chance(20) {
				m.kick(50)
			} else {
				m.move(50)
			}
			now := m.snapshot()
			require.True(t, fresh.load(now.starts))
			require.Equal(t, now, fresh.snapshot())
		}
		if m.cost < first.Cost {
			bettered++
		}
	}
	require.Greater(t, bettered, 5)
}
