package planning

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/generate"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A week holds what the days that are made so far ask of the vehicles. The days differ, but the vehicles go from
// each into the next: the fleet is counted over them all, and every day starts and ends on the same berths.
type week struct {
	stablings [7]fleet.Stabling
	berths    []fleet.Berth
}

// leadOf returns the day that asks for most. It is made first, and chooses the berths.
func leadOf(days []generatedDay) *generatedDay {
	lead := &days[0]
	asked := func(day *generatedDay) int {
		total := len(day.bookings)
		for _, r := range day.requests {
			total += r.Asked
		}
		return total
	}
	for i := range days {
		if asked(&days[i]) > asked(lead) {
			lead = &days[i]
		}
	}
	return lead
}

// bind makes a demand fit the week, for its use on some days.
func (w *week) bind(demand *generate.Demand, days []plan.Day) {
	if !demand.Fleet.Counted || days[0] == 0 {
		return
	}
	demand.Fleet.Week = &fleet.Week{Days: slices.Clone(w.stablings[:]), Berths: w.berths}
	for _, day := range days {
		demand.Fleet.Week.Own = append(demand.Fleet.Week.Own, int(day-plan.Monday))
	}
	demand.TrackClosures = slices.Concat(demand.TrackClosures, closuresOf(w.berths))
}

// closuresOf keeps a day's trains off the berths while those belong to the day before, or the day after.
func closuresOf(berths []fleet.Berth) (closures []model.TrackClosure) {
	for _, berth := range berths {
		closed := model.TrackClosure{Station: berth.Station, Track: berth.Track, From: -int(trains.Week)}
		closed.Until = berth.Handover
		closures = append(closures, closed)
		closed.From = berth.Handover + int(trains.Day)
		closed.Until = int(trains.Week)
		closures = append(closures, closed)
	}
	return closures
}

func (w *week) note(result generate.Result, days []plan.Day) {
	for _, day := range days {
		if day != 0 {
			w.stablings[day-plan.Monday] = result.Stabling
		}
	}
}

// giveUpBerths bars the stations where some day's booked trains or works cannot do with a berth.
// It reports whether any is new.
func (g *generation) giveUpBerths() (isNew bool) {
	if g.around != nil {
		return false // a date has those of the usual week
	}
	for _, day := range g.days {
		for _, night := range day.result.Nights {
			if night.Last >= 0 && !g.hasNoBerths[night.Station] && g.meetsWorks(&day, night.Last, night.Berth) {
				g.hasNoBerths[night.Station] = true
				isNew = true
			}
		}
		for _, fault := range day.result.Faults {
			hasBerth := slices.ContainsFunc(g.week.berths, func(b fleet.Berth) bool {
				return b.Station == fault.Station
			})
			if hasBerth {
				g.hasNoBerths[fault.Station] = true
				isNew = true
			}
		}
	}
	return isNew
}

// meetsWorks reports whether a berth's track is closed, on any day, while a train's vehicle stands there for the night.
func (g *generation) meetsWorks(today *generatedDay, train int, berth fleet.Berth) bool {
	calls := today.trains[train].Calls
	stay := calls[len(calls)-1]
	for _, other := range g.days {
		daysOn := model.Modulo(int(other.day-today.day), 7)
		if g.rail.Settings.Repeats == plan.Once && other.day < today.day {
			continue
		}
		for _, closure := range other.demand.TrackClosures {
			isOfBerth := closure.From == -int(trains.Week) || closure.Until == int(trains.Week)
			from := plan.Time(closure.From) + plan.Time(daysOn)*trains.Day
			until := plan.Time(closure.Until) + plan.Time(daysOn)*trains.Day
			isHere := closure.Station == berth.Station && closure.Track == berth.Track
			if isHere && !isOfBerth && from < stay.Departure && stay.Arrival < until {
				return true
			}
		}
	}
	return false
}

// withoutNights returns a day of a week whose last calls end as usual. They are extended once the next day is known.
func withoutNights(result generate.Result) generate.Result {
	result.Runs = slices.Clone(result.Runs)
	for _, night := range result.Nights {
		if night.Last < 0 || result.Runs[night.Last].KeepsDeparture {
			continue
		}
		run := &result.Runs[night.Last]
		run.Path = slices.Clone(run.Path)
		last := len(run.Path) - 1
		run.Path[last].Depart = run.Path[last].Arrive + run.Service.Calls[last].Dwell
	}
	return result
}

// joinNights makes each vehicle on a berth stay until the next day that has work for it.
// In a week that stands alone it is there from the start, and until the end.
func (g *generation) joinNights() {
	type use struct {
		day         plan.Day
		first, last *trains.Call
	}
	var lastArrival plan.Time
	for _, day := range g.days {
		for _, train := range day.trains {
			lastArrival = max(lastArrival, train.Calls[len(train.Calls)-1].Arrival+plan.Time(shiftOf(day.day)))
		}
	}
	for _, berth := range g.week.berths {
		var uses []use
		for _, day := range g.days {
			for _, night := range day.result.Nights {
				if night.Berth == berth && night.Last >= 0 {
					calls := day.trains[night.Last].Calls
					uses = append(uses, use{day.day, &day.trains[night.First].Calls[0], &calls[len(calls)-1]})
				}
			}
		}
		for i, today := range uses {
			next := uses[(i+1)%len(uses)]
			daysOn := plan.Time(model.Modulo(int(next.day-today.day)-1, 7) + 1)
			today.last.Departure = next.first.Arrival + daysOn*trains.Day
		}
		if g.rail.Settings.Repeats == plan.Once && uses != nil {
			end := uses[len(uses)-1]
			uses[0].first.Arrival = 0
			end.last.Departure = plan.Time(g.rail.Step().Up(int(lastArrival)) - shiftOf(end.day))
			end.last.Departure = max(end.last.Departure, end.last.Arrival+plan.Time(g.rail.DwellS(berth.Station)))
		}
	}
}
