package interlocking

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// A Standard is the layout of a whole railway. On single track with two tracks, a station is
//
//	W1 1T H3 3T 9T 111T <  S16 61T S15  > 112T 10T 4T H4 2T W2
//	                       S18 62T S17
//
// Where any double track meets an end, that has points for the way in and points for the way out, with no 9T
// or 10T, and each track has its own overlap before them. throat.go has the junctions and crossovers.
type Standard struct {
	Layout
	Rail *railway.Network
	Ways map[Lane]*Way
	// Berths holds, by station and then track, the route by which a train comes out of a siding.
	Berths [][]int
}

// A Lane is one track of a section, in one direction.
type Lane struct {
	topology.Link
	Track int
}

// A Way is what a train meets on a lane, from one station's starter to the next one's.
type Way struct {
	Lane
	*railway.Spacing
	Warner, Home, Token int
	// These are by the station's track. whole replaces them, and Open, where the plan's own layout has the whole way.
	leaving, arriving map[int][]Stage
	whole             map[[2]int][]Stage
	// Open is the line between the two. Each piece but the first may be a block, with a route of its own.
	Open []Passage
}

// A Passage is a route, or None, and the pieces that a train runs over on it.
type Passage struct {
	Route  int
	Pieces []Piece
}

// A Piece is an element, between two distances from the starter at the start of its way.
type Piece struct {
	Element    int
	FromM, ToM float64
}

// NewStandard lays out a railway.
func NewStandard(rail *railway.Network) *Standard {
	b := &builder{
		Standard: &Standard{Rail: rail, Ways: map[Lane]*Way{}, Berths: make([][]int, len(rail.Stations))},
		known:    map[name]int{},
		starters: map[name]int{},
		tokens:   map[string]int{},
	}
	b.addOwnLayout()
	spacings := rail.Spacings()
	for s, station := range rail.Stations {
		for track := range station.Uses {
			b.Berths[s] = append(b.Berths[s], b.route(Route{
				Name:     "berth",
				Station:  s,
				Signal:   None,
				Next:     None,
				Elements: []int{b.platform(s, track+1)},
				Token:    None,
			}))
		}
		for _, link := range station.Links {
			for _, lane := range b.Lanes(link) {
				way := &Way{
					Lane:     lane,
					Spacing:  spacings[link],
					Warner:   None,
					Token:    None,
					leaving:  map[int][]Stage{},
					arriving: map[int][]Stage{},
				}
				b.Ways[lane] = way
				b.addWay(way)
			}
		}
	}
	if b.own != nil {
		b.drawOwnLayout()
	}
	return b.Standard
}

func (b *builder) addWay(way *Way) {
	if whole := b.Rail.CoursesOver(way.Link).Whole; whole != nil {
		b.addWholeWay(way, whole)
		return
	}
	if b.Rail.HasOwnLayout(way.To) {
		b.addOwnArrivals(way)
	} else {
		b.addArrivals(way)
	}
	b.addToken(way)
	firstSignal := b.addOpenLine(way)
	if b.Rail.HasOwnLayout(way.From) {
		b.addOwnDepartures(way, firstSignal)
	} else {
		b.addDepartures(way, firstSignal)
	}
}

// Lanes lists the tracks that trains can take over a link, with any wrong line last.
func (s *Standard) Lanes(link topology.Link) (lanes []Lane) {
	section := &s.Rail.Sections[link.Section]
	for _, wrong := range []bool{false, true} {
		for i := range section.Uses {
			if lane := (Lane{link, i + 1}); s.isWrong(lane) == wrong && (!wrong || section.Reversible) {
				lanes = append(lanes, lane)
			}
		}
	}
	return lanes
}

func (s *Standard) isWrong(lane Lane) bool {
	use := s.Rail.Sections[lane.Section].Uses[lane.Track-1]
	return use != plan.Both && use != railway.DirectionOf(lane.Link)
}

// Platform returns the element of a station's track.
func (s *Standard) Platform(station, track int) int {
	return s.Routes[s.Berths[station][track-1]].Elements[0]
}

// A name is one within a station.
type name struct {
	station int
	text    string
}

type builder struct {
	*Standard
	own             *Own // nil if the plan has no layout of its own
	known, starters map[name]int
	tokens          map[string]int
}

// Where the parts of a station are drawn, as distances from its centre.
const (
	platformX = 0.07
	stubX     = 0.10
	pointsX   = 0.14
	shuntingX = 0.19
	homeX     = 0.24
	warnerX   = 0.33
)

