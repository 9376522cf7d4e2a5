package xlsx

import (
	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/railway"
)

// writeChanges lists what the dispatcher did, and then every call that is off its plan.
func (b *book) writeChanges() {
	t := b.timetable
	labels, stationWidth := b.stationLabels()
	s := b.newSheet("Changes", layout{widths: []float64{11, 11, stationWidth, 11, 16, 11, 18, 11, 10}})
	s.add(text("Changes against the plan", b.style.title))
	if len(t.Changes) > 0 {
		s.heading("Report")
		s.header("Train", "Time", "What happens", "", "", "", "", "", "")
		for _, change := range t.Changes {
			s.add(text(railway.OnDay(change.Day, change.Train), b.style.centred), clock(change.Time, b.style.time), text(change.String(), 0))
		}
	}
	s.heading("Calls that differ")
	s.header("Train", "Pattern", "Station", "Call", "Planned arrival", "Arrival", "Planned departure", "Departure", "Late (s)")
	for _, train := range t.Trains {
		for _, call := range train.Calls {
			if calls.Changed(call) {
				s.add(text(railway.OnDay(train.Day, train.Number), b.style.centred), text(train.Pattern, b.style.centred),
					text(labels[call.Station], 0), text(string(call.Kind), b.style.centred),
					clock(call.PlannedArrival, b.style.time), clock(call.Arrival, b.style.time),
					clock(call.PlannedDeparture, b.style.time), clock(call.Departure, b.style.time),
					number(int(call.Arrival-call.PlannedArrival), b.style.centred))
			}
		}
	}
	s.finish()
}
