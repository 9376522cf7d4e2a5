// Package sheets is what the writer and the reader of a timetable's workbook must agree on.
//
// A workbook holds each time twice: in the table of calls, and in a grid made for people. Either may
// be edited, so a hidden sheet keeps the times as they were written, to tell which one was.
package sheets

import (
	"archive/zip"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// The sheets that are read back, but for the grids.
const (
	Calls       = "Calls"
	Disruptions = "Disruptions"
	Written     = "Written"
)

// The columns that say when a remembered disruption became known.
const (
	KnownAt = "#now"
	KnownOn = "#day"
)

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
			text, last = fmt.Appendf(text, "%d %d ", call.Arrival-last, call.Departure-call.Arrival), call.Departure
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

// Seal sums up the parts of a workbook. The writer leaves it as the archive's comment, and while
// the two agree nothing has been edited, so the grids need not be read.
func Seal(parts []*zip.File) string {
	sum := crc32.NewIEEE()
	for _, part := range parts {
		fmt.Fprintln(sum, part.Name, part.CRC32)
	}
	return fmt.Sprintf("railtime %08x", sum.Sum32())
}
