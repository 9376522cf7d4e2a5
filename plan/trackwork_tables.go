package plan

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

// trackworkLayouts lists the tables of a railway's own track layout.
func trackworkLayouts() []layout {
	columns := func(required, optional string) table.Schema {
		return table.Schema{Required: strings.Fields(required), Optional: strings.Fields(optional)}
	}
	return []layout{
		{
			name:   planfiles.Elements,
			schema: columns("id length_m", "a b c d station track address inverted sensor tag"),
			decode: (*decoder).elements,
			encode: (*Plan).elementRows,
		},
		{
			name:   planfiles.Signals,
			schema: columns("id element towards", "kind"),
			decode: (*decoder).signals,
			encode: (*Plan).signalRows,
		},
		{
			name:   planfiles.Locos,
			schema: columns("vehicle address length_m start facing", "reader_m radio"),
			decode: (*decoder).locos,
			encode: (*Plan).locoRows,
		},
		{
			name:   planfiles.Speeds,
			schema: columns("vehicle byte speed_ms", ""),
			decode: (*decoder).speeds,
			encode: (*Plan).speedRows,
		},
	}
}

func isTrackworkTable(name string) bool {
	return slices.Contains([]string{planfiles.Elements, planfiles.Signals, planfiles.Locos, planfiles.Speeds}, name)
}

// holdsTrackwork reports whether a plan has both tables that a layout needs, or else one with its own columns.
// Plans from before these tables may have notes under one of their names, and must still open.
func (s source) holdsTrackwork() bool {
	const enoughColumns = 3
	held := map[string]bool{}
	for _, entry := range s.entries {
		held[s.tableOf(entry)] = true
	}
	if held[planfiles.Elements] && held[planfiles.Signals] {
		return true
	}
	for _, l := range trackworkLayouts() {
		for _, entry := range s.entries {
			if s.tableOf(entry) == l.name && l.schema.Heads(s.grid(entry, l.schema)) >= enoughColumns {
				return true
			}
		}
	}
	return false
}

func (d *decoder) elements(t *table.Table) {
	var known []string
	for _, row := range t.Rows {
		known = append(known, row.Text("id"))
	}
	elements := table.NewNames(known)
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		row.Need("length_m")
		d.Elements = append(d.Elements, Element{
			ID:       row.Text("id"),
			LengthM:  row.Float("length_m"),
			A:        row.Name("a", elements),
			B:        row.Name("b", elements),
			C:        row.Name("c", elements),
			D:        row.Name("d", elements),
			Station:  row.Name("station", stations),
			Track:    positive(row, "track", table.Row.Int),
			Address:  positive(row, "address", table.Row.Int),
			Inverted: row.Flag("inverted"),
			Sensor:   positive(row, "sensor", table.Row.Int),
			Tag:      row.Text("tag"),
		})
	}
}

func (d *decoder) signals(t *table.Table) {
	elements := table.NewNames(d.elementIDs())
	for _, row := range t.Rows {
		row.Need("element", "towards")
		d.Signals = append(d.Signals, Signal{
			ID:      row.Text("id"),
			Element: row.Name("element", elements),
			Towards: row.Name("towards", elements),
			Kind:    table.Choice(row, "kind", MainSignal, Warner),
		})
	}
}

func (d *decoder) locos(t *table.Table) {
	elements := table.NewNames(d.elementIDs())
	for _, row := range t.Rows {
		row.Need("vehicle", "address", "length_m", "start", "facing")
		d.Locos = append(d.Locos, Loco{
			Vehicle: row.Text("vehicle"),
			Address: row.Int("address"),
			LengthM: row.Float("length_m"),
			Start:   row.Name("start", elements),
			Facing:  row.Name("facing", elements),
			ReaderM: row.Float("reader_m"),
			Radio:   row.Text("radio"),
		})
	}
}

func (d *decoder) speeds(t *table.Table) {
	vehicles := table.NewNames(d.locoVehicles())
	for _, row := range t.Rows {
		row.Need("vehicle", "byte", "speed_ms")
		d.Speeds = append(d.Speeds, LocoSpeed{
			Vehicle: row.Name("vehicle", vehicles),
			Byte:    row.Int("byte"),
			SpeedMS: row.Float("speed_ms"),
		})
	}
}

func (p *Plan) elementRows() [][]cell {
	return rowsOf(p.Elements, func(e Element) []cell {
		return []cell{
			textCell("id", e.ID),
			numberCell("length_m", e.LengthM),
			textCell("a", e.A),
			textCell("b", e.B),
			textCell("c", e.C),
			textCell("d", e.D),
			textCell("station", e.Station),
			nonZeroCell("track", e.Track),
			nonZeroCell("address", e.Address),
			flagCell("inverted", e.Inverted),
			nonZeroCell("sensor", e.Sensor),
			textCell("tag", e.Tag),
		}
	})
}

func (p *Plan) signalRows() [][]cell {
	return rowsOf(p.Signals, func(s Signal) []cell {
		return []cell{
			textCell("id", s.ID),
			textCell("element", s.Element),
			textCell("towards", s.Towards),
			textCell("kind", s.Kind),
		}
	})
}

func (p *Plan) locoRows() [][]cell {
	return rowsOf(p.Locos, func(l Loco) []cell {
		return []cell{
			textCell("vehicle", l.Vehicle),
			numberCell("address", l.Address),
			numberCell("length_m", l.LengthM),
			textCell("start", l.Start),
			textCell("facing", l.Facing),
			nonZeroCell("reader_m", l.ReaderM),
			textCell("radio", l.Radio),
		}
	})
}

func (p *Plan) speedRows() [][]cell {
	return rowsOf(p.Speeds, func(s LocoSpeed) []cell {
		return []cell{textCell("vehicle", s.Vehicle), numberCell("byte", s.Byte), numberCell("speed_ms", s.SpeedMS)}
	})
}
