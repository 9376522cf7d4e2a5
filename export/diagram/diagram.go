// Package diagram draws the train graph: time across, distance down, and a line for each train.
// It also draws the charts of speed, blocking times and deadlocks.
package diagram

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/diagram/internal/svg"
	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

// Options choose what a train graph shows. The zero value shows every train along the first line.
type Options struct {
	// Line is the line, or the pattern's route, to draw along. A page opens on it.
	Line      string
	Direction plan.Direction // along that
	// Replay, if set, is what the page's strip plays. Nil plays the timetable undisturbed, unless it is large.
	Replay *replay.Options
}

// WriteSVG draws the train graph, with single track, holds, conflicts and cuts marked.
// A rescheduled train's planned path is dashed beside its new one.
func WriteSVG(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	s, err := newScene(t, options)
	if err != nil {
		return err
	}
	s.narrow(options.Direction)
	g := newGraph(s)
	g.drawGrid()
	g.drawBoxes()
	g.drawCuts()
	for _, piece := range s.pieces {
		g.drawTrain(piece)
	}
	for _, conflict := range s.conflicts {
		g.Titled(conflict.String(), func() {
			for _, span := range s.spans(s.placeOf(conflict)) {
				g.Circle(svg.Point{X: g.x(g.clock(conflict.Day, conflict.Time)), Y: g.y((span[0] + span[1]) / 2)}, 6, conflictStyle)
			}
		})
	}
	g.drawKey()
	return g.Finish(w)
}

const (
	singleTrackStyle = `fill="#fbf5e2"`
	conflictStyle    = `fill="none" stroke="` + alarmColour + `" stroke-width="2"`
	cutStyle         = `fill="` + alarmColour + `" fill-opacity="0.45"`
	closedStyle      = `fill="#475467" fill-opacity="0.3"`
	slowStyle        = `fill="#f79009" fill-opacity="0.25"`
	holdStyle        = `fill="#fff" stroke="#1d2939"`
	plannedStyle     = `stroke="#667085" stroke-dasharray="4 3"`
	mutedText        = `fill="#667085" font-size="10"`
)

type graph struct {
	*scene
	*svg.Picture
	frame
}

// A frame is the plotting area of a chart.
type frame struct{ left, top, right, bottom float64 }

func newGraph(s *scene) *graph {
	const leastWidth, mostWidth, pixelsPerTrain, rightMargin = 1100, 24_000, 24, 60
	labels, hours := 0.0, float64(s.hours.End-s.hours.Start)/3600
	for _, station := range s.axis.Stations {
		labels = max(labels, svg.TextWidth(s.rail.Stations[station].Label()))
	}
	// The busiest hour sets the scale, so that its train numbers do not run together.
	type hour struct {
		direction plan.Direction
		start     plan.Time
	}
	departures, busiest := map[hour]int{}, 0
	for _, p := range s.pieces {
		at := hour{way(p.Stretch), s.clock(p.Day, p.Train.Calls[p.Call].Departure) / 3600}
		departures[at]++
		busiest = max(busiest, departures[at])
	}
	width := min(max(hours*max(80, float64(min(busiest, 16)*pixelsPerTrain)), leastWidth), mostWidth)
	height := max(460, float64(24*len(s.axis.Stations)))
	f := frame{left: labels + 24, top: 120}
	f.right, f.bottom = f.left+width, f.top+height
	keyRows := math.Ceil(float64(len(s.patterns)+5) / 6)
	return &graph{s, svg.New(f.right+rightMargin, f.bottom+80+18*keyRows, "Train graph, "+s.rail.Title(s.axis)), f}
}

func (g *graph) x(time plan.Time) float64 {
	return g.left + (g.right-g.left)*float64(time-g.hours.Start)/float64(g.hours.End-g.hours.Start)
}

func (f frame) y(along float64) float64 { return f.top + (f.bottom-f.top)*along }

func (g *graph) stationY(row int) float64 { return g.y(g.axis.Along(row)) }

