package cpn

import (
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/export/cpn/internal/sml"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A netBuilder states a schedule as modules and tokens.
type netBuilder struct {
	*schedule
	railway  petri.Railway
	tokens   []petri.Train
	closures []railway.Restriction
}

// net builds the model that both [WriteModel] and [Verify] work from. Its first tokens are the trains.
func (s *schedule) net() (*petri.Net, error) {
	b, running := &netBuilder{schedule: s}, make([]trains.Train, len(s.trains))
	for i, t := range s.trains {
		if running[i] = t.Train; t.Calls[0].Departure < s.start {
			return nil, railway.InputError("train %s leaves at %v, before the clock starts at %v; start it earlier", t.Name(), t.Calls[0].Departure, s.start)
		}
	}
	hours, turns := trains.Hours(running), trains.Turnarounds(running)
	for _, r := range s.resolved.Restrictions {
		if r.During.Start = max(r.During.Start, r.KnownAt); r.Kind != railway.SlowZone && r.During.End > max(hours.Start, r.During.Start) && r.During.Start <= hours.End {
			b.closures = append(b.closures, r)
		}
	}
	b.railway = petri.Railway{ClaimEarly: s.options.byClass(), Routed: !s.rail.IsRow() || len(b.closures)+len(turns) > 0}
	b.addLines()
	b.addStations()
	for _, t := range s.trains {
		if err := b.addTrain(t); err != nil {
			return nil, err
		}
	}
	for _, turn := range turns {
		b.addTurn(int(turn.From), int(turn.To), turn.KeepsTrack)
	}
	b.addClosures()
	return petri.Build(b.railway, b.tokens), nil
}

// addLines gives each section to the first line that has it. A track also takes trains the wrong way if any goes so.
func (b *netBuilder) addLines() {
	rails := make([]petri.RailModule, len(b.rail.Sections))
	for i, section := range b.rail.Sections {
		rails[i] = petri.RailModule{From: section.From, To: section.To, Follow: !section.Absolute && !b.options.byClass()}
		for _, use := range section.Uses {
			rails[i].Tracks = append(rails[i].Tracks, [2]bool{use != plan.In, use != plan.Out})
		}
	}
	for _, t := range b.trains {
		for leg := range t.Last() {
			if t.OnWrongLine(leg) {
				rails[t.Service.Section(leg)].Tracks[t.LineTrack(leg)-1], b.railway.Routed = [2]bool{true, true}, true
			}
		}
	}
	var ids []string
	for _, line := range b.rail.Lines {
		ids = append(ids, strings.NewReplacer("-", "_", " ", "_").Replace(line.ID))
	}
	for _, word := range sml.Words(ids) {
		b.railway.Lines = append(b.railway.Lines, petri.LineModule{Name: word})
	}
	for i, section := range b.rail.Sections {
		b.railway.Lines[section.Line].Rails = append(b.railway.Lines[section.Line].Rails, rails[i])
	}
	b.railway.Lines = slices.DeleteFunc(b.railway.Lines, func(line petri.LineModule) bool { return line.Rails == nil })
}

func (b *netBuilder) addStations() {
	for i, station := range b.rail.Stations {
		module := petri.StationModule{Station: petri.Station{ID: station.ID, Word: b.words[i]}, Border: station.Junction || station.IsTerminus()}
		for track := range station.Uses {
			module.Tracks = append(module.Tracks, b.kindOf(i, track+1))
		}
		b.railway.Stations = append(b.railway.Stations, module)
	}
	if len(b.railway.Lines) > 1 {
		for i, at := range b.rail.Sketch() {
			b.railway.Stations[i].OnMap = petri.Point{X: at.X, Y: -at.Y}
		}
	}
}

// kindOf joins the tracks that have one use, length and platform. One that closes is a kind of its own.
func (b *netBuilder) kindOf(station, track int) petri.Kind {
	at := &b.rail.Stations[station]
	if !b.railway.Routed {
		return map[plan.Direction]petri.Kind{plan.Both: petri.Shared, plan.Out: petri.Outbound, plan.In: petri.Inbound}[at.Uses[track-1]]
	}
	closes := func(track int) bool {
		return slices.ContainsFunc(b.closures, func(r railway.Restriction) bool {
			return r.Kind == railway.TrackClosed && r.Station == station && r.Track == track
		})
	}
	for i, own := range at.Tracks[:track-1] {
		if other := at.Tracks[track-1]; at.Uses[i] == at.Uses[track-1] && own.LengthM == other.LengthM && own.NoPlatform == other.NoPlatform && !closes(i+1) && !closes(track) {
			return petri.Kind(i + 1)
		}
	}
	return petri.Kind(track)
}

// addTrain takes a train's times from the timetable. Every one is rounded up, which keeps their order.
func (b *netBuilder) addTrain(t train) error {
	token := petri.Train{Number: t.number, DueIn: b.entry(t), Stamp: max(b.ticksUp(t.Calls[0].Arrival), 0)}
	if b.options.byClass() {
		token.Stamp = token.DueIn
	}
	for i, call := range t.Calls {
		if err := t.CheckTracks(i); err != nil {
			return err
		}
		own := petri.Call{Station: t.Station(i), Stands: call.Kind != trains.Pass, Departure: b.ticksUp(call.Departure), Track: b.kindOf(t.Station(i), call.Track)}
		if i < t.Last() {
			own.Lane = petri.Lane{To: t.Station(i + 1), Track: t.LineTrack(i)}
		}
		if own.Dwell = own.Departure - token.Stamp; i > 0 {
			own.RunTo, own.Dwell = b.ticksUp(call.Arrival)-token.Calls[i-1].Departure, own.Departure-b.ticksUp(call.Arrival)
			if b.options.byClass() {
				own.RunTo, own.Dwell = b.classRun(t, i), b.ticks(t.Service.Calls[i].DwellS)
			}
			token.Calls[i-1].RunFrom = own.RunTo
		}
		token.Calls = append(token.Calls, own)
	}
	b.tokens = append(b.tokens, token)
	return nil
}

// addTurn makes one train wait for the vehicle of another. A late vehicle needs only its turnaround, however long a layover was planned.
func (b *netBuilder) addTurn(from, to int, stays bool) {
	in, out := &b.tokens[from], &b.tokens[to]
	end, start, next := &in.Calls[len(in.Calls)-1], &out.Calls[0], &b.trains[to]
	turnS := b.ticks(next.TurnS())
	end.Dwell = min(end.Dwell, max(turnS, b.ticks(next.Service.Calls[0].DwellS)))
	start.Dwell = min(start.Dwell, max(turnS-end.Dwell, b.ticks(next.Service.Calls[0].DwellS)))
	layover := max(turnS-end.Dwell-start.Dwell, b.ticks(b.rail.Stations[end.Station].PlatformGapS))
	in.Turn, out.Awaited = &petri.Turn{Next: to, Stays: stays, Layover: max(min(layover, out.Stamp-end.Departure), 0)}, true
}

func (b *netBuilder) addClosures() {
	add := func(r railway.Restriction, call petri.Call) {
		call.Stands, call.Departure = true, max(b.ticksUp(r.During.End), 0)
		stamp := max(b.ticksUp(r.During.Start), 0)
		if stamp == 0 && r.Kind == railway.TrackClosed && slices.ContainsFunc(b.trains, func(t train) bool { return t.Calls[0].Arrival < r.During.Start }) {
			stamp = 1 // a train that was on its track before the clock started must get there first
		}
		b.tokens = append(b.tokens, petri.Train{Number: len(b.trains) - len(b.tokens) - 1, Closure: true, Stamp: stamp, Calls: []petri.Call{call}})
	}
	for _, r := range b.closures {
		if r.Kind == railway.TrackClosed {
			add(r, petri.Call{Station: r.Station, Track: b.kindOf(r.Station, r.Track)})
			continue
		}
		section := &b.rail.Sections[r.Section]
		for track := range section.Uses {
			if r.Closes(section, track+1) {
				add(r, petri.Call{Station: section.From, Lane: petri.Lane{To: section.To, Track: track + 1}})
			}
		}
	}
}

func (s *schedule) ticks(seconds int) int { return (seconds + s.unitS - 1) / s.unitS }

// classRun is whole minutes, rounded down: 3.7 km at 75 km/h is 2.
func (s *schedule) classRun(t train, call int) int {
	km := (t.Service.Calls[call].PositionM - t.Service.Calls[call-1].PositionM) / 1000
	return s.ticks(60 * int(math.Floor(km*60/s.options.ClassSpeeds.of(t.speedClass())+1e-9)))
}
