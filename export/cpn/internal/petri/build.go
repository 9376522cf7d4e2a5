package petri

import (
	"fmt"
	"slices"
)

// A Railway describes the modules of a net.
type Railway struct {
	Stations []StationModule
	Lines    []LineModule
	Routed   bool
	// ClaimEarly gives the behaviour of the hand-built models: a train claims its next track as
	// soon as it is on the rail, and spends the running time after that.
	ClaimEarly bool
}

// A StationModule is a station and its tracks.
type StationModule struct {
	Station
	Tracks []Kind
	// Border is set where trains could join or leave, whether or not any does.
	Border bool
	OnMap  Point
}

// A LineModule is the rails of one page, from left to right.
type LineModule struct {
	Name  string
	Rails []RailModule
}

// A RailModule is the section between two stations.
type RailModule struct {
	From, To int
	// Tracks says of each whether trains may use it from From, and from To.
	Tracks [][2]bool
	// Follow lets several trains of one direction be on a track, in order.
	Follow bool
}

// A page has a column for each station. Trains come in along the top and leave along the
// bottom, so the two directions cross between columns, where single track joins them.
const (
	columnWidth = 1100
	borderX     = 250 // from a station to the transitions that it shares with its rails
	rowY        = 210
)

// A site is where a module is drawn.
type site struct {
	page int
	x    float64
}

// A station is the places of its module that rails use, and the trains that start and end there.
type station struct {
	entered, ready, tracks int
	starting, ending       []int
	parks                  bool
}

type builder struct {
	net Net
	Railway
	stations []station
	names    map[string]bool
}

// Build makes the net of a railway and its trains.
func Build(railway Railway, trains []Train) *Net {
	b := &builder{net: Net{Trains: trains, Routed: railway.Routed}, Railway: railway, stations: make([]station, len(railway.Stations)), names: map[string]bool{}}
	for t, train := range trains {
		if first, last := &b.stations[train.Calls[0].Station], &b.stations[train.Calls[len(train.Calls)-1].Station]; !train.closesRail() {
			first.starting, last.ending = append(first.starting, t), append(last.ending, t)
		}
	}
	homes, columns := b.addPages()
	for s, module := range railway.Stations {
		b.net.Stations = append(b.net.Stations, module.Station)
		b.addStation(s, homes[s])
	}
	for l, line := range railway.Lines {
		for _, rail := range line.Rails {
			b.addRails(rail, columns[l][rail.From], columns[l][rail.To])
		}
	}
	b.addPorts(homes, columns)
	return &b.net
}

func (t *Train) closesRail() bool { return t.Closure && t.Calls[0].Lane != Lane{} }

// name keeps two nodes from sharing one, however the stations are called.
func (b *builder) name(wanted string) string {
	for b.names[wanted] {
		wanted += "_"
	}
	b.names[wanted] = true
	return wanted
}

func (b *builder) place(name string, colour Colour, at site, x, y float64) int {
	b.net.Places = append(b.net.Places, Place{Name: b.name(name), Colour: colour, Page: at.page, At: Point{at.x + x, y}})
	return len(b.net.Places) - 1
}

func (b *builder) transition(at site, x, y float64, t Transition) {
	t.Name, t.Page, t.At = b.name(t.Name), at.page, Point{at.x + x, y}
	b.net.Transitions = append(b.net.Transitions, t)
}

func (b *builder) addStation(s int, at site) {
	module, own := b.Stations[s], &b.stations[s]
	own.entered, own.ready = b.place("Entered_"+module.Word, TrainColour, at, 0, rowY), b.place("Ready_"+module.Word, TrainColour, at, 0, -rowY)
	own.tracks = b.place("Tracks_"+module.Word, TrackColour, at, -110, 0)
	b.net.Places[own.tracks].Tracks = module.Tracks
	b.transition(at, 70, 0, Transition{Name: "Dwell_" + module.Word, Station: s, In: []Arc{{Place: own.entered}}, Out: []Arc{{own.ready, TheTrain, Wait}}})

	feed, track := none, Arc{Place: own.tracks, Token: ItsTrack}
	if module.Border || own.starting != nil {
		feed = b.place("Feed_"+module.Word, TrainColour, at, -110, 2.6*rowY)
		b.net.Places[feed].Trains = slices.DeleteFunc(own.starting, func(t int) bool { return b.net.Trains[t].Awaited })
		b.transition(at, -110, 1.8*rowY, Transition{
			Name: "Enter_" + module.Word, Station: s, Guard: []Condition{DueIn}, In: []Arc{{Place: feed}, track}, Out: []Arc{{Place: own.entered}},
		})
	}
	if own.parks = module.Border || own.ending != nil; !own.parks {
		return
	}
	parked := Arc{Place: b.place("Parked_"+module.Word, TrainColour, at, -110, -2.6*rowY)}
	end := func(name string, x float64, guard Condition, out ...Arc) {
		if guard == EndsHere || slices.ContainsFunc(own.ending, func(t int) bool {
			return b.net.Trains[t].Turn != nil && b.net.Trains[t].Turn.Stays == (guard == StaysHere)
		}) {
			b.transition(at, x, -1.8*rowY, Transition{Name: name + module.Word, Station: s, Guard: []Condition{guard, DueOut}, In: []Arc{{Place: own.ready}}, Out: out})
		}
	}
	end("Park_", -110, EndsHere, parked, track)
	end("Turn_", -330, TurnsHere, Arc{feed, ItsNextTrain, Layover}, parked, track)
	end("Stay_", 180, StaysHere, Arc{Place: own.entered, Token: ItsNextTrain}, parked)
}

