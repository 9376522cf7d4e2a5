package editing

import (
	"slices"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// StillHolding lists the disruptions that a timetable remembers and that are not over, to be given again with the next.
func StillHolding(t *timetable.Timetable, day plan.Day, now plan.Time) (holding []timetable.Disruption) {
	toLeave := func(number, station string) bool {
		train := t.Train(number, day)
		return train != nil &&
			slices.ContainsFunc(train.Running(), func(c timetable.Call) bool {
				return c.Station == station && c.Departure >= now
			})
	}
	for _, incident := range t.Incidents {
		for _, disruption := range incident.Disruptions {
			holds := false
			switch d := disruption.(type) {
			case timetable.Delay:
				holds = toLeave(d.Train, d.Station)
			case timetable.Forecast:
				holds = toLeave(d.Train, d.Station)
			case timetable.Closure:
				holds = d.During.End > now
			case timetable.Slow:
				holds = d.During.End > now
			case timetable.TrackClosure:
				holds = d.During.End > now
			}
			if holds && incident.Day == day {
				holding = append(holding, disruption)
			}
		}
	}
	return holding
}
