package cpn

import (
	"math"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

func useOf(direction plan.Direction) petri.Use {
	return map[plan.Direction]petri.Use{plan.Both: petri.Shared, plan.Out: petri.Outbound, plan.In: petri.Inbound}[direction]
}

// net builds the model that both [WriteModel] and [Verify] work from.
func (s *schedule) net() (*petri.Net, error) {
	if err := s.rail.NeedRow("the Petri net model"); err != nil {
		return nil, err
	}
	line := petri.Line{ClaimEarly: s.options.byClass()}
	for i, station := range s.rail.Stations {
		module := petri.StationModule{Station: petri.Station{ID: station.ID, Word: s.words[i]}, Junction: station.Junction}
		for _, use := range station.Uses {
			module.Tracks = append(module.Tracks, useOf(use))
		}
		line.Stations = append(line.Stations, module)
	}
	for _, section := range s.rail.Sections {
		line.Rails = append(line.Rails, petri.RailModule{Single: section.Single, Follow: !section.Absolute && !s.options.byClass()})
	}
	trains := make([]petri.Train, len(s.trains))
	for i, t := range s.trains {
		if t.Calls[0].Departure < s.start {
			return nil, railway.InputError("train %s leaves at %v, before the clock starts at %v; start it earlier", t.Name(), t.Calls[0].Departure, s.start)
		}
		var err error
		if trains[i], err = s.token(t); err != nil {
			return nil, err
		}
	}
	return petri.Build(line, trains), nil
}

// token takes a train's times from the timetable. Every one is rounded up, which keeps their order.
func (s *schedule) token(t train) (petri.Train, error) {
	token := petri.Train{Number: t.number, DueIn: s.entry(t), Stamp: max(s.ticksUp(t.Calls[0].Arrival), 0)}
	if s.options.byClass() {
		token.Stamp = token.DueIn
	}
	for i, call := range t.Calls {
		station := &s.rail.Stations[t.Station(i)]
		if !station.Open(call.Track, t.Direction) {
			return token, t.ErrTrackNotOpen(i)
		}
		own := petri.Call{Station: t.Station(i), Stands: call.Kind != trains.Pass, Departure: s.ticksUp(call.Departure), Track: useOf(station.Uses[call.Track-1])}
		if own.Dwell = own.Departure - token.Stamp; i > 0 {
			own.RunTo, own.Dwell = s.ticksUp(call.Arrival)-token.Calls[i-1].Departure, own.Departure-s.ticksUp(call.Arrival)
			if s.options.byClass() {
				own.RunTo, own.Dwell = s.classRun(t, i), s.ticks(t.Service.Calls[i].DwellS)
			}
			token.Calls[i-1].RunFrom = own.RunTo
		}
		token.Calls = append(token.Calls, own)
	}
	return token, nil
}

func (s *schedule) ticks(seconds int) int { return (seconds + s.unitS - 1) / s.unitS }

// classRun is whole minutes, rounded down: 3.7 km at 75 km/h is 2.
func (s *schedule) classRun(t train, call int) int {
	km := (t.Service.Calls[call].PositionM - t.Service.Calls[call-1].PositionM) / 1000
	return s.ticks(60 * int(math.Floor(km*60/s.options.ClassSpeeds.of(t.speedClass())+1e-9)))
}
