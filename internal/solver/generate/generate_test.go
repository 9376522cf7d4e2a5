package generate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
)

func TestAWindowHoldsAsManyAsTheHeadwayAllows(t *testing.T) {
	network, out, _ := toy.SingleTrack()
	demand := generate.Demand{Network: network, Requests: []generate.Request{{Service: out, Start: 1000, End: 1201, Count: 9}}}
	demand.Fleet = fleet.Unlimited(1, len(network.Stations))
	result, err := generate.Solve(t.Context(), demand, model.Control{})
	require.NoError(t, err)
	assert.Len(t, result.Runs, 5) // at 1000, 1050 and so on to 1200
	assert.True(t, result.Optimal)
}
