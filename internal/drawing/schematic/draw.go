package schematic

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// Sizes, in pixels.
const (
	marginX    = 56
	marginY    = 84
	rowY       = 92
	jointGapX  = 2
	labelScale = 10.0 / 12
)

// The panel's style sheet finds the parts by their classes, and shows the state that its script gives them.
const (
	trackStyle  = `stroke="#475467" stroke-width="5" stroke-linejoin="round"`
	haloStyle   = `class="halo" fill="#fff" fill-opacity="0"` // what is clicked on
	labelStyle  = `font-size="10" fill="#475467" text-anchor="middle" ` + outlined
	outlined    = `stroke="#fff" stroke-width="2" paint-order="stroke"`
	signalStyle = `font-size="11" font-weight="600" text-anchor="middle"`
)

type drawing struct {
	*diagram
	*svg.Picture
}

// Write draws a railway's own layout at rest, as SVG.
func Write(w io.Writer, rail *railway.Network, title string) error {
	placed := place(rail.Trackwork.Track)
	rows := 0
	for _, own := range placed.placed {
		rows = max(rows, own.row)
	}
	d := drawing{placed, svg.New(slices.Max(placed.jointX)+2*marginX, float64(rows*rowY+2*marginY-20), title)}
	d.drawStationNames(rail)
	for e := range d.Elements {
		d.Grouped(fmt.Sprintf(`data-element="%d"`, e), d.Elements[e].ID, func() { d.drawElement(e) })
	}
	for s := range d.Signals {
		d.Grouped(fmt.Sprintf(`data-signal="%d"`, s), d.Signals[s].ID, func() { d.drawSignal(s) })
	}
	return d.Finish(w)
}

func (d drawing) y(element int) float64 { return float64(marginY + d.placed[element].row*rowY) }

// at is where a port is drawn. Two branches that meet do so halfway between their rows.
func (d drawing) at(element int, end trackplan.End) svg.Point {
	point := svg.Point{X: marginX + d.x(element, end), Y: d.y(element)}
	if isStraight(end) {
		return point
	}
	other, isJoined := d.joined(element, end)
	switch {
	case !isJoined || d.y(other.Element) == point.Y:
		point.Y += rowY / 3 * d.outwards(element, end)
	case isStraight(other.End):
		point.Y = d.y(other.Element)
	default:
		point.Y = (point.Y + d.y(other.Element)) / 2
	}
	return point
}

// outwards is 1 at an element's right, and -1 at its left.
func (d drawing) outwards(element int, end trackplan.End) float64 {
	if d.placed[element].isRight[end] {
		return 1
	}
	return -1
}

// within leaves a gap at a joint, as a signaller's diagram does between two circuits.
func (d drawing) within(element int, end trackplan.End) svg.Point {
	point := d.at(element, end)
	point.X -= jointGapX * d.outwards(element, end)
	return point
}

func (d drawing) drawStationNames(rail *railway.Network) {
	for station, platforms := range rail.Trackwork.Platforms {
		top := svg.Point{Y: math.Inf(1)}
		for _, platform := range platforms {
			if platform != trackplan.None && d.y(platform) < top.Y {
				top = svg.Point{
					X: (d.at(platform, trackplan.A).X + d.at(platform, trackplan.B).X) / 2, Y: d.y(platform),
				}
			}
		}
		if platforms != nil {
			top.Y = marginY - 54
			d.Text(top, rail.Stations[station].Label(), `font-size="14" font-weight="600" text-anchor="middle"`)
		}
	}
}

