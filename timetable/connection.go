package timetable

import (
	"fmt"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A MissedConnection is a train that no train of another pattern leaves in time to meet.
type MissedConnection struct {
	Train   string    `json:"train"`
	Day     plan.Day  `json:"day,omitempty"`
	Station string    `json:"station"`
	Arrival plan.Time `json:"arrival"`
	Pattern string    `json:"pattern"` // that it should connect to
}

// String says it in one line.
func (m MissedConnection) String() string {
	return fmt.Sprintf("%s reaches %s at %v, with no connection to %s", railway.OnDay(m.Day, m.Train), m.Station,
		m.Arrival, m.Pattern)
}

func missedBy(t trains.Transfer) MissedConnection {
	return MissedConnection{t.Train.Number, t.Train.Day, t.Station, t.Train.GivenCall(t.Call).Arrival, t.ToPattern}
}

func unmade(t *trains.Timetable) (made int, missed []trains.Transfer) {
	for in, onward := range t.Connections {
		if onward != nil {
			made++
		} else {
			missed = append(missed, in)
		}
	}
	return made, missed
}

func connections(t *trains.Timetable) (made int, missed []MissedConnection) {
	made, list := unmade(t)
	for _, in := range list {
		missed = append(missed, missedBy(in))
	}
	return made, missed
}
