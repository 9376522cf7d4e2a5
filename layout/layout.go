// Package layout derives the routes and the control table of a railway's own track layout, and checks that it is safe.
//
// The layout is the plan's Elements and Signals. [FromStandard] writes a standard station in that form, to edit.
package layout

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/plan"
)

// A ControlTable says what each route of a layout needs, and what it shows.
type ControlTable struct {
	Routes []Route `json:"routes"`
	// Through holds each straight arrival that is set together with the departure beyond it.
	Through  []Route  `json:"through"`
	Warnings []string `json:"warnings"`
}

// A Route runs from a main signal to the next that faces the same way, or to a buffer or the edge.
type Route struct {
	Name string `json:"name"`
	From string `json:"from"`
	// To is the signal at its end, or else its last element.
	To string `json:"to"`
	// Elements are in running order, without the one on which it starts.
	Elements []string `json:"elements"`
	// Reserves adds the approach to a signal that has a warner. It leaves out open line that a token guards.
	Reserves []string `json:"reserves"`
	// Overlap is held as well, until the train is in.
	Overlap []string  `json:"overlap"`
	Points  []Setting `json:"points"`
	Token   string    `json:"token,omitempty"`
	// Aspects are those of its warner, its own signal and the one at its end, with the route set.
	Aspects []Aspect `json:"aspects"`
	// CallOn is what those signals show when a train is called on past a failure.
	CallOn []Aspect `json:"call_on"`
	// Conflicts names the routes that cannot be set for another train at the same time.
	Conflicts []string `json:"conflicts"`
	// Steps follow a short train from the setting of the route to its end.
	Steps []Step `json:"steps"`
}

// A Setting is how a route needs points to lie.
type Setting struct {
	Points string `json:"points"`
	// Position is straight or branch.
	Position string `json:"position"`
}

func (s Setting) String() string { return s.Points + " " + s.Position }

// An Aspect is what a signal shows: R, Y or G, Y+J with the junction light, or R+C with the call-on light.
type Aspect struct {
	Signal string `json:"signal"`
	Shows  string `json:"shows"`
}

func (a Aspect) String() string { return a.Signal + " " + a.Shows }

// A Step is the state of a route's devices at one moment.
type Step struct {
	Occupied []string `json:"occupied"`
	Reserved []string `json:"reserved"`
	// Locked lists the points that cannot move.
	Locked  []Setting `json:"locked"`
	Aspects []Aspect  `json:"aspects"`
}

func ownLayout(p *plan.Plan) (*interlocking.Own, error) {
	rail, err := railway.Survey(p)
	if err != nil {
		return nil, err
	}
	return interlocking.OwnOf(rail)
}

// Derive finds the routes. The order of the rows in the plan's tables changes nothing.
func Derive(p *plan.Plan) (*ControlTable, error) {
	own, err := ownLayout(p)
	if err != nil {
		return nil, err
	}
	table := &ControlTable{Routes: []Route{}, Through: []Route{}, Warnings: append([]string{}, own.Track.Doubts()...)}
	for route := range own.Track.Routes {
		table.Routes = append(table.Routes, rowOf(own, route))
		if onward, isThrough := throughFrom(own, route); isThrough {
			table.Through = append(table.Through, rowOf(own, route, onward))
		}
	}
	return table, nil
}

// throughFrom returns the straightest departure beyond a straight arrival.
func throughFrom(own *interlocking.Own, arrival int) (departure int, isThrough bool) {
	r := &own.Routes[arrival]
	if own.Signals[r.Signal].Kind != interlocking.Home || r.Diverging || r.Next == interlocking.None {
		return 0, false
	}
	onward := own.Track.Signals[r.Next].Routes
	if own.Signals[r.Next].Kind != interlocking.Starter || onward == nil {
		return 0, false
	}
	isOwn := func(element int) bool { return slices.Contains(r.Elements, element) }
	return onward[0], !slices.ContainsFunc(own.Routes[onward[0]].Elements, isOwn)
}
