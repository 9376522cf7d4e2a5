package railway

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/plan"
)

// Tables are a station's standard layout, as rows of a plan.
type Tables struct {
	Elements []plan.Element
	Signals  []plan.Signal
	Warnings []string
}

// A tableWriter builds a station from its platforms outwards. A port is an end that waits for its neighbour.
type tableWriter struct {
	Tables
	*Network
	station  *Station
	index    int
	prefix   string
	spacings map[topology.Link]*Spacing
	end      topology.End
}

// StandardTables writes a station's standard layout out. Tracks branch off by a ladder of simple points.
func (n *Network) StandardTables(station int) Tables {
	w := &tableWriter{Network: n, station: &n.Stations[station], index: station, spacings: n.Spacings()}
	if n.Trackwork != nil {
		w.prefix = w.station.ID + "."
	}
	platformM := max(n.longestM, shortPlatformM)
	if n.OnSingleTrack(station) {
		platformM = max(platformM, crossingPlatformM)
	}
	for track := 1; track <= len(w.station.Uses); track++ {
		platform := w.add(fmt.Sprintf("6%dT", track), platformM)
		w.Elements[platform].Station = w.station.ID
		w.Elements[platform].Track = track
	}
	for _, w.end = range []topology.End{topology.First, topology.Second} {
		if w.SingleThroat(station, w.end) {
			w.addSingleThroat()
		} else if w.station.LinksAt(w.end) != nil {
			w.addDoubleThroat()
		}
	}
	return w.Tables
}

// add makes an element. One that would have an earlier one's name gets a number after it.
func (w *tableWriter) add(name string, lengthM float64) int {
	id := w.prefix + name
	for count := 2; slices.ContainsFunc(w.Elements, func(e plan.Element) bool { return e.ID == id }); count++ {
		id = fmt.Sprintf("%s%s-%d", w.prefix, name, count)
	}
	w.Elements = append(w.Elements, plan.Element{ID: id, LengthM: max(math.Round(lengthM), 1)})
	return len(w.Elements) - 1
}

// number is odd at a station's first end, and the even one after it at the second.
func (w *tableWriter) number(atFirstEnd int) int {
	if w.end == topology.Second {
		return atFirstEnd + 1
	}
	return atFirstEnd
}

func (w *tableWriter) join(one, other trackplan.Port) {
	for _, pair := range [][2]trackplan.Port{{one, other}, {other, one}} {
		e := &w.Elements[pair[0].Element]
		*[]*string{&e.A, &e.B, &e.C, &e.D}[pair[0].End] = w.Elements[pair[1].Element].ID
	}
}

// ends returns a plain element's end that faces the platforms, and the one that faces the line.
func (w *tableWriter) ends(element int) (inner, outer trackplan.Port) {
	a := trackplan.Port{Element: element, End: trackplan.A}
	b := trackplan.Port{Element: element, End: trackplan.B}
	if w.end == topology.First {
		return b, a
	}
	return a, b
}

// extend adds a plain element beyond a port, and returns its far end.
func (w *tableWriter) extend(port trackplan.Port, name string, lengthM float64) trackplan.Port {
	inner, outer := w.ends(w.add(name, lengthM))
	w.join(port, inner)
	return outer
}

func (w *tableWriter) points(number int) (toe, straight, branch trackplan.Port) {
	element := w.add(fmt.Sprint(w.number(number), "T"), pointsM)
	port := func(end trackplan.End) trackplan.Port { return trackplan.Port{Element: element, End: end} }
	return port(trackplan.A), port(trackplan.B), port(trackplan.C)
}

// merge brings tracks together by a ladder, on which the first runs straight.
func (w *tableWriter) merge(ports []trackplan.Port, number int) trackplan.Port {
	if len(ports) == 1 {
		return w.extend(ports[0], fmt.Sprint(w.number(number), "T"), pointsM)
	}
	merged := ports[0]
	for _, port := range ports[1:] {
		toe, straight, branch := w.points(number)
		w.join(merged, straight)
		w.join(port, branch)
		merged = toe
	}
	return merged
}

// divide is the reverse of merge.
func (w *tableWriter) divide(port trackplan.Port, ways, number int) (ports []trackplan.Port) {
	for range ways - 1 {
		toe, straight, branch := w.points(number)
		w.join(port, toe)
		ports = append(ports, branch)
		port = straight
	}
	return slices.Insert(ports, 0, port)
}

func (w *tableWriter) addSignal(name string, element, towards int, kind plan.SignalKind) {
	w.Signals = append(w.Signals, plan.Signal{
		ID: w.prefix + name, Element: w.Elements[element].ID, Towards: w.Elements[towards].ID, Kind: kind,
	})
}

// addStarters needs every platform joined at this end.
func (w *tableWriter) addStarters() {
	for _, track := range w.station.TracksFor(HeadingTo(w.end)) {
		platform := w.Elements[track-1]
		towards := platform.B
		if w.end == topology.First {
			towards = platform.A
		}
		name := fmt.Sprint(w.prefix, "S", 13+2*track+Way(HeadingTo(w.end)))
		w.Signals = append(w.Signals, plan.Signal{ID: name, Element: platform.ID, Towards: towards})
	}
}

// straightFirst orders the ports of the tracks for a heading as a ladder takes them.
func (w *tableWriter) straightFirst(byTrack map[int]trackplan.Port, heading plan.Direction) (ports []trackplan.Port) {
	for _, track := range slices.Sorted(maps.Keys(byTrack)) {
		if track == w.station.Straight(heading) {
			ports = slices.Insert(ports, 0, byTrack[track])
		} else {
			ports = append(ports, byTrack[track])
		}
	}
	return ports
}

