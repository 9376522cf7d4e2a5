package trains

import (
	"github.com/railtime/railtime/internal/model"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/plan"
)

// Trip states the running calls for the solver. A track that the train may not use becomes the
// first that it may.
func (t *Train) Trip(m *model.Model) solver.Trip {
	trip := solver.Trip{Service: m.Service(t.Service, railway.FlatOut), Path: make(solver.Path, len(t.Calls))}
	for i, call := range t.Calls {
		if station := &t.Service.Railway().Stations[t.Station(i)]; !station.Open(call.Track, t.Direction) {
			call.Track = append(station.TracksFor(t.Direction), 1)[0]
		}
		trip.Path[i] = solver.Visit{Arrive: int(call.Arrival), Depart: int(call.Departure), Track: call.Track - 1, Stands: call.Kind != Pass}
	}
	return trip
}

// Trips states each train for the solver.
func Trips(m *model.Model, trains []Train) []solver.Trip {
	trips := make([]solver.Trip, len(trains))
	for i := range trains {
		trips[i] = trains[i].Trip(m)
	}
	return trips
}

// CallsOf is the inverse of [Train.Trip]. It gives times on the train's own day.
func CallsOf(service *railway.Service, path solver.Path, shift plan.Time) []Call {
	calls := make([]Call, len(path))
	for i, visit := range path {
		kind := Pass
		if service.Calls[i].Stop || i == len(path)-1 {
			kind = Stop
		} else if visit.Stands {
			kind = Hold
		}
		calls[i] = Call{
			Station: service.Railway().Stations[service.Calls[i].Station].ID, Kind: kind,
			Arrival: plan.Time(visit.Arrive) - shift, Departure: plan.Time(visit.Depart) - shift, Track: visit.Track + 1,
		}
	}
	return calls
}
