package timetable

import (
	"reflect"
	"time"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Disruption is a [Delay], [Closure], [Slow], [TrackClosure] or [Cancel].
//
// A time before 24:00 means the small hours of the next day, where only those fall among the trains.
type Disruption interface {
	row() trains.Disruption
}

// Delay makes a train leave a station at least By after its planned departure.
type Delay struct {
	Train, Station string
	By             time.Duration
}

// Closure keeps trains off the line between two stations, except those already there.
// With a Direction it closes only that track of a double line; no train is sent over the other.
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
	Train, Station string
}

func (d Delay) row() trains.Disruption {
	return trains.Disruption{Kind: trains.Delay, Train: d.Train, Station: d.Station, By: d.By}
}

func (d Closure) row() trains.Disruption {
	return trains.Disruption{Kind: trains.Closure, Station: d.Station, ToStation: d.ToStation, Direction: d.Direction, During: d.During}
}

func (d Slow) row() trains.Disruption {
	return trains.Disruption{Kind: trains.Slow, Station: d.Station, ToStation: d.ToStation, Direction: d.Direction, During: d.During, SpeedKmh: d.SpeedKmh}
}

func (d TrackClosure) row() trains.Disruption {
	return trains.Disruption{Kind: trains.TrackClosure, Station: d.Station, Track: d.Track, During: d.During}
}

func (d Cancel) row() trains.Disruption {
	return trains.Disruption{Kind: trains.Cancel, Train: d.Train, Station: d.Station}
}

func disruptionOf(row trains.Disruption) Disruption {
	switch row.Kind {
	case trains.Delay:
		return Delay{row.Train, row.Station, row.By}
	case trains.Closure:
		return Closure{row.Station, row.ToStation, row.Direction, row.During}
	case trains.Slow:
		return Slow{row.Station, row.ToStation, row.Direction, row.During, row.SpeedKmh}
	case trains.TrackClosure:
		return TrackClosure{row.Station, row.Track, row.During}
	default:
		return Cancel{row.Train, row.Station}
	}
}

// isNil also spots a nil pointer to one of the kinds, which has their method too.
func isNil(d Disruption) bool {
	value := reflect.ValueOf(d)
	return !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil()
}

func rowsOf(disruptions []Disruption) (rows []trains.Disruption) {
	for _, d := range disruptions {
		if !isNil(d) {
			rows = append(rows, d.row())
		}
	}
	return rows
}
