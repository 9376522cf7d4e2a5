package trains

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/plan"
)

// Duties lists the running trains of each vehicle and day, by departure. It is nil where no train
// names its vehicle. The trains of a day that name none make one duty.
func Duties(trains []Train) (duties [][]*Train) {
	if !slices.ContainsFunc(trains, func(t Train) bool { return t.Vehicle != "" }) {
		return nil
	}
	type identity struct {
		vehicle string
		shift   plan.Time
	}
	var running []*Train
	for i := range trains {
		if len(trains[i].Calls) > 0 {
			running = append(running, &trains[i])
		}
	}
	slices.SortStableFunc(running, func(a, b *Train) int { return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure) })
	index := map[identity]int{}
	for _, train := range running {
		id := identity{train.Vehicle, train.Shift}
		if _, known := index[id]; !known {
			index[id], duties = len(duties), append(duties, nil)
		}
		duties[index[id]] = append(duties[index[id]], train)
	}
	return duties
}

// SameVehicle reports whether one vehicle works two trains of one day.
func (t *Train) SameVehicle(other *Train) bool {
	return t.Vehicle != "" && t.Vehicle == other.Vehicle && t.Shift == other.Shift
}

// StaysFor reports whether the train's vehicle keeps its track until it works the next.
func (t *Train) StaysFor(next *Train) bool {
	end, start := t.Calls[t.Last()], next.Calls[0]
	return end.Station == start.Station && end.Departure == start.Arrival && end.Track == start.Track
}
