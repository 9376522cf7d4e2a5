package drawing

import (
	"slices"

	"github.com/railtime/railtime/internal/drawing/svg"
)

// A key lays out the entries that explain a chart, left to right and then down.
type key struct {
	*svg.Picture
	at          svg.Point
	left, right float64
}

func (k *key) add(label string, sample func(left, right svg.Point)) {
	width := 48 + min(svg.TextWidth(label), 160)
	if k.at.X+width > k.right {
		k.at = svg.Point{X: k.left, Y: k.at.Y + 18}
	}
	sample(svg.Point{X: k.at.X, Y: k.at.Y - 4}, svg.Point{X: k.at.X + 22, Y: k.at.Y - 4})
	k.Text(svg.Point{X: k.at.X + 28, Y: k.at.Y}, label, "")
	k.at.X += width
}

func (k *key) line(label, style string) {
	k.add(label, func(left, right svg.Point) { k.Line(style, left, right) })
}

func (k *key) band(label, style string) {
	k.add(label, func(left, right svg.Point) {
		k.Rect(svg.Point{X: left.X, Y: left.Y - 5}, svg.Point{X: right.X, Y: right.Y + 5}, style)
	})
}

func (k *key) ring(label string, radius float64, style string) {
	k.add(label, func(left, _ svg.Point) { k.Circle(svg.Point{X: left.X + 14, Y: left.Y}, radius, style) })
}

func (g *graph) key() key {
	return key{g.Picture, svg.Point{X: g.left, Y: g.bottom + 54}, g.left, g.right}
}

func (g *graph) drawKey() {
	k := g.key()
	for _, p := range g.pens {
		k.line(p.Name, p.stroke())
	}
	k.ring(g.say.T("held"), 2.5, holdStyle)
	for row := range g.axis.Stations {
		if g.singleAfter(g.axis, row) {
			k.band(g.say.T("single track"), singleTrackStyle)
			break
		}
	}
	if g.Rescheduled {
		k.line(g.say.T("planned"), plannedStyle)
	}
	if len(g.oldTrains) > 0 {
		k.line(g.say.T("old path"), oldPathStyle)
	}
	if slices.ContainsFunc(g.boxes(), func(b box) bool { return !b.slow }) {
		k.band(g.say.T("closed"), closedStyle)
	}
	if slices.ContainsFunc(g.boxes(), func(b box) bool { return b.slow }) {
		k.band(g.say.T("slow zone"), slowStyle)
	}
	if len(g.Cuts) > 0 {
		k.band(g.say.T("trains cut"), cutStyle)
	}
	if len(g.conflicts) > 0 {
		k.ring(g.say.T("conflict"), 6, conflictStyle)
	}
}
