package dispatch

import (
	"testing"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The first train is 400 s late, and so its vehicle's next is 300 s late. Annealing must see both.
func TestAnnealingCountsWhatATurnaroundCosts(t *testing.T) {
	for _, keepsTrack := range []bool{false, true} {
		network, out, in := toy.SingleTrack()
		p := &problem.Problem{
			Network:     network,
			Trains:      []problem.Train{toy.Train(out, 1000, 0), toy.Train(in, 2000, 0)},
			Turnarounds: []problem.Turnaround{{From: 0, To: 1, Seconds: 700, KeepsTrack: keepsTrack}},
		}
		p.Trains[0].Terms[0].NotBefore += 400
		search := exact.NewSearch(p, p.Pools())
		first, err := search.KeepOrder(t.Context(), p.Given())
		require.NoError(t, err)
		// These bounds know nothing of the turnaround, so only the translation can bring it in.
		bounds := exact.NewSearch(p.Alone(), p.Pools()).Bounds()
		x := translate(p, bounds, first.Paths())
		starts := []anneal.Start{{Events: x.eventsOf(first.Paths())}}
		annealed := anneal.Solve(t.Context(), &x.operations, starts, model.Control{}, 10_000)
		require.NotNil(t, annealed)
		assert.EqualValues(t, 400+300, annealed.Cost, "keeps its track: %v", keepsTrack)
	}
}
