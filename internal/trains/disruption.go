package trains

import (
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Disruption is one row of a disruptions table.
type Disruption struct {
	Kind                      DisruptionKind
	Train, Station, ToStation string
	Direction                 plan.Direction
	Track                     int
	By                        time.Duration
	During                    plan.Window
	SpeedKmh                  float64
	// Times are the arrival and departure of a report, or 0 where it gives none.
	Times [2]plan.Time
	// Visit is which of the train's visits to the station is meant, from 1, or 0 if that is not said.
	Visit int
	// DayOffset is that of the train.
	DayOffset int
}

// A DisruptionKind is the first column of that table.
type DisruptionKind string

// The kinds of disruption.
const (
	Delay        DisruptionKind = "delay"
	Closure      DisruptionKind = "closure"
	Slow         DisruptionKind = "slow"
	TrackClosure DisruptionKind = "track"
	Cancel       DisruptionKind = "cancel"
	Actual       DisruptionKind = "actual"
	Forecast     DisruptionKind = "forecast"
	Skip         DisruptionKind = "skip"
)

// LongestDelay is the limit on a delay.
const LongestDelay = 7 * 24 * time.Hour

// Seconds rounds up, so that a delay is never cut short.
func Seconds(d time.Duration) int { return int((d + time.Second - 1) / time.Second) }

// OfTrain reports whether the disruption names a train, rather than a place and a span of time.
func (d Disruption) OfTrain() bool {
	return d.Kind != Closure && d.Kind != Slow && d.Kind != TrackClosure
}

// IsReport is true of those that say how a train runs, whatever the timetable had.
func (d Disruption) IsReport() bool { return d.Kind == Actual || d.Kind == Forecast || d.Kind == Skip }

// String names the disruption as an error or a warning does.
func (d Disruption) String() string {
	switch d.Kind {
	case Delay:
		return fmt.Sprintf("delay of %s at %s", d.Train, d.Station)
	case Closure:
		return fmt.Sprintf("closure of %s-%s", d.Station, d.ToStation)
	case Slow:
		return fmt.Sprintf("slow zone on %s-%s", d.Station, d.ToStation)
	case TrackClosure:
		return fmt.Sprintf("closure of track %d at %s", d.Track, d.Station)
	case Actual, Forecast:
		return fmt.Sprintf("%s time of %s at %s", d.Kind, d.Train, d.Station)
	case Skip:
		return fmt.Sprintf("skipped stop of %s at %s", d.Train, d.Station)
	default:
		return "cancellation of " + d.Train
	}
}

// Sentence says all of it.
func (d Disruption) Sentence(p words.Printer) string {
	d.Train = p.DaysOn(d.DayOffset, d.Train)
	d.Station = p.OnVisit(d.Visit, d.Station)
	place := d.Station + "-" + d.ToStation
	if len(d.Direction.Each()) == 1 {
		place = p.F("%s going %s", place, p.T(string(d.Direction)))
	}
	switch {
	case d.Kind == Delay:
		return p.F("%s leaves %s %s late", d.Train, d.Station, p.Span(Seconds(d.By)))
	case d.Kind == Closure:
		return p.F("%s is closed in %v", place, d.During)
	case d.Kind == Slow:
		return p.F("%s is limited to %v km/h in %v", place, d.SpeedKmh, d.During)
	case d.Kind == TrackClosure:
		return p.F("track %d of %s is closed in %v", d.Track, d.Station, d.During)
	case d.Kind == Actual:
		return p.F("%s left %s at %v", d.Train, d.Station, d.Times[1])
	case d.Kind == Forecast:
		return p.F("%s is expected at %s at %v", d.Train, d.Station, max(d.Times[0], d.Times[1]))
	case d.Kind == Skip:
		return p.F("%s does not stop at %s", d.Train, d.Station)
	case d.Station != "":
		return p.F("%s ends at %s", d.Train, d.Station)
	}
	return p.F("%s is cancelled", d.Train)
}

// Words writes seconds as a dispatcher says them.
func Words(seconds int) string { return words.Printer{}.Span(seconds) }
