package timetable

import (
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
)

// Progress is how a search stands.
type Progress struct {
	// Best is the weight of the trains kept, or the weighted seconds of lateness.
	// Bound is a value that no timetable can beat.
	Best, Bound int64
}

func checkTimeLimit(limit time.Duration) error {
	if limit < 0 {
		return railway.InputError("the time limit %v is negative; give one such as 30s, or none", limit)
	}
	return nil
}

func reportTo(progress func(Progress)) func(best, bound int64) {
	if progress == nil {
		return nil
	}
	return func(best, bound int64) { progress(Progress{best, bound}) }
}

// resolve validates the timetable and its plan.
func (t *Timetable) resolve() (*trains.Timetable, error) { return trains.Of(t.source()) }

func (t *Timetable) source() *trains.Source {
	if t == nil {
		return nil
	}
	source := &trains.Source{
		Plan:        t.Plan,
		Rescheduled: t.Rescheduled,
		Trains:      givenOf(t.Trains),
		OtherDays:   givenOf(t.OtherDays),
		Neighbours:  givenOf(t.Neighbours),
	}
	for _, e := range t.Exceptions {
		source.Exceptions = append(source.Exceptions, trains.Exception{
			Dates: e.Dates, Without: e.Without, With: givenOf(e.With),
		})
	}
	for _, incident := range t.Incidents {
		source.Incidents = append(source.Incidents, trains.Incident{
			Disruptions: rowsOf(incident.Disruptions), Now: incident.Now, Day: incident.Day,
		})
	}
	return source
}

// timetableOf is the reverse of [Timetable.source].
func timetableOf(source *trains.Source) *Timetable {
	t := &Timetable{Plan: source.Plan, Rescheduled: source.Rescheduled, Exceptions: exceptionsOf(source.Exceptions)}
	for i := range source.Trains {
		t.Trains = append(t.Trains, trainOf(&source.Trains[i]))
	}
	for i := range source.OtherDays {
		t.OtherDays = append(t.OtherDays, trainOf(&source.OtherDays[i]))
	}
	for _, incident := range source.Incidents {
		t.Incidents = append(t.Incidents, incidentOf(incident))
	}
	return t
}

func incidentOf(incident trains.Incident) Incident {
	return Incident{Disruptions: disruptionsOf(incident.Disruptions), Now: incident.Now, Day: incident.Day}
}

func givenOf(list []Train) []trains.Given {
	given := make([]trains.Given, len(list))
	for n, train := range list {
		given[n] = trains.Given{
			Number:         train.Number,
			Pattern:        train.Pattern,
			Type:           train.Type,
			Vehicle:        train.Vehicle,
			Direction:      train.Direction,
			Day:            train.Day,
			DayOffset:      train.DayOffset,
			PlannedVehicle: train.PlannedVehicle,
			Empty:          train.Empty,
			Calls:          make([]trains.Call, len(train.Calls)),
		}
		for i, c := range train.Calls {
			given[n].Calls[i] = trains.Call{
				Station:          c.Station,
				Kind:             trains.Kind(c.Kind),
				Arrival:          c.Arrival,
				Departure:        c.Departure,
				Track:            c.Track,
				LineTrack:        c.LineTrack,
				PlannedArrival:   c.PlannedArrival,
				PlannedDeparture: c.PlannedDeparture,
				PlannedTrack:     c.PlannedTrack,
				PlannedLineTrack: c.PlannedLineTrack,
			}
		}
	}
	return given
}

func trainOf(given *trains.Given) Train {
	return Train{
		Number:         given.Number,
		Pattern:        given.Pattern,
		Type:           given.Type,
		Vehicle:        given.Vehicle,
		Direction:      given.Direction,
		Day:            given.Day,
		DayOffset:      given.DayOffset,
		PlannedVehicle: given.PlannedVehicle,
		Empty:          given.Empty,
		Calls:          callsOf(given.Calls),
	}
}

func callsOf(given []trains.Call) []Call {
	calls := make([]Call, len(given))
	for i, c := range given {
		calls[i] = Call{
			Station:          c.Station,
			Kind:             CallKind(c.Kind),
			Arrival:          c.Arrival,
			Departure:        c.Departure,
			Track:            c.Track,
			LineTrack:        c.LineTrack,
			PlannedArrival:   c.PlannedArrival,
			PlannedDeparture: c.PlannedDeparture,
			PlannedTrack:     c.PlannedTrack,
			PlannedLineTrack: c.PlannedLineTrack,
		}
	}
	return calls
}
