package controller

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// stationCell is "st", the station's number along the line, the track's digit, and perhaps its name in brackets.
var stationCell = regexp.MustCompile(`^(?i:st)(\d+)(\d)\pZ*(?:\((.*)\))?$`)

// noTime is what a file has where a trip starts or ends.
const noTime plan.Time = -1

// A visit is one row of a vehicle's file.
type visit struct {
	station, track     int
	arrival, departure plan.Time
}

// ReadDir reads the files that [WriteDir] writes, as a timetable of a plan.
//
// The files name no trains, so those of vehicle-1.csv are numbered from 101, those of vehicle-2.csv from 201, and so
// on. A file belongs to the loco that has its number as its name, or else to that row of the locos table.
func ReadDir(p *plan.Plan, dir string) (*timetable.Timetable, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	var problems table.Problems
	var vehicles [][][]visit
	for number := 1; exists(vehiclePath(dir, number)); number++ {
		vehicles = append(vehicles, readVehicle(rail, vehiclePath(dir, number), &problems))
	}
	if err := checkNoneLeftOut(dir, len(vehicles)); err != nil {
		return nil, err
	}
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	var calls bytes.Buffer
	if err := table.WriteCSV(&calls, callRows(rail, vehicles)); err != nil {
		return nil, err
	}
	t, err := timetable.Read(p, &calls)
	faults, _ := errors.AsType[plan.InputErrors](err)
	for _, fault := range faults {
		*fault = plan.InputError{File: dir, Message: fault.Message} // it names the train, and no row of these files
	}
	return t, err
}

func checkNoneLeftOut(dir string, read int) error {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has given no file
	isVehicle := regexp.MustCompile(`^vehicle-\d+\.csv$`)
	found := 0
	for _, entry := range entries {
		if isVehicle.MatchString(entry.Name()) {
			found++
		}
	}
	if read == 0 || found > read {
		return plan.InputErrors{{File: vehiclePath(dir, read+1), Message: "it is missing; " +
			"give a folder of files that are numbered from 1, as railtime roster --controller writes them"}}
	}
	return nil
}

// readVehicle returns the trips of one file.
func readVehicle(rail *railway.Network, path string, problems *table.Problems) (trips [][]visit) {
	data, err := table.ReadFile(path)
	if err != nil {
		problems.Add(table.Problem{File: path, Message: fmt.Sprintf("%v; give a CSV file", err)})
		return nil
	}
	schema := table.Schema{Required: []string{"station", "arrive", "dwell", "depart"}}
	grid := table.Read(path, "vehicle", data, schema, problems)
	if grid == nil {
		return nil
	}
	rows := table.Open(grid, schema, problems)
	if rows == nil {
		return nil
	}
	end := slices.IndexFunc(rows.Rows, func(row table.Row) bool {
		return strings.EqualFold(row.Text("station"), "END")
	})
	if end < 0 || end != len(rows.Rows)-1 {
		problems.Add(table.Problem{File: path, Message: "its last row is not END,OF,THE,DAY, so it may have been " +
			"cut short; add that row, or write the file again"})
		return nil
	}
	last := visit{departure: noTime}
	for _, row := range rows.Rows[:end] {
		known := len(problems.List)
		own := readVisit(rail, row)
		if len(problems.List) > known || !follows(own, last, row) {
			return nil
		}
		if own.arrival == noTime {
			trips = append(trips, nil)
		}
		trips[len(trips)-1] = append(trips[len(trips)-1], own)
		last = own
	}
	if last.departure != noTime {
		rows.Rows[end-1].Fail("depart", "the day ends here; write - for the departure")
	}
	return trips
}