// addRails draws the first two tracks of a section between its stations, and any others below those.
func (b *builder) addRails(rail RailModule, left, right site) {
	middle := site{left.page, (left.x + right.x) / 2}
	if right.x != left.x+columnWidth { // the section that closes a circle
		middle.x = left.x + columnWidth/2
		right.x = left.x + columnWidth
	}
	for track, ways := range rail.Tracks {
		name, side, dropY := "_"+b.Stations[rail.From].Word, float64(2*(track%2)-1), float64(track/2)*4*rowY
		x, y := side*105, rowY*0.6
		switch {
		case len(rail.Tracks) == 1:
			x, y = 0, rowY/2
		case !b.Routed:
			name = [...]string{"Out", "In"}[track] + name
		}
		if b.Routed {
			name += fmt.Sprintf("_%s_%d", b.Stations[rail.To].Word, track+1)
		}
		l := lane{RailModule: rail, number: track + 1, dropY: dropY}
		l.on, l.control = b.place("Rail"+name, TrainColour, middle, x, -y-dropY), b.place("Control"+name, QueueColour, middle, -x, y-dropY)
		if track%2 == 1 && slices.Contains(rail.Tracks[track-1:track+1], [2]bool{true, true}) {
			l.dropY += rowY / 2 // its transitions would cover those of the track beside it
		}
		if ways[0] {
			b.addWay(l, rail.From, rail.To, left, right)
		}
		if ways[1] {
			b.addWay(l, rail.To, rail.From, right, left)
		}
		b.addClosures(l, name, site{middle.page, middle.x + 2*x})
	}
}

// A lane is one track of a rail module, with its places.
type lane struct {
	RailModule
	number, on, control int
	dropY               float64
}

// addWay joins two stations in one direction, by the transitions that a rail shares with each.
func (b *builder) addWay(l lane, from, to int, start, end site) {
	heads, way, side := HeadsOut, "Out_", 1.0
	if from != l.From {
		heads, way, side = HeadsIn, "In_", -1
	}
	leave := Transition{Name: "Leave" + way + b.Stations[from].Word, Station: from, Lane: Lane{to, l.number}, Guard: []Condition{heads, DueOut}}
	arrive := Transition{Name: "Arrive" + way + b.Stations[to].Word, Station: to, Guard: []Condition{heads}}
	if b.Routed {
		leave.Name, arrive.Name = fmt.Sprintf("Leave_%s_%s_%d", b.Stations[from].Word, b.Stations[to].Word, l.number), fmt.Sprintf("Arrive_%s_%s_%d", b.Stations[to].Word, b.Stations[from].Word, l.number)
		leave.Guard[0], arrive.Guard[0] = TakesLane, IsHere
	} else if b.stations[from].parks {
		leave.Guard = append(leave.Guard, GoesOn)
	}
	if !l.Follow {
		leave.Guard = append(leave.Guard, RailEmpty)
	} else if len(l.Tracks) == 1 || b.Routed {
		leave.Guard = append(leave.Guard, RailOwnWay)
	}
	onRail, offRail := RunFrom, NoDelay
	if b.ClaimEarly {
		onRail, offRail = NoDelay, RunTo
	}
	leave.In = []Arc{{Place: b.stations[from].ready}, {Place: l.control, Token: TheQueue}}
	leave.Out = []Arc{{l.on, Onward, onRail}, {Place: l.control, Token: JoinedOnward}, {Place: b.stations[from].tracks, Token: ItsTrack}}
	arrive.In = []Arc{{Place: l.on}, {Place: l.control, Token: HeadedByIt}, {Place: b.stations[to].tracks, Token: ItsTrack}}
	arrive.Out = []Arc{{b.stations[to].entered, TheTrain, offRail}, {l.control, TheQueue, offRail}}
	b.transition(start, side*borderX, -rowY-l.dropY, leave)
	b.transition(end, -side*borderX, rowY-l.dropY, arrive)
}

// addClosures lets each closure of a track take it as soon as it is due and the track is clear.
func (b *builder) addClosures(l lane, name string, at site) {
	var closures []int
	for t := range b.net.Trains {
		if train := &b.net.Trains[t]; train.closesRail() && train.Calls[0].Station == l.From && train.Calls[0].Lane == (Lane{l.To, l.number}) {
			closures = append(closures, t)
		}
	}
	if closures == nil {
		return
	}
	y := 2*rowY - l.dropY
	due, closed, done := b.place("Works"+name, TrainColour, at, -70, y+2*rowY), b.place("Closed"+name, TrainColour, at, 0, y+rowY), b.place("Done"+name, TrainColour, at, 70, y+2.4*rowY)
	b.net.Places[due].Trains = closures
	b.transition(at, -90, y, Transition{
		Name: "Close" + name, Station: l.From, Guard: []Condition{RailEmpty},
		In: []Arc{{Place: due}, {Place: l.control, Token: TheQueue}}, Out: []Arc{{closed, TheTrain, Wait}, {Place: l.control, Token: Joined}},
	})
	b.transition(at, 90, y+rowY/3, Transition{
		Name: "Reopen" + name, Station: l.From,
		In: []Arc{{Place: closed}, {Place: l.control, Token: HeadedByIt}}, Out: []Arc{{Place: done}, {Place: l.control, Token: TheQueue}},
	})
}