func (d drawing) drawElement(e int) {
	element := &d.Elements[e]
	a := d.within(e, trackplan.A)
	b := d.within(e, trackplan.B)
	middle := svg.Point{X: (a.X + b.X) / 2, Y: a.Y}
	label := svg.Point{X: middle.X, Y: middle.Y + 17}
	if element.IsPlatform() {
		d.Rect(svg.Point{X: a.X, Y: a.Y - 9}, svg.Point{X: b.X, Y: b.Y + 21}, `fill="#e4ecf5" rx="3"`)
	}
	d.Rect(svg.Point{X: a.X, Y: a.Y - 8}, svg.Point{X: b.X, Y: b.Y + 8}, haloStyle)
	switch element.Kind {
	case trackplan.Points:
		heel := svg.Point{X: a.X - 14*d.outwards(e, trackplan.A), Y: a.Y}
		c := d.within(e, trackplan.C)
		d.Line(`class="track" `+trackStyle, a, heel)
		d.Line(`class="track straight" `+trackStyle, heel, b)
		d.Line(`class="track branch" `+trackStyle, heel, c)
		if c.Y > a.Y {
			label.Y = a.Y - 9
		}
	case trackplan.Crossing:
		label.X = min(a.X, b.X) + 12
		d.Line(`class="track" `+trackStyle, a, b)
		d.Line(`class="track" `+trackStyle, d.within(e, trackplan.C), middle, d.within(e, trackplan.D))
	case trackplan.Plain:
		d.Line(`class="track" `+trackStyle, a, b)
	}
	d.Text(label, element.ID, labelStyle)
	side := "left"
	if d.placed[e].isRight[trackplan.A] {
		side = "right"
	}
	d.Text(svg.Point{X: middle.X, Y: middle.Y - 9}, "", `class="train" text-anchor="middle" data-a="`+side+`"`)
	d.Text(svg.Point{X: middle.X, Y: middle.Y + 7}, "✕", `class="fault" display="none" text-anchor="middle"`)
	for _, end := range element.Ends() {
		d.drawLooseEnd(e, end)
	}
}

// drawLooseEnd marks a buffer or the edge with a bar, and a cut with the name of the element beyond it.
func (d drawing) drawLooseEnd(e int, end trackplan.End) {
	point := d.at(e, end)
	if _, goesOn := d.Beyond(trackplan.Port{Element: e, End: end}); !goesOn {
		d.Line(`stroke="#475467" stroke-width="2"`, svg.Point{X: point.X, Y: point.Y - 7},
			svg.Point{X: point.X, Y: point.Y + 7})
	} else if d.placed[e].isCut[end] {
		point.X += 20 * d.outwards(e, end)
		point.Y += 4
		d.Text(point, d.Elements[d.Elements[e].Neighbours[end]].ID, `font-style="italic" `+labelStyle)
	}
}

// drawSignal puts it on its driver's left. It has a shape for each colour, of which one shows.
func (d drawing) drawSignal(s int) {
	signal := &d.Signals[s]
	foot := d.at(signal.At.Element, signal.At.End)
	forward := d.outwards(signal.At.Element, signal.At.End)
	foot.X -= 26 * forward
	if signal.IsWarner && d.MainSignalAt(signal.At) != trackplan.None {
		foot.X -= 34 * forward
	}
	knee := svg.Point{X: foot.X, Y: foot.Y - 20*forward}
	head := svg.Point{X: knee.X + 17*forward, Y: knee.Y}
	off := func(x, y float64) svg.Point { return svg.Point{X: head.X + x, Y: head.Y + y} }
	d.Circle(head, 14, haloStyle)
	d.Line(`stroke="#1d2939" stroke-width="1.5"`, svg.Point{X: foot.X, Y: foot.Y - 4*forward}, knee, head)
	red := `display="inline"`
	yellow := `display="none"`
	if signal.IsWarner {
		red, yellow = yellow, red
	}
	const outline = ` stroke="#1d2939" `
	d.Rect(off(-7, -7), off(7, 7), `class="lamp red" fill="#d92d20"`+outline+red)
	d.Polygon(`class="lamp yellow" fill="#fdc700"`+outline+yellow, off(-9, 7), off(9, 7), off(0, -9))
	d.Circle(head, 8, `class="lamp green" fill="#12b76a" display="none"`+outline)
	d.Text(off(-4*forward, 4-18*forward), signal.ID, signalStyle)
	d.Text(off(17*forward, 4), "", `class="light" `+signalStyle)
	d.Text(off(0, 7), "✕", `class="fault" display="none" text-anchor="middle"`)
}
