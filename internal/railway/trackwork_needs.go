package railway

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A Stage is one route of a course, placed on a link in the metres of its [Spacing].
type Stage struct {
	Route int
	// AtM is where its signal stands, and ToldM the signal that tells of that one.
	AtM, ToldM float64
	// EndsM holds where each of its steps ends.
	EndsM []float64
}

// CourseM is the length of a course, from its first signal.
func (w *Trackwork) CourseM(course Course) (metres float64) {
	for _, route := range course.Routes {
		metres += w.LengthM(w.Routes[route].Steps)
	}
	return metres
}

// throatM is how far a course runs until it is past its last points and its last signal.
func (w *Trackwork) throatM(course Course) (throatM float64) {
	atM := 0.0
	for _, route := range course.Routes {
		throatM = max(throatM, atM)
		for _, step := range w.Routes[route].Steps {
			atM += w.Elements[step.Element].LengthM
			if w.Elements[step.Element].Kind != trackplan.Plain || throatM == 0 {
				throatM = atM
			}
		}
	}
	return throatM
}

// warningM is how far before a main signal its warner stands, or 0.
func (w *Trackwork) warningM(signal int) (metres float64) {
	warner := w.Signals[signal].Warner
	if warner == trackplan.None {
		return 0
	}
	for port := w.Signals[warner].At; port != w.Signals[signal].At; {
		entry, _ := w.Beyond(port)
		port = trackplan.Port{Element: entry.Element, End: w.Elements[entry.Element].Exits(entry.End)[0]}
		metres += w.Elements[entry.Element].LengthM
	}
	return metres
}

// FullSize is how many metres of a real railway one of the layout's stands for, where no section says so.
func (w *Trackwork) FullSize() float64 {
	if !w.rail.Settings.ModelRailway {
		return 1
	}
	longestM := 0.0
	for _, element := range w.Elements {
		longestM = max(longestM, element.LengthM)
	}
	return crossingPlatformM / longestM
}

// longestOf measures each course at full size, and returns the greatest.
func (w *Trackwork) longestOf(courses map[int]Course, measure func(Course) float64) (metres float64) {
	for _, course := range courses {
		metres = max(metres, measure(course)*w.FullSize())
	}
	return metres
}

// place lays a course out from a place, with its lengths scaled, and none of it beyond limitM.
func (w *Trackwork) place(course Course, atM, scale, limitM float64) (stages []Stage) {
	toldM := atM
	for _, r := range course.Routes {
		route := &w.Routes[r]
		if warningM := w.warningM(route.From); warningM > 0 {
			toldM = max(atM-warningM*scale, 0)
		}
		stage := Stage{Route: r, AtM: atM, ToldM: toldM}
		toldM = atM
		for _, step := range route.Steps {
			atM = min(atM+w.Elements[step.Element].LengthM*scale, limitM)
			stage.EndsM = append(stage.EndsM, atM)
		}
		stages = append(stages, stage)
	}
	return stages
}

// PlaceWhole stretches a course between two platforms to the length of its section.
func (w *Trackwork) PlaceWhole(course Course, lengthM float64) []Stage {
	return w.place(course, 0, lengthM/w.CourseM(course), lengthM)
}

// PlaceOut lays out a course from a platform to the edge. The open line starts where its throat ends.
func (w *Trackwork) PlaceOut(course Course, s *Spacing) []Stage {
	return w.place(course, 0, s.scale*w.FullSize(), s.ThroatM)
}

// PlaceIn lays out a course from the edge to a platform.
func (w *Trackwork) PlaceIn(course Course, s *Spacing) []Stage {
	scale := s.scale * w.FullSize()
	return w.place(course, s.LengthM-w.CourseM(course)*scale, scale, s.LengthM)
}

// wholeSpacing sums up the courses of a link that the layout has from end to end.
func (w *Trackwork) wholeSpacing(link topology.Link) *Spacing {
	section := &w.rail.Sections[link.Section]
	s := &Spacing{LengthM: section.LengthM, HomeM: section.LengthM, WarnerM: section.LengthM}
	blocks := math.MaxInt
	for _, course := range w.courses[link].Whole {
		stages := w.PlaceWhole(course, s.LengthM)
		last := stages[len(stages)-1]
		s.HomeM = min(s.HomeM, last.AtM)
		s.WarnerM = min(s.WarnerM, last.ToldM)
		blocks = min(blocks, len(stages)-1)
		for _, stage := range stages {
			for i, step := range w.Routes[stage.Route].Steps {
				if w.Elements[step.Element].Kind != trackplan.Plain && w.StationOf[step.Element] == link.From {
					s.ThroatM = max(s.ThroatM, stage.EndsM[i])
				}
			}
		}
	}
	s.HasOwnBlocks = blocks > 1 && blocks < math.MaxInt
	return s
}

// stagesOf lists each way that a link's trains may take over the own layout, as they leave or as they arrive.
func (t *legTimer) stagesOf(leg int, leaves bool) (ways [][]Stage) {
	w := t.network.Trackwork
	courses := t.network.CoursesOver(t.Links[leg])
	spacing := t.spacings[t.Links[leg]]
	for tracks, course := range courses.Whole {
		if t.CanReach(leg, tracks[0]) && t.CanReach(leg+1, tracks[1]) {
			ways = append(ways, w.PlaceWhole(course, spacing.LengthM))
		}
	}
	if leaves {
		for _, track := range t.TracksAt(leg, false) {
			if course, isKnown := courses.Out[track]; isKnown {
				ways = append(ways, w.PlaceOut(course, spacing))
			}
		}
		return ways
	}
	for _, track := range t.TracksAt(leg+1, false) {
		if course, isKnown := courses.In[track]; isKnown {
			ways = append(ways, w.PlaceIn(course, spacing))
		}
	}
	return ways
}

