package infer

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Station is what one must have.
type Station struct {
	Tracks map[plan.Direction]int
	// Platforms holds the tracks that are beside each.
	Platforms map[string][]int
}

// A track takes trains with one heading. One that is beside no known platform is for any train that needs room.
type track struct {
	heading  plan.Direction
	platform string
}

// A stay is a train at a station.
type stay struct {
	span
	call    *Call
	heading plan.Direction
	track   *track
}

func stations(rail *railway.Network, trains []*Train) (found []Station) {
	stays := make([][]*stay, len(rail.Stations))
	for _, train := range trains {
		for i, due := range train.Service.Calls {
			call := &train.Calls[i]
			there := span{train, call.Arrival + train.ShiftS, call.Departure + train.ShiftS}
			stays[due.Station] = append(stays[due.Station], &stay{span: there, call: call, heading: due.Heading})
		}
	}
	for _, list := range stays {
		found = append(found, numberTracks(list, takeTracks(list, rail.Settings.PlatformGapS)))
	}
	return found
}

// takeTracks gives each platform a track for each heading, and adds one wherever a train finds none free.
func takeTracks(stays []*stay, gapS int) (tracks []*track) {
	spans := make([]span, len(stays))
	for i, s := range stays {
		spans[i] = s.span
	}
	rivals := map[*stay][]*stay{}
	for _, m := range meetings(spans, gapS) {
		first := stays[m.first]
		second := stays[m.second]
		if !first.train.IsSetAside && !second.train.IsSetAside {
			rivals[first] = append(rivals[first], second)
			rivals[second] = append(rivals[second], first)
		}
	}
	// Those with a platform choose first, since the others may take any track.
	inTurn := slices.Clone(stays)
	slices.SortStableFunc(inTurn, func(a, b *stay) int {
		return cmp.Or(min(len(b.call.Platform), 1)-min(len(a.call.Platform), 1), a.from-b.from)
	})
	for _, s := range inTurn {
		own := track{s.heading, s.call.Platform}
		if own.platform != "" && !slices.ContainsFunc(tracks, func(t *track) bool { return *t == own }) {
			s.track = &own
			tracks = append(tracks, s.track)
			continue
		}
		s.track = s.freeTrack(tracks, rivals[s])
		if s.track == nil {
			s.track = &track{heading: s.heading}
			tracks = append(tracks, s.track)
		}
	}
	return tracks
}

// freeTrack prefers the stay's own platform. It returns nil if no track will do.
func (s *stay) freeTrack(tracks []*track, rivals []*stay) (free *track) {
	for _, t := range tracks {
		isTaken := slices.ContainsFunc(rivals, func(rival *stay) bool { return rival.track == t })
		switch {
		case isTaken || t.heading != s.heading:
		case s.call.Platform != "" && t.platform == s.call.Platform:
			return t
		case s.call.Platform == "" || t.platform == "":
			free = cmp.Or(free, t)
		}
	}
	return free
}

// numberTracks counts as a plan does: those for both directions, then out, then in. There is at least one each way.
func numberTracks(stays []*stay, tracks []*track) Station {
	station := Station{Tracks: map[plan.Direction]int{}, Platforms: map[string][]int{}}
	numbers := map[*track]int{}
	last := 0
	for _, heading := range []plan.Direction{plan.Both, plan.Out, plan.In} {
		for _, t := range tracks {
			if t.heading == heading {
				station.Tracks[heading]++
				numbers[t] = last + station.Tracks[heading]
				station.Platforms[t.platform] = append(station.Platforms[t.platform], numbers[t])
			}
		}
		if heading != plan.Both {
			station.Tracks[heading] = max(station.Tracks[heading], 1)
		}
		last += station.Tracks[heading]
	}
	for _, s := range stays {
		s.call.Track = numbers[s.track]
	}
	return station
}