func (b *builder) element(station int, text string, drawn Span) int {
	key := name{station, text}
	if _, ok := b.known[key]; !ok {
		b.known[key] = len(b.Elements)
		b.Elements = append(b.Elements, Element{text, station, drawn})
	}
	return b.known[key]
}

func (b *builder) platform(station, track int) int {
	drawn := Span{station, topology.Second, None, -platformX, platformX, track - 1}
	if b.Rail.HasOwnLayout(station) && b.own.Track.Platforms[station][track-1] != None {
		own := b.own.Track.Platforms[station][track-1]
		b.Elements[own].Drawn = drawn
		return own
	}
	return b.element(station, fmt.Sprintf("6%dT", track), drawn)
}

func (b *builder) signal(signal Signal) int {
	b.Signals = append(b.Signals, signal)
	return len(b.Signals) - 1
}

func (b *builder) route(route Route) int {
	b.Routes = append(b.Routes, route)
	return len(b.Routes) - 1
}

func (b *builder) token(text string) int {
	if _, ok := b.tokens[text]; !ok {
		b.tokens[text] = len(b.Tokens)
		b.Tokens = append(b.Tokens, text)
	}
	return b.tokens[text]
}

// starter returns the signal at one end of a station's track.
func (b *builder) starter(t throat, track int) int {
	key := name{t.station, fmt.Sprint("S", 13+2*track+railway.Way(railway.HeadingTo(t.end)))}
	if _, ok := b.starters[key]; !ok {
		b.starters[key] = b.signal(Signal{
			Name: key.text, Kind: Starter, Station: t.station, Drawn: t.span(platformX, 1, track-1),
		})
	}
	return b.starters[key]
}

func (b *builder) addArrivals(way *Way) {
	p := b.port(way.Lane, false)
	station := &b.Rail.Stations[way.To]
	heading := railway.HeadingTo(way.Enters.Other())
	beyond := b.throat(way.To, way.Enters.Other())
	way.Home = b.signal(Signal{
		Name: fmt.Sprint("H", p.number(3), p.suffix), Kind: Home, Station: way.To, Drawn: p.own(homeX, 0),
	})
	var approach []Piece
	if way.BlocksM == nil {
		way.Warner = b.signal(Signal{
			fmt.Sprint("W", p.number(1), p.suffix), Warner, way.To, way.Home, p.own(warnerX, 0),
		})
		approach = []Piece{{p.circuit(1, homeX, warnerX), way.WarnerM, way.HomeM}}
	}
	approach = append(approach, Piece{p.circuit(3, p.innerX(), homeX), way.HomeM, way.ShuntingM})
	for _, track := range station.TracksFor(heading) {
		pieces, points := p.cross(track, way.PointsM, way.PlatformM, Piece{FromM: way.ShuntingM, ToM: way.PointsM})
		pieces = slices.Concat(approach, pieces, []Piece{{b.platform(way.To, track), way.PlatformM, way.LengthM}})
		route := Route{
			Name:      "arrive, " + station.TrackName(track, heading) + p.via,
			Station:   way.To,
			Signal:    way.Home,
			Next:      None,
			Elements:  elementsOf(pieces),
			Guarded:   len(approach) - 1,
			Points:    points,
			Diverging: track != station.Straight(heading),
			Token:     None,
		}
		if beyond.links != nil {
			route.Next = b.starter(beyond, track)
			route.Overlap = []int{beyond.overlap(track)}
		}
		if beyond.single {
			route.Overlap, route.Points = append(route.Overlap, beyond.shunting()),
				append(route.Points, Setting{route.Overlap[0], track - 1, station.TrackName(track, heading)})
		}
		way.arriving[track] = []Stage{{
			Kind:     Arriving,
			Passage:  Passage{b.route(route), pieces},
			AtM:      way.HomeM,
			ToldM:    way.ToldM(len(way.BlocksM), b.Rail.Sections[way.Section].Signalling),
			IsUntold: way.Warner != None && route.Diverging,
		}}
	}
}

func (b *builder) addToken(way *Way) {
	section := &b.Rail.Sections[way.Section]
	bothWays := section.Reversible || section.Uses[way.Track-1] == plan.Both
	switch {
	case section.Single:
		way.Token = b.token(section.Name)
	case section.Absolute && way.Track <= 2:
		way.Token = b.token(section.Name + " " + string(section.Uses[way.Track-1]))
	case section.Absolute || bothWays:
		way.Token = b.token(fmt.Sprint(section.Name, " track ", way.Track))
	}
}

