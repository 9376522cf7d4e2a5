// Package sheets is what the writer and the reader of a timetable's workbook must agree on.
//
// A workbook holds each time twice: in the table of calls, and in a grid made for people. Either may
// be edited, so a hidden sheet keeps the times as they were written, to tell which one was.
package sheets

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// The sheets that are read back, but for the grids.
const (
	Calls       = "Calls"
	Disruptions = "Disruptions"
	Written     = "Written"
)

// The sheets that are only reports.
const (
	Summary = "Summary"
	Changes = "Changes"
	Roster  = "Roster"
)

// The sheets for paper. Their names are translated.
const (
	Working    = "Working"
	Public     = "Public"
	Departures = "Departures"
	Drivers    = "Drivers"
	Notices    = "Notices"
)

// IsOurs reports whether a name is that of one of the sheets above.
func IsOurs(name string) bool {
	ours := []string{
		Calls, Disruptions, Written, Summary, Changes, Roster, Working, Public, Departures, Drivers, Notices,
	}
	return slices.ContainsFunc(ours, func(own string) bool {
		return words.Is(name, own) || strings.EqualFold(name, own)
	})
}

// The columns that say when a remembered disruption became known.
const (
	KnownAt = "#now"
	KnownOn = "#day"
)

// Daily is the days of a version that runs on every day of a usual week whose days are all alike.
const Daily = "daily"

// The words that mark the rows of a grid. Its trains start in the column after them.
const (
	TrainRow     = "Train"
	PatternRow   = "Pattern"
	DayRow       = "Day"
	FromRow      = "From"
	ToRow        = "To"
	ArrivalRow   = "arr"
	DepartureRow = "dep"
	HeadColumns  = 3 // station, km, and arr or dep
)

// Pack writes a train's times as the steps between them, in as few cells as will hold them.
func Pack(calls []trains.Call) (cells []string) {
	const callsPerCell = 1500
	var last plan.Time
	for part := range slices.Chunk(calls, callsPerCell) {
		var text []byte
		for _, call := range part {
			text = fmt.Appendf(text, "%d %d ", call.Arrival-last, call.Departure-call.Arrival)
			last = call.Departure
		}
		cells = append(cells, string(text[:len(text)-1]))
	}
	return cells
}

// unpack is the inverse of [Pack]. It returns nil for cells that are damaged.
func unpack(cells []string) (times []plan.Time) {
	last := 0
	for word := range strings.FieldsSeq(strings.Join(cells, " ")) {
		step, err := strconv.Atoi(word)
		if err != nil {
			return nil
		}
		last += step
		times = append(times, plan.Time(last))
	}
	return times
}

// PaperSheetsIn lists the sheets for paper that a workbook has, by their English names.
func PaperSheetsIn(file []byte) (found []string) {
	if !table.IsWorkbook(file) {
		return nil
	}
	workbook := table.OpenWorkbook("", file, &table.Problems{})
	if workbook == nil {
		return nil
	}
	defer workbook.Close()
	for _, name := range workbook.Sheets() {
		for _, paper := range []string{Working, Public, Departures, Drivers} {
			if words.Is(name, paper) {
				found = append(found, paper)
			}
		}
	}
	return found
}
