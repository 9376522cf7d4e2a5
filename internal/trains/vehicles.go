package trains

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/problem"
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
	slices.SortStableFunc(running, func(a, b *Train) int {
		return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure)
	})
	index := map[identity]int{}
	for _, train := range running {
		id := identity{train.Vehicle, train.Shift}
		if _, known := index[id]; !known {
			index[id] = len(duties)
			duties = append(duties, nil)
		}
		duties[index[id]] = append(duties[index[id]], train)
	}
	return duties
}

// SameVehicle reports whether one vehicle works two trains: on one day, or with a night on a track between.
func (t *Train) SameVehicle(other *Train) bool {
	if t.Shift != other.Shift {
		return t.StaysOvernightFor(other) || other.StaysOvernightFor(t)
	}
	return t.Vehicle != "" && t.Vehicle == other.Vehicle
}

// StaysOvernightFor reports whether the train's vehicle keeps its track until it works a train of a later day.
func (t *Train) StaysOvernightFor(next *Train) bool {
	areNamed := t.Vehicle != "" && next.Vehicle != ""
	return areNamed && next.Shift > t.Shift && t.Service.Train.ID == next.Service.Train.ID &&
		len(t.Calls) > 0 && len(next.Calls) > 0 && t.StaysFor(next)
}

// StaysFor reports whether the train's vehicle keeps its track until it works the next.
func (t *Train) StaysFor(next *Train) bool {
	end := t.Calls[t.Last()]
	start := next.Calls[0]
	return end.Station == start.Station && end.Departure == start.Arrival && end.Track == start.Track
}

// Chain joins trains, which are in order of departure, into the duties of as few vehicles as can work them.
// Of those that are ready it picks one that is already on the right track, and then the last to arrive, which keeps
// layovers short.
func Chain(running []Train) (duties [][]int) {
	type pool struct {
		station   int
		trainType string
	}
	waiting := map[pool][]int{} // duties
	for t := range running {
		train := &running[t]
		here := pool{train.Station(0), train.Service.Train.ID}
		pick := -1
		var best [2]int
		for i, d := range waiting[here] {
			last := &running[duties[d][len(duties[d])-1]]
			end := last.Calls[last.Last()]
			merit := [2]int{0, int(end.Arrival)}
			if end.Track == train.Calls[0].Track {
				merit[0] = 1
			}
			if int(train.Calls[0].Departure-end.Arrival) >= train.TurnS() &&
				(pick < 0 || slices.Compare(merit[:], best[:]) > 0) {
				pick = i
				best = merit
			}
		}
		d := len(duties)
		if pick < 0 {
			duties = append(duties, nil)
		} else {
			d = waiting[here][pick]
			waiting[here] = slices.Delete(waiting[here], pick, pick+1)
		}
		there := pool{train.Station(train.Last()), here.trainType}
		duties[d] = append(duties[d], t)
		waiting[there] = append(waiting[there], d)
	}
	return duties
}

// TurnS is the least time from the arrival of the train's vehicle to its departure.
func (t *Train) TurnS() int { return t.Service.Railway().Stations[t.Station(0)].TurnS }

// Turnarounds states for the solver how the named vehicles go from train to train, wherever those follow on.
func Turnarounds(running []Train) (turns []problem.Turnaround) {
	index := map[*Train]problem.TrainID{}
	for t := range running {
		index[&running[t]] = problem.TrainID(t)
	}
	add := func(before, next *Train) {
		turns = append(turns, problem.Turnaround{
			From:       index[before],
			To:         index[next],
			Seconds:    next.TurnS(),
			KeepsTrack: before.StaysFor(next),
		})
	}
	duties := Duties(running)
	for _, duty := range duties {
		for i, next := range duty[1:] {
			if before := duty[i]; next.Vehicle != "" && before.Station(before.Last()) == next.Station(0) {
				add(before, next)
			}
		}
	}
	for _, night := range NightsBetween(duties) {
		add(night.Last, night.First)
	}
	return turns
}
