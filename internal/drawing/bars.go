package drawing

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// A barRow is a track or a vehicle, and the trains that have it. A heading starts a group of rows.
type barRow struct {
	heading, label string
	bars           []bar
}

type bar struct {
	plan.Window
	train   *timetable.Train
	tooltip string
	// after is written in the gap that follows, if it fits.
	after string
}

// WritePlatforms draws which train has each track of each station of a line, and when.
func WritePlatforms(w io.Writer, t *timetable.Timetable, options Options) error {
	s, err := newScene(t, options)
	if err := cmp.Or(guard.Writer(w), err); err != nil {
		return err
	}
	var rows []barRow
	first := map[string]int{}
	for _, station := range s.axis.Stations {
		at := &s.rail.Stations[station]
		if _, listed := first[at.ID]; listed {
			continue
		}
		first[at.ID] = len(rows)
		for track := range at.Uses {
			rows = append(rows, barRow{label: s.say.F("track %d", track+1)})
		}
		rows[first[at.ID]].heading = at.Label()
	}
	for i, train := range s.Trains {
		for _, call := range train.Running() {
			if top, listed := first[call.Station]; listed && call.Track >= 1 &&
				call.Track <= len(s.rail.Stations[s.station(call.Station)].Uses) {
				row := &rows[top+call.Track-1]
				during := plan.Window{Start: s.clockOf(&train, call.Arrival), End: s.clockOf(&train, call.Departure)}
				row.bars = append(row.bars, bar{
					Window:  during,
					train:   &s.Trains[i],
					tooltip: fmt.Sprintf("%s: %v – %v", train.Number, call.Arrival, call.Departure),
				})
			}
		}
	}
	return s.writeBars(w, s.say.T("Platform occupation")+": "+s.rail.Title(s.axis), rows)
}

// WriteVehicles draws each vehicle's day, as the roster has it.
func WriteVehicles(w io.Writer, t *timetable.Timetable, options Options) error {
	s, err := newScene(t, options)
	if err := cmp.Or(guard.Writer(w), err); err != nil {
		return err
	}
	rows, err := s.vehicleRows()
	if err != nil {
		return err
	}
	return s.writeBars(w, s.say.T("Vehicles")+": "+s.rail.Name(s.say), rows)
}

func (s *scene) vehicleRows() (rows []barRow, err error) {
	made, err := roster.Make(s.whole)
	if err != nil {
		return nil, err
	}
	named := map[identity]*timetable.Train{}
	for i, train := range s.Trains {
		named[identityOf(&train)] = &s.Trains[i]
	}
	slices.SortStableFunc(made.Vehicles, func(a, b roster.Vehicle) int { return cmp.Compare(a.TrainType, b.TrainType) })
	label := func(id string) string { return s.rail.Stations[s.station(id)].Label() }
	for i, v := range made.Vehicles {
		row := barRow{label: cmp.Or(v.Name, fmt.Sprint(v.Number))}
		if i == 0 || made.Vehicles[i-1].TrainType != v.TrainType {
			row.heading = v.TrainType
		}
		for _, trip := range v.Trips {
			during := plan.Window{Start: s.clock(trip.Day, trip.Departure), End: s.clock(trip.Day, trip.Arrival)}
			row.bars = append(row.bars, bar{
				during,
				named[identity{number: trip.Train, day: trip.Day}],
				fmt.Sprintf("%s: %s %v – %s %v", railway.OnDay(trip.Day, trip.Train), label(trip.From),
					trip.Departure, label(trip.To), trip.Arrival),
				label(trip.To),
			})
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (s *scene) writeBars(w io.Writer, title string, rows []barRow) error {
	const rowY = 26
	headings := 0.0
	labels := 0.0
	busiest := 0
	for _, row := range rows {
		headings = max(headings, svg.TextWidth(row.heading))
		labels = max(labels, svg.TextWidth(row.label))
		busiest = max(busiest, len(row.bars))
	}
	f := frame{left: headings + labels + 44, top: 84}
	f.right = f.left + s.widthFor(36*float64(busiest)/s.hoursLong())
	f.bottom = f.top + rowY*float64(len(rows))
	g := s.graphOn(f, title)
	g.drawTimes(8, 18)
	for i, row := range rows {
		y := f.top + rowY*float64(i)
		g.Line(`stroke="#e2e4e6"`, svg.Point{X: f.left, Y: y}, svg.Point{X: f.right, Y: y})
		if row.heading != "" {
			g.Line(`stroke="#667085"`, svg.Point{X: 12, Y: y}, svg.Point{X: f.right, Y: y})
			g.Text(svg.Point{X: 12, Y: y + 17}, row.heading, `font-weight="600"`)
		}
		g.Text(svg.Point{X: f.left - 8, Y: y + 17}, row.label, `text-anchor="end" fill="#475467"`)
	}
	g.Clipped(svg.Point{X: f.left, Y: f.top}, svg.Point{X: f.right, Y: f.bottom}, func() {
		for i, row := range rows {
			g.drawBars(row.bars, f.top+rowY*float64(i))
		}
	})
	k := g.key()
	for _, p := range s.pens {
		k.band(p.Name, `fill="`+p.Colour+`"`)
	}
	return g.Finish(w)
}

// drawBars writes a number within its bar, or else over it where that leaves room.
func (g *graph) drawBars(bars []bar, y float64) {
	var shown []bar
	for _, b := range bars {
		for _, shift := range g.shifts(b.Window) {
			own := b
			own.Start = b.Start + shift
			own.End = b.End + shift
			shown = append(shown, own)
		}
	}
	slices.SortStableFunc(shown, func(a, b bar) int { return cmp.Compare(a.Start, b.Start) })
	written := 0.0
	for i, b := range shown {
		from := g.x(b.Start)
		to := max(g.x(b.End), g.x(b.Start)+1.5)
		next := g.right
		colour := g.pen(b.train.Pattern).Colour
		width := 0.8 * svg.TextWidth(b.train.Number)
		if i+1 < len(shown) {
			next = g.x(shown[i+1].Start)
		}
		g.Titled(b.tooltip, func() {
			g.Rect(svg.Point{X: from, Y: y + 11}, svg.Point{X: to, Y: y + 24}, `fill="`+colour+`"`)
		})
		if middle := (from + to) / 2; to-from > width+2 {
			g.Text(svg.Point{X: middle, Y: y + 21}, b.train.Number, `font-size="10" fill="#fff" text-anchor="middle"`)
		} else if middle-width/2 > written {
			g.Text(svg.Point{X: middle, Y: y + 9}, b.train.Number,
				`font-size="9" fill="`+colour+`" text-anchor="middle"`)
			written = middle + width/2
		}
		if b.after != "" && next-to > 0.8*svg.TextWidth(b.after)+4 {
			g.Text(svg.Point{X: to + 3, Y: y + 21}, b.after, `font-size="9" fill="#667085"`)
		}
	}
}
