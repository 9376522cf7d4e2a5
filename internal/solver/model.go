// Package solver gives trains times and tracks so that their claims on sections and station
// tracks do not clash. It works in whole seconds, and knows no physics and no file.
//
// Three front ends share the model in this file:
//
//   - [Generate] fits as many trains as it can, by taking some out and finding paths again.
//   - [Vacancies] finds one such path.
//   - [Reschedule] keeps every train, and chooses their order by branch and bound.
//
// Every search counts steps, not seconds, and runs in a fixed number of lanes, so that its
// answer does not depend on the machine. docs/solver.md describes the method.
package solver

import "github.com/railtime/railtime/internal/blocking"

// never is later than any time, and small enough to add to itself in 32 bits.
const never = 1 << 29

// A Way is a direction of travel.
type Way int

// The ways. A track may also be open to both.
const (
	Out Way = iota
	In
	BothWays
)

// A Line is a row of stations. Section i joins stations i and i+1.
type Line struct {
	Stations []Station
	Sections []Section
}

// A Station is a set of tracks.
type Station struct {
	Tracks      []Way // what each is open to
	PlatformGap int
	ArrivalGap  int
}

// soleTrack returns the only track that is open to a direction, or -1 if there are several.
func (s *Station) soleTrack(way Way) int {
	sole := -1
	for track, use := range s.Tracks {
		if use != way && use != BothWays {
			continue
		}
		if sole >= 0 {
			return -1
		}
		sole = track
	}
	return sole
}

// A Section keeps the trains on it in order and apart.
type Section struct {
	Single, Absolute   bool
	Headway, Clearance int
	Signals            [2]*Signals // by Way; nil where Headway alone holds
}

// Signals holds a section's headways by the Kind of the two runs.
type Signals struct {
	Least   []int // each kind's running time, beyond which it is losing time
	Between [][]blocking.Headway
	Longest int // no entry of Between is greater
}

// A Service is a route and the ways of running it. Leg i runs from call i to call i+1.
type Service struct {
	Way    Way
	Weight int
	Calls  []Call
	Legs   []Leg
}

// A Call is a station on a route.
type Call struct {
	Station int
	Stop    bool
	CanHold bool
	Dwell   int
}

// A Leg holds a run for each pair of stands around it. Only holds at calls NearFrom to NearTo
// slow it. Index 0 is the service's own stop, and the last index the nearest call.
// A nearer stand never makes a run faster.
type Leg struct {
	NearFrom, NearTo int
	Runs             [][]Run
}

// A Run is one way over a leg.
type Run struct {
	Seconds int
	Kind    int // its row in the section's Signals
	Lead    int // the next station's track is claimed this long before the arrival
	Tail    int // the track behind is kept this long after the departure
}

func (l *Leg) run(from, to int) *Run {
	return &l.Runs[max(from-l.NearFrom+1, 0)][max(l.NearTo-to+1, 0)]
}

// runGiven returns the run of a leg, given where the train stands.
func (l *Leg) runGiven(leg int, stands func(call int) bool) *Run {
	from, to := leg, leg+1
	for from >= l.NearFrom && !stands(from) {
		from--
	}
	for to <= l.NearTo && !stands(to) {
		to++
	}
	return l.run(from, to)
}

func (s *Service) section(leg int) int { return min(s.Calls[leg].Station, s.Calls[leg+1].Station) }

// callAt returns the call at a station. It is outside the route if the service does not go there.
func (s *Service) callAt(station int) int {
	if s.Way == In {
		return s.Calls[0].Station - station
	}
	return station - s.Calls[0].Station
}

// span returns the first and last station of the route, in the order of the line.
func (s *Service) span() (low, high int) {
	first, last := s.Calls[0].Station, s.Calls[len(s.Calls)-1].Station
	return min(first, last), max(first, last)
}

// Unhindered is the path on an empty line that leaves at departure.
func (s *Service) Unhindered(departure int) Path {
	path := make(Path, len(s.Calls))
	arrive := departure - s.Calls[0].Dwell
	for i, call := range s.Calls {
		path[i] = Visit{Arrive: arrive, Depart: arrive + call.Dwell, Stands: call.Stop}
		if i < len(s.Legs) {
			arrive = path[i].Depart + s.Legs[i].Runs[0][0].Seconds
		}
	}
	return path
}

