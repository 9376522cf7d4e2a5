package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Route is one row of a station's control table.
type Route struct {
	Direction plan.Direction `json:"direction"`
	Name      string         `json:"name"`
	Reserves  []string       `json:"reserves"`
	Overlap   []string       `json:"overlap"` // until the train is in
	Points    []string       `json:"points"`  // such as "111 loop"
	Token     string         `json:"token,omitempty"`
	Aspects   []string       `json:"aspects"` // such as "H3 Y+J", for the warner, the home signal and the starter
}

// ControlTable lists a station's routes. Each row is read off the interlocking with that route set.
func ControlTable(p *plan.Plan, station string) ([]Route, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	index, err := rail.Station(station)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	if err := rail.NeedRow("a control table"); err != nil {
		return nil, err
	}
	standard := interlocking.NewStandard(rail)
	var rows []Route
	for _, direction := range plan.Both.Each() {
		way, tracks := &standard.Ways[index][railway.Way(direction)], rail.Stations[index].TracksFor(direction)
		add := func(number int, routes ...int) {
			if !slices.Contains(routes, interlocking.None) {
				row := rowFor(standard, way, number, routes, rail.Stations[index].TrackName(number, direction))
				row.Direction = direction
				rows = append(rows, row)
			}
		}
		for _, number := range tracks {
			add(number, way.Tracks[number].Arrive)
		}
		for _, number := range tracks {
			add(number, way.Tracks[number].Depart)
		}
		if straight := rail.Stations[index].Straight(direction); straight > 0 {
			add(straight, way.Tracks[straight].Arrive, way.Tracks[straight].Depart)
		}
	}
	return rows, nil
}

func rowFor(standard *interlocking.Standard, way *interlocking.Way, track int, routes []int, position string) Route {
	engine := interlocking.NewEngine(&standard.Layout)
	row := Route{Name: standard.Routes[routes[0]].Name, Overlap: []string{}}
	if len(routes) > 1 {
		row.Name = "through, " + position
	}
	for _, route := range routes {
		engine.Request(route, 0) // nothing can refuse it on an empty layout
	}
	for _, route := range routes {
		r := standard.Routes[route]
		for _, element := range r.Elements {
			row.Reserves = append(row.Reserves, standard.Elements[element].Name)
		}
		for _, element := range r.Overlap {
			if engine.States[element].Overlap {
				row.Overlap = append(row.Overlap, standard.Elements[element].Name)
			}
		}
		for _, setting := range r.Points {
			row.Points = append(row.Points, strings.TrimSuffix(standard.Elements[setting.Element].Name, "T")+" "+position)
		}
		if r.Token != interlocking.None {
			row.Token = standard.Tokens[r.Token]
		}
	}
	row.Points = slices.Compact(row.Points)
	for _, signal := range []int{way.Warner, way.Home, way.Tracks[track].Starter} {
		if signal != interlocking.None {
			row.Aspects = append(row.Aspects, fmt.Sprint(standard.Signals[signal].Name, " ", engine.Aspect(signal)))
		}
	}
	return row
}
