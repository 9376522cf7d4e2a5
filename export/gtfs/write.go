package gtfs

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gocarina/gocsv"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/running"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// Write writes a feed as a zip file, with a route for each pattern and each vehicle of the roster
// as a block. The plan must give its stations' coordinates, the agency and the dates; what is
// missing comes as [plan.InputErrors].
func Write(w io.Writer, t *timetable.Timetable) error {
	line, trains, err := running.Of(t)
	if err != nil {
		return err
	}
	if err := askForMissing(line); err != nil {
		return err
	}
	vehicles, err := roster.Make(t)
	if err != nil {
		return err
	}
	const agencyID, rail = "1", "2"
	s := line.Settings
	var stops []stop
	for _, station := range line.Stations {
		stops = append(stops, stop{ID: station.ID, Name: station.Label(), Lat: decimal(*station.Lat), Lon: decimal(*station.Lon)})
	}
	var routes []route
	for _, pattern := range t.Plan.Patterns {
		routes = append(routes, route{ID: pattern.ID, Agency: agencyID, ShortName: pattern.ID, Type: rail})
	}
	trips, times := tripsOf(line, trains, vehicles)
	archive := zip.NewWriter(w)
	return cmp.Or(
		addFile(archive, "agency.txt", []agency{{agencyID, s.AgencyName, s.AgencyURL, s.Timezone}}),
		addFile(archive, "stops.txt", stops), addFile(archive, "routes.txt", routes), addFile(archive, "calendar.txt", calendarsOf(t.Days(), s)),
		addFile(archive, "trips.txt", trips), addFile(archive, "stop_times.txt", times), archive.Close())
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func addFile[T any](archive *zip.Writer, name string, rows []T) error {
	file, err := archive.Create(name)
	if err != nil {
		return err
	}
	return gocsv.Marshal(rows, file)
}

func askForMissing(line *railway.Line) error {
	var faults plan.InputErrors
	s := line.Settings
	for _, setting := range [][3]string{
		{"agency_name", s.AgencyName, "the operator's name"}, {"agency_url", s.AgencyURL, "its web address, starting with https://"},
		{"timezone", s.Timezone, "one such as Asia/Bangkok"}, {"start_date", s.StartDate, "the first day, such as 2027-01-01"},
		{"end_date", s.EndDate, "the last day, such as 2027-12-31"},
	} {
		if setting[1] == "" {
			faults = append(faults, &plan.InputError{Sheet: "settings", Message: fmt.Sprintf("a GTFS feed needs the setting %s; set it to %s", setting[0], setting[2])})
		}
	}
	if s.EndDate != "" && s.EndDate < s.StartDate {
		faults = append(faults, &plan.InputError{Sheet: "settings", Message: "end_date is before start_date; correct one"})
	}
	var unplaced []string
	for _, station := range line.Stations {
		if station.Lat == nil {
			unplaced = append(unplaced, station.ID)
		}
	}
	if unplaced != nil {
		faults = append(faults, &plan.InputError{Sheet: "stations", Message: "a GTFS feed needs coordinates; fill in the columns lat and lon for " + strings.Join(unplaced, ", ")})
	}
	if faults == nil {
		return nil
	}
	return faults
}

func serviceID(day plan.Day) string { return cmp.Or(day.String(), "daily") }

func tripID(day plan.Day, number string) string {
	return strings.TrimPrefix(day.String()+"-", "-") + number
}

func calendarsOf(days []plan.Day, s plan.Settings) (calendars []calendar) {
	for _, day := range days {
		c := calendar{Service: serviceID(day), Start: strings.ReplaceAll(s.StartDate, "-", ""), End: strings.ReplaceAll(s.EndDate, "-", "")}
		for weekday, flag := range c.days() {
			if *flag = "0"; day == 0 || int(day%7) == weekday {
				*flag = "1"
			}
		}
		calendars = append(calendars, c)
	}
	return calendars
}

func tripsOf(line *railway.Line, trains []running.Train, vehicles *roster.Roster) (trips []trip, times []stopTime) {
	blocks := map[string]string{}
	for _, vehicle := range vehicles.Vehicles {
		for _, worked := range vehicle.Trips {
			blocks[tripID(worked.Day, worked.Train)] = strconv.Itoa(vehicle.Number)
		}
	}
	for _, train := range trains {
		id := tripID(train.Day, train.Number)
		trips = append(trips, trip{
			Route: train.Pattern, Service: serviceID(train.Day), ID: id, Headsign: line.Stations[train.Station(train.Last())].Label(),
			ShortName: train.Number, Direction: strconv.Itoa(railway.Way(train.Direction)), Block: blocks[id],
		})
		for i, call := range train.Calls {
			if call.Kind == timetable.Stop {
				times = append(times, stopTime{
					Trip: id, Arrival: (call.Arrival - train.Shift).String(), Departure: (call.Departure - train.Shift).String(), Stop: call.Station,
					Sequence: strconv.Itoa(i + 1), Distance: decimal(math.Round(train.Service.Calls[i].PositionM - train.Service.Calls[0].PositionM)),
				})
			}
		}
	}
	return trips, times
}
