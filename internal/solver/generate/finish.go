package generate

import (
	"context"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A finisher turns a draft into a result.
type finisher struct{ *draft }

func (d *draft) finishing() finisher { return finisher{d} }

// finish turns crawling into waiting, gives out vehicles and tracks, and fills in the result's trains.
func (d finisher) finish(result *Result) *model.Jam {
	d.takeOutCrawling()
	result.Faults = d.vehicles().stable(true).faults
	jam := d.handOut(result, true)
	if jam != nil && !slices.ContainsFunc(d.Fleet.Sidings, func(sidings int) bool { return sidings < model.Never }) {
		return d.handOut(result, false)
	}
	return jam
}

// takeOutCrawling leaves copies as they are, and any train that a vehicle or a connection then could not keep up with.
func (d finisher) takeOutCrawling() {
	for i, paths := range slices.Clone(d.paths) {
		for n := 0; n < len(paths) && d.requests[i].Every == 0; n++ {
			trip := model.Trip{Service: d.requests[i].Service, Path: slices.Clone(paths[n])}
			before := d.joint
			d.finder.WaitAtStations(trip)
			if slices.Equal(trip.Path, paths[n]) {
				continue
			}
			d.open(i)
			d.paths[i][n] = trip.Path
			d.stale = true
			d.rescoreTouched()
			if d.joint.faults > before.faults || d.joint.connections < before.connections {
				d.undo()
			}
			d.commit()
		}
	}
}

// handOut makes the result from the yard's runs, with vehicles that keep their tracks or with none.
func (d finisher) handOut(result *Result, keepTracks bool) *model.Jam {
	runs := d.yard.runs
	stays := map[int]int{}
	trips := make([]model.Trip, len(runs))
	vehicles := make([]int, len(runs))
	count := 0
	result.Trains = make([][]Train, len(d.requests))
	result.Booked = make([]Train, d.Booked)
	for n, r := range runs {
		trips[n] = model.Trip{Service: r.Service, Path: slices.Clone(r.Path)}
		if r.before < 0 {
			count++
			vehicles[n] = count
		} else {
			vehicles[n] = vehicles[r.before]
			if keepTracks && runs[r.before].pool >= 0 {
				in := trips[r.before].Path
				trips[n].Path[0].Track = runs[r.before].pool
				in[len(in)-1].Track = runs[r.before].pool
				stays[r.before] = n
			}
		}
		if own := (Train{trips[n].Path, vehicles[n]}); r.request < 0 {
			result.Booked[-1-r.request] = own
		} else {
			result.Trains[d.original[r.request]] = append(result.Trains[d.original[r.request]], own)
		}
	}
	// The first track of a pool is the straight, which a passing train should have.
	jam := model.AssignTracks(d.Network, d.pools, trips, stays, d.cycle.Period,
		func(trip, call int, p model.Pool) (track, strength int) {
			if trips[trip].Path[call].Stands {
				return p.Tracks[0], 1
			}
			return p.Tracks[0], 2
		})
	for in, out := range stays {
		if d.Fleet.Counted {
			trips[out].Path[0].Arrive = trips[in].Path[len(trips[in].Path)-1].Depart
		}
	}
	return jam
}

// unjam keeps a pool empty for one second of the day, and finds other paths for the trains that
// were there. If that costs more than one train, it gives up just one of them instead.
func (d finisher) unjam(j model.Jam) {
	var there []neighbour
	for i, paths := range d.paths {
		for _, path := range paths {
			if d.inJam(model.Trip{Service: d.requests[i].Service, Path: path}, j) {
				there = append(there, neighbour{request: i, path: path})
			}
		}
	}
	if there == nil { // only a waiting vehicle is there, so it is given no track
		d.finder.KeepEmpty(j, true)
		d.vehicles().workDay(context.Background())
		return
	}
	least := slices.MinFunc(there, func(a, b neighbour) int {
		return d.requests[a.request].Service.Weight - d.requests[b.request].Service.Weight
	})
	before := d.total
	how := &style{packing: spread, phase: -1}
	for _, n := range there {
		d.drop(n.request, d.indexOf(n.request, n.path))
	}
	d.finder.KeepEmpty(j, true)
	for _, i := range slices.Clone(d.touched) {
		d.refill(i, len(d.before[i]), how)
	}
	d.rescoreTouched()
	if d.total.weight < before.weight-d.requests[least.request].Service.Weight {
		d.finder.KeepEmpty(j, false)
		d.undo()
		d.drop(least.request, d.indexOf(least.request, least.path))
		d.refill(least.request, len(d.paths[least.request]), how)
	}
	d.commit()
	if d.total.faults > before.faults {
		d.vehicles().workDay(context.Background())
	}
}

func (d finisher) inJam(trip model.Trip, j model.Jam) bool {
	for call, visit := range trip.Path {
		stay := trip.Stay(d.Network, call)
		if trip.Service.Calls[call].Station == j.Station && visit.Track == j.Pool &&
			model.Modulo(j.Time-stay.From, d.cycle.Period) < stay.Until-stay.From {
			return true
		}
	}
	return false
}

// refill brings a request back up to a number of trains, as far as they fit.
func (d *draft) refill(i, level int, how *style) {
	if d.requests[i].Every > 0 {
		if level > len(d.paths[i]) {
			d.dropAll(i)
			d.copies().placeRow(i, how)
		}
		return
	}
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
