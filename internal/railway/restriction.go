package railway

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/words"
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
	// Planned marks one of the plan's works.
	Planned bool
}

// RestrictionKind says what a restriction does.
type RestrictionKind int

// The kinds of restriction.
const (
	SectionClosed RestrictionKind = iota
	SlowZone
	TrackClosed
)

// Covers reports whether a leg of a service runs over the restricted section, on one of its tracks.
// A slow zone goes by the train's direction, and a closure by that of the track.
func (r *Restriction) Covers(s *Service, leg, track int) bool {
	if r.Kind == TrackClosed || r.Section != s.Section(leg) {
		return false
	}
	if r.Kind == SlowZone {
		return slices.Contains(r.Direction.Each(), s.Over(leg))
	}
	return r.Closes(&s.network.Sections[r.Section], track)
}

// Closes reports whether a closure of a section takes in one of its tracks.
func (r *Restriction) Closes(section *Section, track int) bool {
	return len(r.Direction.Each()) > 1 ||
		(track >= 1 && track <= len(section.Uses) && section.Uses[track-1] == r.Direction)
}

// Binds reports whether the restriction applies to a train that is at its place for a time.
func (r *Restriction) Binds(there plan.Window) bool {
	if r.Kind == SlowZone {
		return r.During.Contains(there.Start) && there.End >= r.KnownAt
	}
	return there.Start >= r.KnownAt && there.Start < r.During.End &&
		(there.End > r.During.Start || there.Start >= r.During.Start)
}

// Close closes the shortest way between two stations, or with a direction one of their tracks.
func (n *Network) Close(from, to string, direction plan.Direction, during plan.Window) ([]Restriction, error) {
	closures, err := n.between(from, to, Restriction{Kind: SectionClosed, Direction: direction, During: during})
	for _, closure := range closures {
		if section := &n.Sections[closure.Section]; section.Single && len(direction.Each()) == 1 {
			return nil, fmt.Errorf("%s is single track, which cannot be closed one way; leave out the direction",
				section.Name)
		}
	}
	return closures, err
}

// Slow limits the speed on the sections between two stations.
func (n *Network) Slow(
	from, to string, direction plan.Direction, during plan.Window, speedKmh float64,
) ([]Restriction, error) {
	if inRange := speedKmh >= 1 && speedKmh <= 1000; !inRange {
		return nil, fmt.Errorf("%v km/h is out of range; give a speed from 1 to 1000, or close the section", speedKmh)
	}
	return n.between(from, to, Restriction{Kind: SlowZone, Direction: direction, During: during, SpeedKmh: speedKmh})
}

// CloseTrack closes one track of a station.
func (n *Network) CloseTrack(station string, track int, during plan.Window) ([]Restriction, error) {
	index, err := n.Station(station)
	if err != nil {
		return nil, err
	}
	if tracks := len(n.Stations[index].Uses); track < 1 || track > tracks {
		return nil, fmt.Errorf("there is no such track; give one from 1 to %d", tracks)
	}
	return []Restriction{{Kind: TrackClosed, Station: index, Track: track, During: during}}, nil
}

func (n *Network) between(from, to string, each Restriction) (list []Restriction, err error) {
	one, oneErr := n.Station(from)
	other, otherErr := n.Station(to)
	switch err := cmp.Or(oneErr, otherErr); {
	case err != nil:
		return nil, err
	case one == other:
		return nil, fmt.Errorf("both ends are %s; name the stations at each end of the section", from)
	case !slices.Contains([]plan.Direction{"", plan.Out, plan.In, plan.Both}, each.Direction):
		return nil, fmt.Errorf("%q is not a direction; write out or in, or leave it out", each.Direction)
	}
	way, err := n.graph.Way(one, other, topology.NoEnd)
	if fault, ok := errors.AsType[*topology.WayError](err); ok && fault.Either != nil {
		return nil, fmt.Errorf(
			"two ways between them are equally short, by %s and by %s; "+
				"give a row for each part of the one that you mean",
			n.Stations[fault.Either[0]].ID, n.Stations[fault.Either[1]].ID)
	} else if ok {
		return nil, errors.New("no way joins them without reversing; give a row for each part")
	}
	for _, link := range way {
		each.Section = link.Section
		list = append(list, each)
	}
	return list, nil
}

// SectionLabel names a section by the names of its stations.
func (n *Network) SectionLabel(section int) string {
	return n.Stations[n.Sections[section].From].Label() + "-" + n.Stations[n.Sections[section].To].Label()
}

// Describe says a restriction in a few words.
func (n *Network) Describe(p words.Printer, r Restriction) string {
	if r.Kind == TrackClosed {
		return p.F("track %d of %s is closed", r.Track, n.Stations[r.Station].Label())
	}
	place := n.SectionLabel(r.Section)
	if len(r.Direction.Each()) == 1 {
		place = p.F("%s going %s", place, p.T(string(r.Direction)))
	}
	if r.Kind == SlowZone {
		return p.F("%s is limited to %v km/h", place, r.SpeedKmh)
	}
	return p.F("%s is closed", place)
}

// Works returns the plan's works that fall in some hours, on a clock that reads 0 as a day starts.
// Where the plan does not repeat they are on its own days alone.
func (n *Network) Works(origin plan.Day, hours plan.Window) (list []Restriction) {
	const day = 24 * 3600
	works := n.Plan.Works
	if n.Date != 0 {
		works = n.Whole.Works
	}
	for _, w := range works {
		var places []Restriction
		for days := (hours.Start - w.During.End) / day; w.During.Start+days*day < hours.End; days++ {
			during := plan.Window{Start: w.During.Start + days*day, End: w.During.End + days*day}
			if during.End <= hours.Start || !n.isWorked(w, origin, int(days)) {
				continue
			}
			if places == nil {
				places = n.placesOf(w)
			}
			for _, place := range places {
				place.During = during
				place.KnownAt = math.MinInt32
				place.Planned = true
				if w.Kind == plan.SlowZone {
					place.Kind = SlowZone
					place.SpeedKmh = w.SpeedKmh
				} else if place.Kind == SectionClosed && n.Sections[place.Section].Single {
					place.Direction = ""
				}
				list = append(list, place)
			}
		}
	}
	return list
}

// isWorked reports whether a row of the works holds so many days after the origin.
func (n *Network) isWorked(work plan.Work, origin plan.Day, days int) bool {
	on := origin + plan.Day(days)
	isOutside := (origin == 0 && days != 0) || (origin != 0 && (on < plan.Monday || on > plan.Sunday))
	switch {
	case n.Date != 0:
		return n.IsWorkedOn(work, n.Date+plan.Date(days))
	case len(work.Dates.Only) > 0: // it is no part of the usual week
		return false
	case isOutside && n.Settings.Repeats == plan.Once:
		return false
	}
	return origin == 0 || len(work.Days) == 0 || slices.Contains(work.Days, ((on-1)%7+7)%7+1)
}

// placesOf takes a row that validation has seen.
func (n *Network) placesOf(w plan.Work) (places []Restriction) {
	if w.Kind == plan.TrackClosed {
		places, _ = n.CloseTrack(w.Station, w.Track, w.During)
	} else {
		places, _ = n.between(w.Station, w.ToStation, Restriction{Kind: SectionClosed, Direction: w.Direction})
	}
	return places
}
