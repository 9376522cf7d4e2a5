// Package drawing is all of package diagram, and the viewer that its page shares with the workbench.
package drawing

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

// Options are those of package diagram.
type Options struct {
	Line      string
	Direction plan.Direction
	Replay    *replay.Options
	Hours     plan.Window
	Language  language.Tag
	Old       *timetable.Timetable
}

// WriteSVG draws the train graph.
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
	g.drawCuts()
	g.Clipped(svg.Point{X: g.left, Y: g.top - 16}, svg.Point{X: g.right, Y: g.bottom + 16}, func() {
		g.drawBoxes()
		g.drawOldPaths()
		var labels []func()
		for _, piece := range s.pieces {
			for _, shift := range s.shifts(s.span(piece.Train)) {
				labels = append(labels, g.drawTrain(piece, shift))
			}
		}
		for _, label := range labels {
			label()
		}
		g.drawConflicts()
	})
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
	plannedStyle     = `stroke="#667085" stroke-dasharray="1.5 2.5"`
	mutedText        = `fill="#667085" font-size="10"`
)

type graph struct {
	*scene
	*svg.Picture
	frame
	labelled map[[2]int]bool // the cells of the picture in which a train's number stands
}

// A frame is the plotting area of a chart.
type frame struct{ left, top, right, bottom float64 }

func newGraph(s *scene) *graph {
	const pixelsPerTrain = 26
	labels := 0.0
	for _, station := range s.axis.Stations {
		labels = max(labels, svg.TextWidth(s.rail.Stations[station].Label()))
	}
	// The busiest hour sets the scale, so that its train numbers do not run together.
	type hour struct {
		direction plan.Direction
		start     plan.Time
	}
	departures := map[hour]int{}
	busiest := 0
	for _, p := range s.pieces {
		at := hour{way(p.Stretch), s.clockOf(p.Train, p.Train.Calls[p.Call].Departure) / 3600}
		departures[at]++
		busiest = max(busiest, departures[at])
	}
	f := frame{left: labels + 24, top: 92}
	f.right = f.left + s.widthFor(float64(busiest*pixelsPerTrain))
	f.bottom = f.top + max(460, float64(24*len(s.axis.Stations)))
	return s.graphOn(f, cmp.Or(s.rail.Settings.Name, s.say.T("Train graph"))+": "+s.rail.Title(s.axis))
}

func (s *scene) hoursLong() float64 { return float64(s.hours.End-s.hours.Start) / 3600 }

// widthFor is that of a chart that would like so many pixels for an hour.
func (s *scene) widthFor(perHour float64) float64 {
	const leastWidth, mostWidth, leastPerHour = 1100, 24_000, 80
	return min(max(s.hoursLong()*max(leastPerHour, perHour), leastWidth), mostWidth)
}

func (s *scene) graphOn(f frame, title string) *graph {
	const rightMargin = 60
	keyRows := math.Ceil(float64(len(s.patterns)+6) / 5)
	g := &graph{s, svg.New(f.right+rightMargin, f.bottom+56+18*keyRows, title), f, map[[2]int]bool{}}
	g.Text(svg.Point{X: f.left, Y: 30}, title, `font-size="18" font-weight="600"`)
	return g
}

func (g *graph) x(time plan.Time) float64 {
	return g.left + (g.right-g.left)*float64(time-g.hours.Start)/float64(g.hours.End-g.hours.Start)
}

func (f frame) y(along float64) float64 { return f.top + (f.bottom-f.top)*along }

func (g *graph) stationY(row int) float64 { return g.y(g.axis.Along(row)) }

func (g *graph) drawGrid() {
	for i := range g.axis.Stations {
		if g.singleAfter(g.axis, i) {
			g.Rect(svg.Point{X: g.left, Y: g.stationY(i)}, svg.Point{X: g.right, Y: g.stationY(i + 1)},
				singleTrackStyle)
		}
	}
	g.drawTimes(20, 28)
	labelY := math.Inf(-1)
	for i, station := range g.axis.Stations {
		y := g.stationY(i)
		labelY = max(y, labelY+13) // close stations' names are pushed apart
		g.Line(`stroke="#98a2b3"`, svg.Point{X: g.left - 8, Y: labelY}, svg.Point{X: g.left, Y: y},
			svg.Point{X: g.right, Y: y})
		g.Text(svg.Point{X: g.left - 11, Y: labelY + 4}, g.rail.Stations[station].Label(), `text-anchor="end"`)
		g.Text(svg.Point{X: g.right + 6, Y: labelY + 4}, fmt.Sprintf("%.1f km", g.axis.Km[i]), mutedText)
	}
}

