package cpn

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A toolLine is a schedule cut down to one row of stations. Each stretch of a train along it is a train of its own.
type toolLine struct {
	*schedule
	railway.Axis
	links      []topology.Link
	daysAround []trains.Train
}

func newToolLine(s *schedule) (*toolLine, error) {
	axis, err := s.rail.Axis(s.options.Line)
	if err != nil {
		return nil, err
	}
	for i, station := range axis.Stations {
		if slices.Contains(axis.Stations[:i], station) {
			s.warn("the tool knows only a row of stations, so the file ends before the line comes back to %s", s.rail.Stations[station].ID)
			axis.Stations, axis.Km = axis.Stations[:i], axis.Km[:i]
			break
		}
	}
	if s.options.Line == "" && len(s.rail.Lines) > 1 {
		s.warn("the tool knows only one line, so the file has %s; --line names another", axis.Name)
	}
	l, whole := &toolLine{schedule: s, Axis: axis}, s.trains
	for i, to := range axis.Stations[1:] {
		link, _ := s.rail.Link(axis.Stations[i], to)
		l.links = append(l.links, link)
	}
	l.daysAround = slices.Concat(s.resolved.Trains, s.resolved.Around(trains.Hours(s.resolved.Running())))
	s.trains = nil
	for _, t := range whole {
		for _, piece := range axis.Pieces(t.Service) {
			if piece.Calls = min(piece.Calls, len(t.Calls)-piece.Call); piece.Calls > 1 {
				s.trains = append(s.trains, l.cut(t, piece))
			}
		}
	}
	if len(s.trains) != len(whole) || !s.rail.IsRow() {
		s.number()
	}
	return l, nil
}

// cut keeps one piece of a train. One that comes onto the line or leaves it is there for a moment only.
func (l *toolLine) cut(t train, piece railway.Stretch) train {
	given, whole := *t.Given, t.Train
	if given.Direction = plan.Out; piece.Opposing {
		given.Direction = plan.In
	}
	if t.Given, t.Calls = &given, slices.Clone(t.Calls[piece.Call:piece.Call+piece.Calls]); !l.rail.IsRow() {
		t.number = 0
	}
	if first := &t.Calls[0]; piece.Call > 0 || slices.ContainsFunc(l.resolved.Trains, func(before trains.Train) bool {
		return len(before.Calls) > 0 && before.SameVehicle(&whole) && before.StaysFor(&whole)
	}) {
		first.Arrival = first.Departure
	}
	last := &t.Calls[t.Last()]
	if piece.Call+t.Last() < whole.Last() {
		last.Departure = last.Arrival
	} else if slices.ContainsFunc(l.daysAround, func(next trains.Train) bool {
		return whole.StaysOvernightFor(&next)
	}) {
		// The file has no vehicles, so a night on a track would be in the way of the morning's train.
		last.Departure = last.Arrival + plan.Time(whole.Service.Calls[whole.Last()].DwellS)
	}
	for i := range t.Calls {
		leg := piece.Call + i
		if t.Calls[i].LineTrack = 0; i < t.Last() && whole.Service.HasChoice(leg) && !whole.OnWrongLine(leg) {
			t.Calls[i].LineTrack = whole.LineTrack(leg)
			if tracks := len(l.rail.Sections[whole.Service.Section(leg)].Uses); whole.Service.Over(leg) != given.Direction && (tracks == 4 || t.Calls[i].LineTrack < 3) {
				t.Calls[i].LineTrack = (t.Calls[i].LineTrack - 1) ^ 1 + 1 // the section runs against the line
			}
		}
	}
	return t
}
