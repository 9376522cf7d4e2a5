package topology_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/railway/topology"
)

// ring is a circle of 1 km sections, with a branch that leaves 1 on the side of 2.
//
//	0 ── 1 ── 2 ── 3 ── 0
//	      ╲── 4
func ring(t *testing.T) *topology.Network {
	t.Helper()
	n, mismatches := topology.New(5, [][]topology.Point{
		{{Station: 0}, {Station: 1, Km: 1}, {Station: 2, Km: 2}, {Station: 3, Km: 3}, {Station: 0, Km: 4}},
		{{Station: 1}, {Station: 4, Km: 1}},
	})
	require.Empty(t, mismatches)
	return n
}

func TestAWayGoesRoundRatherThanReverse(t *testing.T) {
	links, err := ring(t).Way(2, 4, topology.NoEnd)
	require.NoError(t, err)
	var stations []int
	for _, link := range links {
		stations = append(stations, link.To)
	}
	assert.Equal(t, []int{3, 0, 1, 4}, stations)
}

func TestTwoEqualWaysAreAnError(t *testing.T) {
	_, err := ring(t).Way(0, 2, topology.NoEnd)
	var fault *topology.WayError
	require.ErrorAs(t, err, &fault)
	assert.ElementsMatch(t, []int{1, 3}, fault.Either)
}

func TestARouteReversesAtAStop(t *testing.T) {
	route, _, err := ring(t).Route([]topology.Waypoint{{Station: 2}, {Station: 1}, {Station: 4}})
	require.NoError(t, err)
	comes, goes := route.Ends(1)
	assert.Equal(t, [2]topology.End{topology.Second, topology.Second}, [2]topology.End{comes, goes})
}

func TestLinesMustAgreeOnASection(t *testing.T) {
	_, mismatches := topology.New(2, [][]topology.Point{{{Station: 0}, {Station: 1, Km: 1}}, {{Station: 0}, {Station: 1, Km: 2}}, {{Station: 1}, {Station: 0, Km: 1}}})
	assert.Equal(t, []topology.Mismatch{{Line: 1, At: 1}, {Line: 2, At: 1, Ends: true}}, mismatches)
}
