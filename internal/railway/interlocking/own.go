package interlocking

import (
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// An Own is the layout that a plan's own tables give. Its elements, signals and first routes have the
// numbers that they have in Track.
type Own struct {
	Layout
	Rail  *railway.Network
	Track *railway.Trackwork
	// LeadIns holds, by entry, the route with no signal by which a train comes from the edge to the first signal.
	LeadIns []int
}

// The positions of points.
const (
	Straight = 0
	Branch   = 1
)

// OwnOf returns a railway's own layout, or an error that says how to give it one.
func OwnOf(rail *railway.Network) (*Own, error) {
	if rail.Trackwork == nil {
		return nil, railway.InputError("the plan has no track layout; add the tables elements and signals, " +
			"or start from a standard station with railtime layout PLAN --from-standard STATION")
	}
	return newOwn(rail), nil
}

func newOwn(rail *railway.Network) *Own {
	o := &Own{Rail: rail, Track: rail.Trackwork}
	for e, element := range o.Track.Elements {
		o.Elements = append(o.Elements, Element{Name: element.ID, Station: o.Track.StationOf[e]})
	}
	for _, signal := range o.Track.Signals {
		o.Signals = append(o.Signals, Signal{
			Name:    signal.ID,
			Kind:    o.kindOf(signal),
			Station: o.Track.StationOf[signal.At.Element],
			Home:    signal.Home,
		})
	}
	for r := range o.Track.Routes {
		o.Routes = append(o.Routes, o.routeOf(r))
	}
	for _, entry := range o.Track.Entries {
		o.LeadIns = append(o.LeadIns, len(o.Routes))
		o.Routes = append(o.Routes, o.leadInOf(entry))
	}
	return o
}

func (o *Own) kindOf(signal trackplan.Signal) SignalKind {
	endsAtPlatform := func(route int) bool { return o.Track.Elements[o.Track.Routes[route].End().Element].IsPlatform() }
	switch {
	case signal.IsWarner:
		return Warner
	case o.Track.Elements[signal.At.Element].IsPlatform():
		return Starter
	case slices.ContainsFunc(signal.Routes, endsAtPlatform):
		return Home
	}
	return Block
}

func (o *Own) routeOf(index int) Route {
	route := &o.Track.Routes[index]
	signal := &o.Track.Signals[route.From]
	own := Route{
		Name:     o.nameOf(index),
		Station:  o.Signals[route.From].Station,
		Signal:   route.From,
		Next:     route.To,
		Elements: elementsOver(route.Steps),
		Overlap:  elementsOver(route.Overlap),
		Points:   o.settingsFor(slices.Concat(route.Steps, route.Overlap)),
		Token:    None,
	}
	if o.Signals[route.From].Kind != Starter {
		own.Diverging = slices.ContainsFunc(route.Steps, func(s trackplan.Step) bool {
			return s.In == trackplan.A && s.TakesBranch()
		})
		// A driver who has passed a warner counts on the route, so it takes the approach too.
		if signal.Warner != None {
			own.Elements = slices.Insert(own.Elements, 0, signal.At.Element)
			own.Guarded = 1
		}
	}
	if link, leaves := o.Track.Exits[route.End()]; leaves {
		own.Token = o.tokenOf(link)
	}
	return own
}

// nameOf tells a route from the earlier ones that join the same ends by a number.
func (o *Own) nameOf(index int) string {
	route := &o.Track.Routes[index]
	name := o.Track.Signals[route.From].ID + "→" + o.ExitName(index)
	alike := 0
	for _, other := range o.Track.Signals[route.From].Routes {
		if other <= index && o.ExitName(other) == o.ExitName(index) {
			alike++
		}
	}
	if alike > 1 {
		return fmt.Sprintf("%s (%d)", name, alike)
	}
	return name
}

// ExitName is that of the signal at a route's end, or else of its last element.
func (o *Own) ExitName(route int) string {
	r := &o.Track.Routes[route]
	if r.To != None {
		return o.Track.Signals[r.To].ID
	}
	return o.Track.Elements[r.End().Element].ID
}

// leadInOf reserves only the first element where no signal guards the way in, since nothing can stop the train there.
func (o *Own) leadInOf(entry railway.Entry) Route {
	route := Route{
		Name:     o.Elements[entry.Edge.Element].Name,
		Station:  o.Track.StationOf[entry.Edge.Element],
		Signal:   None,
		Next:     entry.Signal,
		Elements: elementsOver(entry.Steps),
		Token:    None,
	}
	if entry.Signal == None {
		route.Elements = route.Elements[:1]
	}
	if entry.Links != nil {
		o.tokenOf(entry.Links[0])
	}
	return route
}

// TokenAt returns the token that the trains of an entry carry, or None.
func (o *Own) TokenAt(entry int) int {
	if links := o.Track.Entries[entry].Links; links != nil {
		return o.tokenOf(links[0])
	}
	return None
}

// tokenOf returns the token of a section that takes one train at a time, and adds it if it is new.
func (o *Own) tokenOf(link topology.Link) int {
	section := &o.Rail.Sections[link.Section]
	if !section.OneTrain() {
		return None
	}
	name := section.Name
	if !section.Single {
		name += " " + string(railway.DirectionOf(link))
	}
	if !slices.Contains(o.Tokens, name) {
		o.Tokens = append(o.Tokens, name)
	}
	return slices.Index(o.Tokens, name)
}

func elementsOver(steps []trackplan.Step) (elements []int) {
	for _, step := range steps {
		elements = append(elements, step.Element)
	}
	return elements
}

func (o *Own) settingsFor(steps []trackplan.Step) (settings []Setting) {
	for _, step := range steps {
		if o.Track.Elements[step.Element].Kind != trackplan.Points {
			continue
		}
		setting := Setting{step.Element, Straight, "straight"}
		if step.TakesBranch() {
			setting = Setting{step.Element, Branch, "branch"}
		}
		settings = append(settings, setting)
	}
	return settings
}

// Conflicts lists, in order, the other routes that cannot be set for another train while some are set.
func (o *Own) Conflicts(routes []int) (conflicts []int) {
	isHeld := make([]bool, len(o.Elements))
	var tokens []int
	for _, route := range routes {
		r := &o.Routes[route]
		tokens = addOnce(tokens, r.Token)
		for _, element := range slices.Concat(r.Elements, r.Overlap) {
			isHeld[element] = true
		}
	}
	held := func(element int) bool { return isHeld[element] }
	for other, r := range o.Routes[:len(o.Track.Routes)] {
		clashes := slices.ContainsFunc(r.Elements, held) || slices.ContainsFunc(r.Overlap, held) ||
			slices.Contains(tokens, r.Token)
		if clashes && !slices.Contains(routes, other) {
			conflicts = append(conflicts, other)
		}
	}
	return conflicts
}

// Follow returns the step that a train takes beyond a port, as the points lie. It is false at a buffer or the edge.
// A train that comes to trailing points which lie the other way bursts them.
func (o *Own) Follow(states []ElementState, port trackplan.Port) (step trackplan.Step, bursts, goesOn bool) {
	entry, goesOn := o.Track.Beyond(port)
	if !goesOn {
		return step, false, false
	}
	element := &o.Track.Elements[entry.Element]
	step = trackplan.Step{Element: entry.Element, In: entry.End, Out: element.Exits(entry.End)[0]}
	if element.Kind != trackplan.Points {
		return step, false, true
	}
	isBranch := states[entry.Element].Position == Branch
	if entry.End == trackplan.A && isBranch {
		step.Out = trackplan.C
	}
	return step, step.TakesBranch() != isBranch, true
}
