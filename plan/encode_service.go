package plan

func timeCell(header string, time *Time) cell {
	if time == nil {
		return cell{header: header}
	}
	return textCell(header, time.String())
}

func callCell(passes bool) cell {
	if passes {
		return textCell("call", "pass")
	}
	return textCell("call", "stop")
}

func (p *Plan) bookedRows() (rows [][]cell) {
	for _, b := range p.Booked {
		rows = append(rows, rowsOf(b.Calls, func(c BookedCall) []cell {
			row := []cell{
				textCell("train", b.Number), textCell("pattern", b.Pattern), textCell("direction", b.Direction), textCell("type", b.Type),
				nonZeroCell("tolerance_s", b.ToleranceS), daysCell(b.Days, b.Dates),
				textCell("station", c.Station), callCell(c.Pass), timeCell("arrival", c.Arrival), timeCell("departure", c.Departure),
				nonZeroCell("visit", c.Visit), nonZeroCell("track", c.Track),
			}
			b = BookedTrain{Number: b.Number} // the first row speaks for the whole train
			return row
		})...)
	}
	return rows
}

func (p *Plan) clockfaceRows() [][]cell {
	return rowsOf(p.Clockface, func(c Clockface) []cell {
		return []cell{
			textCell("pattern", c.Pattern), textCell("direction", c.Direction), numberCell("every_min", float64(c.EveryS)/60),
			timeCell("from", &c.Window.Start), timeCell("until", &c.Window.End), optionalCell("minute",
				c.Minute), daysCell(c.Days, c.Dates),
		}
	})
}

func (p *Plan) connectionRows() [][]cell {
	return rowsOf(p.Connections, func(c Connection) []cell {
		return []cell{
			textCell("station", c.Station), textCell("from_pattern", c.FromPattern), textCell("from_direction", c.FromDirection),
			textCell("to_pattern", c.ToPattern), textCell("to_direction", c.ToDirection), numberCell("min_s", c.MinS), numberCell("max_s", c.MaxS),
			nonZeroCell("from_visit", c.FromVisit), nonZeroCell("to_visit", c.ToVisit), nonZeroCell("weight", c.Weight),
		}
	})
}

func (p *Plan) workRows() [][]cell {
	return rowsOf(p.Works, func(w Work) []cell {
		return []cell{
			textCell("kind", w.Kind), textCell("station", w.Station), textCell("to_station", w.ToStation), textCell("direction", w.Direction), nonZeroCell("track", w.Track),
			timeCell("from", &w.During.Start), timeCell("until", &w.During.End), nonZeroCell("speed_kmh",
				w.SpeedKmh), daysCell(w.Days, w.Dates),
		}
	})
}
