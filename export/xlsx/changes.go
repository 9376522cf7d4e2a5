package xlsx

import (
	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/trains/sheets"
)

// writeChanges lists what the dispatcher did, and then every call that is off its plan.
func (b *book) writeChanges() {
	t := b.timetable
	labels, stationWidth := b.stationLabels()
	trainWidth := 11.0
	for _, train := range t.OtherDays {
		trainWidth = max(trainWidth, widthOf(b.say.DaysOn(train.DayOffset, train.Number)))
	}
	s := b.newSheet(sheets.Changes, layout{widths: []float64{trainWidth, 11, stationWidth, 11, 16, 11, 18, 11, 10}})
	s.add(text(b.say.T("Changes against the plan"), b.style.title))
	if len(t.Changes) > 0 {
		s.heading(b.say.T("Report"))
		s.header(b.say.T("Train"), b.say.T("Time"), b.say.T("What happens"), "", "", "", "", "", "")
		for _, change := range t.Changes {
			name := b.say.Train(change.Train, change.Day, change.DayOffset)
			sentence := labelled.Change(b.resolved.Railway, change).In(b.say.Tag())
			s.add(text(name, b.style.centred), clock(labelled.TimeToday(change), b.style.time), text(sentence, 0))
		}
	}
	s.heading(b.say.T("Calls that differ"))
	s.header(b.say.T("Train"), b.say.T("Pattern"), b.say.T("Station"), b.say.T("Call"), b.say.T("Planned arrival"), b.say.T("Arrival"), b.say.T("Planned departure"), b.say.T("Departure"), b.say.T("Late (s)"))
	for _, train := range calls.Trains(t) {
		name := b.say.Train(train.Number, train.Day, train.DayOffset)
		for _, call := range train.Calls {
			if calls.Changed(call) {
				s.add(text(name, b.style.centred), text(train.Pattern, b.style.centred),
					text(labels[call.Station], 0), text(b.say.T(string(call.Kind)), b.style.centred),
					clock(call.PlannedArrival, b.style.time), clock(call.Arrival, b.style.time),
					clock(call.PlannedDeparture, b.style.time), clock(call.Departure, b.style.time),
					number(int(call.Arrival-call.PlannedArrival), b.style.centred))
			}
		}
	}
	s.finish()
}
