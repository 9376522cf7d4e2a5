package gtfs

import (
	"math"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// A network is a layout as a plan has it: stations by index, on lines with kilometres.
type network struct {
	*layout
	stations []*station
	index    map[*station]int
	points   [][]topology.Point
	graph    *topology.Network
}

// newNetwork measures the lines by the feed's own distances where it has them, and otherwise straight.
func (f *feed) newNetwork(journeys []*journey) *network {
	n := &network{layout: newLayout(journeys), index: map[*station]int{}}
	given, straight, outIsSecond := f.givenLengths(journeys), 0, map[*station]bool{}
	for _, line := range n.lines() {
		var points []topology.Point
		metres := 0.0
		for i, at := range line {
			out := i > 0 && !n.second[[2]*station{at, line[i-1]}] || i == 0 && n.second[[2]*station{at, line[1]}]
			if _, known := n.index[at]; !known {
				n.index[at], n.stations, outIsSecond[at] = len(n.stations), append(n.stations, at), out
			}
			if i > 0 {
				length := given[pairOf(line[i-1], at)]
				if length == 0 {
					length, straight = line[i-1].metresTo(at), straight+1
				}
				metres += math.Round(max(length, 10))
			}
			points = append(points, topology.Point{Station: n.index[at], Km: metres / 1000, Turned: out != outIsSecond[at]})
		}
		n.points = append(n.points, points)
	}
	if straight > 0 {
		f.assume("%d sections are as long as the straight line between their stations", straight)
	}
	if !n.isRow() {
		f.assume("the network is inferred from the order and places of the stops: an express runs where stopping trains do, if that is not far round; check the lines table")
	}
	n.graph, _ = topology.New(len(n.stations), n.points)
	return n
}

func (n *network) isRow() bool { return len(n.points) == 1 && len(n.points[0]) == len(n.stations) }

// addTo gives a plan, which has the stations, their kilometres or their lines.
func (n *network) addTo(p *plan.Plan) {
	if n.isRow() {
		for i, point := range n.points[0] {
			p.Stations[i].Km = point.Km
		}
		return
	}
	names := make([]string, len(n.points))
	for i, points := range n.points {
		names[i] = p.Stations[points[0].Station].Label() + " – " + p.Stations[points[len(points)-1].Station].Label()
	}
	for i, id := range assemble.Distinct(names) {
		line := plan.Line{ID: id}
		for _, point := range n.points[i] {
			line.Points = append(line.Points, plan.Point{Station: p.Stations[point.Station].ID, Km: point.Km, Turned: point.Turned})
		}
		p.Lines = append(p.Lines, line)
	}
}

// stopsOf lists a journey's calls, and the stations between two of them where the shortest way would be
// another, or in doubt. It notes the least time for which trains stand to reverse at each station.
func (n *network) stopsOf(j *journey, reversals map[int]int) (stops []assemble.Stop) {
	var came topology.Link
	for i, c := range j.calls {
		own := assemble.Stop{Station: n.index[c.station], Arrival: &c.arrival, Departure: &c.departure, Passes: c.passes}
		if i > 0 {
			between, links := n.waypoints(j.calls[i-1].station, c.station)
			if before := &stops[len(stops)-1]; i > 1 && links[0].Leaves == came.Enters {
				standS := int(*before.Departure - *before.Arrival)
				if least, known := reversals[before.Station]; !known || standS < least {
					reversals[before.Station] = standS
				}
				before.Passes = false
			}
			stops, came = append(stops, between...), links[len(links)-1]
		}
		stops = append(stops, own)
	}
	return stops
}

func (n *network) waypoints(from, to *station) (between []assemble.Stop, links []topology.Link) {
	links, err := n.graph.Way(n.index[from], n.index[to], topology.NoEnd)
	for i := 1; err != nil && i < len(links); i++ {
		between = append(between, assemble.Stop{Station: links[i].From, Passes: true})
	}
	return between, links
}
