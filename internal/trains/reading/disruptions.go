package reading

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

var disruptionColumns = []string{
	"train", "station", "to_station", "direction", "track", "delay_s", "from", "until", "speed_kmh", "arrival",
	"visit", "day_offset",
}

// Disruptions reads a table of them, or a JSON array. The name is that of the file, for errors.
func Disruptions(name string, data []byte) ([]trains.Disruption, error) {
	var problems table.Problems
	var list []trains.Disruption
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

// columnsOf gives, for each kind of disruption, the columns that it needs and those that it may have.
var columnsOf = map[trains.DisruptionKind]struct{ needed, optional string }{
	trains.Delay:        {"train station delay_s", "visit day_offset"},
	trains.Closure:      {"station to_station from until", "direction"},
	trains.Slow:         {"station to_station from until speed_kmh", "direction"},
	trains.TrackClosure: {"station track from until", ""},
	trains.Cancel:       {"train", "station visit day_offset"},
	trains.Actual:       {"train station from", "visit day_offset"},
	trains.Forecast:     {"train station", "from arrival visit day_offset"},
	trains.Skip:         {"train station", "visit day_offset"},
}

func readDisruption(row table.Row) trains.Disruption {
	d := trains.Disruption{
		Kind: table.Choice(row, "kind", trains.Delay, trains.Closure, trains.Slow, trains.TrackClosure,
			trains.Cancel, trains.Actual, trains.Forecast, trains.Skip),
		Train:     table.TrainNumber(row.Text("train")),
		Station:   row.Text("station"),
		ToStation: row.Text("to_station"),
		Direction: table.Parse(row, "direction", plan.ParseDirection),
	}
	from := table.Parse(row, "from", plan.ParseTime)
	until := table.Parse(row, "until", plan.ParseTime)
	columns, isKnown := columnsOf[d.Kind]
	if !isKnown {
		return d
	}
	row.Need(strings.Fields(columns.needed)...)
	allowed := strings.Fields(columns.needed + " " + columns.optional)
	for _, column := range disruptionColumns {
		if row.Has(column) && !slices.Contains(allowed, column) {
			row.Fail(column, "the kind %s takes no %s; empty the cell", d.Kind, column)
		}
	}
	if !d.OfTrain() {
		if until < from-trains.Day/2 {
			until += trains.Day
		}
		d.During = plan.Window{Start: from, End: until}
		d.Track = row.Int("track")
		d.SpeedKmh = row.Float("speed_kmh")
		return d
	}
	d.By = time.Duration(row.Int("delay_s")) * time.Second
	d.Times = [2]plan.Time{table.Parse(row, "arrival", plan.ParseTime), from}
	d.DayOffset = row.Int("day_offset")
	d.Visit = row.Int("visit")
	if row.Has("visit") && (d.Visit < 1 || d.Station == "") {
		row.Fail("visit", "a visit is to a station, and counts from 1; give both, or empty the cell")
	}
	return d
}

// readIncidents reads the disruptions that a workbook remembers. When each became known is in
// columns of notes, so that the same sheet can be given as a table of disruptions.
func readIncidents(book *table.Workbook, problems *table.Problems) (incidents []trains.Incident) {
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
			incidents = append(incidents, trains.Incident{Now: now, Day: day})
		}
		last := &incidents[len(incidents)-1]
		last.Disruptions = append(last.Disruptions, readDisruption(row))
	}
	return incidents
}
