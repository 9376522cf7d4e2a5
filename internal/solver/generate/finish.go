package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// finish turns crawling into waiting, and returns the paths with their tracks, in the order of the demand.
func (d *draft) finish() ([][]model.Path, *model.Jam) {
	finished := make([][]model.Path, len(d.requests))
	var trips []model.Trip
	for i := range d.paths {
		d.paths[i] = slices.Clone(d.paths[i])
		for n, path := range d.paths[i] {
			trip := model.Trip{Service: d.requests[i].Service, Path: slices.Clone(path)}
			d.finder.WaitAtStations(trip)
			d.paths[i][n] = slices.Clone(trip.Path)
			trips, finished[d.original[i]] = append(trips, trip), append(finished[d.original[i]], trip.Path)
		}
	}
	// The first track of a pool is the straight, which a passing train should have.
	return finished, model.AssignTracks(d.Network, d.pools, trips, d.cycle.Period, func(trip, call int, p model.Pool) (track, strength int) {
		if trips[trip].Path[call].Stands {
			return p.Tracks[0], 1
		}
		return p.Tracks[0], 2
	})
}

// unjam keeps a pool empty for one second of the day, and finds other paths for the trains that
// were there. If that costs more than one train, it gives up just one of them instead.
func (d *draft) unjam(j model.Jam) {
	var there []neighbour
	for i, paths := range d.paths {
		for _, path := range paths {
			if d.inJam(model.Trip{Service: d.requests[i].Service, Path: path}, j) {
				there = append(there, neighbour{request: i, path: path})
			}
		}
	}
	least := slices.MinFunc(there, func(a, b neighbour) int {
		return d.requests[a.request].Service.Weight - d.requests[b.request].Service.Weight
	})
	before, how := d.total, &style{packing: spread, phase: -1}
	for _, n := range there {
		d.drop(n.request, d.indexOf(n.request, n.path))
	}
	d.finder.KeepEmpty(j, true)
	for _, i := range slices.Clone(d.touched) {
		d.refill(i, len(d.before[i]), how)
	}
	if d.rescoreTouched(); d.total.weight < before.weight-d.requests[least.request].Service.Weight {
		d.finder.KeepEmpty(j, false)
		d.undo()
		d.drop(least.request, d.indexOf(least.request, least.path))
		d.refill(least.request, len(d.paths[least.request]), how)
	}
	d.commit()
}

func (d *draft) inJam(trip model.Trip, j model.Jam) bool {
	for call, visit := range trip.Path {
		stay := trip.Stay(d.Network, call)
		if trip.Service.Calls[call].Station == j.Station && visit.Track == j.Pool && model.Modulo(j.Time-stay.From, d.cycle.Period) < stay.Until-stay.From {
			return true
		}
	}
	return false
}

// refill brings a request back up to a number of trains, as far as they fit.
func (d *draft) refill(i, level int, how *style) {
	if d.Even && level > 0 {
		for _, v := range d.setLevel(i, level, nil) {
			d.fill(v, how)
		}
		d.settle(i, level, how)
	}
	for range level - len(d.paths[i]) {
		if d.Even || !d.fill(vacancy{request: i, slot: -1, level: level}, how) {
			return
		}
	}
}
