package timetable

import (
	"context"
	"io"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/planning"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/reading"
	"github.com/railtime/railtime/plan"
)

// Revised is the result of [Revise].
type Revised struct {
	Generated
	Amendments
	// FreshKeeps is the number of trains that [Generate] keeps for the same plan, if that is more.
	FreshKeeps int `json:"fresh_keeps,omitempty"`
}

// Revise makes the timetable for a changed plan that is nearest to an old one. The old one may break the plan
// in any way, and its own Plan is not used. If it was rescheduled, its planned times count.
//
// Revise keeps every booked train, and then the old trains that the plan still asks for. Next it adds what it can,
// and then it changes as few trains as it can. Each train keeps its number.
// An unchanged plan gives the old trains back.
// The errors are those of [Generate].
func Revise(ctx context.Context, p *plan.Plan, old *Timetable, options Options) (*Revised, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	if err := checkTimeLimit(options.TimeLimit); err != nil {
		return nil, err
	}
	if old == nil {
		return nil, railway.InputError("there is no timetable to revise; generate one, or load one")
	}
	found, err := planning.Revise(guard.Context(ctx), rail, old.source(), options.forPlanning())
	if err != nil {
		return nil, publicError(err)
	}
	made, err := generatedOf(found.Generated, options)
	if err != nil {
		return nil, err
	}
	return &Revised{Generated: *made, Amendments: amendmentsOf(found.Difference), FreshKeeps: found.FreshKeeps}, nil
}

// LoadOld reads the timetable at path, as [ReadOld] does.
func LoadOld(p *plan.Plan, path string) (old *Timetable, warnings []string, err error) {
	data, err := reading.File(path)
	if err != nil {
		return nil, nil, err
	}
	return readOld(p, path, data)
}

// ReadOld is [Read] for a timetable that was made for an earlier plan. A train that no longer fits is taken as it is
// written. So the result is for [Revise] and [Diff], and may fail [Timetable.Validate].
func ReadOld(p *plan.Plan, r io.Reader) (old *Timetable, warnings []string, err error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, nil, railway.InputError("%v", err)
	}
	return readOld(p, "timetable", data)
}

func readOld(p *plan.Plan, name string, data []byte) (*Timetable, []string, error) {
	source, warnings, err := reading.Earlier(p, name, data)
	if err != nil {
		return nil, nil, err
	}
	return timetableOf(source), warnings, nil
}

// A Reason is why a revision added, removed or changed a train.
type Reason struct {
	Kind ReasonKind `json:"kind"`
	// Rule is what the old path would now break, or what keeps the train out. From and To are as in a [Conflict].
	Rule Rule   `json:"rule,omitempty"`
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// Train is the one that the old path would run into.
	Train string `json:"train,omitempty"`
}

// ReasonKind is the kind of a [Reason].
type ReasonKind string

// The kinds of reason. [Reason.String] says what each means.
const (
	ReasonAsked       ReasonKind = "asked"
	ReasonNotAsked    ReasonKind = "not-asked"
	ReasonNoRoom      ReasonKind = "no-room"
	ReasonStops       ReasonKind = "stops"
	ReasonRule        ReasonKind = "rule"
	ReasonBooked      ReasonKind = "booked"
	ReasonWindow      ReasonKind = "window"
	ReasonPace        ReasonKind = "pace"
	ReasonSpacing     ReasonKind = "spacing"
	ReasonVehicles    ReasonKind = "vehicles"
	ReasonConnections ReasonKind = "connections"
	ReasonRoom        ReasonKind = "room"
)

// String says the reason in a few words.
func (c Reason) String() string { return c.In(language.English) }

// In is [Reason.String] in English or Thai.
func (c Reason) In(tag language.Tag) string {
	p := words.In(tag)
	switch c.Kind {
	case ReasonAsked:
		return p.T("the plan asks for it")
	case ReasonNotAsked:
		return p.T("the plan no longer asks for it")
	case ReasonNoRoom:
		return p.F("there is no room for it (%s)", Cut{Rule: c.Rule, Place: c.From}.ReasonIn(tag))
	case ReasonStops:
		return p.T("its stops have changed")
	case ReasonRule:
		return c.describeRule(p)
	case ReasonBooked:
		return p.T("it keeps its booked times")
	case ReasonWindow:
		return p.T("its window has changed")
	case ReasonPace:
		return p.T("its old times no longer suit the running times, the rounding or max_extra_s")
	case ReasonSpacing:
		return p.T("it keeps the intervals regular")
	case ReasonVehicles:
		return p.T("the vehicles need it so")
	case ReasonConnections:
		return p.T("more connections are made")
	case ReasonRoom:
		return p.T("it makes room for other trains")
	}
	return ""
}

func (c Reason) describeRule(p words.Printer) string {
	place := c.From
	if c.To != "" {
		place += "-" + c.To
	}
	switch {
	case c.Train != "":
		return p.F("it makes way for %s at %s", c.Train, place)
	case c.Rule == RuleDwell:
		return p.F("it needs a longer stop at %s", place)
	case c.Rule == RuleRun:
		return p.F("it needs more time over %s", place)
	case c.Rule == RuleClosure:
		return p.F("works close %s", place)
	case c.Rule == RuleSlow:
		return p.F("works slow it over %s", place)
	}
	return p.F("it would break the rule %s at %s", p.T(string(c.Rule)), place)
}
