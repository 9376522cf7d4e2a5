package trains

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/plan"
)

// A NeededVehicle is one of a fleet, with the first train of the duty that calls for it.
type NeededVehicle struct {
	For *Train
	// IsSpare marks one that is needed only because another is still out from the day before.
	IsSpare bool
}

// A depot is the vehicles of one type at one station.
type depot struct {
	station int
	stock   string
}

func depotAt(train *Train, call int) depot { return depot{train.Station(call), train.Service.Train.ID} }

// Fleet lists the vehicles that the trains name, and the spares. It is empty if they name none.
func (t *Timetable) Fleet() []NeededVehicle { return t.FleetFor(Duties(t.Trains)) }

// A Fleet holds, for each depot, the vehicles of its busiest day so far.
type Fleet struct {
	depots []depot
	most   map[depot][]NeededVehicle
}

// AddDay takes in the vehicles that one day needs.
func (f *Fleet) AddDay(day []NeededVehicle) {
	if f.most == nil {
		f.most = map[depot][]NeededVehicle{}
	}
	needed := map[depot][]NeededVehicle{}
	for _, vehicle := range day {
		at := depotAt(vehicle.For, 0)
		if !vehicle.For.Service.Railway().Settings.EmptyRuns {
			at.station = 0
		}
		if !slices.Contains(f.depots, at) {
			f.depots = append(f.depots, at)
		}
		needed[at] = append(needed[at], vehicle)
	}
	for at, vehicles := range needed {
		if len(vehicles) > len(f.most[at]) {
			f.most[at] = vehicles
		}
	}
}

// Vehicles lists them all.
func (f *Fleet) Vehicles() (vehicles []NeededVehicle) {
	for _, at := range f.depots {
		vehicles = append(vehicles, f.most[at]...)
	}
	return vehicles
}

// FleetFor counts the vehicles that some duties need round the clock. Generation, the check and the roster all
// give this one figure. The duties are of one day each, or else of the whole week.
//
// Without empty runs, vehicles are taken to be put back overnight, so the busiest day decides. With them
// each vehicle stays where its day ends, so each depot needs as many as it does on its own busiest day.
func (t *Timetable) FleetFor(duties [][]*Train) []NeededVehicle {
	count := fleetCount{duties: duties, period: t.Period(), dutyLength: Day}
	if t.Railway.Date != 0 {
		count.duties = slices.Concat(duties, Duties(t.neighbours))
		return count.neededOn(0)
	}
	if slices.ContainsFunc(duties, func(duty []*Train) bool { return duty[0].Shift != duty[len(duty)-1].Shift }) {
		count.dutyLength = Week
	}
	var fleet Fleet
	for _, day := range count.days() {
		fleet.AddDay(count.neededOn(day))
	}
	return fleet.Vehicles()
}

type fleetCount struct {
	duties             [][]*Train
	period, dutyLength plan.Time
}

// dayOf is the midnight that a duty counts from.
func (c fleetCount) dayOf(duty []*Train) plan.Time {
	if c.dutyLength == Week {
		return 0
	}
	return duty[0].Shift
}

func (c fleetCount) days() (days []plan.Time) {
	for _, duty := range c.duties {
		days = append(days, c.dayOf(duty))
	}
	slices.Sort(days)
	return slices.Compact(days)
}

// neededOn lists a vehicle for each duty of a day, and then the spares.
func (c fleetCount) neededOn(day plan.Time) []NeededVehicle {
	var needed, spares []NeededVehicle
	starts := map[depot]int{}
	for _, duty := range c.duties {
		if c.dayOf(duty) == day {
			needed = append(needed, NeededVehicle{For: duty[0]})
			starts[depotAt(duty[0], 0)]++
		}
	}
	slices.SortStableFunc(needed, func(a, b NeededVehicle) int {
		return cmp.Compare(a.For.Calls[0].Departure, b.For.Calls[0].Departure)
	})
	gone := map[depot]int{}
	spared := map[depot]int{}
	for _, vehicle := range needed {
		at := depotAt(vehicle.For, 0)
		gone[at]++
		stillOut, dueBack := c.outstanding(vehicle.For, day)
		for gone[at]+stillOut > max(starts[at], dueBack)+spared[at] {
			spared[at]++
			spares = append(spares, NeededVehicle{For: vehicle.For, IsSpare: true})
		}
	}
	return append(needed, spares...)
}

// outstanding looks at the duties of earlier days that end at a first train's depot. It counts those
// that are not ready when the train leaves, and all those of the day before.
func (c fleetCount) outstanding(first *Train, today plan.Time) (stillOut, dueBack int) {
	for _, duty := range c.duties {
		last := duty[len(duty)-1]
		day := c.dayOf(duty)
		if depotAt(last, last.Last()) != depotAt(first, 0) || (day >= today && c.period == 0) {
			continue
		}
		ready := last.Calls[last.Last()].Arrival + plan.Time(first.TurnS())
		if day >= today {
			day -= c.period
			ready -= c.period
		}
		if day == today-c.dutyLength {
			dueBack++
		}
		for ready > first.Calls[0].Departure {
			stillOut++
			ready -= cmp.Or(c.period, Latest)
		}
	}
	return stillOut, dueBack
}
