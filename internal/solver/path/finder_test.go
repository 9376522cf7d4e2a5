package path_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/path"
)

func TestAPathWaitsForTheOpposingTrain(t *testing.T) {
	network, out, in := toy.SingleTrack()
	opposing := []model.Trip{{Service: in, Path: in.Unhindered(1030)}} // at the middle at 1130
	found := path.NewVacancies(network, opposing, 40).Best(out, nil, 1000, 1000)
	require.NotNil(t, found)
	assert.Equal(t, [3]int{1100, 1140, 1240}, [3]int{found[1].Arrive, found[1].Depart, found[2].Arrive})
	assert.Nil(t, path.NewVacancies(network, opposing, 39).Best(out, nil, 1000, 1000))
}
