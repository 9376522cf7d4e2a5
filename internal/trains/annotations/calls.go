package annotations

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// A callTable is a timetable's list of calls, as a file has it.
type callTable struct {
	sheet       string
	titles      []table.Line // above the header
	header      table.Line
	calls       []callRow
	noteColumns []int
}

type callRow struct {
	table.Line
	train   trainKey
	station int // -1 if the plan no longer has it
	isStop  bool
}

type trainKey struct {
	number    string
	day       plan.Day
	dayOffset string
	version   string
}

func cellOf(line table.Line, column int) string {
	if column >= 0 && column < len(line.Cells) {
		return line.Cells[column]
	}
	return ""
}

func columnOf(header table.Line, name string) int {
	return slices.IndexFunc(header.Cells, func(cell string) bool { return table.NameKey(cell) == name })
}

// readCalls returns nil for a file with no list of calls, such as a timetable that is printed across.
func readCalls(rail *railway.Network, file []byte) *callTable {
	schema := table.Schema{Required: []string{"train", "station"}}
	grid := table.Read("", sheets.Calls, file, schema, &table.Problems{})
	if grid == nil {
		return nil
	}
	at := slices.IndexFunc(grid.Lines, func(line table.Line) bool {
		return columnOf(line, "train") >= 0 && columnOf(line, "station") >= 0
	})
	if at < 0 {
		return nil
	}
	t := &callTable{sheet: grid.Sheet, titles: grid.Lines[:at], header: grid.Lines[at]}
	for column, heading := range t.header.Cells {
		if table.IsNote(heading) {
			t.noteColumns = append(t.noteColumns, column)
		}
	}
	trainColumn := columnOf(t.header, "train")
	dayColumn := columnOf(t.header, "day")
	offsetColumn := columnOf(t.header, "day_offset")
	versionColumn := columnOf(t.header, "version")
	stationColumn := columnOf(t.header, "station")
	kindColumn := columnOf(t.header, "call")
	for _, line := range grid.Lines[at+1:] {
		day, _ := plan.ParseDay(cellOf(line, dayColumn)) // with none, the timetable is daily
		station, err := rail.Station(cellOf(line, stationColumn))
		if err != nil {
			station = -1
		}
		kind := table.Key(cellOf(line, kindColumn))
		train := trainKey{
			table.Key(table.TrainNumber(cellOf(line, trainColumn))), day, cellOf(line, offsetColumn),
			cmp.Or(cellOf(line, versionColumn), "1"),
		}
		t.calls = append(t.calls, callRow{line, train, station, kind == "" || kind == string(trains.Stop)})
	}
	return t
}

func (t *callTable) notesIn(line table.Line) []string {
	var notes []string
	for _, column := range t.noteColumns {
		notes = append(notes, cellOf(line, column))
	}
	return notes
}

func (t *callTable) hasNotesIn(call callRow) bool {
	return strings.Join(t.notesIn(call.Line), "") != ""
}

func (t *callTable) hasNotes() bool {
	return len(t.titles) > 0 || slices.ContainsFunc(t.calls, t.hasNotesIn)
}

// rowsIn gives each call's row in another table of the same trains, by its row in this one.
// A call that the other table lacks is left out.
func (t *callTable) rowsIn(other *callTable) map[int]int {
	ahead := map[trainKey][]callRow{}
	for _, call := range other.calls {
		ahead[call.train] = append(ahead[call.train], call)
	}
	rows := map[int]int{t.header.Number: other.header.Number}
	for _, call := range t.calls {
		candidates := ahead[call.train]
		at := slices.IndexFunc(candidates, func(c callRow) bool { return c.station == call.station })
		if at < 0 {
			continue
		}
		// A route may pass a station on its way to stop there, and a published timetable lists only the stop.
		nextStop := slices.IndexFunc(candidates, func(c callRow) bool { return c.isStop })
		if call.isStop && nextStop > at && candidates[nextStop].station == call.station {
			at = nextStop
		}
		rows[call.Number] = candidates[at].Number
		ahead[call.train] = candidates[at+1:]
	}
	return rows
}

// notesByRowOf returns the notes by their rows in another table, and whether each has found a row there.
func (t *callTable) notesByRowOf(other *callTable) (notes map[int][]string, whole bool) {
	notes = map[int][]string{}
	whole = true
	rows := t.rowsIn(other)
	for _, call := range t.calls {
		if row, found := rows[call.Number]; found {
			notes[row] = t.notesIn(call.Line)
		} else if t.hasNotesIn(call) {
			whole = false
		}
	}
	return notes, whole
}
