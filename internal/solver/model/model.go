// Package model is what the searches share: trains as chains of events, and their claims on resources.
// It works in whole seconds, and knows no order of stations, no physics and no file.
//
// A train makes three kinds of claim:
//
//   - a [Passage] on a [Lane], one track of a section, where trains keep their order and a [Spacing];
//   - a stay in a [Pool], station tracks that serve every train alike, where trains are only counted;
//   - a [Move] into or out of a station, which keeps a gap from certain other moves.
//
// docs/reference/solver.md describes the methods.
package model

// Never is later than any time, and small enough to add to itself in 32 bits.
const Never = 1 << 29

// A Way is one of the two directions along a lane.
type Way int

// The ways.
const (
	Out Way = iota
	In
)

// A Network is the resources that trains claim.
type Network struct {
	Stations []Station
	Lanes    []Lane
}

// A Station is a set of tracks, and the gaps between moves there.
type Station struct {
	// Kinds is the same for tracks that serve every train alike. A search tries the lower kinds first.
	Kinds       []int
	PlatformGap int
	// Gaps holds the least time from one train's move to another's. If a pair has a gap one way
	// round, it has at least a second the other way. LongestGap is the greatest of them.
	Gaps       [][]int
	LongestGap int
}

// A Move is a way into or out of a station: a row of its Gaps.
type Move int

// NoMove stands for a move that keeps no gap from any other.
const NoMove Move = -1

// A LaneID is an index into the network's Lanes.
type LaneID int

// NoLane is the lane out of a train's last call.
const NoLane LaneID = -1

// A Lane keeps the trains on it in order and apart.
type Lane struct {
	Section int // the caller's name for where it is
	// Group is the first of the lanes that trains choose among together with this one.
	Group              LaneID
	BothWays, Absolute bool
	Headway, Clearance int
	Signals            [2]*Signals // by Way; nil where Headway alone holds
}

// Signals holds a lane's headways by the Kind of the two runs.
type Signals struct {
	Least   []int // each kind's running time, beyond which it is losing time
	Between [][]Headway
	Longest int // no entry of Between is greater
}

// A Headway is the gaps into and out of a lane. Both grow by a share of any time that the leader loses on it.
type Headway struct{ Enter, Leave, LostPermille int }

// An Interval runs from one time up to, but not including, another.
type Interval struct{ From, Until int }

// Overlaps reports whether two intervals share a second.
func (i Interval) Overlaps(other Interval) bool { return i.From < other.Until && other.From < i.Until }

// Shifted returns the interval so many seconds later.
func (i Interval) Shifted(seconds int) Interval { return Interval{i.From + seconds, i.Until + seconds} }

// A Passage is a train on a lane.
type Passage struct {
	Enter, Leave int
	Kind, Way    int32
}

// A Spacing is what a follower owes a leader on a lane. Each gap is -Never where it does not apply.
type Spacing struct {
	Enter int // from the leader's entry to the follower's
	Leave int // from the leader's exit to the follower's
	Clear int // from the leader's exit to the follower's entry
}

// Spacing is the one statement of the section rules, but for the checker's.
func (l *Lane) Spacing(leader, follower Passage) Spacing {
	if leader.Way != follower.Way {
		return Spacing{-Never, -Never, l.Clearance}
	}
	gaps := Spacing{l.Headway, l.Headway, -Never}
	if l.Absolute {
		gaps.Clear = l.Clearance
	}
	if signals := l.Signals[leader.Way]; signals != nil {
		lost := leader.Leave - leader.Enter - signals.Least[leader.Kind]
		headway := signals.Between[leader.Kind][follower.Kind]
		more := (max(lost, 0)*headway.LostPermille + 999) / 1000
		gaps.Enter = max(gaps.Enter, headway.Enter+more)
		gaps.Leave = max(gaps.Leave, headway.Leave+more)
	}
	return gaps
}

// Follows reports whether a follower keeps its spacing.
func (l *Lane) Follows(leader, follower Passage) bool {
	gaps := l.Spacing(leader, follower)
	return follower.Enter >= max(leader.Enter+gaps.Enter, leader.Leave+gaps.Clear) &&
		follower.Leave >= leader.Leave+gaps.Leave
}

// EntryGap is the least time between the entries of two passages that keep their running times.
func (l *Lane) EntryGap(leader, follower Passage) int {
	gaps := l.Spacing(leader, follower)
	ahead := leader.Leave - leader.Enter
	return max(gaps.Enter, ahead+gaps.Clear, ahead+gaps.Leave-(follower.Leave-follower.Enter))
}

// Reach bounds how long after its exit a passage that takes this long can hold up an entry.
func (l *Lane) Reach(seconds int) int {
	reach := max(l.Headway, l.Clearance)
	for _, signals := range l.Signals {
		if signals != nil {
			reach = max(reach, signals.Longest+seconds)
		}
	}
	return reach
}
