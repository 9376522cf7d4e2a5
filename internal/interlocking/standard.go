package interlocking

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Standard is the layout of a whole line. On single track with two tracks, a station is
//
//	W1 1T H3 3T 9T 111T <  S16 61T S15  > 112T 10T 4T H4 2T W2
//	                       S18 62T S17
//
// On double track each direction has its own way in and out, with no 9T or 10T, and each
// track has its own overlap before the points.
type Standard struct {
	Layout
	Line *railway.Network
	// Ways holds, by station and railway.Way, what a train of that direction meets there.
	Ways [][2]Way
}

// A Way is one direction through a station, and on to the next.
type Way struct {
	railway.Approach
	Warner, Home int
	In           []Piece // up to the platform
	Tracks       map[int]Track
	Out          []Piece // from the points to the next station's way in
	Blocks       []BlockSignal
	Token        int
}

// A Piece is an element, from so many metres beyond the station's starter to the next piece.
type Piece struct {
	Element int
	FromM   float64
}

// A Track is a station track in one direction. Its routes are None at the ends of the line.
type Track struct {
	Platform, Starter     int
	Overlap               int // its own, on double track; otherwise None
	Berth, Arrive, Depart int
}

// A BlockSignal stands so many metres beyond the starter.
type BlockSignal struct {
	Route int
	AtM   float64
}

// NewStandard lays out a line.
func NewStandard(line *railway.Network) *Standard {
	b := &builder{Standard: &Standard{Line: line, Ways: make([][2]Way, len(line.Stations))}, known: map[elementKey]int{}, tokens: map[string]int{}}
	for station := range line.Stations {
		for _, direction := range plan.Both.Each() {
			b.addWayIn(station, direction)
		}
	}
	for station := range line.Stations {
		for _, direction := range plan.Both.Each() {
			b.addWayOut(station, direction)
			b.addRoutes(station, direction)
		}
	}
	return b.Standard
}

// Fits reports where stations stand too close for their signals and overlaps, which never shrink.
func (s *Standard) Fits() error {
	for station := range s.Ways {
		for _, direction := range plan.Both.Each() {
			next := s.Line.Neighbour(station, direction)
			if next < 0 {
				continue
			}
			there := s.Ways[next][railway.Way(direction)]
			needM := max(there.LeastHomeM, s.Ways[station][railway.Way(direction)].OverlapM+there.PlatformM+railway.PointsM)
			if lengthM := s.LengthM(station, direction); lengthM < needM-0.5 {
				return railway.InputError("%s is %.0f m long, and the standard layouts need %.0f m; replay a plan without one of the two stations",
					s.Line.Ahead(station, direction).Name, lengthM, needM)
			}
		}
	}
	return nil
}

// LengthM is the distance from a station to the next in a direction.
func (s *Standard) LengthM(station int, direction plan.Direction) float64 {
	return s.Line.PositionM(s.Line.Neighbour(station, direction), direction) - s.Line.PositionM(station, direction)
}

type elementKey struct {
	station int
	name    string
}

