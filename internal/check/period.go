package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Dates checks a period date by date. Dates that have the same trains, works and neighbours are checked once.
type Dates struct {
	period   trains.Period
	verdicts map[string]verdict
}

type verdict struct {
	conflicts []Conflict
	vehicles  []trains.NeededVehicle
}

// NewDates takes a period whose rolls may be replaced between one question and the next.
func NewDates(period trains.Period) *Dates {
	return &Dates{period: period, verdicts: map[string]verdict{}}
}

// On returns every conflict in which a train of a date has a part.
func (d *Dates) On(date plan.Date) []Conflict { return d.verdictOn(date).conflicts }

func (d *Dates) verdictOn(date plan.Date) verdict {
	roll := d.period.RollOn(date)
	key := fmt.Sprintf("%p %s", roll, d.period.Setting(date, roll.Hours))
	if rail := d.period.Railway; rail.Settings.MaxCrawlS != nil { // a slow zone of the days around lets a train crawl
		key += fmt.Sprint(rail.Works(0, trains.WorksHours(roll.Hours)))
	}
	found, isKnown := d.verdicts[key]
	if !isKnown {
		day := d.period.On(date)
		found = verdict{conflicts: All(day), vehicles: day.Fleet()}
		d.verdicts[key] = found
	}
	return found
}

// All returns each conflict of the period once, with all the dates on which it arises.
func (d *Dates) All() (conflicts []Conflict) {
	index := map[string]int{}
	add := func(conflict Conflict, date plan.Date) {
		key := fmt.Sprint(conflict)
		if _, isKnown := index[key]; !isKnown && len(conflicts) < mostConflicts {
			index[key] = len(conflicts)
			conflicts = append(conflicts, conflict)
		}
		if at, isKnown := index[key]; isKnown {
			conflicts[at].Dates = append(conflicts[at].Dates, date)
		}
	}
	first, last := d.period.Railway.Whole.Period()
	for _, date := range d.period.Dates() {
		for _, conflict := range d.On(date) {
			// One between two dates belongs to that of the train that comes second, if the period has it.
			other := date + plan.Date(conflict.DayOffset)
			if other == date || other > last || other < first {
				add(conflict, date)
			}
		}
	}
	if !slices.ContainsFunc(conflicts, func(c Conflict) bool { return c.Rule == RuleFleet }) {
		conflicts = append(conflicts, d.fleetOfAllDates()...)
	}
	slices.SortStableFunc(conflicts, func(a, b Conflict) int { return cmp.Compare(a.Dates[0], b.Dates[0]) })
	return conflicts
}

// Fleet lists the vehicles that the whole period needs, and says on which date each is first needed.
func (d *Dates) Fleet() (vehicles []trains.NeededVehicle, dateOf map[*trains.Train]plan.Date) {
	var fleet trains.Fleet
	dateOf = map[*trains.Train]plan.Date{}
	for _, date := range d.period.Dates() {
		needed := d.verdictOn(date).vehicles
		fleet.AddDay(needed)
		for _, vehicle := range needed {
			dateOf[vehicle.For] = cmp.Or(dateOf[vehicle.For], date)
		}
	}
	return fleet.Vehicles(), dateOf
}

// fleetOfAllDates is for vehicles that stay where their day ends. Each date may do with the fleet, and yet need
// more of it at one depot than another date leaves there.
func (d *Dates) fleetOfAllDates() (conflicts []Conflict) {
	vehicles, dateOf := d.Fleet()
	c := newChecker(d.period.Railway)
	for i, vehicle := range vehicles {
		known := len(c.conflicts)
		c.conflicts = nil
		c.checkFleet(vehicles[:i+1])
		if len(c.conflicts) > known {
			conflict := c.conflicts[known]
			conflict.Dates = []plan.Date{dateOf[vehicle.For]}
			conflicts = append(conflicts, conflict)
		}
	}
	return conflicts
}
