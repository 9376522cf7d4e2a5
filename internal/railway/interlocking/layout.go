// Package interlocking is one small engine that sets routes safely over any layout given as data,
// and the standard layout of a railway.
//
// Its invariants: an element belongs to at most one train; points do not move while their element
// is reserved or occupied; a signal shows proceed only while its whole route is reserved and its
// points are set; and a section's token is with one train, or with several that go one way. It has no clock.
package interlocking

import (
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// None stands for no element, signal, route, token or train.
const None = -1

// A Layout is a railway's fixed equipment. Its parts refer to each other by index.
type Layout struct {
	Elements []Element
	Signals  []Signal
	Routes   []Route
	Tokens   []string // the names of their sections
}

// An Element is a track circuit. One that holds points has a position too.
type Element struct {
	Name    string
	Station int // or the one before it, on the open line
	Drawn   Span
}

// A Span places a thing on a schematic strip: so many sections' widths from a station's centre, towards one of its
// ends.
// With no end it is not drawn.
type Span struct {
	Station  int
	End      topology.End
	Section  int // that it is on, or None
	From, To float64
	Row      int
}

// A SignalKind says which aspects a signal has.
type SignalKind int

// The kinds of signal.
const (
	Warner     SignalKind = iota // G if its home signal is clear for the straight, else Y
	Home                         // R, Y or G, with J for a loop
	Starter                      // R or G
	Block                        // R, Y or G
	FourAspect                   // R, Y, YY or G
	Cab                          // the end of a step of moving block, with no lamp
)

// A Signal guards routes. A warner has none, and tells of its Home.
type Signal struct {
	Name    string
	Kind    SignalKind
	Station int
	Home    int
	Drawn   Span // From is where it stands, and To the way that it faces
}

// A Route is a list of elements that is reserved whole or not at all.
type Route struct {
	Name    string
	Station int
	// Next is the signal at its end, or None.
	Signal, Next int
	Elements     []int // in running order
	// Guarded is the index of the first element beyond the signal.
	Guarded int
	// Overlap is held as well, until the train is in.
	Overlap   []int
	Points    []Setting
	Diverging bool
	Token     int
	// Follows, if set, lets it share the token with trains that have gone ahead in that direction.
	Follows plan.Direction
}

// A Setting is the position that a route needs of the points in an element. 0 is the straight.
type Setting struct {
	Element, Position int
	Name              string
}

// An Aspect is what a signal shows.
type Aspect string

// The aspects.
const (
	Red          Aspect = "R"
	Yellow       Aspect = "Y"
	DoubleYellow Aspect = "YY"
	Green        Aspect = "G"
	Junction     Aspect = "Y+J"
	CallOn       Aspect = "R+C" // pass at caution
)

// Proceed reports whether an aspect promises that the track beyond is clear.
func (a Aspect) Proceed() bool { return a != Red && a != CallOn }