func readVisit(rail *railway.Network, row table.Row) (v visit) {
	row.Need("station")
	timeIn := func(column string) plan.Time {
		if !row.Has(column) || row.Text(column) == "-" {
			return noTime
		}
		return table.Parse(row, column, plan.ParseTime)
	}
	v.arrival = timeIn("arrive")
	v.departure = timeIn("depart")
	dwell := timeIn("dwell")
	if dwell != noTime && (v.arrival == noTime || v.arrival+dwell != v.departure) {
		row.Fail("dwell", "it is not the time from the arrival to the departure; correct one of the three")
	}
	parts := stationCell.FindStringSubmatch(row.Text("station"))
	if parts == nil {
		row.Fail("station", "%q is no platform; write st, the station's number and the track, such as st21",
			row.Text("station"))
		return v
	}
	number, _ := strconv.Atoi(parts[1]) // one that is too long is out of range
	v.station = number - 1
	v.track, _ = strconv.Atoi(parts[2])
	if number < 1 || number > len(rail.Stations) || v.track == 0 {
		row.Fail("station", "the plan has no such platform; its stations count from 1 to %d, and tracks from 1",
			len(rail.Stations))
		return v
	}
	name := rail.Stations[v.station].Label()
	if parts[3] != "" && table.UnspacedKey(name) != table.UnspacedKey(parts[3]) {
		row.Fail("station", "station %d of the plan is %s; correct the cell, or give the plan of these files", number,
			name)
	}
	return v
}

// follows reports whether a row can come after another, and says why not.
func follows(own, last visit, row table.Row) bool {
	hasEnded := last.departure == noTime
	switch {
	case own.arrival == noTime && own.departure == noTime:
		row.Fail("depart", "the row has no time; give its arrival, its departure or both")
	case hasEnded && own.arrival != noTime:
		row.Fail("arrive", "a trip starts here; write - for the arrival")
	case !hasEnded && own.arrival == noTime:
		row.Fail("arrive", "the trip has not ended; give the arrival")
	case !hasEnded && own.arrival <= last.departure:
		row.Fail("arrive", "it is not after the departure before; correct one of them")
	case own.departure != noTime && own.departure < max(own.arrival, last.arrival):
		row.Fail("depart", "it is before the arrival; correct one of them")
	default:
		return true
	}
	return false
}

// callRows returns the table of calls that the trips stand for.
func callRows(rail *railway.Network, vehicles [][][]visit) [][]string {
	rows := [][]string{{"train", "station", "call", "arrival", "departure", "track", "vehicle"}}
	series := 100
	for slices.ContainsFunc(vehicles, func(trips [][]visit) bool { return len(trips) >= series }) {
		series *= 10
	}
	for v, trips := range vehicles {
		fillInTermini(rail, trips)
		for n, trip := range trips {
			for i, at := range trip {
				kind := timetable.Stop
				if at.arrival == at.departure && 0 < i && i < len(trip)-1 {
					kind = timetable.Pass
				}
				rows = append(rows, []string{
					strconv.Itoa((v+1)*series + n + 1), rail.Stations[at.station].ID, string(kind),
					at.arrival.String(), at.departure.String(), strconv.Itoa(at.track), vehicleName(rail.Plan, v+1),
				})
			}
		}
	}
	return rows
}

// fillInTermini gives each trip its dwell at both ends. A vehicle keeps its platform between two trips.
func fillInTermini(rail *railway.Network, trips [][]visit) {
	var before *visit
	for _, trip := range trips {
		origin := &trip[0]
		origin.arrival = max(origin.departure-plan.Time(rail.DwellS(origin.station)), 0)
		if before != nil {
			origin.arrival = max(origin.arrival, before.arrival)
			before.departure = origin.arrival
		}
		before = &trip[len(trip)-1]
		before.departure = before.arrival + plan.Time(rail.DwellS(before.station))
	}
}

func vehicleName(p *plan.Plan, number int) string {
	name := strconv.Itoa(number)
	if number > len(p.Locos) || slices.ContainsFunc(p.Locos, func(loco plan.Loco) bool {
		return loco.Vehicle == name
	}) {
		return name
	}
	return p.Locos[number-1].Vehicle
}
