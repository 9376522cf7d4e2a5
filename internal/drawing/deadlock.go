package drawing

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// The sizes of a deadlock's picture.
const (
	stationPitch, halfPlatform, throatX, trackGap = 440, 80, 104, 34
	railStyle                                     = `stroke="#667085" stroke-width="3" stroke-linejoin="round"`
)

// A yard sets out the stations of a deadlock on a grid, with each section between the ends that it joins.
type yard struct {
	rail     *railway.Network
	stations []int
	cells    map[int]cell
	rowY     float64
	leftmost int
}

// A cell is a station's place. Its second end is on the right if facing is 1, and on the left if it is -1.
type cell struct{ column, row, facing int }

// WriteDeadlock draws the tracks around a deadlock, each train where it is stuck, and what it waits for.
func WriteDeadlock(w io.Writer, p *plan.Plan, deadlock *cpn.Deadlock) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	rail, err := railway.New(p)
	if err != nil {
		return err
	}
	if deadlock == nil || len(deadlock.Cycle) == 0 {
		return railway.InputError("there is no deadlock to draw")
	}
	var links []topology.Link
	var captions []string
	for _, stuck := range deadlock.Cycle {
		from, fromErr := rail.Station(stuck.From)
		to, toErr := rail.Station(stuck.To)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return railway.InputError("%v", err)
		}
		link, joined := rail.Link(from, to)
		if !joined {
			return railway.InputError(
				"no section joins %s and %s; draw the deadlock with the plan that it was found on", stuck.From,
				stuck.To)
		}
		links = append(links, link)
		captions = append(captions, stuck.String())
	}
	if deadlock.Remedy != nil {
		captions = append(captions, fmt.Sprintf("To prevent it, %v.", deadlock.Remedy))
	}
	drawn := slices.Clone(links)
	for _, link := range links { // a junction is drawn whole
		for _, station := range []int{link.From, link.To} {
			if at := &rail.Stations[station]; len(at.Links) > 2 {
				drawn = append(drawn, at.Links...)
			}
		}
	}
	y := newYard(rail, drawn)
	corner := svg.Point{X: 720}
	for _, station := range y.stations {
		corner = svg.Point{X: max(corner.X, y.centre(station).X), Y: max(corner.Y, y.centre(station).Y+y.rowY-40)}
	}
	picture := svg.New(corner.X+140, corner.Y+20*float64(len(captions)), "Deadlock")
	picture.Text(svg.Point{X: 30, Y: 34}, fmt.Sprint("Deadlock at ", deadlock.Time), `font-size="18" font-weight="600"`)
	y.drawTracks(picture, drawn)
	y.drawTrains(picture, deadlock.Cycle, links)
	for i, caption := range captions {
		picture.Text(svg.Point{X: 30, Y: corner.Y + 20*float64(i)}, caption, "")
	}
	return picture.Finish(w)
}

func newYard(rail *railway.Network, links []topology.Link) *yard {
	y := &yard{rail: rail, cells: map[int]cell{}}
	put := func(station int, at cell) {
		for slices.ContainsFunc(y.stations, func(other int) bool {
			return y.cells[other].column == at.column && y.cells[other].row == at.row
		}) {
			at.row++
		}
		y.stations, y.cells[station], y.leftmost = append(y.stations, station), at, min(y.leftmost, at.column)
		y.rowY = max(y.rowY, trackGap*float64(len(rail.Stations[station].Uses))+80)
	}
	for _, start := range links {
		if _, placed := y.cells[start.From]; !placed {
			put(start.From, cell{facing: 1})
		}
		for queue := []int{start.From}; len(queue) > 0; queue = queue[1:] {
			for _, link := range rail.Stations[queue[0]].Links {
				_, placed := y.cells[link.To]
				if from := y.cells[link.From]; !placed &&
					slices.ContainsFunc(links, func(own topology.Link) bool { return own.Section == link.Section }) {
					way := from.facing * endSign(link.Leaves)
					put(link.To, cell{from.column + way, from.row, -way * endSign(link.Enters)})
					queue = append(queue, link.To)
				}
			}
		}
	}
	return y
}

