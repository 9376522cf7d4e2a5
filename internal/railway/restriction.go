package railway

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/plan"
)

// A Restriction closes or slows one section, or closes one station track, for a time.
type Restriction struct {
	Kind RestrictionKind
	// Section and Direction place all but a closed station track, which has Station and Track.
	Section        int
	Direction      plan.Direction
	Station, Track int
	During         plan.Window
	SpeedKmh       float64
	// KnownAt lets off a train that is already there by then.
	KnownAt plan.Time
}

// RestrictionKind says what a restriction does.
type RestrictionKind int

// The kinds of restriction.
const (
	SectionClosed RestrictionKind = iota
	SlowZone
	TrackClosed
)

// Covers reports whether a leg of a service runs over the restricted section.
func (r *Restriction) Covers(s *Service, leg int) bool {
	return r.Kind != TrackClosed && r.Section == s.Section(leg) && slices.Contains(r.Direction.Each(), s.Direction)
}

// Binds reports whether the restriction applies to a train that is at its place for a time.
func (r *Restriction) Binds(there plan.Window) bool {
	if r.Kind == SlowZone {
		return r.During.Contains(there.Start) && there.End >= r.KnownAt
	}
	return there.Start >= r.KnownAt && there.Start < r.During.End && (there.End > r.During.Start || there.Start >= r.During.Start)
}

// Close closes the sections between two stations, or with a direction one of their tracks.
func (l *Line) Close(from, to string, direction plan.Direction, during plan.Window) ([]Restriction, error) {
	closures, err := l.between(from, to, Restriction{Kind: SectionClosed, Direction: direction, During: during})
	for _, closure := range closures {
		if section := &l.Sections[closure.Section]; section.Single && len(direction.Each()) == 1 {
			return nil, fmt.Errorf("%s is single track, which cannot be closed one way; leave out the direction", section.Name)
		}
	}
	return closures, err
}

// Slow limits the speed on the sections between two stations.
func (l *Line) Slow(from, to string, direction plan.Direction, during plan.Window, speedKmh float64) ([]Restriction, error) {
	if inRange := speedKmh >= 1 && speedKmh <= 1000; !inRange {
		return nil, fmt.Errorf("%v km/h is out of range; give a speed from 1 to 1000, or close the section", speedKmh)
	}
	return l.between(from, to, Restriction{Kind: SlowZone, Direction: direction, During: during, SpeedKmh: speedKmh})
}

// CloseTrack closes one track of a station.
func (l *Line) CloseTrack(station string, track int, during plan.Window) ([]Restriction, error) {
	index, err := l.Station(station)
	if err != nil {
		return nil, err
	}
	if tracks := len(l.Stations[index].Uses); track < 1 || track > tracks {
		return nil, fmt.Errorf("there is no such track; give one from 1 to %d", tracks)
	}
	return []Restriction{{Kind: TrackClosed, Station: index, Track: track, During: during}}, nil
}

func (l *Line) between(from, to string, each Restriction) (list []Restriction, err error) {
	one, oneErr := l.Station(from)
	other, otherErr := l.Station(to)
	switch err := cmp.Or(oneErr, otherErr); {
	case err != nil:
		return nil, err
	case one == other:
		return nil, fmt.Errorf("both ends are %s; name the stations at each end of the section", from)
	case !slices.Contains([]plan.Direction{"", plan.Out, plan.In, plan.Both}, each.Direction):
		return nil, fmt.Errorf("%q is not a direction; write out or in, or leave it out", each.Direction)
	}
	for each.Section = min(one, other); each.Section < max(one, other); each.Section++ {
		list = append(list, each)
	}
	return list, nil
}

// Describe says a restriction in a few words.
func (l *Line) Describe(r Restriction) string {
	if r.Kind == TrackClosed {
		return fmt.Sprintf("track %d of %s is closed", r.Track, l.Stations[r.Station].ID)
	}
	place := l.Sections[r.Section].Name
	if len(r.Direction.Each()) == 1 {
		place += " going " + string(r.Direction)
	}
	if r.Kind == SlowZone {
		return fmt.Sprintf("%s is limited to %v km/h", place, r.SpeedKmh)
	}
	return place + " is closed"
}
