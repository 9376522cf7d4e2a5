package planning

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
	"github.com/railtime/railtime/internal/trains"
)

// Surroundings are what the rest of a period asks of one date. Its methods also take nil, for a timetable that has
// no dates.
type surroundings struct {
	// neighbours are the trains of other dates that stay as they are, on this date's clock.
	neighbours []trains.Train
	berths     []fleet.Berth
	vehicles   fleet.Week
	// numbered are trains whose numbers no new train may take.
	numbered []trains.Given
}

// trips states the neighbours for the solver. One that works stop is left out, since its own date must move it.
func (s *surroundings) trips(g *generation, closures []model.Closure, tracks []model.TrackClosure) []model.Trip {
	if s == nil {
		return nil
	}
	vacancies := finder.NewVacancies(g.model.Network, nil, 0)
	vacancies.Close(closures, tracks)
	var trips []model.Trip
	for i := range s.neighbours {
		trip := s.neighbours[i].Trip(g.model)
		s.leaveBerths(trip)
		if vacancies.Take(trip) {
			trips = append(trips, trip)
		}
	}
	return trips
}

// leaveBerths takes a night on a berth out of a trip. The berth's own closures keep other trains away.
func (s *surroundings) leaveBerths(trip model.Trip) {
	plain := withPlainEnds(slices.Clone(trip.Path), trip.Service)
	for _, end := range []int{0, len(plain) - 1} {
		if slices.ContainsFunc(s.berths, func(b fleet.Berth) bool {
			return b.Station == trip.Service.Calls[end].Station && b.Track == trip.Path[end].Track
		}) {
			trip.Path[end].Arrive = max(trip.Path[end].Arrive, plain[end].Arrive)
			trip.Path[end].Depart = min(trip.Path[end].Depart, plain[end].Depart)
		}
	}
}

// bind makes a demand leave the vehicles where the other dates need them.
func (s *surroundings) bind(demand *generate.Demand) {
	if s == nil || !demand.Fleet.Counted {
		return
	}
	demand.Fleet.Week = new(s.vehicles)
	demand.Fleet.Week.Berths = s.berths
	demand.TrackClosures = slices.Concat(demand.TrackClosures, closuresOf(s.berths))
}

func (s *surroundings) numbersInUse() []trains.Given {
	if s == nil {
		return nil
	}
	return s.numbered
}
