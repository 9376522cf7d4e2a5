// Package replay shows whether a timetable can be worked with routes, track circuits, tokens and signals.
//
// [Run] gives each station a standard layout, asks for each route as the timetable needs it, and
// drives each train under the aspects that it sees. Trains keep the timetable's order and tracks:
// it is a test of the timetable, not a dispatcher. docs/reference/stations.md describes the layouts.
package replay

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/simulate"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Options steer [Run].
type Options struct {
	// Disruptions are known from the start of the day, and add to the timetable's Incidents.
	Disruptions []timetable.Disruption
	Failures    []Failure
	// Tolerance is how late a train may reach its terminus. Nil is a minute.
	Tolerance *time.Duration
	// Language is that of the causes: English or Thai.
	Language language.Tag
}

// A Failure is a track circuit, such as 9T, that cannot prove itself clear. A zero window is all day.
type Failure struct {
	Station, Circuit string
	During           plan.Window
}

// A Report sets what happened against the timetable.
type Report struct {
	// Workable is true if every train reached its terminus within the tolerance.
	Workable bool `json:"workable"`
	// Trains are the timetable's own, and any of another day that they made late.
	Trains []Train `json:"trains"`
	Stops  []Stop  `json:"unplanned_stops"`
	// ShortGaps are those of the plan that are less than the layouts need.
	ShortGaps []Gap `json:"short_gaps"`
	// Shortened names the sections that are too short for the standard layouts, whose circuits have shrunk to fit.
	Shortened []string `json:"shortened,omitempty"`
}

// A Train is one train as it ran.
type Train struct {
	Train string `json:"train"`
	// LateS is at its terminus. TooLate is true if that is beyond the tolerance.
	LateS   int  `json:"late_s"`
	TooLate bool `json:"too_late"`
	// Stuck is true if it never got there. Calls then holds only those that it left.
	Stuck bool   `json:"stuck"`
	Calls []Call `json:"calls"`
	// Cause says where it lost the most time, if it is late or stuck.
	Cause string `json:"cause,omitempty"`
}

// A Call is a train at a station, as planned and as it happened.
type Call struct {
	Station          string    `json:"station"`
	PlannedArrival   plan.Time `json:"planned_arrival"`
	Arrival          plan.Time `json:"arrival"`
	PlannedDeparture plan.Time `json:"planned_departure"`
	Departure        plan.Time `json:"departure"`
}

// A Stop is a train standing at a signal when the timetable has it moving.
type Stop struct {
	Train   string    `json:"train"`
	Time    plan.Time `json:"time"`
	Seconds int       `json:"seconds"`
	Stuck   bool      `json:"stuck"`
	// It waited at Signal for Route of Station.
	Station string `json:"station"`
	Signal  string `json:"signal"`
	Route   string `json:"route"`
	// Cause names the circuit, token or closure that kept the route from it, and Other the train that had that.
	Cause string `json:"cause"`
	Other string `json:"other,omitempty"`
}

// String says the stop in one line.
func (s Stop) String() string {
	length := fmt.Sprintf("stands %d s", s.Seconds)
	if s.Stuck {
		length = "is stuck"
	}
	return fmt.Sprintf("%v %s %s at %s of %s for the route %q: %s", s.Time, s.Train, length, s.Signal, s.Station, s.Route, s.Cause)
}

// Run replays a timetable. Bad options give [plan.InputErrors].
func Run(ctx context.Context, t *timetable.Timetable, options Options) (*Report, error) {
	tolerance := time.Minute
	if options.Tolerance != nil {
		if tolerance = *options.Tolerance; tolerance < 0 {
			return nil, railway.InputError("the tolerance %v is negative; give one such as 60s", tolerance)
		}
	}
	t, _, err := t.Under(options.Disruptions, new(plan.Time(0)), 0)
	if err != nil {
		return nil, err
	}
	input := simulate.Input{}
	input.Timetable, err = bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	for _, failure := range options.Failures {
		input.Failures = append(input.Failures, simulate.Failure(failure))
	}
	result, err := simulate.Run(guard.Context(ctx), input)
	if err != nil {
		return nil, err
	}
	report := &Report{Workable: true, Trains: []Train{}, Stops: []Stop{}, ShortGaps: shortGaps(result.Standard.Rail), Shortened: shortened(result.Standard)}
	for _, ran := range result.Trains {
		train := trainOf(ran)
		if train.LateS > 0 || train.Stuck {
			train.Cause = causeOf(words.In(options.Language), result, ran)
		}
		train.TooLate = time.Duration(train.LateS)*time.Second > tolerance
		if failed := train.TooLate || train.Stuck; failed || !ran.Visiting {
			report.Trains, report.Workable = append(report.Trains, train), report.Workable && !failed
		}
	}
	for _, stop := range result.Stops {
		report.Stops = append(report.Stops, stopOf(words.In(options.Language), result, stop))
	}
	return report, nil
}

func trainOf(ran *simulate.Train) Train {
	train := Train{Train: ran.Name(), Stuck: len(ran.Departures) < len(ran.Calls), Calls: []Call{}}
	for i, departure := range ran.Departures {
		call := ran.Calls[i]
		train.Calls = append(train.Calls, Call{call.Station, call.Arrival - ran.Shift, ran.Arrivals[i] - ran.Shift, call.Departure - ran.Shift, departure - ran.Shift})
	}
	if !train.Stuck {
		train.LateS = int(max(ran.Arrivals[ran.Last()]-ran.Calls[ran.Last()].Arrival, 0))
	}
	return train
}

func shortened(layout *interlocking.Standard) (names []string) {
	for i, section := range layout.Rail.Sections {
		link, _ := layout.Rail.Link(section.From, section.To)
		if layout.Ways[layout.Lanes(link)[0]].Shortened || layout.Ways[layout.Lanes(link.Reversed())[0]].Shortened {
			names = append(names, layout.Rail.Sections[i].Name)
		}
	}
	return names
}
