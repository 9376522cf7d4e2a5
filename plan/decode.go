package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

// A layout is one table of a plan: its columns, and how it is read and written.
type layout struct {
	name     string
	required bool
	schema   table.Schema
	decode   func(*decoder, *table.Table)
	encode   func(*Plan) [][]cell
}

func columns(required, optional string, open bool) table.Schema {
	return table.Schema{Required: strings.Fields(required), Optional: strings.Fields(optional), Open: open}
}

// layouts lists the tables so that each follows those that it refers to.
func layouts() []layout {
	return slices.Concat([]layout{
		{planfiles.Stations, true, columns("id", "km name tracks tracks_out tracks_in dwell_s junction lat lon junction_gap_s sidings turnaround_s", false), (*decoder).stations, (*Plan).stationRows},
		{planfiles.Lines, false, columns("line station km", "turned", false), (*decoder).lines, (*Plan).lineRows},
		{planfiles.Tracks, false, columns("station track", "length_m platform", false), (*decoder).tracks, (*Plan).trackRows},
		{planfiles.Separations, false, columns("station first second gap_s", "", false), (*decoder).separations, (*Plan).separationRows},
		{planfiles.Sections, false, columns("from to", "tracks block min_headway_s signalling block_length_m signals_out_km signals_in_km reversible", false), (*decoder).sections, (*Plan).sectionRows},
		{planfiles.Trains, true, columns("id max_speed_kmh brake_ms2", "accel_ms2 length_m class mass_t rotating_mass davis_a davis_b davis_c vehicles", false), (*decoder).trains, (*Plan).trainRows},
		{planfiles.Patterns, true, columns("id train", "weight", true), (*decoder).patterns, (*Plan).patternRows},
		{planfiles.Stops, false, columns("pattern station", "call", false), (*decoder).stops, (*Plan).stopRows},
		{
			planfiles.Calendar, false, columns("name from", "until runs_as", false),
			(*decoder).calendar, (*Plan).calendarRows,
		},
		{planfiles.Frequency, true, columns("pattern direction", "days", true), (*decoder).frequency, (*Plan).frequencyRows},
		{planfiles.Settings, false, columns("key value", "", false), (*decoder).settings, (*Plan).settingRows},
		{planfiles.Times, false, columns("pattern from to", "run_s dwell_s", false), (*decoder).times, (*Plan).timeRows},
		{planfiles.Profile, false, columns("km", "speed_kmh gradient_permille line", false), (*decoder).profile, (*Plan).profileRows},
		{planfiles.Traction, false, columns("train speed_kmh force_kn", "", false), (*decoder).traction, (*Plan).tractionRows},
		{
			planfiles.Booked, false,
			columns("train station", "arrival departure call tolerance_s days pattern direction type visit track",
				false),
			(*decoder).booked, (*Plan).bookedRows,
		},
		{planfiles.Clockface, false, columns("pattern direction every_min from until", "minute days", false), (*decoder).clockface, (*Plan).clockfaceRows},
		{
			planfiles.Connections, false,
			columns("station from_pattern to_pattern min_s max_s",
				"from_direction to_direction from_visit to_visit weight", false),
			(*decoder).connections, (*Plan).connectionRows,
		},
		{planfiles.Works, false, columns("kind station from until", "to_station direction track speed_kmh days train delay_s", false), (*decoder).works, (*Plan).workRows},
	}, feedLayouts(), trackworkLayouts())
}

type decoder struct {
	Plan
	tables map[string]*table.Table // those that could be read
}

func decode(from source, problems *table.Problems) (*Plan, error) {
	d := &decoder{Plan: Plan{Settings: DefaultSettings()}, tables: map[string]*table.Table{}}
	readable := true
	holdsTrackwork := from.holdsTrackwork()
	for _, l := range layouts() {
		if isTrackworkTable(l.name) && !holdsTrackwork {
			continue
		}
		l.required = l.required && !from.doesWithout(l.name)
		entry, err := from.find(l.name, l.required)
		if err != nil {
			problems.Add(table.Problem{File: from.name, Message: err.Error()})
		}
		if t := l.open(from, entry, problems); t != nil {
			d.tables[l.name] = t
			l.decode(d, t)
		} else if l.required {
			readable = false
		}
	}
	if readable = d.needKilometres() && readable; readable { // or else every reference to the missing table would be reported too
		d.validate(d.report)
	}
	if err := inputErrors(problems); err != nil {
		return nil, err
	}
	return &d.Plan, nil
}

