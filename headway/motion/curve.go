package motion

import (
	"math"
	"slices"
	"sort"
)

// A Point is a place on a [Curve].
type Point struct {
	PositionM float64
	SpeedMS   float64
	TimeS     float64 // since the start of the run
}

// A Curve is a run from one stand to the next. Between its points the acceleration is constant.
type Curve struct {
	points []Point
}

// Points returns the corners of the curve, from the first stand to the last.
func (c *Curve) Points() []Point { return slices.Clone(c.points) }

// Seconds is the time that the whole run takes.
func (c *Curve) Seconds() float64 { return c.last().TimeS }

// At returns the speed and time at a position, or at the nearer stand for one outside the run.
func (c *Curve) At(positionM float64) Point {
	next := sort.Search(len(c.points), func(i int) bool { return c.points[i].PositionM > positionM })
	switch next {
	case len(c.points):
		return c.last()
	case 0:
		return c.points[0]
	}
	from, to := c.points[next-1], c.points[next]
	share := (positionM - from.PositionM) / (to.PositionM - from.PositionM)
	return from.advance(positionM, math.Sqrt((1-share)*from.SpeedMS*from.SpeedMS+share*to.SpeedMS*to.SpeedMS))
}

func (c *Curve) last() Point {
	if len(c.points) == 0 {
		return Point{}
	}
	return c.points[len(c.points)-1]
}

func (c *Curve) extend(positionM, speedMS float64) {
	if last := c.last(); positionM > last.PositionM {
		c.points = append(c.points, last.advance(positionM, speedMS))
	} else {
		c.points[len(c.points)-1].SpeedMS = speedMS
	}
}

// advance moves on at constant acceleration, so at the mean of the two speeds:
// from rest to 20 m/s over 200 m takes 20 s.
func (p Point) advance(positionM, speedMS float64) Point {
	if positionM == p.PositionM {
		return p
	}
	return Point{positionM, speedMS, p.TimeS + 2*(positionM-p.PositionM)/(p.SpeedMS+speedMS)}
}
