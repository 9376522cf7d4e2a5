package railway

import (
	"maps"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/plan"
)

// A Trackwork is the plan's own track layout, joined to its stations and sections.
type Trackwork struct {
	*trackplan.Track
	// Platforms holds, by station and then track from 0, its element or None. It is nil for a standard station.
	Platforms [][]int
	// StationOf holds, by element, the station whose platform is nearest along the track, or None.
	StationOf []int
	Entries   []Entry
	// Exits holds, for each edge by which trains leave, the link that they take.
	Exits map[trackplan.Port]topology.Link

	rail     *Network
	firstEnd map[int]trackplan.End // by platform: its end that faces the station's first
	courses  map[topology.Link]*Courses
}

// An Entry is an edge of the layout over which trains come in.
type Entry struct {
	Edge trackplan.Port
	// Steps lead up to Signal. That is None where no signal guards the way in.
	Steps  []trackplan.Step
	Signal int
	// Links are those by which its trains come. It has none if no section of the plan leads to it.
	Links []topology.Link
}

// addTrackwork leaves the network with none if the plan has no elements.
func (n *Network) addTrackwork() error {
	if len(n.Plan.Elements) == 0 {
		return nil
	}
	track, err := trackplan.New(n.Plan)
	if err != nil {
		return err
	}
	w := &Trackwork{
		Track:     track,
		Platforms: make([][]int, len(n.Stations)),
		Exits:     map[trackplan.Port]topology.Link{},
		rail:      n,
		firstEnd:  map[int]trackplan.End{},
		courses:   map[topology.Link]*Courses{},
	}
	n.Trackwork = w
	w.findPlatforms()
	w.findNearestStations()
	w.findGuardedEntries()
	for station := range w.Platforms {
		w.orient(station)
	}
	for station := range w.Platforms {
		w.addCourses(station)
	}
	return nil
}

// HasOwnLayout reports whether the elements table has a station's platforms.
func (n *Network) HasOwnLayout(station int) bool {
	return n.Trackwork != nil && n.Trackwork.Platforms[station] != nil
}

func (w *Trackwork) findPlatforms() {
	for e, element := range w.Elements {
		if !element.IsPlatform() {
			continue
		}
		station := w.rail.stationIndex[element.Station]
		if w.Platforms[station] == nil {
			w.Platforms[station] = slices.Repeat([]int{trackplan.None}, len(w.rail.Stations[station].Uses))
		}
		w.Platforms[station][element.Track-1] = e
	}
}

