// Package atlas draws a railway where its stations are on the ground.
package atlas

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
)

// A Mark is a remark on a station, on the section between two, or on no place.
type Mark struct {
	Stations []string
	Text     string
}

const (
	width, tallest      = 1300.0, 1000.0
	margin, roomForName = 30.0, 130.0
	lineHeight          = 17.0
	mostListed          = 60
	markColour          = "#d55e00"
)

// trackStyles is by a section's tracks.
var trackStyles = map[int]string{
	1: `stroke="#0072b2" stroke-width="1"`, 2: `stroke="#0072b2" stroke-width="2.5"`,
	3: `stroke="#009e73" stroke-width="5"`, 4: `stroke="#7b3294" stroke-width="8"`,
}

type sheet struct {
	*svg.Picture
	rail   *railway.Network
	say    words.Printer
	places []svg.Point
	// taken holds the corners of each thing that a name must keep off.
	taken [][2]svg.Point
}

// Draw writes the map as SVG. Every station must have its coordinates.
func Draw(w io.Writer, rail *railway.Network, marks []Mark, say words.Printer) error {
	places, height, err := project(rail)
	if err != nil {
		return err
	}
	listed := min(len(marks), mostListed)
	s := &sheet{rail: rail, say: say, places: places}
	s.Picture = svg.New(width, height+float64(listed+3)*lineHeight, say.T("The railway, as inferred from the feed"))
	s.drawSections()
	s.drawStations()
	for i, mark := range marks {
		s.drawMark(i+1, mark)
	}
	s.nameStations()
	s.drawKey(height)
	for i, mark := range marks[:listed] {
		s.Text(svg.Point{X: margin, Y: height + float64(i+2)*lineHeight}, strconv.Itoa(i+1)+". "+say.Again(mark.Text),
			"")
	}
	if listed < len(marks) {
		s.Text(svg.Point{X: margin, Y: height + float64(listed+2)*lineHeight},
			say.F("and %d more", len(marks)-listed), "")
	}
	return s.Finish(w)
}

// project puts north at the top, with one scale both ways.
func project(rail *railway.Network) (places []svg.Point, height float64, _ error) {
	for _, station := range rail.Stations {
		if station.Lat == nil || station.Lon == nil {
			return nil, 0, railway.InputError("a map needs coordinates; fill in lat and lon for %s", station.ID)
		}
		narrowing := math.Cos(*rail.Stations[0].Lat * math.Pi / 180)
		places = append(places, svg.Point{X: *station.Lon * narrowing, Y: -*station.Lat})
	}
	least := places[0]
	most := places[0]
	for _, at := range places {
		least = svg.Point{X: min(least.X, at.X), Y: min(least.Y, at.Y)}
		most = svg.Point{X: max(most.X, at.X), Y: max(most.Y, at.Y)}
	}
	const tiny = 1e-9
	scale := min((width-2*roomForName)/(most.X-least.X+tiny), (tallest-2*margin)/(most.Y-least.Y+tiny))
	left := (width - scale*(most.X-least.X)) / 2
	for i, at := range places {
		places[i] = svg.Point{X: left + scale*(at.X-least.X), Y: margin + scale*(at.Y-least.Y)}
	}
	return places, scale*(most.Y-least.Y) + 3*margin, nil
}

func (s *sheet) drawSections() {
	for from, station := range s.rail.Stations {
		for _, link := range station.Links {
			if link.Back {
				continue
			}
			section := s.rail.Sections[link.Section]
			tip := s.say.F("%s-%s: %d tracks, headway %d s",
				station.Label(), s.rail.Stations[link.To].Label(), len(section.Uses), section.HeadwayS)
			s.Titled(tip, func() {
				s.Line(trackStyles[len(section.Uses)]+` stroke-linecap="round"`, s.places[from], s.places[link.To])
			})
		}
	}
}

func (s *sheet) drawStations() {
	const radius = 3
	for i, station := range s.rail.Stations {
		s.Titled(s.say.F("%s: %d tracks", station.Label(), len(station.Uses)), func() {
			s.Circle(s.places[i], radius, `fill="#fff" stroke="#1d2939"`)
		})
		s.take(s.places[i], radius)
	}
}

func (s *sheet) take(centre svg.Point, radius float64) {
	s.taken = append(s.taken, [2]svg.Point{
		{X: centre.X - radius, Y: centre.Y - radius}, {X: centre.X + radius, Y: centre.Y + radius},
	})
}

func (s *sheet) drawMark(number int, mark Mark) {
	const radius = 8
	var at svg.Point
	for _, id := range mark.Stations {
		station, err := s.rail.Station(id)
		if err != nil {
			return
		}
		at.X += s.places[station].X / float64(len(mark.Stations))
		at.Y += s.places[station].Y / float64(len(mark.Stations))
	}
	if len(mark.Stations) == 0 {
		return
	}
	s.Titled(s.say.Again(mark.Text), func() {
		s.Circle(at, radius, `fill="#fff" fill-opacity="0.8" stroke-width="2" stroke="`+markColour+`"`)
		s.Text(svg.Point{X: at.X, Y: at.Y + 3.5}, strconv.Itoa(number), `text-anchor="middle" font-size="10"`)
	})
	s.take(at, radius)
}

// nameStations writes each name where there is room, those of junctions and termini first.
func (s *sheet) nameStations() {
	const gap, high, smaller = 9, 11, 0.8
	order := make([]int, len(s.places))
	for i := range order {
		order[i] = i
	}
	rank := func(i int) float64 { return -math.Abs(float64(len(s.rail.Stations[i].Links) - 2)) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	for _, i := range order {
		name := s.rail.Stations[i].Label()
		wide := smaller * svg.TextWidth(name)
		offsets := []svg.Point{
			{X: gap, Y: -high / 2}, {X: -gap - wide, Y: -high / 2}, {X: -wide / 2, Y: -gap - high}, {
				X: -wide / 2, Y: gap,
			},
		}
		for _, offset := range offsets {
			from := svg.Point{X: s.places[i].X + offset.X, Y: s.places[i].Y + offset.Y}
			to := svg.Point{X: from.X + wide, Y: from.Y + high}
			covers := func(box [2]svg.Point) bool {
				return box[0].X < to.X && from.X < box[1].X && box[0].Y < to.Y && from.Y < box[1].Y
			}
			if from.X > 0 && to.X < width && !slices.ContainsFunc(s.taken, covers) {
				s.taken = append(s.taken, [2]svg.Point{from, to})
				s.Text(svg.Point{X: from.X + wide/2, Y: to.Y - 2}, name,
					`font-size="10" text-anchor="middle" stroke="#fff" stroke-width="2" paint-order="stroke"`)
				break
			}
		}
	}
}

func (s *sheet) drawKey(y float64) {
	const entry, sample = 130.0, 30.0
	x := margin
	for tracks := 2; tracks <= 4; tracks++ {
		s.Line(trackStyles[tracks], svg.Point{X: x, Y: y - 4}, svg.Point{X: x + sample, Y: y - 4})
		s.Text(svg.Point{X: x + sample + 8, Y: y}, s.say.F("%d tracks", tracks), "")
		x += entry
	}
	s.Circle(svg.Point{X: x, Y: y - 4}, 8, `fill="#fff" stroke-width="2" stroke="`+markColour+`"`)
	s.Text(svg.Point{X: x + 14, Y: y}, s.say.T("A doubtful place. Point at a section to see its headway."), "")
}
