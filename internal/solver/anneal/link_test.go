package anneal

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/model"
)

// The second train would pay for any wait, and nothing but the link holds it back.
func TestALinkHoldsATrainBack(t *testing.T) {
	p := &Problem{
		Resources: 2,
		Trains: [][]Operation{
			{{Next: []int{1}}, {Earliest: 100, Duration: 50, Uses: []Use{{Resource: 0}}, Next: []int{2}}, {}},
			{
				{Next: []int{1}},
				{Duration: 10, Uses: []Use{{Resource: 1}}, Next: []int{2}, Penalties: []Penalty{{Weight: 1}}},
				{},
			},
		},
		Links: []Link{
			{From: Point{Train: 0, Operations: []int{2}}, To: Point{Train: 1, Operations: []int{1}}, Gap: 30},
		},
	}
	found := Solve(t.Context(), p, []Start{{}}, model.Control{}, 10_000)
	require.NotNil(t, found)
	assert.EqualValues(t, 100+50+30, found.Cost)
}
