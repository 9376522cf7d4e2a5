package gtfs

import (
	"archive/zip"
	"cmp"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that a zone is known, or not, on any machine
	"unicode"
	"unicode/utf8"

	"github.com/gocarina/gocsv"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// Write writes a feed as a zip file, with a route for each pattern and each vehicle of the roster
// as a block. The plan must give its stations' coordinates, the agency and the dates; what is
// missing comes as [plan.InputErrors].
func Write(w io.Writer, t *timetable.Timetable) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return err
	}
	rail := resolved.Railway
	running := slices.DeleteFunc(resolved.Running(), func(train trains.Train) bool { return train.Empty })
	if err := askForMissing(rail); err != nil {
		return err
	}
	vehicles, err := roster.Make(t)
	if err != nil {
		return err
	}
	const agencyID, railType = "1", "2"
	s := rail.Settings
	var stops []stop
	for _, station := range rail.Stations {
		stops = append(stops, stop{ID: station.ID, Name: oneLine(station.Label()), Lat: decimal(*station.Lat), Lon: decimal(*station.Lon)})
	}
	var routes []route
	for _, service := range rail.Services {
		const longestShortName = 12
		own := route{ID: service.Label(), Agency: agencyID, ShortName: service.Label(), Type: railType}
		if utf8.RuneCountInString(own.ID) > longestShortName {
			own.ShortName, own.LongName = "", own.ID
		}
		if !slices.Contains(routes, own) && slices.ContainsFunc(running, func(train trains.Train) bool { return train.Whole == service }) {
			routes = append(routes, own)
		}
	}
	trips, times := tripsOf(rail, running, vehicles)
	archive := zip.NewWriter(w)
	return cmp.Or(
		addFile(archive, "agency.txt", []agency{{agencyID, oneLine(s.AgencyName), s.AgencyURL, s.Timezone}}),
		addFile(archive, "stops.txt", stops), addFile(archive, "routes.txt", routes), addFile(archive, "calendar.txt", calendarsOf(t.Days(), s)),
		addFile(archive, "trips.txt", trips), addFile(archive, "stop_times.txt", times),
		addFile(archive, "feed_info.txt", []feedInfo{infoOf(s, stops, times)}), archive.Close())
}

// infoOf gives the feed a version that changes with its times, and takes it for Thai if a station's name is.
func infoOf(s plan.Settings, stops []stop, times []stopTime) feedInfo {
	info := feedInfo{Publisher: oneLine(s.AgencyName), URL: s.AgencyURL, Contact: s.AgencyURL, Language: "en", Start: compact(s.StartDate), End: compact(s.EndDate)}
	if slices.ContainsFunc(stops, func(s stop) bool {
		return strings.ContainsFunc(s.Name, func(r rune) bool { return unicode.Is(unicode.Thai, r) })
	}) {
		info.Language = "th"
	}
	sum := crc32.NewIEEE()
	fmt.Fprintln(sum, times)
	info.Version = fmt.Sprintf("%s-%08x", info.Start, sum.Sum32())
	return info
}

func compact(date string) string { return strings.ReplaceAll(date, "-", "") }

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func addFile[T any](archive *zip.Writer, name string, rows []T) error {
	file, err := archive.Create(name)
	if err != nil {
		return err
	}
	return gocsv.Marshal(rows, file)
}

func askForMissing(rail *railway.Network) error {
	var faults plan.InputErrors
	s := rail.Settings
	for _, setting := range [][3]string{
		{"agency_name", s.AgencyName, "the operator's name"}, {"agency_url", s.AgencyURL, "its web address, starting with https://"},
		{"timezone", s.Timezone, "one such as Asia/Bangkok"}, {"start_date", s.StartDate, "the first day, such as 2027-01-01"},
		{"end_date", s.EndDate, "the last day, such as 2027-12-31"},
	} {
		if setting[1] == "" {
			faults = append(faults, &plan.InputError{Sheet: "settings", Message: fmt.Sprintf("a GTFS feed needs the setting %s; set it to %s", setting[0], setting[2])})
		}
	}
	if _, err := time.LoadLocation(s.Timezone); err != nil {
		faults = append(faults, &plan.InputError{Sheet: "settings", Message: fmt.Sprintf("the timezone %q is not known; write one such as Asia/Bangkok", s.Timezone)})
	}
	if s.EndDate != "" && s.EndDate < s.StartDate {
		faults = append(faults, &plan.InputError{Sheet: "settings", Message: "end_date is before start_date; correct one"})
	}
	var unplaced []string
	for _, station := range rail.Stations {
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
		c := calendar{Service: serviceID(day), Start: compact(s.StartDate), End: compact(s.EndDate)}
		for weekday, flag := range c.days() {
			if *flag = "0"; day == 0 || int(day%7) == weekday {
				*flag = "1"
			}
		}
		calendars = append(calendars, c)
	}
	return calendars
}

func tripsOf(rail *railway.Network, running []trains.Train, vehicles *roster.Roster) (trips []trip, times []stopTime) {
	blocks := map[string]string{}
	for _, vehicle := range vehicles.Vehicles {
		for _, worked := range vehicle.Trips {
			blocks[tripID(worked.Day, worked.Train)] = strconv.Itoa(vehicle.Number)
		}
	}
	for _, train := range running {
		id := tripID(train.Day, train.Number)
		trips = append(trips, trip{
			Route: train.Service.Label(), Service: serviceID(train.Day), ID: id, Headsign: oneLine(rail.Stations[train.Station(train.Last())].Label()),
			ShortName: train.Number, Direction: strconv.Itoa(railway.Way(train.Direction)), Block: blocks[id],
		})
		for i, call := range train.Calls {
			if call.Kind == trains.Stop {
				times = append(times, stopTime{
					Trip: id, Arrival: (call.Arrival - train.Shift).String(), Departure: (call.Departure - train.Shift).String(), Stop: call.Station,
					Timepoint: "1", Sequence: strconv.Itoa(train.Skipped + i + 1), Distance: decimal(math.Round(train.Service.Calls[i].PositionM - train.Service.Calls[0].PositionM)),
				})
			}
		}
	}
	return trips, times
}
