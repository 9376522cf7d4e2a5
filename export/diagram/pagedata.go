package diagram

import (
	"slices"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// pageData is what the page's script draws. Times are seconds on the clock of the first day.
type pageData struct {
	Start       int            `json:"start"`
	End         int            `json:"end"`
	Days        []plan.Day     `json:"days"` // from the first, or none
	Direction   plan.Direction `json:"direction"`
	Stations    []pageStation  `json:"stations"`
	Axes        []pageAxis     `json:"axes"`
	Axis        int            `json:"axis"` // to open on
	Routes      [][]int        `json:"routes"`
	Patterns    []pagePattern  `json:"patterns"`
	Trains      []pageTrain    `json:"trains"`
	Conflicts   []pageMark     `json:"conflicts"`
	Cuts        []pageMark     `json:"cuts"`
	Disruptions []pageMark     `json:"disruptions"`
	Strip       strip          `json:"strip"`
}

type pageStation struct {
	Name   string  `json:"name"`
	Tracks int     `json:"tracks"`
	X      float64 `json:"x"` // on the map, from 0 to 1
	Y      float64 `json:"y"`
}

type pageAxis struct {
	Name     string    `json:"name"`
	Line     bool      `json:"line"` // rather than a pattern's route
	Stations []int     `json:"stations"`
	Along    []float64 `json:"along"`
	Single   []bool    `json:"single"` // from each to the next
	// Pieces holds the parts of each route that run along it: the call, its row, how many calls, and 1 or -1.
	Pieces [][][4]int `json:"pieces"`
}

type pagePattern struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
}

type pageTrain struct {
	Name      string         `json:"name"`
	Pattern   int            `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Route     int            `json:"route"`
	Kinds     string         `json:"kinds"` // the first letter of each call's
	Tracks    []int          `json:"tracks"`
	Times     []int          `json:"times"`             // arrival and departure in turn
	Planned   []int          `json:"planned,omitempty"` // if they differ
}

type pageMark struct {
	From      int            `json:"from"`
	Until     int            `json:"until"`
	Place     *place         `json:"place,omitempty"`
	Pattern   int            `json:"pattern"` // of a cut
	Direction plan.Direction `json:"direction,omitempty"`
	Slow      bool           `json:"slow,omitempty"`
	Text      string         `json:"text"`
}

func (s *scene) pageData() pageData {
	const mostMarks = 2000
	data := pageData{Start: int(s.hours.Start), End: int(s.hours.End), Direction: plan.Both}
	for day := range plan.Day(7) {
		if s.firstDay != 0 {
			data.Days = append(data.Days, (s.firstDay+day-1)%7+1)
		}
	}
	for i, at := range s.rail.Sketch() {
		data.Stations = append(data.Stations, pageStation{s.rail.Stations[i].Label(), len(s.rail.Stations[i].Uses), at.X, at.Y})
	}
	routes := s.addAxes(&data)
	for _, pattern := range s.patterns {
		data.Patterns = append(data.Patterns, pagePattern{pattern, s.colour(pattern)})
	}
	for _, train := range s.Trains {
		data.Trains = append(data.Trains, s.pageTrain(train, routes[s.service(train)]))
	}
	for _, c := range s.conflicts[:min(len(s.conflicts), mostMarks)] {
		at := int(s.clock(c.Day, c.Time))
		data.Conflicts = append(data.Conflicts, pageMark{From: at, Until: at, Place: new(s.placeOf(c)), Text: c.String()})
	}
	for _, b := range s.boxes() {
		data.Disruptions = append(data.Disruptions, pageMark{From: int(b.Start), Until: int(b.End), Place: &b.place, Slow: b.slow, Text: b.text})
	}
	for _, cut := range s.Cuts {
		data.Cuts = append(data.Cuts, pageMark{From: int(s.clock(cut.Day, cut.Window.Start)), Until: int(s.clock(cut.Day, cut.Window.End)), Pattern: slices.Index(s.patterns, cut.Pattern), Direction: cut.Direction, Text: cut.String()})
	}
	return data
}

func (s *scene) pageTrain(train timetable.Train, route int) pageTrain {
	own := pageTrain{
		Name: railway.OnDay(train.Day, train.Number), Pattern: slices.Index(s.patterns, train.Pattern),
		Direction: train.Direction, Route: route,
	}
	changed := s.Rescheduled && slices.ContainsFunc(train.Calls, calls.Changed)
	for _, call := range train.Calls {
		own.Kinds, own.Tracks = own.Kinds+string(call.Kind[0]), append(own.Tracks, call.Track)
		own.Times = append(own.Times, int(s.clock(train.Day, call.Arrival)), int(s.clock(train.Day, call.Departure)))
		if changed {
			own.Planned = append(own.Planned, int(s.clock(train.Day, call.PlannedArrival)), int(s.clock(train.Day, call.PlannedDeparture)))
		}
	}
	return own
}

// addAxes offers each line, and each route that leaves one. It returns the route of each service.
func (s *scene) addAxes(data *pageData) map[*railway.Service]int {
	routes, axes := map[*railway.Service]int{}, s.rail.Axes()
	var distinct []*railway.Service
	for _, service := range s.rail.Services {
		own := service.Axis()
		if routes[service] = slices.IndexFunc(data.Routes, func(r []int) bool { return slices.Equal(r, own.Stations) }); routes[service] >= 0 {
			continue
		}
		routes[service], data.Routes, distinct = len(distinct), append(data.Routes, own.Stations), append(distinct, service)
		if !slices.ContainsFunc(axes, func(a railway.Axis) bool {
			return slices.ContainsFunc(a.Pieces(service), func(p railway.Stretch) bool { return p.Calls == len(service.Calls) })
		}) {
			axes = append(axes, own)
		}
	}
	if data.Axis = slices.IndexFunc(axes, func(a railway.Axis) bool { return slices.Equal(a.Stations, s.axis.Stations) }); data.Axis < 0 {
		data.Axis, axes = len(axes), append(axes, s.axis)
	}
	for i, axis := range axes {
		own := pageAxis{Name: s.rail.Title(axis), Line: i < len(s.rail.Lines), Stations: axis.Stations, Pieces: make([][][4]int, len(distinct))}
		for row := range axis.Stations {
			own.Along, own.Single = append(own.Along, axis.Along(row)), append(own.Single, s.singleAfter(axis, row))
		}
		for r, service := range distinct {
			for _, p := range axis.Pieces(service) {
				own.Pieces[r] = append(own.Pieces[r], [4]int{p.Call, p.Other, p.Calls, p.OtherCall(p.Call+1) - p.Other})
			}
		}
		data.Axes = append(data.Axes, own)
	}
	return routes
}
