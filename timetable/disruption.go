package timetable

import (
	"reflect"
	"time"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Disruption is a [Delay], [Closure], [Slow], [TrackClosure] or [Cancel], or a report of how a
// train runs: an [Actual], a [Forecast] or a [Skip].
//
// A time before 24:00 means the small hours of the next day, where only those fall among the trains.
//
// Those that name a train have two more fields, which are mostly 0. Visit says which of the train's visits to the
// station is meant, from 1. With 0 it is a stop rather than a pass, and the first that the train has yet to leave.
// DayOffset names the train of another day, as in [Train]: -1 is last night's. Its times are those of its own day.
type Disruption interface {
	row() trains.Disruption
}

// Delay makes a train leave a station at least By after its planned departure.
type Delay struct {
	Train, Station   string
	By               time.Duration
	Visit, DayOffset int
}

// Closure keeps trains off the line between two stations, except those already there.
// With a Direction it closes only that track of a double line, and trains may take the other if the section is
// reversible.
type Closure struct {
	Station, ToStation string
	Direction          plan.Direction
	During             plan.Window
}

// Slow limits the speed of trains that enter the line between two stations, in one Direction or both.
type Slow struct {
	Station, ToStation string
	Direction          plan.Direction
	During             plan.Window
	SpeedKmh           float64
}

// TrackClosure takes a station track out of use. A train that is already on it may stay.
type TrackClosure struct {
	Station string
	Track   int
	During  plan.Window
}

// Cancel stops a train from running or, with a Station, ends it there.
type Cancel struct {
	Train, Station   string
	Visit, DayOffset int
}

// Actual is when a train left a station, or reached its terminus. It replaces what the timetable has for the past.
type Actual struct {
	Train, Station   string
	Departure        plan.Time
	Visit, DayOffset int
}

// Forecast is when a train will reach and leave a station at the earliest, even if by the timetable it has
// gone. A time before now counts as actual, and 0 says nothing.
type Forecast struct {
	Train, Station     string
	Arrival, Departure plan.Time
	Visit, DayOffset   int
}

// Skip makes a train run through one of its stops. Without its first or last stop, it starts or ends at the next.
type Skip struct {
	Train, Station   string
	Visit, DayOffset int
}

func (d Actual) row() trains.Disruption {
	return trains.Disruption{
		Kind: trains.Actual, Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset,
		Times: [2]plan.Time{0, d.Departure},
	}
}

func (d Forecast) row() trains.Disruption {
	return trains.Disruption{
		Kind: trains.Forecast, Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset,
		Times: [2]plan.Time{d.Arrival, d.Departure},
	}
}

func (d Skip) row() trains.Disruption {
	return trains.Disruption{
		Kind: trains.Skip, Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset,
	}
}

func (d Delay) row() trains.Disruption {
	return trains.Disruption{
		Kind: trains.Delay, Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset, By: d.By,
	}
}

func (d Closure) row() trains.Disruption {
	return trains.Disruption{
		Kind:      trains.Closure,
		Station:   d.Station,
		ToStation: d.ToStation,
		Direction: d.Direction,
		During:    d.During,
	}
}

func (d Slow) row() trains.Disruption {
	return trains.Disruption{
		Kind:      trains.Slow,
		Station:   d.Station,
		ToStation: d.ToStation,
		Direction: d.Direction,
		During:    d.During,
		SpeedKmh:  d.SpeedKmh,
	}
}

func (d TrackClosure) row() trains.Disruption {
	return trains.Disruption{Kind: trains.TrackClosure, Station: d.Station, Track: d.Track, During: d.During}
}

func (d Cancel) row() trains.Disruption {
	return trains.Disruption{
		Kind: trains.Cancel, Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset,
	}
}

func disruptionsOf(rows []trains.Disruption) (list []Disruption) {
	for _, row := range rows {
		list = append(list, disruptionOf(row))
	}
	return list
}

func disruptionOf(row trains.Disruption) Disruption {
	switch row.Kind {
	case trains.Delay:
		return Delay{row.Train, row.Station, row.By, row.Visit, row.DayOffset}
	case trains.Closure:
		return Closure{row.Station, row.ToStation, row.Direction, row.During}
	case trains.Slow:
		return Slow{row.Station, row.ToStation, row.Direction, row.During, row.SpeedKmh}
	case trains.TrackClosure:
		return TrackClosure{row.Station, row.Track, row.During}
	case trains.Actual:
		return Actual{row.Train, row.Station, row.Times[1], row.Visit, row.DayOffset}
	case trains.Forecast:
		return Forecast{row.Train, row.Station, row.Times[0], row.Times[1], row.Visit, row.DayOffset}
	case trains.Skip:
		return Skip{row.Train, row.Station, row.Visit, row.DayOffset}
	default:
		return Cancel{row.Train, row.Station, row.Visit, row.DayOffset}
	}
}

// isNil also spots a nil pointer to one of the kinds, which has their method too.
func isNil(d Disruption) bool {
	value := reflect.ValueOf(d)
	return !value.IsValid() || (value.Kind() == reflect.Pointer && value.IsNil())
}

func rowsOf(disruptions []Disruption) (rows []trains.Disruption) {
	for _, d := range disruptions {
		if !isNil(d) {
			rows = append(rows, d.row())
		}
	}
	return rows
}
