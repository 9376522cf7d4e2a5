package timetable

import (
	"cmp"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/dispatching"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Change is one line of a dispatcher's report.
type Change struct {
	Kind  ChangeKind `json:"kind"`
	Train string     `json:"train"`
	Day   plan.Day   `json:"day,omitempty"`
	Time  plan.Time  `json:"time"`
	// Place is a station, or a section written as its two stations with a hyphen.
	Place string `json:"place"`
	// Other is the train that it waits for, meets or overtakes.
	Other    string   `json:"other,omitempty"`
	OtherDay plan.Day `json:"other_day,omitempty"`
	Seconds  int      `json:"seconds,omitempty"`
	// Was and Is are the old and new place of a meet or overtake, or the old and new track or vehicle.
	Was string `json:"was,omitempty"`
	Is  string `json:"is,omitempty"`
	// Cause and At say why a train is late, and where that struck. Other is the train to blame, if any.
	Cause Cause  `json:"cause,omitempty"`
	At    string `json:"at,omitempty"`
	// Count is the number of trains in a queue.
	Count int `json:"count,omitempty"`
	// DayOffset and OtherDayOffset are those of the two trains. Time is of the first train's own day.
	DayOffset      int `json:"day_offset,omitempty"`
	OtherDayOffset int `json:"other_day_offset,omitempty"`
	// Visit is which of the train's visits to Place it is, from 1, if it makes several.
	Visit int `json:"visit,omitempty"`
	// Status is set for an order.
	Status OrderStatus `json:"status,omitempty"`

	// OnDoubleTrack marks a meet at which neither train needs a loop.
	OnDoubleTrack bool `json:"on_double_track,omitempty"`
}

// An OrderStatus sets an order against those of the result that was rescheduled.
type OrderStatus string

// The statuses. In a changed meet, overtake, track or vehicle, Was is what had been ordered, and not what was planned.
const (
	OrderNew       OrderStatus = "new"
	OrderChanged   OrderStatus = "changed"
	OrderWithdrawn OrderStatus = "withdrawn"
	OrderStands    OrderStatus = "stands"
)

func changeOf(c dispatching.Change) Change {
	return Change{
		Kind: ChangeKind(c.Kind), Train: c.Train.Number, Day: c.Train.Day, DayOffset: c.Train.DayOffset,
		Other: c.Other.Number, OtherDay: c.Other.Day, OtherDayOffset: c.Other.DayOffset,
		Time: c.Time, Place: c.Place, Visit: c.Visit, Seconds: c.Seconds,
		Was: c.Was, Is: c.Is, Cause: Cause(c.Cause), At: c.At, Status: OrderStatus(c.Status),
		OnDoubleTrack: c.IsOnDoubleTrack,
	}
}

// ChangeKind says what a [Change] is about.
type ChangeKind string

// The kinds of change.
const (
	ChangeDelay      ChangeKind = "delay"    // the disruption itself
	ChangeWait       ChangeKind = "wait"     // standing at Place, for Other or else for a closure
	ChangeSlow       ChangeKind = "slow"     // likewise, but losing the time on the way to Place
	ChangeMeet       ChangeKind = "meet"     // where two opposing trains now cross
	ChangeOvertake   ChangeKind = "overtake" // where Train now passes Other
	ChangeTrack      ChangeKind = "track"
	ChangeCancel     ChangeKind = "cancel"     // beyond Place, or wholly if that is its origin
	ChangeLate       ChangeKind = "late"       // at its terminus
	ChangeWrongLine  ChangeKind = "wrong-line" // on track Is, from Place to At
	ChangeSwap       ChangeKind = "swap"       // it takes vehicle Is, which Other brings if it is not in a siding
	ChangeTurn       ChangeKind = "turn"       // it ends at Place, and goes back as Other
	ChangeStart      ChangeKind = "start"      // at Place, with the calls before that cancelled
	ChangeConnection ChangeKind = "connection" // it is held for passengers of Other
	// Count trains, from Train to Other, wait up to Seconds. Only among orders.
	ChangeQueue ChangeKind = "queue"
)

// A Cause is what made a train late.
type Cause string

// The causes.
const (
	CauseDelay      Cause = "delay" // its own
	CauseClosure    Cause = "closure"
	CauseSlow       Cause = "slow"
	CauseVehicle    Cause = "vehicle"
	CauseTrain      Cause = "train"
	CauseConnection Cause = "connection"
	CauseEarlier    Cause = "earlier" // it was late already
)

// String says the change in a dispatcher's words, without its time.
func (c Change) String() string { return c.In(language.English) }

// In is [Change.String] in English or Thai.
func (c Change) In(tag language.Tag) string {
	p := words.In(tag)
	c.Train = p.Train(c.Train, c.Day, c.DayOffset)
	c.Place = p.OnVisit(c.Visit, c.Place)
	if c.Other != "" {
		c.Other = p.Train(c.Other, c.OtherDay, c.OtherDayOffset)
	}
	cause := cmp.Or(c.Other, p.T("the line to reopen"))
	instead := ""
	if c.Was != "" && c.Was != c.Is {
		instead = p.F(" instead of %s", c.Was)
	}
	if c.Status == OrderWithdrawn {
		return c.withdrawal(p)
	}
	switch c.Kind {
	case ChangeDelay:
		return p.F("%s is delayed %s at %s", c.Train, p.Span(c.Seconds), c.Place)
	case ChangeWait:
		return p.F("%s waits %s at %s for %s", c.Train, p.Span(c.Seconds), c.Place, cause)
	case ChangeSlow:
		return p.F("%s loses %s on the way to %s, waiting for %s", c.Train, p.Span(c.Seconds), c.Place, cause)
	case ChangeMeet:
		if c.OnDoubleTrack {
			return p.F("%s meets %s at %s%s, on double track", c.Train, c.Other, c.Is, instead)
		}
		return p.F("%s meets %s at %s%s", c.Train, c.Other, c.Is, instead)
	case ChangeOvertake:
		return p.F("%s overtakes %s at %s%s", c.Train, c.Other, c.Is, instead)
	case ChangeTrack:
		return p.F("%s takes track %s%s at %s", c.Train, c.Is, instead, c.Place)
	case ChangeCancel:
		return p.F("%s is cancelled from %s", c.Train, c.Place)
	case ChangeWrongLine:
		return p.F("%s takes the wrong line, track %s, from %s to %s", c.Train, c.Is, c.Place, c.At)
	case ChangeSwap:
		return p.F("%s takes vehicle %s%s at %s, from %s", c.Train, c.Is, instead, c.Place,
			cmp.Or(c.Other, p.T("the sidings")))
	case ChangeTurn:
		return p.F("%s ends at %s, and turns back as %s", c.Train, c.Place, c.Other)
	case ChangeStart:
		return p.F("%s starts at %s", c.Train, c.Place)
	case ChangeConnection:
		return p.F("%s is held %s at %s for its connection with %s", c.Train, p.Span(c.Seconds), c.Place, c.Other)
	case ChangeQueue:
		return p.F("%d trains, from %s to %s, queue at or before %s for up to %s", c.Count, c.Train, c.Other,
			c.Place, p.Span(c.Seconds))
	default:
		return p.F("%s reaches %s %s late", c.Train, c.Place, p.Span(c.Seconds))
	}
}

// withdrawal says what no longer holds. Its trains and its place have their full names already.
func (c Change) withdrawal(p words.Printer) string {
	switch c.Kind {
	case ChangeMeet:
		return p.F("%s no longer meets %s at %s", c.Train, c.Other, c.Is)
	case ChangeOvertake:
		return p.F("%s no longer overtakes %s at %s", c.Train, c.Other, c.Is)
	case ChangeTrack:
		return p.F("%s no longer takes track %s at %s", c.Train, c.Is, c.Place)
	case ChangeWrongLine:
		return p.F("%s no longer takes the wrong line from %s to %s", c.Train, c.Place, c.At)
	case ChangeSwap:
		return p.F("%s keeps vehicle %s at %s", c.Train, c.Was, c.Place)
	case ChangeSlow:
		return p.F("%s no longer loses time on the way to %s", c.Train, c.Place)
	default:
		return p.F("%s no longer waits at %s", c.Train, c.Place)
	}
}

// Why says the cause of a late train in a few words.
func (c Change) Why() string { return c.WhyIn(language.English) }

// WhyIn is [Change.Why] in English or Thai.
func (c Change) WhyIn(tag language.Tag) string {
	p := words.In(tag)
	other := p.Train(c.Other, c.OtherDay, c.OtherDayOffset)
	switch c.Cause {
	case CauseDelay:
		return p.F("its own delay at %s", c.At)
	case CauseClosure:
		return p.F("the closure of %s", c.At)
	case CauseSlow:
		return p.F("the slow zone on %s", c.At)
	case CauseVehicle:
		return p.F("its vehicle, late in as %s", other)
	case CauseTrain:
		return p.F("waiting for %s at %s", other, c.At)
	case CauseConnection:
		return p.F("its connection with %s at %s", other, c.At)
	case CauseEarlier:
		return p.T("late running before now")
	}
	return ""
}
