package model

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGrantNeverPutsTwoTrainsOnOneTrack(t *testing.T) {
	random, p := rand.New(rand.NewPCG(2, 2)), Pool{Tracks: []int{0, 2, 5}}
	for range 300 {
		// Stays laid end to end on three tracks never outnumber them.
		var wishes []wish
		for range p.Tracks {
			for from := random.IntN(20); from < 100; from = wishes[len(wishes)-1].Until + random.IntN(5) {
				wishes = append(wishes, wish{Interval{from, from + 1 + random.IntN(19)}, p.Tracks[random.IntN(3)], 1 + random.IntN(3), new(int)})
			}
		}
		require.True(t, p.grant(wishes))
		for i, a := range wishes {
			for _, b := range wishes[:i] {
				require.False(t, *a.result == *b.result && a.From < b.Until && b.From < a.Until)
			}
		}
	}
}

func TestAPassingTrainGetsTheStraight(t *testing.T) {
	var stopping, passing int
	Pool{Tracks: []int{0, 1}}.grant([]wish{{Interval{From: 0, Until: 300}, 0, 1, &stopping}, {Interval{From: 100, Until: 160}, 0, 2, &passing}})
	require.Equal(t, [2]int{1, 0}, [2]int{stopping, passing})
}
