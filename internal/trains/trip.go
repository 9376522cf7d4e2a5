package trains

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/plan"
)

// LineTrack returns the track on which the train leaves a call: the one given, or else the first of its direction.
func (t *Train) LineTrack(leg int) int {
	if given := t.Calls[leg].LineTrack; given != 0 {
		return given
	}
	return t.Service.LineTracks(leg)[0]
}

// OnWrongLine reports whether the train leaves a call on a track of the other direction, where that is signalled for
// it.
func (t *Train) OnWrongLine(leg int) bool {
	return t.Calls[leg].LineTrack != 0 && slices.Contains(t.Service.WrongTracks(leg), t.Calls[leg].LineTrack)
}

// Trip states the running calls for the solver. A track that the train may not use becomes the
// first that it may.
func (t *Train) Trip(m *railway.Model) model.Trip {
	trip := model.Trip{Service: m.Service(t.Service, railway.FlatOut), Path: make(model.Path, len(t.Calls))}
	for i, call := range t.Calls {
		visit := model.Visit{
			Arrive: int(call.Arrival),
			Depart: int(call.Departure),
			Track:  call.Track - 1,
			Stands: call.Kind != Pass,
		}
		open := trip.Service.Calls[i].MayPass
		if visit.Stands && slices.Contains(trip.Service.Calls[i].MayStand, true) {
			open = trip.Service.Calls[i].MayStand
		}
		if visit.Track < 0 || visit.Track >= len(open) || !open[visit.Track] {
			visit.Track = max(slices.Index(open, true), 0)
		}
		if i < t.Last() && call.LineTrack != 0 {
			visit.Choice = uint8(max(slices.Index(t.Service.AllTracks(i), call.LineTrack), 0))
		}
		trip.Path[i] = visit
	}
	return trip
}

// Trips states each train for the solver.
func Trips(m *railway.Model, trains []Train) []model.Trip {
	trips := make([]model.Trip, len(trains))
	for i := range trains {
		trips[i] = trains[i].Trip(m)
	}
	return trips
}

// CallsOf is the inverse of [Train.Trip]. It gives times on the train's own day.
func CallsOf(service *railway.Service, path model.Path, shift plan.Time) []Call {
	calls := make([]Call, len(path))
	for i, visit := range path {
		kind := Pass
		if service.Calls[i].Stop || i == len(path)-1 {
			kind = Stop
		} else if visit.Stands {
			kind = Hold
		}
		calls[i] = Call{
			Station:   service.Railway().Stations[service.Calls[i].Station].ID,
			Kind:      kind,
			Arrival:   plan.Time(visit.Arrive) - shift,
			Departure: plan.Time(visit.Depart) - shift,
			Track:     visit.Track + 1,
		}
		if i < len(path)-1 && (service.HasChoice(i) || visit.Choice > 0) {
			calls[i].LineTrack = service.AllTracks(i)[visit.Choice]
		}
	}
	return calls
}

// LostS is how much longer the train takes than it would on an empty line, with its allowance.
func (t *Train) LostS() int {
	ideal := t.Service.Railway().Model().Service(t.Service, railway.WithAllowance).Unhindered(0)
	return max(int(t.Calls[t.Last()].Arrival-t.Calls[0].Departure)-ideal[t.Last()].Arrive, 0)
}
