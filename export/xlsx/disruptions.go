package xlsx

import (
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
)

// writeDisruptions writes the disruptions that hold, as the table that gives them.
func (b *book) writeDisruptions() {
	source := bridge.SourceOf(b.timetable)
	if len(source.Incidents) == 0 {
		return
	}
	headers := []string{
		"kind", "train", "station", "to_station", "direction", "track", "delay_s", "from", "until", "speed_kmh",
		"arrival", sheets.KnownAt, sheets.KnownOn,
	}
	namesCall := func(d trains.Disruption) bool { return d.Visit != 0 || d.DayOffset != 0 }
	if slices.ContainsFunc(source.Incidents, func(i trains.Incident) bool {
		return slices.ContainsFunc(i.Disruptions, namesCall)
	}) {
		headers = append(headers, "visit", "day_offset")
	}
	widths := slices.Repeat([]float64{13}, len(headers))
	s := b.newSheet(sheets.Disruptions, layout{widths: widths, headRows: 1, landscape: true})
	s.header(headers...)
	for _, incident := range source.Incidents {
		for _, d := range incident.Disruptions {
			var track, delay, from, until, speed, arrival cell
			switch d.Kind {
			case trains.Delay:
				delay = number(trains.Seconds(d.By), 0)
			case trains.TrackClosure:
				track = number(d.Track, 0)
			case trains.Slow:
				speed = number(d.SpeedKmh, 0)
			default:
			}
			for i, at := range []*cell{&arrival, &from} {
				if d.Times[i] != 0 {
					*at = clock(d.Times[i], b.style.time)
				}
			}
			if !d.OfTrain() {
				from, until = clock(d.During.Start, b.style.time), clock(d.During.End, b.style.time)
			}
			row := []cell{
				text(string(d.Kind), 0), text(d.Train, 0), text(d.Station, 0), text(d.ToStation, 0),
				text(string(d.Direction), 0), track, delay, from, until, speed, arrival,
				clock(incident.Now, b.style.time), text(incident.Day.String(), 0),
			}
			for _, value := range []int{d.Visit, d.DayOffset} {
				if value != 0 {
					row = append(row, number(value, 0))
				} else if namesCall(d) {
					row = append(row, cell{})
				}
			}
			s.add(row...)
		}
	}
	s.finish()
}
