package fleet

import (
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/solver/problem"
)

// An empty run is looked for close to its train first. It may wait longer for a path, such as one after night works.
const (
	usualWaitForPath   = 600
	longWaitForPath    = 3600
	longestWaitForPath = 4 * 3600
)

// promptly is a pull at which a second's wait costs as much as one of journey time.
const promptly = 1000

// transferBetween takes a vehicle from the end of one run to the start of a later one, by any way that has room.
func (y *Yard) transferBetween(t turn) bool {
	for _, way := range y.transfersFor(t) {
		isMade := way.seconds <= y.waitOf(t) && y.attempt(func() bool {
			there, arrived := y.sendOn(t.in, way.via, y.runs[t.out].start().Depart)
			if !arrived {
				return false
			}
			back, left := y.fetch(t.out, way.via, y.runs[there].end())
			return left && y.join(turn{there, back})
		})
		if isMade {
			return true
		}
	}
	return false
}

func (y *Yard) transfersFor(t turn) []transfer {
	return y.ways.between(Way{y.runs[t.in].stock(), y.runs[t.in].terminus(), y.runs[t.out].origin()})
}

// sendOn takes a run's vehicle to a station as soon as it can go, and before some time.
// It returns the run that ends there.
func (y *Yard) sendOn(in runID, to, before int) (arriving runID, found bool) {
	r := &y.runs[in]
	if r.terminus() == to {
		return in, true
	}
	way := y.rules.EmptyRuns[Way{r.stock(), r.terminus(), to}]
	ready := y.rules.ReadyAt(y.network, r.end(), way.Service)
	latest := before - y.ways.ideals[way].Journey() - y.rules.Turnaround[to]
	arriving, found = y.addEmptyRun(way, func(wait int) finder.Aim {
		return finder.Aim{First: ready, Last: min(ready+wait, latest), Target: ready, Pull: promptly}
	})
	return arriving, found && y.join(turn{in, arriving})
}

// fetch brings a run's vehicle from a station as late as it can come. The vehicle has ended its last run there.
// It returns the run that starts there.
func (y *Yard) fetch(out runID, from int, ended model.Visit) (leaving runID, found bool) {
	r := &y.runs[out]
	if r.origin() == from {
		return out, true
	}
	way := y.rules.EmptyRuns[Way{r.stock(), from, r.origin()}]
	ideal := y.ways.ideals[way]
	start := r.start()
	rule := problem.Turnaround{Seconds: y.rules.Turnaround[r.origin()]}
	arriveBy := start.Depart - rule.ReadyAt(&y.network.Stations[r.origin()], model.Visit{}, start.Depart-start.Arrive)
	latest := arriveBy - ideal.Journey()
	ready := max(y.rules.ReadyAt(y.network, ended, way.Service), 0)
	gates := []finder.Gate{{Call: len(ideal) - 1, By: arriveBy}}
	leaving, found = y.addEmptyRun(way, func(wait int) finder.Aim {
		return finder.Aim{First: max(latest-wait, ready), Last: latest, Target: latest, Pull: promptly, Gates: gates}
	})
	return leaving, found && y.join(turn{leaving, out})
}

func (y *Yard) addEmptyRun(way *EmptyRun, aim func(wait int) finder.Aim) (runID, bool) {
	trip := model.Trip{Service: way.Service}
	longest := longWaitForPath
	if y.finder.HasClosures() {
		longest = longestWaitForPath
	}
	start := y.finder.Steps
	var tried finder.Aim
	for _, wait := range [...]int{usualWaitForPath, longest} {
		want := aim(wait)
		isNew := want.First != tried.First || want.Last != tried.Last
		if trip.Path == nil && want.First <= want.Last && isNew {
			trip.Path = y.finder.Find(way.Service, y.ways.ideals[way], want)
			tried = want
		}
	}
	// A train that stops nowhere has many ways to run, so its steps are longer than most.
	y.finder.Steps += y.finder.Steps - start
	if trip.Path == nil || y.finder.ClashesWithItself(trip, 0) {
		return noRun, false
	}
	y.finder.Add(trip)
	y.finder.WaitAtStations(trip)
	y.finder.Steps += 20 * len(trip.Path)
	id := y.addRun(Train{Trip: trip})
	y.runs[id].isEmpty = true
	y.runs[id].emptyMetres = way.Metres
	y.onUndo(func() {
		y.finder.Remove(trip)
		y.runs = y.runs[:id]
	})
	return id, true
}
