package railway

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A Course is routes that a train takes one after another.
type Course struct {
	// Entry is the one over which it comes to the first route, or None if it starts at a platform.
	Entry  int
	Routes []int
}

// Courses are the ways over the own layout for the trains of one link. Tracks count from 1.
type Courses struct {
	// Whole joins a track of each station, where the layout has the whole section.
	Whole map[[2]int]Course
	// Otherwise Out leads from each track to the edge, and In from the edge to each track.
	Out, In map[int]Course
	// leaves and reaches mark the tracks of the two stations that trains of the link may use.
	leaves, reaches map[int]bool
}

// CoursesOver returns those of a link. They are empty where neither station has its own layout.
func (n *Network) CoursesOver(link topology.Link) *Courses {
	if n.Trackwork == nil || n.Trackwork.courses[link] == nil {
		return &Courses{}
	}
	return n.Trackwork.courses[link]
}

func (w *Trackwork) coursesOver(link topology.Link) *Courses {
	if w.courses[link] == nil {
		w.courses[link] = &Courses{
			Out: map[int]Course{}, In: map[int]Course{}, leaves: map[int]bool{}, reaches: map[int]bool{},
		}
	}
	return w.courses[link]
}

// platformEnds yields each track that the layout has at a station, and its port that faces an end.
func (w *Trackwork) platformEnds(station int, end topology.End) iter.Seq2[int, trackplan.Port] {
	return func(yield func(int, trackplan.Port) bool) {
		for i, platform := range w.Platforms[station] {
			if platform != trackplan.None && !yield(i+1, w.PlatformEnd(platform, end)) {
				return
			}
		}
	}
}

func (w *Trackwork) addCourses(station int) {
	if w.Platforms[station] == nil {
		return
	}
	for _, link := range w.rail.Stations[station].Links {
		var ports []trackplan.Port
		for _, port := range w.platformEnds(station, link.Leaves) {
			ports = append(ports, port)
		}
		beyond := w.reachBeyond(ports...)
		if w.hasPlatformOf(beyond, link.To) {
			w.addWholeCourses(link)
			continue
		}
		edges := w.edgesTowards(link.To, beyond.edges)
		w.addCoursesIn(link.Reversed(), edges)
		w.addCoursesOut(link, w.waysOut(link, edges))
	}
}

func (w *Trackwork) addWholeCourses(link topology.Link) {
	courses := w.coursesOver(link)
	courses.Whole = map[[2]int]Course{}
	reached := map[int][]int{}
	for from, start := range w.platformEnds(link.From, link.Leaves) {
		chains := w.ChainsFrom(w.MainSignalAt(start))
		for to, end := range w.platformEnds(link.To, link.Enters.Other()) {
			isOpen := w.rail.Stations[link.From].Open(from, HeadingTo(link.Leaves)) &&
				w.rail.Stations[link.To].Open(to, HeadingTo(link.Enters.Other()))
			if chains[end] != nil && isOpen {
				courses.Whole[[2]int{from, to}] = Course{trackplan.None, chains[end]}
				reached[from] = append(reached[from], to)
			}
		}
	}
	from, to := mostPairs(reached)
	for _, track := range from {
		courses.leaves[track] = true
	}
	for _, track := range to {
		courses.reaches[track] = true
	}
}

// mostPairs picks tracks at two stations so that each of the first reaches each of the second, since a
// timetable chooses its track at one station without regard to the other.
func mostPairs(reached map[int][]int) (from, to []int) {
	tracks := slices.Sorted(maps.Keys(reached))
	for _, model := range tracks {
		reachesAll := slices.DeleteFunc(slices.Clone(tracks), func(track int) bool {
			return slices.ContainsFunc(reached[model], func(end int) bool {
				return !slices.Contains(reached[track], end)
			})
		})
		if len(reachesAll)*len(reached[model]) > len(from)*len(to) {
			from = reachesAll
			to = reached[model]
		}
	}
	return from, to
}

// edgesTowards keeps the edges that name a station, or else those that name none, with the farthest first.
func (w *Trackwork) edgesTowards(station int, edges []edge) []edge {
	named := func(name string) []edge {
		return slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return w.edgeName(e) != name })
	}
	kept := named(w.rail.Stations[station].ID)
	if len(kept) == 0 {
		kept = named("")
	}
	slices.SortStableFunc(kept, func(a, b edge) int { return cmp.Compare(b.distanceM, a.distanceM) })
	return kept
}

func (w *Trackwork) entryAt(e edge) int {
	return slices.IndexFunc(w.Entries, func(entry Entry) bool { return entry.Edge == e.Port })
}

// addCoursesIn takes the farthest edge for the line if no signal guards any. The others are then sidings.
func (w *Trackwork) addCoursesIn(link topology.Link, edges []edge) {
	if len(edges) > 0 && !slices.ContainsFunc(edges, func(e edge) bool { return w.entryAt(e) >= 0 }) {
		steps, _ := w.LeadIn(edges[0].Port)
		w.Entries = append(w.Entries, Entry{Edge: edges[0].Port, Steps: steps, Signal: trackplan.None})
	}
	courses := w.coursesOver(link)
	for _, e := range edges {
		entry := w.entryAt(e)
		if entry < 0 {
			continue
		}
		w.Entries[entry].Links = append(w.Entries[entry].Links, link)
		chains := w.ChainsFrom(w.Entries[entry].Signal)
		for track, end := range w.platformEnds(link.To, link.Enters.Other()) {
			if chains[end] != nil && !courses.reaches[track] {
				courses.In[track] = Course{entry, chains[end]}
				courses.reaches[track] = true
			}
		}
	}
}