// addOpenLine adds the blocks, each with an automatic route, or else the line that a token guards. It returns the first
// signal.
func (b *builder) addOpenLine(way *Way) (first int) {
	section := &b.Rail.Sections[way.Section]
	p := b.port(way.Lane, true)
	label := string(railway.DirectionOf(way.Link))
	if way.Track > 2 || b.isWrong(way.Lane) {
		label += fmt.Sprint(", track ", way.Track)
	}
	if slices.ContainsFunc(b.Rail.Stations[section.From].Links, func(l topology.Link) bool {
		return !l.Back && l.Section != way.Section
	}) {
		label += " " + section.Name
	}
	if way.BlocksM == nil {
		if section.Single {
			label = label[len(railway.DirectionOf(way.Link)):]
		} else {
			label = " " + label
		}
		fromX := map[bool]float64{true: warnerX, false: pointsX}[section.Single]
		way.Open = []Passage{
			{
				None,
				[]Piece{
					{
						b.element(section.From, "line"+label, p.own(fromX, 1-warnerX)),
						way.ThroatM,
						max(way.WarnerM, way.ThroatM),
					},
				},
			},
		}
		return None
	}
	x := func(i int) float64 { return pointsX + (1-homeX-pointsX)*float64(i)/float64(len(way.BlocksM)) }
	first = way.Home
	endM := way.HomeM
	for i, fromM := range slices.Backward(way.BlocksM) {
		text := fmt.Sprintf("block %d %s", i+1, label)
		block := Passage{None, []Piece{{b.element(section.From, text, p.own(x(i), x(i+1))), fromM, endM}}}
		if i > 0 {
			signal := b.signal(Signal{
				Name:    "the signal of " + text,
				Kind:    kindOf(section.Signalling),
				Station: section.From,
				Drawn:   p.own(x(i), 1),
			})
			block.Route = b.route(Route{
				Name:     text,
				Station:  section.From,
				Signal:   signal,
				Next:     first,
				Elements: elementsOf(block.Pieces),
				Token:    None,
			})
			first = signal
		}
		way.Open = append(way.Open, block)
		endM = fromM
	}
	slices.Reverse(way.Open)
	return first
}

func kindOf(signalling plan.Signalling) SignalKind {
	switch signalling {
	case plan.TwoAspect:
		return Starter
	case plan.FourAspect:
		return FourAspect
	case plan.MovingBlock:
		return Cab
	default:
		return Block
	}
}

func (b *builder) addDepartures(way *Way, next int) {
	p := b.port(way.Lane, true)
	station := &b.Rail.Stations[way.From]
	heading := railway.HeadingTo(way.Leaves)
	section := &b.Rail.Sections[way.Section]
	for _, track := range station.TracksFor(heading) {
		var pieces []Piece
		fromM := 0.0
		toM := way.OuterPointsM
		if !p.single {
			pieces = []Piece{{p.overlap(track), 0, way.OverlapM}}
			fromM = way.OverlapM
			toM = way.ThroatM
		}
		throat, points := p.cross(track, fromM, toM, Piece{FromM: toM, ToM: way.ThroatM})
		pieces = append(pieces, throat...)
		if section.Single {
			homeM := min(way.ThroatM+b.Rail.Settings.OverlapM, way.Open[0].Pieces[0].ToM)
			pieces = append(pieces, Piece{p.circuit(3, p.innerX(), homeX), way.ThroatM, homeM},
				Piece{p.circuit(1, homeX, warnerX), homeM, min(homeM+way.WarningM, way.Open[0].Pieces[0].ToM)})
		}
		route := Route{
			Name:     "depart, " + station.TrackName(track, heading) + p.via,
			Station:  way.From,
			Signal:   b.starter(p.throat, track),
			Next:     next,
			Elements: elementsOf(pieces),
			Points:   points,
			Token:    way.Token,
		}
		if way.BlocksM != nil {
			route.Elements = append(route.Elements, way.Open[0].Pieces[0].Element)
			route.Follows = railway.DirectionOf(way.Link)
			b.Signals[route.Signal].Kind = kindOf(section.Signalling)
			if section.Signalling == plan.MovingBlock {
				b.Signals[route.Signal].Kind = Starter
			}
		}
		way.leaving[track] = []Stage{{Kind: Leaving, Passage: Passage{b.route(route), pieces}}}
	}
}

func elementsOf(pieces []Piece) []int {
	elements := make([]int, len(pieces))
	for i, piece := range pieces {
		elements[i] = piece.Element
	}
	return elements
}
