package fleet

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A transfer takes a vehicle from one station to another by way of a third, which may be either of the two.
type transfer struct {
	via int
	// seconds is the least time from the vehicle's arrival to its next departure.
	metres, seconds int
}

// A wayFinder lists the transfers that are worth trying, and remembers them.
type wayFinder struct {
	rules     *Rules
	places    map[int][]int // by Stock: the stations that empty runs reach
	ideals    map[*EmptyRun]model.Path
	transfers map[Way][]transfer
	// roundTrip holds, by station, the least time in which a vehicle could go anywhere else and come back.
	roundTrip []int
}

func newWayFinder(rules *Rules) wayFinder {
	w := wayFinder{
		rules:     rules,
		places:    map[int][]int{},
		ideals:    map[*EmptyRun]model.Path{},
		transfers: map[Way][]transfer{},
		roundTrip: slices.Repeat([]int{model.Never}, len(rules.Sidings)),
	}
	for way, run := range rules.EmptyRuns {
		w.ideals[run] = run.Service.Unhindered(0)
		w.places[way.Stock] = append(w.places[way.Stock], way.From, way.To)
		thereAndBack := 2*w.ideals[run].Journey() + rules.Turnaround[way.From] + rules.Turnaround[way.To]
		w.roundTrip[way.From] = min(w.roundTrip[way.From], thereAndBack)
	}
	for stock, stations := range w.places {
		slices.Sort(stations)
		w.places[stock] = slices.Compact(stations)
	}
	return w
}

// between returns the best few transfers: the shortest first, and of equals those by a station with sidings.
func (w wayFinder) between(way Way) []transfer {
	const mostTried = 5
	known, isKnown := w.transfers[way]
	if isKnown {
		return known
	}
	places := w.places[way.Stock]
	if !slices.Contains(places, way.From) {
		places = append(slices.Clip(places), way.From)
	}
	for _, via := range places {
		found := transfer{via: via, seconds: w.rules.Turnaround[way.To]}
		if w.extend(&found, Way{way.Stock, way.From, via}) && w.extend(&found, Way{way.Stock, via, way.To}) {
			known = append(known, found)
		}
	}
	// A wait on the track of a third station is in other trains' way, so it counts as a longer detour.
	merit := func(t transfer) int {
		if w.rules.Sidings[t.via] == 0 && t.via != way.From && t.via != way.To {
			return 3 * t.metres
		}
		return t.metres
	}
	slices.SortStableFunc(known, func(a, b transfer) int {
		return cmp.Or(merit(a)-merit(b), a.seconds-b.seconds, w.rules.Sidings[b.via]-w.rules.Sidings[a.via])
	})
	known = known[:min(len(known), mostTried)]
	w.transfers[way] = known
	return known
}

// extend adds one way to a transfer, and reports whether a vehicle can go that way.
func (w wayFinder) extend(t *transfer, way Way) bool {
	if way.From == way.To {
		return true
	}
	run := w.rules.EmptyRuns[way]
	if run == nil {
		return false
	}
	t.metres += run.Metres
	t.seconds += w.rules.Turnaround[way.From] + w.ideals[run].Journey()
	return true
}
