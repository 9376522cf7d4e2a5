package gtfs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// versionMark parts a train's number from the count of its trips, where it has other times on some dates.
const versionMark = "~"

// A datedTrip is a train with the times that passengers see, and all the dates on which it has them.
type datedTrip struct {
	train trains.Train
	named
	dates []plan.Date
}

// datedTrips lists the trips of a period. Versions of a train that differ in nothing that a feed shows are one trip.
func datedTrips(source *trains.Source, names *naming) []*datedTrip {
	var list []*datedTrip
	byContent := map[string]*datedTrip{}
	for _, version := range source.Versions() {
		if version.Empty {
			continue
		}
		own := &datedTrip{train: trains.Fitting(names.Railway, []trains.Given{version.Given}).Trains[0]}
		own.named = names.name(&own.train)
		if names.Railway.CountsVehicles() {
			own.Block = version.Vehicle
		}
		rows := &schedule{}
		rows.addTimes(names, &own.train, own.named)
		content := fmt.Sprintf("%q %q %q", own.Route, own.Block, rows.times)
		if byContent[content] == nil {
			byContent[content] = own
			list = append(list, own)
		}
		own = byContent[content]
		own.dates = append(own.dates, version.DatesIn(source.Plan)...)
		slices.Sort(own.dates)
	}
	list = slices.DeleteFunc(list, func(trip *datedTrip) bool { return trip.dates == nil })
	giveOwnIDs(list)
	return list
}

// giveOwnIDs leaves the plain id to the trip that runs on most dates.
func giveOwnIDs(list []*datedTrip) {
	counts := map[string]int{}
	byDates := func(a, b *datedTrip) int { return len(b.dates) - len(a.dates) }
	for _, trip := range slices.SortedStableFunc(slices.Values(list), byDates) {
		counts[trip.ID]++
		if counts[trip.ID] > 1 {
			trip.ID += versionMark + strconv.Itoa(counts[trip.ID])
		}
	}
}

// addPeriod writes a trip for each set of times, and one service for all the trips that run on the same dates.
func (s *schedule) addPeriod(source *trains.Source, names *naming) {
	services := map[string]string{}
	for _, own := range datedTrips(source, names) {
		key := fmt.Sprint(own.dates)
		if services[key] == "" {
			services[key] = s.freeServiceID(own.Service)
			s.addService(services[key], own.dates)
		}
		own.Service = services[key]
		s.addTrip(names, &own.train, own.named)
	}
}

func (s *schedule) freeServiceID(wanted string) string {
	isTaken := func(id string) bool {
		return slices.ContainsFunc(s.calendars, func(c calendar) bool { return c.Service == id })
	}
	id := wanted
	for n := 1; id == "" || isTaken(id); n++ {
		id = cmp.Or(wanted, "service") + "-" + strconv.Itoa(n)
	}
	return id
}

// addService gives the calendar each day of the week on which most dates are served, and lists the dates that differ.
func (s *schedule) addService(id string, dates []plan.Date) {
	const added, removed = "1", "2"
	first := dates[0]
	last := dates[len(dates)-1]
	margins := map[plan.Day]int{}
	for date := first; date <= last; date++ {
		margins[date.Day()]--
	}
	for _, date := range dates {
		margins[date.Day()] += 2
	}
	own := calendar{Service: id, Start: compact(first.String()), End: compact(last.String())}
	flags := own.days()
	for day := plan.Monday; day <= plan.Sunday; day++ {
		*flags[day%7] = "0"
		if margins[day] > 0 {
			*flags[day%7] = "1"
		}
	}
	s.calendars = append(s.calendars, own)
	for date := first; date <= last; date++ {
		_, runs := slices.BinarySearch(dates, date)
		if isListed := margins[date.Day()] > 0; runs && !isListed {
			s.calendarDates = append(s.calendarDates, calendarDate{id, compact(date.String()), added})
		} else if isListed && !runs {
			s.calendarDates = append(s.calendarDates, calendarDate{id, compact(date.String()), removed})
		}
	}
}

type calendarDate struct {
	Service string `csv:"service_id"`
	Date    string `csv:"date"`
	Type    string `csv:"exception_type"`
}

// tripIDOn returns the id that a period's feed has for a train on a date, or "".
func tripIDOn(trips []*datedTrip, number string, date plan.Date) string {
	for _, trip := range trips {
		if trip.train.Number == number && slices.Contains(trip.dates, date) {
			return trip.ID
		}
	}
	return ""
}
