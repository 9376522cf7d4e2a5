package exact_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

func solve(t require.TestingT, p *problem.Problem) (best exact.Solution, bound int64) {
	ctx := context.Background()
	search := exact.NewSearch(p, p.Pools())
	first, err := search.KeepOrder(ctx, p.Given())
	require.NoError(t, err)
	return search.Improve(ctx, first, model.Control{}, exact.Budget)
}

func TestADelayPassesAlongALink(t *testing.T) {
	network, out, _ := toy.SingleTrack()
	p := &problem.Problem{Network: network, Trains: []problem.Train{toy.Train(out, 1000, 0), toy.Train(out, 2000, 1)}}
	p.Trains[0].Terms[0].NotBefore += 400
	p.Links = []problem.Link{{From: problem.Arrival(0, 2), To: problem.Departure(1, 0), Gap: 700}}
	best, bound := solve(t, p)
	// The first arrives at 1600, so the second leaves at 2300.
	assert.Equal(t, 2300, best.Paths()[1].Departure())
	assert.Equal(t, [2]int64{700, 700}, [2]int64{best.Cost(), bound})
}

// Two opposing trains can meet at either end or in the middle. Each of the three is worked out by hand.
func TestTheMeetIsTheCheapestOfThree(t *testing.T) {
	network, out, in := toy.SingleTrack()
	for inLeaves := 800; inLeaves <= 1220; inLeaves += 7 {
		p := &problem.Problem{
			Network: network, Trains: []problem.Train{toy.Train(out, 1000, 0), toy.Train(in, inLeaves, 1)},
		}
		inWaitsAtItsOrigin := max(1210-inLeaves, 0)
		outWaitsAtItsOrigin := max(inLeaves+210-1000, 0)
		inTheMiddle := max(inLeaves+110-1100, 0) + max(1110-inLeaves-100, 0)
		best, _ := solve(t, p)
		assert.EqualValues(t, min(inWaitsAtItsOrigin, outWaitsAtItsOrigin, inTheMiddle), best.Cost(), inLeaves)
	}
}

func TestLinksInARingAreRefused(t *testing.T) {
	network, out, in := toy.SingleTrack()
	p := &problem.Problem{Network: network, Trains: []problem.Train{toy.Train(out, 1000, 0), toy.Train(in, 2000, 1)}}
	p.Turnarounds = []problem.Turnaround{{From: 0, To: 1}, {From: 1, To: 0}}
	_, err := exact.NewSearch(p, p.Pools()).KeepOrder(t.Context(), p.Given())
	assert.Error(t, err)
}
