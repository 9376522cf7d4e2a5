package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
)

// A Line is stations in a row, each joined to the next by a section. If it ends at its first
// station it is a circle. A station on two lines is a junction.
type Line struct {
	ID     string
	Points []Point // with Km rising or falling steadily
}

// A Point is a station on a line. A station has two ends: the line comes in at the first and goes
// on from the second, unless it is Turned. A train that leaves by the end at which it came reverses.
type Point struct {
	Station string
	Km      float64
	Turned  bool
}

// A Waypoint is a station on a pattern's route, in the order of direction [Out]. From one to the
// next a train takes the shortest way that needs no reversal.
type Waypoint struct {
	Station string
	Pass    bool // it only forces the way
}

// A Track limits one of a station's tracks.
type Track struct {
	Station    string
	Number     int
	LengthM    float64 // no longer train stands there; 0 means no limit
	NoPlatform bool    // so only freight stops there
}

// A Separation keeps one train's Second move at a station at least GapS after another's First.
// It replaces the junction gap for those two moves in that order, so 0 is a flyover.
type Separation struct {
	Station       string
	First, Second Move
	GapS          int
}

// A Move is a train coming into a station from a neighbour, or leaving for one.
type Move struct {
	Neighbour string
	Leaves    bool
}

// String is "from" or "to", and the neighbour.
func (m Move) String() string {
	if m.Leaves {
		return "to " + m.Neighbour
	}
	return "from " + m.Neighbour
}

func parseMove(text string) (Move, error) {
	words := strings.Fields(text)
	if len(words) > 1 {
		neighbour := strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(text), words[0]))
		switch table.Key(words[0]) {
		case "from", "จาก":
			return Move{neighbour, false}, nil
		case "to", "ไป":
			return Move{neighbour, true}, nil
		}
	}
	return Move{}, fmt.Errorf("%q is not a move; write from or to, and a neighbouring station", text)
}

// format is the oldest that holds the plan.
func (p *Plan) format() int {
	settings := p.Settings.orDefault()
	switch {
	case p.needsThirdFormat():
		return newestFormat
	case p.needsSecondFormat():
		return max(secondFormat, settings.format())
	}
	return settings.format()
}

// needsThirdFormat reports whether a table other than the settings uses what the second format lacks.
func (p *Plan) needsThirdFormat() bool {
	isNewCall := func(call BookedCall) bool { return call.Visit != 0 || call.Track != 0 }
	hasNewCall := func(train BookedTrain) bool { return slices.ContainsFunc(train.Calls, isNewCall) }
	isNewConnection := func(c Connection) bool { return c.FromVisit != 0 || c.ToVisit != 0 || c.Weight != 0 }
	return slices.ContainsFunc(p.Booked, hasNewCall) || slices.ContainsFunc(p.Connections, isNewConnection) ||
		slices.ContainsFunc(p.Patterns, Pattern.needsThirdFormat) || p.hasTrackwork() || p.keepsFeed() || p.Dated()
}

func (p Pattern) needsThirdFormat() bool { return p.Name != "" || p.FirstNumber != 0 }

// needsSecondFormat reports whether a table other than the settings uses what the first format lacks.
func (p *Plan) needsSecondFormat() bool {
	return p.plansService() || len(p.Lines)+len(p.Tracks)+len(p.Separations) > 0 || len(p.Stations) > firstFormatStations || len(p.Patterns) > firstFormatPatterns ||
		slices.ContainsFunc(p.Stations, func(s Station) bool { return s.JunctionGapS != nil || s.Sidings != nil || s.TurnaroundS != nil }) ||
		slices.ContainsFunc(p.Sections, func(s Section) bool { return s.Tracks > 2 || s.Reversible }) ||
		slices.ContainsFunc(p.Trains, func(t TrainType) bool { return t.Class == Freight || t.Vehicles != nil }) ||
		slices.ContainsFunc(p.Patterns, func(p Pattern) bool { return len(p.Route) > 0 })
}
