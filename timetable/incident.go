package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/plan"
)

// An Incident is disruptions that became known together. Its times are exact: 00:10 is never 24:10.
type Incident struct {
	Disruptions []Disruption
	// Now lets off a train that was already in a closure, and Day is that of Now in a timetable of a week.
	Now plan.Time
	Day plan.Day
}

// Under returns the timetable with more disruptions and no train moved, so that [Check], [Insert],
// the replay and the graph heed them. now and day are as in [RescheduleOptions]. The warnings name
// times that could be read two ways, and disruptions that touch no train.
func (t *Timetable) Under(
	disruptions []Disruption, now *plan.Time, day plan.Day,
) (under *Timetable, warnings []string, err error) {
	resolved, err := t.resolve()
	if err != nil || len(disruptions) == 0 {
		return t, nil, err
	}
	if days := t.Days(); len(days) == 1 {
		day = cmp.Or(day, days[0])
	}
	if err := cmp.Or(resolved.CheckDay(day), checkNotNil(disruptions)); err != nil {
		return nil, nil, err
	}
	incident, warnings, err := resolved.SeenFrom(day).Admit(rowsOf(disruptions), now)
	if err != nil {
		return nil, nil, err
	}
	with := *t
	with.Incidents = append(slices.Clone(t.Incidents), incidentOf(incident))
	return &with, warnings, nil
}
