package generate

import (
	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// promptly is a pull at which a second's wait costs as much as one of journey time.
const promptly = 1000

// fleetTrains yields the trains that need a vehicle today. A generated one has its request for its Owner,
// and a booked one its index.
func (d *draft) fleetTrains(yield func(fleet.Train) bool) {
	for n, booked := range d.Booked {
		train := fleet.Train{
			Trip: d.fixed[n], Owner: n, IsBooked: true,
			KeepsArrival: booked.KeepsArrival, KeepsDeparture: booked.KeepsDeparture,
			FormerVehicle: booked.FormerVehicle,
		}
		if !yield(train) {
			return
		}
	}
	for i, paths := range d.paths {
		r := &d.requests[i]
		var formers succession
		if r.formers != nil {
			formers = r.succession(paths)
		}
		for n, path := range paths {
			train := fleet.Train{Trip: model.Trip{Service: r.Service, Path: path}, Owner: i}
			if r.formers != nil && formers.former(r, n) != nil {
				train.FormerPath = formers.former(r, n).Path
				train.FormerVehicle = formers.former(r, n).Vehicle
			}
			if !yield(train) {
				return
			}
		}
	}
}

// A culprit is a train whose cutting may mend a fault of the vehicles.
type culprit struct {
	request int
	path    model.Path
	kind    fleet.FaultKind
	station int
}

// culpritOf returns the train at fault. If that is booked, it is the nearest that competes with it, if there is any.
func (d *draft) culpritOf(fault fleet.Fault) (found culprit, exists bool) {
	if !fault.Train.IsBooked {
		return culprit{fault.Train.Owner, fault.Train.Path, fault.Kind, fault.Station}, true
	}
	least := model.Never
	for i, r := range d.requests {
		kind := fault.Kind
		switch {
		case kind == fleet.NoVehicle:
			if r.Service.Stock != fault.Train.Service.Stock {
				continue
			}
		case r.terminus() == fault.Station:
			kind = fleet.NoRoomAfter
		case r.origin() == fault.Station:
			kind = fleet.NoRoomBefore
		default:
			continue
		}
		for _, path := range d.paths[i] {
			if apart := model.Abs(path.Departure() - fault.Train.Path.Departure()); apart < least {
				found = culprit{i, path, kind, fault.Station}
				least = apart
			}
		}
	}
	return found, least < model.Never
}

// firstCulprit is that of the earliest fault that has one.
func (d *draft) firstCulprit() (culprit, bool) {
	for _, fault := range d.joint.faulty {
		if found, exists := d.culpritOf(fault); exists {
			return found, true
		}
	}
	return culprit{}, false
}

// anyCulprit picks one at random.
func (d *draft) anyCulprit() (culprit, bool) {
	if faults := d.joint.faulty; len(faults) > 0 {
		if found, exists := d.culpritOf(faults[d.random.IntN(len(faults))]); exists {
			return found, true
		}
	}
	return d.firstCulprit()
}

// mendVehicles ends a move's changes. Where vehicles cannot work them it adds the train that one lacks, or
// cuts the train at fault, a few times over.
func (d *draft) mendVehicles() {
	const mostAdded, mostCut = 4, 4
	added := 0
	cut := 0
	d.rescoreTouched()
	for d.joint.faults > 0 && d.jointBefore.faults == 0 {
		c, exists := d.firstCulprit()
		if !exists {
			return
		}
		at := d.indexOf(c.request, c.path)
		switch {
		case added < mostAdded && !d.Even && d.Fleet.EmptyRuns == nil && d.addPartner(c):
			added++
		case !d.mayDrop(c.request, at) || (cut >= mostCut && d.requests[c.request].Every == 0):
			return
		default:
			d.drop(c.request, at)
			cut++
		}
		d.rescoreTouched()
	}
}

// addPartner puts in a train that takes a stranded vehicle on, or else one that brings a vehicle.
func (d *draft) addPartner(c culprit) bool {
	const longestWait = 1800
	own := &d.requests[c.request]
	start := d.random.IntN(len(d.requests))
	for k := range d.requests {
		i := (start + k) % len(d.requests)
		r := &d.requests[i]
		last := len(r.ideal) - 1
		if r.Every > 0 || r.isFixed || r.Service.Stock != own.Service.Stock || len(d.paths[i]) >= r.most {
			continue
		}
		var want finder.Aim
		switch {
		case c.kind == fleet.NoRoomAfter && r.origin() == own.terminus():
			want.First = d.Fleet.ReadyAt(d.Network, c.path[len(c.path)-1], r.Service)
			want.Last = want.First + longestWait
			want.Target = want.First
		case c.kind != fleet.NoRoomAfter && r.terminus() == own.origin():
			turn := d.Fleet.ReadyAt(d.Network, model.Visit{Depart: r.Service.Calls[last].Dwell}, own.Service)
			by := c.path.Departure() - turn
			want.Last = by - r.ideal.Journey()
			want.Gates = []finder.Gate{{Call: last, By: by}}
			want.First = want.Last - longestWait
			want.Target = want.Last
		default:
			continue
		}
		want.First = max(want.First, r.Start)
		want.Last = min(want.Last, r.End-1)
		want.Pull = promptly
		if want.First <= want.Last && d.place(i, want) {
			return true
		}
	}
	return false
}
