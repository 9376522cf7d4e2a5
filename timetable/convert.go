package timetable

import (
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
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

func newControl(seed uint64, limit time.Duration, progress func(Progress)) model.Control {
	control := model.Control{Seed: seed}
	if limit > 0 {
		control.Deadline = time.Now().Add(limit)
	}
	if progress != nil {
		control.Report = func(best, bound int64) { progress(Progress{best, bound}) }
	}
	return control
}

// errDisagrees is the error for a result that fails its own check. It means a fault in the solver.
func errDisagrees(conflict Conflict) error {
	return fmt.Errorf("railtime made a timetable that fails its own check (%v); please report this with the plan",
		conflict)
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
		Neighbours:  givenOf(t.Neighbours),
	}
	for _, incident := range t.Incidents {
		source.Incidents = append(source.Incidents, trains.Incident{
			Disruptions: rowsOf(incident.Disruptions), Now: incident.Now, Day: incident.Day,
		})
	}
	return source
}

// on resolves the timetable on a railway that is already made.
func (t *Timetable) on(rail *railway.Network) (*trains.Timetable, error) {
	return trains.On(rail, *t.source())
}

func givenOf(list []Train) []trains.Given {
	given := make([]trains.Given, len(list))
	for n, train := range list {
		given[n] = trains.Given{
			Number:    train.Number,
			Pattern:   train.Pattern,
			Type:      train.Type,
			Vehicle:   train.Vehicle,
			Direction: train.Direction,
			Day:       train.Day,
			Calls:     make([]trains.Call, len(train.Calls)),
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
			}
		}
	}
	return given
}

func trainOf(given *trains.Given) Train {
	return Train{
		Number:    given.Number,
		Pattern:   given.Pattern,
		Type:      given.Type,
		Vehicle:   given.Vehicle,
		Direction: given.Direction,
		Day:       given.Day,
		Calls:     callsOf(given.Calls),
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
		}
	}
	return calls
}
