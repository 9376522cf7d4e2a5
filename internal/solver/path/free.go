package path

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// stays holds the starts and the ends of a pool's stays, each sorted on its own. With c tracks,
// the pool is full exactly from start[i+c-1] until end[i], for each i.
type stays struct{ starts, ends []int }

func (s *stays) update(stay model.Interval, add bool) {
	updateTimes(&s.starts, stay.From, add)
	updateTimes(&s.ends, stay.Until, add)
}

// free appends the spells in which a pool has a track to spare, from the one that holds or
// follows time up to the last that starts by latest. It looks no further than horizon, where the last spell then ends.
func (s *stays) free(spells []model.Interval, tracks, time, latest, horizon int) []model.Interval {
	i := model.FirstAfter(s.ends, time)
	from := time
	for ; i+tracks-1 < len(s.starts); i++ {
		full := model.Interval{From: s.starts[i+tracks-1], Until: s.ends[i]}
		if full.From >= horizon && horizon > from {
			return append(spells, model.Interval{From: from, Until: horizon})
		}
		if full.From >= full.Until {
			continue
		}
		if full.From > from {
			spells = append(spells, model.Interval{From: from, Until: full.From})
		}
		from = full.Until
		if from > latest {
			return spells
		}
	}
	return append(spells, model.Interval{From: from, Until: model.Never})
}

// A corridor is the room between two successive passages. Its bounds are inclusive.
type corridor struct {
	enterFrom, enterBy int
	leaveFrom, leaveBy int
}

// corridorBefore returns the room for a passage like own just before passages[next].
func (o *Occupancy) corridorBefore(id model.LaneID, next int, own model.Passage) corridor {
	room := corridor{-model.Never, model.Never, -model.Never, model.Never}
	lane := &o.network.Lanes[id]
	passages := o.lanes[id]
	reach := lane.Reach(own.Leave - own.Enter)
	longest := lane.Reach(o.slowest[id])
	// With one headway for all, those beyond a train of the same way cannot bind. The exception is
	// a train that has come back within the clearance, since it keeps none from itself.
	isOneWay := !lane.BothWays && len(o.closedLanes) == 0
	screens := !o.Tangled && lane.Signals[own.Way] == nil && (isOneWay || lane.Clearance <= lane.Headway)
	for _, leader := range slices.Backward(passages[:next]) {
		if leader.Leave+longest <= room.enterFrom && !o.Tangled {
			break
		}
		gaps := lane.Spacing(leader, own)
		room.enterFrom = max(room.enterFrom, leader.Enter+gaps.Enter, leader.Leave+gaps.Clear)
		room.leaveFrom = max(room.leaveFrom, leader.Leave+gaps.Leave)
		if screens && leader.Way == own.Way {
			break
		}
	}
	for _, follower := range passages[next:] {
		if follower.Enter-reach >= room.leaveBy {
			break
		}
		gaps := lane.Spacing(own, follower)
		room.enterBy = min(room.enterBy, follower.Enter-gaps.Enter)
		room.leaveBy = min(room.leaveBy, follower.Leave-gaps.Leave, follower.Enter-gaps.Clear)
		if screens && follower.Way == own.Way {
			break
		}
	}
	return room
}

// barred appends the spells in which other trains' moves rule out a move, in order of their starts.
// It has those that reach into [from, until], and for each other move the next one beyond.
func (o *Occupancy) barred(bars []bar, station int, move model.Move, from, until int) []bar {
	if move == model.NoMove {
		return bars
	}
	gaps := o.network.Stations[station].Gaps
	lists := len(bars)
	for other, times := range o.moves[station] {
		before := gaps[move][other]
		after := gaps[other][move]
		if before == 0 {
			continue
		}
		lists++
		for _, time := range times[model.FirstAfter(times, from-after):] {
			bars = append(bars, bar{model.Interval{From: time - before + 1, Until: time + after}, model.Never})
			if time-before >= until {
				break
			}
		}
	}
	if lists > 1 {
		slices.SortFunc(bars, func(a, b bar) int { return a.From - b.From })
	}
	return bars
}
