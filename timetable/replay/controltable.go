package replay

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/topology"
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
	standard, at := interlocking.NewStandard(rail), &rail.Stations[index]
	var rows []Route
	for _, end := range []topology.End{topology.Second, topology.First} {
		heading := railway.HeadingTo(end)
		ins, outs := waysAt(standard, at, end.Other(), false), waysAt(standard, at, end, true)
		add := func(in, out *interlocking.Way, track int) {
			if (in != nil && in.Arriving(track) == nil) || (out != nil && out.Leaving(track) == nil) {
				return // the station's own layout has no such route
			}
			row := rowFor(standard, in, out, track, signalsFor(standard, cmp.Or(append([]*interlocking.Way{in}, ins...)...), cmp.Or(append([]*interlocking.Way{out}, outs...)...), track))
			row.Direction = heading
			rows = append(rows, row)
		}
		for _, track := range at.TracksFor(heading) {
			for _, in := range ins {
				add(in, nil, track)
			}
		}
		for _, track := range at.TracksFor(heading) {
			for _, out := range outs {
				add(nil, out, track)
			}
		}
		for _, in := range ins {
			for _, out := range outs {
				if at.Straight(heading) > 0 && standard.Lanes(in.Link)[0] == in.Lane && standard.Lanes(out.Link)[0] == out.Lane {
					add(in, out, at.Straight(heading))
				}
			}
		}
	}
	return rows, nil
}

func waysAt(standard *interlocking.Standard, station *railway.Station, end topology.End, leaving bool) (ways []*interlocking.Way) {
	for _, i := range station.LinksAt(end) {
		link := station.Links[i]
		if !leaving {
			link = link.Reversed()
		}
		for _, lane := range standard.Lanes(link) {
			ways = append(ways, standard.Ways[lane])
		}
	}
	return ways
}

// signalsFor lists the warner, the home signal and the starter, of those that there are.
func signalsFor(standard *interlocking.Standard, in, out *interlocking.Way, track int) (signals []int) {
	if in != nil {
		signals = []int{in.Warner, in.Home}
	}
	if out != nil && out.Leaving(track) != nil {
		signals = append(signals, standard.Routes[out.Leaving(track)[0].Route].Signal)
	}
	return slices.DeleteFunc(signals, func(signal int) bool { return signal == interlocking.None })
}

func rowFor(standard *interlocking.Standard, in, out *interlocking.Way, track int, signals []int) Route {
	var routes []int
	var stages []interlocking.Stage
	if in != nil {
		stages = in.Arriving(track)
	}
	if out != nil {
		stages = slices.Concat(stages, out.Leaving(track))
	}
	for _, stage := range stages {
		routes = append(routes, stage.Route)
	}
	engine, row := interlocking.NewEngine(&standard.Layout), Route{Name: standard.Routes[routes[0]].Name, Overlap: []string{}}
	if last := standard.Routes[routes[len(routes)-1]].Name; len(routes) > 1 && strings.HasPrefix(row.Name, "arrive") {
		row.Name = "through" + strings.TrimPrefix(row.Name, "arrive") + strings.TrimPrefix(last, "depart, straight")
	} else if len(routes) > 1 {
		row.Name += ", " + last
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
			row.Points = append(row.Points, strings.TrimSuffix(standard.Elements[setting.Element].Name, "T")+" "+setting.Name)
		}
		if r.Token != interlocking.None {
			row.Token = standard.Tokens[r.Token]
		}
	}
	row.Points = slices.Compact(row.Points)
	for _, signal := range signals {
		row.Aspects = append(row.Aspects, fmt.Sprint(standard.Signals[signal].Name, " ", engine.Aspect(signal)))
	}
	return row
}
