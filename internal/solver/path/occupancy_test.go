package path

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/solver/model"
)

// randomStays returns stays that never outnumber the tracks, and how many there are at each second.
func randomStays(random *rand.Rand, tracks int) (list []model.Interval, count [120]int) {
	for range 30 {
		stay := model.Interval{From: random.IntN(100)}
		if stay.Until = stay.From + 1 + random.IntN(19); slices.Max(count[stay.From:stay.Until]) < tracks {
			list = append(list, stay)
			for time := stay.From; time < stay.Until; time++ {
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
			updateTimes(&pool.starts, stay.From, true)
			updateTimes(&pool.ends, stay.Until, true)
		}
		spells := pool.free(nil, tracks, from, len(count), model.Never)
		for time := from; time < len(count); time++ {
			free := slices.ContainsFunc(spells, func(s model.Interval) bool { return s.From <= time && time < s.Until })
			require.Equal(t, count[time] < tracks, free)
		}
	}
}
