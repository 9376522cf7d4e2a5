package interlocking

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// The numbers of a throat's points at a station's first end. At the second, each is one more.
const (
	inPoints       = 111 // lead to the tracks, and on a single throat from them too
	outPoints      = 113
	inJunction     = 115 // join the lines of several sections
	outJunction    = 117
	crossover      = 121 // between the way in and the way out
	diamond        = 131 // where a branch's way in crosses another line's way out
	shuntingNumber = 9
)

// A throat is one end of a station.
type throat struct {
	*builder
	station int
	end     topology.End
	links   []int
	single  bool
}

func (b *builder) throat(station int, end topology.End) throat {
	return throat{b, station, end, b.Rail.Stations[station].LinksAt(end), b.Rail.SingleThroat(station, end)}
}

func (t throat) number(atFirstEnd int) int {
	return atFirstEnd + 1 - railway.Way(railway.HeadingTo(t.end))
}

func (t throat) span(fromX, toX float64, row int) Span {
	return Span{t.station, t.end, None, fromX, toX, row}
}

// sideRow is where the way in or the way out is drawn.
func (t throat) sideRow(leaves bool) int {
	if t.single || leaves == (t.end == topology.Second) {
		return 0
	}
	return 1
}

func (t throat) points(number int, leaves bool) int {
	return t.element(t.station, fmt.Sprint(t.number(number), "T"), t.span(stubX, pointsX, t.sideRow(leaves)))
}

// hidden is an element that the strip has no room for.
func (t throat) hidden(number int, suffix string) int {
	return t.element(t.station, fmt.Sprint(t.number(number), "T", suffix), Span{})
}

func (t throat) shunting() int {
	return t.element(t.station, fmt.Sprint(t.number(shuntingNumber), "T"), t.span(pointsX, shuntingX, 0))
}

// overlap is the first circuit beyond a track's starter.
func (t throat) overlap(track int) int {
	if t.single {
		return t.points(inPoints, true)
	}
	return t.element(t.station, fmt.Sprintf("%d%dT", 7+railway.Way(railway.HeadingTo(t.end)), track),
		t.span(platformX, stubX, track-1))
}

func (t throat) innerX() float64 {
	if t.single {
		return shuntingX
	}
	return pointsX
}

// A port is where a lane meets a throat.
type port struct {
	throat
	lane Lane
	move railway.Move
	// suffix tells its circuits and signals from those of the throat's other lanes, and via its routes.
	suffix, via string
}

func (b *builder) port(lane Lane, leaves bool) port {
	link := lane.Link
	word := " to "
	if !leaves {
		link = link.Reversed()
		word = " from "
	}
	p := port{
		throat: b.throat(link.From, link.Leaves),
		lane:   lane,
		move:   b.Rail.Stations[link.From].Move(link.To, leaves),
	}
	if len(p.links) > 1 {
		p.suffix = "/" + b.Rail.Stations[link.To].ID
		p.via = word + b.Rail.Stations[link.To].ID
	}
	if lane.Track > 2 || b.isWrong(lane) {
		p.suffix = fmt.Sprint(p.suffix, "/", lane.Track)
		p.via = fmt.Sprint(p.via, " by track ", lane.Track)
	}
	return p
}

// own places a thing on the port's own track.
func (p port) own(fromX, toX float64) Span {
	row := p.lane.Track - 1
	if p.Rail.Sections[p.lane.Section].Single {
		row = 0
	}
	return Span{p.station, p.end, p.lane.Section, fromX, toX, row}
}

func (p port) circuit(number int, fromX, toX float64) int {
	return p.element(p.station, fmt.Sprint(p.number(number), "T", p.suffix), p.own(fromX, toX))
}

// liesOnWayOut says, for a terminus with a crossover, which line runs straight to a track. Shared tracks take the two
// in turn.
func (p port) liesOnWayOut(track int) bool {
	uses := p.Rail.Stations[p.station].Uses
	if uses[track-1] != plan.Both {
		return uses[track-1] == railway.HeadingTo(p.end)
	}
	return track%2 == 0
}

// cross lists the pieces between the lane and a track, in running order, and how their points must lie.
// All the points lie between two distances. A single throat has its shunting neck too.
func (p port) cross(track int, fromM, toM float64, neck Piece) (pieces []Piece, points []Setting) {
	station := &p.Rail.Stations[p.station]
	leaves := p.move.Leaves
	add := func(element, position int, label string) { // from the platform outwards
		pieces = append(pieces, Piece{element, fromM, toM})
		if label != "" {
			points = append(points, Setting{element, position, label})
		}
	}
	side := func(out bool) int {
		if out && !p.single {
			return p.points(outPoints, true)
		}
		return p.points(inPoints, false)
	}
	heading := railway.HeadingTo(p.end.Other())
	trackSide := leaves
	laneSide := leaves != p.isWrong(p.lane)
	if leaves {
		heading = railway.HeadingTo(p.end)
	}
	if p.Rail.HasCrossover(p.station) {
		trackSide = p.liesOnWayOut(track)
	}
	add(side(trackSide), track-1, station.TrackName(track, heading))
	if p.single {
		fromM = neck.FromM
		toM = neck.ToM
		add(p.shunting(), 0, "")
	} else if trackSide != laneSide {
		add(p.hidden(crossover, ""), 1, "crossed")
		add(side(laneSide), -1, "to the crossover")
	}
	if len(p.links) > 1 {
		junction := inJunction
		own := railway.Move{Link: p.move.Link, Leaves: laneSide}
		if laneSide && !p.single {
			junction = outJunction
		}
		add(p.hidden(junction, ""), slices.Index(p.links, own.Link), "for "+p.neighbour(own.Link))
		for _, link := range p.links {
			if !p.single && railway.Crosses(own, railway.Move{Link: link, Leaves: !laneSide}) {
				add(p.hidden(diamond, "/"+p.neighbour(min(link, own.Link))+"/"+p.neighbour(max(link, own.Link))), 0, "")
			}
		}
	}
	if !leaves {
		slices.Reverse(pieces)
	}
	return pieces, points
}

func (p port) neighbour(link int) string {
	return p.Rail.Stations[p.Rail.Stations[p.station].Links[link].To].ID
}
