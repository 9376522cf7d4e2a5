package fleet

import (
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// countFleet returns the vehicles that are needed round the clock, and blames the trains for which there are too few.
func (y *Yard) countFleet() (total int) {
	own := y.stabling()
	days := []Stabling{own}
	if week := y.rules.Week; week != nil {
		days = slices.Clone(week.Days)
		for _, day := range week.Own {
			days[day] = own
		}
	}
	for stock, needed := range y.rules.Needed(days) {
		total += needed
		if excess := needed - y.rules.Vehicles[stock]; excess > 0 {
			y.blameShortage(stock, excess)
		}
	}
	return total
}

func (y *Yard) stabling() (day Stabling) {
	for id := range y.runs {
		r := &y.runs[id]
		if r.before == noRun {
			day.Starts = append(day.Starts, Presence{r.stock(), r.origin(), r.start().Depart})
		}
		if r.next == noRun {
			ready := r.end().Arrive + y.rules.Turnaround[r.terminus()]
			day.Ends = append(day.Ends, Presence{r.stock(), r.terminus(), ready})
		}
	}
	for _, n := range y.nights {
		if n.berth != nil && n.in == noRun {
			idle := Presence{n.berth.Stock, n.station, n.berth.Handover}
			day.Starts = append(day.Starts, idle)
			day.Ends = append(day.Ends, idle)
		}
	}
	slices.SortStableFunc(day.Starts, func(a, b Presence) int { return a.Time - b.Time })
	return day
}

type depot struct{ stock, station int }

// Needed counts, by Stock, the vehicles for some days that go round. A day needs one for each duty, and a spare for
// each that is still out from the days before. With empty runs a vehicle stays where its day ends, so each station
// counts its own busiest day. Without them the busiest day decides.
func (r *Rules) Needed(days []Stabling) []int {
	most := map[depot]int{}
	for day := range days {
		today := map[depot]int{}
		for at, vehicles := range r.neededOn(days, day) {
			if r.EmptyRuns == nil {
				at.station = 0
			}
			today[at] += vehicles
		}
		for at, vehicles := range today {
			most[at] = max(most[at], vehicles)
		}
	}
	needed := make([]int, len(r.Vehicles))
	for at, vehicles := range most {
		needed[at.stock] += vehicles
	}
	return needed
}

func (r *Rules) neededOn(days []Stabling, day int) map[depot]int {
	const daysBack = 7 // no duty is longer
	starts := map[depot]int{}
	for _, start := range days[day].Starts {
		starts[depot{start.Stock, start.Station}]++
	}
	needed := maps.Clone(starts)
	if r.Period == 0 {
		return needed
	}
	gone := map[depot]int{}
	for _, start := range days[day].Starts {
		at := depot{start.Stock, start.Station}
		gone[at]++
		stillOut := 0
		dueBack := 0
		for back := 1; back <= daysBack && (back <= 2 || stillOut > 0); back++ {
			for _, end := range days[model.Modulo(day-back, len(days))].Ends {
				isHere := end.Station == at.station && end.Stock == at.stock
				if isHere && end.Time-back*r.Period > start.Time {
					stillOut++
				}
				if isHere && back == 1 {
					dueBack++
				}
			}
		}
		spares := gone[at] + stillOut - max(starts[at], dueBack)
		needed[at] = max(needed[at], starts[at]+spares)
	}
	return needed
}

// blameShortage is for a fleet that is too small.
func (y *Yard) blameShortage(stock, excess int) {
	var newcomers []runID
	uncovered := y.play(stock, func(out runID) bool {
		if len(newcomers) == y.rules.Vehicles[stock] {
			return false
		}
		newcomers = append(newcomers, out)
		return true
	})
	for _, id := range uncovered {
		y.blame(NoVehicle, id)
	}
	// The rest are short only for want of a path, or over midnight. That is laid to the last to start.
	for excess -= len(uncovered); excess > 0 && len(newcomers) > 0; excess-- {
		y.blame(NoVehicle, newcomers[max(len(newcomers)-excess, 0)])
	}
}

// blameUnstabled is for the starts whose vehicles have nowhere to be before.
func (y *Yard) blameUnstabled(starts, unstabled []runID) {
	if len(unstabled) == 0 {
		return
	}
	stabled := map[depot]int{}
	for _, id := range starts {
		if !slices.Contains(unstabled, id) {
			stabled[depot{y.runs[id].stock(), y.runs[id].origin()}]++
		}
	}
	for stock := range y.rules.Vehicles {
		first := slices.IndexFunc(unstabled, func(id runID) bool { return y.runs[id].stock() == stock })
		if first < 0 {
			continue
		}
		uncovered := y.play(stock, func(out runID) bool {
			at := depot{stock, y.runs[out].origin()}
			stabled[at]--
			return stabled[at] >= 0
		})
		if !slices.Contains(uncovered, unstabled[first]) {
			uncovered = append(uncovered, unstabled[first])
		}
		for _, id := range uncovered {
			y.blame(NoRoomBefore, id)
			y.faults[len(y.faults)-1].Station = y.runs[unstabled[first]].origin()
		}
	}
}

// play goes through the day with only the vehicles that can be brought out, and lists the trains that find none.
// A search can then tell a day that is short for an hour from one that is short throughout.
func (y *Yard) play(stock int, bringOut func(runID) bool) (uncovered []runID) {
	var lastRuns []runID // of each vehicle so far
	for out := range runID(y.trains) {
		if y.runs[out].stock() != stock {
			continue
		}
		vehicle := y.nearestVehicle(lastRuns, out)
		switch {
		case vehicle >= 0:
			lastRuns[vehicle] = out
		case bringOut(out):
			lastRuns = append(lastRuns, out)
		default:
			uncovered = append(uncovered, out)
		}
	}
	y.finder.Steps += y.trains * len(lastRuns) / 4
	return uncovered
}

// nearestVehicle returns the one that can work a train with the fewest empty metres, or -1.
func (y *Yard) nearestVehicle(lastRuns []runID, out runID) int {
	nearest := -1
	least := model.Never
	for vehicle, in := range lastRuns {
		t := turn{in, out}
		metres := 0
		reaches := y.runs[in].terminus() == y.runs[out].origin() && y.canTurn(t)
		if !reaches && y.rules.EmptyRuns != nil {
			metres, reaches = y.leastMetres(t)
		}
		isNearer := metres < least || (metres == least && y.waitOf(t) < y.waitOf(turn{lastRuns[nearest], out}))
		if reaches && isNearer {
			nearest = vehicle
			least = metres
		}
	}
	return nearest
}
