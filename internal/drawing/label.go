package drawing

import (
	"fmt"
	"math"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/timetable"
)

const haloStyle = `stroke="#fff" stroke-width="3" paint-order="stroke" text-anchor="middle"`

// alongPath returns the point that lies so far along a path, if it is that long.
func alongPath(path []svg.Point, distance float64) (svg.Point, bool) {
	for i := 1; i < len(path); i++ {
		from := path[i-1]
		to := path[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		if distance < length {
			return svg.Point{X: from.X + (to.X-from.X)*distance/length, Y: from.Y + (to.Y-from.Y)*distance/length}, true
		}
		distance -= length
	}
	return svg.Point{}, false
}

// number writes a train's number along its line every so often, wherever no other stands. Each train gets it once at
// least.
func (g *graph) number(path []svg.Point, text, colour string) {
	const every, cell = 330, 16
	half := svg.TextWidth(text) / 2
	style := `font-size="10" fill="` + colour + `" ` + haloStyle
	written := false
	for distance := half + 8; ; distance += cell {
		from, _ := alongPath(path, distance-half)
		to, there := alongPath(path, distance+half)
		if !there {
			break
		}
		angle := math.Atan2(to.Y-from.Y, to.X-from.X)
		at := svg.Point{X: (from.X+to.X)/2 + 3*math.Sin(angle), Y: (from.Y+to.Y)/2 - 3*math.Cos(angle)}
		var cells [3][2]int
		free := from.X > g.left && to.X < g.right
		for i, p := range []svg.Point{from, at, to} {
			cells[i] = [2]int{int(p.X / cell), int(p.Y / cell)}
			free = free && !g.labelled[cells[i]]
		}
		if free {
			g.TurnedText(at, angle*180/math.Pi, text, style)
			g.labelled[cells[0]] = true
			g.labelled[cells[1]] = true
			g.labelled[cells[2]] = true
			written = true
			distance += every
		}
	}
	if !written && path[0].X >= g.left && path[0].X <= g.right {
		g.Text(svg.Point{X: path[0].X, Y: path[0].Y - 4}, text, style)
	}
}

// minutes writes each time's minute in the angle between a train's line and the station's, where the scale leaves room.
func (g *graph) minutes(p piece, path []svg.Point, calls []timetable.Call, colour string) {
	const leastPerMinute = 6
	if g.x(g.hours.Start+60)-g.left < leastPerMinute {
		return
	}
	before := -3.0
	after := 9.0
	if p.Opposing {
		before, after = after, before
	}
	style := `font-size="8" fill="` + colour + `" text-anchor=`
	for i, call := range calls {
		if i > 0 && (call.Departure/60 != call.Arrival/60 || i == len(calls)-1) {
			g.Text(svg.Point{X: path[2*i].X + 1, Y: path[2*i].Y + before}, fmt.Sprintf("%02d", call.Arrival/60%60),
				style+`"start"`)
		}
		if i < len(calls)-1 {
			g.Text(svg.Point{X: path[2*i+1].X - 1, Y: path[2*i+1].Y + after},
				fmt.Sprintf("%02d", call.Departure/60%60), style+`"end"`)
		}
	}
}
