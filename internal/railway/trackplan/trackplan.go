// Package trackplan joins the elements and signals of a plan into track, and derives the routes over it.
//
// It knows nothing of sections, trains or time. Elements and signals are sorted by their ids, so the order
// of a table's rows changes nothing.
package trackplan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/railtime/railtime/plan"
)

// None stands for no element or signal.
const None = -1

// An End is one of an element's ends.
type End int

// The ends. On points A is the toe, B the straight leg and C the branch.
const (
	A End = iota
	B
	C
	D
)

// A Kind says how the ends of an element are joined.
type Kind int

// The kinds of element.
const (
	Plain Kind = iota
	Points
	Crossing
)

// A Port is one end of one element.
type Port struct {
	Element int
	End     End
}

// An Element is a track circuit.
type Element struct {
	plan.Element
	Kind Kind
	// These are by end, and hold None where there is nothing.
	Neighbours, MainSignals, Warners [4]int
}

// Ends lists those that the element has.
func (e *Element) Ends() []End {
	return [...][]End{Plain: {A, B}, Points: {A, B, C}, Crossing: {A, B, C, D}}[e.Kind]
}

// Exits lists the ends by which a train may leave, with the straight first. It never turns from one leg into the other.
func (e *Element) Exits(entered End) []End {
	switch {
	case e.Kind == Points && entered == A:
		return []End{B, C}
	case e.Kind == Points || entered == B:
		return []End{A}
	case entered == A:
		return []End{B}
	case entered == C:
		return []End{D}
	}
	return []End{C}
}

// IsPlatform reports whether the element is a track of one of the plan's stations.
func (e *Element) IsPlatform() bool { return e.Track != 0 }

// A Signal stands at a port, and governs the trains that leave by it.
type Signal struct {
	ID       string
	At       Port
	IsWarner bool
	// Home is the main signal that a warner tells of, or None. Warner is the reverse.
	Home, Warner int
	// Routes are those that start at it. Of two that join the same ends, the one with fewer branches comes first.
	Routes []int
}

// A Track is a whole layout.
type Track struct {
	Elements []Element
	Signals  []Signal
	Routes   []Route
	// Loops holds the signals from which some way comes back onto itself before any signal. That way is no route.
	Loops []int

	overlapM float64
	index    map[string]int
}

// New lays out the tables of a valid plan.
func New(p *plan.Plan) (*Track, error) {
	t := &Track{index: map[string]int{}}
	if settings := cmp.Or(p.Settings, plan.DefaultSettings()); !settings.ModelRailway {
		t.overlapM = settings.OverlapM
	}
	t.addElements(p.Elements)
	t.addSignals(p.Signals)
	t.pairWarners()
	return t, t.addRoutes()
}

func (t *Track) addElements(rows []plan.Element) {
	rows = slices.SortedFunc(slices.Values(rows), func(a, b plan.Element) int { return compareIDs(a.ID, b.ID) })
	for i, row := range rows {
		t.index[row.ID] = i
	}
	nothing := [4]int{None, None, None, None}
	for _, row := range rows {
		element := Element{Element: row, MainSignals: nothing, Warners: nothing}
		for end, id := range []string{row.A, row.B, row.C, row.D} {
			element.Neighbours[end] = t.ElementNamed(id)
		}
		if row.D != "" {
			element.Kind = Crossing
		} else if row.C != "" {
			element.Kind = Points
		}
		t.Elements = append(t.Elements, element)
	}
}

func (t *Track) addSignals(rows []plan.Signal) {
	rows = slices.SortedFunc(slices.Values(rows), func(a, b plan.Signal) int { return compareIDs(a.ID, b.ID) })
	for i, row := range rows {
		at := t.PortTowards(t.index[row.Element], t.index[row.Towards])
		signal := Signal{ID: row.ID, At: at, IsWarner: row.Kind == plan.Warner, Home: None, Warner: None}
		if signal.IsWarner {
			t.Elements[at.Element].Warners[at.End] = i
		} else {
			t.Elements[at.Element].MainSignals[at.End] = i
		}
		t.Signals = append(t.Signals, signal)
	}
}

// pairWarners gives each warner the first main signal along the straight.
func (t *Track) pairWarners() {
	for w := range t.Signals {
		if !t.Signals[w].IsWarner {
			continue
		}
		port := t.Signals[w].At
		for range t.Elements {
			entry, goesOn := t.Beyond(port)
			if !goesOn {
				break
			}
			port = Port{entry.Element, t.Elements[entry.Element].Exits(entry.End)[0]}
			if home := t.MainSignalAt(port); home != None {
				t.Signals[w].Home = home
				t.Signals[home].Warner = w
				break
			}
		}
	}
}

// ElementNamed returns the element with an id, or None.
func (t *Track) ElementNamed(id string) int {
	if element, isKnown := t.index[id]; isKnown {
		return element
	}
	return None
}

// PortTowards returns the end of an element at which a neighbour is.
func (t *Track) PortTowards(element, neighbour int) Port {
	return Port{element, End(slices.Index(t.Elements[element].Neighbours[:], neighbour))}
}

// Beyond returns the port that is joined to another, unless that is a buffer or the edge.
func (t *Track) Beyond(port Port) (joined Port, goesOn bool) {
	neighbour := t.Elements[port.Element].Neighbours[port.End]
	if neighbour == None {
		return Port{}, false
	}
	return t.PortTowards(neighbour, port.Element), true
}

// MainSignalAt returns the main signal that governs the trains leaving by a port, or None.
func (t *Track) MainSignalAt(port Port) int { return t.Elements[port.Element].MainSignals[port.End] }

// LengthM is that of some steps.
func (t *Track) LengthM(steps []Step) (metres float64) {
	for _, step := range steps {
		metres += t.Elements[step.Element].LengthM
	}
	return metres
}

// compareIDs puts S9 before S10, as people do.
func compareIDs(a, b string) int {
	split := func(id string) (letters, rest string) {
		for i, r := range id {
			if r >= '0' && r <= '9' {
				return id[:i], id[i:]
			}
		}
		return id, ""
	}
	digits := func(text string) int { return len(text) - len(strings.TrimLeft(text, "0123456789")) }
	lettersA, restA := split(a)
	lettersB, restB := split(b)
	return cmp.Or(cmp.Compare(lettersA, lettersB), cmp.Compare(digits(restA), digits(restB)), cmp.Compare(restA, restB))
}
