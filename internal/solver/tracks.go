package solver

import (
	"cmp"
	"slices"
)

// A pool is a set of a station's tracks that are interchangeable. A search only counts the
// trains in a pool: if they never outnumber its tracks, each can be given one afterwards.
type pool struct {
	way    Way
	tracks []int
}

func (p pool) takes(way Way) bool { return p.way == way || p.way == BothWays }

// poolsOf groups a station's tracks by direction. A track that is apart gets a pool to itself.
// One-way pools come first, so that a search leaves shared tracks to those who need them.
func poolsOf(station Station, apart func(track int) bool) []pool {
	var pools []pool
	for _, way := range []Way{Out, In, BothWays} {
		shared := -1
		for track, use := range station.Tracks {
			switch {
			case use != way:
			case apart(track):
				pools = append(pools, pool{way, []int{track}})
			case shared < 0:
				shared, pools = len(pools), append(pools, pool{way, []int{track}})
			default:
				pools[shared].tracks = append(pools[shared].tracks, track)
			}
		}
	}
	return pools
}

func poolWith(pools []pool, track int) int {
	return slices.IndexFunc(pools, func(p pool) bool { return slices.Contains(p.tracks, track) })
}

// A wish is a stay that needs a track, and the one that it would like.
type wish struct {
	interval
	track    int
	strength int // of two wishes for one track, the stronger has it
	result   *int
}

// pinned is the strength of a train that is already on its track.
const pinned = never

// grant gives each stay one of the pool's tracks. Taken in order of arrival any free track
// will do, so the choice among them is spent on wishes. It takes O(n log n) time, and
// reports whether each stay has its track to itself.
func (p pool) grant(wishes []wish) bool {
	apart := true
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.from, b.from) })
	freeAt := slices.Repeat([]int{-never}, len(p.tracks))
	for i, w := range wishes {
		best, least := 0, 3*never+1
		for k, track := range p.tracks {
			if harm := w.harmOf(track, freeAt[k], wishes[i+1:]); harm < least {
				best, least = k, harm
			}
		}
		apart = apart && freeAt[best] <= w.from
		*w.result, freeAt[best] = p.tracks[best], max(freeAt[best], w.until)
	}
	return apart
}

// harmOf weighs putting the stay on a track, by whose wishes that would spoil.
func (w wish) harmOf(track, freeAt int, later []wish) int {
	if w.strength == pinned && track == w.track {
		return -1
	}
	if freeAt > w.from {
		return 3 * never
	}
	harm := 0
	for _, other := range later {
		if other.from >= w.until {
			break
		}
		if other.track == track {
			harm = max(harm, other.strength)
		}
	}
	if track != w.track {
		harm += w.strength
	}
	return harm
}

// A jam is a pool that is never empty, and whose trains could not keep their tracks from day to day.
type jam struct{ station, pool, time int }

// assignTracks turns the pool in each visit into a track. Only trips that repeat can jam.
func assignTracks(line *Line, pools [][]pool, trips []Trip, period int, prefer func(trip, call int, p pool) (track, strength int)) *jam {
	wishes := make([][][]wish, len(pools))
	for station := range wishes {
		wishes[station] = make([][]wish, len(pools[station]))
	}
	for t, trip := range trips {
		for call := range trip.Path {
			visit, station := &trip.Path[call], trip.Service.Calls[call].Station
			p := pools[station][visit.Track]
			if len(p.tracks) == 1 {
				visit.Track = p.tracks[0]
				continue
			}
			track, strength := prefer(t, call, p)
			list := &wishes[station][visit.Track]
			*list = append(*list, wish{trip.stay(line, call), track, strength, &visit.Track})
		}
	}
	for station := range wishes {
		for p, list := range wishes[station] {
			if period == 0 {
				pools[station][p].grant(list)
			} else if time, granted := pools[station][p].grantAround(list, period); !granted {
				return &jam{station, p, time}
			}
		}
	}
	return nil
}
