package xlsx

import (
	"fmt"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/timetable/roster"
)

func (b *book) writeRoster() {
	made, err := roster.Make(b.timetable)
	if b.try(err); err != nil {
		return
	}
	labels, width := b.stationLabels()
	s := b.newSheet("Roster", layout{widths: []float64{9, 12, width, 11, width, 11, 9, 60}, landscape: true})
	s.add(text("Vehicles", b.style.title))
	s.add(text(fmt.Sprintf("This timetable needs %d, with no empty running in the day.", made.Fleet), 0))
	for _, spare := range made.Spares {
		s.add(text(spare.String()+".", 0))
	}
	for _, run := range made.EmptyRuns {
		s.add(text(run.String()+".", 0))
	}
	s.add()
	s.header("Vehicle", "Type", "Starts at", "Trips", "Ends at", "", "km")
	for _, v := range made.Vehicles {
		s.add(number(v.Number, b.style.centred), text(v.TrainType, b.style.centred), text(labels[v.Trips[0].From], 0),
			number(len(v.Trips), b.style.centred), text(labels[v.EndsAt], 0), text("", 0), number(v.Km, b.style.km))
	}
	s.heading("Trips")
	s.header("Vehicle", "Train", "From", "Departs", "To", "Arrives", "km", "Then")
	for _, v := range made.Vehicles {
		for _, trip := range v.Trips {
			then := "ends its day"
			if trip.Layover != nil {
				then = trip.Layover.String()
			}
			s.add(number(v.Number, b.style.centred), text(railway.OnDay(trip.Day, trip.Train), b.style.centred),
				text(labels[trip.From], 0), clock(trip.Departure, b.style.time), text(labels[trip.To], 0), clock(trip.Arrival, b.style.time),
				number(trip.Km, b.style.km), text(then, b.style.indented))
		}
	}
	s.finish()
}

// stationLabels returns each station's label by its id, and the width of a column that shows any.
func (b *book) stationLabels() (labels map[string]string, width float64) {
	labels, width = map[string]string{}, 14
	for _, station := range b.timetable.Plan.Stations {
		labels[station.ID], width = station.Label(), max(width, widthOf(station.Label()))
	}
	return labels, width
}