func (w *Trackwork) findNearestStations() {
	w.StationOf = slices.Repeat([]int{trackplan.None}, len(w.Elements))
	distanceM := slices.Repeat([]float64{math.Inf(1)}, len(w.Elements))
	var queue []int
	for e, element := range w.Elements {
		if element.IsPlatform() {
			w.StationOf[e] = w.rail.stationIndex[element.Station]
			distanceM[e] = 0
			queue = append(queue, e)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, next := range w.Elements[from].Neighbours {
			if next != trackplan.None && distanceM[from]+w.Elements[next].LengthM < distanceM[next] {
				distanceM[next] = distanceM[from] + w.Elements[next].LengthM
				w.StationOf[next] = w.StationOf[from]
				queue = append(queue, next)
			}
		}
	}
}

func (w *Trackwork) findGuardedEntries() {
	for e, element := range w.Elements {
		for _, end := range element.Ends() {
			edge := trackplan.Port{Element: e, End: end}
			if _, goesOn := w.Beyond(edge); goesOn {
				continue
			}
			if steps, signal := w.LeadIn(edge); signal != trackplan.None {
				w.Entries = append(w.Entries, Entry{Edge: edge, Steps: steps, Signal: signal})
			}
		}
	}
}

// PlatformEnd returns the port of a platform that faces one end of its station.
func (w *Trackwork) PlatformEnd(platform int, end topology.End) trackplan.Port {
	port := trackplan.Port{Element: platform, End: w.firstEnd[platform]}
	if end == topology.Second {
		port.End = w.Elements[platform].Exits(port.End)[0]
	}
	return port
}

// A reach is the track that lies beyond some ports, as far as the next platforms, whatever the signals.
type reach struct {
	elements  map[int]bool
	platforms []int
	edges     []edge
}

// An edge is a buffer or the edge of the layout, and how far away it is.
type edge struct {
	trackplan.Port
	distanceM float64
}

func (w *Trackwork) reachBeyond(ports ...trackplan.Port) reach {
	found := reach{elements: map[int]bool{}}
	isSeen := map[trackplan.Port]bool{}
	var leave func(port trackplan.Port, distanceM float64)
	leave = func(port trackplan.Port, distanceM float64) {
		if isSeen[port] {
			return
		}
		isSeen[port] = true
		entry, goesOn := w.Beyond(port)
		if !goesOn {
			found.edges = append(found.edges, edge{port, distanceM})
			return
		}
		element := &w.Elements[entry.Element]
		if element.IsPlatform() {
			found.platforms = append(found.platforms, entry.Element)
			return
		}
		found.elements[entry.Element] = true
		for _, out := range element.Exits(entry.End) {
			leave(trackplan.Port{Element: entry.Element, End: out}, distanceM+element.LengthM)
		}
	}
	for _, port := range ports {
		leave(port, 0)
	}
	return found
}

// leadsTo reports whether the track comes to a platform of a station, or to an edge that names it.
func (w *Trackwork) leadsTo(r reach, station int) bool {
	return w.hasPlatformOf(r, station) ||
		slices.ContainsFunc(r.edges, func(e edge) bool { return w.edgeName(e) == w.rail.Stations[station].ID })
}

func (w *Trackwork) hasPlatformOf(r reach, station int) bool {
	return slices.ContainsFunc(r.platforms, func(platform int) bool { return w.StationOf[platform] == station })
}

func (w *Trackwork) edgeName(e edge) string {
	if element := &w.Elements[e.Element]; !element.IsPlatform() {
		return element.Station
	}
	return ""
}

// orient finds which end of each platform faces the station's first. With nothing to go by, it is a.
func (w *Trackwork) orient(station int) {
	sides := map[topology.End]map[int]bool{topology.First: {}, topology.Second: {}}
	for _, platform := range w.Platforms[station] {
		if platform == trackplan.None {
			continue
		}
		atA := trackplan.Port{Element: platform, End: trackplan.A}
		atB := trackplan.Port{Element: platform, End: trackplan.B}
		asTyped := w.evidence(atA, topology.First, sides) + w.evidence(atB, topology.Second, sides)
		turned := w.evidence(atB, topology.First, sides) + w.evidence(atA, topology.Second, sides)
		if turned > asTyped {
			w.firstEnd[platform] = trackplan.B
		}
		for end, side := range sides {
			maps.Copy(side, w.reachBeyond(w.PlatformEnd(platform, end)).elements)
		}
	}
}

// evidence weighs what says that a platform's port faces one end of its station. Each kind outweighs those after it.
func (w *Trackwork) evidence(port trackplan.Port, end topology.End, sides map[topology.End]map[int]bool) (weight int) {
	const ofNeighbour, ofSharedThroat, ofSignal = 8, 4, 1
	station := &w.rail.Stations[w.StationOf[port.Element]]
	beyond := w.reachBeyond(port)
	links := station.LinksAt(end)
	if slices.ContainsFunc(links, func(link int) bool { return w.leadsTo(beyond, station.Links[link].To) }) {
		weight += ofNeighbour
	}
	for element := range beyond.elements {
		if sides[end][element] {
			weight += ofSharedThroat
			break
		}
	}
	mayLeave := links != nil && station.Open(w.Elements[port.Element].Track, HeadingTo(end))
	if mayLeave && w.MainSignalAt(port) != trackplan.None {
		weight += ofSignal
	}
	return weight
}

// HeadingTo is the heading of a train that leaves a station by an end.
func HeadingTo(end topology.End) plan.Direction {
	if end == topology.First {
		return plan.In
	}
	return plan.Out
}
