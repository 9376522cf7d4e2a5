package timetable

import (
	"fmt"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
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
	// Visit is which of the train's visits to the station it is, from 1, if it makes several.
	Visit int `json:"visit,omitempty"`
}

// String says it in one line.
func (m MissedConnection) String() string {
	train := railway.OnDay(m.Day, m.Train)
	station := words.Printer{}.OnVisit(m.Visit, m.Station)
	return fmt.Sprintf("%s reaches %s at %v, with no connection to %s", train, station, m.Arrival, m.Pattern)
}

func missedOf(list []trains.Transfer) (missed []MissedConnection) {
	for _, in := range list {
		missed = append(missed, MissedConnection{
			Train: in.Train.Number, Day: in.Train.Day, Station: in.Station, Visit: in.Train.Visit(in.Call),
			Arrival: in.Train.GivenCall(in.Call).Arrival, Pattern: in.ToPattern,
		})
	}
	return missed
}
