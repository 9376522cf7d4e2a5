package dispatch_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

func TestAPunctualTrainDoesNotWaitForALateOne(t *testing.T) {
	network, out, in := toy.SingleTrack()
	stated := problem.Problem{Network: network}
	for t, service := range []*model.Service{out, in} {
		train := problem.Train{Trip: model.Trip{Service: service, Path: service.Unhindered(1000)}}
		train.Path[1].Track, train.Path[1].Depart, train.Path[2].Arrive, train.Path[2].Depart = t, 1110, 1210, 1210
		for _, visit := range train.Path {
			train.Terms = append(train.Terms, problem.Terms{Planned: visit, NotBefore: visit.Depart})
		}
		train.Terms[2].Weight, stated.Trains = 1, append(stated.Trains, train)
	}
	stated.Trains[0].Terms[0].NotBefore += 500
	answer, err := dispatch.Reschedule(t.Context(), stated, model.Control{})
	require.NoError(t, err)
	// The late train makes up its 10 s of waiting. Keeping the meet would cost the other 500 s too.
	assert.Equal(t, [2]int64{490, 490}, [2]int64{answer.Cost, answer.Bound})
	assert.Equal(t, 1710, answer.KeptOrder[1][2].Arrive)
}