func endSign(end topology.End) int {
	if end == topology.First {
		return -1
	}
	return 1
}

func (y *yard) centre(station int) svg.Point {
	at := y.cells[station]
	return svg.Point{X: 140 + float64(at.column-y.leftmost)*stationPitch, Y: 110 + float64(at.row)*y.rowY}
}

func (y *yard) sideOf(station int, end topology.End) float64 {
	return float64(y.cells[station].facing * endSign(end))
}

// course returns the points of a section. One that does not lead to the next column goes round underneath.
func (y *yard) course(link topology.Link) []svg.Point {
	from := y.centre(link.From)
	to := y.centre(link.To)
	out := y.sideOf(link.From, link.Leaves)
	in := y.sideOf(link.To, link.Enters)
	direct := out == -in && to.X-from.X == out*stationPitch
	from.X, to.X = from.X+out*throatX, to.X+in*throatX
	if direct {
		return []svg.Point{from, {X: from.X + out*16, Y: from.Y}, {X: to.X + in*16, Y: to.Y}, to}
	}
	below := max(from.Y, to.Y) + y.rowY - 72
	return []svg.Point{from, {X: from.X + out*24, Y: below}, {X: to.X + in*24, Y: below}, to}
}

func (y *yard) drawTracks(picture *svg.Picture, links []topology.Link) {
	for _, station := range y.stations {
		at := y.centre(station)
		picture.Text(svg.Point{X: at.X, Y: at.Y - 34}, y.rail.Stations[station].Label(),
			`text-anchor="middle" font-weight="600"`)
		picture.Rect(svg.Point{X: at.X - halfPlatform, Y: at.Y - 24}, svg.Point{
			X: at.X + halfPlatform, Y: at.Y - 19,
		}, `fill="#d0d5dd"`)
		for track := range y.rail.Stations[station].Uses {
			down := at.Y + trackGap*float64(track)
			picture.Line(railStyle, svg.Point{X: at.X - throatX, Y: at.Y},
				svg.Point{X: at.X - halfPlatform, Y: down}, svg.Point{X: at.X + halfPlatform, Y: down},
				svg.Point{X: at.X + throatX, Y: at.Y})
		}
	}
	for _, link := range links {
		for track := range y.rail.Sections[link.Section].Uses {
			points := y.course(link)
			points[1].Y, points[2].Y = points[1].Y+8*float64(track), points[2].Y+8*float64(track)
			picture.Line(railStyle, points...)
		}
	}
}

func (y *yard) drawTrains(picture *svg.Picture, cycle []cpn.Stuck, links []topology.Link) {
	sharing := map[svg.Point]float64{}
	for i, stuck := range cycle {
		at := y.centre(links[i].From)
		ahead := svg.Point{X: y.sideOf(links[i].From, links[i].Leaves)}
		if points := y.course(links[i]); stuck.OnRail {
			from := points[1]
			to := points[2]
			length := math.Hypot(to.X-from.X, to.Y-from.Y)
			at = svg.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}
			ahead = svg.Point{X: (to.X - from.X) / length, Y: (to.Y - from.Y) / length}
		}
		sharing[at]++
		at.Y += trackGap * (sharing[at] - 1)
		corner := func(along, across float64) svg.Point {
			return svg.Point{X: at.X + ahead.X*along - ahead.Y*across, Y: at.Y + ahead.Y*along + ahead.X*across}
		}
		picture.Polygon(`fill="`+palette[i%len(palette)]+`"`, corner(-40, -11), corner(30, -11), corner(44, 0),
			corner(30, 11), corner(-40, 11))
		picture.Text(svg.Point{X: at.X, Y: at.Y + 4}, stuck.Train, `text-anchor="middle" fill="#fff" font-weight="600"`)
		picture.Circle(corner(58, 0), 6, `fill="`+alarmColour+`"`)
	}
}
