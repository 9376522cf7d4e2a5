package petri

// A Line describes the modules of a net. Rail i joins stations i and i+1.
type Line struct {
	Stations []StationModule
	Rails    []RailModule
	// ClaimEarly gives the behaviour of the hand-built models: a train claims its next track as
	// soon as it is on the rail, and spends the running time after that.
	ClaimEarly bool
}

// A StationModule is a station and its tracks.
type StationModule struct {
	Station
	Tracks   []Use
	Junction bool
}

// A RailModule is the track between two stations.
type RailModule struct {
	Single bool
	// Follow lets several trains of one direction be on it, in order.
	Follow bool
}

// The page has a column for each station. Trains come in along the top and leave along the
// bottom, so the two directions cross between columns, where single track joins them.
const (
	columnWidth = 1100
	borderX     = 250 // from a station to the transitions that it shares with its rails
	rowY        = 210
)

type builder struct {
	Net
	Line
	entered, ready, tracks []int
	ends                   []bool // by station: it has a parking place
}

// Build makes the net of a line and its trains.
func Build(line Line, trains []Train) *Net {
	b := &builder{Net: Net{Trains: trains}, Line: line}
	for s := range line.Stations {
		b.addStation(s)
	}
	for r, rail := range line.Rails {
		x, name := (float64(r)+0.5)*columnWidth, line.Stations[r].Word // a rail is named after the station before it
		if rail.Single {
			on, control := b.place("Rail_"+name, TrainColour, x, -rowY/2), b.place("Control_"+name, QueueColour, x, rowY/2)
			b.addRail(r, r+1, on, control)
			b.addRail(r+1, r, on, control)
			continue
		}
		for _, way := range []struct {
			from, to int
			name     string
			side     float64
		}{{r, r + 1, "Out_", -1}, {r + 1, r, "In_", 1}} {
			on := b.place("Rail"+way.name+name, TrainColour, x+way.side*105, -rowY*0.6)
			b.addRail(way.from, way.to, on, b.place("Control"+way.name+name, QueueColour, x-way.side*105, rowY*0.6))
		}
	}
	return &b.Net
}

func (b *builder) place(name string, colour Colour, x, y float64) int {
	b.Places = append(b.Places, Place{Name: name, Colour: colour, At: Point{x, y}})
	return len(b.Places) - 1
}

func (b *builder) addStation(s int) {
	module, x := b.Line.Stations[s], float64(s)*columnWidth
	b.Net.Stations = append(b.Net.Stations, module.Station)
	entered, ready := b.place("Entered_"+module.Word, TrainColour, x, rowY), b.place("Ready_"+module.Word, TrainColour, x, -rowY)
	tracks := b.place("Tracks_"+module.Word, TrackColour, x-110, 0)
	for _, use := range module.Tracks {
		b.Places[tracks].Tracks[use]++
	}
	b.entered, b.ready, b.tracks = append(b.entered, entered), append(b.ready, ready), append(b.tracks, tracks)
	b.Transitions = append(b.Transitions, Transition{
		Name: "Dwell_" + module.Word, At: Point{x + 70, 0}, Station: s,
		In: []Arc{{Place: entered}}, Out: []Arc{{ready, TheTrain, Wait}},
	})

	var starting []int
	border := module.Junction || s == 0 || s == len(b.Line.Stations)-1
	ends := border
	for t, train := range b.Trains {
		if train.Calls[0].Station == s {
			starting = append(starting, t)
		}
		ends = ends || train.Calls[len(train.Calls)-1].Station == s
	}
	if border || starting != nil {
		feed := b.place("Feed_"+module.Word, TrainColour, x-110, 2.6*rowY)
		b.Places[feed].Trains = starting
		b.Transitions = append(b.Transitions, Transition{
			Name: "Enter_" + module.Word, At: Point{x - 110, 1.8 * rowY}, Station: s, Guard: []Condition{DueIn},
			In: []Arc{{Place: feed}, {Place: tracks, Token: ItsTrack}}, Out: []Arc{{Place: entered}},
		})
	}
	if b.ends = append(b.ends, ends); ends {
		parked := b.place("Parked_"+module.Word, TrainColour, x-110, -2.6*rowY)
		b.Transitions = append(b.Transitions, Transition{
			Name: "Park_" + module.Word, At: Point{x - 110, -1.8 * rowY}, Station: s, Guard: []Condition{EndsHere, DueOut},
			In: []Arc{{Place: ready}}, Out: []Arc{{Place: parked}, {Place: tracks, Token: ItsTrack}},
		})
	}
}

// addRail joins two stations in one direction, by the transitions that a rail shares with each.
func (b *builder) addRail(from, to, on, control int) {
	heads, way, side := HeadsOut, "Out_", 1.0
	if to < from {
		heads, way, side = HeadsIn, "In_", -1
	}
	guard := []Condition{heads, DueOut}
	if b.ends[from] {
		guard = append(guard, GoesOn)
	}
	if rail := b.Rails[min(from, to)]; !rail.Follow {
		guard = append(guard, RailEmpty)
	} else if rail.Single {
		guard = append(guard, RailOwnWay)
	}
	onRail, offRail := RunFrom, NoDelay
	if b.ClaimEarly {
		onRail, offRail = NoDelay, RunTo
	}
	b.Transitions = append(b.Transitions, Transition{
		Name: "Leave" + way + b.Line.Stations[from].Word, At: Point{float64(from)*columnWidth + side*borderX, -rowY}, Station: from, Guard: guard,
		In:  []Arc{{Place: b.ready[from]}, {Place: control, Token: TheQueue}},
		Out: []Arc{{on, TheTrain, onRail}, {Place: control, Token: Joined}, {Place: b.tracks[from], Token: ItsTrack}},
	}, Transition{
		Name: "Arrive" + way + b.Line.Stations[to].Word, At: Point{float64(to)*columnWidth - side*borderX, rowY}, Station: to, Guard: []Condition{heads},
		In:  []Arc{{Place: on}, {Place: control, Token: HeadedByIt}, {Place: b.tracks[to], Token: ItsTrack}},
		Out: []Arc{{b.entered[to], TheTrain, offRail}, {control, TheQueue, offRail}},
	})
}
