package plan

import (
	"cmp"
	"math"

	"github.com/railtime/railtime/internal/files/table"
)

func readTime(row table.Row, column string) Time { return table.Parse(row, column, ParseTime) }

// readFromOne refuses a 0, which would otherwise be taken for an empty cell.
func readFromOne(row table.Row, column string) int {
	number := row.Int(column)
	if row.Has(column) && number == 0 {
		row.Fail(column, "a %s counts from 1; give such a number, or leave the cell empty", column)
	}
	return number
}

// readSpan reads from and until. One that ends before it starts runs past midnight.
func readSpan(row table.Row) Window {
	row.Need("from", "until")
	span := Window{readTime(row, "from"), readTime(row, "until")}
	if span.End < span.Start {
		span.End += fullDay
	}
	return span
}

// stationNames also finds a station by a name that only it has, as a printed timetable gives it.
func (d *decoder) stationNames() func(table.Row) string {
	known, named := table.NewNames(d.stationIDs()), map[string][]string{}
	for _, s := range d.Stations {
		named[table.Key(s.Name)] = append(named[table.Key(s.Name)], s.ID)
	}
	return func(row table.Row) string {
		if _, isID := known.Find(row.Text("station")); !isID && row.Has("station") && len(named[table.Key(row.Text("station"))]) == 1 {
			return named[table.Key(row.Text("station"))][0]
		}
		return row.Name("station", known)
	}
}

func (d *decoder) booked(t *table.Table) {
	stationOf, patterns, types, index := d.stationNames(), table.NewNames(d.patternIDs()), table.NewNames(d.trainIDs()), map[string]int{}
	for _, row := range t.Rows {
		row.Need("train", "station")
		key := table.Key(row.Text("train"))
		if _, known := index[key]; !known {
			index[key], d.Booked = len(d.Booked), append(d.Booked, BookedTrain{Number: table.TrainNumber(row.Text("train"))})
		}
		b := &d.Booked[index[key]]
		once(row, "pattern", &b.Pattern, row.Name("pattern", patterns))
		once(row, "type", &b.Type, row.Name("type", types))
		once(row, "direction", &b.Direction, table.Parse(row, "direction", ParseDirection))
		once(row, "tolerance_s", &b.ToleranceS, row.Int("tolerance_s"))
		days, dates := d.readDays(row)
		if b.Days == nil && !b.Dates.isSet() {
			b.Days = days
			b.Dates = dates
		} else if row.Has("days") && daysCell(days, dates) != daysCell(b.Days, b.Dates) {
			row.Fail("days", "the train has other days on an earlier row; give them once, or give this train another number")
		}
		kind := table.Choice(row, "call", "stop", "pass", "hold")
		b.Calls = append(b.Calls, BookedCall{
			Station:   stationOf(row),
			Pass:      kind == "pass" || kind == "hold",
			Arrival:   table.Optional(row, "arrival", readTime),
			Departure: table.Optional(row, "departure", readTime),
			Visit:     row.Int("visit"),
			Track:     readFromOne(row, "track"),
		})
	}
	groupRows(t, func(row table.Row) int { return index[table.Key(row.Text("train"))] })
}

// once takes what holds for a whole train from whichever of its rows gives it.
func once[T comparable](row table.Row, column string, field *T, value T) {
	if *field = cmp.Or(*field, value); row.Has(column) && *field != value {
		row.Fail(column, "the train has %v on an earlier row; give it once, or give this train another number", *field)
	}
}

func (d *decoder) clockface(t *table.Table) {
	patterns := table.NewNames(d.patternIDs())
	for _, row := range t.Rows {
		row.Need("pattern", "direction", "every_min")
		days, dates := d.readDays(row)
		d.Clockface = append(d.Clockface, Clockface{
			Pattern: row.Name("pattern", patterns), Direction: table.Parse(row, "direction", ParseDirection),
			EveryS: int(math.Round(60 * min(max(row.Float("every_min"), -1), 1e6))), Window: readSpan(row),
			Minute: table.Optional(row, "minute", table.Row.Int), Days: days, Dates: dates,
		})
	}
}

func (d *decoder) connections(t *table.Table) {
	stations, patterns := table.NewNames(d.stationIDs()), table.NewNames(d.patternIDs())
	for _, row := range t.Rows {
		row.Need("station", "from_pattern", "to_pattern", "min_s", "max_s")
		d.Connections = append(d.Connections, Connection{
			Station:       row.Name("station", stations),
			FromPattern:   row.Name("from_pattern", patterns),
			FromDirection: table.Parse(row, "from_direction", ParseDirection),
			FromVisit:     row.Int("from_visit"),
			ToPattern:     row.Name("to_pattern", patterns),
			ToDirection:   table.Parse(row, "to_direction", ParseDirection),
			ToVisit:       row.Int("to_visit"),
			MinS:          row.Int("min_s"),
			MaxS:          row.Int("max_s"),
			Weight:        readFromOne(row, "weight"),
		})
	}
}

func (d *decoder) works(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		row.Need("kind", "station")
		for _, column := range []string{"train", "delay_s"} {
			if row.Has(column) {
				row.Fail(column, "works take no %s; empty the cell", column)
			}
		}
		days, dates := d.readDays(row)
		d.Works = append(d.Works, Work{
			Kind: table.Choice(row, "kind", LineClosed, SlowZone, TrackClosed), Station: row.Name("station", stations), ToStation: row.Name("to_station", stations),
			Direction: table.Parse(row, "direction", ParseDirection), Track: row.Int("track"), During: readSpan(row),
			SpeedKmh: row.Float("speed_kmh"), Days: days, Dates: dates,
		})
	}
}