func (g *graph) drawTimes(above, below float64) {
	step := plan.Time(600)
	for g.x(g.hours.Start+step)-g.left < 12 {
		step *= 3
	}
	for time := (g.hours.Start + step - 1) / step * step; time <= g.hours.End; time += step {
		colour := "#e2e4e6"
		if time%3600 == 0 || (g.x(g.hours.Start+1800)-g.left > 90 && time%1800 == 0) ||
			g.x(g.hours.Start+600)-g.left > 90 {
			colour = "#c3c9d3"
			for _, y := range []float64{g.top - above, g.bottom + below} {
				g.Text(svg.Point{X: g.x(time), Y: y}, g.timeLabel(time), `text-anchor="middle"`)
			}
		}
		g.Line(`stroke="`+colour+`"`, svg.Point{X: g.x(time), Y: g.top}, svg.Point{X: g.x(time), Y: g.bottom})
	}
}

func (g *graph) timeLabel(time plan.Time) string {
	text := strings.TrimSuffix((time % trains.Day).String(), ":00")
	if g.firstDay == 0 {
		return text
	}
	return g.say.OnDay((g.firstDay+plan.Day(time/trains.Day)-1)%7+1, text)
}

func (g *graph) drawConflicts() {
	for _, conflict := range g.conflicts {
		g.Titled(labelled.Conflict(g.rail, conflict).In(g.say.Tag()), func() {
			for _, span := range g.spans(g.placeOf(conflict)) {
				g.Circle(svg.Point{
					X: g.x(g.wrapped(g.clockOn(conflict.Day, conflict.DayOffset, conflict.Time))),
					Y: g.y((span[0] + span[1]) / 2),
				}, 6, conflictStyle)
			}
		})
	}
}

func (g *graph) drawBoxes() {
	for _, b := range g.boxes() {
		style := closedStyle
		if b.slow {
			style = slowStyle
		}
		for _, span := range g.spans(b.place) {
			g.Titled(b.text, func() {
				g.Rect(svg.Point{X: g.x(b.Start), Y: g.y(span[0]) - 2}, svg.Point{
					X: g.x(b.End), Y: g.y(span[1]) + 2,
				}, style)
			})
		}
	}
}

func (g *graph) drawCuts() {
	for _, cut := range g.Cuts {
		y := g.top - 48
		if cut.Direction == plan.In {
			y += 5
		}
		during := plan.Window{Start: g.clock(cut.Day, cut.Window.Start), End: g.clock(cut.Day, cut.Window.End)}
		for _, shift := range g.shifts(during) {
			from := max(g.x(during.Start+shift), g.left)
			to := min(g.x(during.End+shift), g.right)
			g.Titled(cut.In(g.say.Tag()), func() {
				g.Rect(svg.Point{X: from + 1, Y: y}, svg.Point{X: to - 1, Y: y + 4}, cutStyle)
			})
		}
	}
}

// drawTrain returns what writes its labels, which go over all the lines.
func (g *graph) drawTrain(p piece, shift plan.Time) (label func()) {
	train := p.Train
	along := p.Train.Calls[p.Call : p.Call+p.Stretch.Calls]
	changed := g.Rescheduled && slices.ContainsFunc(along, isChanged)
	var path, planned []svg.Point
	for i, call := range along {
		at := func(time plan.Time) svg.Point {
			return svg.Point{X: g.x(g.clockOf(train, time) + shift), Y: g.stationY(p.OtherCall(p.Call + i))}
		}
		if call.Kind != timetable.Cancelled {
			path = append(path, at(call.Arrival), at(call.Departure))
		}
		if changed {
			planned = append(planned, at(call.PlannedArrival), at(call.PlannedDeparture))
		}
	}
	own := g.pen(train.Pattern)
	if g.amended[identityOf(train)] {
		own.Width += amendedWidth
	}
	running := slices.DeleteFunc(slices.Clone(along), func(c timetable.Call) bool {
		return c.Kind == timetable.Cancelled
	})
	name := g.say.DaysOn(train.DayOffset, train.Number)
	g.Titled(fmt.Sprintf("%s %s, %s %v", name, train.Pattern, labelled.Place(g.rail, train.Calls[0].Station),
		train.Calls[0].Departure), func() {
		if planned != nil {
			g.Line(plannedStyle, planned...)
		}
		if path == nil {
			return
		}
		g.Line(own.stroke()+g.emphasis(train), path...)
		for i, call := range running {
			if call.Kind == timetable.Hold {
				g.Circle(svg.Point{X: (path[2*i].X + path[2*i+1].X) / 2, Y: path[2*i].Y}, 2.5, holdStyle)
			}
		}
	})
	return func() {
		if path == nil {
			return
		}
		text := train.Number
		colour := own.Colour
		last := running[len(running)-1]
		if lateS := last.Arrival - last.PlannedArrival; g.Rescheduled && lateS >= 30 {
			text = fmt.Sprintf("%s +%d", text, (lateS+59)/60)
			colour = alarmColour
		}
		g.minutes(p, path, running, own.Colour)
		g.number(path, text, colour)
	}
}