func (l layout) open(from source, entry string, problems *table.Problems) *table.Table {
	if entry == "" {
		return nil
	}
	grid := from.grid(entry, l.schema)
	if grid == nil || len(grid.Lines) == 0 && !l.required && grid.Sheet != "" { // an empty file is more likely a failed export
		return nil
	}
	if planfiles.InThai(entry) && !l.required && !l.schema.HeadsAny(grid) { // the author's own, which happens to have that name
		return nil
	}
	switch l.name {
	case planfiles.Calendar:
		if l.schema.Heads(grid) < len(l.schema.Required) { // plans from before this table may have notes of that name
			return nil
		}
	case planfiles.Frequency:
		grid = upright(grid)
	case planfiles.Booked:
		grid = grid.AsCalls(l.schema)
	}
	return table.Open(grid, l.schema, problems)
}

// report places a fault that validation found in the file that it came from.
func (d *decoder) report(at entry, column, message string) {
	if t := d.tables[at.table]; t != nil && at.index != wholeTable {
		t.Rows[at.index].Fail(column, "%s", message)
	} else {
		cmp.Or(t, d.tables[planfiles.Stations]).Fail(column, "%s", message)
	}
}

// positive reads a number for a field in which zero would stand for the default.
func positive[T int | float64](row table.Row, column string, read func(table.Row, string) T) T {
	value := read(row, column)
	if row.Has(column) && value == 0 {
		row.Fail(column, "0 is out of range; give a value above 0, or leave the cell empty")
	}
	return value
}

func (d *decoder) stations(t *table.Table) {
	for _, row := range t.Rows {
		d.Stations = append(d.Stations, Station{
			ID: row.Text("id"), Name: row.Text("name"), Km: row.Float("km"),
			Tracks: row.Int("tracks"), TracksOut: row.Int("tracks_out"), TracksIn: row.Int("tracks_in"),
			DwellS: table.Optional(row, "dwell_s", table.Row.Int), Junction: row.Flag("junction"),
			Lat: table.Optional(row, "lat", table.Row.Float), Lon: table.Optional(row, "lon", table.Row.Float),
			JunctionGapS: table.Optional(row, "junction_gap_s", table.Row.Int),
			Sidings:      table.Optional(row, "sidings", table.Row.Int), TurnaroundS: table.Optional(row, "turnaround_s", table.Row.Int),
		})
	}
}

func (d *decoder) sections(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		d.Sections = append(d.Sections, Section{
			From: row.Name("from", stations), To: row.Name("to", stations),
			Tracks:       positive(row, "tracks", table.Row.Int),
			Block:        table.Choice(row, "block", HeadwayBlock, AbsoluteBlock),
			MinHeadwayS:  table.Optional(row, "min_headway_s", table.Row.Int),
			Signalling:   table.Choice(row, "signalling", signallings...),
			BlockLengthM: positive(row, "block_length_m", table.Row.Float),
			SignalsOutKm: row.Floats("signals_out_km"), SignalsInKm: row.Floats("signals_in_km"), Reversible: row.Flag("reversible"),
		})
	}
}

func (d *decoder) trains(t *table.Table) {
	for _, row := range t.Rows {
		row.Need("max_speed_kmh", "brake_ms2")
		d.Trains = append(d.Trains, TrainType{
			ID: row.Text("id"), MaxSpeedKmh: row.Float("max_speed_kmh"),
			AccelMS2: positive(row, "accel_ms2", table.Row.Float), BrakeMS2: row.Float("brake_ms2"),
			LengthM: row.Float("length_m"), Class: table.Choice(row, "class", Express, Rapid, Normal, Freight),
			MassT: row.Float("mass_t"), RotatingMass: row.Float("rotating_mass"),
			DavisA: row.Float("davis_a"), DavisB: row.Float("davis_b"), DavisC: row.Float("davis_c"),
			Vehicles: table.Optional(row, "vehicles", table.Row.Int),
		})
	}
}

