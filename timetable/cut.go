package timetable

import (
	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Cut is a request that kept fewer trains than it asked for.
type Cut struct {
	Request
	// Rule and Place are what one more train would most often run into.
	// Place is a station, or a section written as its two stations with a hyphen.
	Rule  Rule   `json:"rule"`
	Place string `json:"place"`
	// Remedy is a change under which the search has fitted one more train and lost none, if it found any.
	Remedy Remedy `json:"remedy,omitzero"`
	// Against is the pattern whose trains are most often in the way there, or the number of a booked train.
	Against string `json:"against,omitempty"`
}

// Reason says what binds, and what would help.
func (c Cut) Reason() string { return c.ReasonIn(language.English) }

// ReasonIn is [Cut.Reason] in English or Thai.
func (c Cut) ReasonIn(tag language.Tag) string {
	p := words.In(tag)
	obstacle := c.obstacle(p)
	if c.Against != "" && c.Against != c.Pattern {
		obstacle = p.F("%s, against %s", obstacle, c.Against)
	}
	if c.Remedy == (Remedy{}) {
		return obstacle
	}
	return p.F("%s; %s would let one more in", obstacle, c.Remedy.In(tag))
}

func (c Cut) obstacle(p words.Printer) string {
	switch c.Rule {
	case RuleFleet:
		return p.F("no vehicle at %s", c.Place)
	case RuleSidings:
		if c.Remedy.Setting == "empty_runs" {
			return p.F("no siding at %s, and no track to hold another vehicle between trains or overnight", c.Place)
		}
		return p.F("no siding at %s", c.Place)
	case RuleSpacing:
		return p.F("spacing from %s: one more would fit, but not at even intervals", c.Place)
	case RuleTrack, RuleArrivalGap, RuleJunction, RuleSeparation:
		return p.F("%s at %s", p.T(string(c.Rule)), c.Place)
	default:
		return p.F("%s on %s", p.T(string(c.Rule)), c.Place)
	}
}

// String says the cut in one line.
func (c Cut) String() string { return c.In(language.English) }

// In is [Cut.String] in English or Thai.
func (c Cut) In(tag language.Tag) string {
	p := words.In(tag)
	return p.F("%s %s %s: kept %d of %d (%s)", p.OnDay(c.Day, c.Window.String()), c.Pattern,
		p.T(string(c.Direction)), c.Kept, c.Asked, c.ReasonIn(tag))
}

// A Remedy is one change to a plan: a Setting and its Value, or one more of something.
type Remedy struct {
	Setting string `json:"setting,omitempty"`
	Value   string `json:"value,omitempty"`
	// TrackAt is the station that needs one more track, for trains going Direction.
	TrackAt   string         `json:"track_at,omitempty"`
	Direction plan.Direction `json:"direction,omitempty"`
	SidingAt  string         `json:"siding_at,omitempty"`
	VehicleOf string         `json:"vehicle_of,omitempty"` // a train type
	// DoubleFrom and DoubleTo are the stations of a single-track section that is to get a second track.
	DoubleFrom string `json:"double_from,omitempty"`
	DoubleTo   string `json:"double_to,omitempty"`
}

// String names the change.
func (r Remedy) String() string { return r.In(language.English) }

// In is [Remedy.String] in English or Thai.
func (r Remedy) In(tag language.Tag) string {
	p := words.In(tag)
	switch {
	case r.TrackAt != "" && r.Direction != plan.Both:
		return p.F("one more %s track at %s", p.T(string(r.Direction)+"bound"), r.TrackAt)
	case r.TrackAt != "":
		return p.F("one more loop at %s", r.TrackAt)
	case r.DoubleFrom != "":
		return p.F("a second track from %s to %s", r.DoubleFrom, r.DoubleTo)
	case r.SidingAt != "":
		return p.F("one more siding at %s", r.SidingAt)
	case r.VehicleOf != "":
		return p.F("one more vehicle of %s", r.VehicleOf)
	}
	return r.Setting + " = " + r.Value
}
