package capacity

import (
	"cmp"
	"slices"
	"sort"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
)

// A passage is a train on a section, and on the station track at its end.
type passage struct {
	model.Passage
	stay      model.Interval // from its entry
	soleTrack int
}

func occupancies(rail *railway.Network, running []trains.Train) []Occupancy {
	m, passages := rail.Model(), map[*model.Lane][]passage{}
	for _, trip := range trains.Trips(m, running) {
		for leg := range len(trip.Path) - 1 {
			own, stay, lane := trip.Passage(leg), trip.Stay(m.Network, leg+1), &m.Network.Lanes[trip.Lane(leg)]
			stay = model.Interval{From: stay.From - own.Enter, Until: stay.Until - own.Enter}
			passages[lane] = append(passages[lane], passage{own, stay, trip.Service.Calls[leg+1].SoleTrack()})
		}
	}
	list := []Occupancy{}
	for s, section := range rail.Sections {
		for i, use := range section.Uses {
			lane, track := m.Lane(s, i+1), 0
			if len(section.Uses) > 2 {
				track = i + 1
			}
			slices.SortStableFunc(passages[lane], func(a, b passage) int { return cmp.Compare(a.Enter, b.Enter) })
			for _, window := range rail.Windows() {
				count, seconds := within(lane, passages[lane], int(window.Start), int(window.End))
				list = append(list, Occupancy{section.Name, use, track, window, count, seconds, 100 * float64(seconds) / float64(window.End-window.Start)})
			}
		}
	}
	return list
}

// within returns how many passages enter in a window, and how much of it they and the one before take.
// A headway stays with its train, so that trains a headway apart read 100% wherever the window falls.
func within(lane *model.Lane, passages []passage, from, until int) (count, seconds int) {
	at := func(time int) int {
		return sort.Search(len(passages), func(i int) bool { return passages[i].Enter >= time })
	}
	first, end := at(from), at(until)
	if first > 0 {
		before, next, free := passages[first-1], passages[min(first, len(passages)-1)], until
		if first < end {
			free = next.Enter
		}
		if gapS := leastGapS(lane, before, next); gapS > lane.Headway {
			seconds = max(min(before.Enter+gapS, free)-from, 0)
		}
	}
	if first < end {
		last := passages[end-1]
		gapS := leastGapS(lane, last, passages[first])
		overS := max(last.Enter-until+gapS, 0)
		if seconds += compress(lane, passages[first:end]); gapS == lane.Headway {
			overS = min(overS, max(seconds-(until-from), 0))
		}
		seconds -= overS
	}
	return end - first, max(seconds, 0)
}

// compress returns the time from the first train's entry until it could enter again, behind the last.
func compress(lane *model.Lane, passages []passage) int {
	const lookBack = 4 // trains further ahead than this never bind
	passages = append(slices.Clip(passages), passages[0])
	enters := make([]int, len(passages))
	for i, follower := range passages {
		for ahead := max(i-lookBack, 0); ahead < i; ahead++ {
			enters[i] = max(enters[i], enters[ahead]+leastGapS(lane, passages[ahead], follower))
		}
	}
	return enters[len(enters)-1]
}

func leastGapS(lane *model.Lane, leader, follower passage) int {
	gap := lane.EntryGap(leader.Passage, follower.Passage)
	if leader.Way == follower.Way && leader.soleTrack >= 0 && leader.soleTrack == follower.soleTrack {
		gap = max(gap, leader.stay.Until-follower.stay.From)
	}
	return gap
}