// A Visit is a train at a station.
type Visit struct {
	Arrive, Depart int
	Track          int // from 0; during a search, the pool of tracks
	Stands         bool
}

// A Path is a train's visit to each call of its service, or to the first few if it ends early.
type Path []Visit

func (p Path) departure() int { return p[0].Depart }
func (p Path) journey() int   { return p[len(p)-1].Arrive - p[0].Depart }

// Shifted returns a copy of the path, so many seconds later.
func (p Path) Shifted(seconds int) Path {
	shifted := make(Path, len(p))
	for i, visit := range p {
		shifted[i] = Visit{visit.Arrive + seconds, visit.Depart + seconds, visit.Track, visit.Stands}
	}
	return shifted
}

// A Trip is a train with its path.
type Trip struct {
	Service *Service
	Path    Path
}

func (t Trip) run(leg int) *Run {
	return t.Service.Legs[leg].runGiven(leg, func(call int) bool { return call >= len(t.Path) || t.Path[call].Stands })
}

func (t Trip) passage(leg int) passage {
	return passage{t.Path[leg].Depart, t.Path[leg+1].Arrive, int32(t.run(leg).Kind), int32(t.Service.Way)}
}

// stay is the time for which a train claims its track at a call.
func (t Trip) stay(line *Line, call int) interval {
	visit := t.Path[call]
	stay := interval{visit.Arrive, visit.Depart + line.Stations[t.Service.Calls[call].Station].PlatformGap}
	if call > 0 {
		stay.from -= t.run(call - 1).Lead
	}
	if call < len(t.Path)-1 {
		stay.until = visit.Depart + t.run(call).Tail
	}
	return stay
}

// An interval runs from one time up to, but not including, another.
type interval struct{ from, until int }

// A passage is a train on a section.
type passage struct {
	enter, leave int
	kind, way    int32
}

// A spacing is what a follower owes a leader on a section. Each gap is -never where it does not apply.
type spacing struct {
	enter int // from the leader's entry to the follower's
	leave int // from the leader's exit to the follower's
	clear int // from the leader's exit to the follower's entry
}

// spacing is the one statement of the section rules. Opposing trains meet only on single track.
func (s *Section) spacing(leader, follower passage) spacing {
	if leader.way != follower.way {
		return spacing{-never, -never, s.Clearance}
	}
	gaps := spacing{s.Headway, s.Headway, -never}
	if s.Absolute {
		gaps.clear = s.Clearance
	}
	if signals := s.Signals[leader.way]; signals != nil {
		lost := leader.leave - leader.enter - signals.Least[leader.kind]
		enter, leave := signals.Between[leader.kind][follower.kind].Behind(lost)
		gaps.enter, gaps.leave = max(gaps.enter, enter), max(gaps.leave, leave)
	}
	return gaps
}

func (s *Section) follows(leader, follower passage) bool {
	gaps := s.spacing(leader, follower)
	return follower.enter >= max(leader.enter+gaps.enter, leader.leave+gaps.clear) && follower.leave >= leader.leave+gaps.leave
}

// reach bounds how long after its exit a passage that takes this long can hold up an entry.
func (s *Section) reach(seconds int) int {
	reach := max(s.Headway, s.Clearance)
	for _, signals := range s.Signals {
		if signals != nil {
			reach = max(reach, signals.Longest+seconds)
		}
	}
	return reach
}

// lane numbers the tracks between stations: one for single track, and one each way for double.
func (l *Line) lane(section int, way Way) int {
	if l.Sections[section].Single {
		return 2 * section
	}
	return 2*section + int(way)
}

// signalled reports whether a service runs under signals anywhere.
func (l *Line) signalled(s *Service) bool {
	for leg := range s.Legs {
		if l.Sections[s.section(leg)].Signals[s.Way] != nil {
			return true
		}
	}
	return false
}
