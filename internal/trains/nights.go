package trains

import (
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Night is a vehicle that stays on a station track, from the last train of one day to the first of a later one.
type Night struct{ Last, First *Train }

// NightsBetween lists the nights that join some duties to each other.
func NightsBetween(duties [][]*Train) (nights []Night) {
	for _, before := range duties {
		last := before[len(before)-1]
		for _, after := range duties {
			if last.StaysOvernightFor(after[0]) {
				nights = append(nights, Night{last, after[0]})
			}
		}
	}
	return nights
}

// Nights marks the first and the last trains of duties whose vehicles need no siding before, or after.
type Nights struct{ StartsOnTrack, EndsOnTrack map[*Train]bool }

// NightsOf finds those of some duties, whose other days are the timetable's.
//
// A timetable that stands alone has no day before or after. There a vehicle is on its track from 00:00,
// or until every train is in.
func (t *Timetable) NightsOf(duties [][]*Train) Nights {
	nights := Nights{StartsOnTrack: map[*Train]bool{}, EndsOnTrack: map[*Train]bool{}}
	if duties == nil {
		return nights
	}
	var ends []Train
	var lastArrival plan.Time
	for _, duty := range duties {
		last := duty[len(duty)-1]
		ends = append(ends, *duty[0], *last)
		lastArrival = max(lastArrival, last.Calls[last.Last()].Arrival)
	}
	others := slices.Concat(t.Trains, t.Around(Hours(ends)))
	standsAlone := t.Railway.Settings.Repeats == plan.Once
	for _, duty := range duties {
		first := duty[0]
		last := duty[len(duty)-1]
		nights.StartsOnTrack[first] = standsAlone && first.Span().Start == 0
		nights.EndsOnTrack[last] = standsAlone && last.Span().End >= lastArrival
		for i := range others {
			nights.StartsOnTrack[first] = nights.StartsOnTrack[first] || others[i].StaysOvernightFor(first)
			nights.EndsOnTrack[last] = nights.EndsOnTrack[last] || last.StaysOvernightFor(&others[i])
		}
	}
	return nights
}
