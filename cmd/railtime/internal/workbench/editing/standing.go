package editing

import (
	"slices"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// StillHolding lists the disruptions that a timetable remembers and that are not over, to be given again with the next.
func StillHolding(t *timetable.Timetable, day plan.Day, now plan.Time) (holding []timetable.Disruption) {
	toLeave := func(number string, dayOffset int, station string, visit int) bool {
		train := t.Train(number, day)
		for i, other := range t.OtherDays {
			if train != nil && other.Number == train.Number && other.DayOffset == dayOffset {
				train = &t.OtherDays[i]
			}
		}
		if train == nil {
			return false
		}
		visits := slices.DeleteFunc(slices.Clone(train.Calls), func(c timetable.Call) bool {
			return c.Station != station
		})
		if visit > 0 && visit <= len(visits) {
			visits = visits[visit-1 : visit]
		}
		return slices.ContainsFunc(visits, func(c timetable.Call) bool {
			return c.Kind != timetable.Cancelled && c.Departure+plan.Time(dayOffset)*trains.Day >= now
		})
	}
	for _, incident := range t.Incidents {
		for _, disruption := range incident.Disruptions {
			holds := false
			switch d := disruption.(type) {
			case timetable.Delay:
				holds = toLeave(d.Train, d.DayOffset, d.Station, d.Visit)
			case timetable.Forecast:
				holds = toLeave(d.Train, d.DayOffset, d.Station, d.Visit)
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

// EndedAt returns a closure or a slow zone with another end. It returns nil for any other disruption.
func EndedAt(disruption timetable.Disruption, end plan.Time) timetable.Disruption {
	switch d := disruption.(type) {
	case timetable.Closure:
		d.During.End = end
		return d
	case timetable.Slow:
		d.During.End = end
		return d
	case timetable.TrackClosure:
		d.During.End = end
		return d
	}
	return nil
}

// Replaces reports whether a new word on when a train leaves a station takes the place of an older one.
// The delay may have become shorter.
func Replaces(newer, older timetable.Disruption) bool {
	call, isOfCall := callOf(newer)
	olderCall, _ := callOf(older)
	return isOfCall && call == olderCall
}

// callOf returns the train and the call of a disruption, as a skipped stop has just those.
func callOf(disruption timetable.Disruption) (call timetable.Skip, isOfCall bool) {
	switch d := disruption.(type) {
	case timetable.Delay:
		return timetable.Skip{Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset}, true
	case timetable.Forecast:
		return timetable.Skip{Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset}, true
	case timetable.Actual:
		return timetable.Skip{Train: d.Train, Station: d.Station, Visit: d.Visit, DayOffset: d.DayOffset}, true
	}
	return call, false
}
