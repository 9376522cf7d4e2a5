package layout

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/interlocking"
)

const (
	none     = interlocking.None
	theTrain = 0
)

// A trial is some routes in a row, set for one train on an empty layout. A row of the table is read off it.
type trial struct {
	*interlocking.Engine
	own     *interlocking.Own
	routes  []int
	signals []int
	// held lists the elements of the routes in running order, and then the last one's overlap.
	held []int
}

func newTrial(own *interlocking.Own, routes []int, callOn bool) *trial {
	t := &trial{Engine: interlocking.NewEngine(&own.Layout), own: own, routes: routes}
	first := &own.Routes[routes[0]]
	last := &own.Routes[routes[len(routes)-1]]
	t.signals = []int{own.Track.Signals[first.Signal].Warner, first.Signal, first.Next}
	t.signals = slices.DeleteFunc(t.signals, func(signal int) bool { return signal == none })
	for _, route := range routes {
		// Nothing can refuse a route on an empty layout.
		if callOn && route == routes[0] {
			t.RequestCallOn(route, theTrain)
		} else {
			t.Request(route, theTrain)
		}
		t.held = append(t.held, own.Routes[route].Elements...)
	}
	t.held = append(slices.Compact(t.held), last.Overlap...)
	return t
}

func rowOf(own *interlocking.Own, routes ...int) Route {
	t := newTrial(own, routes, false)
	first := &own.Routes[routes[0]]
	last := &own.Routes[routes[len(routes)-1]]
	row := Route{
		Name:      first.Name,
		From:      own.Signals[first.Signal].Name,
		To:        own.ExitName(routes[len(routes)-1]),
		Reserves:  t.names(t.held[:len(t.held)-len(last.Overlap)-t.openLine()]),
		Overlap:   t.names(last.Overlap),
		Points:    t.lockedPoints(),
		Aspects:   t.aspects(),
		CallOn:    newTrial(own, routes, true).aspects(),
		Conflicts: t.conflicts(),
	}
	for _, route := range routes {
		r := &own.Routes[route]
		row.Elements = append(row.Elements, t.names(r.Elements[r.Guarded:])...)
	}
	if len(routes) > 1 {
		row.Name += "→" + row.To
	}
	if last.Token != none {
		row.Token = own.Tokens[last.Token]
	}
	row.Steps = t.run()
	return row
}

// openLine counts the last elements that lie beyond the station's warner, in a section that has a token.
func (t *trial) openLine() int {
	last := t.routes[len(t.routes)-1]
	if t.Routes[last].Token == none {
		return 0
	}
	steps := t.own.Track.Routes[last].Steps
	for i, step := range steps {
		if t.own.Track.Elements[step.Element].Warners[step.In] != none {
			return len(steps) - i
		}
	}
	return 0
}

func (t *trial) names(elements []int) []string {
	names := []string{}
	for _, element := range elements {
		names = append(names, t.Elements[element].Name)
	}
	return names
}

func (t *trial) aspects() (aspects []Aspect) {
	for _, signal := range t.signals {
		aspects = append(aspects, Aspect{t.Signals[signal].Name, string(t.Aspect(signal))})
	}
	return aspects
}

func (t *trial) lockedPoints() []Setting {
	settings := []Setting{}
	for _, route := range t.routes {
		for _, points := range t.Routes[route].Points {
			state := t.States[points.Element]
			setting := Setting{t.Elements[points.Element].Name, points.Name}
			if state.Status != interlocking.Clear && state.Position == points.Position &&
				!slices.Contains(settings, setting) {
				settings = append(settings, setting)
			}
		}
	}
	return settings
}

func (t *trial) conflicts() []string {
	names := []string{}
	for _, other := range t.own.Conflicts(t.routes) {
		names = append(names, t.Routes[other].Name)
	}
	return names
}

// run takes a train that is shorter than any circuit over the routes, and notes each state.
func (t *trial) run() []Step {
	steps := []Step{t.step()}
	behind := none
	for _, route := range t.routes {
		elements := t.Routes[route].Elements
		for i, element := range elements {
			t.Enter(element, theTrain, route)
			if behind != none && behind != element {
				t.Leave(behind, theTrain)
			}
			behind = element
			if i == len(elements)-1 {
				t.Arrive(route, theTrain)
			}
			steps = append(steps, t.step())
		}
	}
	return steps
}

func (t *trial) step() Step {
	having := func(status interlocking.Status) []string {
		return t.names(slices.DeleteFunc(slices.Clone(t.held), func(e int) bool {
			return t.States[e].Status != status
		}))
	}
	return Step{
		Occupied: having(interlocking.Occupied),
		Reserved: having(interlocking.Reserved),
		Locked:   t.lockedPoints(),
		Aspects:  t.aspects(),
	}
}
