package path

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Vacancies finds paths for extra trains among others, which keep their times and tracks.
type Vacancies struct {
	finder Finder
}

// NewVacancies prepares to look for paths that lose no more than maxExtra.
func NewVacancies(network *model.Network, others []model.Trip, maxExtra int) *Vacancies {
	pools := network.Pools(func(int, int) bool { return true })
	v := &Vacancies{Finder{Occupancy: NewOccupancy(network, pools), MaxExtra: maxExtra}}
	for _, trip := range others {
		v.finder.Add(model.InPools(trip, pools))
	}
	return v
}

// Close keeps every path out of some closures.
func (v *Vacancies) Close(sections []model.Closure, tracks []model.TrackClosure) {
	v.finder.Close(sections, tracks)
}

// Fits reports whether a trip is clear of the others.
func (v *Vacancies) Fits(trip model.Trip) bool {
	return v.finder.Fits(model.InPools(trip, v.finder.Pools), 0, len(trip.Path)-1)
}

// Take adds a trip to the others, if it is clear of them.
func (v *Vacancies) Take(trip model.Trip) bool {
	fits := v.Fits(trip)
	if fits {
		v.finder.Add(model.InPools(trip, v.finder.Pools))
	}
	return fits
}

// Best returns the path that leaves in [first, last] and loses least time, and of those the
// earliest. It returns nil if there is none.
//
// It branches on the slow zones that a path runs into: the train slows, or keeps out while the zone
// holds. Each branch can only lose more, so the search is exact until it has made many.
func (v *Vacancies) Best(service *model.Service, zones []model.Slow, first, last int) model.Path {
	const mostBranches = 200
	var best model.Path
	ideal := service.Unhindered(0)
	branches := 0
	var try func(running *model.Service, open []model.Slow)
	try = func(running *model.Service, open []model.Slow) {
		branches++
		path := v.find(running, ideal, first, last)
		if path == nil ||
			(best != nil && cmp.Or(path.Journey()-best.Journey(), path.Departure()-best.Departure()) >= 0) {
			return
		}
		at := slices.IndexFunc(open, func(zone model.Slow) bool { return zone.HoldsAt(path[zone.Leg].Depart) })
		if at < 0 {
			best = path
			return
		}
		zone := open[at]
		rest := slices.Delete(slices.Clone(open), at, at+1)
		if zone.Service != nil {
			try(running.NoFasterThan(zone.Service), rest)
		}
		if branches < mostBranches || (best == nil && branches < 10*mostBranches) {
			old := maps.Clone(v.finder.bars)
			leg := &service.Legs[zone.Leg]
			for _, lane := range slices.Concat(leg.Lanes, leg.Wrong) {
				v.finder.bar(lane, bar{model.Interval{From: zone.From, Until: zone.Until}, model.Never})
			}
			try(running, rest)
			v.finder.bars = old
		}
	}
	try(service, zones)
	return best
}

func (v *Vacancies) find(service *model.Service, ideal model.Path, first, last int) model.Path {
	trip := model.Trip{
		Service: service,
		Path:    v.finder.Find(service, ideal, Aim{First: first, Last: last, Target: first}),
	}
	if trip.Path == nil {
		return nil
	}
	v.finder.Add(trip)
	v.finder.WaitAtStations(trip)
	v.finder.Remove(trip)
	for call := range trip.Path {
		trip.Path[call].Track = v.finder.Pools[service.Calls[call].Station][trip.Path[call].Track].Tracks[0]
	}
	return trip.Path
}

// Count packs as many trains as it can into [first, last], up to most, each as early as it can
// go, and then takes them out again. It may find fewer than could fit.
func (v *Vacancies) Count(ctx context.Context, service *model.Service, first, last, most int) int {
	const stronglyEarly = 2000
	var added []model.Trip
	for ideal := service.Unhindered(0); len(added) < most && ctx.Err() == nil; {
		path := v.finder.Find(service, ideal, Aim{
			First: first, Last: last, Target: first, Pull: stronglyEarly, Hurry: true,
		})
		if path == nil {
			break
		}
		added = append(added, model.Trip{Service: service, Path: path})
		v.finder.Add(added[len(added)-1])
	}
	for _, trip := range added {
		v.finder.Remove(trip)
	}
	return len(added)
}
