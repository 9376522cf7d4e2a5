package gtfs

import (
	"archive/zip"
	"cmp"
	"encoding/csv"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that a zone is known, or not, on any machine
	"unicode"

	"github.com/gocarina/gocsv"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Write writes a feed as a zip file. A plan that was imported gives the ids, blocks and platforms of its own feed.
// Any other has a route for each pattern, and each vehicle of the roster as a block.
// A timetable with dates has blocks only where its plan counts the vehicles, or keeps those of a feed.
//
// The plan must give its stations' coordinates, the agency and the dates; what is missing comes as [plan.InputErrors].
func Write(w io.Writer, t *timetable.Timetable) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return err
	}
	if err := askForMissing(resolved.Railway); err != nil {
		return err
	}
	s := newSchedule(resolved.Railway.Plan)
	if err := s.addTrains(t, newNaming(resolved)); err != nil {
		return err
	}
	settings := resolved.Railway.Settings
	operator := agency{s.agencyID, oneLine(settings.AgencyName), settings.AgencyURL, settings.Timezone}
	archive := zip.NewWriter(w)
	if s.calendarDates != nil {
		if err := addFile(archive, "calendar_dates.txt", s.calendarDates); err != nil {
			return err
		}
	}
	return cmp.Or(
		addFile(archive, "agency.txt", []agency{operator}),
		addFile(archive, "stops.txt", s.stops),
		addFile(archive, "routes.txt", s.routes),
		addFile(archive, "calendar.txt", s.calendars),
		addFile(archive, "trips.txt", s.trips),
		addFile(archive, "stop_times.txt", s.times),
		addFile(archive, "feed_info.txt", []feedInfo{infoOf(settings, s.stops, s.times)}),
		archive.Close())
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
	text, err := gocsv.MarshalString(rows)
	if err != nil {
		return err
	}
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return err
	}
	return csv.NewWriter(file).WriteAll(withoutUnused(records))
}

// withoutUnused leaves out those of the columns that only an imported feed needs in which no row has anything.
func withoutUnused(records [][]string) [][]string {
	optional := []string{"location_type", "parent_station", "platform_code", "pickup_type", "drop_off_type"}
	for column, header := range slices.Backward(slices.Clone(records[0])) {
		isUsed := slices.ContainsFunc(records[1:], func(record []string) bool { return record[column] != "" })
		if isUsed || !slices.Contains(optional, header) {
			continue
		}
		for i, record := range records {
			records[i] = slices.Delete(record, column, column+1)
		}
	}
	return records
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
