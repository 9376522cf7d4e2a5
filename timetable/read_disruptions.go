package timetable

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// LoadDisruptions reads the disruptions at path, as [ReadDisruptions] does.
func LoadDisruptions(path string) ([]Disruption, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return readDisruptions(path, data)
}

// ReadDisruptions reads a table of disruptions from CSV, a workbook, or JSON as [Disruptions] has it. Faults come as
// [plan.InputErrors].
func ReadDisruptions(r io.Reader) ([]Disruption, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return readDisruptions("disruptions", data)
}

var disruptionColumns = []string{
	"train",
	"station",
	"to_station",
	"direction",
	"track",
	"delay_s",
	"from",
	"until",
	"speed_kmh",
	"arrival",
}

func readDisruptions(name string, data []byte) ([]Disruption, error) {
	var problems table.Problems
	var list []Disruption
	schema := table.Schema{Required: []string{"kind"}, Optional: disruptionColumns}
	grid, isJSON := jsonGrid(name, data, schema, &problems)
	if !isJSON {
		grid = table.Read(name, "disruptions", data, schema, &problems)
	}
	if grid != nil {
		for _, row := range cmp.Or(table.Open(grid, schema, &problems), &table.Table{}).Rows {
			row.Need("kind")
			list = append(list, readDisruption(row))
		}
	}
	if err := railway.InputErrors(&problems); err != nil {
		return nil, err
	}
	return list, nil
}

func readDisruption(row table.Row) Disruption {
	kind := table.Choice(row, "kind", "delay", "closure", "slow", "track", "cancel", "actual", "forecast", "skip")
	uses := func(optional string, needed ...string) {
		row.Need(needed...)
		for _, column := range disruptionColumns {
			if row.Has(column) && !slices.Contains(strings.Fields(optional), column) &&
				!slices.Contains(needed, column) {
				row.Fail(column, "the kind %s takes no %s; empty the cell", kind, column)
			}
		}
	}
	train := table.TrainNumber(row.Text("train"))
	station := row.Text("station")
	to := row.Text("to_station")
	direction := table.Parse(row, "direction", plan.ParseDirection)
	during := plan.Window{
		Start: table.Parse(row, "from", plan.ParseTime),
		End:   table.Parse(row, "until", plan.ParseTime),
	}
	if during.End < during.Start-trains.Day/2 {
		during.End += trains.Day
	}
	switch kind {
	case "delay":
		uses("", "train", "station", "delay_s")
		return Delay{train, station, time.Duration(row.Int("delay_s")) * time.Second}
	case "closure":
		uses("direction", "station", "to_station", "from", "until")
		return Closure{station, to, direction, during}
	case "slow":
		uses("direction", "station", "to_station", "from", "until", "speed_kmh")
		return Slow{station, to, direction, during, row.Float("speed_kmh")}
	case "track":
		uses("", "station", "track", "from", "until")
		return TrackClosure{station, row.Int("track"), during}
	case "cancel":
		uses("station", "train")
		return Cancel{train, station}
	case "actual":
		uses("", "train", "station", "from")
		return Actual{train, station, during.Start}
	case "forecast":
		uses("from arrival", "train", "station")
		return Forecast{train, station, table.Parse(row, "arrival", plan.ParseTime), during.Start}
	case "skip":
		uses("", "train", "station")
		return Skip{train, station}
	}
	return nil
}

// readIncidents reads the disruptions that a workbook remembers. When each became known is in
// columns of notes, so that the same sheet can be given as a table of disruptions.
func readIncidents(book *table.Workbook, problems *table.Problems) (incidents []Incident) {
	grid := book.Named(sheets.Disruptions, problems)
	schema := table.Schema{
		Required: []string{"kind", sheets.KnownAt},
		Optional: append([]string{sheets.KnownOn}, disruptionColumns...),
	}
	if grid == nil || !(table.Schema{Required: schema.Required}).HeadsAll(grid) {
		return nil // a sheet of the user's own
	}
	for _, row := range cmp.Or(table.Open(grid, schema, problems), &table.Table{}).Rows {
		row.Need("kind", sheets.KnownAt)
		now := table.Parse(row, sheets.KnownAt, plan.ParseTime)
		day := table.Parse(row, sheets.KnownOn, plan.ParseDay)
		if last := len(incidents) - 1; last < 0 || incidents[last].Now != now || incidents[last].Day != day {
			incidents = append(incidents, Incident{Now: now, Day: day})
		}
		last := &incidents[len(incidents)-1]
		last.Disruptions = append(last.Disruptions, readDisruption(row))
	}
	return incidents
}
