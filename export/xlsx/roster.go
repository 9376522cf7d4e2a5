package xlsx

import (
	"slices"

	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/timetable"
)

func (b *book) writeRoster() {
	made := b.roster
	labels, width := b.stationLabels()
	s := b.newSheet(sheets.Roster, layout{widths: []float64{9, 12, width, 11, width, 11, 9, 60}, landscape: true})
	s.add(text(b.say.T("Vehicles"), b.style.title))
	if slices.ContainsFunc(b.timetable.Trains, func(train timetable.Train) bool { return train.Empty }) {
		s.add(text(b.say.F("This timetable needs %d, with the empty runs below.", made.Fleet), 0))
	} else {
		s.add(text(b.say.F("This timetable needs %d, with no empty running in the day.", made.Fleet), 0))
	}
	for _, spare := range made.Spares {
		s.add(text(spare.In(b.say.Tag())+".", 0))
	}
	for _, run := range made.EmptyRuns {
		s.add(text(run.In(b.say.Tag())+".", 0))
	}
	s.add()
	s.header(b.say.T("Vehicle"), b.say.T("Type"), b.say.T("Starts at"), b.say.T("Trips"), b.say.T("Ends at"), "", b.say.T("km"))
	for _, v := range made.Vehicles {
		s.add(number(v.Number, b.style.centred), text(v.TrainType, b.style.centred), text(labels[v.Trips[0].From], 0),
			number(len(v.Trips), b.style.centred), text(labels[v.EndsAt], 0), text("", 0), number(v.Km, b.style.km))
	}
	s.heading(b.say.T("Trips"))
	s.header(b.say.T("Vehicle"), b.say.T("Train"), b.say.T("From"), b.say.T("Departs"), b.say.T("To"), b.say.T("Arrives"), b.say.T("km"), b.say.T("Then"))
	for _, v := range made.Vehicles {
		for _, trip := range v.Trips {
			then := b.say.T("ends its day")
			if trip.Layover != nil {
				then = trip.Layover.In(b.say.Tag())
			}
			if trip.Empty {
				then = b.say.F("runs empty, and %s", then)
			}
			s.add(number(v.Number, b.style.centred), text(b.say.OnDay(trip.Day, trip.Train), b.style.centred),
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