// elementClaims are those of one move at a station with its own layout, by element.
type elementClaims map[int]claim

func (c elementClaims) widen(element int, by claim) {
	if known, isKnown := c[element]; isKnown {
		by = claim{max(known.beforeS, by.beforeS), max(known.afterS, by.afterS)}
	}
	c[element] = by
}

// claimLeaving notes when a train that leaves needs each element, and when it has cleared it.
func (t *legTimer) claimLeaving(leg int, claims elementClaims) {
	w := t.network.Trackwork
	startM := t.Calls[leg].PositionM
	beforeS := t.leaving(leg).beforeS
	clearedS := func(atM float64) float64 { return t.over(leg, leg+1, startM, startM+atM+t.Train.LengthM) }
	for _, stages := range t.stagesOf(leg, true) {
		for _, stage := range stages {
			route := &w.Routes[stage.Route]
			// It needs a route further on only later, and cannot come there faster than at its top speed.
			laterS := max(t.sightedM(leg, stage.ToldM, stage.AtM)-startM, 0) / t.fastestMS(leg)
			for i, step := range route.Steps {
				claims.widen(step.Element, claim{beforeS - laterS, clearedS(stage.EndsM[i])})
			}
			for _, step := range route.Overlap {
				claims.widen(step.Element, claim{beforeS - laterS, clearedS(slices.Max(stage.EndsM))})
			}
		}
	}
}

// fastestMS allows for a times table that makes a leg quicker than the physics would.
func (t *legTimer) fastestMS(leg int) float64 {
	haste := t.PhysicsS(leg, leg, leg+1) / float64(max(t.LegS(leg, leg, leg+1, FlatOut), 1))
	return t.Train.MaxSpeedKmh / 3.6 * max(haste, 1)
}

// claimArriving notes how long before it arrives a train needs each element. It keeps the last route's apart too.
func (t *legTimer) claimArriving(leg int, claims, last elementClaims) {
	w := t.network.Trackwork
	for _, stages := range t.stagesOf(leg, false) {
		for i, stage := range stages {
			route := &w.Routes[stage.Route]
			own := claim{beforeS: t.longest(leg, leg+1, t.sightedM(leg, stage.ToldM, stage.AtM),
				t.Calls[leg+1].PositionM)}
			if stage.AtM == 0 {
				own.beforeS += t.leaving(leg).beforeS
			}
			for _, step := range slices.Concat(route.Steps, route.Overlap) {
				claims.widen(step.Element, own)
				if i == len(stages)-1 {
					last.widen(step.Element, own)
				}
			}
		}
	}
}

// ownClaims are all those at one station with its own layout.
type ownClaims struct {
	byMove map[Move]elementClaims
	// homeRoutes holds those of each arrival's last route. Only that keeps the next train from the same way in.
	homeRoutes map[Move]elementClaims
}

func claimsOf(all map[Move]elementClaims, move Move) elementClaims {
	if all[move] == nil {
		all[move] = elementClaims{}
	}
	return all[move]
}

func (t *legTimer) claimOwn(leg int, all []ownClaims) {
	link := t.Links[leg]
	if t.network.HasOwnLayout(link.From) {
		move := t.network.Stations[link.From].Move(link.To, true)
		t.claimLeaving(leg, claimsOf(all[link.From].byMove, move))
	}
	if t.network.HasOwnLayout(link.To) {
		move := t.network.Stations[link.To].Move(link.From, false)
		t.claimArriving(leg, claimsOf(all[link.To].byMove, move), claimsOf(all[link.To].homeRoutes, move))
	}
}

// addOwnNeeds gives a separation to every two moves whose routes share an element, on any of their tracks.
// clearS is the longest that a train takes to leave the throat.
func (n *Network) addOwnNeeds(needs *Needs, station int, claims ownClaims, clearS float64) {
	arriveS := 0.0
	for _, home := range claims.homeRoutes {
		for _, own := range home {
			arriveS = max(arriveS, own.beforeS)
		}
	}
	needs.PlatformGapS[station] = n.handoverS(clearS + arriveS)
	needs.Separations[station] = map[[2]Move]int{}
	for first := range claims.byMove {
		for second := range claims.byMove {
			if seconds, clash := n.ownClashS(station, claims, first, second); clash {
				needs.Separations[station][[2]Move{first, second}] = n.handoverS(seconds)
			}
		}
	}
}

func (n *Network) ownClashS(station int, claims ownClaims, first, second Move) (seconds float64, clash bool) {
	section := &n.Sections[n.Stations[station].Links[first.Link].Section]
	isOpposing := first.Link == second.Link && first.Leaves != second.Leaves
	if (isOpposing && section.Single) || (first == second && section.Absolute && len(section.Uses) <= 2) {
		return 0, false // the section's own rule keeps these apart
	}
	ahead := claims.byMove[first]
	if first == second && !first.Leaves {
		ahead = claims.homeRoutes[first]
	}
	for element, earlier := range ahead {
		later, isShared := claims.byMove[second][element]
		// The platform gap covers platforms. What two trains on one section share near its far end counts there.
		isElsewhere := n.Trackwork.StationOf[element] != station
		isOwnPlatform := n.Trackwork.Elements[element].IsPlatform() && !isElsewhere
		if isShared && !isOwnPlatform && (!isOpposing || !isElsewhere) {
			seconds = max(seconds, earlier.afterS+later.beforeS)
			clash = true
		}
	}
	return seconds, clash
}

// separateOwnRoutes keeps apart the moves whose routes conflict, at each station that has its own layout.
func (n *Network) separateOwnRoutes() {
	for station, gaps := range n.Needs().Separations {
		if n.HasOwnLayout(station) {
			n.Stations[station].raiseSeparations(gaps)
		}
	}
}
