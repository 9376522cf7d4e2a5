package plan

func (p *Plan) lineRows() (rows [][]cell) {
	for _, line := range p.Lines {
		rows = append(rows, rowsOf(line.Points, func(point Point) []cell {
			return []cell{textCell("line", line.ID), textCell("station", point.Station), numberCell("km", point.Km), flagCell("turned", point.Turned)}
		})...)
	}
	return rows
}

func (p *Plan) stopRows() (rows [][]cell) {
	for _, pattern := range p.Patterns {
		rows = append(rows, rowsOf(pattern.Route, func(w Waypoint) []cell {
			return []cell{textCell("pattern", pattern.ID), textCell("station", w.Station), callCell(w.Pass)}
		})...)
	}
	return rows
}

func (p *Plan) trackRows() [][]cell {
	return rowsOf(p.Tracks, func(t Track) []cell {
		platform := 1
		if t.NoPlatform {
			platform = 0
		}
		return []cell{textCell("station", t.Station), numberCell("track", t.Number), nonZeroCell("length_m", t.LengthM), numberCell("platform", platform)}
	})
}

func (p *Plan) separationRows() [][]cell {
	return rowsOf(p.Separations, func(s Separation) []cell {
		return []cell{textCell("station", s.Station), textCell("first", s.First.String()), textCell("second", s.Second.String()), numberCell("gap_s", s.GapS)}
	})
}
