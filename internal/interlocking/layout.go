// Package interlocking is one small engine that sets routes safely over any layout given as data,
// and the standard layout of a line.
//
// Its invariants: an element belongs to at most one train; points do not move while their element
// is reserved or occupied; a signal shows proceed only while its whole route is reserved and its
// points are set; and a section's token is with at most one train. It has no clock.
package interlocking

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

// A Span places a thing on a schematic strip, on which station i is centred at x = i.
type Span struct {
	From, To float64
	Row      int
}

// A SignalKind says which aspects a signal has.
type SignalKind int

// The kinds of signal.
const (
	Warner  SignalKind = iota // G if its home signal is clear for the straight, else Y
	Home                      // R, Y or G, with J for a loop
	Starter                   // R or G
	Block                     // R, Y or G
)

// A Signal guards routes. Next is the signal that it tells of, or None.
type Signal struct {
	Name    string
	Kind    SignalKind
	Station int
	Next    int
	Drawn   Span // From is where it stands, and To the way that it faces
}

// A Route is a list of elements that is reserved whole or not at all.
type Route struct {
	Name     string
	Station  int
	Signal   int
	Elements []int // in running order
	// Guarded is the index of the first element beyond the signal.
	Guarded int
	// Overlap is held as well, until the train is in.
	Overlap   []int
	Points    []Setting
	Diverging bool
	Token     int
}

// A Setting is the position that a route needs of the points in an element. 0 is the straight.
type Setting struct{ Element, Position int }

// An Aspect is what a signal shows.
type Aspect string

// The aspects.
const (
	Red      Aspect = "R"
	Yellow   Aspect = "Y"
	Green    Aspect = "G"
	Junction Aspect = "Y+J"
	CallOn   Aspect = "R+C" // pass at caution
)

// Proceed reports whether an aspect promises that the track beyond is clear.
func (a Aspect) Proceed() bool { return a == Yellow || a == Green || a == Junction }
