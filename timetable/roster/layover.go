package roster

import (
	"cmp"
	"slices"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Layover is a vehicle waiting at a station between two trips.
type Layover struct {
	Seconds int `json:"seconds"` // from its arrival to its next departure
	// It arrives on one track, waits on Track, and leaves from another, or the same.
	// Track is 0 if none is free for so long, and the vehicle must go to a siding.
	ArrivesOn  int `json:"arrives_on"`
	Track      int `json:"track"`
	LeavesFrom int `json:"leaves_from"`
	// Shunt is true unless all three are the same.
	Shunt bool `json:"shunt"`
}

// String says where the vehicle waits, and the shunt that this needs.
func (l Layover) String() string { return l.In(language.English) }

// In is [Layover.String] in English or Thai.
func (l Layover) In(tag language.Tag) string {
	p := words.In(tag)
	switch {
	case !l.Shunt:
		return p.F("waits on track %d", l.Track)
	case l.Track == 0:
		return p.F("no track is free: shunt from track %d to a siding, and back to track %d", l.ArrivesOn, l.LeavesFrom)
	case l.Track == l.ArrivesOn:
		return p.F("waits on track %d, then shunts to track %d", l.Track, l.LeavesFrom)
	case l.Track == l.LeavesFrom:
		return p.F("shunts from track %d, and waits on track %d", l.ArrivesOn, l.Track)
	}
	return p.F("shunts from track %d, waits on track %d, then shunts to track %d", l.ArrivesOn, l.Track, l.LeavesFrom)
}

// A stay is the time for which a train or a waiting vehicle keeps a track from others.
type stay struct {
	train       int
	from, until plan.Time
}

// layOver finds a track for the wait after each train. Those that can stay where they are go
// first, and then the shortest, so that as few as possible need a shunt or a siding.
func layOver(rail *railway.Network, running []trains.Train, duties []duty) []*Layover {
	stays := map[[2]int][]stay{}
	for t, train := range running {
		for i, use := range train.Service.Uses(train.Stands()) {
			call, track := train.Calls[i], [2]int{train.Station(i), train.Calls[i].Track}
			stays[track] = append(stays[track], stay{t, call.Arrival - plan.Time(use.LeadS), call.Departure + plan.Time(use.TailS)})
		}
	}
	layovers, next := make([]*Layover, len(running)), make([]int, len(running))
	var order []int
	for _, duty := range duties {
		for i, t := range duty[:len(duty)-1] {
			before, after := running[t].Calls[running[t].Last()], running[duty[i+1]].Calls[0]
			layovers[t] = &Layover{Seconds: int(after.Departure - before.Arrival), ArrivesOn: before.Track, LeavesFrom: after.Track, Shunt: true}
			order, next[t] = append(order, t), duty[i+1]
		}
	}
	moves := func(t int) int {
		return min(max(layovers[t].ArrivesOn-layovers[t].LeavesFrom, layovers[t].LeavesFrom-layovers[t].ArrivesOn), 1)
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(moves(a), moves(b)), cmp.Compare(layovers[a].Seconds, layovers[b].Seconds))
	})
	for _, t := range order {
		layover, station := layovers[t], running[t].Station(running[t].Last())
		freed, taken := running[t].Calls[running[t].Last()].Departure, running[next[t]].Calls[0].Arrival
		wait := stay{t, min(freed, taken), taken + plan.Time(rail.Stations[station].PlatformGapS)}
		choices := []int{layover.ArrivesOn, layover.LeavesFrom}
		for track := range rail.Stations[station].Uses {
			choices = append(choices, track+1)
		}
		for _, track := range choices {
			on := [2]int{station, track}
			if !slices.ContainsFunc(stays[on], func(s stay) bool {
				return s.train != t && s.train != next[t] && s.from < wait.until && wait.from < s.until
			}) {
				stays[on], layover.Track, layover.Shunt = append(stays[on], wait), track, track != layover.ArrivesOn || track != layover.LeavesFrom
				break
			}
		}
	}
	return layovers
}
