package planning

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// RevisedPlan returns a timetable's plan with its frequencies lowered to the trains that were kept.
func RevisedPlan(source *trains.Source) *plan.Plan {
	kept := map[Request]int{}
	for _, r := range Requests(source) {
		cell := Request{Pattern: r.Pattern, Direction: r.Direction, Day: r.Day, Window: r.Window, EveryS: r.EveryS}
		kept[cell] = min(r.Kept, r.Asked)
	}
	revised := *source.Plan
	revised.Frequency = nil
	for _, asked := range source.Plan.Frequency {
		if len(asked.Dates.Only) > 0 { // it is no part of the usual week
			revised.Frequency = append(revised.Frequency, asked)
			continue
		}
		var rows []plan.Frequency
		for _, day := range railway.DaysOf(asked.Days, isWeekly(source)) {
			var ways []plan.Frequency
			for _, direction := range asked.Direction.Each() {
				row := plan.Frequency{Pattern: asked.Pattern, Direction: direction, Dates: asked.Dates}
				for _, window := range revised.Windows {
					cell := Request{Pattern: asked.Pattern, Direction: direction, Day: day, Window: window}
					row.Trains = append(row.Trains, kept[cell])
				}
				ways = append(ways, row)
			}
			if len(ways) == 2 && slices.Equal(ways[0].Trains, ways[1].Trains) {
				ways[0].Direction = plan.Both
				ways = ways[:1]
			}
			rows = addDay(rows, ways, day)
		}
		revised.Frequency = append(revised.Frequency, rows...)
	}
	return &revised
}

// addDay adds a day to the rows that have the same numbers, or as rows of its own.
func addDay(rows, ways []plan.Frequency, day plan.Day) []plan.Frequency {
	for _, way := range ways {
		same := slices.IndexFunc(rows, func(row plan.Frequency) bool {
			return row.Direction == way.Direction && slices.Equal(row.Trains, way.Trains)
		})
		if same < 0 {
			same = len(rows)
			rows = append(rows, way)
		}
		if day != 0 {
			rows[same].Days = append(rows[same].Days, day)
		}
	}
	return rows
}

// BookedPlan returns a timetable's plan with the running trains booked at the times of their stops,
// in place of all that it asked for.
func BookedPlan(source *trains.Source) *plan.Plan {
	booked := *source.Plan
	booked.Windows = nil
	booked.Frequency = nil
	booked.Clockface = nil
	booked.Booked = nil
	for _, version := range versionsToBook(source) {
		train := version.Given
		own := plan.BookedTrain{
			Number:    train.Number,
			Pattern:   train.Pattern,
			Direction: train.Direction,
			Type:      train.Type,
			Days:      version.days,
			Dates:     version.dates,
		}
		first, end := train.Running()
		if train.Empty {
			continue
		}
		for i, call := range train.Calls[first:end] {
			if call.Kind == trains.Stop {
				stop := plan.BookedCall{Station: call.Station, Arrival: &call.Arrival, Departure: &call.Departure}
				if train.Pattern != "" {
					stop.Visit = visitOf(train.Calls, first+i)
				}
				// The wait of a vehicle on its track is no part of the train, and is planned again.
				if train.Vehicle != "" && i == 0 {
					stop.Arrival = nil
				} else if train.Vehicle != "" && first+i == end-1 {
					stop.Departure = nil
				}
				own.Calls = append(own.Calls, stop)
			} else if train.Pattern == "" {
				own.Calls = append(own.Calls, plan.BookedCall{Station: call.Station, Pass: true})
			}
		}
		if len(own.Calls) > 0 {
			booked.Booked = append(booked.Booked, own)
		}
	}
	return &booked
}

// A bookedVersion is a train under a number that no other has, with the days cell that makes it run when it does.
type bookedVersion struct {
	trains.Given
	days  []plan.Day
	dates plan.Dates
}

func versionsToBook(source *trains.Source) (list []bookedVersion) {
	if len(source.Exceptions) == 0 {
		for _, train := range source.Trains {
			own := bookedVersion{Given: train}
			own.Number = railway.OnDay(train.Day, train.Number)
			if train.Day != 0 {
				own.days = []plan.Day{train.Day}
			}
			list = append(list, own)
		}
		return list
	}
	for _, version := range source.Versions() {
		runs := version.DatesIn(source.Plan)
		own := bookedVersion{Given: version.Given}
		own.days, own.dates = dates.Describe(source.Plan, runs)
		if version.Index > 1 {
			own.Number = fmt.Sprintf("%s (%d)", version.Number, version.Index)
		}
		if runs != nil {
			list = append(list, own)
		}
	}
	return list
}

// visitOf says which of a train's visits to its station a call is, from 1. It is 0 if there is only one.
func visitOf(calls []trains.Call, at int) int {
	var visits []int
	for i, call := range calls {
		if call.Station == calls[at].Station {
			visits = append(visits, i)
		}
	}
	if len(visits) == 1 {
		return 0
	}
	return slices.Index(visits, at) + 1
}
