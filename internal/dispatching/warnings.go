package dispatching

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/trains"
)

// warnOfBraking names a train that must lose more time, before a station that it is about to pass,
// than its brakes allow.
func (r *rescheduler) warnOfBraking(late *lateTrains) (warnings []string) {
	const warning = "%s is too near %s to stop short of it, yet must not pass before %v; " +
		"stop it at once, and reschedule from where it stands"
	for t, old := range each(r.trains) {
		motion, isMoving := old.MotionAt(r.now)
		next := motion.Leg + 1
		if !isMoving || !old.TooNear(motion, next) {
			continue
		}
		call := late.all[t].Given.Calls[old.Skipped+next]
		_, isDelayed := r.Delays[old.CallOf(next)]
		untilThereS := float64(call.Arrival + old.Shift - r.now)
		if !isDelayed && call.Kind != trains.Cancelled && untilThereS > old.LatestS(motion, next)+1 {
			warnings = append(warnings, fmt.Sprintf(warning, old.Name(), call.Station, call.Arrival))
		}
	}
	return warnings
}

// warnOfCrawling names the train that loses most time between two stations, since nobody can give that as an order.
func (r *rescheduler) warnOfCrawling(changes []Change) []string {
	const (
		longS   = 300
		warning = "%s loses %s on the way to %s, which cannot be given as an order; " +
			"set max_crawl_s, so that trains are held at stations"
	)
	var worst Change
	count := 0
	for _, change := range changes {
		if change.Kind == ChangeSlow && change.Seconds > longS {
			count++
			if change.Seconds > worst.Seconds {
				worst = change
			}
		}
	}
	if count == 0 || r.Railway.Settings.MaxCrawlS != nil {
		return nil
	}
	text := fmt.Sprintf(warning, worst.Train.Number, trains.Words(worst.Seconds), worst.Place)
	if count > 1 {
		text += fmt.Sprintf(" (%d legs lose more than five minutes)", count)
	}
	return []string{text}
}

// warnOfLimit names the trains that are later than the greatest delay at any stop.
func (r *rescheduler) warnOfLimit(late *lateTrains) (warnings []string) {
	const warning = "%s is %s late, and no cancellation was found that keeps it within %v"
	if r.options.MaxDelay == nil {
		return nil
	}
	for _, train := range each(late.all) {
		worstS := 0
		for i, call := range train.Calls {
			if i > 0 && call.Kind == trains.Stop {
				worstS = max(worstS, int(call.Arrival-late.Planned(train, i).Start))
			}
		}
		if worstS > trains.Seconds(*r.options.MaxDelay) {
			warnings = append(warnings, fmt.Sprintf(warning, train.Name(), trains.Words(worstS), *r.options.MaxDelay))
		}
	}
	return warnings
}

// warnOfVehicles names the trains that are cancelled for want of a vehicle, and says if swaps were given up.
func (r *rescheduler) warnOfVehicles(d decision, late *lateTrains) (warnings []string) {
	const warning = "%s is cancelled too, since no vehicle can both work it from %s and find room at %s"
	for t, train := range each(r.trains) {
		if !d.best.runs(t) && r.Runs(train) > 0 && !slices.Contains(d.thinned, t) && !r.isFarPart(t) {
			origin := train.Calls[0].Station
			terminus := train.Calls[train.Last()].Station
			warnings = append(warnings, fmt.Sprintf(warning, train.Name(), origin, terminus))
		}
	}
	if r.fleet == nil {
		return append(warnings, warnOfUnnamedVehicles(late)...)
	}
	if !r.fleet.isWhole && !r.options.KeepOrder {
		warnings = append(warnings, "no vehicle is swapped and no siding is counted, since the vehicles cannot work "+
			"their duties as they stand; check the timetable, and mend its vehicles")
	}
	return warnings
}

// warnOfUnnamedVehicles names a train that comes too late for the work that the roster has for it next.
func warnOfUnnamedVehicles(late *lateTrains) []string {
	const warning = "%s reaches %s at %v, too late for its vehicle to work %s at %v, and the day now needs " +
		"%d vehicles in place of %d; give the train type its vehicles, so that trains wait for theirs"
	byDeparture := func(t *trains.Timetable) []trains.Train {
		return slices.SortedStableFunc(slices.Values(t.Running()), func(a, b trains.Train) int {
			return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure)
		})
	}
	planned := byDeparture(late.AsPlanned())
	running := byDeparture(late.Timetable)
	duties := trains.Chain(planned)
	needed := len(trains.Chain(running))
	if needed <= len(duties) {
		return nil
	}
	named := map[string]*trains.Train{}
	for _, train := range each(running) {
		named[train.Name()] = train
	}
	for _, duty := range duties {
		for i := 1; i < len(duty); i++ {
			in := named[planned[duty[i-1]].Name()]
			out := named[planned[duty[i]].Name()]
			if in == nil || out == nil || out.Day != in.Day {
				continue
			}
			end := in.GivenCall(in.Last())
			leaves := out.GivenCall(0).Departure
			if int(leaves-end.Arrival) < out.TurnS() {
				return []string{
					fmt.Sprintf(warning, in.Name(), end.Station, end.Arrival, out.Name(), leaves, needed, len(duties)),
				}
			}
		}
	}
	return nil
}
