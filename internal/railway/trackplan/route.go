package trackplan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/plan"
)

// Each pair of crossovers with no signal between them doubles the routes, so their number needs a limit.
const (
	mostRoutes = 3000
	mostSteps  = 2_000_000
)

// A Step is a train's way over one element.
type Step struct {
	Element int
	In, Out End
}

// TakesBranch reports whether the step runs over the branch of points.
func (s Step) TakesBranch() bool { return (s.In == A && s.Out == C) || (s.In == C && s.Out == A) }

// Turned is the same step, taken the other way.
func (s Step) Turned() Step { return Step{s.Element, s.Out, s.In} }

// Exit is the port by which it leaves.
func (s Step) Exit() Port { return Port{s.Element, s.Out} }

// A Route runs from a main signal to the next that faces the same way, or to a buffer or the edge.
type Route struct {
	// To is the signal at its end, or None.
	From, To int
	// Steps leave out the element on which it starts.
	Steps []Step
	// Overlap is held beyond its end. It takes the straight at facing points.
	Overlap []Step
}

// End is the port at which the route ends.
func (r *Route) End() Port { return r.Steps[len(r.Steps)-1].Exit() }

// Branches counts the points that it takes by their branch.
func (r *Route) Branches() (count int) {
	for _, step := range r.Steps {
		if step.TakesBranch() {
			count++
		}
	}
	return count
}

// A routeFinder walks every way from one signal.
type routeFinder struct {
	*Track
	signal    int
	path      []Step
	isOnPath  []bool // by element
	found     []Route
	stepsLeft int
}

func (t *Track) addRoutes() error {
	finder := &routeFinder{Track: t, isOnPath: make([]bool, len(t.Elements)), stepsLeft: mostSteps}
	for s := range t.Signals {
		signal := &t.Signals[s]
		if signal.IsWarner {
			continue
		}
		routes := finder.from(s)
		if finder.stepsLeft <= 0 || len(t.Routes)+len(routes) > mostRoutes {
			return plan.InputErrors{{Sheet: "signals", Message: fmt.Sprintf(
				"with those from %s, the layout has more than %d routes; add signals between its points, or split it",
				signal.ID, mostRoutes)}}
		}
		for _, route := range routes {
			signal.Routes = append(signal.Routes, len(t.Routes))
			t.Routes = append(t.Routes, route)
		}
	}
	return nil
}

// from lists a signal's routes, with the straightest first.
func (f *routeFinder) from(signal int) []Route {
	start := f.Signals[signal].At
	f.signal = signal
	f.found = nil
	f.isOnPath[start.Element] = true
	f.walkBeyond(start)
	f.isOnPath[start.Element] = false
	slices.SortStableFunc(f.found, func(a, b Route) int { return cmp.Compare(a.Branches(), b.Branches()) })
	return f.found
}

func (f *routeFinder) walkBeyond(port Port) {
	entry, _ := f.Beyond(port)
	if f.isOnPath[entry.Element] {
		if !slices.Contains(f.Loops, f.signal) {
			f.Loops = append(f.Loops, f.signal)
		}
		return
	}
	f.isOnPath[entry.Element] = true
	for _, out := range f.Elements[entry.Element].Exits(entry.End) {
		f.stepsLeft--
		if f.stepsLeft <= 0 || len(f.found) > mostRoutes {
			break
		}
		step := Step{entry.Element, entry.End, out}
		f.path = append(f.path, step)
		next := f.MainSignalAt(step.Exit())
		if _, goesOn := f.Beyond(step.Exit()); goesOn && next == None {
			f.walkBeyond(step.Exit())
		} else {
			f.found = append(f.found, Route{
				From: f.signal, To: next, Steps: slices.Clone(f.path), Overlap: f.overlap(),
			})
		}
		f.path = f.path[:len(f.path)-1]
	}
	f.isOnPath[entry.Element] = false
}

// overlap takes whole elements beyond the path, until they are long enough or the track ends.
func (f *routeFinder) overlap() (steps []Step) {
	port := f.path[len(f.path)-1].Exit()
	for lengthM := 0.0; lengthM < f.overlapM; {
		entry, goesOn := f.Beyond(port)
		isEntered := func(step Step) bool { return step.Element == entry.Element }
		if !goesOn || f.isOnPath[entry.Element] || slices.ContainsFunc(steps, isEntered) {
			break
		}
		step := Step{entry.Element, entry.End, f.Elements[entry.Element].Exits(entry.End)[0]}
		steps = append(steps, step)
		lengthM += f.Elements[step.Element].LengthM
		port = step.Exit()
	}
	return steps
}

// LeadIn is the way of a train that comes in over the edge, up to the first main signal that it meets.
// That signal is None if points, a crossing or a platform come first, or the track ends. The way then runs on
// along the straight, as a train would.
func (t *Track) LeadIn(edge Port) (steps []Step, signal int) {
	isGuarded := true
	for entry, goesOn := edge, true; goesOn && len(steps) < len(t.Elements); {
		element := &t.Elements[entry.Element]
		step := Step{entry.Element, entry.End, element.Exits(entry.End)[0]}
		steps = append(steps, step)
		isGuarded = isGuarded && element.Kind == Plain && !element.IsPlatform()
		if signal := t.MainSignalAt(step.Exit()); signal != None {
			if isGuarded {
				return steps, signal
			}
			break
		}
		entry, goesOn = t.Beyond(step.Exit())
	}
	return steps, None
}
