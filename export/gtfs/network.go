package gtfs

import (
	"math"
	"slices"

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
	// lengthsM holds the feed's own distances, and any that had to be changed.
	lengthsM map[pair]float64
}

// newNetwork infers the railway. It is nil if the feed has failed.
func (f *feed) newNetwork(journeys []*journey) *network {
	distinct := distinctJourneys(journeys)
	lengthsM, unitM := f.givenLengths(distinct)
	f.mendPositions(distinct, unitM)
	if f.failed() {
		return nil
	}
	open := warrantsOf(distinct, f.readShapes(distinct))
	n := &network{layout: newLayout(distinct, open), lengthsM: lengthsM}
	if parted := n.parted(journeys); parted != nil {
		n.layout = newLayout(distinct, open)
		for _, run := range parted {
			f.doubt(run[:],
				"trains from %s to %s have a line of their own, since they would collide with another route's",
				run[0].label(), run[1].label())
		}
	}
	straight := n.measure()
	for n.shortenBypasses() {
		n.measure()
	}
	if straight > 0 {
		f.assume("%d sections are as long as the straight line between their stations", straight)
	}
	if !n.isRow() {
		f.assume("two routes share track where their shapes, platforms or stops show it; check the lines table")
	}
	return n
}

// measure lays out the lines, and counts the sections for which the feed has no distance.
func (n *network) measure() (straight int) {
	const shortestM = 10
	n.stations = nil
	n.points = nil
	n.index = map[*station]int{}
	outIsSecond := map[*station]bool{}
	for _, line := range n.lines() {
		var points []topology.Point
		metres := 0.0
		for i, at := range line {
			out := n.second[[2]*station{at, line[1]}]
			if i > 0 {
				out = !n.second[[2]*station{at, line[i-1]}]
				length := n.lengthsM[pairOf(line[i-1], at)]
				if length == 0 {
					length = line[i-1].metresTo(at)
					straight++
				}
				metres += math.Round(max(length, shortestM))
			}
			if _, known := n.index[at]; !known {
				n.index[at] = len(n.stations)
				n.stations = append(n.stations, at)
				outIsSecond[at] = out
			}
			points = append(points, topology.Point{Station: n.index[at], Km: metres / 1000, Turned: out != outIsSecond[at]})
		}
		n.points = append(n.points, points)
	}
	n.graph, _ = topology.New(len(n.stations), n.points)
	return straight
}

// shortenBypasses makes each section the shortest way between its two stations, since no route could name it
// otherwise. It reports whether any had to change.
func (n *network) shortenBypasses() (hasChanged bool) {
	const marginM = 2
	for _, section := range n.graph.Sections {
		links, err := n.graph.Way(section.From, section.To, topology.NoEnd)
		if err == nil && len(links) == 1 {
			continue
		}
		roundM := 0.0
		for _, link := range links {
			roundM += n.graph.Sections[link.Section].LengthM
		}
		n.lengthsM[pairOf(n.stations[section.From], n.stations[section.To])] = roundM - marginM
		hasChanged = true
	}
	return hasChanged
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
func (n *network) stopsOf(j *journey, reversalsS map[*station]int) (stops []assemble.Stop) {
	var cameFrom *station
	for i, c := range j.calls {
		if i > 0 {
			left := j.calls[i-1]
			way := n.ways[[2]*station{left.station, c.station}].stations
			if i > 1 && n.reverses(cameFrom, left.station, way[1]) {
				standS := int(left.departure - left.arrival)
				if leastS, known := reversalsS[left.station]; !known || standS < leastS {
					reversalsS[left.station] = standS
				}
				stops[len(stops)-1].Passes = false
			}
			stops = append(stops, n.waypoints(way)...)
			cameFrom = way[len(way)-2]
		}
		stops = append(stops, assemble.Stop{
			Station: n.index[c.station], Arrival: &c.arrival, Departure: &c.departure, Passes: c.passes,
		})
	}
	return stops
}

// waypoints returns the passes that force a way, if it needs any.
func (n *network) waypoints(way []*station) (between []assemble.Stop) {
	links, err := n.graph.Way(n.index[way[0]], n.index[way[len(way)-1]], topology.NoEnd)
	leadsTo := func(link topology.Link, at *station) bool { return link.To == n.index[at] }
	if err == nil && slices.EqualFunc(links, way[1:], leadsTo) {
		return nil
	}
	for _, at := range way[1 : len(way)-1] {
		between = append(between, assemble.Stop{Station: n.index[at], Passes: true})
	}
	return between
}
