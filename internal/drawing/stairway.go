package drawing

import (
	"fmt"
	"io"
	"slices"

	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// WriteStairway draws the blocking times of two trains at one of the gaps from [headway.Gaps],
// with time running down. The two stairways touch where the gap binds.
func WriteStairway(w io.Writer, p *plan.Plan, gap headway.Gap) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	rail, leader, err := serviceOf(p, gap.Leader, gap.Direction)
	if err != nil {
		return err
	}
	_, follower, err := serviceOf(p, gap.Follower, gap.Direction)
	if err != nil {
		return err
	}
	station, err := rail.Station(gap.Station)
	if err != nil || min(leader.CallAt(station), follower.CallAt(station)) < 0 {
		return railway.InputError("the two patterns do not share the station %q; take the gap from headway.Gaps",
			gap.Station)
	}
	ahead := newStairs(leader, station, 0)
	behind := newStairs(follower, station, gap.LeastS)
	const marginS = 120
	first := min(ahead.arrivals[0], behind.arrivals[0]) - marginS
	last := max(ahead.departures[len(ahead.departures)-1], behind.departures[len(behind.departures)-1]) + marginS
	title := fmt.Sprintf("%s behind %s going %s: %d s, bound by %s at %s", gap.Follower, gap.Leader, gap.Direction,
		gap.LeastS, gap.Rule, gap.Place)
	c := newChart(rail, leader, title, min(max(float64(last-first)/3, 520), 4000), 70)
	y := func(seconds float64) float64 { return c.y((seconds - float64(first)) / float64(last-first)) }
	for minutes := 0.0; minutes*60 < float64(last); minutes += max(roundStep(float64(last)/60, 12), 1) {
		c.gridLine(y(minutes*60), fmt.Sprintf("%g min", minutes))
	}
	k := key{c.Picture, svg.Point{X: c.left, Y: c.bottom + 50}, c.left, c.right}
	for i, s := range []stairs{ahead, behind} {
		style := `fill="` + palette[i] + `" fill-opacity="0.22" stroke="` + palette[i] + `" stroke-width="0.6"`
		if err := s.draw(c, y, style, palette[i]); err != nil {
			return err
		}
		k.band(s.Pattern, style)
	}
	c.kilometres(c.bottom + 18)
	return c.Finish(w)
}

// stairs is a train on an empty line, timed from the leader's departure.
type stairs struct {
	*railway.Service
	arrivals, departures []int
}

func newStairs(service *railway.Service, station, leavesAt int) stairs {
	s := stairs{Service: service}
	s.arrivals, s.departures = service.Unhindered()
	shift := leavesAt - s.departures[service.CallAt(station)]
	for i := range s.arrivals {
		s.arrivals[i] += shift
		s.departures[i] += shift
	}
	return s
}

func (s stairs) draw(c *chart, y func(seconds float64) float64, style, colour string) error {
	uses := s.Uses(s.Stops())
	var path []svg.Point
	for from, to := range topology.Hops(s.Stops()) {
		curve, err := s.Curve(from, to)
		if err != nil {
			return err
		}
		for leg := from; leg < to; leg++ {
			startM := s.Calls[leg].PositionM
			endM := s.Calls[leg+1].PositionM
			if endM <= c.fromM || startM >= c.toM {
				continue
			}
			const samples = 24
			enter := float64(s.departures[leg])
			runS := s.arrivals[leg+1] - s.departures[leg]
			known := len(path)
			for i := range samples + 1 {
				m := startM + (endM-startM)*float64(i)/samples
				share := (curve.At(m).TimeS - curve.At(startM).TimeS) / s.PhysicsS(leg, from, to)
				path = append(path, svg.Point{X: c.x(m), Y: y(enter + share*float64(runS))})
			}
			s.drawLeg(c, y, style, leg, uses[leg], path[known:])
		}
	}
	for i, call := range s.Calls {
		if x := c.x(call.PositionM); call.PositionM >= c.fromM && call.PositionM <= c.toM {
			c.Rect(svg.Point{X: x - 3, Y: y(float64(s.arrivals[i] - uses[i].LeadS))},
				svg.Point{X: x + 3, Y: y(float64(s.departures[i] + uses[i].TailS))}, style)
		}
	}
	c.Line(`stroke="`+colour+`" stroke-width="1.6"`, path...)
	return nil
}

// drawLeg shades what the train keeps to itself: blocks, the whole section, or a headway behind it.
func (s stairs) drawLeg(c *chart, y func(float64) float64, style string, leg int, use railway.Use, path []svg.Point) {
	section := c.route.Railway().Sections[s.Section(leg)]
	enter := float64(s.departures[leg])
	runS := s.arrivals[leg+1] - s.departures[leg]
	var starts, ends []svg.Point
	switch {
	case section.Absolute:
		c.Rect(path[0], svg.Point{X: path[len(path)-1].X, Y: y(enter + float64(runS+section.ClearanceS))}, style)
	case use.Stairway == nil:
		for _, point := range path {
			starts = append(starts, point)
			ends = append(ends, svg.Point{X: point.X, Y: point.Y + y(float64(section.HeadwayS)) - y(0)})
		}
	default:
		for _, block := range use.Stairway.Blocks {
			start := svg.Point{X: c.x(block.FromM), Y: y(enter + block.Start.After(runS))}
			end := svg.Point{X: c.x(block.ToM), Y: y(enter + block.End.After(runS))}
			if block.ToM > block.FromM {
				c.Rect(start, end, style)
			} else {
				starts = append(starts, start)
				ends = append(ends, end)
			}
		}
	}
	slices.Reverse(ends)
	if starts != nil {
		c.Polygon(style, append(starts, ends...)...)
	}
}
