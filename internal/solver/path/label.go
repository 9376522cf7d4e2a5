package path

import (
	"cmp"
	"slices"
)

// A label is a way to reach a call. Leaving the origin at d, no later than latestStart,
// the train can arrive at max(earliest, d+travel), or at any later time up to arriveBy.
type label struct {
	earliest, arriveBy int
	travel             int
	firstStart         int
	latestStart        int
	trackUntil         int // when the station's pool is next full
	from, to           int // the stands that shape the run in: -1 and never where too far to matter

	parent             int
	enterFrom, enterBy int // of the leg that led here
	seconds, slack     int
	pool               int
	stands             bool
	choice             uint8 // of the lane that led here
}

// covers reports whether l can do all that other can, as cheaply.
func (l *label) covers(other *label) bool {
	return l.earliest <= other.earliest && l.latestStart >= other.latestStart && l.travel <= other.travel &&
		l.trackUntil >= other.trackUntil && l.stands == other.stands &&
		(l.stands || (l.arriveBy >= other.arriveBy && l.from == other.from && l.to == other.to))
}

// keep adds a label unless a recent one covers it. Labels come roughly in order of time,
// so looking further back finds little, and a covered label that stays costs only work.
func (f *Finder) keep(next *label) {
	const recent = 12
	for i := len(f.labels) - 1; i >= max(f.layer, len(f.labels)-recent); i-- {
		if old := &f.labels[i]; old.covers(next) {
			return
		} else if next.covers(old) {
			*old = *next
			return
		}
	}
	f.Steps++
	f.labels = append(f.labels, *next)
}

// prune drops every label of a crowded call that another covers, since those that keep has missed
// multiply along a long route. Past the limit that holds a search to about 100 MB it keeps an even
// sample, and only then can it miss a path.
func (f *Finder) prune() {
	const crowded, mostCompared, mostInAll = 48, 64, 1_000_000
	layer := f.labels[f.layer:]
	if len(layer) <= crowded {
		return
	}
	slices.SortFunc(layer, func(a, b label) int {
		if a.earliest != b.earliest {
			return a.earliest - b.earliest
		}
		return cmp.Or(b.latestStart-a.latestStart, a.travel-b.travel, b.trackUntil-a.trackUntil,
			b.arriveBy-a.arriveBy, a.parent-b.parent, a.pool-b.pool, int(a.choice)-int(b.choice), a.to-b.to)
	})
	kept := 0
	for i := range layer {
		covered := false
		for k := kept - 1; k >= max(kept-mostCompared, 0) && !covered; k-- {
			covered = layer[k].covers(&layer[i])
		}
		if !covered {
			layer[kept] = layer[i]
			kept++
		}
	}
	f.Steps += 2 * len(layer)
	if most := cmp.Or(f.MostLabels, mostInAll) / len(f.service.Calls); kept > max(most, crowded) {
		most = max(most, crowded)
		for i := range most {
			layer[i] = layer[i*kept/most]
		}
		kept = most
	}
	f.labels = f.labels[:f.layer+kept]
}
