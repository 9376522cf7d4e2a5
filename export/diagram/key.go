package diagram

import (
	"slices"

	"github.com/railtime/railtime/export/diagram/internal/svg"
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

func (g *graph) drawKey() {
	k := key{g.Picture, svg.Point{X: g.left, Y: g.bottom + 78}, g.left, g.right}
	for _, pattern := range g.patterns {
		k.line(pattern, `stroke="`+g.colour(pattern)+`" stroke-width="2.5"`)
	}
	k.ring("held", 2.5, holdStyle)
	for row := range g.axis.Stations {
		if g.singleAfter(g.axis, row) {
			k.band("single track", singleTrackStyle)
			break
		}
	}
	if g.Rescheduled {
		k.line("planned", plannedStyle)
	}
	if slices.ContainsFunc(g.boxes(), func(b box) bool { return !b.slow }) {
		k.band("closed", closedStyle)
	}
	if slices.ContainsFunc(g.boxes(), func(b box) bool { return b.slow }) {
		k.band("slow zone", slowStyle)
	}
	if len(g.Cuts) > 0 {
		k.band("trains cut", cutStyle)
	}
	if len(g.conflicts) > 0 {
		k.ring("conflict", 6, conflictStyle)
	}
}
