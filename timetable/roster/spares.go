package roster

import (
	"slices"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Spare stands in for vehicles that are still out when their station next needs them. It works
// no train of the day, since it has just come in from the day before.
type Spare struct {
	Station   string `json:"station"`
	TrainType string `json:"train_type"`
	Vehicles  int    `json:"vehicles"`
}

// String says the spare in one line.
func (s Spare) String() string { return s.In(language.English) }

// In is [Spare.String] in English or Thai.
func (s Spare) In(tag language.Tag) string {
	p := words.In(tag)
	return p.F("%s needs %d more of %s, since the last trains are not in before the first ones leave again", s.Station, s.Vehicles, s.TrainType)
}

// spares matches each pool's ends of duties to its next starts. Those left over on either side
// must be moved in any case, so it takes the earliest ends and the latest starts.
func spares(t *trains.Timetable, running []trains.Train, duties []duty) (list []Spare) {
	period := t.Period()
	if period == 0 {
		return nil
	}
	var pools []pool
	ready, needed := map[pool][]plan.Time{}, map[pool][]plan.Time{}
	for _, duty := range duties {
		first, last := &running[duty[0]], &running[duty[len(duty)-1]]
		from, to := pool{first.Station(0), first.Service.Train.ID}, pool{last.Station(last.Last()), last.Service.Train.ID}
		if needed[from] == nil {
			pools = append(pools, from)
		}
		needed[from], ready[to] = append(needed[from], first.Calls[0].Departure), append(ready[to], arrival(last)+plan.Time(t.Railway.Stations[to.station].TurnS))
	}
	for _, p := range pools {
		ends, starts := slices.Sorted(slices.Values(ready[p])), slices.Sorted(slices.Values(needed[p]))
		matched := min(len(ends), len(starts))
		if short := shortfall(ends[:matched], starts[len(starts)-matched:], period); short > 0 {
			list = append(list, Spare{t.Railway.Stations[p.station].ID, p.trainType, short})
		}
	}
	return list
}

// shortfall is the most vehicles ever lacking, day after day, if each end serves a start of the next day.
func shortfall(ends, starts []plan.Time, period plan.Time) (most int) {
	// count is how often the times have come round by at, over the days from long ago.
	count := func(times []plan.Time, at plan.Time) (total int) {
		for _, time := range times {
			total += int((at - time + 2*trains.Latest/period*period) / period)
		}
		return total
	}
	for _, start := range starts {
		most = max(most, count(starts, start)-count(ends, start+period))
	}
	return most
}
