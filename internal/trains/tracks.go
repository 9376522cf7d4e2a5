package trains

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A stay is a train's claim on a station track. A train and its repeats share their track.
type stay struct {
	from, until plan.Time
	track       *int
	open        []int
}

// TakeFreeTracks gives each call that has no track the first that is free, or else the one that is
// free soonest. It writes to the given trains, which must then be resolved again.
func TakeFreeTracks(rail *railway.Network, trains []Train) {
	stays := make([][]stay, len(rail.Stations))
	for _, train := range trains {
		for i, use := range train.Service.Uses(train.Stands()) {
			station := train.Station(i)
			call := train.Calls[i]
			own := stay{
				from:  call.Arrival - plan.Time(use.LeadS),
				until: call.Departure + plan.Time(use.TailS),
				track: &train.GivenCall(i).Track,
			}
			if *own.track == 0 {
				own.open = train.Service.TracksAt(i, call.Kind != Pass)
			}
			stays[station] = append(stays[station], own)
		}
	}
	for _, list := range stays {
		if slices.ContainsFunc(list, func(s stay) bool { return *s.track == 0 }) {
			giveTracks(list)
		}
	}
}

func giveTracks(stays []stay) {
	slices.SortStableFunc(stays, func(a, b stay) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.until, b.until))
	})
	freeAt := map[int]plan.Time{}
	for i, own := range stays {
		if *own.track == 0 {
			wait := func(track int) plan.Time { return own.overlap(track, freeAt, stays[i+1:]) }
			track := 1
			if len(own.open) > 0 {
				track = slices.MinFunc(own.open, func(a, b int) int { return cmp.Compare(wait(a), wait(b)) })
			}
			*own.track = track
		}
		freeAt[*own.track] = max(freeAt[*own.track], own.until)
	}
}

// overlap is the time by which a stay would overlap others on a track.
func (s stay) overlap(track int, freeAt map[int]plan.Time, later []stay) plan.Time {
	var overlap plan.Time
	if until, used := freeAt[track]; used {
		overlap = max(until-s.from, 0)
	}
	for _, other := range later {
		if other.from >= s.until {
			break
		}
		if *other.track == track {
			return max(overlap, s.until-other.from)
		}
	}
	return overlap
}
