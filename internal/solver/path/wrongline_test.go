package path_test

import (
	"testing"

	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/path"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheWrongLineIsOpenOnlyWhileTheOwnIsClosed(t *testing.T) {
	network, out, _ := toy.SingleTrack()
	network.Lanes = append(network.Lanes, network.Lanes[0])
	out.Legs[0].Wrong = []model.LaneID{2}
	vacancies := path.NewVacancies(network, nil, 0)
	vacancies.Close([]model.Closure{{Lane: 0, From: 1000, Until: 2000}}, nil)
	// A leg takes 100 s, so a train that leaves at 900 is off the section as it closes.
	for leaves, choice := range map[int]uint8{900: 0, 901: 1, 1999: 1, 2000: 0} {
		found := vacancies.Best(out, nil, leaves, leaves)
		require.NotNil(t, found, leaves)
		assert.Equal(t, choice, found[0].Choice, leaves)
		found[0].Choice = 1 - choice
		assert.False(t, vacancies.Fits(model.Trip{Service: out, Path: found}), leaves)
	}
}