type builder struct {
	*Standard
	known  map[elementKey]int
	tokens map[string]int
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

// A side is one end of a station, as a train of one direction uses it.
type side struct {
	*builder
	station int
	sign    float64 // -1 on the left
	single  bool
	row     int
}

func (b *builder) side(station int, facing, direction plan.Direction) side {
	s := side{b, station, 1 - 2*float64(railway.Way(facing)), b.Line.Ahead(station, facing).Single, 0}
	if !s.single {
		s.row = railway.Way(direction)
	}
	return s
}

// element names a circuit by its number on the left. The one on the right is the next even number.
func (s side) element(leftNumber int, fromX, toX float64) int {
	if s.sign > 0 {
		leftNumber++
	}
	return s.named(fmt.Sprint(leftNumber, "T"), s.station, s.span(fromX, toX, s.row))
}

func (s side) span(fromX, toX float64, row int) Span {
	return Span{float64(s.station) + s.sign*fromX, float64(s.station) + s.sign*toX, row}
}

func (b *builder) named(name string, station int, drawn Span) int {
	key := elementKey{station, name}
	if _, ok := b.known[key]; !ok {
		b.known[key], b.Elements = len(b.Elements), append(b.Elements, Element{name, station, drawn})
	}
	return b.known[key]
}

func (b *builder) signal(signal Signal) int {
	b.Signals = append(b.Signals, signal)
	return len(b.Signals) - 1
}

func (b *builder) route(route Route) int {
	b.Routes = append(b.Routes, route)
	return len(b.Routes) - 1
}

func (b *builder) addWayIn(station int, direction plan.Direction) {
	n := railway.Way(direction)
	way := &b.Ways[station][n]
	*way = Way{Approach: b.Line.Approach(station, direction), Warner: None, Home: None, Token: None, Tracks: map[int]Track{}}
	for _, track := range b.Line.Stations[station].TracksFor(direction) {
		platform := b.named(fmt.Sprintf("6%dT", track), station, Span{float64(station) - platformX, float64(station) + platformX, track - 1})
		berth := b.route(Route{Name: "berth", Station: station, Signal: None, Elements: []int{platform}, Token: None})
		way.Tracks[track] = Track{Platform: platform, Starter: None, Overlap: None, Berth: berth, Arrive: None, Depart: None}
	}
	if b.Line.Ahead(station, railway.Opposite(direction)) == nil {
		return
	}
	in := b.side(station, railway.Opposite(direction), direction)
	way.Home = b.signal(Signal{fmt.Sprint("H", 3+n), Home, station, None, in.span(homeX, 0, in.row)})
	pointsM := -way.PlatformM - railway.PointsM
	if in.single || b.Line.Ahead(station, railway.Opposite(direction)).Absolute {
		way.Warner = b.signal(Signal{fmt.Sprint("W", 1+n), Warner, station, way.Home, in.span(warnerX, 0, in.row)})
		way.In = []Piece{{in.element(1, homeX, warnerX), -way.WarnerM}}
	}
	if in.single {
		way.In = append(way.In, Piece{in.element(3, shuntingX, homeX), -way.HomeM}, Piece{in.element(9, pointsX, shuntingX), pointsM - railway.ShuntingM})
	} else {
		way.In = append(way.In, Piece{in.element(3, pointsX, homeX), -way.HomeM})
	}
	way.In = append(way.In, Piece{in.element(111, stubX, pointsX), pointsM})
}

func (b *builder) addWayOut(station int, direction plan.Direction) {
	section, way := b.Line.Ahead(station, direction), &b.Ways[station][railway.Way(direction)]
	if section == nil {
		return
	}
	out, next := b.side(station, direction, direction), b.Line.Neighbour(station, direction)
	there := &b.Ways[next][railway.Way(direction)]
	endM := b.LengthM(station, direction) + there.In[0].FromM
	if out.single {
		homeM := way.OverlapM + b.Line.Settings.OverlapM
		way.Out = []Piece{
			{out.element(111, stubX, pointsX), 0}, {out.element(9, pointsX, shuntingX), railway.PointsM},
			{out.element(3, shuntingX, homeX), way.OverlapM}, {out.element(1, homeX, warnerX), homeM},
		}
		b.addLine(way, out, homeM+b.Ways[station][1-railway.Way(direction)].WarnerM-b.Ways[station][1-railway.Way(direction)].HomeM, warnerX)
	} else {
		way.Out = []Piece{{out.element(113, stubX, pointsX), way.OverlapM}}
	}
	switch {
	case out.single:
		way.Token = b.token(section.Name)
	case section.Absolute:
		b.addLine(way, out, way.OverlapM+railway.PointsM, pointsX)
		way.Token = b.token(section.Name + " " + string(direction))
	default:
		b.addBlocks(way, out, direction, endM, there.Home)
	}
}

func (b *builder) token(name string) int {
	if _, ok := b.tokens[name]; !ok {
		b.tokens[name], b.Tokens = len(b.Tokens), append(b.Tokens, name)
	}
	return b.tokens[name]
}

// addLine adds the open line, which the token guards and no route reserves.
func (b *builder) addLine(way *Way, out side, fromM, fromX float64) {
	name := "line"
	if !out.single {
		name += " " + string(plan.Both.Each()[out.row])
	}
	way.Out = append(way.Out, Piece{b.named(name, out.station+min(int(out.sign), 0), out.span(fromX, 1-warnerX, out.row)), fromM})
}

// addBlocks divides a double line at the plan's signals, or else evenly. Each block has an automatic route.
func (b *builder) addBlocks(way *Way, out side, direction plan.Direction, endM float64, home int) {
	startM, originM := way.OverlapM+railway.PointsM, b.Line.PositionM(out.station, direction)
	starts := []float64{startM}
	next := out.station + int(out.sign)
	if link, _ := b.Line.Link(out.station, next); b.Line.Sections[link.Section].HasSignals() {
		for _, atM := range b.Line.BlockSignalsM(link, originM, b.Line.PositionM(next, direction)) {
			if at := atM - originM; at > startM && at < endM-b.Line.Settings.OverlapM {
				starts = append(starts, at)
			}
		}
	} else {
		blocks := float64(railway.RoundUp((endM - startM) / b.Line.Settings.BlockLengthM))
		for i := 1.0; i < blocks; i++ {
			starts = append(starts, startM+(endM-startM)*i/blocks)
		}
	}
	x := func(i int) float64 { return pointsX + (1-homeX-pointsX)*float64(i)/float64(len(starts)) }
	for i, fromM := range starts {
		block := b.named(fmt.Sprintf("block %d %s", i+1, direction), out.station+min(int(out.sign), 0), out.span(x(i), x(i+1), out.row))
		way.Out = append(way.Out, Piece{block, fromM})
	}
	for i := len(starts) - 1; i > 0; i-- {
		block := way.Out[i+1].Element
		name := b.Elements[block].Name
		home = b.signal(Signal{"the signal of " + name, Block, b.Elements[block].Station, home, out.span(x(i), 1, out.row)})
		route := b.route(Route{Name: name, Station: b.Elements[block].Station, Signal: home, Elements: []int{block}, Token: None})
		way.Blocks = slices.Insert(way.Blocks, 0, BlockSignal{route, starts[i]})
	}
}

func elementsOf(pieces []Piece) []int {
	elements := make([]int, len(pieces))
	for i, piece := range pieces {
		elements[i] = piece.Element
	}
	return elements
}

func (b *builder) addRoutes(station int, direction plan.Direction) {
	way := &b.Ways[station][railway.Way(direction)]
	for _, number := range b.Line.Stations[station].TracksFor(direction) {
		diverging := number != b.Line.Stations[station].Straight(direction)
		track, name := way.Tracks[number], b.Line.Stations[station].TrackName(number, direction)
		var overlap []int
		var points []Setting
		if way.Out != nil {
			overlap, points = b.addDeparture(station, direction, number, &track)
			if !diverging && way.Home != None {
				b.Signals[way.Home].Next = track.Starter
			}
		}
		if way.In != nil {
			arrive := Route{
				Name: "arrive, " + name, Station: station, Signal: way.Home, Elements: append(elementsOf(way.In), track.Platform),
				Overlap: overlap, Points: append([]Setting{{way.In[len(way.In)-1].Element, number - 1}}, points...), Diverging: diverging, Token: None,
			}
			if way.Warner != None {
				arrive.Guarded = 1
			}
			track.Arrive = b.route(arrive)
		}
		way.Tracks[number] = track
	}
}

// addDeparture adds a track's starter and its route. It returns the overlap of an arrival there, and the points in that.
func (b *builder) addDeparture(station int, direction plan.Direction, number int, track *Track) (overlap []int, points []Setting) {
	n, out := railway.Way(direction), b.side(station, direction, direction)
	way := &b.Ways[station][n]
	starter := Signal{fmt.Sprint("S", 13+2*number+n), Starter, station, None, out.span(platformX, 1, number-1)}
	depart := Route{
		Name: "depart, " + b.Line.Stations[station].TrackName(number, direction), Station: station,
		Elements: elementsOf(way.Out), Points: []Setting{{way.Out[0].Element, number - 1}}, Token: way.Token,
	}
	if way.Token != None {
		depart.Elements = depart.Elements[:len(depart.Elements)-1]
	} else {
		starter.Kind, starter.Next, depart.Elements = Block, b.Ways[b.Line.Neighbour(station, direction)][n].Home, depart.Elements[:2]
		if way.Blocks != nil {
			starter.Next = b.Routes[way.Blocks[0].Route].Signal
		}
	}
	if overlap, points = depart.Elements[:min(2, len(depart.Elements))], depart.Points; !out.single {
		track.Overlap = b.named(fmt.Sprintf("%d%dT", 7+n, number), station, out.span(platformX, stubX, number-1))
		overlap, points, depart.Elements = []int{track.Overlap}, nil, append([]int{track.Overlap}, depart.Elements...)
	}
	track.Starter = b.signal(starter)
	depart.Signal = track.Starter
	track.Depart = b.route(depart)
	return overlap, points
}
