package railway

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// A Station is a plan's station with its tracks and gaps resolved.
type Station struct {
	plan.Station
	Uses         []plan.Direction // of track 1, 2, ...
	Tracks       []plan.Track     // likewise
	Links        []topology.Link  // to its neighbours
	PlatformGapS int
	ArrivalGapS  int // 0 away from single track
	JunctionS    int // the junction gap
	TurnS        int // the turnaround
	// Separations holds the plan's rows for the station, by the first move and the second.
	Separations map[[2]Move]int
}

// A Move is a train coming into a station by one of its links, or leaving by it.
type Move struct {
	Link   int
	Leaves bool
}

func (n *Network) addStations() {
	for i, s := range n.Plan.Stations {
		own := Station{
			Station:      s,
			Uses:         s.TrackUses(),
			Links:        n.graph.Links[i],
			PlatformGapS: n.Settings.PlatformGapS,
			JunctionS:    *cmp.Or(s.JunctionGapS, &n.Settings.JunctionGapS),
		}
		own.TurnS = *cmp.Or(s.TurnaroundS, &n.Settings.TurnaroundS)
		own.Tracks = make([]plan.Track, len(own.Uses))
		own.Junction = s.Junction || len(own.Links) > 2
		n.Stations = append(n.Stations, own)
		if n.OnSingleTrack(i) {
			n.Stations[i].ArrivalGapS = n.Settings.ArrivalGapS
		}
	}
	for _, t := range n.Plan.Tracks {
		n.Stations[n.stationIndex[t.Station]].Tracks[t.Number-1] = t
	}
	for _, s := range n.Plan.Separations {
		station := &n.Stations[n.stationIndex[s.Station]]
		if station.Separations == nil {
			station.Separations = map[[2]Move]int{}
		}
		station.Separations[[2]Move{
			station.Move(n.stationIndex[s.First.Neighbour], s.First.Leaves),
			station.Move(n.stationIndex[s.Second.Neighbour], s.Second.Leaves),
		}] = s.GapS
	}
}

// OnSingleTrack reports whether a station touches single track.
func (n *Network) OnSingleTrack(station int) bool {
	return slices.ContainsFunc(n.Stations[station].Links, func(link topology.Link) bool {
		return n.Sections[link.Section].Single
	})
}

// Move returns the move from a neighbour, or to it.
func (s *Station) Move(neighbour int, leaves bool) Move {
	return Move{slices.IndexFunc(s.Links, func(link topology.Link) bool { return link.To == neighbour }), leaves}
}

// IsTerminus reports whether no train can run through the station.
func (s *Station) IsTerminus() bool {
	return !slices.ContainsFunc(s.Links, func(link topology.Link) bool { return link.Leaves != s.Links[0].Leaves })
}

func (s *Station) raiseSeparations(gaps map[[2]Move]int) {
	for pair, gapS := range gaps {
		if s.Separations == nil {
			s.Separations = map[[2]Move]int{}
		}
		// A separation replaces the junction gap, and must not undercut it.
		_, presentS := s.GapS(pair[0], pair[1])
		s.Separations[pair] = max(presentS, gapS)
	}
}

// LongestGapS bounds the gap between any two moves.
func (s *Station) LongestGapS() int {
	longest := max(s.ArrivalGapS, s.JunctionS)
	for _, gapS := range s.Separations {
		longest = max(longest, gapS)
	}
	return longest
}

// Open reports whether a track, counted from 1, takes trains with a heading. One that reverses has both.
func (s *Station) Open(track int, heading plan.Direction) bool {
	return track >= 1 && track <= len(s.Uses) && (s.Uses[track-1] == plan.Both || s.Uses[track-1] == heading)
}

// TracksFor lists the tracks that take trains with a heading.
func (s *Station) TracksFor(heading plan.Direction) []int { return tracksFor(s.Uses, heading) }

// Straight returns the track that a passing train should have: the first that is for its heading
// alone, or else the first that is shared. It is 0 if there is neither.
func (s *Station) Straight(heading plan.Direction) int {
	return cmp.Or(slices.Index(s.Uses, heading)+1, slices.Index(s.Uses, plan.Both)+1)
}

// TrackName is how a route names a track.
func (s *Station) TrackName(track int, heading plan.Direction) string {
	switch {
	case track == s.Straight(heading):
		return "straight"
	case len(s.TracksFor(heading)) == 2:
		return "loop"
	}
	return fmt.Sprint("loop ", track)
}

// TracksAt lists the tracks that a service may use at a call, to stand or to pass.
func (s *Service) TracksAt(call int, stands bool) []int {
	at := s.Calls[call]
	station := &s.network.Stations[at.Station]
	return slices.DeleteFunc(station.TracksFor(at.Heading), func(number int) bool {
		track := station.Tracks[number-1]
		return (stands && track.LengthM > 0 && track.LengthM < s.Train.LengthM) ||
			(at.Stop && track.NoPlatform && s.NeedsPlatform()) || !s.CanReach(call, number)
	})
}

// LineTracks lists the tracks that a service may take over a leg.
func (s *Service) LineTracks(leg int) []int {
	return s.network.Sections[s.Section(leg)].TracksFor(s.Over(leg))
}

// WrongTracks lists the other tracks of a leg's section, if they are signalled for it too.
func (s *Service) WrongTracks(leg int) (tracks []int) {
	section := &s.network.Sections[s.Section(leg)]
	for i, use := range section.Uses {
		if section.Reversible && use != plan.Both && use != s.Over(leg) {
			tracks = append(tracks, i+1)
		}
	}
	return tracks
}

// AllTracks lists both kinds, in the order in which the solver counts them.
func (s *Service) AllTracks(leg int) []int { return append(s.LineTracks(leg), s.WrongTracks(leg)...) }

// HasChoice reports whether the section has more than a track each way.
func (s *Service) HasChoice(leg int) bool { return len(s.network.Sections[s.Section(leg)].Uses) > 2 }
