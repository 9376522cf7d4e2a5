package model

import (
	"cmp"
	"slices"
)

// A Pool is a set of a station's tracks that are interchangeable. A search only counts the
// trains in a pool: if they never outnumber its tracks, each can be given one afterwards.
type Pool struct{ Tracks []int }

// Pools groups each station's tracks by kind. A track that is apart gets a pool to itself.
func (n *Network) Pools(apart func(station, track int) bool) [][]Pool {
	all := make([][]Pool, len(n.Stations))
	for s, station := range n.Stations {
		for _, kind := range slices.Compact(slices.Sorted(slices.Values(station.Kinds))) {
			shared := -1
			for track, own := range station.Kinds {
				switch {
				case own != kind:
				case apart(s, track):
					all[s] = append(all[s], Pool{[]int{track}})
				case shared < 0:
					shared = len(all[s])
					all[s] = append(all[s], Pool{[]int{track}})
				default:
					all[s][shared].Tracks = append(all[s][shared].Tracks, track)
				}
			}
		}
	}
	return all
}

// PoolWith returns the pool that has a track.
func PoolWith(pools []Pool, track int) int {
	return slices.IndexFunc(pools, func(p Pool) bool { return slices.Contains(p.Tracks, track) })
}

// A wish is a stay that needs a track, and the one that it would like.
type wish struct {
	Interval
	track    int
	strength int // of two wishes for one track, the stronger has it
	result   *int
}

// Pinned is the strength of a train that is already on its track.
const Pinned = Never

// grant gives each stay one of the pool's tracks. Taken in order of arrival any free track
// will do, so the choice among them is spent on wishes. It takes O(n log n) time, and
// reports whether each stay has its track to itself.
func (p Pool) grant(wishes []wish) bool {
	apart := true
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.From, b.From) })
	freeAt := slices.Repeat([]int{-Never}, len(p.Tracks))
	for i, w := range wishes {
		best := 0
		least := 3*Never + 1
		for k, track := range p.Tracks {
			if harm := w.harmOf(track, freeAt[k], wishes[i+1:]); harm < least {
				best = k
				least = harm
			}
		}
		apart = apart && freeAt[best] <= w.From
		freeAt[best] = max(freeAt[best], w.Until)
		*w.result = p.Tracks[best]
	}
	return apart
}

// harmOf weighs putting the stay on a track, by whose wishes that would spoil.
func (w wish) harmOf(track, freeAt int, later []wish) int {
	if w.strength == Pinned && track == w.track {
		return -1
	}
	if freeAt > w.From {
		return 3 * Never
	}
	harm := 0
	for _, other := range later {
		if other.From >= w.Until {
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

// A Jam is a pool that is never empty, and whose trains could not keep their tracks from day to day.
type Jam struct{ Station, Pool, Time int }

// AssignTracks turns the pool in each visit into a track. Only trips that repeat can jam.
// stays holds the trip that each one's vehicle works next, where it keeps its track until then.
func AssignTracks(
	network *Network, pools [][]Pool, trips []Trip, stays map[int]int, period int,
	prefer func(trip, call int, p Pool) (track, strength int),
) *Jam {
	wishes := make([][][]wish, len(pools))
	for station := range wishes {
		wishes[station] = make([][]wish, len(pools[station]))
	}
	follows := map[int]bool{}
	for _, next := range stays {
		follows[next] = true
	}
	for t, trip := range trips {
		for call := range trip.Path {
			if call == 0 && follows[t] {
				continue
			}
			visit := &trip.Path[call]
			station := trip.Service.Calls[call].Station
			p := pools[station][visit.Track]
			if len(p.Tracks) == 1 {
				visit.Track = p.Tracks[0]
				continue
			}
			track, strength := prefer(t, call, p)
			list := &wishes[station][visit.Track]
			stay := trip.Stay(network, call)
			if next, keeps := stays[t]; keeps && call == len(trip.Path)-1 {
				stay.Until = trips[next].Stay(network, 0).Until
				if stay.Until < stay.From { // it stays for the night
					stay.Until += period
				}
			}
			*list = append(*list, wish{stay, track, strength, &visit.Track})
		}
	}
	for station := range wishes {
		for p, list := range wishes[station] {
			if period == 0 {
				pools[station][p].grant(list)
			} else if time, granted := pools[station][p].grantAround(list, period); !granted {
				return &Jam{station, p, time}
			}
		}
	}
	for t, next := range stays {
		trips[next].Path[0].Track = trips[t].Path[len(trips[t].Path)-1].Track
	}
	return nil
}

// grantAround gives tracks to stays that repeat, which is colouring arcs of a circle. Cut where
// the pool is empty, the circle is a line and any free track will do. Otherwise the stays across
// the cut must come round to their own tracks, which can fail. It then returns the time of a cut.
func (p Pool) grantAround(wishes []wish, period int) (cut int, granted bool) {
	const mostTries = 16
	across := func(w wish, cut int) bool { return Modulo(cut-1-w.From, period)+1 < w.Until-w.From }
	var cuts [][2]int // the number of stays across, and the time
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.From, b.From) })
	for _, w := range wishes {
		count := 0
		for _, other := range wishes {
			if across(other, w.From) {
				count++
			}
		}
		cuts = append(cuts, [2]int{count, w.From})
		if count == 0 {
			break
		}
	}
	slices.SortStableFunc(cuts, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	for _, cut := range cuts[:min(len(cuts), mostTries)] {
		var line []wish
		next := 0
		for _, w := range wishes {
			from := Modulo(w.From-cut[1], period)
			w.Interval = (Interval{from, from + w.Until - w.From})
			if w.Until > period {
				w.track = p.Tracks[next%len(p.Tracks)]
				w.strength = Pinned
				next++
				line = append(line, wish{Interval{w.From - period, w.Until - period}, w.track, Pinned, w.result})
			}
			line = append(line, w)
		}
		if p.grant(line) {
			return 0, true
		}
	}
	if len(cuts) == 0 {
		return 0, true
	}
	return cuts[0][1], false
}