func (d *decoder) traction(t *table.Table) {
	known := d.trainIDs()
	trains := table.NewNames(known)
	owner := func(row table.Row) int { return slices.Index(known, row.Name("train", trains)) }
	t.Rows = slices.DeleteFunc(t.Rows, func(row table.Row) bool {
		row.Need("speed_kmh", "force_kn")
		if owner(row) < 0 && d.tables[planfiles.Trains] != nil {
			row.Fail("train", "there is no train type %q; %s", row.Text("train"), suggest.Remedy(row.Text("train"), known))
		}
		return owner(row) < 0
	})
	// Validation counts the points train by train, so the rows go into that order.
	slices.SortStableFunc(t.Rows, func(a, b table.Row) int {
		return cmp.Or(cmp.Compare(owner(a), owner(b)), cmp.Compare(a.Float("speed_kmh"), b.Float("speed_kmh")))
	})
	for _, row := range t.Rows {
		train := &d.Trains[owner(row)]
		train.Traction = append(train.Traction, Effort{row.Float("speed_kmh"), row.Float("force_kn")})
	}
}

func (d *decoder) patterns(t *table.Table) {
	known := d.stationIDs()
	stations, trains := table.NewNames(known), table.NewNames(d.trainIDs())
	headers := map[string]string{}
	// These came later, so a station with such an id keeps its column.
	later := map[string]string{}
	for _, header := range t.Extra {
		id, ok := stations.Find(header)
		column := table.NameKey(header)
		switch {
		case !ok && (column == "name" || column == "first_number") && later[column] == "":
			later[column] = header
		case ok && headers[id] != "":
			t.Fail(header, "station %s has two columns; remove one", id)
		case ok:
			headers[id] = header
		case !table.IsNote(header) && d.tables[planfiles.Stations] != nil:
			t.Fail(header, "there is no station %q; %s", header, suggest.Remedy(header, known))
		}
	}
	for _, row := range t.Rows {
		pattern := Pattern{ID: row.Text("id"), Train: row.Name("train", trains), Weight: positive(row, "weight", table.Row.Int)}
		if later["name"] != "" {
			pattern.Name = row.Text(later["name"])
		}
		if later["first_number"] != "" {
			pattern.FirstNumber = readFromOne(row, later["first_number"])
		}
		for _, id := range known[:min(len(known), maxStations)] {
			if header, ok := headers[id]; ok && row.Flag(header) {
				pattern.Stops = append(pattern.Stops, id)
			}
		}
		d.Patterns = append(d.Patterns, pattern)
	}
}

func (d *decoder) times(t *table.Table) {
	stations, patterns := table.NewNames(d.stationIDs()), table.NewNames(d.patternIDs())
	for _, row := range t.Rows {
		d.Times = append(d.Times, FixedTime{
			Pattern: row.Name("pattern", patterns), From: row.Name("from", stations), To: row.Name("to", stations),
			RunS: table.Optional(row, "run_s", table.Row.Int), DwellS: table.Optional(row, "dwell_s", table.Row.Int),
		})
	}
}

func (d *decoder) profile(t *table.Table) {
	lines := table.NewNames(d.lineIDs())
	for _, row := range t.Rows {
		row.Need("km")
		d.Profile = append(d.Profile, Stretch{row.Float("km"), positive(row, "speed_kmh", table.Row.Float), row.Float("gradient_permille"), row.Name("line", lines)})
	}
}

func (d *decoder) settings(t *table.Table) {
	seen := map[string]bool{}
	for _, row := range t.Rows {
		field, err := d.Settings.field(row.Text("key"))
		switch {
		case err != nil:
			row.Fail("key", "%v", err)
		case seen[field.key]:
			row.Fail("key", "%s is set twice; remove one row", field.key)
		case row.Has("value"):
			if err := d.Settings.Set(field.key, row.Text("value")); err != nil {
				row.Fail("value", "%v", err)
			}
		}
		seen[field.key] = true
	}
}