func (g *graph) drawGrid() {
	g.Text(svg.Point{X: g.left, Y: 30}, g.rail.Title(g.axis), `font-size="18" font-weight="600"`)
	for i := range g.axis.Stations {
		if g.singleAfter(g.axis, i) {
			g.Rect(svg.Point{X: g.left, Y: g.stationY(i)}, svg.Point{X: g.right, Y: g.stationY(i + 1)}, singleTrackStyle)
		}
	}
	step := plan.Time(600)
	for g.x(g.hours.Start+step)-g.left < 12 {
		step *= 3
	}
	for time := g.hours.Start; time <= g.hours.End; time += step {
		colour := "#e2e4e6"
		if time%3600 == 0 || g.x(g.hours.Start+1800)-g.left > 90 && time%1800 == 0 {
			colour = "#c3c9d3"
			for _, y := range []float64{g.top - 44, g.bottom + 48} {
				g.Text(svg.Point{X: g.x(time), Y: y}, g.timeLabel(time), `text-anchor="middle"`)
			}
		}
		g.Line(`stroke="`+colour+`"`, svg.Point{X: g.x(time), Y: g.top}, svg.Point{X: g.x(time), Y: g.bottom})
	}
	labelY := math.Inf(-1)
	for i, station := range g.axis.Stations {
		y := g.stationY(i)
		labelY = max(y, labelY+13) // close stations' names are pushed apart
		g.Line(`stroke="#98a2b3"`, svg.Point{X: g.left - 8, Y: labelY}, svg.Point{X: g.left, Y: y}, svg.Point{X: g.right, Y: y})
		g.Text(svg.Point{X: g.left - 11, Y: labelY + 4}, g.rail.Stations[station].Label(), `text-anchor="end"`)
		g.Text(svg.Point{X: g.right + 6, Y: labelY + 4}, fmt.Sprintf("%.1f km", g.axis.Km[i]), mutedText)
	}
}

func (g *graph) timeLabel(time plan.Time) string {
	if g.firstDay == 0 {
		return strings.TrimSuffix(time.String(), ":00")
	}
	day := plan.At(24, 0)
	return fmt.Sprintf("%v %s", (g.firstDay+plan.Day(time/day)-1)%7+1, strings.TrimSuffix((time%day).String(), ":00"))
}

func (g *graph) drawBoxes() {
	for _, b := range g.boxes() {
		style := closedStyle
		if b.slow {
			style = slowStyle
		}
		for _, span := range g.spans(b.place) {
			g.Titled(b.text, func() {
				g.Rect(svg.Point{X: g.x(b.Start), Y: g.y(span[0]) - 2}, svg.Point{X: g.x(b.End), Y: g.y(span[1]) + 2}, style)
			})
		}
	}
}

func (g *graph) drawCuts() {
	for _, cut := range g.Cuts {
		y := g.top - 68
		if cut.Direction == plan.In {
			y += 5
		}
		from, to := max(g.x(g.clock(cut.Day, cut.Window.Start)), g.left), min(g.x(g.clock(cut.Day, cut.Window.End)), g.right)
		g.Titled(cut.String(), func() { g.Rect(svg.Point{X: from + 1, Y: y}, svg.Point{X: to - 1, Y: y + 4}, cutStyle) })
	}
}

func (g *graph) drawTrain(p piece) {
	train, along := p.Train, p.Train.Calls[p.Call:p.Call+p.Stretch.Calls]
	changed := g.Rescheduled && slices.ContainsFunc(along, calls.Changed)
	var path, planned []svg.Point
	for i, call := range along {
		at := func(time plan.Time) svg.Point {
			return svg.Point{X: g.x(g.clock(train.Day, time)), Y: g.stationY(p.OtherCall(p.Call + i))}
		}
		if call.Kind != timetable.Cancelled {
			path = append(path, at(call.Arrival), at(call.Departure))
		}
		if changed {
			planned = append(planned, at(call.PlannedArrival), at(call.PlannedDeparture))
		}
	}
	colour := g.colour(train.Pattern)
	g.Titled(fmt.Sprintf("%s %s %s, %v from %s", train.Number, train.Pattern, train.Direction, train.Calls[0].Departure, train.Calls[0].Station), func() {
		if planned != nil {
			g.Line(plannedStyle, planned...)
		}
		if path == nil {
			return
		}
		g.Line(`stroke="`+colour+`" stroke-width="1.4" stroke-linejoin="round"`, path...)
		for i, call := range slices.DeleteFunc(slices.Clone(along), func(c timetable.Call) bool { return c.Kind == timetable.Cancelled }) {
			if call.Kind == timetable.Hold {
				g.Circle(svg.Point{X: (path[2*i].X + path[2*i+1].X) / 2, Y: path[2*i].Y}, 2.5, holdStyle)
			}
		}
		label, anchor := svg.Point{X: path[1].X + 3, Y: path[1].Y - 4}, "start"
		if p.Opposing {
			label.Y, anchor = label.Y+8, "end"
		}
		g.TurnedText(label, -90, train.Number, `font-size="10" fill="`+colour+`" text-anchor="`+anchor+`"`)
	})
}
