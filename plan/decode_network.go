package plan

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

// needKilometres asks the stations for their kilometres if no line gives them, and reports whether they have the column.
func (d *decoder) needKilometres() bool {
	stations := d.tables[planfiles.Stations]
	if stations == nil || len(d.Lines) > 0 {
		return true
	}
	if !stations.Has("km") {
		stations.Fail("", "the column km is missing; add it to the header, or give a lines table")
		return false
	}
	for _, row := range stations.Rows {
		row.Need("km")
	}
	return true
}

// groupRows puts a table's rows in the order of their owners, as validation counts them.
// It drops those whose owner is negative.
func groupRows(t *table.Table, owner func(table.Row) int) {
	t.Rows = slices.DeleteFunc(t.Rows, func(row table.Row) bool { return owner(row) < 0 })
	slices.SortStableFunc(t.Rows, func(a, b table.Row) int { return cmp.Compare(owner(a), owner(b)) })
}

func (d *decoder) lines(t *table.Table) {
	stations, index := table.NewNames(d.stationIDs()), map[string]int{}
	for _, row := range t.Rows {
		row.Need("line", "station", "km")
		key := table.Key(row.Text("line"))
		if _, known := index[key]; !known {
			index[key], d.Lines = len(d.Lines), append(d.Lines, Line{ID: row.Text("line")})
		}
		line := &d.Lines[index[key]]
		line.Points = append(line.Points, Point{row.Name("station", stations), row.Float("km"), row.Flag("turned")})
	}
	groupRows(t, func(row table.Row) int { return index[table.Key(row.Text("line"))] })
}

func (d *decoder) stops(t *table.Table) {
	known := d.patternIDs()
	stations, patterns, owners := table.NewNames(d.stationIDs()), table.NewNames(known), map[int]int{}
	for _, row := range t.Rows {
		row.Need("pattern", "station")
		owner := slices.Index(known, row.Name("pattern", patterns))
		if owners[row.Number()] = owner; owner >= 0 {
			d.Patterns[owner].Route = append(d.Patterns[owner].Route, Waypoint{row.Name("station", stations), table.Choice(row, "call", "stop", "pass") == "pass"})
		} else if d.tables[planfiles.Patterns] != nil {
			row.Fail("pattern", "there is no pattern %q; %s", row.Text("pattern"), suggest.Remedy(row.Text("pattern"), known))
		}
	}
	groupRows(t, func(row table.Row) int { return owners[row.Number()] })
}

func (d *decoder) tracks(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		row.Need("station", "track")
		d.Tracks = append(d.Tracks, Track{
			Station: row.Name("station", stations), Number: row.Int("track"),
			LengthM: positive(row, "length_m", table.Row.Float), NoPlatform: row.Has("platform") && !row.Flag("platform"),
		})
	}
}

func (d *decoder) separations(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		row.Need("station", "first", "second", "gap_s")
		move := func(column string) Move {
			own := table.Parse(row, column, parseMove)
			return Move{stations.Spell(own.Neighbour), own.Leaves}
		}
		d.Separations = append(d.Separations, Separation{row.Name("station", stations), move("first"), move("second"), row.Int("gap_s")})
	}
}
