package gtfs

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// spreadOverPeriod takes an import that has every trip on one day, and gives each trip its dates.
func (i *importer) spreadOverPeriod(imported *Imported) error {
	p := imported.Booked
	first, last := p.Period()
	numbers := map[plan.Date]string{}
	datesOf := map[string][]plan.Date{}
	for at, j := range i.journeys {
		for date := first; date <= last; date++ {
			if j.dates.Bit(int(date-first)) == 1 {
				datesOf[i.trips[at].Number] = append(datesOf[i.trips[at].Number], date)
				numbers[date] += fmt.Sprint(at, " ")
			}
		}
	}
	p.Calendar = holidaysIn(first, last, numbers)
	source := &trains.Source{Plan: p}
	all := bridge.SourceOf(imported.Timetable).Trains
	for n, train := range p.Booked {
		p.Booked[n].Days, p.Booked[n].Dates = dates.Describe(p, datesOf[train.Number])
	}
	if err := p.Validate(); err != nil {
		return err
	}
	usual := p.Usual()
	for _, day := range railway.DaysOf(nil, p.Weekly()) {
		for _, train := range all {
			isUsual := func(b plan.BookedTrain) bool {
				return b.Number == train.Number && (len(b.Days) == 0 || slices.Contains(b.Days, day))
			}
			if slices.ContainsFunc(usual.Booked, isUsual) {
				train.Day = day
				source.Trains = append(source.Trains, train)
			}
		}
	}
	byDate := map[plan.Date][]trains.Given{}
	for date := first; date <= last; date++ {
		byDate[date] = slices.DeleteFunc(slices.Clone(all), func(train trains.Given) bool {
			return !slices.Contains(datesOf[train.Number], date)
		})
	}
	source.SetDates(byDate)
	imported.Timetable = bridge.TimetableOf(source)
	return nil
}

// holidaysIn finds the dates that have the trips of another day of the week. trips says which each date has.
func holidaysIn(first, last plan.Date, trips map[plan.Date]string) (calendar []plan.Occasion) {
	usual := map[plan.Day]string{}
	counts := map[plan.Day]map[string]int{}
	for date := first; date <= last; date++ {
		day := date.Day()
		if counts[day] == nil {
			counts[day] = map[string]int{}
			usual[day] = trips[date]
		}
		counts[day][trips[date]]++
		if counts[day][trips[date]] > counts[day][usual[day]] {
			usual[day] = trips[date]
		}
	}
	for date := first; date <= last; date++ {
		for day := plan.Sunday; day >= plan.Monday && trips[date] != usual[date.Day()]; day-- {
			if trips[date] != "" && trips[date] == usual[day] {
				calendar = append(calendar, plan.Occasion{Name: "holiday", From: date, RunsAs: day})
				break
			}
		}
	}
	return calendar
}
