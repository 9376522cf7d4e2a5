package plan

import (
	"slices"
	"strconv"
	"strings"
)

// A cell is a value to be saved under a header. The rows of a table all have the same headers.
type cell struct {
	header string
	text   string
}

func textCell[T ~string](header string, text T) cell { return cell{header: header, text: string(text)} }

func numberCell[T int | float64](header string, value T) cell {
	return cell{header, formatFloat(float64(value))}
}

func nonZeroCell[T int | float64](header string, value T) cell {
	if value == 0 {
		return cell{header: header}
	}
	return numberCell(header, value)
}

func optionalCell[T int | float64](header string, value *T) cell {
	if value == nil {
		return cell{header: header}
	}
	return numberCell(header, *value)
}

func flagCell(header string, set bool) cell {
	if set {
		return numberCell(header, 1)
	}
	return cell{header: header}
}

func rowsOf[T any](items []T, row func(T) []cell) [][]cell {
	rows := make([][]cell, len(items))
	for i, item := range items {
		rows[i] = row(item)
	}
	return rows
}

func (p *Plan) stationRows() [][]cell {
	return rowsOf(p.Stations, func(s Station) []cell {
		km := numberCell("km", s.Km)
		if len(p.Lines) > 0 {
			km = nonZeroCell("km", s.Km)
		}
		return []cell{
			textCell("id", s.ID), textCell("name", s.Name), km,
			nonZeroCell("tracks", s.Tracks), nonZeroCell("tracks_out", s.TracksOut), nonZeroCell("tracks_in", s.TracksIn),
			optionalCell("dwell_s", s.DwellS), flagCell("junction", s.Junction), optionalCell("lat", s.Lat), optionalCell("lon", s.Lon),
			optionalCell("junction_gap_s", s.JunctionGapS), optionalCell("sidings", s.Sidings), optionalCell("turnaround_s", s.TurnaroundS),
		}
	})
}

func (p *Plan) sectionRows() [][]cell {
	list := func(kms []float64) string { return strings.Join(ids(kms, formatFloat), " ") }
	return rowsOf(p.Sections, func(s Section) []cell {
		return []cell{
			textCell("from", s.From), textCell("to", s.To), nonZeroCell("tracks", s.Tracks), textCell("block", s.Block),
			optionalCell("min_headway_s", s.MinHeadwayS), textCell("signalling", s.Signalling), nonZeroCell("block_length_m", s.BlockLengthM),
			textCell("signals_out_km", list(s.SignalsOutKm)), textCell("signals_in_km", list(s.SignalsInKm)), flagCell("reversible", s.Reversible),
		}
	})
}

func (p *Plan) trainRows() [][]cell {
	return rowsOf(p.Trains, func(t TrainType) []cell {
		return []cell{
			textCell("id", t.ID), numberCell("max_speed_kmh", t.MaxSpeedKmh), nonZeroCell("accel_ms2", t.AccelMS2),
			numberCell("brake_ms2", t.BrakeMS2), nonZeroCell("length_m", t.LengthM), textCell("class", t.Class),
			nonZeroCell("mass_t", t.MassT), nonZeroCell("rotating_mass", t.RotatingMass),
			nonZeroCell("davis_a", t.DavisA), nonZeroCell("davis_b", t.DavisB), nonZeroCell("davis_c", t.DavisC), optionalCell("vehicles", t.Vehicles),
		}
	})
}

func (p *Plan) tractionRows() [][]cell {
	var rows [][]cell
	for _, t := range p.Trains {
		for _, effort := range t.Traction {
			rows = append(rows, []cell{textCell("train", t.ID), numberCell("speed_kmh", effort.SpeedKmh), numberCell("force_kn", effort.ForceKN)})
		}
	}
	return rows
}

func (p *Plan) patternRows() [][]cell {
	stations := p.Stations
	if !slices.ContainsFunc(p.Patterns, func(pattern Pattern) bool { return len(pattern.Route) == 0 }) {
		stations = nil
	}
	return rowsOf(p.Patterns, func(pattern Pattern) []cell {
		row := []cell{textCell("id", pattern.ID), textCell("train", pattern.Train), nonZeroCell("weight", pattern.Weight)}
		if slices.ContainsFunc(p.Patterns, Pattern.needsThirdFormat) {
			row = append(row, textCell("name", pattern.Name), nonZeroCell("first_number", pattern.FirstNumber))
		}
		for _, s := range stations {
			stop := numberCell(s.ID, 0)
			if slices.Contains(pattern.Stops, s.ID) {
				stop.text = "1"
			} else if len(pattern.Route) > 0 {
				stop = cell{header: s.ID}
			}
			row = append(row, stop)
		}
		return row
	})
}

func (p *Plan) frequencyRows() [][]cell {
	return rowsOf(p.Frequency, func(f Frequency) []cell {
		row := []cell{textCell("pattern", f.Pattern), textCell("direction", f.Direction), daysCell(f.Days, f.Dates)}
		for w, window := range p.Windows {
			row = append(row, numberCell(window.String(), f.Trains[w]))
		}
		return row
	})
}

func (p *Plan) timeRows() [][]cell {
	return rowsOf(p.Times, func(t FixedTime) []cell {
		return []cell{
			textCell("pattern", t.Pattern), textCell("from", t.From), textCell("to", t.To),
			optionalCell("run_s", t.RunS), optionalCell("dwell_s", t.DwellS),
		}
	})
}

func (p *Plan) profileRows() [][]cell {
	return rowsOf(p.Profile, func(s Stretch) []cell {
		return []cell{numberCell("km", s.Km), nonZeroCell("speed_kmh", s.SpeedKmh), numberCell("gradient_permille", s.GradientPermille), textCell("line", s.Line)}
	})
}

func (p *Plan) settingRows() [][]cell {
	var rows [][]cell
	for key, value := range p.Settings.All {
		if key == "format_version" {
			value = strconv.Itoa(p.format())
		}
		rows = append(rows, []cell{textCell("key", key), textCell("value", value)})
	}
	return rows
}

// sheet returns a table with its header first and its unused columns left out,
// or nil for an optional table with no rows.
func (l layout) sheet(p *Plan) [][]cell {
	rows := l.encode(p)
	if len(rows) == 0 {
		if !l.required {
			return nil
		}
		return [][]cell{rowOfHeaders(l.schema.Required)}
	}
	sheet := make([][]cell, len(rows)+1)
	for column, first := range rows[0] {
		if slices.ContainsFunc(rows, func(row []cell) bool { return row[column].text != "" }) {
			sheet[0] = append(sheet[0], cell{text: first.header})
			for r, row := range rows {
				sheet[r+1] = append(sheet[r+1], row[column])
			}
		}
	}
	return sheet
}

func rowOfHeaders(headers []string) []cell {
	row := make([]cell, len(headers))
	for i, header := range headers {
		row[i].text = header
	}
	return row
}