func (w *tableWriter) addSingleThroat() {
	byTrack := map[int]trackplan.Port{}
	for track := 1; track <= len(w.station.Uses); track++ {
		_, byTrack[track] = w.ends(track - 1)
	}
	port := w.merge(w.straightFirst(byTrack, HeadingTo(w.end.Other())), 111)
	port = w.extend(port, fmt.Sprint(w.number(9), "T"), shuntingM)
	links := w.station.LinksAt(w.end)
	for i, way := range w.divide(port, len(links), 115) {
		w.addWayIn(way, w.station.Links[links[i]])
	}
	w.addStarters()
}

func (w *tableWriter) suffix(link topology.Link) string {
	if len(w.station.LinksAt(w.end)) == 1 {
		return ""
	}
	return "/" + w.Stations[link.To].ID
}

// addEdge ends the layout with a piece of the open line. At a junction that says where it leads.
func (w *tableWriter) addEdge(port trackplan.Port, name string, link topology.Link) int {
	edge := w.extend(port, name+" "+w.Stations[link.To].ID, shuntingM).Element
	if w.suffix(link) != "" {
		w.Elements[edge].Station = w.Stations[link.To].ID
	}
	return edge
}

// addWayIn adds the circuits and signals of one line up to the throat, which starts at a port.
func (w *tableWriter) addWayIn(port trackplan.Port, link topology.Link) {
	s := w.spacings[link.Reversed()]
	name := func(format string, number int) string { return fmt.Sprintf(format, w.number(number)) + w.suffix(link) }
	inner := w.extend(port, name("%dT", 3), s.ShuntingM-s.HomeM)
	if s.BlocksM != nil {
		w.addSignal(name("H%d", 3), w.addEdge(inner, "line", link), inner.Element, "")
		return
	}
	outer := w.extend(inner, name("%dT", 1), s.HomeM-s.WarnerM)
	w.addSignal(name("H%d", 3), outer.Element, inner.Element, "")
	w.addSignal(name("W%d", 1), w.addEdge(outer, "line", link), outer.Element, plan.Warner)
}

// addDoubleThroat has a way in and a way out. The tracks for both directions lie between them, and join each.
func (w *tableWriter) addDoubleThroat() {
	arriving := HeadingTo(w.end.Other())
	in := map[int]trackplan.Port{}
	out := map[int]trackplan.Port{}
	var shared []trackplan.Port
	for i, use := range w.station.Uses {
		_, port := w.ends(i)
		port = w.extend(port, fmt.Sprintf("%d%dT", 7+Way(HeadingTo(w.end)), i+1), w.Settings.OverlapM)
		switch use {
		case plan.Both:
			shared = append(shared, port)
		case arriving:
			in[i+1] = port
		default:
			out[i+1] = port
		}
	}
	if shared != nil {
		ways := w.divide(w.merge(shared, 123), 2, 121)
		in[1] = ways[0] // the shared tracks are numbered first
		out[1] = ways[1]
	}
	links := w.station.LinksAt(w.end)
	var ins, outs []trackplan.Port
	if len(in) > 0 {
		ins = w.divide(w.merge(w.straightFirst(in, arriving), 111), len(links), 115)
	}
	if len(out) > 0 {
		outs = w.divide(w.merge(w.straightFirst(out, HeadingTo(w.end)), 113), len(links), 117)
	}
	w.addDiamonds(ins, outs)
	for i, index := range links {
		w.addLines(w.station.Links[index], ins[min(i, len(ins)):], outs[min(i, len(outs)):])
	}
	w.addStarters()
}

// addDiamonds takes each branch's way in over the ways out of the lines before it.
func (w *tableWriter) addDiamonds(ins, outs []trackplan.Port) {
	for branch := range ins {
		for earlier := range min(branch, len(outs)) {
			crossing := w.add(fmt.Sprint(w.number(131), "T"), pointsM)
			port := func(end trackplan.End) trackplan.Port { return trackplan.Port{Element: crossing, End: end} }
			w.join(outs[earlier], port(trackplan.A))
			w.join(ins[branch], port(trackplan.C))
			outs[earlier] = port(trackplan.B)
			ins[branch] = w.extend(port(trackplan.D), fmt.Sprint(w.number(133), "T"), pointsM)
		}
	}
}

// addLines joins a section to the first of the ways in and the first of the ways out, where there are any.
func (w *tableWriter) addLines(link topology.Link, ins, outs []trackplan.Port) {
	section := &w.Sections[link.Section]
	if section.Reversible || len(section.Uses) > 2 {
		w.Tables.Warnings = append(w.Tables.Warnings, fmt.Sprintf(
			"the tables have one way in and one way out for %s, which all its tracks share", section.Name))
	}
	if section.Single && len(ins) > 0 && len(outs) > 0 {
		out := w.extend(outs[0], fmt.Sprint(w.number(141), "T"), pointsM)
		w.addWayIn(w.merge([]trackplan.Port{out, ins[0]}, 143), link)
		return
	}
	if len(ins) > 0 {
		w.addWayIn(ins[0], link)
	}
	if len(outs) > 0 && section.Single {
		w.addWayIn(outs[0], link)
	} else if len(outs) > 0 {
		// As long as the way in, it cannot be taken for a siding.
		s := w.spacings[link.Reversed()]
		lengthM := s.ShuntingM - s.HomeM
		if s.BlocksM == nil {
			lengthM = s.ShuntingM - s.WarnerM
		}
		w.addEdge(w.extend(outs[0], fmt.Sprint(w.number(5), "T", w.suffix(link)), lengthM), "exit", link)
	}
}
