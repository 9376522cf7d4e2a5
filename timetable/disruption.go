package timetable

import (
	"io"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

// A Disruption is a [Delay], [Closure], [Slow], [TrackClosure] or [Cancel].
type Disruption interface {
	// apply checks the disruption and adds it to a problem.
	apply(*dispatch) error
	// named returns the earliest time that it names, if any.
	named(*dispatch) (int, bool)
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

// LoadDisruptions reads the disruptions at path, as [ReadDisruptions] does.
func LoadDisruptions(path string) ([]Disruption, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return readDisruptions(path, data)
}

// ReadDisruptions reads a table of disruptions from CSV or a workbook. Faults come as [plan.InputErrors].
func ReadDisruptions(r io.Reader) ([]Disruption, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return readDisruptions("disruptions", data)
}

var disruptionColumns = []string{"train", "station", "to_station", "direction", "track", "delay_s", "from", "until", "speed_kmh"}

func readDisruptions(name string, data []byte) ([]Disruption, error) {
	var problems table.Problems
	var list []Disruption
	if t := openTable(name, "disruptions", data, table.Schema{Required: []string{"kind"}, Optional: disruptionColumns}, &problems); t != nil {
		for _, row := range t.Rows {
			row.Need("kind")
			list = append(list, readDisruption(row))
		}
	}
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	return list, nil
}

func readDisruption(row table.Row) Disruption {
	kind := table.Choice(row, "kind", "delay", "closure", "slow", "track", "cancel")
	uses := func(optional string, needed ...string) {
		row.Need(needed...)
		for _, column := range disruptionColumns {
			if row.Has(column) && column != optional && !slices.Contains(needed, column) {
				row.Fail(column, "a %s takes no %s; empty the cell", kind, column)
			}
		}
	}
	train, station, to := trainNumber(row.Text("train")), row.Text("station"), row.Text("to_station")
	direction := table.Parse(row, "direction", plan.ParseDirection)
	during := plan.Window{Start: table.Parse(row, "from", plan.ParseTime), End: table.Parse(row, "until", plan.ParseTime)}
	if during.End < during.Start-daySeconds/2 {
		during.End += daySeconds
	}
	switch kind {
	case "delay":
		uses("", "train", "station", "delay_s")
		return Delay{train, station, time.Duration(row.Int("delay_s")) * time.Second}
	case "closure":
		uses("direction", "station", "to_station", "from", "until")
		return Closure{station, to, direction, during}
	case "slow":
		uses("direction", "station", "to_station", "from", "until", "speed_kmh")
		return Slow{station, to, direction, during, row.Float("speed_kmh")}
	case "track":
		uses("", "station", "track", "from", "until")
		return TrackClosure{station, row.Int("track"), during}
	case "cancel":
		uses("station", "train")
		return Cancel{train, station}
	}
	return nil
}