// waysOut lists the edges by which a link's trains may leave, with the best first. The tables do not tell a buffer
// from the edge, so an edge that is much nearer than the way in is taken for a siding.
func (w *Trackwork) waysOut(link topology.Link, edges []edge) []edge {
	var entries, others []edge
	for _, e := range edges {
		isFar := len(entries) == 0 || 2*e.distanceM >= entries[0].distanceM
		if w.entryAt(e) >= 0 {
			entries = append(entries, e)
		} else if isFar || w.edgeName(e) != "" {
			others = append(others, e)
		}
	}
	if w.rail.Sections[link.Section].Single || others == nil {
		return entries
	}
	return others
}

func (w *Trackwork) addCoursesOut(link topology.Link, edges []edge) {
	courses := w.coursesOver(link)
	for track, start := range w.platformEnds(link.From, link.Leaves) {
		chains := w.ChainsFrom(w.MainSignalAt(start))
		for _, e := range edges {
			if chains[e.Port] != nil && !courses.leaves[track] {
				courses.Out[track] = Course{trackplan.None, chains[e.Port]}
				courses.leaves[track] = true
				w.Exits[e.Port] = link
			}
		}
	}
}

// ChainsFrom finds the routes with the fewest branches from a signal to the far end of each next platform,
// and to each edge before any. A route that runs through a platform with no signal is in no chain.
func (w *Trackwork) ChainsFrom(signal int) map[trackplan.Port][]int {
	chains := map[trackplan.Port][]int{}
	branches := map[trackplan.Port]int{}
	var extend func(signal int, chain []int, branchesSoFar int)
	extend = func(signal int, chain []int, branchesSoFar int) {
		for _, r := range w.Signals[signal].Routes {
			route := &w.Routes[r]
			end := route.End()
			total := branchesSoFar + route.Branches()
			if w.passesPlatform(route) || (chains[end] != nil && branches[end] <= total) {
				continue
			}
			chains[end] = append(slices.Clone(chain), r)
			branches[end] = total
			if route.To != trackplan.None && !w.Elements[end.Element].IsPlatform() {
				extend(route.To, chains[end], total)
			}
		}
	}
	if signal != trackplan.None {
		extend(signal, nil, 0)
	}
	return chains
}

func (w *Trackwork) passesPlatform(route *trackplan.Route) bool {
	return slices.ContainsFunc(route.Steps[:len(route.Steps)-1], func(step trackplan.Step) bool {
		return w.Elements[step.Element].IsPlatform()
	})
}

// CanReach reports whether the layout has routes that bring the train to a track of a call, and take it on from there.
func (s *Service) CanReach(call, track int) bool {
	n := s.network
	if !n.HasOwnLayout(s.Calls[call].Station) {
		return true
	}
	comes := call == 0 || n.CoursesOver(s.Links[call-1]).reaches[track]
	goes := call == len(s.Links) || n.CoursesOver(s.Links[call]).leaves[track]
	return comes && goes
}

// checkReach fails if the layout leaves a call with no track.
func (s *Service) checkReach() error {
	for i, call := range s.Calls {
		if !s.network.HasOwnLayout(call.Station) || len(s.TracksAt(i, call.Stop)) > 0 {
			continue
		}
		way := ""
		if i > 0 {
			way += " from " + s.network.Stations[s.Calls[i-1].Station].ID
		}
		if i < len(s.Links) {
			way += " to " + s.network.Stations[s.Calls[i+1].Station].ID
		}
		return fmt.Errorf("the layout has no route%s by any track that %s may use at %s; "+
			"a platform needs a main signal at each end by which trains leave, and a way in needs a home signal",
			way, s.Train.ID, s.network.Stations[call.Station].ID)
	}
	return nil
}

// reachKind numbers a station's tracks so that two have one number only if the same trains can reach them.
func (n *Network) reachKind(station, track int) int {
	isAlike := func(other int) bool {
		return !slices.ContainsFunc(n.Stations[station].Links, func(link topology.Link) bool {
			out := n.CoursesOver(link).leaves
			in := n.CoursesOver(link.Reversed()).reaches
			return out[other] != out[track] || in[other] != in[track]
		})
	}
	first := 1
	for !isAlike(first) {
		first++
	}
	return first - 1
}

// Doubts lists what the author of a layout should look at, though it is no error.
func (w *Trackwork) Doubts() (doubts []string) {
	if len(w.Routes) == 0 {
		doubts = append(doubts, "the layout has no route; add main signals to the signals table")
	}
	for _, signal := range w.Loops {
		doubts = append(doubts, fmt.Sprintf(
			"a way from %s comes back onto itself before it meets a signal, so it is no route", w.Signals[signal].ID))
	}
	for _, signal := range w.Signals {
		if signal.IsWarner && signal.Home == trackplan.None {
			doubts = append(doubts, fmt.Sprintf("the warner %s has no main signal ahead to tell of", signal.ID))
		}
	}
	for _, entry := range w.Entries {
		if len(entry.Links) > 1 {
			doubts = append(doubts, fmt.Sprintf(
				"%s is taken to lead to several stations; name the right one in its station column",
				w.Elements[entry.Edge.Element].ID))
		}
	}
	for station, platforms := range w.Platforms {
		for track := 1; track <= len(platforms); track++ {
			isUsed := slices.ContainsFunc(w.rail.Stations[station].Links, func(link topology.Link) bool {
				return w.coursesOver(link.Reversed()).reaches[track]
			})
			if !isUsed {
				doubts = append(doubts, fmt.Sprintf("no route brings the timetable's trains to track %d of %s",
					track, w.rail.Stations[station].ID))
			}
		}
	}
	return doubts
}
