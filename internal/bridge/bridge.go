// Package bridge turns a public timetable into the resolved one of package trains, for the packages that
// are built on package timetable. A method there would do the same, but would be promised to every program
// for ever. Package timetable has its own copy of the conversion, and a test holds the two equal.
package bridge

import (
	"reflect"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Resolve validates a timetable and its plan, and resolves them. Faults come as plan.InputErrors.
func Resolve(t *timetable.Timetable) (*trains.Timetable, error) { return trains.Of(SourceOf(t)) }

// SourceOf returns nil for a timetable that is nil.
func SourceOf(t *timetable.Timetable) *trains.Source {
	if t == nil {
		return nil
	}
	source := &trains.Source{
		Plan: t.Plan, Rescheduled: t.Rescheduled,
		Trains: givenOf(t.Trains), OtherDays: givenOf(t.OtherDays), Neighbours: givenOf(t.Neighbours),
	}
	for _, e := range t.Exceptions {
		source.Exceptions = append(source.Exceptions, trains.Exception{
			Dates: e.Dates, Without: e.Without, With: givenOf(e.With),
		})
	}
	for _, incident := range t.Incidents {
		own := trains.Incident{Now: incident.Now, Day: incident.Day}
		for _, disruption := range incident.Disruptions {
			if row, known := rowOf(disruption); known {
				own.Disruptions = append(own.Disruptions, row)
			}
		}
		source.Incidents = append(source.Incidents, own)
	}
	return source
}

func givenOf(list []timetable.Train) []trains.Given {
	given := make([]trains.Given, len(list))
	for n, train := range list {
		calls := make([]trains.Call, len(train.Calls))
		for i, c := range train.Calls {
			calls[i] = trains.Call{
				Station: c.Station, Kind: trains.Kind(c.Kind), Arrival: c.Arrival, Departure: c.Departure,
				Track: c.Track, LineTrack: c.LineTrack,
				PlannedArrival: c.PlannedArrival, PlannedDeparture: c.PlannedDeparture,
				PlannedTrack:     c.PlannedTrack,
				PlannedLineTrack: c.PlannedLineTrack,
			}
		}
		given[n] = trains.Given{
			Number: train.Number, Pattern: train.Pattern, Type: train.Type, Vehicle: train.Vehicle,
			Direction: train.Direction, Day: train.Day, Calls: calls,
			DayOffset: train.DayOffset, PlannedVehicle: train.PlannedVehicle, Empty: train.Empty,
		}
	}
	return given
}

// TimetableOf is the way back, for a timetable that has not been rescheduled.
func TimetableOf(source *trains.Source) *timetable.Timetable {
	trainsOf := func(given []trains.Given) (list []timetable.Train) {
		for i := range given {
			list = append(list, TrainOf(&given[i]))
		}
		return list
	}
	t := &timetable.Timetable{Plan: source.Plan, Trains: trainsOf(source.Trains)}
	for _, e := range source.Exceptions {
		t.Exceptions = append(t.Exceptions, timetable.Exception{
			Dates: e.Dates, Without: e.Without, With: trainsOf(e.With),
		})
	}
	return t
}

// TrainOf is the way back, for one train.
func TrainOf(given *trains.Given) timetable.Train {
	train := timetable.Train{
		Number: given.Number, Pattern: given.Pattern, Type: given.Type, Vehicle: given.Vehicle,
		Direction: given.Direction, Day: given.Day, DayOffset: given.DayOffset, PlannedVehicle: given.PlannedVehicle,
		Empty: given.Empty,
	}
	for _, c := range given.Calls {
		train.Calls = append(train.Calls, timetable.Call{
			Station: c.Station, Kind: timetable.CallKind(c.Kind), Arrival: c.Arrival, Departure: c.Departure,
			Track: c.Track, LineTrack: c.LineTrack,
			PlannedArrival: c.PlannedArrival, PlannedDeparture: c.PlannedDeparture,
			PlannedTrack: c.PlannedTrack, PlannedLineTrack: c.PlannedLineTrack,
		})
	}
	return train
}

// rowOf also takes a pointer to one of the kinds of disruption, which is a disruption too.
func rowOf(disruption timetable.Disruption) (row trains.Disruption, known bool) {
	value := reflect.Indirect(reflect.ValueOf(disruption))
	if !value.IsValid() {
		return row, false
	}
	switch d := value.Interface().(type) {
	case timetable.Delay:
		row = trains.Disruption{Kind: trains.Delay, Train: d.Train, Station: d.Station, By: d.By}
	case timetable.Cancel:
		row = trains.Disruption{Kind: trains.Cancel, Train: d.Train, Station: d.Station}
	case timetable.Skip:
		row = trains.Disruption{Kind: trains.Skip, Train: d.Train, Station: d.Station}
	case timetable.Actual:
		row = trains.Disruption{Kind: trains.Actual, Train: d.Train, Station: d.Station}
		row.Times = [2]plan.Time{0, d.Departure}
	case timetable.Forecast:
		row = trains.Disruption{Kind: trains.Forecast, Train: d.Train, Station: d.Station}
		row.Times = [2]plan.Time{d.Arrival, d.Departure}
	case timetable.TrackClosure:
		row = trains.Disruption{Kind: trains.TrackClosure, Station: d.Station, Track: d.Track, During: d.During}
	case timetable.Closure:
		row = trains.Disruption{
			Kind: trains.Closure, Station: d.Station, ToStation: d.ToStation, Direction: d.Direction, During: d.During,
		}
	case timetable.Slow:
		row = trains.Disruption{
			Kind: trains.Slow, Station: d.Station, ToStation: d.ToStation, Direction: d.Direction, During: d.During,
			SpeedKmh: d.SpeedKmh,
		}
	default:
		return row, false
	}
	if row.OfTrain() { // every kind that names a train has these two fields
		row.Visit = int(value.FieldByName("Visit").Int())
		row.DayOffset = int(value.FieldByName("DayOffset").Int())
	}
	return row, true
}
