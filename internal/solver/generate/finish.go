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
	roster, jam := d.yard.Finish(d.fleetTrains, false)
	if jam != nil {
		roster, jam = d.yard.Finish(d.fleetTrains, true)
	}
	result.Roster = roster
	result.Kept = make([]int, len(d.requests))
	result.FormerOf = slices.Repeat([]int{model.Unpaired}, len(roster.Runs))
	successions := make([]succession, len(d.requests))
	for i := range d.requests {
		successions[i] = d.requests[i].succession(d.paths[i])
	}
	for n, run := range roster.Runs {
		if !run.IsBooked && !run.IsEmpty {
			result.FormerOf[n] = successions[run.Owner].formerOf[result.Kept[d.original[run.Owner]]]
			result.Runs[n].Owner = d.original[run.Owner]
			result.Kept[d.original[run.Owner]]++
		}
	}
	return jam
}

// takeOutCrawling leaves copies and unchanged trains as they are. It also leaves any train
// that a vehicle or a connection then could not keep up with.
func (d finisher) takeOutCrawling() {
	for i, paths := range slices.Clone(d.paths) {
		for n := 0; n < len(paths) && d.requests[i].Every == 0; n++ {
			trip := model.Trip{Service: d.requests[i].Service, Path: slices.Clone(paths[n])}
			if slices.ContainsFunc(d.requests[i].formers, func(f former) bool { return f.isKeptBy(paths[n]) }) {
				continue
			}
			before := d.joint
			d.finder.WaitAtStations(trip)
			if slices.Equal(trip.Path, paths[n]) {
				continue
			}
			d.open(i)
			d.paths[i][n] = trip.Path
			d.noteChange(i)
			d.rescoreTouched()
			if d.joint.faults > before.faults || d.joint.connections < before.connections ||
				d.joint.untidy > before.untidy {
				d.undo()
			}
			d.commit()
		}
	}
}

// unjam keeps a pool empty for one second of the day, and finds other paths for the trains that
// were there. If that costs more than one train, it gives up just one of them instead.
func (d finisher) unjam(ctx context.Context, j model.Jam) {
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
		d.stale = true
		d.commit()
		d.repair(ctx, d.whole(), leastBudget/4)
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
		d.refill(i, d.requests[i].slotsFor(d.before[i]), how)
	}
	d.rescoreTouched()
	if d.total.weight < before.weight-d.requests[least.request].Service.Weight {
		d.finder.KeepEmpty(j, false)
		d.undo()
		d.drop(least.request, d.indexOf(least.request, least.path))
		d.refill(least.request, spreadOver(len(d.paths[least.request])), how)
	}
	d.commit()
	d.repair(ctx, d.whole(), leastBudget/4)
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
func (d *draft) refill(i int, slots slotting, how *style) {
	level := slots.count
	if d.requests[i].Every > 0 {
		if level > len(d.paths[i]) {
			d.dropAll(i)
			d.copies().placeRow(i, how)
		}
		return
	}
	if d.Even && level > 0 {
		for _, v := range d.setSlots(i, slots, nil) {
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
