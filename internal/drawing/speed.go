package drawing

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

const (
	limitStyle    = `stroke="` + alarmColour + `" stroke-width="1.2"`
	speedStyle    = `stroke="#0072b2" stroke-width="2" stroke-linejoin="round"`
	gradientStyle = `fill="#b8a88a"`
)

// WriteSpeedChart draws a pattern's fastest run as speed over distance, with the limits and gradients.
func WriteSpeedChart(w io.Writer, p *plan.Plan, pattern string, direction plan.Direction) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	rail, service, err := serviceOf(p, pattern, direction)
	if err != nil {
		return err
	}
	c := newChart(rail, service, fmt.Sprintf("Speed of %s going %s", service.Pattern, direction), 320, 170)
	topKmh := service.Train.MaxSpeedKmh * 1.15
	y := func(kmh float64) float64 { return c.y(1 - kmh/topKmh) }
	for kmh := 0.0; kmh < topKmh; kmh += roundStep(topKmh, 8) {
		c.gridLine(y(kmh), fmt.Sprintf("%g km/h", kmh))
	}
	stretches := c.stretches(service.Track())
	var limits []svg.Point
	for i, stretch := range stretches[:len(stretches)-1] {
		at := y(min(cmp.Or(stretch.SpeedKmh, math.Inf(1)), service.Train.MaxSpeedKmh))
		limits = append(limits, svg.Point{X: c.x(stretch.FromM), Y: at}, svg.Point{X: c.x(stretches[i+1].FromM), Y: at})
	}
	c.Line(limitStyle, limits...)
	for from, to := range topology.Hops(service.Stops()) {
		curve, err := service.Curve(from, to)
		if err != nil {
			return err
		}
		var points []svg.Point
		endM := service.Calls[to].PositionM
		pixelM := (c.toM - c.fromM) / (c.right - c.left)
		for m := service.Calls[from].PositionM; m < endM+pixelM; m += pixelM {
			points = append(points, svg.Point{X: c.x(min(m, endM)), Y: y(curve.At(m).SpeedMS * 3.6)})
		}
		c.Line(speedStyle, points...)
	}
	c.drawGradients(stretches)
	c.kilometres(c.bottom + 122)
	k := key{c.Picture, svg.Point{X: c.left, Y: c.bottom + 152}, c.left, c.right}
	k.line("speed", speedStyle)
	k.line("limit", limitStyle)
	k.band("gradient, uphill above", gradientStyle)
	return c.Finish(w)
}

// stretches returns the track from one end of the chart to the other, and an empty one to close it.
func (c *chart) stretches(track []motion.Stretch) []motion.Stretch {
	shown := []motion.Stretch{{FromM: c.fromM}}
	for _, stretch := range track {
		if stretch.FromM <= c.fromM {
			shown[0] = stretch
		} else if stretch.FromM < c.toM {
			shown = append(shown, stretch)
		}
	}
	return append(shown, motion.Stretch{FromM: c.toM})
}

func (c *chart) drawGradients(stretches []motion.Stretch) {
	const halfHeight = 40
	level := c.bottom + 22 + halfHeight
	steepest := 1.0
	for _, stretch := range stretches {
		steepest = max(steepest, math.Abs(stretch.GradientPermille))
	}
	for i, stretch := range stretches[:len(stretches)-1] {
		c.Rect(svg.Point{X: c.x(stretch.FromM), Y: level}, svg.Point{
			X: c.x(stretches[i+1].FromM), Y: level - halfHeight*stretch.GradientPermille/steepest,
		}, gradientStyle)
	}
	for _, share := range []float64{-1, 0, 1} {
		c.gridLine(level-halfHeight*share, fmt.Sprintf("%g‰", steepest*share))
	}
}
