package timetable

import (
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/plan"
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

func newControl(seed uint64, limit time.Duration, progress func(Progress)) solver.Control {
	control := solver.Control{Seed: seed}
	if limit > 0 {
		control.Deadline = time.Now().Add(limit)
	}
	if progress != nil {
		control.Report = func(best, bound int64) { progress(Progress{best, bound}) }
	}
	return control
}

// path states a train's running calls for the solver, on the clock that all days share.
// A track that the train may not use becomes the first that it may.
func (r *resolved) path(line *railway.Line) solver.Path {
	path := make(solver.Path, len(r.running))
	for i, call := range r.running {
		station := &line.Stations[r.service.Calls[i].Station]
		if !station.Open(call.Track, r.Direction) {
			call.Track = append(station.TracksFor(r.Direction), 1)[0]
		}
		path[i] = solver.Visit{Arrive: r.arrival(i), Depart: r.departure(i), Track: call.Track - 1, Stands: r.stands[i]}
	}
	return path
}

// callsOf is the inverse of [resolved.path].
func callsOf(line *railway.Line, service *railway.Service, path solver.Path, shift int) []Call {
	calls := make([]Call, len(path))
	for i, visit := range path {
		kind := Pass
		if service.Calls[i].Stop || i == len(path)-1 {
			kind = Stop
		} else if visit.Stands {
			kind = Hold
		}
		calls[i] = Call{
			Station: line.Stations[service.Calls[i].Station].ID, Kind: kind,
			Arrival: plan.Time(visit.Arrive - shift), Departure: plan.Time(visit.Depart - shift), Track: visit.Track + 1,
		}
	}
	return calls
}

// shiftFrom is the time from the start of one day to that of another, the short way round the week.
func shiftFrom(day, to plan.Day) int {
	return (int(to-day)+10)%7*daySeconds - 3*daySeconds
}

// errDisagrees is the error for a result that fails its own check. It means a fault in the solver.
func errDisagrees(conflict Conflict) error {
	return fmt.Errorf("railtime made a timetable that fails its own check (%v); please report this with the plan", conflict)
}
