package solver

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomStays returns stays that never outnumber the tracks, and how many there are at each second.
func randomStays(random *rand.Rand, tracks int) (list []interval, count [120]int) {
	for range 30 {
		stay := interval{from: random.IntN(100)}
		if stay.until = stay.from + 1 + random.IntN(19); slices.Max(count[stay.from:stay.until]) < tracks {
			list = append(list, stay)
			for time := stay.from; time < stay.until; time++ {
				count[time]++
			}
		}
	}
	return list, count
}

func TestFreeSpellsAgreeWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		tracks, from := 1+random.IntN(3), random.IntN(100)
		list, count := randomStays(random, tracks)
		var pool stays
		for _, stay := range list {
			updateTimes(&pool.starts, stay.from, true)
			updateTimes(&pool.ends, stay.until, true)
		}
		spells := pool.free(nil, tracks, from, len(count))
		for time := from; time < len(count); time++ {
			free := slices.ContainsFunc(spells, func(s interval) bool { return s.from <= time && time < s.until })
			require.Equal(t, count[time] < tracks, free)
		}
	}
}

func TestGrantNeverPutsTwoTrainsOnOneTrack(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		p := pool{tracks: []int{0, 2, 5}}
		list, _ := randomStays(random, len(p.tracks))
		granted, wishes := make([]int, len(list)), make([]wish, len(list))
		for i, stay := range list {
			wishes[i] = wish{stay, p.tracks[random.IntN(len(p.tracks))], 1 + random.IntN(3), &granted[i]}
		}
		p.grant(wishes)
		for i, a := range list {
			for j, b := range list[:i] {
				require.False(t, granted[i] == granted[j] && a.from < b.until && b.from < a.until)
			}
		}
	}
}

func TestAPassingTrainGetsTheStraight(t *testing.T) {
	var stopping, passing int
	pool{tracks: []int{0, 1}}.grant([]wish{{interval{0, 300}, 0, 1, &stopping}, {interval{100, 160}, 0, 2, &passing}})
	require.Equal(t, [2]int{1, 0}, [2]int{stopping, passing})
}
